//! Whether one state is an *instance* of another: does what that one does, once its registers are
//! renamed and its variables renamed, joined or left out.

use std::collections::BTreeMap;

use ssrt_dsl::model::{Arm, Id, IdVec, Item, RegisterId, StateId, Transducer, Update, VariableId};

use super::can_replace;
use super::contents::{Contents, contents};
use super::form::{assigned, passes_checks, retarget};
use super::reach::Reach;
use super::rename::renamed;
use super::solve::solve;
use crate::error::Result;
use crate::exact::IndexSet;
use crate::exact::obligations::{Verdict, decide};
use crate::exact::pair::{Held, Pair};
use crate::exact::product::{Product, place};
use crate::exact::step::{Equation, Token, split};
use crate::plain::PlainArm;
use crate::search::Meter;

/// Every renaming of six registers. The closest to the present names come first.
const MOST_RENAMINGS: usize = 720;

/// For each live register of one state, the register of another that stands for it.
type Renaming = BTreeMap<RegisterId, RegisterId>;

/// `from` does what `to` does, given these of its own registers and variables for those of `to`.
pub struct Instance {
    pub from: StateId,
    pub to: StateId,
    pub registers: Renaming,
    pub variables: BTreeMap<VariableId, Vec<VariableId>>,
}

impl Instance {
    /// `arm` must lead to `from`.
    pub fn redirect_arm(&self, arm: &mut Arm) {
        let old = arm.update();
        let joined = |parts: &[VariableId]| parts.iter().flat_map(|&x| assigned(old, x)).collect();
        let registers = self
            .registers
            .iter()
            .map(|(&r, &source)| (r, old.stored(source)));
        let variables = self.variables.iter().map(|(&x, parts)| (x, joined(parts)));
        *arm.update_mut() = Update {
            registers: registers.collect(),
            variables: variables.collect(),
            counters: Default::default(),
        };
        arm.set_target(self.to);
    }

    /// `model` with no way left to `from`.
    fn redirect(&self, model: &Transducer) -> Transducer {
        let mut model = model.clone();
        let arms = model.states.iter_mut().flat_map(|state| &mut state.arms);
        arms.filter(|arm| arm.target() == self.from)
            .for_each(|arm| self.redirect_arm(arm));
        if self.from == StateId::INITIAL {
            retarget(
                &mut model,
                |state| if state == self.to { self.from } else { state },
            );
            model.states[self.from] = model.states[self.to].clone();
        }
        model
    }
}

/// What is known of a machine, whose product with itself is given.
pub struct Survey<'a> {
    product: &'a Product<'a>,
    reach: Reach,
    contents: IdVec<StateId, Option<Contents>>,
}

impl<'a> Survey<'a> {
    pub fn new(product: &'a Product<'a>, meter: &mut Meter) -> Result<Self> {
        let side = &product.sides[0];
        let mut contents = contents(side.model);
        // Since a merge, not every arm may assign a variable that has died.
        for (known, live) in contents.iter_mut().zip(side.live.iter()) {
            known
                .iter_mut()
                .for_each(|known| known.classes.retain(|&x, _| live.has(x)));
        }
        Ok(Self {
            product,
            reach: Reach::of(product, meter)?,
            contents,
        })
    }

    /// The machine with `to` in place of `from`, if that is equivalent.
    pub fn merge(
        &self,
        from: StateId,
        to: StateId,
        meter: &mut Meter,
    ) -> Result<Option<Transducer>> {
        let (Some(contents), Some(_)) = (&self.contents[from], &self.contents[to]) else {
            return Ok(None);
        };
        let side = &self.product.sides[0];
        for registers in self.renamings(from, to, contents) {
            let Some(equations) = self.equations(from, to, &registers, meter)? else {
                continue;
            };
            // The merge can undo what is known at `from`. So lean on that last, and check after.
            let unknown = side.live[from].variables().zip(0..).collect();
            let is_safe = self.reaches_nothing_new(from, to, &registers, contents);
            for (classes, is_safe) in [(&unknown, is_safe), (&contents.classes, false)] {
                let Some(mut variables) = solve(&equations, classes, meter)? else {
                    continue;
                };
                side.live[to]
                    .variables()
                    .for_each(|x| _ = variables.entry(x).or_default());
                let registers = registers.clone();
                let merged = Instance {
                    from,
                    to,
                    registers,
                    variables,
                }
                .redirect(side.model);
                let sameness = self.product.sameness;
                if is_safe && passes_checks(&merged)
                    || can_replace(side.model, &merged, sameness, meter)?
                {
                    return Ok(Some(merged));
                }
            }
        }
        Ok(None)
    }

