//! Builds a transducer's draft: declares its names, then hands each block's arms to its states.

use std::collections::HashSet;
use std::sync::Arc;

use super::draft::{ArmSite, Draft, Site, StateSite};
use super::items::Items;
use super::names::{Table, quoted, repeated};
use super::scope::{Scope, Subject};
use super::sides::{Sides, Values};
use super::stores::too_many;
use super::words::Place;
use crate::diagnostic::{Allowed, Diagnostic, Kind, Report, Span};
use crate::limits::{self, Budget, Exhausted};
use crate::lower::{LoweredArm, Uses};
use crate::model::{
    Arm, Body, Condition, End, Guard, IdVec, LetterSet, Rank, Schema, State, StateId, WrittenArm,
    WrittenEnd, WrittenState,
};
use crate::syntax::tree;

struct Builder<'a, 's> {
    scope: Scope<'a, 's>,
    /// The warnings that the whole transducer allows.
    allowed: Allowed,
    states: IdVec<StateId, StateSite>,
    /// The states whose own bare `else`, `after` or `end` replaces that of `state _`.
    own_else: HashSet<StateId>,
    own_after: HashSet<StateId>,
    own_end: HashSet<StateId>,
    /// Whether there is, or may be, a `clock` line.
    names_clock: bool,
    arms: Vec<ArmSite>,
    ends: Vec<Vec<Uses>>,
}

pub fn draft<'s>(
    source: &str,
    tree: &tree::Transducer<'s>,
    sides: Sides<'_, 's>,
    items: &mut Items<'s>,
    size: &mut Budget,
    report: &mut Report,
) -> Draft {
    let mut builder = Builder::new(source, tree, sides, items, report);
    let stores = builder.scope.declare_stores(tree);
    builder.declare_states(&tree.blocks);
    let mut complete = builder.scope.states.complete;
    let already_reported = size.is_exhausted();
    if let Err(span) = builder.add_members(tree, size) {
        if !already_reported {
            builder.scope.report.push(too_large(span));
        }
        builder
            .states
            .iter_mut()
            .for_each(|s| s.has_all_arms = false);
        complete = false;
    }
    builder.scope.warn_of_times(tree.head.allowed);
    builder.scope.transducer.extensions.fields = builder.scope.fields.fields;
    Draft {
        declaration: tree.head.declaration.clone(),
        allowed: tree.head.allowed,
        transducer: builder.scope.transducer,
        register_reads: builder.scope.register_reads,
        counter_reads: builder.scope.counter_reads,
        callees: builder.scope.callees,
        stores,
        states: builder.states,
        arms: builder.arms,
        ends: builder.ends,
        has_all_states: complete,
        has_all_letters: sides.has_all_letters(),
    }
}

impl<'a, 's> Builder<'a, 's> {
    fn new(
        source: &'a str,
        tree: &tree::Transducer<'s>,
        sides: Sides<'a, 's>,
        items: &'a mut Items<'s>,
        report: &'a mut Report,
    ) -> Self {
        let mut scope = Scope::new(source, tree.head.name.text, sides, items, report);
        (scope.stores.complete, scope.states.complete) = (!tree.damaged, !tree.damaged);
        Self {
            scope,
            allowed: tree.head.allowed,
            own_else: HashSet::new(),
            own_after: HashSet::new(),
            own_end: HashSet::new(),
            names_clock: tree.clock.is_some() || tree.damaged,
            states: IdVec::default(),
            arms: Vec::new(),
            ends: Vec::new(),
        }
    }

