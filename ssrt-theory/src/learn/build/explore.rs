//! The paper's two constructions: registers for the influencing values, and variables for the
//! left blocks. Only states that can be reached are made.

use std::cmp::Reverse;
use std::rc::Rc;

use ssrt_dsl::model::{Id, Item, RegisterId, Value as Source, Word};

use super::table::{Action, Row, Table};
use super::unify::{Solutions, Token};
use crate::learn::hypothesis::{Choice, EMPTY, Edge, Hypothesis, PrefixClass, Step};
use crate::unsupported::refused;

/// How many states of a class are tried as hosts for one transition.
const MOST_HOSTS: usize = 64;

/// A way to spread the left blocks over variables.
pub trait Storage: Sized {
    const MOST_VARIABLES: usize = 256;

    fn initial(class: &PrefixClass) -> Self;

    /// The storage after one symbol, and what each of its variables is given.
    fn step(&self, edge: &Edge) -> (Self, Vec<Word>);

    fn layout(&self, class: &PrefixClass) -> Layout;
}

/// For each suffix class, its left blocks: for a tree, the unrolling of each leaf.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout(pub Vec<Vec<Word>>);

impl Layout {
    /// The blocks one symbol later, still in terms of these variables.
    pub fn after(&self, edge: &Edge) -> Self {
        let blocks = |step: &Rc<Step>| step.assemble(&self.0[step.parent], |item| item);
        let steps = edge.steps.iter();
        Self((steps.map(|step| step.as_ref().map_or_else(Vec::new, blocks))).collect())
    }

    fn tokens(&self, token: impl Fn(Item) -> Token) -> Vec<Vec<Token>> {
        let block = |block: &Word| block.iter().map(|&item| token(item)).collect();
        self.0.iter().flatten().map(block).collect()
    }
}

struct State<S> {
    class: usize,
    storage: S,
    layout: Layout,
    variables: usize,
    /// The layout's blocks with their places, shortest first, as they settle the most.
    patterns: Vec<(usize, Vec<Token>)>,
    /// For each edge to a live class, a state and the words for its variables.
    successors: Vec<Option<(usize, Vec<Word>)>>,
}

impl<S: Storage> State<S> {
    fn new(hypothesis: &Hypothesis, class: usize, storage: S, variables: usize) -> Self {
        let layout = storage.layout(&hypothesis.classes[class]);
        let hole = |item: Item| {
            item.variable()
                .map_or(Token::Item(item), |v| Token::Hole(v.index()))
        };
        let mut patterns: Vec<_> = layout.tokens(hole).into_iter().enumerate().collect();
        patterns.sort_by_key(|(_, pattern)| pattern.len());
        Self {
            class,
            storage,
            layout,
            variables,
            patterns,
            successors: Vec::new(),
        }
    }

    /// Words for this state's variables that make its blocks the wanted ones.
    fn hold(&self, wanted: &[Vec<Token>]) -> Option<Vec<Word>> {
        let narrow = |solutions: Solutions, (place, pattern): &(usize, Vec<Token>)| {
            solutions.narrow(pattern, &wanted[*place])
        };
        let mut patterns = self.patterns.iter();
        Some((patterns.try_fold(Solutions::new(self.variables), narrow))?.first())
    }
}

struct Explorer<'a, S> {
    hypothesis: &'a Hypothesis,
    states: Vec<State<S>>,
    /// The states of each class, with the most variables first: those can hold the most.
    by_class: Vec<Vec<usize>>,
}

/// A table that computes the hypothesis, unless it takes more than `limit` states.
pub fn explore<S: Storage>(hypothesis: &Hypothesis, limit: usize) -> Option<Table> {
    let mut explorer = Explorer {
        hypothesis,
        states: Vec::new(),
        by_class: vec![Vec::new(); hypothesis.classes.len()],
    };
    explorer.add(EMPTY, S::initial(&hypothesis.classes[EMPTY]), 0);
    // Depth first, so that a storage which grows without end meets its limit soon.
    let mut path = vec![0];
    while let Some(&from) = path.last() {
        let state = &explorer.states[from];
        let Some(edge) = hypothesis.classes[state.class]
            .edges
            .get(state.successors.len())
        else {
            path.pop();
            continue;
        };
        let known = explorer.states.len();
        let is_live = hypothesis.classes[edge.target].is_live();
        let successor = is_live.then(|| explorer.successor(from, edge));
        explorer.states[from].successors.push(successor);
        if let Some(new) = explorer.states.get(known) {
            if known >= limit || new.variables > S::MOST_VARIABLES {
                return None;
            }
            path.push(known);
        }
    }
    Some(explorer.table())
}

