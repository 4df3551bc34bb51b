//! Builds a transducer's draft: declares its names, then hands each block's arms to its states.

use super::Sides;
use super::draft::{ArmSite, Draft, Site, StateSite};
use super::names::{Table, quoted, repeated};
use super::scope::{Scope, Store};
use crate::diagnostic::{Diagnostic, Kind, Report, Span};
use crate::fold::Uses;
use crate::limits::{self, Budget, Exhausted};
use crate::model::{
    self, Arm, Guard, Id, IdVec, RegisterId, State, StateId, Transducer, VariableId,
};
use crate::syntax::tree::{self, StoreKind};

struct Builder<'a, 's> {
    scope: Scope<'a, 's>,
    registers: IdVec<RegisterId, Site>,
    variables: IdVec<VariableId, Site>,
    states: IdVec<StateId, StateSite>,
    arms: Vec<ArmSite>,
    ends: Vec<Uses>,
}

pub fn draft<'s>(
    source: &str,
    tree: &tree::Transducer<'s>,
    sides: Sides<'_, 's>,
    size: &mut Budget,
    report: &mut Report,
) -> Draft {
    let mut builder = Builder::new(source, tree, sides, report);
    builder.declare_stores(&tree.stores);
    builder.declare_states(&tree.blocks);
    let mut complete = builder.scope.states.complete;
    let already_reported = size.is_exhausted();
    for block in &tree.blocks {
        if builder.add_block(block, size).is_err() {
            if !already_reported {
                builder.scope.report.push(too_large(&block.names[0].span));
            }
            builder
                .states
                .iter_mut()
                .for_each(|s| s.has_all_arms = false);
            complete = false;
            break;
        }
    }
    let has_all_letters = match sides {
        Sides::Bytes => true,
        Sides::Alphabets { input, output } => input.table.complete && output.table.complete,
    };
    Draft {
        declaration: tree.head.declaration.clone(),
        allowed: tree.head.allowed,
        transducer: builder.scope.transducer,
        register_reads: builder.scope.register_reads,
        registers: builder.registers,
        variables: builder.variables,
        states: builder.states,
        arms: builder.arms,
        ends: builder.ends,
        has_all_states: complete,
        has_all_letters,
    }
}

impl<'a, 's> Builder<'a, 's> {
    fn new(
        source: &'a str,
        tree: &tree::Transducer<'s>,
        sides: Sides<'a, 's>,
        report: &'a mut Report,
    ) -> Self {
        let transducer = Transducer {
            name: tree.head.name.text.to_owned(),
            sides: match sides {
                Sides::Bytes => model::Sides::Bytes,
                Sides::Alphabets { input, output } => model::Sides::Alphabets {
                    input: input.alphabet.clone(),
                    output: output.alphabet.clone(),
                },
            },
            registers: IdVec::default(),
            variables: IdVec::default(),
            states: IdVec::default(),
            emitted: None,
            extensions: Default::default(),
        };
        let scope = Scope {
            source,
            report,
            sides,
            stores: Table::new(!tree.damaged),
            states: Table::new(!tree.damaged),
            unknown: Default::default(),
            register_reads: Default::default(),
            transducer,
        };
        Self {
            scope,
            registers: IdVec::default(),
            variables: IdVec::default(),
            states: IdVec::default(),
            arms: Vec::new(),
            ends: Vec::new(),
        }
    }

    fn declare_stores(&mut self, stores: &[tree::Store<'s>]) {
        let scope = &mut self.scope;
        let mut full = Vec::new();
        for store in stores {
            let (name, allowed) = (&store.name, store.allowed);
            let (registers, variables) = (self.registers.len(), self.variables.len());
            let (meaning, count, most, what) = match store.kind {
                StoreKind::Register => {
                    let id = Store::Register(Id::new(registers));
                    (id, registers, limits::REGISTERS, "registers")
                }
                StoreKind::Variable => {
                    let id = Store::Variable(Id::new(variables));
                    (id, variables, limits::VARIABLES, "variables")
                }
            };
            let meaning = if count < most { meaning } else { Store::Faulty };
            if let Err(earlier) = scope.stores.declare(name, meaning) {
                let help = "rename one: registers and variables share their names";
                scope.report.push(repeated(name, &earlier, help));
                scope.stores.redefine(name.text, Store::Faulty);
                continue;
            }
            let (span, text) = (name.span.clone(), name.text.to_owned());
            match meaning {
                Store::Register(_) => {
                    self.registers.push(Site { span, allowed });
                    scope.transducer.registers.push(text);
                }
                Store::Variable(_) => {
                    self.variables.push(Site { span, allowed });
                    scope.transducer.variables.push(text);
                }
                Store::Faulty if full.contains(&store.kind) => {}
                Store::Faulty => {
                    full.push(store.kind);
                    scope.report.push(too_many(name, most, what));
                }
            }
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
                scope.transducer.states.push(State {
                    name: name.text.to_owned(),
                    arms: Vec::new(),
                    end: None,
                });
            }
        }
    }

