//! Thriftier ways to hold left blocks than a tree, where they work: a symbol is written once,
//! however many suffix classes want it.
//!
//! A tree shares only along its branches, so `n` buffers that can each be dropped cost it about
//! `2ⁿ` leaves. This needs `n` variables. But where two classes want shared symbols in different
//! orders, their variables never join, and outgrow any limit.

use std::collections::{BTreeMap, BTreeSet};

use ssrt_dsl::model::{Id, Item, VariableId, Word};

use super::explore::{Layout, Storage};
use crate::learn::hypothesis::{Edge, PrefixClass};

/// If `WARY`, classes share a symbol only where they have it between the same variables.
pub struct Sharing<const WARY: bool>(Layout);

/// An item in a block. Classes share those that are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Occurrence {
    item: Item,
    between: [Option<VariableId>; 2],
    /// How many like it stand before it in its class.
    number: usize,
}

impl<const WARY: bool> Storage for Sharing<WARY> {
    const MOST_VARIABLES: usize = 16;

    fn initial(class: &PrefixClass) -> Self {
        Self(Layout(vec![Vec::new(); class.suffixes.len()]))
    }

    /// Makes a variable of each longest run of items that no class takes apart.
    fn step(&self, edge: &Edge) -> (Self, Vec<Word>) {
        let Layout(mut wanted) = self.0.after(edge);
        let contents = absorb(&mut wanted);
        let classes: Vec<_> = wanted.iter().map(|b| occurrences(b, WARY)).collect();
        let mut neighbours = BTreeMap::<_, Vec<_>>::new();
        for block in classes.iter().flatten() {
            for (place, &occurrence) in block.iter().enumerate() {
                let before = place.checked_sub(1).map(|place| block[place]);
                let pair = (before, block.get(place + 1).copied());
                neighbours.entry(occurrence).or_default().push(pair);
            }
        }
        let inseparable = |first: &Occurrence, second: &Occurrence| {
            let mut after = neighbours[first].iter().map(|pair| pair.1);
            let mut before = neighbours[second].iter().map(|pair| pair.0);
            after.all(|next| next == Some(*second)) && before.all(|last| last == Some(*first))
        };

        let (mut words, mut variables) = (Vec::new(), BTreeMap::new());
        let content = |o: &Occurrence| contents.get(&o.item).cloned().unwrap_or(vec![o.item]);
        let mut variable = |run: &[Occurrence]| {
            Item::Variable(*variables.entry(run[0]).or_insert_with(|| {
                words.push(run.iter().flat_map(content).collect());
                VariableId::new(words.len() - 1)
            }))
        };
        let mut layout = Vec::new();
        for blocks in &classes {
            let stored = |block: &Vec<_>| block.chunk_by(inseparable).map(&mut variable).collect();
            layout.push(blocks.iter().map(stored).collect());
        }
        (Self(Layout(layout)), words)
    }

    fn layout(&self, _: &PrefixClass) -> Layout {
        self.0.clone()
    }
}

/// Takes out each symbol that stands beside a variable wherever that is used, and gives every
/// variable's content with those symbols.
fn absorb(classes: &mut [Vec<Word>]) -> BTreeMap<Item, Word> {
    let items = classes.iter().flatten().flatten().copied();
    let variables: BTreeSet<_> = items.filter(|item| item.variable().is_some()).collect();
    let content = |variable: Item| {
        let blocks = classes.iter_mut().flatten();
        let mut blocks: Vec<_> = blocks.filter(|block| block.contains(&variable)).collect();
        let mut content = vec![variable];
        for side in [1, -1] {
            let beside = |block: &Word| {
                let place = block.iter().position(|&item| item == variable)?;
                let place = place.checked_add_signed(side)?;
                Some((place, *block.get(place).filter(|i| i.variable().is_none())?))
            };
            while let Some(found) = blocks.iter().map(|b| beside(b)).collect::<Option<Vec<_>>>()
                && found.iter().all(|&(_, symbol)| symbol == found[0].1)
            {
                for (block, &(place, _)) in blocks.iter_mut().zip(&found) {
                    block.remove(place);
                }
                content.insert(if side > 0 { content.len() } else { 0 }, found[0].1);
            }
        }
        (variable, content)
    };
    variables.into_iter().map(content).collect()
}

fn occurrences(blocks: &[Word], wary: bool) -> Vec<Vec<Occurrence>> {
    let mut counts = BTreeMap::new();
    let mut occurrence = |block: &Word, place: usize| {
        let item = block[place];
        let before = block[..place].iter().rev().find_map(|item| item.variable());
        let after = block[place..].iter().find_map(|item| item.variable());
        let is_anchored = wary && item.variable().is_none();
        let between = [before, after].map(|variable| variable.filter(|_| is_anchored));
        let count = counts.entry((item, between));
        let number = *count.and_modify(|count| *count += 1).or_insert(0);
        Occurrence {
            item,
            between,
            number,
        }
    };
    let block = |block: &Word| (0..block.len()).map(|i| occurrence(block, i)).collect();
    blocks.iter().map(block).collect()
}
