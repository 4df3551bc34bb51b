//! Joins folded runs of assignments into the graph of a body.
//!
//! ```text
//! if a { goto X; }  if b { goto Y; }  emit [curr];
//! ```
//!
//! A path that runs to the end of the body by itself simply leads to its own target. But here the
//! paths meet again, and to keep them apart would copy all that follows for each target. Where [`tails`]
//! does not do that, such a `goto` sets a hidden counter, and one junction at the end tests that and sets it back to 0.

use std::collections::BTreeSet;

use super::fold::{Fold, Reading, Uses};
use super::{Fault, Lowering, tails};
use crate::limits;
use crate::model::{
    Block, Body, Case, Change, CounterId, CounterTest, Guard, IdVec, Junction, JunctionId, Next,
    StateId, Statement, Target, Update, WrittenArm,
};

/// Stands for the state that has the arm, since several states may share it.
const OWN_STATE: StateId = StateId(u32::MAX);

/// Stands for the join of the `if` that is being built, which gets its id after those inside it.
const JOIN: Next = Next::Junction(JunctionId(u32::MAX));

/// A body that is not yet part of any state.
pub struct LoweredArm {
    body: Body,
    /// One for each block.
    pub uses: Vec<Uses>,
}

impl LoweredArm {
    /// What stands for an arm whose statements are at fault.
    pub fn stub(target: Option<StateId>, has_clock: bool) -> Self {
        Self {
            body: Body::new(Update::default(), leading_to(target, has_clock)),
            uses: vec![Uses::default()],
        }
    }

    pub fn body(&self) -> &Body {
        &self.body
    }

    pub fn in_state(&self, state: StateId) -> Body {
        let mut body = self.body.clone();
        for block in body.blocks_mut() {
            if block.next == Next::State(Target::of(OWN_STATE)) {
                block.next = Next::State(Target::of(state));
            }
        }
        body
    }
}

fn leading_to(named: Option<StateId>, has_clock: bool) -> Next {
    Next::State(named.map_or(Target::of(OWN_STATE), |state| Target {
        state,
        restarts_timer: has_clock,
    }))
}

type Effect = (Update, Uses);

/// Where the paths that have come so far would lead, if nothing more were to change that.
#[derive(Clone)]
struct Route {
    /// For those on which the hidden counter is 0.
    next: Next,
    /// The states that the counter may stand for, where `None` is for 0.
    counted: BTreeSet<Option<StateId>>,
}

impl Route {
    fn to(next: Next) -> Self {
        let counted = BTreeSet::from([None]);
        Self { next, counted }
    }

    fn is_certain(&self) -> bool {
        self.counted.iter().eq(&[None])
    }
}

pub struct GraphBuilder<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    reading: Reading,
    has_clock: bool,
    junctions: IdVec<JunctionId, Junction<Guard, Effect>>,
}

impl<'l, 'a> GraphBuilder<'l, 'a> {
    pub fn new(lowering: &'l mut Lowering<'a>, reading: Reading) -> Self {
        Self {
            has_clock: lowering.tables.extensions.clock.is_some(),
            lowering,
            reading,
            junctions: IdVec::default(),
        }
    }

    pub fn arm(self, arm: &WrittenArm) -> Result<LoweredArm, Fault> {
        let next = leading_to(arm.target, self.has_clock);
        let duplicated = tails::duplicated(&arm.statements);
        let (body, uses) = self.body(duplicated.as_ref().unwrap_or(&arm.statements), next)?;
        Ok(LoweredArm { body, uses })
    }

    pub fn end(self, statements: &[Statement]) -> Result<(Body, Vec<Uses>), Fault> {
        self.body(statements, Next::End)
    }

    fn body(mut self, statements: &[Statement], next: Next) -> Result<(Body, Vec<Uses>), Fault> {
        let entry = self.sequence(statements, &mut Route::to(next), false)?;
        let junctions = self.junctions;
        let mut both = ssrt_step::Body { entry, junctions };
        let uses = both.blocks_mut().map(|it| std::mem::take(&mut it.effect.1));
        let uses = uses.collect();
        let mut body = both.map(Guard::clone, |block| block.effect.0.clone());
        // The counter starts afresh, so that no value in a checkpoint can lead a step astray.
        if let Some(counter) = self.lowering.tables.extensions.goto
            && body
                .effects()
                .any(|update| update.counters.contains_key(&counter))
        {
            body.entry.effect.counters.insert(counter, Change::Set(0));
        }
        Ok((body, uses))
    }

    /// The first block of some statements. They lead on to [`JOIN`] if their paths meet others.
    fn sequence(
        &mut self,
        statements: &[Statement],
        route: &mut Route,
        paths_meet: bool,
    ) -> Result<Block<Effect>, Fault> {
        let (first, mut onward) = self.block(statements, route, paths_meet)?;
        // A loop, since a source may have any number of `if`s in a row.
        while let Some((junction, rest)) = onward {
            (self.junctions[junction].otherwise, onward) = self.block(rest, route, paths_meet)?;
        }
        Ok(first)
    }

