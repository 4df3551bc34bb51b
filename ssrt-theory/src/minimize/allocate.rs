//! From the explicit form to a machine with as many registers and variables as are live at once.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ssrt_dsl::liveness::{Liveness, liveness};
use ssrt_dsl::model::{Id, IdVec, Item, RegisterId, State, StateId, Transducer, Value, VariableId};

use super::form::words_mut;
use super::rename::with_reads_renamed;

use crate::plain::PlainArm;

/// A register or a variable in one state.
pub type Local<I> = (StateId, I);

/// A content that an arm passes from one local to another.
type Flow<I> = [Local<I>; 2];

pub fn allocate(model: &Transducer) -> Transducer {
    let live = liveness(model);
    let (mut register_flows, mut variable_flows) = (Vec::new(), Vec::new());
    for (id, state) in model.states.entries() {
        for arm in &state.arms {
            for register in live[arm.target()].registers.iter() {
                if let Value::Register(source) = arm.update().stored(register) {
                    register_flows.push([(id, source), (arm.target(), register)]);
                }
            }
            for (&variable, word) in &arm.update().variables {
                let sources = word.iter().filter_map(|item| item.variable());
                variable_flows
                    .extend(sources.map(|source| [(id, source), (arm.target(), variable)]));
            }
        }
    }
    let registers = Places::best(
        &model.registers,
        &live.map(|live| live.registers.iter().collect()),
        &register_flows,
    );
    let variables = Places::best(
        &model.variables,
        &live.map(|live| live.variables().collect()),
        &variable_flows,
    );
    let states = model
        .states
        .entries()
        .map(|(id, state)| rewrite(id, state, &live, &registers, &variables));
    Transducer {
        name: model.name.clone(),
        sides: model.sides.clone(),
        states: states.collect(),
        registers: registers.names,
        variables: variables.names,
        emitted: None,
        extensions: Default::default(),
    }
}

/// Each arm clears the variables that die on it, so those that are not live are always empty.
pub fn rewrite(
    id: StateId,
    state: &State,
    live: &Liveness,
    registers: &Places<RegisterId>,
    variables: &Places<VariableId>,
) -> State {
    let mut state = with_reads_renamed(state, live, &|register| registers.of[&(id, register)]);
    for item in words_mut(&mut state).flatten() {
        if let Item::Variable(variable) = item {
            *variable = variables.of[&(id, *variable)];
        }
    }
    let filled: BTreeSet<_> = live[id]
        .variables()
        .map(|x| variables.of[&(id, x)])
        .collect();
    for arm in &mut state.arms {
        let stores = arm
            .update()
            .registers
            .iter()
            .map(|(&r, &value)| (registers.of[&(arm.target(), r)], value));
        arm.update_mut().registers = stores
            .filter(|&(r, value)| value != Value::Register(r))
            .collect();
        let words = arm
            .update()
            .variables
            .iter()
            .map(|(&x, word)| (variables.of[&(arm.target(), x)], word.clone()));
        arm.update_mut().variables = filled
            .iter()
            .map(|&x| (x, Vec::new()))
            .chain(words)
            .collect();
        arm.update_mut().variables.retain(|x, word| {
            word[..] != [Item::Variable(*x)] && (filled.contains(x) || !word.is_empty())
        });
    }
    state
}

/// The new register or variable of each local.
pub struct Places<I> {
    of: BTreeMap<Local<I>, I>,
    names: IdVec<I, String>,
}

impl<I: Id> Places<I> {
    /// Each local at its index in its state's list, with no names.
    pub fn numbered(lists: &IdVec<StateId, Vec<I>>) -> Self {
        let of = lists.entries().flat_map(|(state, ids)| {
            (0..)
                .zip(ids)
                .map(move |(index, &id)| ((state, id), I::new(index)))
        });
        Self {
            of: of.collect(),
            names: IdVec::default(),
        }
    }

