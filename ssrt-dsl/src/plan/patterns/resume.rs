//! Lets one failed attempt rule out the later starts that would fail with it.
//!
//! ```text
//! regex(r"[a-z]+@") => { ... }
//! ```
//!
//! If this fails at the start of a word, it fails at each of its letters. So the matcher also runs
//! the attempts that start inside its own, as *shadows*. Whenever they have all failed, no match
//! starts before the present position. A shadow at the matcher's own node shares its fate, and one
//! that finds a match ends the bookkeeping.
//!
//! `[^ ]+ [^ ]+ [^ ]+!` defeats it: its shadows multiply the nodes, and the rule declines.

use std::collections::HashMap;

use super::matcher::{Effect, Matcher};
use crate::automaton::{Column, Edge, NodeId};
use crate::model::IdVec;

/// A matcher may grow by this factor, and then by a few nodes more.
const GROWTH: usize = 3;
const ALLOWANCE: usize = 16;
const MOST_EDGES: usize = 500_000;
/// Each node lists its shadows. `[a-z]{1,9999}@` has one for each letter read, which would make
/// planning quadratic.
const MOST_SHADOWS: usize = 256;
/// The shadows that may be moved along an edge, for all the matchers of a transducer.
const MOST_STEPS: usize = 4_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    node: NodeId,
    /// `None` once a match has been seen.
    shadows: Option<Shadows>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Shadows {
    running: Vec<NodeId>,
    /// The one that starts at the present position; `None` at the attempt's own start.
    newest: Option<NodeId>,
}

/// `steps` counts those taken so far.
pub(super) fn add(matcher: &Matcher, steps: &mut usize) -> Option<Matcher> {
    let width = matcher.columns.end() + 1;
    let most = (GROWTH * matcher.nodes.len() + ALLOWANCE).min(MOST_EDGES / width);
    if matcher.nodes.len() > most || !can_start_inside(matcher) {
        return None;
    }
    let (mut ids, mut keys) = (HashMap::new(), IdVec::<NodeId, Key>::default());
    let mut id_of = |key: Key, keys: &mut IdVec<_, _>| {
        *ids.entry(key)
            .or_insert_with_key(|key| keys.push(key.clone()))
    };
    let mut result = matcher.emptied();
    let effects = matcher.effects.map(|effect| {
        [false, true].map(|resumes| {
            result.intern(Effect {
                resumes,
                ..effect.clone()
            })
        })
    });
    result.starts = matcher.starts.map(|node| {
        let shadows = Some(Shadows {
            running: Vec::new(),
            newest: None,
        });
        id_of(Key { node, shadows }, &mut keys)
    });
    while let Some(key) = keys.get(result.nodes.len()).cloned() {
        let running = key.shadows.as_ref().map_or(0, |all| all.running.len());
        *steps += running * width;
        if running > MOST_SHADOWS || *steps > MOST_STEPS {
            return None;
        }
        let edges = (0..width).map(|column| {
            let edge = matcher.nodes[key.node][column];
            let (shadows, resumes) = step(matcher, key.shadows.as_ref(), edge, column);
            Edge {
                target: edge
                    .target
                    .map(|node| id_of(Key { node, shadows }, &mut keys)),
                effect: effects[edge.effect][usize::from(resumes)],
            }
        });
        let edges = edges.collect();
        result.nodes.push(edges);
        if keys.len() > most {
            return None;
        }
    }
    Some(result)
}

/// The shadows after an edge of the attempt itself, and whether the edge must note its position.
fn step(
    matcher: &Matcher,
    shadows: Option<&Shadows>,
    own: Edge,
    column: Column,
) -> (Option<Shadows>, bool) {
    let accepts = |edge: &Edge| !matcher.effects[edge.effect].accepts.is_empty();
    let Some(shadows) = shadows.filter(|_| !accepts(&own)) else {
        return (None, false);
    };
    let edges = shadows
        .running
        .iter()
        .map(|&node| matcher.nodes[node][column]);
    if edges.clone().any(|edge| accepts(&edge)) {
        return (None, false);
    }
    let apart = |edge: Edge| edge.target.filter(|_| edge.target != own.target);
    let mut running: Vec<_> = edges.filter_map(apart).collect();
    let newest = shadows
        .newest
        .and_then(|node| apart(matcher.nodes[node][column]));
    let counts = newest.is_some() || (own.target.is_none() && shadows.newest.is_some());
    let resumes = running.is_empty() && counts;
    running.extend(newest);
    running.sort_unstable();
    running.dedup();
    let newest = Some(matcher.start_after(column));
    (Some(Shadows { running, newest }), resumes)
}

/// Whether an attempt can start within the first few bytes of another that has not matched yet.
fn can_start_inside(matcher: &Matcher) -> bool {
    let mut layer: Vec<_> = matcher.starts.iter().map(|&start| (start, None)).collect();
    for _ in 0..=4 {
        let mut next = Vec::new();
        for (node, newest) in layer {
            for (column, edge) in matcher.nodes[node].iter().enumerate() {
                let quiet = matcher.effects[edge.effect].accepts.is_empty();
                let Some(target) = edge.target.filter(|_| quiet) else {
                    continue;
                };
                if newest.is_some_and(|start: NodeId| matcher.nodes[start][column].target.is_some())
                {
                    return true;
                }
                next.push((target, Some(matcher.start_after(column))));
            }
        }
        next.sort_unstable();
        next.dedup();
        layer = next;
    }
    false
}
