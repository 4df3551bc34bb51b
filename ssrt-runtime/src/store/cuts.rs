//! The pieces of a variable that a branch-free loop has yet to move.

use super::Buffer;

/// Where each piece ends. Moving them afterwards takes no branch that the data decides.
#[must_use]
pub struct Cuts<'a> {
    /// Counted from `start`. They are borrowed, so that the rest can stay in processor registers.
    ends: &'a mut [u16; Cuts::MOST],
    count: usize,
    /// The variable's length at first.
    start: usize,
}

impl<'a> Cuts<'a> {
    /// How many steps the loop may take, each with a few symbols. A step empties a variable at most once.
    pub const MOST: usize = 256;

    #[inline(always)]
    pub fn new<T>(ends: &'a mut [u16; Cuts::MOST], variable: &Buffer<T>) -> Self {
        let (count, start) = (0, variable.len());
        Self { ends, count, start }
    }

    /// Makes all that the variable has been given since the last cut a piece.
    #[inline(always)]
    pub fn cut_if<T>(&mut self, cut: bool, variable: &Buffer<T>) {
        self.ends[self.count % Self::MOST] = (variable.len() - self.start) as u16;
        self.count += usize::from(cut);
    }

    #[inline(always)]
    pub fn append_each<T>(self, variable: &mut Buffer<T>, target: &mut Buffer<T>) {
        self.move_each::<false, T>(variable, target);
    }

    #[inline(always)]
    pub fn prepend_each<T>(self, variable: &mut Buffer<T>, target: &mut Buffer<T>) {
        self.move_each::<true, T>(variable, target);
    }

    #[inline(always)]
    fn move_each<const TO_FRONT: bool, T>(self, variable: &mut Buffer<T>, target: &mut Buffer<T>) {
        let mut moved = 0;
        for &end in &self.ends[..self.count] {
            let end = self.start + usize::from(end);
            variable.move_first::<TO_FRONT>(end - moved, target);
            moved = end;
        }
        if moved != 0 {
            variable.move_to_anchor();
        }
    }
}
