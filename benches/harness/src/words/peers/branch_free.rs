//! Peers for `Copy` values. They store every symbol, and let arithmetic decide what stays.

use std::hint::select_unpredictable as select;
use std::mem::take;

use super::{Applied, Bound, Change, Edit, Line, Output, Report, Symbol};

/// A vector that can be written at any index. Safe code must fill it first, and does so a little
/// at a time, so that the real write finds its slot in the cache.
struct Slots<T>(Vec<T>);

impl<T: Copy> Slots<T> {
    fn sized_for(input: &impl Iterator) -> Self {
        Self(Vec::with_capacity(input.size_hint().0 + 1024))
    }

    #[inline(always)]
    fn put(&mut self, at: usize, item: T) {
        match self.0.get_mut(at) {
            Some(slot) => *slot = item,
            None => self.0 = Self::grown(take(&mut self.0), at, item),
        }
    }

    /// By value, so that the caller's pointer and length can stay in registers.
    #[cold]
    fn grown(mut items: Vec<T>, at: usize, item: T) -> Vec<T> {
        items.resize(at + 512, item);
        items
    }

    fn finish(mut self, length: usize) -> Option<Vec<T>> {
        self.0.truncate(length);
        Some(self.0)
    }
}

pub fn committed_rows<D: Copy + Eq>(
    input: impl IntoIterator<Item = (Change, D)>,
) -> Output<Applied, D> {
    let mut input = input.into_iter();
    let mut out = Slots::sized_for(&input);
    let mut id = match input.next() {
        None => return out.finish(0),
        Some((Change::Begin, id)) => id,
        Some(_) => return None,
    };
    let (mut start, mut length, mut open, mut faults) = (0, 1, true, false);
    for (change, value) in input {
        let (begins, commits) = (change == Change::Begin, change == Change::Commit);
        let closes = change as u8 >= Change::Commit as u8;
        faults |= (open == begins) | (closes & (value != id));
        open = !closes;
        id = select(begins, value, id);
        start = select(begins, length, start);
        let letter = select(commits, Applied::Commit, Applied::Row);
        out.put(select(commits, start, length), (letter, value));
        length += usize::from(open);
        length = select(change == Change::Rollback, start, length);
    }
    out.finish(length).filter(|_| !open && !faults)
}

pub fn dedup<D: Copy + Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Symbol, D> {
    let mut input = input.into_iter();
    let mut out = Slots::sized_for(&input);
    let Some(mut previous) = input.next() else {
        return out.finish(0);
    };
    out.put(0, previous);
    let mut length = 1;
    for symbol in input {
        out.put(length, symbol);
        length += usize::from(symbol != previous);
        previous = symbol;
    }
    out.finish(length)
}

pub fn dedup_recent<D: Copy + Eq>(
    input: impl IntoIterator<Item = (Symbol, D)>,
) -> Output<Symbol, D> {
    let mut input = input.into_iter();
    let mut out = Slots::sized_for(&input);
    let Some(first) = input.next() else {
        return out.finish(0);
    };
    out.put(0, first);
    let (mut newest, mut middle, mut oldest, mut length) = (first.1, first.1, first.1, 1);
    for (letter, value) in input {
        let fresh = (value != newest) & (value != middle) & (value != oldest);
        out.put(length, (letter, value));
        length += usize::from(fresh);
        oldest = select(fresh, middle, oldest);
        middle = select(fresh, newest, middle);
        newest = select(fresh, value, newest);
    }
    out.finish(length)
}

/// Each connection begins with a free slot, for its verdict.
pub fn failed_logins<D: Copy + Eq>(
    input: impl IntoIterator<Item = (Line, D)>,
) -> Output<Report, D> {
    let mut input = input.into_iter().peekable();
    let mut out = Slots::sized_for(&input);
    let Some(&(_, mut connection)) = input.peek() else {
        return out.finish(0);
    };
    // `kept` is the length of the output if the input ends here.
    let (mut start, mut length, mut kept, mut failed) = (0, 1, 0, false);
    for (line, value) in input {
        let same = value == connection;
        connection = value;
        start = select(same, start, kept);
        length = select(same, length, kept + 1);
        failed &= same;
        let verdict = (line == Line::Failure) & !failed;
        let letter = select(verdict, Report::Verdict, Report::Context);
        out.put(select(verdict, start, length), (letter, value));
        length += usize::from(!verdict);
        failed |= verdict;
        kept = select(failed, length, kept);
    }
    out.finish(kept)
}

/// Lists where the runs start, then copies each short run as one fixed block.
pub fn reverse_runs<D: Copy + Eq>(
    input: impl IntoIterator<Item = (Symbol, D)>,
) -> Output<Symbol, D> {
    const BLOCK: usize = 12;
    let symbols = Vec::from_iter(input);
    let mut out = Vec::with_capacity(symbols.len() + BLOCK);
    let mut end = symbols.len();
    let mut copy_run = |start: usize| {
        let length = out.len() + end - start;
        match symbols[start..].first_chunk::<BLOCK>() {
            Some(block) if end - start <= BLOCK => out.extend_from_slice(block),
            _ => out.extend_from_slice(&symbols[start..end]),
        }
        out.truncate(length);
        end = start;
    };
    let mut starts = [0; 256];
    for from in (1..symbols.len()).step_by(starts.len()).rev() {
        let pairs = symbols[from - 1..].windows(2).take(starts.len());
        let mut count = 0;
        for (offset, pair) in pairs.enumerate() {
            starts[count % 256] = from + offset;
            count += usize::from(pair[0] != pair[1]);
        }
        starts[..count].iter().rev().for_each(|&at| copy_run(at));
    }
    copy_run(0);
    Some(out)
}

pub fn run_bounds<D: Copy + Eq>(input: impl IntoIterator<Item = (Symbol, D)>) -> Output<Bound, D> {
    let mut input = input.into_iter();
    let mut out = Slots::sized_for(&input);
    let Some((_, mut latest)) = input.next() else {
        return out.finish(0);
    };
    out.put(0, (Bound::First, latest));
    let mut length = 1;
    for (_, value) in input {
        out.put(length, (Bound::Last, latest));
        out.put(length + 1, (Bound::First, value));
        length += 2 * usize::from(value != latest);
        latest = value;
    }
    out.put(length, (Bound::Last, latest));
    out.finish(length + 1)
}

/// Links the symbols where they lie. Every edit puts one between two lists, which may be empty.
pub fn splice<D: Copy>(input: impl IntoIterator<Item = (Edit, D)>) -> Output<Edit, D> {
    // A list is its first and last symbol, counted from 1. What is linked to 0 is never read.
    const EMPTY: (usize, usize) = (0, 0);
    let symbols = Vec::from_iter(input);
    let mut next = vec![0; symbols.len() + 1];
    let (mut active, mut spare) = (EMPTY, EMPTY);
    for (at, &(edit, _)) in (1..).zip(&symbols) {
        let takes_spare = edit as u8 >= Edit::Switch as u8;
        let before_active = edit as u8 % 2 == 1;
        let (rest, right) = (
            select(before_active, EMPTY, active),
            select(before_active, active, EMPTY),
        );
        let left = select(takes_spare, spare, rest);
        spare = select(takes_spare, rest, spare);
        next[left.1] = at;
        next[at] = right.0;
        active = (
            select(left.0 == 0, at, left.0),
            select(right.1 == 0, at, right.1),
        );
    }
    next[active.1] = spare.0;
    let mut at = active.0;
    let follow = |_| {
        let symbol = symbols[at - 1];
        at = next[at];
        symbol
    };
    Some((0..symbols.len()).map(follow).collect())
}
