//! Registers that repeat others, and registers and variables that make no difference.

use ssrt_dsl::liveness::liveness;
use ssrt_dsl::model::{Guard, Id, Item, RegisterId, Transducer, tested};

use super::form::words_mut;
use super::instance::Survey;
use super::reach::Reach;
use super::rename::{replace_tests, with_reads_renamed};
use super::{Work, can_replace};
use crate::error::Result;
use crate::exact::pair::Pair;
use crate::exact::product::Product;

impl Work<'_, '_> {
    /// Where two registers of a state always hold the same, reads only one of them.
    pub fn merge_equal_registers(&mut self) -> Result<()> {
        let model = self.model.clone();
        let product = Product::new(&model, &model, self.sameness)?;
        let reach = Reach::of(&product, self.meter)?;
        let live = &product.sides[0].live;
        let states = model.states.ids().filter_map(|id| {
            let written = live[id].written;
            let stands_for = |r: RegisterId, s: RegisterId| {
                let same = |pair: &Pair| {
                    let [r_held, s_held] = [r, s].map(|register| pair.registers[register.index()]);
                    r_held == s_held
                        || !written.contains(s)
                            && r_held.map(|h| h.value) == s_held.map(|h| h.value)
                };
                (written.contains(r) || !written.contains(s)) && reach.at(id).all(same)
            };
            let registers = live[id].registers.iter();
            let twin = |s| {
                registers
                    .clone()
                    .filter(|&r| stands_for(r, s))
                    .min_by_key(|&r| !written.contains(r))
            };
            let twins = model
                .registers
                .ids()
                .map(|s| twin(s).unwrap_or(s))
                .collect::<Vec<_>>();
            let rename = |register: RegisterId| twins[register.index()];
            let changes = registers
                .clone()
                .any(|register| rename(register) != register);
            changes.then(|| (id, with_reads_renamed(&model.states[id], live, &rename)))
        });
        self.replace_states(states.collect())
    }

    /// Tries the machine without each variable.
    pub fn drop_needless_variables(&mut self) -> Result<()> {
        let live = liveness(&self.model);
        for variable in self
            .model
            .variables
            .ids()
            .filter(|&x| live.iter().any(|live| live.has(x)))
        {
            let mut without = self.model.clone();
            let words = without.states.iter_mut().flat_map(words_mut);
            words.for_each(|word| word.retain(|&item| item != Item::Variable(variable)));
            self.adopt_if_equivalent(without)?;
        }
        Ok(())
    }

    /// Tries each state as if a register that it tests were never equal.
    pub fn drop_needless_tests(&mut self) -> Result<()> {
        let model = self.model.clone();
        let product = Product::new(&model, &model, self.sameness)?;
        let survey = Survey::new(&product, self.meter)?;
        for (id, state) in model.states.entries() {
            let written = product.sides[0].live[id].written;
            for register in tested(&state.arms).iter().filter(|&r| !written.contains(r)) {
                if survey.may_ignore(id, register, self.meter)? {
                    let mut without = self.model.clone();
                    let never = |r| {
                        if r == register {
                            Guard::Constant(false)
                        } else {
                            Guard::Equal(r)
                        }
                    };
                    without.states[id]
                        .arms
                        .iter_mut()
                        .for_each(|arm| replace_tests(&mut arm.guard, &never));
                    self.adopt_if_equivalent(without)?;
                }
            }
        }
        Ok(())
    }

    fn adopt_if_equivalent(&mut self, candidate: Transducer) -> Result<()> {
        if can_replace(&self.model, &candidate, self.sameness, self.meter)? {
            self.model = candidate;
        }
        Ok(())
    }
}
