//! Seeded random transducers and small changes to them, for tests and benchmarks.

mod disguise;

pub use disguise::{padded, shuffled};

use std::sync::Arc;

use fastrand::Rng;
use ssrt_dsl::model::{
    Alphabet, Arm, End, Guard, Id, IdVec, Item, LetterId, LetterSet, Rank, RegisterId, RegisterSet,
    Sides, State, StateId, Transducer, Update, Value, VariableId, Word,
};

use crate::Ssrt;
use crate::plain::{self, PlainArm};
use crate::unsupported::refused;

/// The size of a random transducer, and the features that it may use.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub states: usize,
    pub registers: usize,
    pub variables: usize,
    /// At most 8. For bytes, the patterns: pairs `a..=b`, `c..=d` and so on, and then the rest.
    pub letters: usize,
    pub bytes: bool,
    /// Whether some inputs may be rejected.
    pub partial: bool,
}

impl Default for Shape {
    fn default() -> Self {
        Self {
            states: 2,
            registers: 1,
            variables: 2,
            letters: 2,
            bytes: false,
            partial: true,
        }
    }
}

/// The same transducer for the same seed and shape. It passes the checks, perhaps with warnings.
pub fn machine(seed: u64, shape: Shape) -> Ssrt {
    let mut generator = Generator::new(seed, shape);
    let names = |prefix, count| (0..count).map(move |i| format!("{prefix}{i}"));
    let alphabet = Arc::new(Alphabet::new(
        "Letter".to_owned(),
        ('A'..).take(shape.letters).map(String::from).collect(),
    ));
    let (input, output) = (alphabet.clone(), alphabet);
    finish(Transducer {
        name: "Random".to_owned(),
        sides: if shape.bytes {
            Sides::Bytes
        } else {
            Sides::Alphabets { input, output }
        },
        registers: names("r", shape.registers).collect(),
        variables: names("x", shape.variables).collect(),
        states: (0..shape.states).map(|i| generator.state(i)).collect(),
        emitted: None,
        extensions: Default::default(),
    })
}

/// `machine` with one small change, which may or may not change what it computes.
pub fn mutation(seed: u64, machine: &Ssrt) -> Ssrt {
    let mut model = machine.model().clone();
    let shape = Shape {
        states: model.states.len(),
        registers: model.registers.len(),
        variables: model.variables.len(),
        letters: match &model.sides {
            Sides::Alphabets { output, .. } => output.letters.len(),
            Sides::Bytes | Sides::Records { .. } => 2,
        },
        bytes: model.sides == Sides::Bytes,
        partial: true,
    };
    let mut generator = Generator::new(seed, shape);
    let state = generator.id::<StateId>(shape.states);
    generator.mutate(&mut model.states[state]);
    finish(model)
}

struct Generator {
    rng: Rng,
    shape: Shape,
}

