//! Finds all the line ends of a block at once, or all its separators.

use memchr::memchr2_iter;

use crate::scan::gather;

const GROUP: usize = u64::BITS as usize;

/// From this mean distance, a call of `memchr` for each position is the quicker.
const FAR: usize = 128;

/// So many positions in a group are noted without a branch that the text decides.
const AT_ONCE: usize = 3;

#[derive(Default)]
pub struct Positions {
    /// It only grows, and is written over.
    room: Vec<usize>,
    /// Whether those of the last block were.
    are_sparse: bool,
}

impl Positions {
    /// The position of each of the `wanted` bytes, which may be the same.
    pub fn find(&mut self, bytes: &[u8], wanted: [u8; 2]) -> &[usize] {
        let (groups, _) = bytes.as_chunks::<GROUP>();
        let groups = if self.are_sparse { &[] } else { groups };
        let mut count = 0;
        for (index, group) in groups.iter().enumerate() {
            let mut marks = marks(group, wanted);
            loop {
                let (room, mut found) = (self.room_at(count), 0);
                for place in room {
                    *place = index * GROUP + marks.trailing_zeros() as usize;
                    found += usize::from(marks != 0);
                    marks &= marks.wrapping_sub(1);
                }
                count += found;
                if marks == 0 {
                    break;
                }
            }
        }
        let done = groups.len() * GROUP;
        for at in memchr2_iter(wanted[0], wanted[1], &bytes[done..]) {
            self.room_at(count)[0] = done + at;
            count += 1;
        }
        self.are_sparse = count * FAR < bytes.len();
        &self.room[..count]
    }

    #[inline(always)]
    fn room_at(&mut self, index: usize) -> &mut [usize] {
        if self.room.len() < index + AT_ONCE {
            self.room.resize(2 * (index + AT_ONCE), 0);
        }
        &mut self.room[index..index + AT_ONCE]
    }
}

/// A bit for each wanted byte. The comparisons become vector instructions.
#[inline(always)]
fn marks(group: &[u8; GROUP], wanted: [u8; 2]) -> u64 {
    let mut flags = [0; GROUP];
    for (flag, &byte) in flags.iter_mut().zip(group) {
        *flag = u8::from((byte == wanted[0]) | (byte == wanted[1]));
    }
    // Without this the optimiser takes the flags apart, and compares a byte at a time.
    let words = std::hint::black_box(&flags).as_chunks::<8>().0.iter();
    let bits = words.map(|word| gather(u64::from_le_bytes(*word)));
    (bits.enumerate()).fold(0, |marks, (index, bits)| marks | bits << (8 * index))
}

#[test]
fn the_ends_are_those_that_a_plain_loop_finds() {
    let (mut random, mut ends) = (fastrand::Rng::with_seed(1), Positions::default());
    for _ in 0..500 {
        let (length, spread) = (random.usize(..600), 1 << random.u8(1..11));
        let byte = |_| *b"\n\r\x8a".get(random.usize(..spread)).unwrap_or(&b'a');
        let bytes: Vec<_> = (0..length).map(byte).collect();
        for other_end in [b'\n', b'\r'] {
            let is_end = |&at: &usize| [b'\n', other_end].contains(&bytes[at]);
            let expected: Vec<_> = (0..length).filter(is_end).collect();
            assert_eq!(ends.find(&bytes, [b'\n', other_end]), expected);
        }
    }
}