    /// Whether `state` accepts and writes the same when `register` is unset, as far as that shows
    /// without its variables. `register` must never be written to them.
    pub fn may_ignore(
        &self,
        state: StateId,
        register: RegisterId,
        meter: &mut Meter,
    ) -> Result<bool> {
        let live = self.product.sides[0].live[state].registers.iter();
        let others = live.filter(|&r| r != register).map(|r| (r, r)).collect();
        Ok(self.equations(state, state, &others, meter)?.is_some())
    }

    /// Whether `to` already meets each pattern of registers that `from` would send it.
    fn reaches_nothing_new(
        &self,
        from: StateId,
        to: StateId,
        renaming: &Renaming,
        contents: &Contents,
    ) -> bool {
        let is_met = |pair: &Pair| {
            let renamed = self.renamed(pair, renaming);
            let mut pair = Pair::new([to; 2], renamed.clone().chain(renamed));
            self.product.normalize(&mut pair);
            self.reach.contains(&pair)
        };
        renaming
            .values()
            .all(|&source| contents.maybe_set.contains(source))
            && self.reach.at(from).all(is_met)
    }

    fn renamings(&self, from: StateId, to: StateId, contents: &Contents) -> Vec<Renaming> {
        let side = &self.product.sides[0];
        let is_unset = |register: &RegisterId| !contents.maybe_set.contains(*register);
        let mut renamings = vec![Renaming::new()];
        for register in side.live[to].registers.iter() {
            let unset = [register]
                .into_iter()
                .chain(side.model.registers.ids())
                .find(is_unset);
            let set = side.live[from]
                .registers
                .iter()
                .filter(|source| !is_unset(source));
            let mut sources: Vec<_> = set.chain(unset).collect();
            sources.sort_by_key(|&source| source != register);
            let extended = renamings.iter().flat_map(|renaming| {
                let free = sources
                    .iter()
                    .filter(|s| is_unset(s) || !renaming.values().any(|used| used == *s));
                free.map(|&source| {
                    renaming
                        .clone()
                        .into_iter()
                        .chain([(register, source)])
                        .collect()
                })
            });
            renamings = extended.take(MOST_RENAMINGS).collect();
        }
        renamings
    }

    fn renamed(
        &self,
        pair: &Pair,
        renaming: &Renaming,
    ) -> impl Iterator<Item = Option<Held>> + Clone {
        let registers = self.product.sides[0].model.registers.ids();
        registers.map(|register| pair.registers[renaming.get(&register)?.index()])
    }

    /// What the variables of the two states must satisfy for them to behave alike, if that is all.
    fn equations(
        &self,
        from: StateId,
        to: StateId,
        renaming: &Renaming,
        meter: &mut Meter,
    ) -> Result<Option<IndexSet<Equation>>> {
        let Some(mut equations) = self.end_equations(from, to, renaming) else {
            return Ok(None);
        };
        let root = |pair: &Pair| {
            let own = pair.registers[self.product.sides[0].slots.clone()]
                .iter()
                .copied();
            Pair::new([from, to], own.chain(self.renamed(pair, renaming)))
        };
        let roots: Vec<_> = self.reach.at(from).map(root).collect();
        let Verdict::Same(more) = decide(self.product, &roots, &|_| true, meter)? else {
            return Ok(None);
        };
        equations.extend(more);
        Ok(Some(equations))
    }

    /// The same for the empty suffix, which the search leaves out.
    fn end_equations(
        &self,
        from: StateId,
        to: StateId,
        renaming: &Renaming,
    ) -> Option<IndexSet<Equation>> {
        let states = &self.product.sides[0].model.states;
        let mut symbols = Vec::new();
        let mut tokens = |state: StateId, rename: &dyn Fn(RegisterId) -> RegisterId| {
            let token = |&item: &Item| match item {
                Item::Variable(variable) => Token::Variable(variable),
                symbol => Token::Symbol(place(&mut symbols, renamed(symbol, rename)) as u32),
            };
            states[state]
                .end_word()
                .into_iter()
                .flatten()
                .map(token)
                .collect()
        };
        let words = [
            tokens(from, &|register| register),
            tokens(to, &|register| renaming[&register]),
        ];
        Some(split(&words)?.into_iter().collect())
    }
}
