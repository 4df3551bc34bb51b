//! Finds all the line ends of a block at once.

use memchr::memchr2_iter;

use crate::scan::gather;

const GROUP: usize = u64::BITS as usize;

/// From this mean length, a call of `memchr` for each line is the quicker.
const LONG_LINE: usize = 128;

/// So many ends of a group are noted without a branch that the text decides.
const AT_ONCE: usize = 3;

#[derive(Default)]
pub struct Ends {
    /// It only grows, and is written over.
    room: Vec<usize>,
    /// Whether those of the last block were.
    lines_are_long: bool,
}

impl Ends {
    /// The position of each LF and each `other_end`.
    pub fn find(&mut self, bytes: &[u8], other_end: u8) -> &[usize] {
        let (groups, _) = bytes.as_chunks::<GROUP>();
        let groups = if self.lines_are_long { &[] } else { groups };
        let mut count = 0;
        for (index, group) in groups.iter().enumerate() {
            let mut marks = marks(group, other_end);
            loop {
                let (room, mut found) = (self.room_at(count), 0);
                for end in room {
                    *end = index * GROUP + marks.trailing_zeros() as usize;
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
        for end in memchr2_iter(b'\n', other_end, &bytes[done..]) {
            self.room_at(count)[0] = done + end;
            count += 1;
        }
        self.lines_are_long = count * LONG_LINE < bytes.len();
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

/// A bit for each line end. The comparisons become vector instructions.
#[inline(always)]
fn marks(group: &[u8; GROUP], other_end: u8) -> u64 {
    let mut flags = [0; GROUP];
    for (flag, &byte) in flags.iter_mut().zip(group) {
        *flag = u8::from((byte == b'\n') | (byte == other_end));
    }
    // Without this the optimiser takes the flags apart, and compares a byte at a time.
    let words = std::hint::black_box(&flags).as_chunks::<8>().0.iter();
    let bits = words.map(|word| gather(u64::from_le_bytes(*word)));
    (bits.enumerate()).fold(0, |marks, (index, bits)| marks | bits << (8 * index))
}

#[test]
fn the_ends_are_those_that_a_plain_loop_finds() {
    let (mut random, mut ends) = (fastrand::Rng::with_seed(1), Ends::default());
    for _ in 0..500 {
        let (length, spread) = (random.usize(..600), 1 << random.u8(1..11));
        let byte = |_| *b"\n\r\x8a".get(random.usize(..spread)).unwrap_or(&b'a');
        let bytes: Vec<_> = (0..length).map(byte).collect();
        for other_end in [b'\n', b'\r'] {
            let is_end = |&at: &usize| [b'\n', other_end].contains(&bytes[at]);
            let expected: Vec<_> = (0..length).filter(is_end).collect();
            assert_eq!(ends.find(&bytes, other_end), expected);
        }
    }
}
