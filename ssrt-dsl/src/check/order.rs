//! Decides whether some answers to tests of fields, order and counters can all be right at once.
//!
//! A test that holds needs its operands present. All else is best left absent, since absence only
//! makes tests false. What remains is `<`, `<=` and `!=` between values that are present, which a
//! dense order can satisfy unless a cycle of `<=` takes in a `<` or both sides of a `!=`.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;

use fixedbitset::FixedBitSet;

use crate::limits::{Budget, Exhausted};
use crate::model::{
    Access, Comparand, CounterId, CounterTest, Guard, Holder, RegisterSet, Relation, Scalar, Test,
};

/// A leaf of a guard, and whether it holds.
pub type Answer = (Guard, bool);

/// Something that has a value, or is absent.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    Access(Access),
    /// An unknown of its own, whatever its operands are.
    Difference(Access, Access),
    Constant(Scalar),
}

/// A way for the answers to be right.
#[derive(Default)]
pub struct World {
    /// The values that are compared, with the constants in order.
    pub points: Vec<Point>,
    /// For each point, those that are at least as great, itself among them.
    pub above: Vec<FixedBitSet>,
    pub unequal: Vec<(usize, usize)>,
    pub present: BTreeSet<Access>,
    pub counts: Vec<(CounterId, u64)>,
}

/// `less` is at most `greater`.
struct Edge {
    less: usize,
    greater: usize,
    is_strict: bool,
}

impl World {
    /// `None` if the answers contradict one another.
    pub fn of(answers: &[Answer], steps: &mut Budget) -> Result<Option<Self>, Exhausted> {
        steps.spend(answers.len())?;
        let Some(counts) = counts(answers) else {
            return Ok(None);
        };
        let holding = answers.iter().filter(|answer| answer.1);
        let mut world = Self {
            present: holding.flat_map(|answer| operands(&answer.0)).collect(),
            counts,
            ..Self::default()
        };
        let mut relations = Vec::new();
        for (leaf, holds) in answers {
            if matches!(leaf, Guard::Count(_)) || !world.has_all(leaf) {
                continue;
            }
            match comparison(leaf) {
                Some(comparison) => relations.push((comparison, *holds)),
                None if *holds => {}
                None => return Ok(None),
            }
        }
        let edges = world.place(&relations);
        steps.spend(world.points.len() * edges.len() / 16)?;
        world.above = closure(world.points.len(), &edges);
        let reaches = |from: usize, to: usize| world.above[from].contains(to);
        let is_sound = !edges
            .iter()
            .any(|edge| edge.is_strict && reaches(edge.greater, edge.less))
            && !world
                .unequal
                .iter()
                .any(|&(a, b)| reaches(a, b) && reaches(b, a));
        Ok(is_sound.then_some(world))
    }

    /// The registers that must be set.
    pub fn set_registers(&self) -> RegisterSet {
        self.present.iter().filter_map(Access::register).collect()
    }

    fn has_all(&self, leaf: &Guard) -> bool {
        operands(leaf)
            .iter()
            .all(|operand| self.present.contains(operand))
    }

    /// Fills in the points and what is unequal, and returns the rest of the relations.
    fn place(&mut self, relations: &[((Point, Relation, Point), bool)]) -> Vec<Edge> {
        let sides = relations
            .iter()
            .flat_map(|((left, _, right), _)| [left, right]);
        self.points = sides
            .collect::<BTreeSet<_>>()
            .into_iter()
            .cloned()
            .collect();
        let index = |point| self.points.partition_point(|known| known < point);
        let mut edges = Vec::new();
        let mut add = |less, greater, is_strict| {
            edges.push(Edge {
                less,
                greater,
                is_strict,
            })
        };
        for ((left, relation, right), holds) in relations {
            let (left, right) = (index(left), index(right));
            match (relation, holds) {
                (Relation::Equal, false) => self.unequal.push((left, right)),
                (Relation::Equal, true) => {
                    add(left, right, false);
                    add(right, left, false);
                }
                (Relation::Less, true) | (Relation::GreaterOrEqual, false) => {
                    add(left, right, true)
                }
                (Relation::LessOrEqual, true) | (Relation::Greater, false) => {
                    add(left, right, false)
                }
                (Relation::Greater, true) | (Relation::LessOrEqual, false) => {
                    add(right, left, true)
                }
                (Relation::GreaterOrEqual, true) | (Relation::Less, false) => {
                    add(right, left, false)
                }
            }
        }
        for (at, pair) in self.points.windows(2).enumerate() {
            if let [Point::Constant(less), Point::Constant(greater)] = pair
                && discriminant(less) == discriminant(greater)
            {
                add(at, at + 1, true);
            }
        }
        edges
    }
}

