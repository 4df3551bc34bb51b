//! The functions that take a step on a record, on a timer, and at the end.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::values::{constant, field, relation};
use crate::emit::body::body;
use crate::emit::expression::{ExpressionPrinter, on_numbers};
use crate::emit::names::{ident, number};
use crate::emit::parts::{change_count, count, test_count};
use crate::emit::statics::Statics;
use crate::model::{Block, Extensions, Id, Next, StateId, VariableId};
use crate::plan::records::{
    Amount, Body, Check, Formula, NumberOperand, Op, Piece, RecordPlan, RecordStep, Slot,
    SlotStore, Test, TextOperand, Transform,
};
use crate::plan::{Place, Side};

pub(super) struct StepPrinter<'a> {
    pub extensions: &'a Extensions,
    pub plan: &'a RecordPlan,
    pub statics: &'a Statics,
}

impl StepPrinter<'_> {
    pub fn functions(&self) -> TokenStream {
        let states = || self.plan.states.entries();
        let reads = states().flat_map(|(id, state)| state.steps.iter().map(move |step| (id, step)));
        let reads = reads.map(|(id, step)| {
            let (state, letters) = (number(id.index()), self.letters(id, step));
            self.arm(&quote!((#state, #letters)), step)
        });
        let timeouts = states().flat_map(|(id, state)| {
            let pattern = number(id.index()).into_token_stream();
            state
                .timeouts
                .iter()
                .map(move |step| self.arm(&pattern, step))
        });
        let ends = states().filter_map(|(id, state)| {
            let (pattern, word) = (number(id.index()), self.body(state.end.as_ref()?, 0));
            Some(quote!(#pattern => { #word }))
        });
        let parts = quote! {
        let Memory { texts, numbers, counters, variables } = memory;
        let Sink { output, origin, scratch } = sink;
        };
        let parameters = quote!(memory: Memory<'_, C>, sink: &mut Sink<C>);
        quote! {
          #[inline]
          fn read<C: ByteCell>(state: usize, letter: usize, curr: &Curr<'_>, #parameters) -> Option<Taken> {
              #parts match (state, letter) { #(#reads)* _ => None }
          }
          fn fire<C: ByteCell>(state: usize, #parameters) -> Option<Taken> {
              #parts match state { #(#timeouts)* _ => None }
          }
          fn end<C: ByteCell>(state: usize, #parameters) -> bool {
              #parts match state { #(#ends)* _ => false }
          }
        }
    }

    fn letters(&self, state: StateId, step: &RecordStep) -> TokenStream {
        let unguarded = self.plan.states[state]
            .steps
            .iter()
            .take_while(|other| other.arm != step.arm);
        let used_up = unguarded.filter(|other| other.guard.is_none());
        let used_up: usize = used_up.map(|other| other.letters.len()).sum();
        if used_up + step.letters.len() == self.plan.schema.letters.len() {
            return quote!(_);
        }
        let letters = step.letters.iter().map(|letter| number(letter.index()));
        quote!(#(#letters)|*)
    }

    fn arm(&self, pattern: &TokenStream, step: &RecordStep) -> TokenStream {
        let guard = step.guard.iter().map(formula);
        let body = self.body(&step.body, step.arm);
        quote!(#pattern #(if #guard)* => { #body })
    }

    /// Its value is what the function returns, once this `arm` is taken or the `end` is written.
    fn body(&self, whole: &Body, arm: usize) -> TokenStream {
        body(whole, &formula, &|Block { effect, next }| {
            let value = match *next {
                Next::Junction(_) => quote!(),
                Next::State(target) => {
                    let (arm, state, restarts) = (
                        number(arm),
                        number(target.state.index()),
                        target.restarts_timer,
                    );
                    quote!(Some(Taken { arm: #arm, target: #state, restarts_timer: #restarts }))
                }
                Next::End => quote!(true),
            };
            effect.iter().map(|op| self.op(op)).chain([value]).collect()
        })
    }

    fn op(&self, op: &Op) -> TokenStream {
        let index = |variable: VariableId| number(variable.index());
        match *op {
            Op::Put(place, side, Piece::Content(from)) => match (index(from), place) {
                (from, Place::Output) => quote!(variables[#from].append_to(output);),
                (from, Place::Variable(to)) => match (index(to), side) {
                    (to, Side::Back) => quote!(move_to_back(variables, #from, #to);),
                    (to, Side::Front) => quote!(move_to_front(variables, #from, #to);),
                },
            },
            Op::Put(place, side, ref piece) => match (self.piece(piece), place) {
                (text, Place::Output) => quote!(output.append_text(#text, *origin);),
                (text, Place::Variable(to)) => match (index(to), side) {
                    (to, Side::Back) => quote!(variables[#to].back().append_text(#text, *origin);),
                    (to, Side::Front) => {
                        quote!(variables[#to].front().prepend_text(#text, *origin);)
                    }
                },
            },
            Op::Clear(variable) => {
                let index = index(variable);
                quote!(variables[#index].clear();)
            }
            Op::Swap(a, b) => swap("variables", a.index(), b.index()),
            Op::Store(ref only) => store(only),
            Op::Count(counter, change) => change_count(counter, change),
            Op::Commit => unreachable!("no variable lies in the output"),
        }
    }

    /// Its bytes.
    fn piece(&self, piece: &Piece) -> TokenStream {
        let (text, transform) = match piece {
            Piece::Content(_) => unreachable!("a content is moved"),
            Piece::Text(TextOperand::Literal(text), how) => {
                (Literal::byte_string(text).into_token_stream(), how)
            }
            Piece::Text(operand, how) => {
                let text = text(operand);
                (quote!(#text.unwrap_or_default()), how)
            }
            Piece::Number(value) => {
                let value = amount(value);
                return quote!(scratch.number(#value));
            }
            &Piece::Count(counter, plus) => {
                let count = count(counter, plus);
                return quote!(scratch.count(#count));
            }
        };
        match transform {
            Transform::Unchanged => text,
            Transform::Map(map) => {
                let table = self.statics.byte_map(map);
                quote!(scratch.rewritten(#text, &#table))
            }
            Transform::Call { callees, special } => {
                let special = special.as_ref().map_or(quote!(None), |special| {
                    let anywhere = Literal::byte_string(&special.anywhere);
                    let at_ends = Literal::byte_string(&special.at_ends);
                    quote!(Some(const { &ByteSet::of(#anywhere, #at_ends) }))
                });
                let callees = callees
                    .iter()
                    .map(|&id| self.statics.callee(&self.extensions.callees[id].item));
                quote!(scratch.called(#text, #special, &[#(call_on_text::<#callees>),*]))
            }
        }
    }
}

fn store(store: &SlotStore) -> TokenStream {
    match *store {
        SlotStore::Swap(Slot::Text(a), b) => swap("texts", a, b.index()),
        SlotStore::Swap(Slot::Number(a), b) => swap("numbers", a, b.index()),
        SlotStore::Text(to, TextOperand::Slot(from)) => {
            let (from, to) = (number(from), number(to));
            quote!(Text::copy(texts, #from, #to);)
        }
        SlotStore::Text(to, ref from) => {
            let (to, text) = (number(to), text(from));
            quote!(texts[#to].set(#text);)
        }
        SlotStore::DropText(index) => {
            let index = number(index);
            quote!(texts[#index].set(None);)
        }
        SlotStore::Number(to, from) => {
            let (to, value) = (number(to), numeric(from));
            quote!(numbers[#to] = #value;)
        }
    }
}

fn formula(whole: &Formula) -> TokenStream {
    let operand = |part: &Formula| match (part, formula(part)) {
        (Formula::All(parts) | Formula::Any(parts), code) if !parts.is_empty() => quote!((#code)),
        (_, code) => code,
    };
    match whole {
        Formula::Check(only) => check(only),
        Formula::Not(inner) => {
            let inner = operand(inner);
            quote!(!#inner)
        }
        Formula::All(parts) | Formula::Any(parts) => {
            let (is_all, operands) = (matches!(whole, Formula::All(_)), parts.iter().map(operand));
            match &parts[..] {
                [] => quote!(#is_all),
                [only] => formula(only),
                _ if is_all => quote!(#(#operands)&&*),
                _ => quote!(#(#operands)||*),
            }
        }
    }
}

fn check(check: &Check) -> TokenStream {
    match check {
        Check::Test(only) => test(only),
        Check::Count(only) => test_count(*only),
        Check::Search(_) => unreachable!("only a letter's condition searches"),
    }
}

fn test(test: &Test) -> TokenStream {
    match test {
        Test::Texts(left, how, right) => {
            let (left, how, right) = (text(left), relation(*how), text(right));
            quote!(compare_texts(#left, #how, #right))
        }
        Test::Numbers(left, how, right) => {
            let (left, how, right) = (amount(left), relation(*how), amount(right));
            quote!(#how.between(#left, #right))
        }
        Test::HasText(only) => is_present(&text(only)),
        Test::HasNumber(only) => is_present(&numeric(*only)),
    }
}

fn is_present(value: &TokenStream) -> TokenStream {
    quote!(#value.is_some())
}

/// An `Option` of bytes.
fn text(operand: &TextOperand) -> TokenStream {
    match *operand {
        TextOperand::Record => quote!(curr.whole()),
        TextOperand::Field(id) => {
            let field = field(id);
            quote!(curr.text(#field))
        }
        TextOperand::Slot(index) => {
            let index = number(index);
            quote!(texts[#index].get())
        }
        TextOperand::Literal(ref text) => {
            let text = Literal::byte_string(text);
            quote!(Some(#text.as_slice()))
        }
    }
}

/// An `Option` of a number.
fn numeric(operand: NumberOperand) -> TokenStream {
    match operand {
        NumberOperand::Field(id) => {
            let field = field(id);
            quote!(curr.number(#field))
        }
        NumberOperand::Slot(index) => {
            let index = number(index);
            quote!(numbers[#index])
        }
    }
}

/// An `Option` of a number.
fn amount(amount: &Amount) -> TokenStream {
    let printer = ExpressionPrinter {
        literal: &|&value| {
            let value = constant(value);
            quote!(Some(#value))
        },
        operand: &|&operand| numeric(operand),
        binary: on_numbers,
    };
    printer.print(amount)
}

fn swap(list: &str, a: usize, b: usize) -> TokenStream {
    let (list, a, b) = (ident(list), number(a), number(b));
    quote!(#list.swap(#a, #b);)
}
