//! Filters text in which quotes switch between two sets of rules.

use crate::chunk::{ByteCell, Chunk};
use crate::scan::{BLOCK, Class, Reach, Simd, View, before_first};
use crate::store::Buffer;

/// After an exit within this many bytes, so many are left to the sweeps.
const WORTHWHILE: usize = 2 * BLOCK;
const PAUSE: usize = 16 * BLOCK;

/// The rules outside quotes, inside them, or after an escape.
#[derive(Clone, Copy)]
pub struct Zone<K, L> {
    pub exits: K,
    pub dropped: L,
}

pub trait Rules: Copy {
    /// The bits of the exits and of the dropped bytes, among those of the zone.
    fn apply<S: Simd>(self, view: View<S>, zone: u64) -> (u64, u64);
}

impl<K: Class, L: Class> Rules for Zone<K, L> {
    #[inline(always)]
    fn apply<S: Simd>(self, view: View<S>, zone: u64) -> (u64, u64) {
        (self.exits.bits(view) & zone, self.dropped.bits(view) & zone)
    }
}

/// Each bit becomes the parity of those up to it.
#[inline(always)]
fn parities(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32]
        .iter()
        .fold(bits, |bits, shift| bits ^ bits << shift)
}

/// The escapes that count: in each run of them, the first, the third and so on.
#[inline(always)]
fn unescaped(escapes: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    // Adding a run's first bit carries through the run, and clears it.
    let even_starts = escapes & !(escapes << 1) & EVEN;
    let in_even_runs = escapes & !escapes.wrapping_add(even_starts);
    (in_even_runs & EVEN) | (escapes & !in_even_runs & !EVEN)
}

impl<S: Simd> Chunk<'_, S> {
    /// Appends the bytes that their zones keep, from a place outside quotes to the last such place
    /// before an exit. Gives that place, and the index from which to try again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn filter_quoted<C: ByteCell>(
        self,
        mut at: usize,
        (quotes, escapes): (impl Class, impl Class),
        (outside, inside, escaped): (impl Rules, impl Rules, impl Rules),
        target: &mut Buffer<C>,
    ) -> (usize, usize) {
        let Some(plain) = C::plain(target).filter(|_| S::HAS_SHUFFLES) else {
            return (at, usize::MAX);
        };
        // The last place outside quotes, and the output's length there.
        let (from, mut safe) = (at, (at, plain.len()));
        let (mut was_inside, mut was_escape) = (0, 0);
        while let Some(view) = self.view_with_room(at, Reach::HERE, plain) {
            let escaping = unescaped(escapes.bits(view) & !was_escape);
            let hidden = escaping << 1 | was_escape;
            let toggles = quotes.bits(view) & !hidden;
            let inside_after = parities(toggles) ^ was_inside;
            let quoted = inside_after ^ toggles;
            let zones = [
                outside.apply(view, !quoted),
                inside.apply(view, quoted & !hidden),
                escaped.apply(view, hidden),
            ];
            let exits = zones[0].0 | zones[1].0 | zones[2].0;
            let keep = !(zones[0].1 | zones[1].1 | zones[2].1) & before_first(exits);
            let places = !quoted & (exits ^ exits.wrapping_sub(1));
            if let Some(last) = places.checked_ilog2() {
                safe = (
                    at + last as usize,
                    plain.len() + (keep & !(u64::MAX << last)).count_ones() as usize,
                );
            }
            match keep {
                u64::MAX => plain.push_block_back(&self.simd.bytes(view.here), BLOCK),
                _ => self.simd.compress(view.here, keep, plain),
            }
            if exits != 0 {
                at += exits.trailing_zeros() as usize;
                break;
            }
            (was_inside, was_escape) = ((inside_after >> 63).wrapping_neg(), escaping >> 63);
            at += BLOCK;
        }
        plain.truncate(safe.1);
        (safe.0, at + if at - from < WORTHWHILE { PAUSE } else { 1 })
    }
}

#[test]
fn every_second_escape_of_a_run_counts() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let escapes = rng.u64(..) | rng.u64(..);
        let expected = (0..64).fold(0, |found: u64, bit| {
            found | (escapes & !(found << 1) & 1 << bit)
        });
        assert_eq!(unescaped(escapes), expected, "{escapes:b}");
    }
}
