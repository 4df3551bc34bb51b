//! Equality of outputs without origins (Alur and Černý, POPL 2011).
//!
//! Two outputs differ if a symbol can be marked in each, such that the two are different and have
//! equally many symbols to their left; or if one output has a symbol at the other's length. Going
//! back from the end of the input, it is enough to know which variable holds each mark, and which
//! lie to its left. An edge weighs the symbols that it puts left of the first mark, less those left
//! of the second. So the question is whether some walk to the start weighs zero.

use rustc_hash::FxHashMap;
use ssrt_dsl::model::Id;

use super::walks::{Arc, zero_walk};
use crate::error::Result;
use crate::exact::IndexSet;
use crate::exact::paths::{Edge, NodeId, Paths, StepId};
use crate::exact::step::Token;
use crate::search::Meter;

/// What one step does to the variables of both runs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Writing {
    /// For each run, its variables after the step.
    pub words: [Vec<Vec<Token>>; 2],
    /// What is known of each [`Token::Symbol`].
    pub symbols: Vec<Known>,
    /// For each value that is held after the step, its name before. `None` is the one being read.
    pub names: Vec<Option<usize>>,
}

/// What tells that a symbol equals one that another step writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Known {
    Byte(u8),
    /// Nothing does.
    Free,
    /// It is made in some way from the value of this name, or else from a new one being read.
    Value {
        way: usize,
        name: Option<usize>,
    },
}

/// Where a run's mark is.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Aim {
    left: Vec<usize>,
    /// The variable that holds the mark, until the step that wrote it is undone.
    holder: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Spot {
    node: NodeId,
    aims: [u32; 2],
    /// The marked symbol, while just one has been undone. A byte is left to the arcs' tags.
    marked: Known,
}

/// One way to undo a step for one run.
#[derive(Clone, Copy)]
struct Undone {
    aim: u32,
    left: i32,
    symbol: Option<usize>,
}

/// `end` is the node at which both runs accept.
pub fn differing_path(
    paths: &Paths,
    writings: &IndexSet<Writing>,
    end: NodeId,
    meter: &mut Meter,
) -> Result<Option<Vec<Edge>>> {
    let inside = Aim {
        left: Vec::new(),
        holder: Some(0),
    };
    let behind = Aim {
        left: vec![0],
        holder: None,
    };
    let mut aims = IndexSet::from_iter([inside, behind]);
    let start = |aims| Spot {
        node: end,
        aims,
        marked: Known::Free,
    };
    let mut spots = IndexSet::from_iter([[0, 0], [0, 1], [1, 0]].map(start));
    let starts = spots.len();
    let mut undone = FxHashMap::<(usize, u32, StepId), Vec<Undone>>::default();
    let (mut arcs, mut goals) = (Vec::new(), Vec::new());
    while let Some(&spot) = spots.get_index(arcs.len()) {
        let mut leaving = Vec::new();
        for &(source, step) in &paths.nodes[spot.node as usize].incoming {
            let writing = &writings[step as usize];
            let keys = [0, 1].map(|side| (side, spot.aims[side], step));
            for key @ (side, aim, _) in keys {
                let entry = undone.entry(key);
                entry.or_insert_with(|| undo(&writing.words[side], aim, &mut aims));
            }
            let [firsts, seconds] = keys.each_ref().map(|key| &undone[key]);
            meter.spend(1 + firsts.len() * seconds.len())?;
            for first in firsts {
                for second in seconds {
                    let pending =
                        [first, second].map(|way| aims[way.aim as usize].holder.is_some());
                    let symbols = [first.symbol, second.symbol];
                    let Some((marked, tag)) = marked_before(spot.marked, symbols, pending, writing)
                    else {
                        continue;
                    };
                    let before = Spot {
                        node: source,
                        aims: [first.aim, second.aim],
                        marked,
                    };
                    leaving.push(Arc {
                        target: spots.insert_full(before).0 as u32,
                        weight: first.left - second.left,
                        tag,
                        label: step,
                    });
                }
            }
        }
        let is_found = |&aim: &u32| aims[aim as usize].holder.is_none();
        goals.push(spot.node == 0 && spot.aims.iter().all(is_found));
        meter.spend(4)?;
        leaving.sort_unstable();
        leaving.dedup_by_key(|arc| (arc.target, arc.weight, arc.tag));
        leaving.shrink_to_fit();
        arcs.push(leaving);
    }
    let Some(walk) = zero_walk(arcs, starts, &goals, meter)? else {
        return Ok(None);
    };
    let sources = walk.iter().map(|arc| spots[arc.target as usize].node);
    let edges = [end].into_iter().chain(sources).zip(&walk);
    let edge = |(node, arc): (NodeId, &Arc)| Edge {
        node,
        step: Some(arc.label),
    };
    Ok(Some(
        Vec::from_iter(edges).into_iter().rev().map(edge).collect(),
    ))
}

/// Each place that the mark can have had before a step.
fn undo(words: &[Vec<Token>], aim: u32, aims: &mut IndexSet<Aim>) -> Vec<Undone> {
    let Aim { left, holder } = aims[aim as usize].clone();
    let mut passed: Vec<Token> = left
        .iter()
        .flat_map(|&x| words[x].iter().copied())
        .collect();
    let mut undone = |passed: &[Token], mark: Option<Token>| {
        let mut left = Vec::from_iter(passed.iter().filter_map(|t| Some(t.variable()?.index())));
        left.sort_unstable();
        let holder = mark.and_then(Token::variable).map(Id::index);
        Undone {
            left: (passed.len() - left.len()) as i32,
            aim: aims.insert_full(Aim { left, holder }).0 as u32,
            symbol: match mark {
                Some(Token::Symbol(symbol)) => Some(symbol as usize),
                _ => None,
            },
        }
    };
    let Some(holder) = holder else {
        return vec![undone(&passed, None)];
    };
    let each = words[holder].iter().map(|&token| {
        let way = undone(&passed, Some(token));
        passed.push(token);
        way
    });
    each.collect()
}

/// What is known of the one marked symbol before a step, and the step's tag; `None` if the step
/// shows the two marked symbols to be equal. It writes the marked `symbols`, and others are `pending`.
fn marked_before(
    after: Known,
    symbols: [Option<usize>; 2],
    pending: [bool; 2],
    writing: &Writing,
) -> Option<(Known, Option<u8>)> {
    let earlier = match after {
        Known::Value { way, name } => Known::Value {
            way,
            name: name.and_then(|name| writing.names[name]),
        },
        _ => Known::Free,
    };
    let held = |known| match known {
        Known::Value { name: Some(_), .. } if pending.contains(&true) => known,
        _ => Known::Free,
    };
    match symbols {
        [None, None] => Some((held(earlier), None)),
        [Some(first), Some(second)] => (first != second).then_some((Known::Free, None)),
        [Some(symbol), None] | [None, Some(symbol)] => match writing.symbols[symbol] {
            Known::Byte(byte) => Some((Known::Free, Some(byte))),
            Known::Free => Some((Known::Free, None)),
            value => (value != earlier).then(|| (held(value), None)),
        },
    }
}
