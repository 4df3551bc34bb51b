//! From a record that was read to a machine, with the planner's storage.

use alloc::string::String;
use alloc::vec::Vec;
use core::iter;

use super::additions::{Added, Version};
use super::check::{Past, Rules, Symbols};
use super::fault::{Fault, Named};
use super::record::Read;
use super::symbol::{Saved, SavedByte, SavedSymbol};
use crate::configuration::Configuration;
use crate::patterns::HeldInput;
use crate::shape::Shape;
use crate::words::Steps;
use crate::{ByteMachine, ByteTransducer, Machine, Origins};

impl<D, O: Origins> Read<D, SavedSymbol<String, D, O>> {
    /// No origin may be past `latest`.
    pub fn into_machine<T: Steps<D>>(
        mut self,
        version: Version,
        latest: u64,
        is_timed: bool,
    ) -> Result<Machine<T, D, O>, Fault> {
        let added = Added::from(self.additions.take(version)?);
        if added.before.is_some() || !added.undecided.is_empty() {
            return Err(Fault::NoPatterns);
        }
        let past = Past {
            latest,
            begun: 0,
            is_timed,
        };
        let symbols = Symbols {
            cell: SavedSymbol::into_cell::<T>,
            same: SavedSymbol::same::<T>,
        };
        let configuration = self.restore(added.counters, past, symbols)?;
        Ok(Machine { configuration })
    }
}

impl<O: Origins> Read<u8, SavedByte<O>> {
    pub fn into_byte_machine<T: ByteTransducer>(
        mut self,
        version: Version,
    ) -> Result<ByteMachine<T, O>, Fault> {
        let (added, position) = (Added::from(self.additions.take(version)?), self.position);
        let past = Past {
            latest: position,
            begun: T::BEGIN.len(),
            is_timed: false,
        };
        let symbols = Symbols {
            cell: |SavedByte(byte)| Ok(byte),
            same: SavedByte::<O>::same,
        };
        let configuration = self.restore(added.counters, past, symbols)?;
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
        past: Past,
        symbols: Symbols<S, C>,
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
            past,
        };
        let checked = rules.check(self, counters, symbols)?;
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
