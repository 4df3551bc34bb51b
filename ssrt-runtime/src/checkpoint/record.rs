//! One machine's configuration by its author's names, as a checkpoint has it.

use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, iter};

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::additions::{Additions, OfMachine, Version};
use super::entries::Entries;
use super::envelope::Content;
use super::fault::Fault;
use crate::configuration::Configuration;
use crate::shape::{Model, Shape, Slot, Usage};

/// A configuration with names `N`, values `V` and output symbols `S`.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Machine", deny_unknown_fields)]
pub(super) struct Record<N, V, S> {
    pub state: N,
    pub position: u64,
    /// Just the set ones, as many formats cannot tell `None` from `Some(None)`.
    pub registers: Entries<N, V>,
    pub last: Last<V>,
    pub output: Vec<S>,
    pub variables: Entries<N, Vec<S>>,
    #[serde(
        default = "Additions::absent",
        skip_serializing_if = "Additions::is_absent"
    )]
    pub additions: Additions<OfMachine<N>>,
}

pub(super) type Read<V, S> = Record<String, V, S>;

#[derive(Deserialize)]
#[serde(rename = "Machine", deny_unknown_fields)]
pub(super) struct FirstRecord<V, S> {
    state: String,
    position: u64,
    registers: Entries<String, V>,
    last: Last<V>,
    output: Vec<S>,
    variables: Entries<String, Vec<S>>,
}

impl<'de, V: Deserialize<'de>, S: Deserialize<'de>> Content<'de> for Read<V, S> {
    type First = FirstRecord<V, S>;

    fn from_first(first: Self::First) -> Self {
        Self {
            state: first.state,
            position: first.position,
            registers: first.registers,
            last: first.last,
            output: first.output,
            variables: first.variables,
            additions: Additions::absent(),
        }
    }
}

impl Model {
    pub(super) fn usage(&self, state: usize) -> &'static Usage {
        &self.usages[usize::from(self.usage_of[state])]
    }
}

impl<'a, V, S> Record<&'static str, &'a V, S> {
    pub fn of<T: Shape, C>(
        configuration: &'a Configuration<T, V, C>,
        version: Version,
        save: fn(&'a C) -> S,
    ) -> Self {
        let (model, state) = (T::MODEL, T::index(configuration.state));
        let usage = model.usage(state);
        let (registers, last) = (configuration.registers.as_ref()).split_at(model.registers.len());
        let mut record = Self {
            state: configuration.info().name,
            position: configuration.position,
            registers: Entries::set(model.registers, registers),
            last: Last(if usage.last {
                last.iter().flatten().next()
            } else {
                None
            }),
            output: Vec::new(),
            variables: Entries(Vec::new()),
            additions: Additions::empty(version),
        };
        let counters = counted(model.counters, configuration.counters.as_ref());
        if !counters.is_empty() {
            record
                .additions
                .push(OfMachine::Counters(Entries(counters)));
        }
        let settled = &configuration.output.as_slice()[..configuration.settled()];
        record.output.extend(settled.iter().map(save));
        for &variable in usage.held {
            let slot = T::VARIABLES[usize::from(variable)];
            let mut content: Vec<_> = configuration.stored(slot).1.map(save).collect();
            if let Slot::Mirror(_) = slot {
                content.reverse();
            }
            if !content.is_empty() {
                let name = model.variables[usize::from(variable)];
                record.variables.0.push((name, content));
            }
        }
        record
    }
}

fn counted(names: &[&'static str], counts: &[u64]) -> Vec<(&'static str, u64)> {
    let counters = iter::zip(names, counts).filter(|(_, count)| **count != 0);
    counters.map(|(&name, &count)| (name, count)).collect()
}

/// The last value read, as a list for the same reason that only set registers are listed.
pub(super) struct Last<V>(pub Option<V>);

impl<V: Serialize> Serialize for Last<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Last<V> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        source.deserialize_seq(Self(None))
    }
}

/// It stops at a second value. Values may take no bytes, and then no end of the file would stop
/// it from counting up to a damaged length. The items of every other list have a name or a byte.
impl<'de, V: Deserialize<'de>> Visitor<'de> for Last<V> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of at most one value")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut values: A) -> Result<Self, A::Error> {
        while let Some(value) = values.next_element()? {
            if self.0.replace(value).is_some() {
                return Err(A::Error::custom(Fault::SeveralLast));
            }
        }
        Ok(self)
    }
}
