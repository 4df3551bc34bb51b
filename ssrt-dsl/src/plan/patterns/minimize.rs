//! Merges the nodes, and the classes of bytes, that behave alike, and drops what cannot be reached.

use std::collections::HashMap;

use super::matcher::Matcher;
use crate::automaton::{Columns, Edge, NodeId};
use crate::limits::Budget;
use crate::model::{Id, IdVec};

/// Merging nodes is given up after looking at this many edges. It only makes the code smaller.
const MOST_WORK: usize = 1_500_000;
/// Or after this many looks for each edge, which bounds the work on a source of many automata.
const MOST_LOOKS: usize = 64;

pub(super) fn minimize(matcher: &Matcher) -> Matcher {
    let groups =
        groups(matcher).unwrap_or_else(|| matcher.nodes.ids().map(|node| node.0).collect());
    let (mut ids, mut members) = (vec![None; groups.len()], IdVec::default());
    let mut id_of = |node: NodeId, members: &mut IdVec<NodeId, NodeId>| {
        *ids[groups[node] as usize].get_or_insert_with(|| members.push(node))
    };
    let (mut merged, mut effects) = (matcher.emptied(), matcher.effects.map(|_| None));
    merged.starts = matcher.starts.map(|start| id_of(start, &mut members));
    while let Some(&member) = members.get(merged.nodes.len()) {
        let edges = matcher.nodes[member].iter().map(|edge| Edge {
            target: edge.target.map(|target| id_of(target, &mut members)),
            effect: *effects[edge.effect]
                .get_or_insert_with(|| merged.intern(matcher.effects[edge.effect].clone())),
        });
        let edges = edges.collect();
        merged.nodes.push(edges);
    }
    merge_columns(merged)
}

/// Moore's refinement: nodes stay together while their edges do the same and lead to the same groups.
/// A round looks only at the nodes with an edge to one that has just moved, as a long chain needs a
/// round for each of its nodes.
fn groups(matcher: &Matcher) -> Option<IdVec<NodeId, u32>> {
    let (count, width) = (matcher.nodes.len(), matcher.columns.end() + 1);
    let mut work = Budget::new(MOST_WORK.min(MOST_LOOKS * count * width));
    let sources = matcher.sources();
    let (mut groups, mut sizes) = (matcher.nodes.map(|_| 0), vec![count]);
    let mut pending: Vec<_> = matcher.nodes.ids().collect();
    while !pending.is_empty() {
        work.spend(pending.len() * width).ok()?;
        let mut signatures = Vec::with_capacity(pending.len() * (width + 1));
        for &node in &pending {
            let group = |edge: &Edge| edge.target.map_or(u32::MAX, |target| groups[target]);
            signatures.push(groups[node].into());
            signatures.extend(
                matcher.nodes[node]
                    .iter()
                    .map(|e| pack(group(e), e.effect.0)),
            );
        }
        let mut signed: Vec<_> = signatures
            .chunks(width + 1)
            .zip(pending.drain(..))
            .collect();
        signed.sort_unstable_by_key(|entry| entry.0);
        let mut parts: Vec<_> = signed.chunk_by(|a, b| a.0 == b.0).collect();
        // What is left of a group keeps its number, so the largest part goes last.
        parts.sort_by_key(|part| part.len());
        for part in parts {
            let old = groups[part[0].1] as usize;
            if part.len() < sizes[old] {
                sizes[old] -= part.len();
                for &(_, node) in part {
                    groups[node] = sizes.len() as u32;
                    pending.extend(&sources[node]);
                }
                sizes.push(part.len());
            }
        }
        pending.sort_unstable();
        pending.dedup();
    }
    Some(groups)
}

fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Keeps apart the bytes after which a match starts at different nodes, for `resume`.
fn merge_columns(mut matcher: Matcher) -> Matcher {
    let old = matcher.columns.clone();
    let mut known = HashMap::new();
    let kinds = (0..old.end()).map(|column| {
        let edges = matcher.nodes.iter().map(|edges| edges[column]);
        let signature: Vec<_> = edges
            .map(|e| pack(e.target.map_or(u32::MAX, |t| t.0), e.effect.0))
            .collect();
        *known
            .entry((signature, matcher.start_after(column).index()))
            .or_insert(column)
    });
    let kinds: Vec<_> = kinds.collect();
    matcher.columns = Columns::by_key(|byte| kinds[old.of(byte)]);
    let sources = (0..=matcher.columns.end()).map(|column| {
        matcher
            .columns
            .example(column)
            .map_or(old.end(), |byte| old.of(byte))
    });
    let sources: Vec<_> = sources.collect();
    matcher.nodes = matcher
        .nodes
        .map(|edges| sources.iter().map(|&column| edges[column]).collect());
    matcher
}