    fn add_block(
        &mut self,
        block: &tree::StateBlock<'s>,
        size: &mut Budget,
    ) -> Result<(), Exhausted> {
        let states = self.named_states(block);
        // Refused before any copy is made, where the count alone shows that it is too large.
        let copies = states.len().saturating_mul(block.arms.len());
        size.spend(copies.saturating_mul(limits::ARM_SIZE))?;
        let mut has_all_arms = !block.damaged;
        for arm in &block.arms {
            has_all_arms &= self.add_arm(arm, block, &states, size)?;
        }
        for end in &block.ends {
            self.add_end(end, &states, size)?;
        }
        for &state in &states {
            self.states[state].has_all_arms &= has_all_arms;
        }
        Ok(())
    }

    fn named_states(&mut self, block: &tree::StateBlock<'s>) -> Vec<StateId> {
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
        let (letters, has_all_letters) = scope.pattern(&arm.pattern);
        let guard = arm.guard.as_ref().and_then(|guard| scope.guard(guard));
        let target = arm.target.as_ref().map(|name| scope.state(name));
        let folded = scope.block(&arm.statements, size)?;
        let Some(guard) = guard else {
            return Ok(false);
        };
        let has_known_effect = folded.is_some() && target != Some(None);
        let (update, uses) = folded.unwrap_or_default();
        let items: usize = update.variables.values().map(|word| word.len() + 1).sum();
        let each = letters.ranges().len() + nodes(&guard) + update.registers.len() + items;
        size.spend(each.saturating_mul(states.len().saturating_sub(1)))?;
        for &state in states {
            self.states[state].arms.push(self.arms.len());
            scope.transducer.states[state].arms.push(Arm {
                rank: arm.rank,
                letters: letters.clone(),
                pattern: None,
                guard: guard.clone(),
                target: target.flatten().unwrap_or(state),
                update: update.clone(),
            });
        }
        let (span, allowed) = (arm.span.clone(), arm.allowed.and(block.allowed));
        self.arms.push(ArmSite {
            site: Site { span, allowed },
            uses,
            has_known_effect,
        });
        Ok(has_all_letters)
    }

    fn add_end(
        &mut self,
        end: &tree::End<'s>,
        states: &[StateId],
        size: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (word, uses) = self.scope.end(&end.word, size)?;
        size.spend((word.len() + 1).saturating_mul(states.len().saturating_sub(1)))?;
        for &id in states {
            let state = &mut self.scope.transducer.states[id];
            if let Some((_, earlier)) = &self.states[id].end {
                let describe = || second_end(&state.name, &end.span, earlier);
                self.scope
                    .report
                    .push_with(Kind::Overlap, &end.span, describe);
            } else {
                self.states[id].end = Some((self.ends.len(), end.span.clone()));
                state.end = Some(word.clone());
            }
        }
        self.ends.push(uses);
        Ok(())
    }
}

fn nodes(guard: &Guard) -> usize {
    1 + match guard {
        Guard::Constant(_) | Guard::Equal(_) | Guard::Count(_) => 0,
        Guard::Not(inner) => nodes(inner),
        Guard::All(parts) | Guard::Any(parts) => parts.iter().map(nodes).sum(),
    }
}

fn second_end(state: &str, span: &Span, earlier: &Span) -> Diagnostic {
    let message = format!("state {} has two `end` arms", quoted(state));
    Diagnostic::new(Kind::Overlap, span, message)
        .related(earlier, "the other one")
        .note("an input that ends in this state would have two outputs")
        .help("remove one, or join their words in one `end => [...]`")
}

fn too_many(name: &tree::Name<'_>, most: usize, what: &str) -> Diagnostic {
    let (text, most) = (quoted(name.text), limits::grouped(most));
    let message = format!("{text} is past the limit of {most} {what} in a transducer");
    Diagnostic::new(Kind::Limit, &name.span, message)
        .help("use fewer, or split the work between two transducers that run in turn")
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
