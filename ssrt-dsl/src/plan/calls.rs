//! Turns calls into tables, where the callee's output depends on one byte at a time.
//!
//! ```text
//! _ => { emit [Json(curr)]; }        regex(r"\w+") => { emit [Html(Upper(curr))]; }
//! ```
//!
//! On one byte, any callee without patterns is a table of 256 texts. On a longer text it is the same
//! table if it has one state, no guards and no `begin`, and only appends to what its `end` writes.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::{
    Arm, Call, CallId, CalleeId, CounterId, Guard, IdVec, Item, LetterId, Operand, RegisterSet,
    StateId, Text, Transducer, TransducerItem, Update, Value, VariableId,
};

/// A callee that writes more than this for one byte is called, which keeps the tables small.
const MOST_BYTES: usize = 64;

/// The longest text in the runtime's table of rewrites.
pub(super) const LONGEST_REWRITE: usize = 7;

/// The text of each byte.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteMap(pub Vec<Vec<u8>>);

#[derive(Debug, Clone)]
pub(super) struct CallPlan {
    /// The innermost first.
    pub callees: Vec<CalleeId>,
    pub on_byte: Option<Rc<ByteMap>>,
    /// Whether the output on any text is that on each of its bytes.
    pub is_bytewise: bool,
}

pub(super) type Calls = IdVec<CallId, CallPlan>;

/// Each callee's table, so that it is made once however many call it.
type Tables = HashMap<*const TransducerItem, Option<Rc<ByteMap>>>;

pub(super) fn plan(transducer: &Transducer) -> Calls {
    plan_with(transducer, &mut Tables::new())
}

fn plan_with(transducer: &Transducer, tables: &mut Tables) -> Calls {
    let extensions = &transducer.extensions;
    let maps = extensions.callees.map(|callee| {
        let (key, callee) = (Arc::as_ptr(&callee.item), &callee.item.transducer);
        if !tables.contains_key(&key) {
            let table = tabulate(callee, &plan_with(callee, tables));
            tables.insert(key, table.map(Rc::new));
        }
        tables[&key].clone()
    });
    extensions.calls.map(|&call| {
        let callees = chain(transducer, call);
        let bytewise = |&id: &CalleeId| is_bytewise(&extensions.callees[id].item.transducer);
        let on_byte = callees[1..]
            .iter()
            .fold(maps[callees[0]].clone(), |inner, outer| {
                let (inner, outer) = (inner?, maps[*outer].as_ref().filter(|_| bytewise(outer))?);
                let texts = inner.0.iter().map(|text| outer.apply(text));
                texts
                    .collect::<Option<_>>()
                    .map(|texts| Rc::new(ByteMap(texts)))
            });
        CallPlan {
            is_bytewise: callees.iter().all(bytewise),
            callees,
            on_byte,
        }
    })
}

fn chain(transducer: &Transducer, call: Call) -> Vec<CalleeId> {
    let calls = std::iter::successors(Some(call), |call| match call.argument {
        Text::Call(inner) => Some(transducer.extensions.calls[inner]),
        _ => None,
    });
    let mut callees: Vec<_> = calls.map(|call| call.callee).collect();
    callees.reverse();
    callees
}

impl ByteMap {
    pub fn text(&self, byte: u8) -> &[u8] {
        &self.0[usize::from(byte)]
    }

    /// Whether each text fits the runtime's table of rewrites.
    pub fn is_short(&self) -> bool {
        self.0.iter().all(|text| text.len() <= LONGEST_REWRITE)
    }

    fn apply(&self, text: &[u8]) -> Option<Vec<u8>> {
        let texts = text.iter().flat_map(|&byte| self.text(byte));
        Some(texts.copied().collect()).filter(|text: &Vec<u8>| text.len() <= MOST_BYTES)
    }
}

