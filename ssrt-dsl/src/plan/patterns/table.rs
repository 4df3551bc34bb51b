//! A matcher in the form that the runtime's `Table` describes.

use std::collections::HashMap;

use super::matcher::Matcher;
use crate::automaton::{Edge, EffectId, NodeId};
use crate::model::{IdVec, LetterSet};

const SPECIAL: u32 = 1 << 31;

#[derive(Debug, Clone)]
pub struct Table {
    pub starts: [usize; 5],
    pub entries: Vec<u8>,
    pub edges: Vec<u8>,
    pub effects: Vec<TableEffect>,
    pub acyclic_from: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TableEffect {
    pub effect: EffectId,
    pub run_until: Option<LetterSet>,
}

impl Matcher {
    pub fn table(&self) -> Table {
        let (width, cyclic) = (self.columns.end() + 1, self.on_cycles());
        let mut order: Vec<_> = self.nodes.ids().collect();
        order.sort_by_key(|&node| !cyclic[node]);
        let mut rows = self.nodes.map(|_| 0);
        for (index, &node) in order.iter().enumerate() {
            rows[node] = (index * width) as u32;
        }
        let runs: IdVec<NodeId, _> = self.nodes.ids().map(|node| self.run_until(node)).collect();
        let mut table = Table {
            starts: self.starts.map(|start| rows[start] as usize),
            entries: Vec::new(),
            edges: Vec::new(),
            effects: Vec::new(),
            acyclic_from: width * cyclic.iter().filter(|&&cyclic| cyclic).count(),
        };
        let (mut edge_ids, mut effect_ids) = (HashMap::new(), HashMap::new());
        let mut special = |table: &mut Table, edge: Edge, runs_on: bool| {
            *edge_ids.entry((edge, runs_on)).or_insert_with(|| {
                let effect = TableEffect {
                    effect: edge.effect,
                    run_until: edge
                        .target
                        .filter(|_| runs_on)
                        .and_then(|t| runs[t].clone()),
                };
                let effect = *effect_ids.entry(effect).or_insert_with_key(|effect| {
                    table.effects.push(effect.clone());
                    table.effects.len() as u32 - 1
                });
                let row = edge.target.map_or(u32::MAX, |target| rows[target]);
                table
                    .edges
                    .extend([row, effect].into_iter().flat_map(u32::to_le_bytes));
                SPECIAL | (table.edges.len() as u32 / 8 - 1)
            })
        };
        for node in order {
            let mut previous = None;
            for (column, &edge) in self.nodes[node].iter().enumerate() {
                // After one letter of another script, the next is most likely not ASCII either.
                let ascii = self
                    .columns
                    .example(column)
                    .is_some_and(|byte| byte.is_ascii());
                let runs_on = ascii && edge.target.is_some_and(|t| t != node && runs[t].is_some());
                let entry = match (edge.target, previous) {
                    (Some(target), _) if edge.effect == EffectId::NONE && !runs_on => rows[target],
                    (_, Some((same, entry))) if same == (edge, runs_on) => entry,
                    _ => special(&mut table, edge, runs_on),
                };
                previous = Some(((edge, runs_on), entry));
                table.entries.extend(entry.to_le_bytes());
            }
        }
        table
    }
}
