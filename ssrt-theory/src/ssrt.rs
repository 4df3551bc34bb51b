//! A checked transducer, with what it takes to print it as its author declared it.

use std::sync::Arc;

use ssrt_dsl::interpret;
use ssrt_dsl::model::{
    AlphabetItem, Declaration, Fragment, LetterId, Program, Sides, Transducer, TransducerItem,
};

use crate::error::Result;
use crate::unsupported::refuse;
use crate::{Alphabet, Letter, Output, Symbol, Transduction, Value};

/// A streaming string register transducer that has passed the compiler's checks.
///
/// `Display` prints it as source, with the alphabets that it uses. If it uses more than the paper's
/// model, that is the whole source that it was read from.
#[derive(Debug, Clone)]
pub struct Ssrt {
    pub(crate) model: Transducer,
    /// Absent when the transducer was built and not read.
    pub(crate) declaration: Option<Declaration>,
    pub(crate) alphabet_items: Vec<AlphabetItem>,
    /// The text that it was read from, if it was.
    pub(crate) source: Arc<str>,
    input: Alphabet,
    output: Alphabet,
}

impl Ssrt {
    /// `model` must be deterministic and copyless, and never write an unset register.
    #[doc(hidden)]
    pub fn from_model(model: Transducer) -> Self {
        let (input, output) = match &model.sides {
            Sides::Alphabets { input, output } => (
                Alphabet::new(input.letters.iter()),
                Alphabet::new(output.letters.iter()),
            ),
            Sides::Records { input, .. } => {
                (Alphabet::new(input.letters.iter()), Alphabet::bytes())
            }
            Sides::Bytes => (Alphabet::bytes(), Alphabet::bytes()),
        };
        Self {
            model,
            declaration: None,
            alphabet_items: Vec::new(),
            source: Arc::default(),
            input,
            output,
        }
    }

    /// `source` is the text that `program` was read from.
    #[doc(hidden)]
    pub fn from_item(source: &str, program: &Program, item: &TransducerItem) -> Self {
        let mut model = item.transducer.clone();
        if model.first_extension().is_none() {
            // In the paper's model, what `emit` appends to is a variable like any other.
            model.emitted = None;
            // Analyses change such a machine's arms, which the statements would then contradict.
            model.extensions.written = Default::default();
        }
        let (mut declaration, mut alphabets) =
            (item.declaration.clone(), program.alphabets.clone());
        let mut fragments = fragments_of(&mut declaration);
        for alphabet in &mut alphabets {
            fragments.extend(fragments_of(&mut alphabet.declaration));
            fragments.extend(&mut alphabet.existing);
            fragments.extend(
                alphabet
                    .letters
                    .iter_mut()
                    .flat_map(|letter| &mut letter.attributes),
            );
        }
        // The compiler may have spaced their tokens in its own way.
        for fragment in fragments {
            if let Some(written) = source.get(fragment.span.clone()) {
                fragment.text = ssrt_dsl::render::inert_tokens(written);
            }
        }
        Self {
            source: source.into(),
            declaration: Some(declaration),
            alphabet_items: alphabets,
            ..Self::from_model(model)
        }
    }

    /// Fails if it uses more than the paper's model.
    #[doc(hidden)]
    pub fn check_plain(&self) -> Result<()> {
        refuse(&self.model, self.model.first_extension())
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Transducer {
        &self.model
    }

    /// Another machine with the same alphabets, declared as this one is.
    pub(crate) fn with_model(&self, model: Transducer) -> Self {
        Self {
            model,
            ..self.clone()
        }
    }

    /// The name that it is declared with.
    pub fn name(&self) -> &str {
        &self.model.name
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.model.states.len()
    }

    /// How many arms its states have in all, without the `end` ones.
    pub fn arm_count(&self) -> usize {
        self.model.states.iter().map(|state| state.arms.len()).sum()
    }

    /// How many registers it has.
    pub fn register_count(&self) -> usize {
        self.model.registers.len()
    }

    /// How many variables it has.
    pub fn variable_count(&self) -> usize {
        self.model.variables.len()
    }
}

fn fragments_of(declaration: &mut Declaration) -> Vec<&mut Fragment> {
    let attributes = declaration.attributes.iter_mut();
    attributes
        .chain(&mut declaration.visibility)
        .chain(&mut declaration.runtime)
        .collect()
}

/// Runs the reference interpreter. A word with a symbol from outside the alphabet has no output,
/// and nor has any word if the transducer needs fields, order or time, which a [`Value`] lacks.
impl Transduction for Ssrt {
    fn input(&self) -> &Alphabet {
        &self.input
    }

    fn output(&self) -> &Alphabet {
        &self.output
    }

    fn apply(&self, word: &[Symbol]) -> Option<Output> {
        if self.model.first_record_feature().is_some() {
            return None;
        }
        if self.input.is_bytes() {
            let bytes = word.iter().map(|symbol| u8::try_from(symbol.value.0).ok());
            let bytes: Vec<u8> = bytes.collect::<Option<_>>()?;
            let output = interpret::run_bytes(&self.model, &bytes).ok()?;
            let triple = |(byte, origin)| Symbol::byte(byte).at(origin as usize);
            return Some(output.into_iter().map(triple).collect());
        }
        let input = word.iter().map(|s| (LetterId(s.letter.0), s.value));
        let output = interpret::run::<(LetterId, Value)>(&self.model, input).ok()?;
        let triple = |((LetterId(letter), value), origin)| {
            let letter = Letter(letter);
            Symbol { letter, value }.at(origin as usize)
        };
        Some(output.into_iter().map(triple).collect())
    }
}
