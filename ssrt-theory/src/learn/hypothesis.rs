//! Both equivalences as one finite object, which computes a transduction in two passes.
//!
//! Prefix classes run from left to right and keep the influencing values. Suffix classes run from
//! right to left. At each symbol the two say how the left blocks grow.

use std::rc::Rc;

use ssrt_dsl::model::{Id, Item, RegisterId, Value as Source};

use super::scheme::next_value;
use crate::unsupported::refused;
use crate::{DataWord, Letter, Output, Symbol, Triple, Value};

/// The class of the empty word among prefixes, and among the suffixes of each prefix class.
pub const EMPTY: usize = 0;

#[derive(Debug, Clone)]
pub struct Hypothesis {
    pub letters: usize,
    /// In breadth-first order.
    pub classes: Vec<PrefixClass>,
}

#[derive(Debug, Clone)]
pub struct PrefixClass {
    /// How many values influence.
    pub registers: usize,
    /// How many of them, from the first, the input is compared with. These are distinct. The rest
    /// are only carried to the output, so which of those are equal makes no class.
    pub compared: usize,
    /// An equalized member of each suffix class, or `None` where the output is undefined.
    pub suffixes: Vec<Option<DataWord>>,
    /// One for each [`Choice`] among the compared registers.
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

/// Each letter with `fresh`, and with each of `values`.
pub fn symbols(letters: usize, values: &[Value], fresh: Value) -> impl Iterator<Item = Symbol> {
    Choice::all(letters, values.len()).map(move |choice| choice.symbol(values, fresh))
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
    fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.blocks.iter().flatten()
    }

    fn items(&self) -> impl Iterator<Item = &Atom> {
        self.atoms().filter(|atom| matches!(atom, Atom::Item(_)))
    }

    /// Whether it leaves what was written before in one piece, and in front.
    fn appends(&self) -> bool {
        let mut rest = self.atoms().skip(1);
        self.blocks.len() <= 1 && rest.all(|atom| matches!(atom, Atom::Item(_)))
    }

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
    /// The values that the next symbol is compared with.
    pub fn compared<'p>(&self, position: &'p Position) -> &'p [Value] {
        &position.registers[..self.classes[position.class].compared]
    }

    pub fn edge(&self, from: &Position, symbol: Symbol) -> &Edge {
        let compared = self.compared(from);
        &self.classes[from.class].edges[Choice::of(symbol, compared).index(compared.len())]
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

    /// A shortest word to each class, and where it leads.
    pub fn access(&self) -> Vec<(DataWord, Position)> {
        let mut seen = vec![false; self.classes.len()];
        seen[EMPTY] = true;
        let mut found = vec![(DataWord::new(), Position::default())];
        let mut next = 0;
        while let Some((word, from)) = found.get(next).cloned() {
            next += 1;
            for symbol in symbols(self.letters, self.compared(&from), next_value(&word)) {
                let to = self.step(&from, symbol);
                if !std::mem::replace(&mut seen[to.class], true) {
                    found.push(([&word[..], &[symbol]].concat(), to));
                }
            }
        }
        found
    }

    /// Whether each symbol adds to the end of the output, and adds the same whatever follows it.
    pub fn writes_as_it_reads(&self) -> bool {
        let mut edges = self.classes.iter().flat_map(|class| &class.edges);
        edges.all(|edge| {
            let steps = || edge.steps.iter().flatten();
            let agree = steps()
                .zip(steps().skip(1))
                .all(|(a, b)| a.items().eq(b.items()));
            agree && steps().all(|step| step.appends())
        })
    }

    pub fn apply(&self, word: &[Symbol]) -> Option<Output> {
        let output = self.resume(&Position::default(), word)?;
        Some(output.into_iter().flatten().collect())
    }

    /// What `word` writes after a prefix that led to `start`, with origins counted from there.
    /// `None` stands in it for each block that the prefix wrote.
    pub fn resume(&self, start: &Position, word: &[Symbol]) -> Option<Vec<Option<Triple>>> {
        let mut positions = vec![start.clone()];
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

        let inherited = steps
            .last()
            .map_or(0, |s| s.atoms().count() - s.items().count());
        let mut blocks = vec![vec![None]; inherited];
        for (index, step) in steps.into_iter().rev().enumerate() {
            blocks = step.assemble(&blocks, |item| {
                let Item::Symbol(letter, source) = item else {
                    unreachable!("steps write symbols alone")
                };
                let value = read(source, word[index].value, &positions[index].registers);
                Some(Symbol::new(letter.0, value.0).at(index + 1))
            });
        }
        Some(blocks.concat())
    }
}
