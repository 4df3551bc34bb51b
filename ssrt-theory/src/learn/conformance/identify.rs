//! The suffixes that identify each class of a hypothesis.
//!
//! A faulty transition may enter another class, or put the right values in the wrong registers, or
//! lose one. So the *rivals* of a class are all classes, itself too, with their compared registers
//! filled from its values in every order.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::separate::{OWN_CARRIED, RIVAL_CARRIED, Separator, UNKNOWN};
use crate::learn::hypothesis::{Hypothesis, Position};
use crate::learn::scheme::{Scheme, deltas};
use crate::{DataWord, Value};

/// How many ways to fill one rival's registers are considered: all orders of six values.
const MOST_ORDERS: usize = 720;

type Suffixes = IndexSet<DataWord, FxBuildHasher>;

pub struct Identifiers<'a> {
    hypothesis: &'a Hypothesis,
    separator: Separator<'a>,
    /// For each class, equalized suffixes. They are *harmonised*: where a rival has the very same
    /// values, the suffixes that tell the two apart belong to both.
    plain: Vec<Suffixes>,
    /// For a class and a number of values that it has dropped, which follow its compared ones:
    /// the same, and those that tell it from rivals which have kept such values.
    widened: FxHashMap<(usize, usize), Suffixes>,
    has_skipped_orders: bool,
}

impl<'a> Identifiers<'a> {
    pub fn new(hypothesis: &'a Hypothesis) -> Self {
        let classes = hypothesis.classes.iter();
        // The empty suffix shows acceptance, and the others show all that a transition can write.
        let members = classes.map(|class| {
            let defined = class.suffixes.iter().flatten().cloned();
            [DataWord::new()].into_iter().chain(defined).collect()
        });
        let mut identifiers = Self {
            hypothesis,
            separator: Separator::new(hypothesis),
            plain: members.collect(),
            widened: FxHashMap::default(),
            has_skipped_orders: false,
        };
        // Deep classes go first: their suffixes tend to be longer, and to serve for more rivals.
        let classes = (0..hypothesis.classes.len()).rev();
        classes
            .clone()
            .for_each(|class| identifiers.witness_registers(class));
        classes.for_each(|class| identifiers.harmonise(class));
        identifiers
    }

    /// Whether each class is told from every rival with the same values that behaves otherwise.
    pub fn are_complete(&self) -> bool {
        self.hypothesis.writes_as_it_reads()
            && !self.has_skipped_orders
            && !self.separator.has_given_up()
    }

    pub fn of(&mut self, class: usize, dropped: usize) -> &Suffixes {
        if !self.widened.contains_key(&(class, dropped)) {
            let suffixes = self.widen(class, dropped);
            self.widened.insert((class, dropped), suffixes);
        }
        &self.widened[&(class, dropped)]
    }

    fn compared(&self, class: usize) -> usize {
        self.hypothesis.classes[class].compared
    }

    /// `class` with these compared values, and carried ones that count up from `first`.
    fn position(&self, class: usize, mut registers: Vec<Value>, first: Value) -> Position {
        let carried = self.hypothesis.classes[class].registers - registers.len();
        registers.extend((first.0..).map(Value).take(carried));
        Position { class, registers }
    }

    fn own(&self, class: usize) -> Position {
        self.position(class, deltas(self.compared(class)), OWN_CARRIED)
    }

    /// `class` with its compared registers filled from so many values, in every way.
    fn rivals(&self, class: usize, values: usize) -> Vec<Position> {
        if self.separator.has_given_up() {
            return Vec::new();
        }
        let count = self.compared(class);
        let filled = |mut code: usize| {
            let mut left = deltas(values);
            let mut next = || {
                let index = code % left.len();
                code /= left.len();
                left.remove(index)
            };
            self.position(class, (0..count).map(|_| next()).collect(), RIVAL_CARRIED)
        };
        (0..orders(values, count).min(MOST_ORDERS))
            .map(filled)
            .collect()
    }

    /// Adds a suffix for each compared register that shows whether it has the right value.
    fn witness_registers(&mut self, class: usize) {
        let own = self.own(class);
        for index in 0..self.compared(class) {
            let mut values = deltas(self.compared(class));
            values[index] = UNKNOWN;
            let rival = self.position(class, values, RIVAL_CARRIED);
            let found = self
                .separator
                .separate(&own, &rival, self.plain[class].iter().cloned());
            self.plain[class].extend(found);
        }
    }

    fn harmonise(&mut self, class: usize) {
        let (own, values) = (self.own(class), self.compared(class));
        self.has_skipped_orders |= orders(values, values) > MOST_ORDERS;
        for other in (0..self.plain.len()).rev() {
            for rival in self.rivals(other, values) {
                let scheme = Scheme(self.hypothesis.compared(&rival));
                let is_mutual = self.compared(other) == values;
                let (ours, theirs) = (&self.plain[class], &self.plain[other]);
                let (shared, unshared): (Vec<_>, Vec<_>) = (ours.iter().cloned())
                    .partition(|suffix| !is_mutual || theirs.contains(&scheme.equalize(suffix)));
                let theirs = theirs.iter().map(|suffix| scheme.restore(suffix));
                let known = shared.into_iter().chain(unshared).chain(theirs);
                let found = self.separator.separate(&own, &rival, known);
                if is_mutual {
                    self.plain[other].extend(found.iter().map(|suffix| scheme.equalize(suffix)));
                }
                self.plain[class].extend(found);
            }
        }
    }

    fn widen(&mut self, class: usize, dropped: usize) -> Suffixes {
        let (own, mut suffixes) = (self.own(class), self.plain[class].clone());
        let values = self.compared(class) + dropped;
        for other in (0..self.plain.len()).rev() {
            if self.compared(other) > self.compared(class) {
                for rival in self.rivals(other, values) {
                    let found = self
                        .separator
                        .separate(&own, &rival, suffixes.iter().cloned());
                    suffixes.extend(found);
                }
            }
        }
        suffixes
    }
}

/// In how many ways `count` registers can be given distinct ones of so many values.
fn orders(values: usize, count: usize) -> usize {
    let choices = (0..count).map(|taken| values.saturating_sub(taken));
    choices.fold(1, usize::saturating_mul)
}
