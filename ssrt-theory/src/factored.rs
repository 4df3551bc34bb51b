//! Factored outputs: what is left of an output when the details of some input parts are ignored.

use crate::alphabet::spaced;
use crate::{Alphabet, Permutation, Triple};

/// A part of an input that is cut in two (`Left`, `Right`) or in three.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// The prefix.
    Left,
    /// What lies between the prefix and the suffix.
    Middle,
    /// The suffix.
    Right,
}

/// One position of a [`Factored`] output.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Piece {
    /// A run of symbols that a hidden part wrote: the paper's `(*, *, left)` and its like.
    Hidden(Part),
    /// A symbol, and the part that holds its origin.
    Shown(Part, Triple),
}

impl Piece {
    /// The part of the input that it comes from.
    pub fn part(self) -> Part {
        match self {
            Self::Hidden(part) | Self::Shown(part, _) => part,
        }
    }

    /// The symbol, unless it is hidden.
    pub fn triple(self) -> Option<Triple> {
        match self {
            Self::Hidden(_) => None,
            Self::Shown(_, triple) => Some(triple),
        }
    }
}

/// An output in which each symbol knows the part of the input that it comes from.
///
/// Where the paper underlines a part, call [`hide`](Self::hide).
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factored {
    pieces: Vec<Piece>,
}

impl Factored {
    /// Factors the output on an input that has `left` symbols, then `middle`, then the rest.
    pub fn new(output: &[Triple], left: usize, middle: usize) -> Self {
        let piece = |&triple: &Triple| match triple.origin {
            origin if origin <= left => Piece::Shown(Part::Left, triple),
            origin if origin - left <= middle => Piece::Shown(Part::Middle, triple),
            _ => Piece::Shown(Part::Right, triple),
        };
        Self {
            pieces: output.iter().map(piece).collect(),
        }
    }

    /// Puts one [`Piece::Hidden`] in place of each run of symbols from `part`.
    #[must_use]
    pub fn hide(mut self, part: Part) -> Self {
        let hidden = Piece::Hidden(part);
        for piece in self.pieces.iter_mut().filter(|piece| piece.part() == part) {
            *piece = hidden;
        }
        self.pieces.dedup_by(|a, b| *a == hidden && *b == hidden);
        self
    }

    /// Adds `by` to each origin that is shown: the paper's `f_z`.
    ///
    /// # Panics
    /// If that makes an origin negative.
    #[must_use]
    pub fn offset(self, by: isize) -> Self {
        self.map(|triple| {
            let origin = triple.origin.checked_add_signed(by);
            triple.origin = origin.expect("the offset makes an origin negative");
        })
    }

    /// Renames each value that is shown.
    #[must_use]
    pub fn permute(self, permutation: &Permutation) -> Self {
        self.map(|triple| triple.value = permutation.value(triple.value))
    }

    fn map(mut self, change: impl Fn(&mut Triple)) -> Self {
        for piece in &mut self.pieces {
            if let Piece::Shown(_, triple) = piece {
                change(triple);
            }
        }
        self
    }

    /// For people to read, as [`Alphabet::show_output`] does, with `<left>` and its like for
    /// what is hidden.
    pub fn show(&self, alphabet: &Alphabet) -> String {
        spaced(self.pieces.iter().map(|piece| match *piece {
            Piece::Shown(_, triple) => alphabet.show_output(&[triple]),
            Piece::Hidden(Part::Left) => "<left>".to_owned(),
            Piece::Hidden(Part::Middle) => "<middle>".to_owned(),
            Piece::Hidden(Part::Right) => "<right>".to_owned(),
        }))
    }

    /// Every position, in order.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The longest runs that come from `part`: its left, middle or right blocks.
    ///
    /// Hiding keeps the number and the order of blocks. So the *concretization* of a hidden block
    /// is the block at the same place before hiding.
    pub fn blocks(&self, part: Part) -> impl Iterator<Item = &[Piece]> {
        self.runs(move |from| from == part)
    }

    /// The longest runs with nothing from the right part.
    pub fn non_right_blocks(&self) -> impl Iterator<Item = &[Piece]> {
        self.runs(|from| from != Part::Right)
    }

    fn runs(&self, wanted: impl Fn(Part) -> bool) -> impl Iterator<Item = &[Piece]> {
        let runs = self.pieces.split(move |piece| !wanted(piece.part()));
        runs.filter(|run| !run.is_empty())
    }
}
