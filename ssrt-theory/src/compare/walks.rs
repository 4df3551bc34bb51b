//! Whether a graph with integer weights has a walk of weight zero.
//!
//! Call a strongly connected component *rising* if it has a cycle of positive weight, and *falling*
//! if it has one of negative weight. A walk that meets no falling component can lose only so much
//! weight, so a search that keeps the weight ends; and likewise for rising ones. A walk that meets
//! both can change its weight by any multiple of the greatest common divisor of the cycles in the
//! components that it meets, so only its remainder counts.

use std::collections::VecDeque;
use std::hash::Hash;

use crate::error::Result;
use crate::exact::IndexMap;
use crate::lower::trail;
use crate::search::Meter;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arc {
    pub target: u32,
    pub weight: i32,
    /// A walk meets at most two tags, and counts only if they are not the same.
    pub tag: Option<u8>,
    pub label: u32,
}

const RISING: u8 = 1;
const FALLING: u8 = 2;
const UNREACHED: i64 = i64::MAX;

struct Graph<'a> {
    arcs: Vec<Vec<Arc>>,
    /// The source and the weight of each arc to a node.
    incoming: Vec<Vec<(u32, i32)>>,
    starts: usize,
    goals: &'a [bool],
}

/// The cycles of a node's component.
#[derive(Clone, Copy, Default)]
struct Cycles {
    signs: u8,
    /// The greatest common divisor of their weights.
    period: i64,
    /// The signs of all the components that can be reached from it.
    ahead: u8,
}

/// A walk from one of the first nodes, the `starts`, to one of the `goals`.
pub fn zero_walk(
    arcs: Vec<Vec<Arc>>,
    starts: usize,
    goals: &[bool],
    meter: &mut Meter,
) -> Result<Option<Vec<Arc>>> {
    meter.spend(arcs.iter().map(Vec::len).sum())?;
    let graph = Graph::trimmed(arcs, starts, goals);
    let cycles = graph.cycles(meter)?;
    for (sign, avoided) in [(1, FALLING), (-1, RISING)] {
        let is_open = |node: usize| cycles[node].signs & avoided == 0;
        let at_goal = |node| if goals[node] { 0 } else { UNREACHED };
        let mut least: Vec<i64> = (0..goals.len()).map(at_goal).collect();
        let seeds = Vec::from_iter((0..goals.len()).filter(|&node| goals[node]));
        graph.relax(&seeds, &mut least, sign, is_open, meter)?;
        let step = |weight: i64, arc: &Arc| {
            let weight = weight + sign * i64::from(arc.weight);
            (least[arc.target as usize] <= -weight).then_some(weight)
        };
        if let Some(walk) = graph.search(0, step, |weight| weight == 0, meter)? {
            return Ok(Some(walk));
        }
    }
    const BOTH: u8 = RISING | FALLING;
    let step = |(signs, period, weight): (u8, i64, i64), arc: &Arc| {
        let met = cycles[arc.target as usize];
        let (period, weight) = (gcd(period, met.period), weight + i64::from(arc.weight));
        let remainder = weight.checked_rem_euclid(period).unwrap_or(weight);
        (signs | met.ahead == BOTH).then_some((signs | met.signs, period, remainder))
    };
    let can_be_zero = |(signs, _, remainder)| (signs, remainder) == (BOTH, 0);
    if graph.search((0, 0, 0), step, can_be_zero, meter)?.is_none() {
        return Ok(None);
    }
    let step = |weight: i64, arc: &Arc| Some(weight + i64::from(arc.weight));
    graph.search(0, step, |weight| weight == 0, meter)
}

