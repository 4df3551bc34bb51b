//! From a record that was read to a configuration in the planner's storage.

use core::iter;

use super::check::Rules;
use super::fault::{Fault, Named};
use super::record::Read;
use super::symbol::Saved;
use crate::configuration::Configuration;
use crate::shape::Shape;

impl<V, S: Saved> Read<V, S> {
    /// Checks everything that a later step relies on. No origin may be past `latest`.
    pub fn restore<T: Shape, C>(
        self,
        latest: u64,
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
        };
        let checked = rules.check(self, cell)?;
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
