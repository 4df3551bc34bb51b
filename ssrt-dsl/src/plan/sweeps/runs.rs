//! Recognises the operations that can be done for a whole run of bytes at once.

use super::kinds::Turn;
use crate::model::{Item, VariableId};
use crate::plan::{Op, Part, Place, Side};

const CURR: Part = Part::Symbol(Item::Curr);

/// The places that `ops` put `curr` in, if that is all they do, and at most once at each side.
pub(super) fn run_places(ops: &[Op]) -> Option<Vec<(Place, Side)>> {
    let mut places = Vec::new();
    for op in ops {
        match *op {
            Op::Put(place, side, Part::Symbol(Item::Curr)) if !places.contains(&(place, side)) => {
                places.push((place, side));
            }
            _ => return None,
        }
    }
    Some(places)
}

/// Whether `ops` clear just these places, of which there are some.
fn clears(ops: &[Op], places: &[(Place, Side)]) -> bool {
    let cleared = |&(place, _): &(Place, Side)| match place {
        Place::Variable(variable) => ops.contains(&Op::Clear(variable)),
        Place::Output => false,
    };
    let listed =
        |op: &Op| matches!(*op, Op::Clear(v) if places.iter().any(|p| p.0 == Place::Variable(v)));
    !ops.is_empty() && places.iter().all(cleared) && ops.iter().all(listed)
}

/// Whether `ops` discard a run, or pass it on whole with `curr` after it.
pub(super) fn resets(ops: &[Op], places: &[(Place, Side)], mark: Option<VariableId>) -> bool {
    let &[(Place::Variable(run), Side::Back)] = places else {
        return clears(ops, places);
    };
    let uncommitted = ops.strip_suffix(&[Op::Commit]).unwrap_or(ops);
    match uncommitted {
        [Op::Put(Place::Output, Side::Back, CURR)] => mark == Some(run) && ops.len() == 2,
        [
            Op::Put(to, Side::Back, Part::Content(moved)),
            Op::Put(also, Side::Back, CURR),
        ] => *moved == run && to == also,
        _ => clears(ops, places),
    }
}

/// Where the bytes of each pair go, if `ops` swap two variables and otherwise only append `curr`.
pub(super) fn dealt(ops: &[Op]) -> Option<Vec<(Place, Turn)>> {
    let mut swaps = ops.iter().filter_map(|op| match *op {
        Op::Swap(a, b) => Some((a, b)),
        _ => None,
    });
    let (Some((a, b)), None) = (swaps.next(), swaps.next()) else {
        return None;
    };
    let (mut hands, mut swapped) = (Vec::new(), false);
    for (turn, op) in [Turn::First, Turn::Second]
        .into_iter()
        .flat_map(|t| ops.iter().map(move |op| (t, op)))
    {
        match *op {
            Op::Swap(..) => swapped = !swapped,
            Op::Put(Place::Variable(to), Side::Back, CURR) if to == a || to == b => {
                hands.push((
                    Place::Variable(if (to == a) == swapped { b } else { a }),
                    turn,
                ));
            }
            _ => return None,
        }
    }
    (hands.len() == 2).then_some(hands)
}
