//! Functions from data words to outputs with origins, however they are computed.

use std::fmt;

use crate::{Alphabet, Factored, Output, Symbol};

/// A function from data words to data words with origins: an [`Ssrt`](crate::Ssrt), a closure in
/// a [`Function`], or a type of yours.
///
/// An undefined output is a result like any other: it equals only another undefined one.
pub trait Transduction {
    /// The letters that it reads.
    fn input(&self) -> &Alphabet;

    /// The letters that it writes.
    fn output(&self) -> &Alphabet;

    /// The output on `word`, or `None` where there is none.
    fn apply(&self, word: &[Symbol]) -> Option<Output>;

    /// The output on `left` and `right` joined, in two parts.
    fn factor(&self, left: &[Symbol], right: &[Symbol]) -> Option<Factored> {
        self.factor3(left, &[], right)
    }

    /// The output on `left`, `middle` and `right` joined, in three parts.
    fn factor3(&self, left: &[Symbol], middle: &[Symbol], right: &[Symbol]) -> Option<Factored> {
        let output = self.apply(&[left, middle, right].concat())?;
        Some(Factored::new(&output, left.len(), middle.len()))
    }
}

/// A closure as a [`Transduction`].
///
/// ```
/// use ssrt_theory::{Function, Symbol, Transduction};
///
/// let reverse = Function::new(["Item"], ["Item"], |word| {
///     Some(word.iter().enumerate().rev().map(|(i, symbol)| symbol.at(i + 1)).collect())
/// });
/// let output = reverse.apply(&[Symbol::new(0, 7), Symbol::new(0, 8)]).unwrap();
/// assert_eq!(reverse.output().show_output(&output), "Item(8)@2 Item(7)@1");
/// ```
#[derive(Clone)]
pub struct Function<F> {
    input: Alphabet,
    output: Alphabet,
    closure: F,
}

impl<F: Fn(&[Symbol]) -> Option<Output>> Function<F> {
    /// Takes the names of the input and output letters, and a closure whose result depends on its
    /// argument alone.
    pub fn new(
        input: impl IntoIterator<Item = impl Into<String>>,
        output: impl IntoIterator<Item = impl Into<String>>,
        closure: F,
    ) -> Self {
        Self {
            input: Alphabet::new(input),
            output: Alphabet::new(output),
            closure,
        }
    }
}

impl<F: Fn(&[Symbol]) -> Option<Output>> Transduction for Function<F> {
    fn input(&self) -> &Alphabet {
        &self.input
    }

    fn output(&self) -> &Alphabet {
        &self.output
    }

    fn apply(&self, word: &[Symbol]) -> Option<Output> {
        (self.closure)(word)
    }
}

impl<F> fmt::Debug for Function<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function")
            .field("input", &self.input)
            .field("output", &self.output)
            .finish_non_exhaustive()
    }
}