    /// Goes by the author's names, unless following the contents makes fewer of them move.
    fn best(names: &IdVec<I, String>, live: &IdVec<StateId, Vec<I>>, flows: &[Flow<I>]) -> Self {
        let locals: Vec<_> = live
            .entries()
            .flat_map(|(state, ids)| ids.iter().map(move |&id| (state, id)))
            .collect();
        let mut first = BTreeMap::new();
        let namesakes: Vec<_> = locals
            .iter()
            .map(|&local| [*first.entry(local.1).or_insert(local), local])
            .collect();
        let (kept, moved): (Vec<_>, Vec<_>) = flows.iter().partition(|[from, to]| from.1 == to.1);
        let count = live.iter().map(Vec::len).max().unwrap_or(0);
        let [by_name, by_flow] = [[&namesakes, &moved, &kept], [&kept, &moved, &namesakes]]
            .map(|wishes| colour(webs(&locals, wishes.into_iter().flatten()), count));
        let moves = |colours: &BTreeMap<Local<I>, usize>| {
            flows
                .iter()
                .filter(|[from, to]| colours[from] != colours[to])
                .count()
        };
        let colours = if moves(&by_flow) < moves(&by_name) {
            by_flow
        } else {
            by_name
        };
        Self::named(names, &colours, count)
    }

    /// Gives each colour the name that most of its locals had, as far as names stay distinct.
    fn named(names: &IdVec<I, String>, colours: &BTreeMap<Local<I>, usize>, count: usize) -> Self {
        let mut votes: BTreeMap<_, usize> = (0..count)
            .flat_map(|colour| names.ids().map(move |id| ((id, colour), 0)))
            .collect();
        colours
            .iter()
            .for_each(|(local, &colour)| *votes.entry((local.1, colour)).or_default() += 1);
        let mut votes = Vec::from_iter(votes);
        votes.sort_by_key(|&(_, count)| Reverse(count));
        let (mut chosen, mut is_named) = (BTreeMap::new(), vec![false; count]);
        for ((id, colour), _) in votes {
            if !is_named[colour] && !chosen.contains_key(&id) {
                chosen.insert(id, colour);
                is_named[colour] = true;
            }
        }
        let place: BTreeMap<_, _> = chosen
            .values()
            .enumerate()
            .map(|(i, &colour)| (colour, I::new(i)))
            .collect();
        Self {
            of: colours
                .iter()
                .map(|(&local, colour)| (local, place[colour]))
                .collect(),
            names: chosen.keys().map(|&id| names[id].clone()).collect(),
        }
    }
}

/// Locals that are to share a place: at most one a state.
type Web<I> = BTreeMap<StateId, I>;

/// Grants each wish for two locals to share a place, unless an earlier one stands in its way.
fn webs<'a, I: Id + 'a>(
    locals: &[Local<I>],
    wishes: impl Iterator<Item = &'a Flow<I>>,
) -> Vec<Web<I>> {
    let mut webs: Vec<_> = locals.iter().map(|&local| Web::from([local])).collect();
    let mut web_of: BTreeMap<_, _> = locals.iter().copied().zip(0..).collect();
    let mut refused = BTreeSet::new();
    for wish in wishes {
        let mut both: [usize; 2] = wish.map(|local| web_of[&local]);
        both.sort_by_key(|&web| webs[web].len());
        let [small, large] = both;
        if refused.contains(&both)
            || webs[small]
                .keys()
                .any(|state| webs[large].contains_key(state))
        {
            refused.insert(both);
            continue;
        }
        for (state, id) in std::mem::take(&mut webs[small]) {
            webs[large].insert(state, id);
            web_of.insert((state, id), large);
        }
    }
    webs
}

/// A web that no one colour fits is broken up. Each state has room for its own locals.
fn colour<I: Id>(mut webs: Vec<Web<I>>, count: usize) -> BTreeMap<Local<I>, usize> {
    webs.sort_by_key(|web| Reverse(web.len()));
    let mut pending = std::collections::VecDeque::from(webs);
    let (mut colours, mut taken) = (BTreeMap::new(), BTreeSet::new());
    while let Some(web) = pending.pop_front() {
        match (0..count).find(|&colour| web.keys().all(|&state| !taken.contains(&(state, colour))))
        {
            Some(colour) => {
                taken.extend(web.keys().map(|&state| (state, colour)));
                colours.extend(web.into_iter().map(|local| (local, colour)));
            }
            None => pending.extend(web.into_iter().map(|local| Web::from([local]))),
        }
    }
    colours
}