impl Generator {
    fn new(seed: u64, shape: Shape) -> Self {
        let rng = Rng::with_seed(seed);
        Self { rng, shape }
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    // `Rng::usize` would give other machines on 32-bit targets.
    fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count as u32) as usize
    }

    fn id<I: Id>(&mut self, count: usize) -> I {
        I::new(self.below(count))
    }

    fn state(&mut self, index: usize) -> State {
        let mut arms = Vec::new();
        for letter in 0..self.shape.letters {
            let letters = self.pattern(letter);
            for (rank, guard) in self.conditions() {
                if self.shape.partial && !arms.is_empty() && self.one_in(10) {
                    continue;
                }
                // Each state's first arm leads to the next state, so all are reachable.
                let target = match index + 1 {
                    next if arms.is_empty() && next < self.shape.states => StateId::new(next),
                    _ => self.id(self.shape.states),
                };
                let (letters, update) = (letters.clone(), self.update());
                arms.push(Arm {
                    rank,
                    letters,
                    pattern: None,
                    after: None,
                    guard,
                    body: plain::body(update, target),
                });
            }
        }
        State {
            name: format!("S{index}"),
            arms,
            end: (!self.shape.partial || !self.one_in(5)).then(|| End::Word(self.end())),
        }
    }

    fn pattern(&self, index: usize) -> LetterSet {
        let byte = |pair: usize| LetterId::new(usize::from(b'a') + 2 * pair);
        let span = |from, to| (byte(from).0..byte(to).0).map(LetterId).collect();
        match (self.shape.bytes, index + 1 == self.shape.letters) {
            (false, _) => LetterSet::from_iter([LetterId::new(index)]),
            (true, false) => span(index, index + 1),
            (true, true) => LetterSet::all(256).difference(&span(0, index)),
        }
    }

    fn conditions(&mut self) -> Vec<(Rank, Guard)> {
        if self.shape.registers == 0 || self.one_in(3) {
            return vec![(Rank::Plain, Guard::TRUE)];
        }
        let [a, b] = [(); 2].map(|()| Guard::Equal(self.id(self.shape.registers)));
        let guard = match self.below(6) {
            0 if a != b => Guard::Any(vec![a, b]),
            1 if a != b => Guard::All(vec![a, Guard::Not(Box::new(b))]),
            2 => Guard::Not(Box::new(a)),
            _ => a,
        };
        vec![(Rank::Plain, guard), (Rank::LetteredElse, Guard::TRUE)]
    }

    fn update(&mut self) -> Update {
        let mut update = Update::default();
        for register in (0..self.shape.registers).map(RegisterId::new) {
            let value = self.value();
            if self.one_in(3) && value != Value::Register(register) {
                update.registers.insert(register, value);
            }
        }
        let count = self.shape.variables;
        let mut words: IdVec<VariableId, Word> = (0..count).map(|_| Word::new()).collect();
        for variable in words.ids() {
            match self.below(10) {
                0 => {}
                1 | 2 => {
                    let other: VariableId = self.id(count);
                    self.insert(&mut words[other], Item::Variable(variable));
                }
                _ => self.insert(&mut words[variable], Item::Variable(variable)),
            }
        }
        for _ in 0..if count == 0 { 0 } else { self.below(3) } {
            let (variable, item): (VariableId, _) = (self.id(count), self.symbol());
            self.insert(&mut words[variable], item);
        }
        let changed = words
            .entries()
            .filter(|&(x, word)| word[..] != [Item::Variable(x)]);
        update.variables = changed.map(|(x, word)| (x, word.clone())).collect();
        update
    }

    fn end(&mut self) -> Word {
        let mut word = Word::new();
        for variable in (0..self.shape.variables).map(VariableId::new) {
            if !self.one_in(4) {
                self.insert(&mut word, Item::Variable(variable));
            }
        }
        if self.one_in(4) {
            let item = self.symbol();
            self.insert(&mut word, item);
        }
        word
    }

    fn insert(&mut self, word: &mut Word, item: Item) {
        word.insert(self.below(word.len() + 1), item);
    }

    fn value(&mut self) -> Value {
        if self.shape.registers > 0 && self.one_in(4) {
            Value::Register(self.id(self.shape.registers))
        } else {
            Value::Curr
        }
    }

    fn symbol(&mut self) -> Item {
        match self.value() {
            value if !self.shape.bytes => Item::Symbol(self.id(self.shape.letters), value),
            Value::Register(register) => Item::Register(register),
            Value::Curr if self.one_in(4) => Item::Byte(b"abz"[self.below(3)]),
            Value::Curr => Item::Curr,
            Value::Computed(_) => refused(),
        }
    }

    fn mutate(&mut self, state: &mut State) {
        if state.arms.is_empty() || self.one_in(6) {
            match plain::end_mut(&mut state.end) {
                Some(word) if !self.one_in(4) => self.mutate_word(word),
                Some(_) => state.end = None,
                None => state.end = Some(End::Word(self.end())),
            }
            return;
        }
        let index = self.below(state.arms.len());
        let arm = &mut state.arms[index];
        match self.below(8) {
            0 => arm.set_target(self.id(self.shape.states)),
            1 => drop(state.arms.remove(index)),
            2 | 3 => arm.update_mut().registers = self.update().registers,
            _ if arm.update().variables.is_empty() => *arm.update_mut() = self.update(),
            _ => {
                let chosen = self.below(arm.update().variables.len());
                if let Some(word) = arm.update_mut().variables.values_mut().nth(chosen) {
                    self.mutate_word(word);
                }
            }
        }
    }

    /// Moves, drops, replaces or adds one item.
    fn mutate_word(&mut self, word: &mut Word) {
        let removed = !word.is_empty() && !self.one_in(5);
        let removed = removed.then(|| word.remove(self.below(word.len())));
        let item = match (removed, self.below(4)) {
            (Some(_), 0) => return,
            (Some(item), 1 | 2) => item,
            _ => self.symbol(),
        };
        self.insert(word, item);
    }
}

/// Drops each item that might write an unset value.
fn finish(mut model: Transducer) -> Ssrt {
    let set = surely_set(&model);
    for (id, state) in set.ids().zip(model.states.iter_mut()) {
        let is_set = |item: &Item| match item.value() {
            Some(Value::Register(register)) => set[id].contains(register),
            _ => true,
        };
        for arm in &mut state.arms {
            let words = arm.update_mut().variables.values_mut();
            words.for_each(|word| word.retain(is_set));
        }
        if let Some(word) = plain::end_mut(&mut state.end) {
            word.retain(|item| is_set(item) && (id != StateId::INITIAL || item.value().is_none()));
        }
    }
    Ssrt::from_model(model)
}

fn surely_set(model: &Transducer) -> IdVec<StateId, RegisterSet> {
    let mut set = model.states.map(|_| RegisterSet(u64::MAX));
    set[StateId::INITIAL] = RegisterSet::default();
    loop {
        let before = set.clone();
        for (id, state) in model.states.entries() {
            for arm in &state.arms {
                let after = model
                    .registers
                    .ids()
                    .filter(|r| match arm.update().registers.get(r) {
                        Some(Value::Curr) => true,
                        Some(Value::Computed(_)) => refused(),
                        Some(&Value::Register(source)) => before[id].contains(source),
                        None => before[id].contains(*r),
                    });
                set[arm.target()].0 &= after.collect::<RegisterSet>().0;
            }
        }
        if set == before {
            return set;
        }
    }
}
