//! The paper's invariants, checked against the function itself at every step of random runs.

use fastrand::Rng;
use ssrt_dsl::model::LetterId;

use super::*;
use crate::learn::build::{explore, lower, sides};
use crate::learn::hypothesis::{Hypothesis, Position, read};
use crate::learn::queries::Queries;
use crate::learn::scheme::Scheme;
use crate::learn::words::Walks;
use crate::learn::{Direct, Learner, search};
use crate::random::{self, Shape};
use crate::{Output, Part, Search, Ssrt, Symbol, Transduction};

fn cases() -> impl Iterator<Item = (Ssrt, Hypothesis)> {
    let sources = [
        include_str!("../../../../tests/learn/machines/both_ways.ssrt"),
        include_str!("../../../../tests/learn/machines/mirrors.ssrt"),
    ];
    let written = sources.map(|source| Ssrt::parse(source).unwrap());
    let random = (0..8).map(|seed| random::machine(seed, Shape::default()));
    written.into_iter().chain(random).map(|machine| {
        let (settings, mut oracle) = (
            Learner::new().depth(4).tests(300).extra_states(0),
            Direct(&machine),
        );
        let letters = machine.input().letters().len();
        let mut queries = Queries::new(&mut oracle, &settings, letters);
        let hypothesis = search::Search::run(&mut queries, &settings, letters)
            .unwrap()
            .hypothesis;
        (machine, hypothesis)
    })
}

impl Tree {
    fn depth(&self) -> usize {
        self.children
            .iter()
            .map(|c| c.depth() + 1)
            .max()
            .unwrap_or(0)
    }

    fn nodes(&self) -> Vec<&Self> {
        let below = self.children.iter().flat_map(Self::nodes);
        [self].into_iter().chain(below).collect()
    }

    fn assert_reduced(&self, class: &PrefixClass) {
        let nodes = self.nodes();
        let mut claimed: Vec<_> = nodes.iter().flat_map(|node| node.classes.clone()).collect();
        claimed.sort_unstable();
        let defined = (0..class.suffixes.len()).filter(|&c| class.suffixes[c].is_some());
        assert_eq!(
            claimed,
            defined.collect::<Vec<_>>(),
            "one leaf for each class"
        );
        assert!(self.depth() <= claimed.len() + 1);

        let mut variables = Vec::new();
        for node in &nodes {
            assert!(node.classes.is_empty() || node.children.is_empty());
            for child in &node.children {
                assert_ne!(child.children.len(), 1, "it could be shortened");
                let atoms = child.blocks.iter().flatten().copied();
                let parents = atoms.filter(|atom| matches!(atom, Atom::Parent(_)));
                assert!(parents.eq((0..node.blocks.len()).map(Atom::Parent)));
                assert!(
                    child
                        .blocks
                        .iter()
                        .all(|b| b.len() <= 2 * node.blocks.len() + 1)
                );
            }
            for atom in node.blocks.iter().flatten() {
                if let Atom::Item(item) = atom {
                    let variable = item.variable().expect("it is trimmed");
                    assert!(!variables.contains(&variable), "a variable has one place");
                    variables.push(variable);
                }
            }
        }
    }
}

fn evaluate(word: &Word, valuation: &[Output], symbol: impl Fn(Item) -> Output) -> Output {
    let item = |&item: &Item| match item {
        Item::Variable(variable) => valuation[variable.index()].clone(),
        _ => symbol(item),
    };
    word.iter().flat_map(item).collect()
}

/// Each leaf unrolls to the left blocks that the function has for a suffix of its class.
fn assert_complete(
    (tree, valuation): (&Tree, &[Output]),
    (class, position): (&PrefixClass, &Position),
    machine: &Ssrt,
    prefix: &[Symbol],
) {
    for (suffix, blocks) in class.suffixes.iter().zip(tree.layout(class).0) {
        let Some(suffix) = suffix else { continue };
        let suffix = Scheme(&position.registers).restore(suffix);
        let factored = machine
            .factor(prefix, &suffix)
            .expect("the class is defined");
        let expected = factored.blocks(Part::Left);
        let expected = expected.map(|block| block.iter().filter_map(|p| p.triple()).collect());
        let held = blocks
            .iter()
            .map(|b| evaluate(b, valuation, |_| unreachable!()));
        assert_eq!(held.collect::<Vec<_>>(), expected.collect::<Vec<Output>>());
    }
}

#[test]
fn trees_alone_give_an_equivalent_transducer_that_passes_the_checks() {
    for (machine, hypothesis) in cases() {
        let table = explore::<Tree>(&hypothesis, 5_000).unwrap();
        let sides = sides("Built", machine.input(), machine.output()).unwrap();
        let source = Ssrt::from_model(lower(&table, "Built", &sides)).to_string();
        let built = Ssrt::parse(&source).unwrap();
        assert_eq!(Search::new().distinguish(&built, &machine), Ok(None));
    }
}

#[test]
fn trees_stay_reduced_and_complete_and_registers_hold_just_the_influencing_values() {
    let (mut rng, mut deepest, mut most_held) = (Rng::with_seed(0), 0, 0);
    for (machine, hypothesis) in cases() {
        let walks = Walks::new(&hypothesis);
        for _ in 0..12 {
            let word = walks.extend(&[], 10, &mut rng);
            let mut position = Position::default();
            let (mut tree, mut valuation) = (Tree::initial(&hypothesis.classes[0]), Vec::new());
            for (index, &symbol) in word.iter().enumerate() {
                let (next, words) = tree.step(hypothesis.edge(&position, symbol));
                let mut used: Vec<_> = words
                    .iter()
                    .flatten()
                    .filter_map(|i| i.variable())
                    .collect();
                used.sort();
                assert!(
                    used.windows(2).all(|pair| pair[0] != pair[1]),
                    "it is copyless"
                );

                let written = |item| {
                    let Item::Symbol(LetterId(letter), source) = item else {
                        unreachable!()
                    };
                    let value = read(source, symbol.value, &position.registers);
                    vec![Symbol::new(letter, value.0).at(index + 1)]
                };
                valuation = words
                    .iter()
                    .map(|w| evaluate(w, &valuation, written))
                    .collect();
                (tree, position) = (next, hypothesis.step(&position, symbol));
                let (class, prefix) = (&hypothesis.classes[position.class], &word[..=index]);
                tree.assert_reduced(class);
                assert_complete((&tree, &valuation), (class, &position), &machine, prefix);

                let influencing = Search::new().influencing(&machine, prefix).unwrap();
                let mut influencing: Vec<_> = influencing.iter().map(|i| i.value).collect();
                let mut held = position.registers.clone();
                influencing.sort();
                held.sort();
                held.dedup();
                assert_eq!(held, influencing, "after {prefix:?} in\n{machine}");
                (deepest, most_held) = (deepest.max(tree.depth()), most_held.max(held.len()));
            }
        }
    }
    assert!(
        deepest > 1 && most_held > 1,
        "the cases are too easy to show anything"
    );
}
