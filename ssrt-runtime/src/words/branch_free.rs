//! What the branch-free loops of generated code compute with.

use core::mem::needs_drop;

/// For which values a transducer's branch-free loop pays.
#[derive(Clone, Copy)]
pub enum BranchFreeOn {
    /// It has none.
    Nothing,
    PlainValues,
    /// It neither compares nor clones any.
    AllValues,
}

impl BranchFreeOn {
    pub(super) const fn on<D>(self) -> bool {
        match self {
            Self::Nothing => false,
            Self::PlainValues => is_plain::<D>(),
            Self::AllValues => true,
        }
    }
}

/// Whether values are cheap enough to compare and copy when the result may not be needed.
/// A large type with a niche most likely holds a reference, and compares what that points to.
const fn is_plain<D>() -> bool {
    let has_niche = size_of::<Option<D>>() == size_of::<D>();
    !needs_drop::<D>() && size_of::<D>() <= if has_niche { 4 } else { 16 }
}

/// Whether `case` is one of the set bits.
#[inline(always)]
pub const fn among(cases: u64, case: usize) -> bool {
    cases >> (case % 64) & 1 == 1
}

/// The room to make before a branch-free loop whose steps each need `count` slots.
/// It is little at first, as the input may be short.
#[inline(always)]
pub fn initial_room(count: usize, position: u64) -> usize {
    count * (position.min(255) as usize + 1)
}

#[inline(always)]
pub fn least<const N: usize>(limits: [usize; N]) -> usize {
    limits.into_iter().fold(usize::MAX, usize::min)
}
