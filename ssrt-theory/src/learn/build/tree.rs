//! Dependency trees: the paper's way to hold the left blocks of every suffix class with no copying.
//!
//! Several suffix classes may need the same blocks, and only a later symbol tells which one will
//! have them. Until then the blocks stay in a node, and each claimant is a child that refers to them.

use std::mem::take;

use ssrt_dsl::model::{Id, Item, VariableId, Word};

use super::explore::{Layout, Storage};
use crate::learn::hypothesis::{Atom, Edge, PrefixClass, substitute};

/// A node with all that is below it. The root has no blocks.
#[derive(Debug, Clone, Default)]
pub struct Tree {
    /// The block descriptions. They refer to each block of the parent once, in order.
    blocks: Vec<Vec<Atom>>,
    children: Vec<Tree>,
    /// For a leaf, the suffix classes whose left blocks it describes.
    classes: Vec<usize>,
}

impl Storage for Tree {
    fn initial(class: &PrefixClass) -> Self {
        Self {
            classes: (0..class.suffixes.len()).collect(),
            ..Self::default()
        }
    }

    fn step(&self, edge: &Edge) -> (Self, Vec<Word>) {
        let mut tree = self.clone();
        tree.extend(edge);
        tree.shorten();
        tree.hoist();
        tree.shorten();
        let mut words = Vec::new();
        tree.trim(&mut words);
        (tree, words)
    }

    fn layout(&self, class: &PrefixClass) -> Layout {
        let mut layout = vec![Vec::new(); class.suffixes.len()];
        self.unroll(&[], &mut layout);
        Layout(layout)
    }
}

impl Tree {
    /// Gives each suffix class of the edge's target a leaf, under the leaf of its parent class,
    /// and drops the branches that get none.
    fn extend(&mut self, edge: &Edge) {
        self.children.retain_mut(|child| {
            child.extend(edge);
            !child.children.is_empty()
        });
        let old = take(&mut self.classes);
        for (class, step) in edge.steps.iter().enumerate() {
            if let Some(step) = step.as_ref().filter(|step| old.contains(&step.parent)) {
                self.children.push(Self {
                    blocks: step.blocks.clone(),
                    children: Vec::new(),
                    classes: vec![class],
                });
            }
        }
    }

    /// Bypasses each inner node that has one child or adds nothing, and joins equal leaves.
    fn shorten(&mut self) {
        for mut child in take(&mut self.children) {
            child.shorten();
            let is_needless = child.children.len() == 1 || child.adds_nothing();
            if child.children.is_empty() || !is_needless {
                self.adopt(child);
                continue;
            }
            for mut grandchild in child.children {
                grandchild.blocks = substitute(&grandchild.blocks, &child.blocks, Atom::Item);
                self.adopt(grandchild);
            }
        }
    }

    fn adds_nothing(&self) -> bool {
        let mut blocks = self.blocks.iter();
        blocks.all(|block| matches!(block[..], [Atom::Parent(_)]))
    }

    fn adopt(&mut self, child: Self) {
        let is_twin = |other: &&mut Self| {
            other.children.is_empty() && child.children.is_empty() && other.blocks == child.blocks
        };
        match self.children.iter_mut().find(is_twin) {
            Some(twin) => twin.classes.extend(child.classes),
            None => self.children.push(child),
        }
    }

    /// Does once, in this node, what all its children do to one of its blocks. The paper has no
    /// such step: it spares variables, and changes no leaf's unrolling.
    fn hoist(&mut self) {
        self.children.iter_mut().for_each(Self::hoist);
        for index in (0..self.blocks.len()).rev() {
            while let Some(atom @ Atom::Item(_)) = self.neighbour(index, -1) {
                self.remove_neighbours(index, -1);
                self.blocks[index].insert(0, atom);
            }
            while let Some(atom) = self.neighbour(index, 1) {
                self.remove_neighbours(index, 1);
                match atom {
                    Atom::Item(_) => self.blocks[index].push(atom),
                    Atom::Parent(next) => self.join(index, next),
                }
            }
        }
    }

    /// What stands on one side of the reference to a block, if it is the same in every child.
    fn neighbour(&self, index: usize, side: isize) -> Option<Atom> {
        let mut neighbours = self.children.iter().map(|child| {
            let (block, place) = child.reference(index);
            child.blocks[block].get(place.checked_add_signed(side)?)
        });
        let first = neighbours.next()??;
        neighbours
            .all(|other| other == Some(first))
            .then_some(*first)
    }

    fn remove_neighbours(&mut self, index: usize, side: isize) {
        for child in &mut self.children {
            let (block, place) = child.reference(index);
            child.blocks[block].remove(place.wrapping_add_signed(side));
        }
    }

    fn join(&mut self, index: usize, next: usize) {
        let joined = self.blocks.remove(next);
        self.blocks[index].extend(joined);
        let blocks = self.children.iter_mut().flat_map(|child| &mut child.blocks);
        for atom in blocks.flatten() {
            match atom {
                Atom::Parent(later) if *later > next => *later -= 1,
                _ => {}
            }
        }
    }

    fn reference(&self, index: usize) -> (usize, usize) {
        let place = |(block, atoms): (usize, &Vec<Atom>)| {
            Some((block, atoms.iter().position(|&a| a == Atom::Parent(index))?))
        };
        let found = self.blocks.iter().enumerate().find_map(place);
        found.expect("a child refers to every block of its parent")
    }

    /// Puts each non-parent block in a variable of its own, and adds its content to `words`.
    fn trim(&mut self, words: &mut Vec<Word>) {
        for block in &mut self.blocks {
            let mut in_run = false;
            for atom in take(block) {
                match (atom, words.last_mut()) {
                    (Atom::Parent(_), _) => block.push(atom),
                    (Atom::Item(item), Some(word)) if in_run => word.push(item),
                    (Atom::Item(item), _) => {
                        block.push(Atom::Item(Item::Variable(VariableId::new(words.len()))));
                        words.push(vec![item]);
                    }
                }
                in_run = matches!(atom, Atom::Item(_));
            }
        }
        self.children.iter_mut().for_each(|child| child.trim(words));
    }

    fn unroll(&self, parent: &[Word], layout: &mut [Vec<Word>]) {
        let blocks = substitute(&self.blocks, parent, |item| item);
        for &class in &self.classes {
            layout[class] = blocks.clone();
        }
        for child in &self.children {
            child.unroll(&blocks, layout);
        }
    }
}

#[cfg(test)]
mod tests;