    fn declare_states(&mut self, blocks: &[tree::StateBlock<'s>]) {
        let scope = &mut self.scope;
        for block in blocks {
            for name in &block.names {
                if let Some(state) = scope.states.get(name.text) {
                    let site = &mut self.states[state].site;
                    site.allowed = site.allowed.and(block.allowed);
                    continue;
                }
                if self.states.len() == limits::STATES {
                    scope.report.push(too_many(name, limits::STATES, "states"));
                    scope.states.complete = false;
                    return;
                }
                let (span, allowed) = (name.span.clone(), block.allowed);
                let state = self.states.push(StateSite {
                    site: Site { span, allowed },
                    arms: Vec::new(),
                    end: None,
                    has_all_arms: scope.states.complete,
                });
                scope.states.declare(name, state).ok();
                scope
                    .transducer
                    .extensions
                    .written
                    .0
                    .push(WrittenState::default());
                scope.transducer.states.push(State {
                    name: name.text.to_owned(),
                    arms: Vec::new(),
                    end: None,
                });
            }
        }
    }

    /// Fails with the place at which the source becomes too large.
    fn add_members<'t>(
        &mut self,
        tree: &'t tree::Transducer<'s>,
        size: &mut Budget,
    ) -> Result<(), &'t Span> {
        // Measuring is itself work, which a source that is already too large is spared.
        size.spend(0).map_err(|_| &tree.head.name.span)?;
        if let Some(Values::Text(schema, fields)) =
            self.scope.sides.input().map(|input| &input.values)
        {
            size.spend(fields.size() + schema_size(schema))
                .map_err(|_| &tree.head.name.span)?;
            self.scope.fields = (**fields).clone();
        }
        self.scope.declare_key(&tree.key);
        if let Some(path) = &tree.clock {
            self.scope.declare_clock(path);
        }
        if let Some(word) = &tree.begin {
            self.scope.transducer.extensions.begin = self
                .scope
                .constant_text("begin", word, size)
                .map_err(|_| &word.span)?;
        }
        if let Some(word) = &tree.finally {
            self.scope.transducer.extensions.finally = self
                .scope
                .constant_text("finally", word, size)
                .map_err(|_| &word.span)?;
        }
        for block in &tree.blocks {
            let states = block
                .names
                .iter()
                .filter_map(|name| self.scope.states.get(name.text));
            if block.arms.iter().any(|arm| arm.rank == Rank::BareElse) {
                self.own_else.extend(states.clone());
            }
            if block.arms.iter().any(tree::Arm::is_after) {
                self.own_after.extend(states.clone());
            }
            if !block.ends.is_empty() {
                self.own_end.extend(states);
            }
        }
        let mut blocks = tree.blocks.iter();
        blocks.try_for_each(|block| self.add_block(block, size).map_err(|_| &block.span))
    }

    fn add_block(
        &mut self,
        block: &tree::StateBlock<'s>,
        size: &mut Budget,
    ) -> Result<(), Exhausted> {
        let states = self.named_states(block);
        let is_for_all = block.names.is_empty();
        size.spend(if is_for_all { states.len() } else { 0 })?;
        let unless_own = |own: &HashSet<StateId>| {
            let takers = states
                .iter()
                .filter(|state| !is_for_all || !own.contains(state));
            takers.copied().collect::<Vec<_>>()
        };
        let (without_else, without_end) = (unless_own(&self.own_else), unless_own(&self.own_end));
        let without_after = unless_own(&self.own_after);
        // Refused before any copy is made, where the count alone shows that it is too large.
        let copies = states.len().saturating_mul(block.arms.len());
        size.spend(copies.saturating_mul(limits::ARM_SIZE))?;
        let mut has_all_arms = !block.damaged;
        for arm in &block.arms {
            let takers = if arm.rank == Rank::BareElse {
                &without_else
            } else if arm.is_after() {
                &without_after
            } else {
                &states
            };
            has_all_arms &= self.add_arm(arm, block, takers, size)?;
        }
        for end in &block.ends {
            self.add_end(end, &without_end, size)?;
        }
        for &state in &states {
            self.states[state].has_all_arms &= has_all_arms;
        }
        Ok(())
    }

    fn named_states(&mut self, block: &tree::StateBlock<'s>) -> Vec<StateId> {
        if block.names.is_empty() {
            return self.states.ids().collect();
        }
        let mut named = Table::new(true);
        let mut states = Vec::new();
        for name in &block.names {
            match named.declare(name, ()) {
                Ok(()) => states.extend(self.scope.states.get(name.text)),
                Err(earlier) => self
                    .scope
                    .report
                    .push(repeated(name, &earlier, "remove one")),
            }
        }
        states
    }

    /// Returns whether all that the arm takes is known.
    fn add_arm(
        &mut self,
        arm: &tree::Arm<'s>,
        block: &tree::StateBlock<'s>,
        states: &[StateId],
        size: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let scope = &mut self.scope;
        let allowed = arm.allowed.and(block.allowed);
        let taken = scope.pattern(&arm.pattern, allowed.and(self.allowed));
        let letters = match taken.pattern {
            Some(_) => LetterSet::default(),
            None => taken.letters.clone(),
        };
        let mut guard = arm.guard.as_ref().and_then(|guard| scope.guard(guard));
        let target = arm.target.as_ref().map(|name| scope.state(name));
        let statements = scope.block(&arm.statements, Place::Arm);
        let is_sound = statements.is_some();
        let written = Arc::new(WrittenArm {
            target: target.flatten(),
            statements: statements.unwrap_or_default(),
        });
        let has_pattern = taken.pattern.is_some();
        let lowered = scope.lowered(&arm.span, size, |it| it.arm(&written, has_pattern))?;
        let lowered = lowered.filter(|_| is_sound);
        scope.warn_of_references(&arm.statements, allowed.and(self.allowed));
        scope.warn_of_times(allowed.and(self.allowed));
        let mut after = None;
        if let tree::Pattern::After(duration) = &arm.pattern {
            after =
                (duration.as_ref()).and_then(|written| scope.duration(written, self.names_clock));
            guard = guard.and_then(|guard| scope.timer_guard(guard, &arm.span));
            guard = guard.filter(|_| after.is_some());
            if let Some(lowered) = lowered.as_ref().filter(|_| after.is_some()) {
                scope.check_no_curr(&lowered.uses, "an `after` arm");
            }
        }

        let Some(guard) = guard else {
            return Ok(false);
        };
        let has_known_effect = lowered.is_some() && target != Some(None);
        let has_clock = scope.transducer.extensions.clock.is_some();
        let lowered = lowered.unwrap_or_else(|| LoweredArm::stub(written.target, has_clock));
        let each = letters.ranges().len() + guard.size() + body_size(lowered.body());
        size.spend(each.saturating_mul(states.len().saturating_sub(1)))?;
        for &state in states {
            self.states[state].arms.push(self.arms.len());
            scope.transducer.states[state].arms.push(Arm {
                rank: arm.rank,
                letters: letters.clone(),
                pattern: taken.pattern,
                guard: guard.clone(),
                after: after.clone(),
                body: lowered.in_state(state),
            });
            scope.transducer.extensions.written.0[state]
                .arms
                .push(Arc::clone(&written));
        }
        let span = arm.span.clone();
        self.arms.push(ArmSite {
            site: Site { span, allowed },
            rank: arm.rank,
            letters: taken.letters,
            alternatives: taken.alternatives,
            uses: lowered.uses,
            has_known_effect,
        });
        Ok(taken.is_complete)
    }

    fn add_end(
        &mut self,
        end: &tree::End<'s>,
        states: &[StateId],
        size: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (written, lowered, uses) = self.end(end, size)?;
        let each = match &lowered {
            End::Word(word) => word.len() + 1,
            End::Block(body) => body_size(body),
        };
        size.spend(each.saturating_mul(states.len().saturating_sub(1)))?;
        for &id in states {
            let state = &mut self.scope.transducer.states[id];
            if let Some((_, earlier)) = &self.states[id].end {
                let describe = || second_end(&state.name, &end.span, earlier);
                self.scope
                    .report
                    .push_with(Kind::Overlap, &end.span, describe);
            } else {
                self.states[id].end = Some((self.ends.len(), end.span.clone()));
                state.end = Some(lowered.clone());
                self.scope.transducer.extensions.written.0[id].end = Some(Arc::clone(&written));
            }
        }
        self.ends.push(uses);
        Ok(())
    }

    /// One that is at fault writes nothing.
    fn end(
        &mut self,
        end: &tree::End<'s>,
        size: &mut Budget,
    ) -> Result<(Arc<WrittenEnd>, End, Vec<Uses>), Exhausted> {
        let scope = &mut self.scope;
        scope.subject = Subject::one_of(LetterSet::all(scope.transducer.sides.letter_count()));
        let (written, place) = match &end.output {
            tree::Output::Word(word) => (
                WrittenEnd::Word(scope.word(None, word, Place::End)),
                "an `end` word",
            ),
            tree::Output::Block(block) => (
                WrittenEnd::Block(scope.block(block, Place::End).unwrap_or_default()),
                "an `end` block",
            ),
        };
        let lowered = scope.lowered(&end.span, size, |it| it.end(&written))?;
        let has_curr = !matches!(scope.sides, Sides::Records { .. });
        let lowered = lowered.filter(|(_, uses)| has_curr || scope.check_no_curr(uses, place));
        let (lowered, uses) = lowered.unwrap_or((End::Word(Vec::new()), Vec::new()));
        Ok((Arc::new(written), lowered, uses))
    }
}

