//! Solving word equations for the variables on their right, by guessing and backtracking.

use std::collections::BTreeMap;

use ssrt_dsl::model::VariableId;

use super::contents::Classes;
use crate::error::Result;
use crate::exact::IndexSet;
use crate::exact::step::{Equation, Token};
use crate::search::Meter;

/// Guesses before the equations are given up on.
const MOST_GUESSES: usize = 2_000;

/// For each variable on the right, a word of those on the left. None of these is used twice.
type Solution = BTreeMap<VariableId, Vec<VariableId>>;

/// `classes` says which of the variables on the left are empty or equal.
pub fn solve(
    equations: &IndexSet<Equation>,
    classes: &Classes,
    meter: &mut Meter,
) -> Result<Option<Solution>> {
    Solver::new(equations, classes).solve(meter)
}

struct Solver<'a> {
    /// The left sides as classes of equal variables. Shorter right sides come first.
    equations: Vec<(Vec<usize>, Vec<VariableId>)>,
    classes: &'a Classes,
    solution: BTreeMap<VariableId, Vec<usize>>,
    guesses: usize,
}

impl<'a> Solver<'a> {
    fn new(equations: &IndexSet<Equation>, classes: &'a Classes) -> Self {
        let variables = |word: &[Token]| -> Vec<_> {
            word.iter().filter_map(|token| token.variable()).collect()
        };
        let spell = |word| {
            variables(word)
                .iter()
                .filter_map(|x| classes.get(x).copied())
                .collect()
        };
        let mut equations: Vec<_> = equations
            .iter()
            .map(|[left, right]| (spell(left), variables(right)))
            .collect();
        equations.sort_by_key(|(_, right)| right.len());
        Self {
            equations,
            classes,
            solution: BTreeMap::new(),
            guesses: 0,
        }
    }

    fn solve(&mut self, meter: &mut Meter) -> Result<Option<Solution>> {
        meter.spend(1 + self.equations.len() / 4)?;
        self.guesses += 1;
        let mut open = None;
        for (left, right) in &self.equations {
            let known = right.iter().map_while(|x| self.solution.get(x));
            let unknown = right.get(known.clone().count());
            match (
                left.strip_prefix(&known.flatten().copied().collect::<Vec<_>>()[..]),
                unknown,
            ) {
                (Some([]), None) => {}
                (Some(rest), Some(&variable)) => {
                    _ = open.get_or_insert_with(|| (variable, rest.to_vec()))
                }
                _ => return Ok(None),
            }
        }
        let members = self.members();
        let Some((variable, rest)) = open.filter(|_| members.is_some()) else {
            return Ok(members);
        };
        // One variable for one is the likeliest, and the easiest to read.
        let lengths = [1, 0].into_iter().chain(2..=rest.len());
        for word in lengths.filter_map(|length| rest.get(..length)) {
            if self.guesses > MOST_GUESSES {
                break;
            }
            self.solution.insert(variable, word.to_vec());
            if let Some(found) = self.solve(meter)? {
                return Ok(Some(found));
            }
        }
        self.solution.remove(&variable);
        Ok(None)
    }

    /// The solution so far with a variable for each use of a class, unless that takes a copy.
    fn members(&self) -> Option<Solution> {
        let mut free = self.classes.clone();
        let mut take = |wanted: VariableId, class: usize| {
            let members = free
                .iter()
                .filter(|&(_, &other)| other == class)
                .map(|(&x, _)| x);
            let member = members.min_by_key(|&x| x != wanted)?;
            free.remove(&member).map(|_| member)
        };
        let words = self.solution.iter();
        words
            .map(|(&x, word)| {
                Some((
                    x,
                    word.iter()
                        .map(|&class| take(x, class))
                        .collect::<Option<_>>()?,
                ))
            })
            .collect()
    }
}
