//! What the branch-free loops of generated code compute with.

/// Whether `case` is one of the set bits.
#[inline(always)]
pub const fn among(cases: u64, case: usize) -> bool {
    cases >> (case % 64) & 1 == 1
}

/// The room to make before a branch-free loop whose steps each need `count` slots.
/// It is little at first, as the input may be short.
#[inline(always)]
pub fn room_to_glide(count: usize, position: u64) -> usize {
    count * (position.min(255) as usize + 1)
}

#[inline(always)]
pub fn least<const N: usize>(limits: [usize; N]) -> usize {
    limits.into_iter().fold(usize::MAX, usize::min)
}

/// The two references, the other way round if `exchange`.
#[inline(always)]
pub fn exchange_if<'a, T>(exchange: bool, a: &'a mut T, b: &'a mut T) -> (&'a mut T, &'a mut T) {
    let mut pair = [a, b];
    pair.swap(0, usize::from(exchange));
    pair.into()
}
