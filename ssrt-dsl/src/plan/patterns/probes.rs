//! The cheapest vector test that holds wherever one of some outlines fits.
//!
//! There are three kinds: a few tests of single bytes, for one text or a handful; tables by half
//! bytes, for some dozens; and a hash of the first bytes, for hundreds. A test's price is its
//! instructions, and those that are lost wherever it holds.

use std::collections::BTreeSet;

use super::outlines::{DEPTH, Outline};
use crate::model::LetterSet;
use crate::plan::byte_odds::{joint, odds, odds_of_byte};
use crate::plan::class::{Bucket, Class, byte_set};

/// What stopping at every byte of a block would cost, in vector instructions.
pub(super) const STOPS: f64 = 4000.0;
/// So many instructions beyond the first test are hidden by the time that memory takes.
const UNGATED: usize = 4;
const MOST_GROUPS: usize = 4;
/// Groups are found only among this many outlines, as that takes cubic time.
const MOST_GROUPED: usize = 12;
const MOST_HASHED: usize = 8192;
/// The runtime's table has this many entries.
const HASHES: f64 = 32768.0;

pub(super) struct Probe {
    pub class: Class,
    /// The chance that it holds at a byte.
    pub odds: f64,
}

impl Probe {
    pub fn price(&self) -> f64 {
        self.class.cost() as f64 + STOPS * self.odds
    }

    fn or(self, other: &Self) -> Self {
        Self {
            class: self.class.or(other.class.clone()),
            odds: (self.odds + other.odds).min(1.0),
        }
    }
}

const NEVER: Probe = Probe {
    class: Class::Never,
    odds: 0.0,
};

/// Each of the `families` is the outlines of one expression.
pub(super) fn cheapest(families: &[Vec<Outline>]) -> Probe {
    let all: Vec<_> = families.iter().flatten().collect();
    let mut groups: Vec<_> = match (all.len(), families.len()) {
        (..=MOST_GROUPED, _) => all.iter().map(|&outline| outline.clone()).collect(),
        (_, ..=MOST_GROUPED) => families.iter().filter_map(merged).collect(),
        _ => merged(all.iter().copied()).into_iter().collect(),
    };
    let mut options = Vec::new();
    loop {
        let probes: Vec<_> = groups.iter().map(byte_tests).collect();
        options.extend((groups.len() <= MOST_GROUPS).then(|| probes.iter().fold(NEVER, Probe::or)));
        if !merge_closest(&mut groups, &probes) {
            break;
        }
    }
    if all.len() > 1 {
        options.push(buckets(&all));
        options.extend(hashed(&all));
    }
    (options
        .into_iter()
        .min_by(|a, b| a.price().total_cmp(&b.price())))
    .unwrap_or(NEVER)
}

fn merged<'a>(outlines: impl IntoIterator<Item = &'a Outline>) -> Option<Outline> {
    let mut outlines = outlines.into_iter();
    let mut merged = outlines.next()?.clone();
    outlines.for_each(|outline| merged.widen(outline));
    Some(merged)
}

