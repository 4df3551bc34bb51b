//! An arm as the back ends for bytes and alphabets run it, and the one question that optimisations ask of it.

use ssrt_step::{Place, Side};

use super::operations::{Op, Part, Source, Words, lower};
use crate::model::{
    Guard, IdVec, LetterSet, Next, PointId, RegisterId, StateId, Transducer, Update, Value,
    VariableId,
};
use crate::plan::calls::Calls;
use crate::plan::storage::VariablePlan;
use crate::plan::transfers::Transfer;

/// In each block, the operations on variables come first, then any store, and then the counts.
pub type Body = ssrt_step::Body<Guard, Vec<Op>>;

#[derive(Debug, Clone)]
pub struct Step {
    /// The arm's index in its state.
    pub arm: usize,
    /// The letters that earlier steps have not used up.
    pub letters: LetterSet,
    /// `None` where whatever gets this far fits.
    pub guard: Option<Guard>,
    pub body: Body,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    /// The `end` word, less what is settled.
    Word(Vec<Part>),
    /// It leaves all of the output in the output buffer.
    Block(Body),
}

/// A step that only rearranges variables, writes, and stores in registers.
///
/// A fast path takes many steps at once, or takes one in part, so it must know all that a step does.
/// Each therefore sees steps only in this form, and leaves any other to the ordinary code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Simple<'a> {
    /// None of them is a store or a count.
    pub ops: &'a [Op],
    pub stores: &'a [(RegisterId, Value)],
    pub target: StateId,
}

impl Step {
    /// What it does, if it is simple. Nothing here has a wildcard, so that whatever is added to a
    /// step must be judged here before it compiles.
    pub fn simple(&self) -> Option<Simple<'_>> {
        let Self {
            arm: _,
            letters: _,
            guard: _,
            body,
        } = self;
        let ssrt_step::Block { effect, next } = &body.entry;
        let target = match *next {
            Next::State(ssrt_step::Target {
                state,
                restarts_timer,
            }) => (!restarts_timer).then_some(state)?,
            Next::Junction(_) | Next::End => return None,
        };
        let (mut ops, mut stores) = (&effect[..], &[][..]);
        for (index, op) in effect.iter().enumerate() {
            match op {
                Op::Clear(_) | Op::Commit | Op::Swap(..) => {}
                Op::Put(_, _, part) => match part {
                    Part::Symbol(_)
                    | Part::Text(_)
                    | Part::Content(_)
                    | Part::Input(_)
                    | Part::Mapped(..)
                    | Part::Call(..)
                    | Part::Count(..) => {}
                },
                Op::Store(all) => (ops, stores) = (&effect[..index], all),
                Op::Count(..) => return None,
            }
        }
        Some(Simple {
            ops,
            stores,
            target,
        })
    }

    /// The operations of all its blocks.
    pub fn ops(&self) -> impl Iterator<Item = &Op> + Clone {
        self.body.effects().flatten()
    }
}

impl End {
    /// A word becomes a block that writes it. No variable of it may lie in the output, or be a mirror.
    pub fn into_body(self) -> Body {
        match self {
            Self::Block(body) => body,
            Self::Word(parts) => {
                let ops = parts
                    .into_iter()
                    .map(|part| Op::Put(Place::Output, Side::Back, part));
                Body::new(ops.collect(), Next::End)
            }
        }
    }
}

impl Simple<'_> {
    /// Itself, if it stores in no register.
    pub fn without_stores(self) -> Option<Self> {
        self.stores.is_empty().then_some(self)
    }
}

/// Roughly, how much code a block takes. Stores and counts are too small to matter.
pub(in crate::plan) fn weight(ops: &[Op]) -> usize {
    1 + ops
        .iter()
        .filter(|op| !matches!(op, Op::Store(_) | Op::Count(..)))
        .count()
}

/// Makes the steps of one transducer, once its storage is chosen.
pub(in crate::plan) struct Lowering<'a> {
    pub transducer: &'a Transducer,
    pub calls: Calls,
    pub variables: &'a IdVec<VariableId, VariablePlan>,
    pub mark: Option<VariableId>,
    /// The register for the last value read, and where that is needed.
    pub last: Option<(RegisterId, IdVec<PointId, bool>)>,
}

impl Lowering<'_> {
    /// `transfers` are those of the arm's blocks, and `matched` is what `curr` stands for.
    pub fn step(&self, transfers: &[Transfer], letters: LetterSet, matched: Source) -> Step {
        let edge = transfers[0].edge;
        let (state, index) = (
            &self.transducer.states[edge.state],
            edge.arm.expect("it is an arm"),
        );
        let arm = &state.arms[index];
        let mut body = self.body(&arm.body, transfers, matched);
        self.transducer.drop_idle_restarts(edge.state, &mut body);
        Step {
            arm: index,
            letters,
            guard: (arm.guard != Guard::TRUE).then(|| arm.guard.clone()),
            body,
        }
    }

    pub fn end_word(&self, word: &[crate::model::Item]) -> End {
        End::Word(self.words(Source::Curr).parts(word))
    }

    pub fn end_block(&self, body: &crate::model::Body, transfers: &[Transfer]) -> End {
        let mut body = self.body(body, transfers, Source::Curr);
        // The machine stays in its state, where the mark may tell how much of the output counts.
        for block in body.blocks_mut().filter(|block| block.next == Next::End) {
            block.effect.extend(self.mark.map(|_| Op::Commit));
        }
        End::Block(body)
    }

    fn body(&self, body: &crate::model::Body, transfers: &[Transfer], matched: Source) -> Body {
        let mut transfers = transfers.iter();
        body.map(Guard::clone, |block| {
            let transfer = transfers.next().expect("each block has one");
            let Update {
                registers,
                variables: _,
                counters,
            } = &block.effect;
            let mut ops = lower(transfer, self.variables, self.mark, self.words(matched));
            let stores = registers
                .iter()
                .map(|(&register, &value)| (register, value));
            let stores = stores.filter(|&(register, value)| value != Value::Register(register));
            let stores: Vec<_> = stores.chain(self.store_of_last(transfer)).collect();
            ops.extend((!stores.is_empty()).then_some(Op::Store(stores)));
            ops.extend(
                counters
                    .iter()
                    .map(|(&counter, &change)| Op::Count(counter, change)),
            );
            ops
        })
    }

    fn store_of_last(&self, transfer: &Transfer) -> Option<(RegisterId, Value)> {
        let ((last, is_needed), edge) = (self.last.as_ref()?, transfer.edge);
        let arm = &self.transducer.states[edge.state].arms[edge.arm?];
        (is_needed[edge.next.target()?.state] && arm.after.is_none())
            .then_some((*last, Value::Curr))
    }

    fn words(&self, matched: Source) -> Words<'_> {
        Words {
            extensions: &self.transducer.extensions,
            calls: &self.calls,
            matched,
        }
    }
}
