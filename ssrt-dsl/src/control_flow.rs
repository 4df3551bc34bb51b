//! A whole transducer as one control-flow graph, on which each analysis of data flow is written once.
//!
//! Its points are the states and the junctions of all bodies, and its edges are the blocks.
//! So an analysis needs to know only what one simultaneous assignment does.

use std::collections::VecDeque;
use std::ops::Range;

use crate::model::{
    Block, Body, End, Facts, Guard, Id, IdVec, Item, JunctionId, Next, PointId, StateId,
    Transducer, Update,
};

pub struct ControlFlow<'t> {
    pub transducer: &'t Transducer,
    /// By state, then by arm with the `end` last, and then in the order of a body's blocks.
    pub edges: Vec<Edge<'t>>,
    /// For each point, the indices of the edges that lead there, and of those that leave it.
    incoming: IdVec<PointId, Vec<usize>>,
    outgoing: IdVec<PointId, Vec<usize>>,
    /// The point at which all `end` blocks are over, if there are any.
    end: Option<PointId>,
    /// The output at that point.
    emitted: Option<Item>,
}

#[derive(Debug, Clone, Copy)]
pub struct Edge<'t> {
    pub from: PointId,
    pub to: PointId,
    /// The state whose arm or `end` it is a block of.
    pub state: StateId,
    /// The arm's index in that state, or `None` for its `end`.
    pub arm: Option<usize>,
    /// Its place among the blocks of its body.
    pub block: usize,
    /// What is tested at `from` in order to take it. An `else` has nothing.
    pub guard: Option<&'t Guard>,
    pub update: &'t Update,
    pub next: Next,
}

impl Edge<'_> {
    /// The state and the arm, if it is an arm's first block.
    pub fn starts_step(&self) -> Option<(StateId, usize)> {
        Some((self.state, self.arm.filter(|_| self.block == 0)?))
    }
}

impl<'t> ControlFlow<'t> {
    /// Takes it that every arm can be taken.
    pub fn new(transducer: &'t Transducer) -> Self {
        Self::along(transducer, |_, _| true)
    }

    /// Has only the arms that some input takes.
    pub fn of_reachable(transducer: &'t Transducer, facts: &Facts) -> Self {
        Self::along(transducer, |state, arm| {
            facts[state].reachable && arm.is_none_or(|arm| facts[state].arm_fits[arm])
        })
    }

    /// Has only the arms that are `taken`, where `None` stands for the `end`.
    /// The points have the same ids whichever those are.
    pub fn along(
        transducer: &'t Transducer,
        taken: impl Fn(StateId, Option<usize>) -> bool,
    ) -> Self {
        let states = &transducer.states;
        let has_end_block = states.iter().any(|state| state.end_block().is_some());
        let end = has_end_block.then(|| PointId::new(states.len()));
        let (mut points, mut edges) = (states.len() + usize::from(has_end_block), Vec::new());
        for (id, state) in states.entries() {
            let arms = state.arms.iter().enumerate();
            let arms = arms.map(|(index, arm)| (Some(index), Some(&arm.guard), &arm.body));
            for (arm, guard, body) in arms.chain(state.end_block().map(|body| (None, None, body))) {
                if taken(id, arm) {
                    let numbering = Numbering { first: points, end };
                    edges.extend(numbering.edges(id, arm, guard, body));
                }
                points += body.junctions.len();
            }
        }
        let mut incoming: IdVec<_, _> = (0..points).map(|_| Vec::new()).collect();
        let mut outgoing = incoming.clone();
        for (index, edge) in edges.iter().enumerate() {
            incoming[edge.to].push(index);
            outgoing[edge.from].push(index);
        }
        Self {
            transducer,
            edges,
            incoming,
            outgoing,
            end,
            emitted: transducer.emitted.map(Item::Variable),
        }
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = PointId> + Clone + use<> {
        self.incoming.ids()
    }

    /// A value for each point.
    pub fn map<T>(&self, value: impl FnMut(PointId) -> T) -> IdVec<PointId, T> {
        self.points().map(value).collect()
    }

    /// The state that a point is, if it is one.
    pub fn state_at(&self, point: PointId) -> Option<StateId> {
        (point.index() < self.transducer.states.len()).then_some(StateId(point.0))
    }

    pub fn incoming(&self, point: PointId) -> impl Iterator<Item = &Edge<'t>> + Clone {
        self.incoming[point].iter().map(|&index| &self.edges[index])
    }

