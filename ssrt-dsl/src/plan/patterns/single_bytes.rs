//! Turns the matches that one byte decides into ordinary steps, which sweeps can take.
//!
//! ```text
//! regex(r"[aeiou]") => { emit ["*"]; }
//! ```
//!
//! The byte must lead to the same accept, with no guard and no capture, whatever is on either side.

use super::matcher::{ALWAYS, Matcher};
use crate::automaton::{Column, Edge};
use crate::model::LetterSet;

/// Removes those matches, and gives the bytes of each arm that had some.
pub(super) fn take_out(matcher: &mut Matcher) -> Vec<(usize, LetterSet)> {
    let steps: Vec<_> = (0..matcher.columns.end())
        .map(|column| step_on(matcher, column))
        .collect();
    for (column, _) in steps.iter().enumerate().filter(|(_, step)| step.is_some()) {
        for start in matcher.starts {
            matcher.nodes[start][column] = Edge::STOP;
        }
    }
    let mut distinct: Vec<_> = steps.iter().flatten().copied().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let bytes_of = |step| matcher.columns.bytes(|column| steps[column] == Some(step));
    distinct
        .into_iter()
        .map(|step| (matcher.arms[step], bytes_of(step)))
        .collect()
}

fn step_on(matcher: &Matcher, column: Column) -> Option<usize> {
    let steps = matcher.starts.map(|start| {
        let stop = matcher.only_stop(matcher.nodes[start][column].target?)?;
        match &matcher.effects[stop.effect].accepts[..] {
            [only] if only.guard == ALWAYS && only.bounds.is_empty() => only.step,
            _ => None,
        }
    });
    steps[0].filter(|_| steps.iter().all(|&step| step == steps[0]))
}