/// The values that are known to equal a literal, which settles their tests against all others.
pub struct Pinned(BTreeMap<Point, Scalar>);

impl Pinned {
    pub fn by<'g>(holding: impl Iterator<Item = &'g Guard>) -> Self {
        let pins = holding.filter_map(|leaf| match comparison(leaf)? {
            (point, Relation::Equal, Point::Constant(value)) => Some((point, value)),
            _ => None,
        });
        Self(pins.collect())
    }

    pub fn decides(&self, leaf: &Guard) -> Option<bool> {
        if self.0.is_empty() {
            return None;
        }
        let (point, relation, Point::Constant(other)) = comparison(leaf)? else {
            return None;
        };
        let value = self.0.get(&point)?;
        (discriminant(value) == discriminant(&other)).then(|| relation.holds(value.cmp(&other)))
    }
}

/// What must be present for a leaf to hold.
pub fn operands(leaf: &Guard) -> Vec<Access> {
    match leaf {
        Guard::Equal(register) => [Holder::Curr, Holder::Register(*register)]
            .map(|holder| Access::new(holder, None))
            .into(),
        Guard::Test(test) => test.accesses(),
        _ => Vec::new(),
    }
}

fn comparison(leaf: &Guard) -> Option<(Point, Relation, Point)> {
    let Guard::Test(test) = leaf else {
        let [left, right] = operands(leaf).try_into().ok()?;
        return Some((Point::Access(left), Relation::Equal, Point::Access(right)));
    };
    let Test::Compare(comparison) = &**test else {
        return None;
    };
    let left = match &comparison.minus {
        Some(minus) => Point::Difference(comparison.left.clone(), minus.clone()),
        None => Point::Access(comparison.left.clone()),
    };
    let right = match &comparison.right {
        Comparand::Access(access) => Point::Access(access.clone()),
        Comparand::Literal(literal) => Point::Constant(match literal.value {
            // `1` and `1.0` are one point.
            Scalar::Number { value, .. } => Scalar::Number {
                value,
                has_point: false,
            },
            ref other => other.clone(),
        }),
    };
    Some((left, comparison.relation, right))
}

fn closure(points: usize, edges: &[Edge]) -> Vec<FixedBitSet> {
    let mut next = vec![Vec::new(); points];
    for edge in edges {
        next[edge.less].push(edge.greater);
    }
    let reached = |start| {
        let (mut seen, mut pending) = (FixedBitSet::with_capacity(points), vec![start]);
        while let Some(point) = pending.pop() {
            if !seen.put(point) {
                pending.extend(&next[point]);
            }
        }
        seen
    };
    (0..points).map(reached).collect()
}

/// The least value of each counter that gives its answers.
fn counts(answers: &[Answer]) -> Option<Vec<(CounterId, u64)>> {
    let mut asked = BTreeMap::<_, Vec<(CounterTest, bool)>>::new();
    for (leaf, holds) in answers {
        if let Guard::Count(test) = leaf {
            asked.entry(test.counter).or_default().push((*test, *holds));
        }
    }
    let least = |(counter, mut tests): (CounterId, Vec<(CounterTest, bool)>)| {
        tests.sort_unstable();
        let mut value = tests
            .iter()
            .filter(|one| one.1)
            .map(|one| one.0.min)
            .max()
            .unwrap_or(0);
        for (excluded, _) in tests.iter().filter(|one| !one.1) {
            if excluded.holds(value) {
                value = excluded.max.checked_add(1)?;
            }
        }
        let fits = tests
            .iter()
            .all(|(test, holds)| test.holds(value) == *holds);
        fits.then_some((counter, value))
    };
    asked.into_iter().map(least).collect()
}
