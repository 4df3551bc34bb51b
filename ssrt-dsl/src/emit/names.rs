//! How generated code spells the transducer's parts.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Printer;
use super::value_type::Values;
use crate::model::{
    Alphabet, Id, LetterId, LetterSet, Program, RegisterId, Sides, StateId, VariableId, source_name,
};
use crate::plan::{Memo, Place, Side, Storage};

/// The only names by which generated code reaches the user's types, so its own cannot shadow those.
#[derive(Clone)]
pub(super) struct Aliases {
    pub this: Ident,
    pub input: Ident,
    pub output: Ident,
    /// The input and the output in public signatures, where no check may show.
    pub documented: [Ident; 2],
    /// The user's own token for each letter of the two, so that an editor can rename it.
    pub letters: [Vec<TokenStream>; 2],
    /// If the values are of a type that an alphabet is `for`.
    pub values: Option<Values>,
}

impl Aliases {
    pub fn new(program: &Program) -> Self {
        let [this, input, output] = fresh_names(program, ["This", "Input", "Output"]);
        Self {
            documented: [input.clone(), output.clone()],
            letters: Default::default(),
            this,
            input,
            output,
            values: None,
        }
    }

    /// Whether a `match` on the input needs a wildcard, as an enum that exists may be `#[non_exhaustive]`.
    pub fn input_exists(&self) -> bool {
        self.documented[0] != self.input
    }

    /// A side that is at fault has no tokens.
    fn letter(&self, side: usize, alphabet: &Alphabet, letter: LetterId) -> TokenStream {
        let alias = [&self.input, &self.output][side];
        let own = self.letters[side].get(letter.index()).cloned();
        let name = own.unwrap_or_else(|| ident(&alphabet.letters[letter]).into_token_stream());
        quote!(#alias::#name)
    }
}

/// These names, each lengthened until it shadows no type that the program names.
pub(super) fn fresh_names<const N: usize>(program: &Program, names: [&str; N]) -> [Ident; N] {
    let alphabets = program.alphabets.iter();
    let fragments = alphabets.flat_map(|alphabet| {
        let types = alphabet.existing.iter().chain(&alphabet.value_type);
        types.chain([&alphabet.declaration.name])
    });
    let fragments = fragments.chain(program.transducers.iter().map(|t| &t.declaration.name));
    let taken: BTreeSet<_> = fragments
        .flat_map(|fragment| words(&fragment.text))
        .collect();
    names.map(|name| {
        let mut name = name.to_owned();
        while taken.contains(&*name) {
            name.push_str("Type");
        }
        ident(&name)
    })
}

/// The identifiers and keywords in a piece of Rust.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let separates = |c: char| c.is_whitespace() || (c.is_ascii_punctuation() && c != '_');
    text.split(separates).filter(|word| !word.is_empty())
}

pub(super) fn ident(name: &str) -> Ident {
    if source_name(name) == name {
        Ident::new(name, Span::call_site())
    } else {
        Ident::new_raw(name, Span::call_site())
    }
}

/// The place of the user's `tokens`, with generated code's names, which differ inside a `macro_rules!`.
pub(super) fn located_at(tokens: &TokenStream) -> Span {
    let first = tokens.clone().into_iter().next();
    first.map_or_else(Span::call_site, |token| {
        Span::call_site().located_at(token.span())
    })
}

pub(super) fn number(value: usize) -> Literal {
    wide_number(value as u64)
}

pub(super) fn bits(set: u64) -> Literal {
    // In groups of four digits, or clippy would find the literal unreadable.
    let digits = format!("{set:016x}");
    let groups = [0, 4, 8, 12].map(|at| &digits[at..at + 4]);
    let first = groups.iter().position(|&group| group != "0000");
    format!("0x{}", groups[first.unwrap_or(3)..].join("_"))
        .parse()
        .expect("an integer literal")
}

pub(super) fn wide_number(value: u64) -> Literal {
    let digits = if value < 100_000 {
        value.to_string()
    } else {
        grouped(value)
    };
    digits.parse().expect("an integer literal")
}

fn grouped(value: u64) -> String {
    match value {
        ..1000 => value.to_string(),
        _ => format!("{}_{:03}", grouped(value / 1000), value % 1000),
    }
}

pub(super) fn byte(value: u8) -> Literal {
    if value.is_ascii() {
        Literal::byte_character(value)
    } else {
        Literal::u8_unsuffixed(value)
    }
}

/// The configuration's array that a kind of storage is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shelf {
    Buffers,
    Ropes,
    Spans,
}

impl Shelf {
    pub fn of(storage: Storage) -> Option<Self> {
        match storage {
            Storage::Buffer => Some(Self::Buffers),
            Storage::Rope | Storage::Stack => Some(Self::Ropes),
            Storage::Span => Some(Self::Spans),
            Storage::Nowhere | Storage::Mark | Storage::Mirror(_) => None,
        }
    }
}

