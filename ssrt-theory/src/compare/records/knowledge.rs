//! What the tests so far have shown about the values that are held: which are there, and their order.

use std::cmp::Ordering;
use std::mem::discriminant;

use ssrt_dsl::interpret::records::Exact;
use ssrt_dsl::model::Relation;

use super::input::Part;
use crate::exact::IndexSet;

/// Stands for a value that a register holds.
pub type Name = usize;

/// The value being read.
pub const CURR: Name = usize::MAX - 1;
/// Has the key's fields, on which all the values of one machine agree.
pub const KEY: Name = usize::MAX;

pub type Literals = IndexSet<Exact>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// Its index among the [`Literals`].
    Literal(usize),
    Part(Name, Part),
    /// It is taken for an unknown of its own.
    Difference([(Name, Part); 2]),
}

/// The ways in which one term may stand to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Orders(u8);

impl Orders {
    const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    const GREATER: Self = Self(4);
    const ANY: Self = Self(7);

    pub fn of(relation: Relation) -> Self {
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        Self(
            orders
                .filter(|&order| relation.holds(order))
                .map(|order| Self::only(order).0)
                .sum(),
        )
    }

    fn only(order: Ordering) -> Self {
        Self(1 << (order as i8 + 1))
    }

    pub fn allows(self, order: Ordering) -> bool {
        self.meets(Self::only(order))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn others(self) -> Self {
        Self(self.0 ^ Self::ANY.0)
    }

    fn reversed(self) -> Self {
        Self(self.0 >> 2 | self.0 & 2 | (self.0 & 1) << 2)
    }

    /// How `a` may stand to `c`, if this is how it stands to `b`, and `next` how that stands to `c`.
    fn then(self, next: Self) -> Self {
        let either = Self(self.0 | next.0);
        match (self, next) {
            (Self::EQUAL, other) | (other, Self::EQUAL) => other,
            _ if either.meets(Self::LESS) && either.meets(Self::GREATER) => Self::ANY,
            _ => Self(either.0 & !2 | self.0 & next.0 & 2),
        }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Knowledge {
    /// The terms that are known to be there.
    present: Vec<Term>,
    /// How each of those may stand to each.
    orders: Vec<Vec<Orders>>,
    absent: Vec<Term>,
}

impl Knowledge {
    pub fn size(&self) -> usize {
        self.present.len()
    }

    pub fn has(&self, term: Term) -> Option<bool> {
        let is_present = self.present.contains(&term);
        (is_present || self.absent.contains(&term)).then_some(is_present)
    }

    pub fn add_absent(&mut self, term: Term) {
        self.absent.push(term);
    }

    /// Returns its index among those that are there.
    pub fn add_present(&mut self, term: Term, literals: &Literals) -> usize {
        if let Some(index) = self.present.iter().position(|&known| known == term) {
            return index;
        }
        let new = self.present.len();
        self.present.push(term);
        self.orders.iter_mut().for_each(|row| row.push(Orders::ANY));
        self.orders.push(vec![Orders::ANY; new + 1]);
        self.orders[new][new] = Orders::EQUAL;
        for index in 0..new {
            if let (Term::Literal(own), Term::Literal(other)) = (term, self.present[index])
                && discriminant(&literals[own]) == discriminant(&literals[other])
            {
                self.narrow(
                    [new, index],
                    Orders::only(literals[own].cmp(&literals[other])),
                );
            }
        }
        new
    }

    pub fn orders(&self, [left, right]: [usize; 2]) -> Orders {
        self.orders[left][right]
    }

    /// Adds a fact, and what follows from it. Returns `false` if that is a contradiction.
    pub fn narrow(&mut self, pair: [usize; 2], orders: Orders) -> bool {
        let mut pending = vec![(pair, orders)];
        while let Some(([a, b], orders)) = pending.pop() {
            let narrower = Orders(self.orders[a][b].0 & orders.0);
            if narrower.0 == 0 {
                return false;
            } else if narrower != self.orders[a][b] {
                (self.orders[a][b], self.orders[b][a]) = (narrower, narrower.reversed());
                for c in 0..self.present.len() {
                    let onwards = ([a, c], narrower.then(self.orders[b][c]));
                    let backwards = ([c, b], self.orders[c][a].then(narrower));
                    pending.extend(
                        [onwards, backwards]
                            .into_iter()
                            .filter(|f| f.1 != Orders::ANY),
                    );
                }
            }
        }
        true
    }

    /// The least term that is known to equal this one.
    pub fn canonical(&self, term: Term) -> Term {
        let Some(index) = self.present.iter().position(|&known| known == term) else {
            return term;
        };
        let others = self.present.iter().zip(&self.orders[index]);
        let equal = others.filter(|entry| *entry.1 == Orders::EQUAL);
        equal.map(|entry| *entry.0).min().unwrap_or(term)
    }

    /// What it knows of the parts that get a new name. `is_news` says if a part's presence is worth keeping.
    pub fn renamed(
        &self,
        rename: impl Fn(Name, Part) -> Option<Name>,
        is_news: impl Fn(Part) -> bool,
    ) -> Self {
        let renamed = |term: Term| match term {
            Term::Part(name, part) => Some(Term::Part(rename(name, part)?, part)),
            Term::Literal(_) | Term::Difference(_) => None,
        };
        let all = self.present.iter().copied().zip(0..);
        let parts = Vec::from_iter(
            all.clone()
                .filter_map(|(term, i)| Some((renamed(term)?, i))),
        );
        let literals = Vec::from_iter(all.filter(|entry| matches!(entry.0, Term::Literal(_))));
        let bounds = |a: usize, b: usize| a != b && self.orders[a][b] != Orders::ANY;
        // A literal is left out where a nearer one says more.
        let is_nearest = |part: usize, literal: usize| {
            let implies = |&(_, other): &(Term, usize)| {
                let through = self.orders[part][other].then(self.orders[other][literal]);
                other != literal && through == self.orders[part][literal]
            };
            bounds(part, literal) && !literals.iter().any(implies)
        };
        let needed_literals = (literals.iter())
            .filter(|literal| parts.iter().any(|part| is_nearest(part.1, literal.1)));
        let needed_parts = parts.iter().filter(|&&(term, index)| {
            matches!(term, Term::Part(_, part) if is_news(part))
                || parts
                    .iter()
                    .chain(&literals)
                    .any(|other| bounds(index, other.1))
        });
        let mut kept = Vec::from_iter(needed_literals.chain(needed_parts).copied());
        kept.sort_unstable();
        let row = |&(_, a): &(Term, usize)| kept.iter().map(|&(_, b)| self.orders[a][b]).collect();
        let mut absent = Vec::from_iter(self.absent.iter().copied().filter_map(renamed));
        absent.sort_unstable();
        Self {
            orders: kept.iter().map(row).collect(),
            present: kept.iter().map(|entry| entry.0).collect(),
            absent,
        }
    }
}
