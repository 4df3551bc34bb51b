//! Automata of any size in which each byte leads to another state, so that no vector can help.

pub const SIZES: [usize; 3] = [24, 200, 2000];

/// A byte belongs to the first class whose last byte it does not pass.
pub const LAST_BYTES: [u8; 8] = [b' ', b'@', b'`', b'e', b'i', b'n', b's', 0xff];

/// The next state, what is written, and whether the byte is written after that.
pub fn step(states: usize, state: usize, class: usize) -> (usize, &'static str, bool) {
    let mixed =
        ((state * LAST_BYTES.len() + class) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    let mixed = mixed as usize;
    let text = ["", "", "", "", "", "-", "<>", "&amp;"][mixed % 8];
    let is_copied = !(mixed / 8).is_multiple_of(8);
    ((state + 1 + mixed / 64) % states, text, is_copied)
}
