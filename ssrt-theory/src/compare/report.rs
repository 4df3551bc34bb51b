//! What is asked of two transducers, and what shows that they differ.

#![allow(missing_docs, reason = "only the command uses these")]

use std::fmt;

use crate::error::Error;
use crate::{Counterexample, Difference};

#[derive(Debug, Clone, Copy)]
pub struct Question {
    /// Whether origins must agree too.
    pub origins: bool,
    /// Whether each value must come from the same input symbol.
    pub keyed: bool,
}

/// An input on which the interpreter has found two transducers to differ.
#[derive(Debug, Clone)]
pub enum Witness {
    Word(Counterexample),
    Records {
        difference: Difference,
        /// A line for each record: the file itself, if the alphabet is `from` a format.
        input: String,
        outputs: [String; 2],
    },
}

#[derive(Debug, Clone)]
pub struct Disagreement {
    pub witness: Witness,
    /// Where the witness differs in origins alone: why it is not known whether every input does.
    pub doubt: Option<Error>,
}

impl Witness {
    pub fn difference(&self) -> Difference {
        match self {
            Self::Word(found) => found.difference,
            Self::Records { difference, .. } => *difference,
        }
    }

    /// The input and the two outputs.
    fn shown(&self) -> [String; 3] {
        match self {
            Self::Word(found) => found.shown(),
            Self::Records { input, outputs, .. } => {
                let [first, second] = outputs.clone();
                let lines = Vec::from_iter(input.lines());
                let input = Some(lines.join("\n          ")).filter(|_| !lines.is_empty());
                [input.unwrap_or_else(|| "(empty)".to_owned()), first, second]
            }
        }
    }
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [input, first, second] = self.witness.shown();
        match self.doubt {
            Some(_) => writeln!(f, "their outputs on this input differ in origins")?,
            None => writeln!(f, "{}", self.witness.difference())?,
        }
        write!(
            f,
            "  input:  {input}\n  first:  {first}\n  second: {second}"
        )?;
        match &self.doubt {
            Some(doubt) => write!(f, "\n  can they differ in what they write too? {doubt}"),
            None => Ok(()),
        }
    }
}
