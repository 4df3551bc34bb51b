//! Searches by vector for the words that a hand-made automaton replaces.
//!
//! ```text
//! state Start { 'o' => O, else => { emit [curr]; } }
//! state O { 'k' => Start { emit ["fine"]; } 'o' => { emit ["o"]; } else => Start { emit ["o", curr]; } }
//! ```
//!
//! Such a transducer copies its input late: each state stands for a *lag*, the text that it has read
//! and not yet written. A step that keeps to this is *quiet*. Any other can only happen where the input
//! has that state's lag and then that step's byte, and those words are searched for as patterns are.
//!
//! Up to such a place the input is copied. The table then starts over a little before it, which is
//! sound if all states come to agree with the first within that many quiet steps.
//!
//! A state that counts the bytes in pairs defeats it, as it never comes to agree.

use std::collections::HashSet;

use super::states::{Lagging, StateTable};
use crate::model::{Regex, Transducer};
use crate::plan::byte_odds::odds;
use crate::plan::class::byte_set;
use crate::plan::patterns::probe_for;
use crate::plan::sweeps::{Lookup, text};
use crate::plan::{Op, Part, Side, States};

const LONGEST_LAG: usize = 64;
const MOST_STATES: usize = 5000;
const MOST_PAIRS: usize = 100_000;
/// The search must stop this many times less often than a sweep of the first state would.
const GAIN: f64 = 4.0;
/// A sweep that stops at fewer of the bytes than this is left as it is.
const RARE: f64 = 0.02;

/// For each state and column, where the step leads if it is quiet.
type Quiet = Vec<Vec<Option<usize>>>;

pub(super) fn plan(whole: &States, table: &StateTable) -> Option<Lagging> {
    let (transducer, columns) = (whole.transducer, &table.columns);
    (whole.all.len() <= MOST_STATES).then_some(())?;
    let (mut lags, mut order) = (vec![None; whole.all.len()], vec![0]);
    lags[0] = Some(Vec::new());
    let (mut quiet, mut words): (Quiet, _) = (vec![Vec::new(); whole.all.len()], Vec::new());
    let members: Vec<_> = (0..columns.end())
        .map(|column| columns.bytes(|c| c == column))
        .collect();
    for done in 0.. {
        let Some(&state) = order.get(done) else { break };
        let lookup = Lookup::new(whole, whole.all[state].id);
        let (lag, steps) = (lags[state].clone()?, lookup.plain_steps()?);
        quiet[state] = Vec::from_iter(members.iter().map(|bytes| {
            let step = steps[bytes.iter().next()?.0 as usize]?.without_stores()?;
            let (target, mut after) = (whole.index_of(step.target), None);
            for byte in bytes.iter().map(|byte| byte.0 as u8) {
                let written = any_text(transducer, step.ops, table, byte)?;
                let left = [&lag[..], &[byte]]
                    .concat()
                    .strip_prefix(&written[..])?
                    .to_vec();
                (*after.get_or_insert_with(|| left.clone()) == left).then_some(())?;
            }
            let after = after.filter(|after| after.len() <= LONGEST_LAG)?;
            order.extend(lags[target].is_none().then_some(target));
            (*lags[target].get_or_insert_with(|| after.clone()) == after).then_some(target)
        }));
        let loud = columns.bytes(|column| quiet[state][column].is_none());
        words.extend(
            (!loud.is_empty())
                .then(|| Regex::Concat(vec![Regex::Literal(lag), Regex::Class(loud)])),
        );
    }
    let leaving = odds(&byte_set(|byte| quiet[0][columns.of(byte)] != Some(0)));
    if order.len() < 2 || leaving < RARE {
        return None;
    }
    let (candidates, candidate_odds) = probe_for(&words);
    (GAIN * candidate_odds < leaving).then_some(())?;
    let lead_in = steps_to_agree(&quiet, &order)?;
    Some(Lagging {
        candidates,
        lead_in,
    })
}

/// As [`text`], of any length.
fn any_text(transducer: &Transducer, ops: &[Op], table: &StateTable, byte: u8) -> Option<Vec<u8>> {
    let texts = ops.iter().map(|op| match op {
        Op::Put(place, Side::Back, Part::Text(text)) if *place == table.place => Some(text.clone()),
        _ => text(
            &transducer.extensions,
            std::slice::from_ref(op),
            table.place,
            byte,
        ),
    });
    texts
        .collect::<Option<Vec<_>>>()
        .map(|texts| texts.concat())
}

/// After so many steps that are quiet for both, a run from any state is where one from the first is.
fn steps_to_agree(quiet: &Quiet, states: &[usize]) -> Option<usize> {
    let mut pairs: HashSet<_> = states[1..].iter().map(|&state| (state, 0)).collect();
    for steps in 0..=LONGEST_LAG {
        if pairs.is_empty() {
            return Some(steps);
        }
        let next = pairs
            .iter()
            .flat_map(|&(a, b)| quiet[a].iter().zip(&quiet[b]));
        pairs = next
            .filter_map(|(a, b)| a.zip(*b).filter(|(a, b)| a != b))
            .collect();
        (pairs.len() <= MOST_PAIRS).then_some(())?;
    }
    None
}