fn is_bytewise(callee: &Transducer) -> bool {
    let state = &callee.states[StateId::INITIAL];
    let Some(&[Item::Variable(output)]) = state.end_word().map(Vec::as_slice) else {
        return false;
    };
    let is_fresh = |item: &Item| match *item {
        Item::Variable(_) | Item::Count(..) => false,
        _ => (item.value())
            .is_none_or(|v| callee.extensions.registers_in(v) == RegisterSet::default()),
    };
    let only_appends = |arm: &Arm| {
        let Some((update, target)) = arm.simple() else {
            return false;
        };
        let word = update.variables.get(&output).map(|word| word.split_first());
        target == StateId::INITIAL
            && arm.guard == Guard::TRUE
            && word.is_none_or(|word| {
                word.is_some_and(|(first, rest)| {
                    *first == Item::Variable(output) && rest.iter().all(is_fresh)
                })
            })
    };
    callee.extensions.begin.is_empty() && state.arms.iter().all(only_appends)
}

/// The callee's output on each text of one byte.
fn tabulate(callee: &Transducer, calls: &Calls) -> Option<ByteMap> {
    let first = &callee.states[StateId::INITIAL];
    if first.arms.iter().any(|arm| arm.pattern.is_some()) {
        return None;
    }
    let zeros = callee.extensions.counters.map(|_| 0);
    let texts = (0..=u8::MAX).map(|byte| {
        let arm = &first.arms
            [first.choose_counting(LetterId(byte.into()), RegisterSet::default(), &zeros)?];
        let (update, target) = arm.simple()?;
        let step = FirstStep {
            callee,
            calls,
            update,
            byte,
        };
        let mut text = callee.extensions.begin.clone();
        for &item in callee.states[target].end_word()? {
            step.write(item, true, &mut text)?;
        }
        (text.len() <= MOST_BYTES).then_some(text)
    });
    texts.collect::<Option<_>>().map(ByteMap)
}

/// A callee's first step, before which its variables are empty and its counters 0.
struct FirstStep<'a> {
    callee: &'a Transducer,
    calls: &'a Calls,
    update: &'a Update,
    byte: u8,
}

impl FirstStep<'_> {
    /// Writes an item of the arm's block, or one that is read `afterwards`.
    fn write(&self, item: Item, afterwards: bool, text: &mut Vec<u8>) -> Option<()> {
        match item {
            Item::Variable(variable) if afterwards => self.write_variable(variable, text)?,
            Item::Variable(_) => {}
            Item::Byte(byte) => text.push(byte),
            Item::Text(Text::Match) => text.push(self.byte),
            Item::Text(Text::Call(call)) => {
                text.extend(self.calls[call].on_byte.as_ref()?.text(self.byte))
            }
            Item::Count(counter, plus) => {
                let count = self.count(counter, afterwards).saturating_add(plus);
                text.extend(count.to_string().bytes());
            }
            _ => text.push(self.value(item.value()?, afterwards)?),
        }
        Some(())
    }

    fn write_variable(&self, variable: VariableId, text: &mut Vec<u8>) -> Option<()> {
        let mut word = self.update.variables.get(&variable).into_iter().flatten();
        word.try_for_each(|&item| self.write(item, false, text))
    }

    fn count(&self, counter: CounterId, afterwards: bool) -> u64 {
        let change = self.update.counters.get(&counter).filter(|_| afterwards);
        change.map_or(0, |change| change.apply(0))
    }

    fn value(&self, value: Value, afterwards: bool) -> Option<u8> {
        let register = |register| {
            let stored = self.update.registers.get(&register).filter(|_| afterwards);
            self.value(*stored?, false)
        };
        match value {
            Value::Curr => Some(self.byte),
            Value::Register(id) => register(id),
            Value::Computed(computed) => {
                self.callee.extensions.computed[computed].evaluate(&|operand| match operand {
                    Operand::Register(id) => register(id).unwrap_or_default(),
                    Operand::Curr | Operand::Capture(_) => self.byte,
                })
            }
        }
    }
}