    /// Takes the statements up to and with the first `if`. If its paths meet again, it also
    /// returns the junction where they do, and the statements that belong there.
    #[expect(clippy::type_complexity, reason = "the comment explains it")]
    fn block<'s>(
        &mut self,
        statements: &'s [Statement],
        route: &mut Route,
        paths_meet: bool,
    ) -> Result<(Block<Effect>, Option<(JunctionId, &'s [Statement])>), Fault> {
        let mut fold = Fold::new(self.reading);
        for (index, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Assign(assignments) => fold.assign(assignments, self.lowering)?,
                Statement::Goto(state) => self.goto(*state, &mut fold, route, paths_meet)?,
                Statement::If(cases, otherwise) => {
                    let (effect, rest) = (fold.update(self.lowering)?, &statements[index + 1..]);
                    let is_last = rest.is_empty() && (paths_meet || route.is_certain());
                    let junction = self.choice(cases, otherwise, route, paths_meet || !is_last)?;
                    let join = (!is_last).then(|| self.join(junction));
                    let next = Next::Junction(junction);
                    return Ok((Block { effect, next }, join.map(|join| (join, rest))));
                }
            }
        }
        let effect = fold.update(self.lowering)?;
        let next = if paths_meet { JOIN } else { self.exit(route) };
        Ok((Block { effect, next }, None))
    }

    fn choice(
        &mut self,
        cases: &[Case],
        otherwise: &[Statement],
        route: &mut Route,
        paths_meet: bool,
    ) -> Result<JunctionId, Fault> {
        let (id, before) = (self.add(Vec::new(), reset(None, Next::End)), route.clone());
        route.counted.clear();
        let mut branch = |statements| -> Result<_, Fault> {
            let cost = limits::ARM_SIZE + before.counted.len();
            self.lowering.size.spend(cost)?;
            let mut own = before.clone();
            let block = self.sequence(statements, &mut own, paths_meet)?;
            route.counted.append(&mut own.counted);
            Ok(block)
        };
        let mut blocks = Vec::new();
        for case in cases {
            let mut block = branch(&case.statements)?;
            if case.guard.reads_curr() {
                block.effect.1.curr = Some(case.span.clone());
            }
            blocks.push((case.guard.clone(), block));
        }
        let otherwise = branch(otherwise)?;
        (self.junctions[id].cases, self.junctions[id].otherwise) = (blocks, otherwise);
        Ok(id)
    }

    /// Adds the junction at which the paths of the latest `choice` meet. Its block comes later.
    fn join(&mut self, choice: JunctionId) -> JunctionId {
        let join = self.add(Vec::new(), reset(None, Next::End));
        self.junctions[choice].join = Some(join);
        for inner in (choice.0..join.0).map(JunctionId) {
            let blocks = self.junctions[inner].blocks_mut();
            blocks
                .filter(|block| block.next == JOIN)
                .for_each(|block| block.next = Next::Junction(join));
        }
        join
    }

    fn goto(
        &mut self,
        state: StateId,
        fold: &mut Fold,
        route: &mut Route,
        paths_meet: bool,
    ) -> Result<(), Fault> {
        if paths_meet {
            fold.count(self.counter()?, Change::Set(code(state)));
            route.counted = BTreeSet::from([Some(state)]);
            return Ok(());
        }
        if !route.is_certain() {
            fold.count(self.counter()?, Change::Set(0));
        }
        *route = Route::to(leading_to(Some(state), self.has_clock));
        Ok(())
    }

    fn exit(&mut self, route: &Route) -> Next {
        let counter = self.lowering.tables.extensions.goto;
        let Some(counter) = counter.filter(|_| !route.is_certain()) else {
            return route.next;
        };
        let leave = |counted: Option<StateId>| match counted {
            Some(_) => reset(Some(counter), leading_to(counted, self.has_clock)),
            None => reset(None, route.next),
        };
        // The first needs no test, and is the one for 0 if there is one.
        let mut counted = route.counted.iter().copied();
        let otherwise = leave(counted.next().flatten());
        let cases = counted.flatten().map(|state| {
            let (min, max) = (code(state), code(state));
            let test = Guard::Count(CounterTest { counter, min, max });
            (test, leave(Some(state)))
        });
        let cases = cases.collect();
        Next::Junction(self.add(cases, otherwise))
    }

    fn counter(&mut self) -> Result<CounterId, Fault> {
        let extensions = &mut *self.lowering.tables.extensions;
        if extensions.goto.is_none() && extensions.counters.len() < limits::COUNTERS {
            extensions.goto = Some(extensions.counters.push("goto".to_owned()));
        }
        extensions.goto.ok_or(Fault::NoCounterLeft)
    }

    fn add(&mut self, cases: Vec<(Guard, Block<Effect>)>, otherwise: Block<Effect>) -> JunctionId {
        self.junctions.push(Junction {
            cases,
            otherwise,
            join: None,
        })
    }
}

/// The value of the hidden counter that stands for a state.
fn code(state: StateId) -> u64 {
    u64::from(state.0) + 1
}

/// A block that does nothing but set a counter to 0, if one is given.
fn reset(counter: Option<CounterId>, next: Next) -> Block<Effect> {
    let update = Update {
        counters: counter.map(|it| (it, Change::Set(0))).into_iter().collect(),
        ..Update::default()
    };
    let effect = (update, Uses::default());
    Block { effect, next }
}
