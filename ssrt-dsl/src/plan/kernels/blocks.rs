//! Takes a loop that reads so many bytes of any kind and writes so many, as a map on blocks.
//!
//! ```text
//! _ => { emit [HEX[curr >> 4], HEX[curr & 15]]; }
//! ```
//!
//! The loop may be one pattern, or a ring of states that each remember something of the byte before.
//! Each output byte must depend on two neighbouring input bytes at most, so a checksum defeats it.

use super::fields::{Blocks, Output, blocks};
use crate::automaton::Position;
use crate::model::{Computed, Id, Item, Operand, StateId};
use crate::plan::sweeps::{Lookup, text, text_place};
use crate::plan::{ALWAYS, Op, Part, Patterns, Place, Side, Source};

const LONGEST: usize = 8;
/// A ring is followed only while it has at most this many states at one place.
const MOST_STATES: usize = 64;

pub(super) fn plan(home: &Lookup) -> Option<Blocks> {
    match &home.plan.patterns {
        Some(patterns) => of_pattern(home, patterns),
        None => of_ring(home),
    }
}

fn of_ring(home: &Lookup) -> Option<Blocks> {
    if !home.plan.total {
        return None;
    }
    let place = home
        .plan
        .steps
        .iter()
        .find_map(|step| text_place(step.simple()?.ops, home.whole.variables))?;
    // The state that each value of the byte before has led to.
    let (mut states, mut outputs) = (vec![home.plan.id], Vec::new());
    for last in 0..LONGEST {
        let mut distinct = states.clone();
        distinct.sort_unstable();
        distinct.dedup();
        (distinct.len() <= MOST_STATES).then_some(())?;
        let rows = distinct.iter().map(|&state| row(&home.other(state), place));
        let rows: Vec<_> = rows.collect::<Option<_>>()?;
        let (targets, texts) = &rows[0];
        let len = texts[0].len();
        if rows
            .iter()
            .any(|row| row.0 != *targets || row.1.iter().any(|text| text.len() != len))
        {
            return None;
        }
        outputs.extend((0..len).map(|index| {
            let texts = states
                .iter()
                .filter_map(|state| distinct.binary_search(state).ok());
            let values = texts.flat_map(|row| rows[row].1.iter().map(|text| text[index]));
            Output {
                last,
                values: values.collect(),
            }
        }));
        if targets.iter().all(|&target| target == home.plan.id) {
            return blocks(place, last + 1, &outputs);
        }
        states.clone_from(targets);
    }
    None
}

/// A state's target and text for each byte.
fn row(state: &Lookup, place: Place) -> Option<(Vec<StateId>, Vec<Vec<u8>>)> {
    let steps = (0..=u8::MAX).zip(state.plain_steps()?).map(|(byte, step)| {
        let step = step?.without_stores()?;
        Some((
            step.target,
            text(&state.transducer.extensions, step.ops, place, byte)?,
        ))
    });
    steps.collect()
}

fn of_pattern(home: &Lookup, patterns: &Patterns) -> Option<Blocks> {
    let (step, reads, bounds) = only_match(patterns)?;
    let (arm, step) = (patterns.steps[step].arm, patterns.steps[step].simple()?);
    let step = step
        .without_stores()
        .filter(|step| step.target == home.plan.id)?;
    let (extensions, place) = (
        &home.transducer.extensions,
        text_place(step.ops, home.whole.variables)?,
    );
    let captures = extensions.captures_in(home.model.arms[arm].body.effects());
    let range = |source| match source {
        Source::Capture(capture) => {
            let index = captures.binary_search(&capture).ok()?;
            Some(bounds[2 * index]..bounds[2 * index + 1])
        }
        Source::Curr | Source::Match => Some(0..reads),
    };
    let of_byte = |last, value: &dyn Fn(u8) -> u8| Output {
        last,
        values: (0..=u8::MAX).map(value).collect(),
    };
    let mut outputs = Vec::new();
    for op in step.ops {
        let Op::Put(to, Side::Back, part) = op else {
            return None;
        };
        match part {
            _ if *to != place || outputs.len() > 4 * LONGEST => return None,
            Part::Text(text) if text.len() <= 4 * LONGEST => {
                outputs.extend(text.iter().map(|&byte| of_byte(0, &|_| byte)));
            }
            Part::Input(source) => {
                outputs.extend(range(*source)?.map(|last| of_byte(last, &|byte| byte)))
            }
            Part::Symbol(Item::Computed(id)) => outputs.push(of_computed(
                &extensions.computed[*id],
                |operand| match operand {
                    Operand::Curr => Some(reads - 1),
                    Operand::Capture(capture) => Some(range(Source::Capture(capture))?.start),
                    Operand::Register(_) => None,
                },
            )?),
            _ => return None,
        }
    }
    blocks(place, reads, &outputs)
}

/// The step that any long enough text takes, with its length and the bounds of its captures.
fn only_match(patterns: &Patterns) -> Option<(usize, usize, Vec<usize>)> {
    let matcher = &patterns.matcher;
    let mut node = Some(matcher.starts[0]).filter(|&start| matcher.starts == [start; 5])?;
    let mut registers = vec![0; matcher.registers];
    for read in 0..=LONGEST {
        let value = |registers: &[usize], position| match position {
            Position::Here => read,
            Position::Register(register) => registers[register.index()],
        };
        if let Some(stop) = matcher.only_stop(node) {
            let accept = matcher.effects[stop.effect]
                .accepts
                .first()
                .filter(|a| a.guard == ALWAYS)?;
            let bounds = accept.bounds.iter().map(|&bound| value(&registers, bound));
            return Some((accept.step?, read, bounds.collect()));
        }
        let [(edge, _)] = matcher.branches(node)[..] else {
            return None;
        };
        for &(register, source) in &matcher.effects[edge.effect].moves {
            registers[register.index()] = value(&registers, source);
        }
        node = edge.target?;
    }
    None
}

fn of_computed(computed: &Computed, index_of: impl Fn(Operand) -> Option<usize>) -> Option<Output> {
    let operands = computed.operands();
    let indices: Vec<_> = operands
        .iter()
        .map(|&operand| index_of(operand))
        .collect::<Option<_>>()?;
    let last = indices.iter().copied().max().unwrap_or(0);
    let span = last - indices.iter().copied().min().unwrap_or(0);
    let earlier: Vec<_> = operands
        .iter()
        .zip(&indices)
        .filter(|pair| *pair.1 != last)
        .map(|pair| *pair.0)
        .collect();
    let values = (0..=[0xff, 0xffff_u16].get(span).copied()?).map(|pair| {
        computed.evaluate(&|operand| pair.to_le_bytes()[usize::from(earlier.contains(&operand))])
    });
    Some(Output {
        last,
        values: values.collect::<Option<_>>()?,
    })
}
