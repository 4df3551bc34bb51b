//! Whether a configuration that was read fits its transducer.

use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, mem};

use super::entries::Entries;
use super::fault::{Fault, Named};
use super::record::Read;
use super::symbol::Saved;
use crate::position::LAST_POSITION;
use crate::shape::{Model, Slot, Usage};

pub(super) struct Rules {
    pub model: Model,
    pub slots: &'static [Slot],
    pub state: usize,
    pub state_name: &'static str,
    pub past: Past,
}

/// What can have happened to the machine.
#[derive(Clone, Copy)]
pub(super) struct Past {
    /// The greatest origin that there can be.
    pub latest: u64,
    /// The length of the text of `begin`, which has the origin 0.
    pub begun: usize,
    /// Whether timers can have changed its state and counters before its first symbol.
    pub is_timed: bool,
}

/// How to treat symbols `S` that were read.
pub(super) struct Symbols<S, C> {
    pub cell: fn(S) -> Result<C, Fault>,
    pub same: fn(&S, &S) -> bool,
}

/// A configuration that no step can panic on, in the planner's terms.
pub(super) struct Checked<V, C> {
    /// The declared ones, and then the last value read.
    pub registers: Vec<Option<V>>,
    pub counters: Vec<u64>,
    pub output: Vec<C>,
    pub held: Vec<(Slot, Vec<C>)>,
}

impl Rules {
    pub fn check<V, S: Saved, C>(
        &self,
        record: Read<V, S>,
        counters: Vec<(String, u64)>,
        Symbols { cell, same }: Symbols<S, C>,
    ) -> Result<Checked<V, C>, Fault> {
        self.check_positions(&record)?;
        let counters = by_index(Entries(counters), self.model.counters, Named::Counter)?;
        let counters: Vec<_> = counters
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect();
        let has_stepped = self.state != 0 || counters.iter().any(|&count| count != 0);
        if record.position == 0 && has_stepped && !self.past.is_timed {
            return Err(Fault::NotFresh);
        }
        let registers = self.registers(record.registers, record.last.0)?;
        let variables = by_index(record.variables, self.model.variables, Named::Variable)?;
        let variables = variables.into_iter().map(Option::unwrap_or_default);
        let mut variables: Vec<_> = variables.collect();

        // The writer may have settled less, or proved less dead, than this release does.
        let mut take = |variable: &u8| mem::take(&mut variables[usize::from(*variable)]);
        let mut output = record.output;
        output.extend(self.usage().settled.iter().flat_map(&mut take));
        self.usage().dead.iter().map(take).for_each(drop);
        self.check_held(&variables, same)?;

        let cells = |content: Vec<S>| content.into_iter().map(cell).collect::<Result<Vec<_>, _>>();
        let held = iter::zip(self.slots, variables).filter(|(_, content)| !content.is_empty());
        let held = held.map(|(&slot, content)| Ok((slot, cells(content)?)));
        Ok(Checked {
            registers,
            counters,
            output: cells(output)?,
            held: held.collect::<Result<_, Fault>>()?,
        })
    }

    fn usage(&self) -> &'static Usage {
        self.model.usage(self.state)
    }

    fn check_positions<V, S: Saved>(&self, record: &Read<V, S>) -> Result<(), Fault> {
        check_position(record.position, self.past.latest.min(LAST_POSITION))?;
        let contents = record.variables.0.iter().flat_map(|(_, content)| content);
        let begun = record.output.iter().take(self.past.begun);
        let begun = begun.take_while(|symbol| symbol.origin().is_none_or(|origin| origin == 0));
        let symbols = record.output[begun.count()..].iter().chain(contents);
        let has_values = !(record.registers.0.is_empty() && record.last.0.is_none());
        if record.position == 0 && (has_values || symbols.clone().count() != 0) {
            return Err(Fault::NotFresh);
        }
        check_origins(symbols, self.past.latest)
    }

    fn registers<V>(
        &self,
        entries: Entries<String, V>,
        last: Option<V>,
    ) -> Result<Vec<Option<V>>, Fault> {
        let (names, usage) = (self.model.registers, self.usage());
        let mut registers = by_index(entries, names, Named::Register)?;
        let lacking = |&index: &usize| usage.set >> index & 1 == 1 && registers[index].is_none();
        if let Some(index) = (0..names.len()).find(lacking) {
            return Err(Fault::Unset(names[index], self.state_name));
        }
        if usage.last && last.is_none() {
            return Err(Fault::NoLast(self.state_name));
        }
        registers.push(last);
        Ok(registers)
    }

    fn check_held<S>(&self, variables: &[Vec<S>], same: fn(&S, &S) -> bool) -> Result<(), Fault> {
        let names = self.model.variables;
        for (index, (content, &slot)) in iter::zip(variables, self.slots).enumerate() {
            let is_held = || slot != Slot::Nowhere && self.usage().held.contains(&(index as u8));
            if !content.is_empty() && !is_held() {
                return Err(Fault::NotEmpty(names[index], self.state_name));
            }
            if let Slot::Mirror(buffer) = slot
                && let Some(original) = self.slots.iter().position(|&s| s == Slot::Buffer(buffer))
                && !is_reverse(content, &variables[original], same)
            {
                return Err(Fault::NotReverse(names[index], names[original]));
            }
        }
        Ok(())
    }
}

pub(super) fn check_position(position: u64, most: u64) -> Result<(), Fault> {
    if position > most {
        return Err(Fault::Position(position, most));
    }
    Ok(())
}

pub(super) fn check_origins<'a, S: Saved + 'a>(
    symbols: impl Iterator<Item = &'a S>,
    latest: u64,
) -> Result<(), Fault> {
    let mut origins = symbols.filter_map(S::origin);
    match origins.find(|origin| !(1..=latest).contains(origin)) {
        Some(origin) => Err(Fault::Origin(origin, latest)),
        None => Ok(()),
    }
}

fn is_reverse<S>(one: &[S], other: &[S], same: fn(&S, &S) -> bool) -> bool {
    one.len() == other.len() && iter::zip(one, other.iter().rev()).all(|(a, b)| same(a, b))
}

fn by_index<V>(
    entries: Entries<String, V>,
    names: &[&str],
    named: Named,
) -> Result<Vec<Option<V>>, Fault> {
    let mut values: Vec<_> = names.iter().map(|_| None).collect();
    for (name, value) in entries.0 {
        let Some(index) = names.iter().position(|known| *known == name) else {
            return Err(Fault::Unknown(named, name));
        };
        if values[index].replace(value).is_some() {
            return Err(Fault::Repeated(named, name));
        }
    }
    Ok(values)
}