impl<'a> Graph<'a> {
    /// Without the arcs after which no goal can be reached.
    fn trimmed(mut arcs: Vec<Vec<Arc>>, starts: usize, goals: &'a [bool]) -> Self {
        let mut incoming = vec![Vec::new(); arcs.len()];
        for (source, arcs) in (0..).zip(&arcs) {
            for arc in arcs {
                incoming[arc.target as usize].push((source, arc.weight));
            }
        }
        let mut is_useful = vec![false; arcs.len()];
        let mut pending = Vec::from_iter((0..goals.len()).filter(|&node| goals[node]));
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_useful[node], true) {
                pending.extend(incoming[node].iter().map(|arc| arc.0 as usize));
            }
        }
        for (node, arcs) in arcs.iter_mut().enumerate() {
            arcs.retain(|arc| is_useful[arc.target as usize]);
            incoming[node].retain(|_| is_useful[node]);
            incoming[node].dedup();
        }
        Self {
            arcs,
            incoming,
            starts,
            goals,
        }
    }

    /// Breadth first, with a `state` that each arc changes or refuses.
    fn search<S: Copy + Eq + Hash>(
        &self,
        state: S,
        step: impl Fn(S, &Arc) -> Option<S>,
        is_wanted: impl Fn(S) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Arc>>> {
        let starts = (0..self.starts).map(|node| ((node as u32, None::<u8>, state), None));
        let mut reached: IndexMap<_, Option<(usize, &Arc)>> = starts.collect();
        let mut index = 0;
        while let Some((&(node, tag, state), _)) = reached.get_index(index) {
            if self.goals[node as usize] && is_wanted(state) {
                return Ok(Some(trail(&reached, index).into_iter().copied().collect()));
            }
            let arcs = &self.arcs[node as usize];
            meter.spend(2 + arcs.len() / 2)?;
            for arc in arcs.iter().filter(|arc| tag.is_none() || arc.tag != tag) {
                if let Some(state) = step(state, arc) {
                    let entry = reached.entry((arc.target, tag.xor(arc.tag), state));
                    entry.or_insert(Some((index, arc)));
                }
            }
            index += 1;
        }
        Ok(None)
    }

    /// Kosaraju's algorithm. Each component comes before those that it leads to.
    fn components(&self) -> Vec<Vec<usize>> {
        let (mut finished, mut is_seen) = (Vec::new(), vec![false; self.arcs.len()]);
        let mut stack = Vec::from_iter((0..self.arcs.len()).map(|node| (node, 0)));
        while let Some((node, next)) = stack.pop() {
            if next == 0 && std::mem::replace(&mut is_seen[node], true) {
                continue;
            }
            match self.arcs[node].get(next) {
                Some(arc) => stack.extend([(node, next + 1), (arc.target as usize, 0)]),
                None => finished.push(node),
            }
        }
        let mut components = Vec::new();
        for root in finished.into_iter().rev() {
            let (mut members, mut pending) = (Vec::new(), vec![root]);
            while let Some(node) = pending.pop() {
                if std::mem::replace(&mut is_seen[node], false) {
                    members.push(node);
                    pending.extend(self.incoming[node].iter().map(|arc| arc.0 as usize));
                }
            }
            components.extend((!members.is_empty()).then_some(members));
        }
        components
    }

    fn cycles(&self, meter: &mut Meter) -> Result<Vec<Cycles>> {
        let mut all = vec![Cycles::default(); self.arcs.len()];
        let mut component_of = vec![usize::MAX; self.arcs.len()];
        let mut weights = vec![UNREACHED; self.arcs.len()];
        for (index, members) in self.components().iter().enumerate().rev() {
            members.iter().for_each(|&node| component_of[node] = index);
            let is_member = |node: usize| component_of[node] == index;
            let (mut cycles, mut pending) = (Cycles::default(), vec![members[0]]);
            weights[members[0]] = 0;
            while let Some(node) = pending.pop() {
                for arc in &self.arcs[node] {
                    let (target, weight) =
                        (arc.target as usize, weights[node] + i64::from(arc.weight));
                    if !is_member(target) {
                        cycles.ahead |= all[target].ahead;
                    } else if weights[target] == UNREACHED {
                        weights[target] = weight;
                        pending.push(target);
                    } else {
                        cycles.period = gcd(cycles.period, (weight - weights[target]).abs());
                    }
                }
            }
            for (sign, flag) in [(1, FALLING), (-1, RISING)] {
                members.iter().for_each(|&node| weights[node] = 0);
                if cycles.period > 0 && self.falls(members, &mut weights, sign, is_member, meter)? {
                    cycles.signs |= flag;
                }
            }
            cycles.ahead |= cycles.signs;
            members.iter().for_each(|&node| all[node] = cycles);
        }
        Ok(all)
    }

    /// Lowers `least` to the least weights of walks to the `seeds`, through nodes that are open.
    /// Among those there must be no cycle of negative weight.
    fn relax(
        &self,
        seeds: &[usize],
        least: &mut [i64],
        sign: i64,
        is_open: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<()> {
        (self.bellman_ford(seeds, least, sign, is_open, |_, _| false, meter)).map(drop)
    }

    /// Whether a component has a cycle of negative weight. If so, the arcs that last lowered each
    /// node come to form one.
    fn falls(
        &self,
        members: &[usize],
        least: &mut [i64],
        sign: i64,
        is_member: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<bool> {
        let (mut causes, mut lowerings) = (IndexMap::default(), 0);
        let finds_cycle = |node, cause| {
            causes.insert(node, cause);
            lowerings += 1;
            let is_due = lowerings >= 2 * causes.len();
            if is_due {
                lowerings = 0;
            }
            is_due && has_cycle(&causes)
        };
        self.bellman_ford(members, least, sign, is_member, finds_cycle, meter)
    }

    /// `on_lowering` gets each node that is lowered, with the cause, and may stop it with `true`.
    fn bellman_ford(
        &self,
        seeds: &[usize],
        least: &mut [i64],
        sign: i64,
        is_open: impl Fn(usize) -> bool,
        mut on_lowering: impl FnMut(usize, usize) -> bool,
        meter: &mut Meter,
    ) -> Result<bool> {
        let mut pending = VecDeque::from_iter(seeds.iter().map(|&node| (node, least[node])));
        while let Some((node, known)) = pending.pop_front() {
            if known != least[node] {
                continue;
            }
            meter.spend(1 + self.incoming[node].len() / 8)?;
            for &(source, weight) in &self.incoming[node] {
                let (source, weight) = (source as usize, known + sign * i64::from(weight));
                if is_open(source) && weight < least[source] {
                    least[source] = weight;
                    pending.push_back((source, weight));
                    if on_lowering(source, node) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}

fn has_cycle(next: &IndexMap<usize, usize>) -> bool {
    let mut visitors = vec![None; next.len()];
    (0..next.len()).any(|start| {
        let mut index = Some(start);
        while let Some(at) = index {
            if let Some(visitor) = visitors[at] {
                return visitor == start;
            }
            visitors[at] = Some(start);
            index = next.get_index_of(&next[at]);
        }
        false
    })
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use fastrand::Rng;

    use super::*;
    use crate::Search;

    /// Tries every walk whose weight stays within a bound that these small graphs never need to pass.
    fn by_force(arcs: &[Vec<Arc>], goal: usize) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![(0, 0)]);
        while let Some((node, weight)) = pending.pop() {
            if i32::abs(weight) < 150 && seen.insert((node, weight)) {
                let arcs: &Vec<Arc> = &arcs[node];
                pending.extend(
                    arcs.iter()
                        .map(|arc| (arc.target as usize, weight + arc.weight)),
                );
            }
        }
        seen.contains(&(goal, 0))
    }

    #[test]
    fn agrees_with_brute_force() {
        let mut found = 0;
        for seed in 0..3000 {
            let (mut rng, mut arcs) = (Rng::with_seed(seed), vec![Vec::new(); 7]);
            for source in (0..6).cycle().take(rng.u32(7..13) as usize) {
                arcs[source as usize].push(Arc {
                    target: rng.u32(source.max(2) - 1..7.min(source + 3)),
                    weight: rng.i32(-3..=3) * rng.i32(1..=2),
                    tag: None,
                    label: source,
                });
            }
            let (expected, goals) = (by_force(&arcs, 6), Vec::from_iter((0..7).map(|n| n == 6)));
            let walk = zero_walk(arcs, 1, &goals, &mut Search::new().meter()).unwrap();
            assert_eq!(walk.is_some(), expected, "seed {seed}");
            let weights = walk.iter().flatten().map(|arc| arc.weight);
            assert_eq!(weights.sum::<i32>(), 0);
            found += usize::from(expected);
        }
        assert!((300..2700).contains(&found), "{found}");
    }
}
