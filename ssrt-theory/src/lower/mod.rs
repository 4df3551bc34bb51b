//! Lowers a `bytes -> bytes` transducer to a machine that reads one byte a step, for analysis.
//!
//! A step of the source needs to look ahead: for the longest match, and for where its captures lie.
//! The lowered [`machine`] guesses both ([`scanner`]), and drops a guess when later bytes prove it
//! wrong ([`watch`]). So it can write each byte of the output at that byte's origin ([`writing`]).
//! Registers, compared counters and the states of callees become part of its states ([`steps`]).

mod acceptance;
mod block;
mod byte_set;
mod compose;
mod domain;
mod inputs;
mod machine;
mod paths;
mod scanner;
mod steps;
#[cfg(test)]
mod tests;
mod tidy;
mod watch;
mod writing;

pub use acceptance::wrongly_accepted;
pub use byte_set::{Byte, ByteSet, Tables};
pub use compose::{Composition, edge_pairs};
pub use domain::representatives;
pub use inputs::{find_input, whole_or_part};
pub use machine::{Atom, Edge, Effect, Extent, FINAL, INITIAL, Lowered, Move, StateIndex, trail};
pub use writing::Timing;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use ssrt_dsl::interpret::run_bytes;
use ssrt_dsl::model::{CallId, Item, Text, Transducer};

use crate::error::{Error, Result};
use crate::search::Meter;
use block::{Callees, captures_of};
use steps::Steps;

/// What the machines of one question share.
pub struct Lowering {
    pub tables: Tables,
    domain: ByteSet,
    extent: Extent,
    callees: FxHashMap<(*const Transducer, Timing), Rc<Lowered>>,
}

impl Lowering {
    /// The machines will read only the bytes of `domain`.
    pub fn new(domain: ByteSet, extent: Extent) -> Self {
        Self {
            tables: Tables::default(),
            domain,
            extent,
            callees: FxHashMap::default(),
        }
    }

    pub fn lower(
        &mut self,
        model: &Transducer,
        timing: Timing,
        meter: &mut Meter,
    ) -> Result<Lowered> {
        let mut callees = Callees::default();
        for item in model.items() {
            if let Item::Text(text @ Text::Call(call)) = item
                && !callees.contains_key(&text)
            {
                callees.insert(text, self.call(model, call, timing, meter)?);
            }
        }
        let settings = (timing, self.domain);
        let mut steps = Steps::new(model, settings, callees, &mut self.tables, meter)?;
        let start = steps.start();
        let machine = Lowered::explore(start, self.extent, meter, |key, meter| {
            steps.moves(key, meter)
        })?;
        Ok(Lowered {
            begin: model.extensions.begin.clone(),
            on_empty: output_after_begin(model, &[]),
            ..machine.tidied(meter)?
        })
    }

    /// The machine that makes a call's output from the match or the capture inside it.
    fn call(
        &mut self,
        caller: &Transducer,
        call: CallId,
        timing: Timing,
        meter: &mut Meter,
    ) -> Result<Rc<Lowered>> {
        let call = caller.extensions.calls[call];
        let model = &caller.extensions.callees[call.callee].item.transducer;
        let key = (std::ptr::from_ref(model), timing);
        if !self.callees.contains_key(&key) {
            let lowered = self.lower(model, timing, meter)?;
            self.callees.insert(key, Rc::new(lowered));
        }
        let outer = Rc::clone(&self.callees[&key]);
        let Text::Call(inner) = call.argument else {
            return Ok(outer);
        };
        let inner = match timing {
            Timing::Blank => self.call(caller, inner, Timing::AtOrigin, meter)?,
            _ => self.call(caller, inner, timing, meter)?,
        };
        // What has origin 0 in a callee belongs to the end of the match, where a capture need not end.
        let writes_unasked = outer.on_empty.as_ref().is_some_and(|text| !text.is_empty());
        if timing != Timing::Early
            && caller.extensions.source_of(call.argument) != Text::Match
            && (!inner.begin.is_empty() || writes_unasked && can_write_nothing(&inner))
        {
            return Err(Error::Unknown(
                "nested calls on a capture write a text that has the origin of no byte of it",
            ));
        }
        let composition = Composition {
            inner: &inner,
            outer: &outer,
            tables: &mut self.tables,
            prefix: &inner.begin,
            is_test: false,
        };
        let text = [
            &inner.begin[..],
            inner.on_empty.as_deref().unwrap_or_default(),
        ]
        .concat();
        Ok(Rc::new(Lowered {
            begin: outer.begin.clone(),
            on_empty: output_after_begin(model, &text),
            ..composition.build(self.extent, meter)?
        }))
    }
}

fn output_after_begin(model: &Transducer, input: &[u8]) -> Option<Vec<u8>> {
    let output = run_bytes(model, input).ok()?.into_iter();
    Some(
        output
            .skip(model.extensions.begin.len())
            .map(|written| written.0)
            .collect(),
    )
}

/// `false` only if every non-empty input has some output.
fn can_write_nothing(machine: &Lowered) -> bool {
    let mut last_edges = machine
        .edges
        .iter()
        .flatten()
        .filter(|edge| edge.target == FINAL);
    last_edges.any(|edge| {
        let mut output = machine.effect(edge).words[0].iter();
        output.all(|atom| matches!(atom, Atom::Variable(_)))
    })
}

/// Whether it, or a transducer that it calls, writes a byte that is computed from a capture.
pub fn computes_from_captures(model: &Transducer) -> bool {
    let mut values = model.items().filter_map(Item::value);
    let mut callees = model.extensions.callees.iter();
    values.any(|value| !captures_of(&model.extensions, value).is_empty())
        || callees.any(|callee| computes_from_captures(&callee.item.transducer))
}
