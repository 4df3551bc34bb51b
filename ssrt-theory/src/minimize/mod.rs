//! Rewrites that make a transducer smaller, repeated until none applies.
//!
//! They work on a machine in *explicit form* (see [`form`]), where each state has its own
//! registers and variables in all but name. [`allocate`] then gives those names again.

pub(crate) mod allocate;
mod arms;
mod contents;
pub(crate) mod form;
pub(crate) mod guards;
mod instance;
mod lower_bound;
mod needless;
mod partition;
mod reach;
pub(crate) mod rename;
mod solve;
mod states;
mod twins;
mod variables;

use ssrt_dsl::model::{State, StateId, Transducer};

use crate::error::{Error, Result};
use crate::exact::equivalence::counterexample;
use crate::exact::obligations::{Verdict, decide};
use crate::exact::product::Product;
pub(crate) use crate::exact::product::Sameness;
use crate::search::Meter;
use crate::{DataWord, Search, Ssrt};

/// What [`Search::minimize`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Minimized {
    /// A transducer that is proved equivalent to the given one, for keyed values too.
    pub machine: Ssrt,
    /// How many values are influencing after `prefix`. No equivalent transducer of data words has
    /// fewer registers; one of bytes can, by keeping bytes in its states.
    pub register_lower_bound: usize,
    /// Of the prefixes tried, one with the most influencing values.
    pub prefix: DataWord,
}

impl Search<'_> {
    /// Removes what is unreachable, dead or needless, merges equivalent states, and shares
    /// registers and variables that are never live together. What stays keeps its name.
    ///
    /// The result need not be the smallest equivalent transducer: whether one can be found is an
    /// open problem. It rejects the same inputs, but may do so at an earlier symbol.
    ///
    /// # Errors
    /// [`Error::OutOfBudget`], and [`Error::Unsupported`] for more than the paper's model.
    pub fn minimize(&self, machine: &Ssrt) -> Result<Minimized> {
        machine.check_plain()?;
        let meter = &mut self.meter();
        let machine = shrink(machine, Sameness::Record, meter)?;
        let (register_lower_bound, prefix) = lower_bound::most_influencing(&machine, meter)?;
        Ok(Minimized {
            machine,
            register_lower_bound,
            prefix,
        })
    }
}

/// With [`Sameness::Value`], it may write a value in place of an equal one, and so merge more arms.
pub(crate) fn shrink(machine: &Ssrt, sameness: Sameness, meter: &mut Meter) -> Result<Ssrt> {
    let mut work = Work {
        model: machine.model.clone(),
        sameness,
        meter,
    };
    work.simplify()?;
    let result = machine.with_model(allocate::allocate(&work.model));
    let counts = |m: &Ssrt| {
        [
            m.state_count(),
            m.arm_count(),
            m.register_count(),
            m.variable_count(),
        ]
    };
    if counts(&result)
        .into_iter()
        .zip(counts(machine))
        .all(|(new, old)| new >= old)
    {
        return Ok(machine.clone());
    }
    // What is proved equivalent is the text that users get, as the compiler reads it.
    let result = Ssrt::parse(&result.to_string())?;
    match counterexample(
        &Product::new(&machine.model, &result.model, sameness)?,
        meter,
    )? {
        Some(_) => Err(Error::Unconfirmed(
            "the minimised transducer is not equivalent",
        )),
        None => Ok(result),
    }
}

/// Whether `new`, which gives the same on the empty input, is equivalent and passes the checks.
fn can_replace(
    old: &Transducer,
    new: &Transducer,
    sameness: Sameness,
    meter: &mut Meter,
) -> Result<bool> {
    meter.spend(form::size(new))?;
    let product = Product::new(old, new, sameness)?;
    let verdict = decide(&product, &[product.start()], &|_| true, meter)?;
    Ok(matches!(verdict, Verdict::Same(_)) && form::passes_checks(new))
}

struct Work<'a, 'm> {
    model: Transducer,
    sameness: Sameness,
    meter: &'a mut Meter<'m>,
}

impl Work<'_, '_> {
    fn simplify(&mut self) -> Result<()> {
        form::make_explicit(&mut self.model);
        // States merge first: rewrites that lean on what reaches a state can make twins unlike.
        while self.apply(Self::merge_twins)?
            | self.apply(Self::merge_instances)?
            | self.apply(Self::merge_equal_registers)?
            | self.apply(Self::rebuild_arms)?
            | self.simplify_variables()?
            || self.apply(Self::drop_needless_tests)?
            || self.apply(Self::drop_needless_variables)?
        {}
        Ok(())
    }

    fn simplify_variables(&mut self) -> Result<bool> {
        let mut changed = false;
        // A copy can merge with only some of its twins, so those that lead to a join go first.
        while self.apply(Self::drop_empty_variables)?
            || self.apply(Self::join_neighbours)?
            || self.apply(Self::merge_copies_with_a_common_neighbour)?
            || self.apply(Self::merge_any_copies)?
        {
            changed = true;
        }
        Ok(changed)
    }

    /// Tells whether `rewrite` changed anything.
    fn apply(&mut self, rewrite: fn(&mut Self) -> Result<()>) -> Result<bool> {
        self.spend_a_pass()?;
        let before = self.model.clone();
        rewrite(self)?;
        if self.model == before {
            return Ok(false);
        }
        form::make_explicit(&mut self.model);
        Ok(true)
    }

    /// Puts in all the new states, or else each that leaves the checks passing.
    fn replace_states(&mut self, states: Vec<(StateId, State)>) -> Result<()> {
        let mut all = self.model.clone();
        states
            .iter()
            .for_each(|(id, state)| all.states[*id] = state.clone());
        if states.is_empty() || form::passes_checks(&all) {
            self.model = all;
            return Ok(());
        }
        for (id, state) in states {
            self.spend_a_pass()?;
            let old = std::mem::replace(&mut self.model.states[id], state);
            if !form::passes_checks(&self.model) {
                self.model.states[id] = old;
            }
        }
        Ok(())
    }

    fn spend_a_pass(&mut self) -> Result<()> {
        self.meter.spend(form::size(&self.model))
    }
}
