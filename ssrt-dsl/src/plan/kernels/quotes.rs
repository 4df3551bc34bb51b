//! Takes text with quoted parts whole, by counting quotes.
//!
//! ```text
//! ' ' => {}    regex(r#""([^"\\]|\\.)*""#) => { emit [curr]; }    else => { emit [curr]; }
//! ```
//!
//! The same bytes lead inside and out again, so a byte is inside if an odd number of them precede
//! it, which is a prefix XOR of their bits. An escape inside hides the byte after it.
//!
//! Brackets defeat it, as they open and close with different bytes.

use super::unfolded::{HOME, Unfolded};
use crate::model::LetterSet;
use crate::plan::byte_odds::odds;
use crate::plan::{Class, Place};

/// With more exits than this share of the bytes, few blocks would be taken whole.
const MOST_EXITS_OUTSIDE: f64 = 0.01;
/// Text in quotes seldom has the control characters that are exits there.
const MOST_EXITS_INSIDE: f64 = 0.07;

#[derive(Debug, Clone)]
pub struct Quotes {
    pub place: Place,
    pub quotes: Class,
    pub escapes: Class,
    /// Outside, inside, and after an escape: the bytes that stop the kernel, and those that are dropped.
    pub zones: [(Class, Class); 3],
}

pub(super) fn plan(unfolded: &Unfolded) -> Option<Quotes> {
    (1..unfolded.moves.len()).find_map(|inside| plan_with(unfolded, inside))
}

fn plan_with(unfolded: &Unfolded, inside: usize) -> Option<Quotes> {
    let quotes = unfolded
        .leading(HOME, inside)
        .intersection(&unfolded.leading(inside, HOME));
    if quotes.is_empty() {
        return None;
    }
    let others = (1..unfolded.moves.len()).filter(|&node| node != inside);
    let escaped = others
        .filter(|&node| !unfolded.leading(node, inside).is_empty())
        .find(|&node| !unfolded.leading(inside, node).is_empty());
    let escapes = escaped
        .map(|node| unfolded.leading(inside, node))
        .unwrap_or_default();
    let taken = [
        (
            HOME,
            unfolded
                .leading(HOME, HOME)
                .union(&quotes)
                .difference(&escapes),
        ),
        (
            inside,
            unfolded
                .leading(inside, inside)
                .union(&quotes)
                .union(&escapes),
        ),
        escaped.map_or((inside, LetterSet::all(256)), |node| {
            (node, unfolded.leading(node, inside))
        }),
    ];
    let exits = taken
        .each_ref()
        .map(|zone| LetterSet::all(256).difference(&zone.1));
    if odds(&exits[0]) > MOST_EXITS_OUTSIDE || odds(&exits[1]) > MOST_EXITS_INSIDE {
        return None;
    }
    let zones = std::array::from_fn(|zone| {
        let dropped = unfolded.bytes(taken[zone].0, |step| !step.keeps);
        (Class::of(&exits[zone]), Class::of(&dropped))
    });
    Some(Quotes {
        place: unfolded.place,
        quotes: Class::of(&quotes),
        escapes: Class::of(&escapes),
        zones,
    })
}
