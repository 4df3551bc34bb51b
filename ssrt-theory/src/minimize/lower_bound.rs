//! The most values that are influencing at once.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ssrt_dsl::model::{Item, VariableId};

use super::form::{assigned, size};
use crate::error::Result;
use crate::exact::IndexSet;
use crate::exact::pair::Pair;
use crate::exact::product::{Product, Sameness};
use crate::exact::remember::Inquiry;
use crate::plain::PlainArm;
use crate::search::Meter;
use crate::{DataWord, Ssrt, Symbol, Value};

/// Any prefix gives a true bound, so this search just stops after about so many steps.
const EFFORT: u64 = 1_000_000;

/// A shortest input that leads to some state, pattern of registers and set of filled variables.
struct Prefix {
    /// The index of the prefix that is one shorter, and the last symbol.
    last: Option<(usize, Symbol)>,
    pair: Pair,
    filled: BTreeSet<VariableId>,
    /// A value above all of its own.
    fresh: Value,
}

pub fn most_influencing(machine: &Ssrt, meter: &mut Meter) -> Result<(usize, DataWord)> {
    let mut best = (0, Vec::new());
    if machine.register_count() == 0 {
        return Ok(best);
    }
    let product = Product::new(&machine.model, &machine.model, Sameness::Value)?;
    let mut prefixes = vec![Prefix {
        last: None,
        pair: product.start(),
        filled: BTreeSet::new(),
        fresh: Value(1),
    }];
    meter.attempt(EFFORT / 4, |meter| explore(&product, &mut prefixes, meter))?;
    let mut order: Vec<_> = prefixes
        .iter()
        .map(|prefix| (prefix.pair.held().len(), prefix))
        .collect();
    order.sort_by_key(|&(held, prefix)| Reverse((held, prefix.filled.len())));
    meter.attempt(EFFORT, |meter| {
        for (held, prefix) in order {
            if held <= best.0 {
                break;
            }
            let steps = std::iter::successors(prefix.last, |&(shorter, _)| prefixes[shorter].last);
            let mut word: DataWord = steps.map(|(_, symbol)| symbol).collect();
            word.reverse();
            meter.spend(word.len() + size(&machine.model))?;
            let count = count_influencing(machine, &word, meter)?;
            if count > best.0 {
                best = (count, word);
            }
        }
        Ok(())
    })?;
    Ok(best)
}

fn explore(product: &Product, prefixes: &mut Vec<Prefix>, meter: &mut Meter) -> Result<()> {
    let mut seen = IndexSet::default();
    let mut index = 0;
    while let Some(prefix) = prefixes.get(index) {
        let mut longer = Vec::new();
        for taken in product.moves(&prefix.pair, prefix.fresh) {
            meter.spend(4)?;
            let Some((state, arm)) = product.state(&prefix.pair, 0).zip(taken.arms[0]) else {
                continue;
            };
            let arm = &state.arms[arm];
            let writes = |item: &Item| item.variable().is_none_or(|x| prefix.filled.contains(&x));
            let live = product.sides[0].live[arm.target()].variables();
            let filled: BTreeSet<_> = live
                .filter(|&x| assigned(arm.update(), x).iter().any(writes))
                .collect();
            let mut name = taken.next.clone();
            product.normalize(&mut name);
            if seen.insert((name, filled.clone())) {
                let fresh = prefix.fresh.max(Value(taken.symbol.value.0 + 1));
                longer.push(Prefix {
                    last: Some((index, taken.symbol)),
                    pair: taken.next,
                    filled,
                    fresh,
                });
            }
        }
        prefixes.extend(longer);
        index += 1;
    }
    Ok(())
}

fn count_influencing(machine: &Ssrt, prefix: &[Symbol], meter: &mut Meter) -> Result<usize> {
    let Some(mut inquiry) = Inquiry::new(machine, prefix)? else {
        return Ok(0);
    };
    let mut count = 0;
    for value in inquiry.candidates() {
        let memorable = meter.attempt(EFFORT / 4, |meter| inquiry.memorable(value, meter))?;
        count += usize::from(
            memorable.flatten().is_some() || inquiry.vulnerable(value, meter)?.is_some(),
        );
    }
    Ok(count)
}