impl<S: Storage> Explorer<'_, S> {
    fn add(&mut self, class: usize, storage: S, variables: usize) -> usize {
        let index = self.states.len();
        (self.states).push(State::new(self.hypothesis, class, storage, variables));
        self.by_class[class].push(index);
        self.by_class[class].sort_by_key(|&other| Reverse((self.states[other].variables, other)));
        index
    }

    /// A state that exists and can stand for the one after `edge`. The paper makes a state of each
    /// tree; here one serves every tree that it can be filled to resemble.
    fn host(&self, from: usize, edge: &Edge) -> Option<(usize, Vec<Word>)> {
        let wanted = self.states[from].layout.after(edge).tokens(Token::Item);
        let mut hosts = self.by_class[edge.target].iter().take(MOST_HOSTS);
        hosts.find_map(|&host| Some((host, self.states[host].hold(&wanted)?)))
    }

    fn successor(&mut self, from: usize, edge: &Edge) -> (usize, Vec<Word>) {
        self.host(from, edge).unwrap_or_else(|| {
            let (storage, words) = self.states[from].storage.step(edge);
            // The search for a host may give up, even on the very same layout.
            let layout = storage.layout(&self.hypothesis.classes[edge.target]);
            let mut peers = self.by_class[edge.target].iter().copied();
            let twin = peers.find(|&peer| self.states[peer].layout == layout);
            let state = twin.unwrap_or_else(|| self.add(edge.target, storage, words.len()));
            (state, words)
        })
    }

    fn table(&self) -> Table {
        let classes = &self.hypothesis.classes;
        let registers = classes.iter().map(|c| c.registers).max().unwrap_or(0);
        let pointers = pointers(self.hypothesis);
        let row = |(index, state): (usize, &State<S>)| {
            let class = &classes[state.class];
            let held = &pointers[state.class];
            let tested = &held[..class.compared];
            let action = |(place, edge): (usize, &Edge)| {
                let successor = &state.successors[place];
                let equal = Choice::at(place, tested.len())
                    .register
                    .map(|index| tested[index]);
                // A state made later may hold more, and leave the first choice unused.
                let first = successor.as_ref()?;
                let (target, words) = self.host(index, edge).unwrap_or_else(|| first.clone());
                let mut action = Action::keeping(target, registers);
                for (register, &source) in pointers[edge.target].iter().zip(&edge.registers) {
                    if source != Source::Curr || equal != Some(*register) {
                        action.registers[register.index()] = point(source, held);
                    }
                }
                let item = |item| match item {
                    Item::Symbol(letter, source) => Item::Symbol(letter, point(source, held)),
                    variable => variable,
                };
                let word = |word: Word| word.into_iter().map(item).collect();
                action.words = words.into_iter().map(word).collect();
                Some(action)
            };
            let is_defined = class.suffixes[EMPTY].is_some();
            Rc::new(Row {
                held: held.clone(),
                tested: tested.to_vec(),
                variables: state.variables,
                actions: class.edges.iter().enumerate().map(action).collect(),
                ties: Default::default(),
                end: is_defined.then(|| state.layout.0[EMPTY].concat()),
            })
        };
        Table {
            letters: self.hypothesis.letters,
            registers,
            start: 0,
            rows: self.states.iter().enumerate().map(row).collect(),
        }
    }
}

fn point(source: Source, pointer: &[RegisterId]) -> Source {
    match source {
        Source::Register(index) => Source::Register(pointer[index.index()]),
        Source::Curr => Source::Curr,
        Source::Computed(_) => refused(),
    }
}

/// The register of each influencing value, for each class. It is the paper's pointer function
/// along the first way there; on other ways, values move between registers.
fn pointers(hypothesis: &Hypothesis) -> Vec<Vec<RegisterId>> {
    let mut pointers = vec![None; hypothesis.classes.len()];
    pointers[EMPTY] = Some(Vec::new());
    for (index, class) in hypothesis.classes.iter().enumerate() {
        let from: Vec<RegisterId> = pointers[index].clone().expect("it is breadth first");
        for edge in &class.edges {
            pointers[edge.target].get_or_insert_with(|| {
                let kept = |&source| match point(source, &from) {
                    Source::Register(register) => Some(register),
                    Source::Curr => None,
                    Source::Computed(_) => refused(),
                };
                let kept: Vec<_> = edge.registers.iter().map(kept).collect();
                let mut free = RegisterId(0);
                while kept.contains(&Some(free)) {
                    free.0 += 1;
                }
                kept.iter().map(|kept| kept.unwrap_or(free)).collect()
            });
        }
    }
    pointers.into_iter().flatten().collect()
}
