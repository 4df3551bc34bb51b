//! Whether two lowered machines accept the same inputs, by the subset construction.

use super::byte_set::ByteSet;
use super::machine::{FINAL, INITIAL, Lowered, StateIndex, trail};
use crate::error::Result;
use crate::exact::IndexMap;
use crate::search::Meter;

/// The states that an input leads each machine to.
type Subsets = [Vec<StateIndex>; 2];

/// A shortest non-empty input for which it is `wrong` which of the machines accept it.
pub fn wrongly_accepted(
    machines: [&Lowered; 2],
    wrong: impl Fn([bool; 2]) -> bool,
    meter: &mut Meter,
) -> Result<Option<Vec<ByteSet>>> {
    let mut reached = IndexMap::from_iter([([vec![INITIAL], vec![INITIAL]], None)]);
    let mut index = 0;
    while let Some((subsets, _)) = reached.get_index(index) {
        if wrong(subsets.each_ref().map(|states| states.contains(&FINAL))) {
            return Ok(Some(trail(&reached, index)));
        }
        for (next, bytes) in successors(machines, subsets, meter)? {
            reached.entry(next).or_insert(Some((index, bytes)));
        }
        index += 1;
    }
    Ok(None)
}

fn successors(
    machines: [&Lowered; 2],
    subsets: &Subsets,
    meter: &mut Meter,
) -> Result<Vec<(Subsets, ByteSet)>> {
    let mut parts = vec![(Subsets::default(), ByteSet::ALL)];
    for (side, machine) in machines.into_iter().enumerate() {
        let mut targets = IndexMap::<StateIndex, ByteSet>::default();
        for edge in subsets[side]
            .iter()
            .flat_map(|&state| &machine.edges[state])
        {
            *targets.entry(edge.target).or_default() |= edge.bytes;
        }
        targets.sort_unstable_keys();
        for (target, bytes) in targets {
            meter.spend(1 + parts.len() / 32)?;
            for index in 0..parts.len() {
                let Some(inside) = parts[index].1.meet(bytes) else {
                    continue;
                };
                if let Some(outside) = parts[index].1.meet(!bytes) {
                    parts.push((parts[index].0.clone(), outside));
                }
                parts[index].0[side].push(target);
                parts[index].1 = inside;
            }
        }
    }
    meter.spend(4 * parts.len())?;
    Ok(parts)
}