/// Each transducer that reads an alphabet has its own code for the letters.
fn schema_size(schema: &Schema) -> usize {
    let conditions = schema.conditions.iter().map(|condition| match condition {
        Condition::Guard(guard) => guard.size(),
        Condition::Header | Condition::Malformed => 1,
    });
    schema.extracts.len() + conditions.sum::<usize>()
}

/// What each copy of a body counts towards the expanded size.
fn body_size(body: &Body) -> usize {
    let updates = body.effects().map(|update| {
        let items: usize = update.variables.values().map(|word| word.len() + 1).sum();
        update.registers.len() + update.counters.len() + items
    });
    let branches = (body.blocks().count() - 1) * limits::ARM_SIZE;
    branches + updates.chain(body.guards().map(Guard::size)).sum::<usize>()
}

fn second_end(state: &str, span: &Span, earlier: &Span) -> Diagnostic {
    let message = format!("state {} has two `end` arms", quoted(state));
    Diagnostic::new(Kind::Overlap, span, message)
        .related(earlier, "the other one")
        .note("an input that ends in this state would have two outputs")
        .help("remove one, or join their words in one `end => [...]`")
}

fn too_large(span: &Span) -> Diagnostic {
    let most = limits::grouped(limits::EXPANDED_SIZE);
    let message = format!("this block takes the source past the expanded size limit of {most}");
    Diagnostic::new(Kind::Limit, span, message)
        .note(format!(
            "in each state that has it, an arm counts {}, and one more for each test and item",
            limits::ARM_SIZE
        ))
        .help("share fewer arms among fewer states, or split the source")
}