/// Merges the two groups that lose least by it, if there are two.
fn merge_closest(groups: &mut Vec<Outline>, probes: &[Probe]) -> bool {
    let pairs = (0..groups.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let losses = pairs.filter_map(|(a, b)| {
        let both = merged([&groups[a], &groups[b]])?;
        let sets = (0..=DEPTH).filter_map(|index| both.set(index));
        let loss = joint(sets.map(odds)) - probes[a].odds - probes[b].odds;
        Some((loss, a, b, both))
    });
    let Some((_, a, b, both)) = losses.min_by(|x, y| x.0.total_cmp(&y.0)) else {
        return false;
    };
    groups[a] = both;
    groups.swap_remove(b);
    true
}

/// Tests the rarest bytes of an outline, for as long as one more pays.
fn byte_tests(outline: &Outline) -> Probe {
    let sets = (0..=DEPTH).filter_map(|index| Some((index, outline.set(index)?)));
    let mut tests: Vec<_> = sets
        .filter(|(_, set)| set.len() < 256)
        .map(|(index, set)| {
            let class = Class::of(set);
            let class = match index {
                0 => Class::After(Box::new(class)),
                1 => class,
                _ => Class::Ahead(index - 1, Box::new(class)),
            };
            // Nearly any set rules out some bytes.
            (class, odds(set).min(0.8))
        })
        .collect();
    let (mut chosen, mut first) = (Vec::new(), None);
    let mut best = Probe {
        class: Class::Never.inverse(),
        odds: 1.0,
    };
    loop {
        let with = |(class, odds): &(Class, f64)| Probe {
            class: match chosen.len() {
                0 => class.clone(),
                _ => Class::And(Box::new(best.class.clone()), Box::new(class.clone())),
            },
            odds: joint(chosen.iter().copied().chain([*odds])),
        };
        let options = tests.iter().map(with).enumerate();
        match options.min_by(|a, b| a.1.price().total_cmp(&b.1.price())) {
            Some((index, better)) if better.price() < best.price() => {
                let (class, odds) = tests.remove(index);
                first = first.or(Some(class));
                chosen.push(odds);
                best = better;
            }
            _ => break,
        }
    }
    if let Some(gate) = first.filter(|gate| best.class.cost() > gate.cost() + UNGATED) {
        best.class = Class::Gated(Box::new(gate), Box::new(best.class));
    }
    best
}

/// Shares the outlines out among eight buckets, and tests the offsets that pay.
fn buckets(outlines: &[&Outline]) -> Probe {
    let mut sorted = outlines.to_vec();
    sorted.sort_by_cached_key(|outline| {
        let firsts = (1..=DEPTH).filter_map(|index| outline.set(index)?.iter().next());
        firsts.collect::<Vec<_>>()
    });
    let groups: Vec<_> = (0..8)
        .filter_map(|n| {
            merged(
                sorted[n * sorted.len() / 8..(n + 1) * sorted.len() / 8]
                    .iter()
                    .copied(),
            )
        })
        .collect();
    let mut tests: Vec<_> = (0..DEPTH)
        .map(|offset| bucket_test(&groups, offset))
        .collect();
    let probe = |chosen: &[&(Bucket, Vec<f64>)]| {
        let of_group = |group: usize| joint(chosen.iter().map(|test| test.1[group]));
        Probe {
            class: Class::Buckets(chosen.iter().map(|test| test.0).collect()),
            odds: (0..groups.len()).map(of_group).sum::<f64>(),
        }
    };
    let (mut chosen, mut best) = (Vec::new(), None::<Probe>);
    loop {
        let options = tests
            .iter()
            .map(|test| probe(&chosen.iter().chain([test]).collect::<Vec<_>>()));
        let next = options
            .enumerate()
            .min_by(|a, b| a.1.price().total_cmp(&b.1.price()));
        match (next, best) {
            (Some((_, worse)), Some(best)) if worse.price() >= best.price() => return best,
            (Some((index, better)), _) => {
                chosen.push(tests.remove(index));
                best = Some(better);
            }
            (None, best) => return best.unwrap_or(NEVER),
        }
    }
}

/// The tables for one offset, and the odds that each group passes them.
fn bucket_test(groups: &[Outline], offset: usize) -> (Bucket, Vec<f64>) {
    let (mut low, mut high, any) = ([0; 16], [0; 16], LetterSet::all(256));
    let passing = groups.iter().enumerate().map(|(group, outline)| {
        for byte in outline.set(offset + 1).unwrap_or(&any).iter() {
            low[byte.0 as usize % 16] |= 1 << group;
            high[byte.0 as usize / 16] |= 1 << group;
        }
        let groups_of = |byte: u8| low[usize::from(byte % 16)] & high[usize::from(byte / 16)];
        odds(&byte_set(|byte| groups_of(byte) >> group & 1 == 1))
    });
    let passing = passing.collect();
    (Bucket { offset, low, high }, passing)
}

/// Hashes the bits that are the same throughout each outline's set, so that case is left out.
fn hashed(outlines: &[&Outline]) -> Option<Probe> {
    let fixed_bits = |set: &LetterSet| {
        let first = set.iter().next().map_or(0, |byte| byte.0);
        let varying = match set.len() {
            ..=128 => set.iter().fold(0, |bits, byte| bits | (byte.0 ^ first)),
            _ => 0xff,
        };
        (first as u8, !varying as u8)
    };
    let patterns: Vec<[(u8, u8); DEPTH]> = (outlines.iter())
        .map(|outline| {
            std::array::from_fn(|index| outline.set(index + 1).map_or((0, 0), fixed_bits))
        })
        .collect();
    let mask: [u8; DEPTH] =
        std::array::from_fn(|index| patterns.iter().fold(0xff, |all, p| all & p[index].1));
    let texts: BTreeSet<[u8; DEPTH]> = (patterns.iter())
        .map(|pattern| std::array::from_fn(|index| pattern[index].0 & mask[index]))
        .collect();
    if texts.len() > MOST_HASHED || mask.iter().map(|bits| bits.count_ones()).sum::<u32>() < 14 {
        return None;
    }
    let odds_by_index = mask.map(|bits| {
        let mut odds_of = [0.0; 256];
        for byte in 0..=u8::MAX {
            odds_of[usize::from(byte & bits)] += odds_of_byte(byte);
        }
        odds_of
    });
    let of_text = |text: &[u8; DEPTH]| {
        joint((0..DEPTH).map(|index| odds_by_index[index][usize::from(text[index])].min(1.0)))
    };
    Some(Probe {
        odds: texts.iter().map(of_text).sum::<f64>() + texts.len() as f64 / HASHES,
        class: Class::Hashed {
            mask,
            texts: texts.into_iter().collect(),
        },
    })
}
