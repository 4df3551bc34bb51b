//! From a table of choices to arms that do not overlap.

use ssrt_dsl::model::{Arm, Guard, LetterSet, Rank, RegisterId, RegisterSet, Sides};

use crate::exact::IndexSet;
use crate::plain::PlainArm;

/// The index of an arm whose target and update to use, or `None` to reject.
pub type Choice = Option<usize>;

/// For each class of letters, the choice when just these registers equal the value.
/// Outcomes that are not listed never arise.
pub type Table = Vec<(LetterSet, Vec<(RegisterSet, Choice)>)>;

pub fn arms_for(table: &Table, old: &[Arm], sides: &Sides) -> Vec<Arm> {
    let mut arms: Vec<Arm> = Vec::new();
    let mut is_total = table
        .iter()
        .map(|(letters, _)| letters.len())
        .sum::<usize>()
        == sides.letter_count();
    for (letters, row) in table {
        let tree = Tree::new(row);
        let choices: IndexSet<_> = row.iter().map(|&(_, choice)| choice).collect();
        let rejects = choices.contains(&None);
        is_total &= !rejects;
        for index in choices.into_iter().flatten() {
            let (rank, guard) = match tree.choice(RegisterSet::default()) {
                usual if usual == Some(index) && !rejects => (Rank::LetteredElse, Guard::TRUE),
                _ => (Rank::Plain, tree.guard(Some(index))),
            };
            let arm = Arm {
                rank,
                guard,
                letters: letters.clone(),
                ..old[index].clone()
            };
            let is_like = |other: &&mut Arm| {
                (other.rank, &other.guard, other.target(), other.update())
                    == (rank, &arm.guard, arm.target(), arm.update())
            };
            match arms.iter_mut().find(is_like) {
                Some(other) => other.letters = other.letters.union(letters),
                None => arms.push(arm),
            }
        }
    }
    settle_ranks(&mut arms, is_total, sides);
    arms
}

/// Keeps an `else` only where it takes what a guard leaves, or saves listing letters.
fn settle_ranks(arms: &mut [Arm], is_total: bool, sides: &Sides) {
    let guarded = arms.iter().filter(|arm| arm.rank == Rank::Plain);
    let guarded = guarded.fold(LetterSet::default(), |set, arm| set.union(&arm.letters));
    let is_unguarded = |arm: &Arm| arm.letters.intersection(&guarded).is_empty();
    let others = arms.len() > 1;
    let defaults = arms.iter_mut().filter(|arm| arm.rank == Rank::LetteredElse);
    if let Some(widest) = defaults.max_by_key(|arm| arm.letters.len())
        && is_total
        && others
        && (widest.letters.len() > 2 || widest.letters.len() == sides.letter_count())
    {
        (widest.rank, widest.letters) = (Rank::BareElse, LetterSet::all(sides.letter_count()));
    }
    for arm in arms
        .iter_mut()
        .filter(|arm| arm.rank == Rank::LetteredElse && is_unguarded(arm))
    {
        arm.rank = Rank::Plain;
    }
    arms.sort_by_key(|arm| {
        (
            arm.rank == Rank::BareElse,
            arm.letters.iter().next(),
            arm.rank,
        )
    });
}

enum Tree {
    Leaf(Choice),
    /// The subtrees for an equal register, and for an unequal one.
    Test(RegisterId, Box<[Tree; 2]>),
}

impl Tree {
    fn new(row: &[(RegisterSet, Choice)]) -> Self {
        let tested = RegisterSet(row.iter().fold(0, |set, (equal, _)| set | equal.0));
        let split = |register| {
            row.iter()
                .partition::<Vec<_>, _>(|(equal, _)| equal.contains(register))
        };
        let variety = |part: &[(RegisterSet, Choice)]| {
            part.iter()
                .map(|case| case.1)
                .collect::<IndexSet<_>>()
                .len()
        };
        let tests = tested.iter().map(|register| (register, split(register)));
        let tests = tests.filter(|(_, (equal, unequal))| !equal.is_empty() && !unequal.is_empty());
        match tests.min_by_key(|(_, (equal, unequal))| variety(equal) + variety(unequal)) {
            Some((register, (equal, unequal))) if variety(row) > 1 => Self::Test(
                register,
                Box::new([equal, unequal].map(|part| Self::new(&part))),
            ),
            _ => Self::Leaf(row[0].1),
        }
    }

    fn choice(&self, equal: RegisterSet) -> Choice {
        match self {
            Self::Leaf(choice) => *choice,
            Self::Test(register, subtrees) => {
                subtrees[usize::from(!equal.contains(*register))].choice(equal)
            }
        }
    }

    /// Holds just where the tree gives `wanted`.
    fn guard(&self, wanted: Choice) -> Guard {
        let (register, subtrees) = match self {
            Self::Leaf(choice) => return Guard::Constant(*choice == wanted),
            Self::Test(register, subtrees) => (*register, subtrees),
        };
        let equal = Guard::Equal(register);
        let unequal = Guard::Not(Box::new(equal.clone()));
        match subtrees.each_ref().map(|tree| tree.guard(wanted)) {
            [yes, no] if yes == no => yes,
            [Guard::Constant(true), no] => either(equal, no),
            [yes, Guard::Constant(true)] => either(unequal, yes),
            [yes, no] => either(both(equal, yes), both(unequal, no)),
        }
    }
}

fn both(first: Guard, second: Guard) -> Guard {
    match second {
        Guard::Constant(true) => first,
        Guard::Constant(false) => second,
        Guard::All(rest) => Guard::All([vec![first], rest].concat()),
        _ => Guard::All(vec![first, second]),
    }
}

fn either(first: Guard, second: Guard) -> Guard {
    match (first, second) {
        (Guard::Constant(false), only) | (only, Guard::Constant(false)) => only,
        (first, Guard::Any(rest)) => Guard::Any([vec![first], rest].concat()),
        (first, second) => Guard::Any(vec![first, second]),
    }
}