impl Printer<'_> {
    pub(super) fn shelf(&self, variable: VariableId) -> Option<Shelf> {
        Shelf::of(self.plan.variables[variable].storage)
    }

    pub(super) fn shelved(&self, shelf: Shelf) -> impl Iterator<Item = VariableId> {
        self.plan
            .variables
            .ids()
            .filter(move |&variable| self.shelf(variable) == Some(shelf))
    }

    pub(super) fn variable(&self, variable: VariableId) -> Ident {
        let name = &self.transducer.variables[variable];
        let plain = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_lowercase())
                && part
                    .chars()
                    .all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
        };
        if name.split('_').all(plain) {
            format_ident!("var_{name}")
        } else {
            format_ident!("var_{}", variable.0)
        }
    }

    /// The buffer in which a place grows at one side.
    pub(super) fn buffer(&self, place: Place, side: Side) -> TokenStream {
        match place {
            Place::Variable(variable) if Some(variable) != self.plan.mark => {
                let name = self.variable(variable);
                match (self.shelf(variable), side) {
                    (Some(Shelf::Ropes), Side::Front) => quote!(#name.front()),
                    (Some(Shelf::Ropes), Side::Back) => quote!(#name.back()),
                    _ => quote!(#name),
                }
            }
            _ => quote!(output),
        }
    }

    pub(super) fn register(&self, register: RegisterId) -> TokenStream {
        let index = number(register.index());
        quote!(registers[#index])
    }

    pub(super) fn state(&self, state: StateId) -> TokenStream {
        let name = self.state_variant(state);
        quote!(State::#name)
    }

    /// A state's own name if that is in camel case, and otherwise its number.
    pub(super) fn state_variant(&self, state: StateId) -> Ident {
        let name = &self.transducer.states[state].name;
        let is_camel = name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.chars().all(|c| c.is_ascii_alphanumeric());
        // The underscore keeps it from being another state's own name.
        match is_camel {
            true => ident(name),
            false => format_ident!("State{}_", state.0),
        }
    }

    pub(super) fn input_letter(&self, letter: LetterId) -> TokenStream {
        match &self.transducer.sides {
            Sides::Alphabets { input, .. } | Sides::Records { input, .. } => {
                self.aliases.letter(0, input, letter)
            }
            Sides::Bytes => byte(letter.0 as u8).into_token_stream(),
        }
    }

    pub(super) fn output_letter(&self, letter: LetterId) -> TokenStream {
        let Sides::Alphabets { output, .. } = &self.transducer.sides else {
            unreachable!("bytes are written without letters");
        };
        self.aliases.letter(1, output, letter)
    }

    pub(super) fn pattern(&self, letters: &LetterSet) -> TokenStream {
        self.pattern_beside(letters, &BTreeSet::new())
    }

    /// For a `match` whose ranges have these `ends`. Starting a range at one would fire a lint.
    pub(super) fn pattern_beside(
        &self,
        letters: &LetterSet,
        ends: &BTreeSet<LetterId>,
    ) -> TokenStream {
        if letters.len() == self.transducer.sides.letter_count() {
            return quote!(_);
        }
        let mut cases = Vec::new();
        for range in letters.ranges() {
            let (mut first, last) = range.into_inner();
            while first != last && ends.contains(&first) {
                cases.push(self.input_letter(first));
                first.0 += 1;
            }
            if self.is_bytes() && first != last {
                let (first, last) = (self.input_letter(first), self.input_letter(last));
                cases.push(quote!(#first..=#last));
            } else {
                cases.extend((first.0..=last.0).map(|letter| self.input_letter(LetterId(letter))));
            }
        }
        quote!(#(#cases)|*)
    }

    /// Binds each part of `machine`. No lint minds those that go unused, as the code stands in a macro.
    pub(super) fn bind_parts(&self) -> TokenStream {
        let [buffers, ropes, spans] = [Shelf::Buffers, Shelf::Ropes, Shelf::Spans].map(|shelf| {
            let names = self.shelved(shelf).map(|variable| self.variable(variable));
            quote!([#(#names),*])
        });
        quote! {
            let Configuration {
                state, position, registers, counters, output, mark,
                buffers: #buffers, ropes: #ropes, spans: #spans,
            } = machine;
        }
    }

    /// What a function remembers of the input ahead, for the sake of one state.
    pub(super) fn memo(&self, memo: Memo, state: StateId) -> Ident {
        match memo {
            Memo::Window => format_ident!("window_{}", state.0),
            Memo::RunWindow(node) => format_ident!("window_{}_{}", state.0, node.0),
            Memo::Searched => format_ident!("searched_{}", state.0),
            Memo::Counted => format_ident!("counted_{}", state.0),
            Memo::Clear => format_ident!("clear_{}", state.0),
        }
    }
}