    pub fn outgoing(&self, point: PointId) -> impl Iterator<Item = &Edge<'t>> + Clone {
        self.outgoing[point].iter().map(|&index| &self.edges[index])
    }

    /// The indices of the edges of a state's arm, or for `None` of its `end`.
    pub fn range_of(&self, state: StateId, arm: Option<usize>) -> Range<usize> {
        let order = |state, arm: Option<usize>| (state, arm.is_none(), arm);
        let (edges, own) = (&self.edges, order(state, arm));
        edges.partition_point(|it| order(it.state, it.arm) < own)
            ..edges.partition_point(|it| order(it.state, it.arm) <= own)
    }

    pub fn outgoing_indices(&self, point: PointId) -> &[usize] {
        &self.outgoing[point]
    }

    /// The word that is the output, if a run can be over at a point.
    pub fn output_at(&self, point: PointId) -> Option<&[Item]> {
        match self.state_at(point) {
            Some(state) => match self.transducer.states[state].end.as_ref()? {
                End::Word(word) => Some(word),
                End::Block(_) => None,
            },
            None => (Some(point) == self.end).then_some(self.emitted.as_slice()),
        }
    }

    /// Solves a backward analysis. `pull` updates what is known at an edge's start from what is
    /// known at its end, and tells whether that changed anything.
    pub fn backward(&self, mut pull: impl FnMut(&Edge<'t>) -> bool) {
        let mut pending = Worklist::new(self, self.points().rev());
        while let Some(point) = pending.pop() {
            let changed = self.incoming(point).filter(|edge| pull(edge));
            changed.for_each(|edge| pending.push(edge.from));
        }
    }

    /// Solves a forward analysis, in which `push` updates what is known at an edge's end.
    pub fn forward(&self, mut push: impl FnMut(&Edge<'t>) -> bool) {
        let mut pending = Worklist::new(self, self.points());
        while let Some(point) = pending.pop() {
            let changed = self.outgoing(point).filter(|edge| push(edge));
            changed.for_each(|edge| pending.push(edge.to));
        }
    }
}

/// The ids of one body's points.
#[derive(Clone, Copy)]
struct Numbering {
    first: usize,
    end: Option<PointId>,
}

impl Numbering {
    fn junction(self, id: JunctionId) -> PointId {
        PointId::new(self.first + id.index())
    }

    fn edges<'t>(
        self,
        state: StateId,
        arm: Option<usize>,
        guard: Option<&'t Guard>,
        body: &'t Body,
    ) -> impl Iterator<Item = Edge<'t>> {
        let later = body.junctions.entries().flat_map(move |(id, junction)| {
            let blocks = junction.blocks();
            blocks.map(move |(guard, block)| (self.junction(id), guard, block))
        });
        let blocks = [(state.into(), guard, &body.entry)]
            .into_iter()
            .chain(later);
        blocks
            .enumerate()
            .map(move |(index, (from, guard, block))| {
                let &Block { ref effect, next } = block;
                Edge {
                    from,
                    to: match next {
                        Next::Junction(id) => self.junction(id),
                        Next::State(target) => target.state.into(),
                        Next::End => self.end.expect("only an `end` block leads there"),
                    },
                    state,
                    arm,
                    block: index,
                    guard,
                    update: effect,
                    next,
                }
            })
    }
}

/// Points that wait for a visit, each at most once.
struct Worklist {
    queue: VecDeque<PointId>,
    queued: IdVec<PointId, bool>,
}

impl Worklist {
    fn new(graph: &ControlFlow<'_>, all: impl Iterator<Item = PointId>) -> Self {
        Self {
            queue: all.collect(),
            queued: graph.map(|_| true),
        }
    }

    fn push(&mut self, point: PointId) {
        if !std::mem::replace(&mut self.queued[point], true) {
            self.queue.push_back(point);
        }
    }

    fn pop(&mut self) -> Option<PointId> {
        let point = self.queue.pop_front()?;
        self.queued[point] = false;
        Some(point)
    }
}
