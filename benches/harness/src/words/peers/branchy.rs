//! Peers for any value type. They clone only what they write twice.

use std::collections::VecDeque;
use std::mem::swap;

use super::{
    Applied, Bound, Change, Edit, Field, Letter, Level, Line, Name, Output, Report, Symbol, Tag,
};

pub fn committed_rows<D: Eq>(input: impl IntoIterator<Item = (Change, D)>) -> Output<Applied, D> {
    let mut input = input.into_iter();
    let mut out = Vec::with_capacity(input.size_hint().0);
    while let Some((change, id)) = input.next() {
        if change != Change::Begin {
            return None;
        }
        // The id holds the place of the commit.
        let start = out.len();
        out.push((Applied::Commit, id));
        let (change, id) = loop {
            match input.next()? {
                (Change::Row, row) => out.push((Applied::Row, row)),
                other => break other,
            }
        };
        match change {
            Change::Commit if id == out[start].1 => out[start].1 = id,
            Change::Rollback if id == out[start].1 => out.truncate(start),
            _ => return None,
        }
    }
    Some(out)
}

pub fn dedup<D: Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let input = input.into_iter();
    let mut out = Vec::with_capacity(input.size_hint().0);
    for symbol in input {
        if out.last() != Some(&symbol) {
            out.push(symbol);
        }
    }
    Some(out)
}

pub fn dedup_recent<D: Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let input = input.into_iter();
    let mut out = Vec::with_capacity(input.size_hint().0);
    for symbol in input {
        if !out.iter().rev().take(3).any(|kept| *kept == symbol) {
            out.push(symbol);
        }
    }
    Some(out)
}

pub fn failed_logins<D: Eq>(input: impl IntoIterator<Item = (Line, D)>) -> Output<Report, D> {
    let input = input.into_iter();
    let mut out: Vec<(Report, D)> = Vec::with_capacity(input.size_hint().0);
    let (mut start, mut failed) = (0, false);
    for (line, value) in input {
        if out.last().is_none_or(|last| last.1 != value) {
            if !failed {
                out.truncate(start);
            }
            (start, failed) = (out.len(), false);
        }
        if line == Line::Failure && !failed {
            out.insert(start, (Report::Verdict, value));
            failed = true;
        } else {
            out.push((Report::Context, value));
        }
    }
    if !failed {
        out.truncate(start);
    }
    Some(out)
}

pub fn identity_or_reverse<D: Eq>(
    input: impl IntoIterator<Item = (Letter, D)>,
) -> Output<Letter, D> {
    let mut out = Vec::from_iter(input);
    if matches!(&out[..], [first, .., last] if first.1 != last.1) {
        out.reverse();
    }
    Some(out)
}

pub fn reverse<D>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let mut out = Vec::from_iter(input);
    out.reverse();
    Some(out)
}

/// A deque that is exactly full becomes a `Vec` without a move.
pub fn reverse_deque<D>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let input = input.into_iter();
    let mut out = VecDeque::with_capacity(input.size_hint().0);
    input.for_each(|symbol| out.push_front(symbol));
    Some(out.into())
}

pub fn reverse_runs<D: Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let mut out = Vec::from_iter(input);
    out.chunk_by_mut(|a, b| a == b).for_each(<[_]>::reverse);
    out.reverse();
    Some(out)
}

pub fn run_bounds<D: Clone + Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Bound, D> {
    let mut values = input.into_iter().map(|(_, value)| value);
    let mut out = Vec::with_capacity(values.size_hint().0);
    let mut next = values.next();
    while let Some(first) = next.take() {
        let mut last = None;
        for value in values.by_ref() {
            if value != first {
                next = Some(value);
                break;
            }
            last = Some(value);
        }
        let last = last.unwrap_or_else(|| first.clone());
        out.extend([(Bound::First, first), (Bound::Last, last)]);
    }
    Some(out)
}

pub fn swap_names<D>(input: impl IntoIterator<Item = (Field, D)>) -> Output<Name, D> {
    let mut input = input.into_iter();
    let first = input.find(|symbol| symbol.0 != Field::Title)?;
    match (first, input.next()?, input.next()) {
        ((Field::FirstName, given), (Field::LastName, surname), None) => {
            Some(vec![(Name::Sur, surname), (Name::Given, given)])
        }
        _ => None,
    }
}

pub fn third_or_fourth<D: Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let mut input = input.into_iter().fuse();
    let [first, _, third, fourth, fifth] = std::array::from_fn(|_| input.next());
    input.for_each(drop);
    let chosen = if first == fifth { third } else { fourth };
    Some(fifth.and(chosen).into_iter().collect())
}

/// Indexing by the letter leaves no branch to mispredict.
pub fn triage<D>(input: impl IntoIterator<Item = (Level, D)>) -> Output<Level, D> {
    let input = input.into_iter();
    let mut groups = [(); 3].map(|()| Vec::with_capacity(input.size_hint().0));
    for symbol in input {
        groups[symbol.0 as usize].push(symbol);
    }
    let [mut out, mut warnings, mut notes] = groups;
    out.append(&mut warnings);
    out.append(&mut notes);
    Some(out)
}

/// The closing tags are the input in order, so each nest is written straight from it.
pub fn nest_in_turn<D: Clone>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Tag, D> {
    let mut input = input.into_iter().map(|(_, value)| value);
    let length = input.size_hint().0;
    let [mut next, mut other] = [(); 2].map(|()| Vec::with_capacity(length / 2 + 1));
    while let Some(value) = input.next() {
        next.push(value);
        let Some(value) = input.next() else {
            swap(&mut next, &mut other);
            break;
        };
        other.push(value);
    }
    let mut out = Vec::with_capacity(2 * (next.len() + other.len()));
    for nest in [next, other] {
        out.extend(nest.iter().rev().map(|value| (Tag::Open, value.clone())));
        out.extend(nest.into_iter().map(|value| (Tag::Close, value)));
    }
    Some(out)
}

pub fn splice<D>(input: impl IntoIterator<Item = (Edit, D)>) -> Output<Edit, D> {
    let input = input.into_iter();
    let mut active = VecDeque::with_capacity(input.size_hint().0);
    let mut spare = VecDeque::new();
    for symbol in input {
        match symbol.0 {
            Edit::Append => active.push_back(symbol),
            Edit::Prepend => active.push_front(symbol),
            Edit::Switch => {
                swap(&mut active, &mut spare);
                active.push_back(symbol);
            }
            Edit::Join => {
                spare.push_back(symbol);
                join(&mut spare, &mut active);
            }
        }
    }
    join(&mut active, &mut spare);
    Some(spare.into())
}

/// Leaves both lists in `back`, having moved only the shorter.
#[inline(always)]
fn join<T>(front: &mut VecDeque<T>, back: &mut VecDeque<T>) {
    if front.len() < back.len() {
        while let Some(item) = front.pop_back() {
            back.push_front(item);
        }
    } else {
        while let Some(item) = back.pop_front() {
            front.push_back(item);
        }
        swap(front, back);
    }
}
