//! From a record that was read to a machine, with the planner's storage.

use alloc::string::String;
use alloc::vec::Vec;
use core::iter;

use super::additions::{Added, Version};
use super::check::Rules;
use super::fault::{Fault, Named};
use super::record::Read;
use super::symbol::{Saved, SavedByte, SavedSymbol};
use crate::configuration::Configuration;
use crate::patterns::HeldInput;
use crate::shape::Shape;
use crate::{ByteMachine, ByteTransducer, Machine, Origins, Transducer};

impl<D: Eq, O: Origins> Read<D, SavedSymbol<String, D, O>> {
    /// No origin may be past `latest`.
    pub fn into_machine<T: Transducer>(
        mut self,
        version: Version,
        latest: u64,
    ) -> Result<Machine<T, D, O>, Fault> {
        let added = Added::from(self.additions.take(version)?);
        if added.before.is_some() || !added.undecided.is_empty() {
            return Err(Fault::NoPatterns);
        }
        let configuration =
            self.restore(added.counters, (0, latest), SavedSymbol::into_cell::<T>)?;
        Ok(Machine { configuration })
    }
}

impl<O: Origins> Read<u8, SavedByte<O>> {
    pub fn into_byte_machine<T: ByteTransducer>(
        mut self,
        version: Version,
    ) -> Result<ByteMachine<T, O>, Fault> {
        let (added, position) = (Added::from(self.additions.take(version)?), self.position);
        let bounds = (T::BEGIN.len(), position);
        let configuration = self.restore(added.counters, bounds, |byte| Ok(byte.0))?;
        match added.before {
            _ if !T::LOOKS_AHEAD && (added.before.is_some() || !added.undecided.is_empty()) => {
                return Err(Fault::NoPatterns);
            }
            Some(_) if position == 0 => return Err(Fault::NotFresh),
            None if position != 0 && T::LOOKS_AHEAD => return Err(Fault::NoByteBefore),
            _ => {}
        }
        let mut machine = ByteMachine {
            configuration,
            held: HeldInput::after(added.before),
        };
        // Reading them again checks them, and takes any step that the writer could not yet decide.
        if T::LOOKS_AHEAD {
            let fed = machine.feed(&added.undecided);
            fed.map_err(|rejected| Fault::UndecidedRejected(rejected.position()))?;
        }
        Ok(machine)
    }
}

impl<V, S: Saved> Read<V, S> {
    /// Checks everything that a later step relies on.
    fn restore<T: Shape, C>(
        self,
        counters: Vec<(String, u64)>,
        (begun, latest): (usize, u64),
        cell: fn(S) -> Result<C, Fault>,
    ) -> Result<Configuration<T, V, C>, Fault> {
        let Some(state) = T::STATES.iter().position(|info| info.name == self.state) else {
            return Err(Fault::Unknown(Named::State, self.state));
        };
        let mut configuration = Configuration::<T, V, C>::new();
        (configuration.state, configuration.position) = (T::STATES[state].state, self.position);
        let rules = Rules {
            model: T::MODEL,
            slots: T::VARIABLES,
            state,
            state_name: T::STATES[state].name,
            latest,
            begun,
        };
        let checked = rules.check(self, counters, cell)?;
        configuration
            .counters
            .as_mut()
            .copy_from_slice(&checked.counters);
        for (register, value) in iter::zip(configuration.registers.as_mut(), checked.registers) {
            *register = value;
        }
        configuration.mark = checked.output.len();
        configuration.output.extend_back(checked.output.into_iter());
        for (slot, content) in checked.held {
            configuration.store(slot, content.into_iter());
        }
        Ok(configuration)
    }
}
