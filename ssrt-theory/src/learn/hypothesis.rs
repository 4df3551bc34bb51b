//! Both equivalences as one finite object, which computes a transduction in two passes.
//!
//! Prefix classes run from left to right and keep the influencing values. Suffix classes run from
//! right to left. At each symbol the two say how the left blocks grow.

use std::rc::Rc;

use ssrt_dsl::model::{Id, Item, RegisterId, Value as Source};

use crate::unsupported::refused;
use crate::{DataWord, Letter, Output, Symbol, Value};

/// The class of the empty word among prefixes, and among the suffixes of each prefix class.
pub const EMPTY: usize = 0;

#[derive(Debug)]
pub struct Hypothesis {
    pub letters: usize,
    /// In breadth-first order.
    pub classes: Vec<PrefixClass>,
}

#[derive(Debug)]
pub struct PrefixClass {
    /// How many values influence. They are distinct.
    pub registers: usize,
    /// An equalized member of each suffix class, or `None` where the output is undefined.
    pub suffixes: Vec<Option<DataWord>>,
    /// One for each [`Choice`].
    pub edges: Vec<Edge>,
}

/// What can be read next, up to renaming: a letter, with a register's value or with another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    pub letter: Letter,
    pub register: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Edge {
    pub target: usize,
    /// Where each influencing value of the target comes from.
    pub registers: Vec<Source>,
    /// One for each suffix class of the target, or `None` where the output is undefined.
    pub steps: Vec<Option<Rc<Step>>>,
}

/// How the left blocks for one suffix class are made from those before the symbol.
#[derive(Debug)]
pub struct Step {
    /// The class of the same suffix with the symbol in front.
    pub parent: usize,
    /// The non-right blocks. They use each block of the parent once, in order.
    pub blocks: Vec<Vec<Atom>>,
}

/// A part of a block description.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Atom {
    Parent(usize),
    Item(Item),
}

impl Choice {
    pub fn all(letters: usize, registers: usize) -> impl Iterator<Item = Self> {
        (0..letters * (registers + 1)).map(move |index| Self::at(index, registers))
    }

    pub fn at(index: usize, registers: usize) -> Self {
        Self {
            letter: Letter((index / (registers + 1)) as u32),
            register: (index % (registers + 1)).checked_sub(1),
        }
    }

    pub fn index(self, registers: usize) -> usize {
        self.letter.0 as usize * (registers + 1) + self.register.map_or(0, |register| register + 1)
    }

    pub fn of(symbol: Symbol, registers: &[Value]) -> Self {
        Self {
            letter: symbol.letter,
            register: registers.iter().position(|&held| held == symbol.value),
        }
    }

    pub fn symbol(self, registers: &[Value], fresh: Value) -> Symbol {
        Symbol {
            letter: self.letter,
            value: self.register.map_or(fresh, |register| registers[register]),
        }
    }
}

/// Where a step finds `value`. The symbol being read is preferred to a register that equals it.
pub fn source_of(value: Value, curr: Value, registers: &[Value]) -> Option<Source> {
    if value == curr {
        return Some(Source::Curr);
    }
    let index = registers.iter().position(|&held| held == value)?;
    Some(Source::Register(RegisterId::new(index)))
}

pub fn read<T: Copy>(source: Source, curr: T, registers: &[T]) -> T {
    match source {
        Source::Curr => curr,
        Source::Register(register) => registers[register.index()],
        Source::Computed(_) => refused(),
    }
}

impl Edge {
    pub fn store(&self, curr: Value, registers: &[Value]) -> Vec<Value> {
        let sources = self.registers.iter();
        sources.map(|&from| read(from, curr, registers)).collect()
    }
}

impl Step {
    /// The new blocks, from the parent's and from what each item stands for.
    pub fn assemble<T: Clone>(&self, parent: &[Vec<T>], item: impl Fn(Item) -> T) -> Vec<Vec<T>> {
        substitute(&self.blocks, parent, item)
    }
}

/// Puts the parent's blocks in place of the references to them.
pub fn substitute<T: Clone>(
    blocks: &[Vec<Atom>],
    parent: &[Vec<T>],
    item: impl Fn(Item) -> T,
) -> Vec<Vec<T>> {
    let fill = |block: &Vec<Atom>| {
        let mut filled = Vec::new();
        for &atom in block {
            match atom {
                Atom::Parent(index) => filled.extend_from_slice(&parent[index]),
                Atom::Item(own) => filled.push(item(own)),
            }
        }
        filled
    };
    blocks.iter().map(fill).collect()
}

/// A prefix's class and its influencing values.
#[derive(Debug, Clone, Default)]
pub struct Position {
    pub class: usize,
    pub registers: Vec<Value>,
}

impl PrefixClass {
    /// Whether some suffix has an output.
    pub fn is_live(&self) -> bool {
        self.suffixes.iter().any(Option::is_some)
    }
}

impl Hypothesis {
    pub fn edge(&self, from: &Position, symbol: Symbol) -> &Edge {
        let choice = Choice::of(symbol, &from.registers);
        &self.classes[from.class].edges[choice.index(from.registers.len())]
    }

    pub fn step(&self, from: &Position, symbol: Symbol) -> Position {
        let edge = self.edge(from, symbol);
        Position {
            class: edge.target,
            registers: edge.store(symbol.value, &from.registers),
        }
    }

    pub fn after(&self, word: &[Symbol]) -> Position {
        let step = |from, &symbol| self.step(&from, symbol);
        word.iter().fold(Position::default(), step)
    }

    pub fn apply(&self, word: &[Symbol]) -> Option<Output> {
        let mut positions = vec![Position::default()];
        for (index, &symbol) in word.iter().enumerate() {
            positions.push(self.step(&positions[index], symbol));
        }
        self.classes[positions.pop()?.class].suffixes[EMPTY].as_ref()?;

        let mut suffix = EMPTY;
        let mut steps = Vec::with_capacity(word.len());
        for (from, &symbol) in positions.iter().zip(word).rev() {
            let step = self.edge(from, symbol).steps[suffix].as_ref()?;
            suffix = step.parent;
            steps.push(step);
        }

        let mut blocks = Vec::new();
        for (index, step) in steps.into_iter().rev().enumerate() {
            blocks = step.assemble(&blocks, |item| {
                let Item::Symbol(letter, source) = item else {
                    unreachable!("steps write symbols alone")
                };
                let value = read(source, word[index].value, &positions[index].registers);
                Symbol::new(letter.0, value.0).at(index + 1)
            });
        }
        Some(blocks.concat())
    }
}
