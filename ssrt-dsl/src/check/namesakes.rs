//! A bare `curr` needs an output letter with the name of each letter that its arm can take.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::sync::Arc;

use super::fits::Fits;
use crate::diagnostic::{Diagnostic, Kind, Report};
use crate::model::{Item, LetterId, Sides};
use crate::resolve::{Draft, spelled};

pub fn check(draft: &Draft, fits: &Fits, report: &mut Report) {
    let Sides::Alphabets { input, output } = &draft.transducer.sides else {
        return;
    };
    if Arc::ptr_eq(input, output) {
        return;
    }
    let lacking = LazyCell::new(|| {
        let written: HashSet<_> = output.letters.iter().collect();
        let ids = input.letters.ids();
        let lacking = ids.filter(|&id| !written.contains(&input.letters[id]));
        lacking.collect::<Vec<LetterId>>()
    });
    for (state, fits) in fits.entries() {
        for (fit, &written) in fits.iter().zip(&draft.states[state].arms) {
            let mut uses = draft.arms[written]
                .uses
                .iter()
                .flat_map(|uses| &uses.values);
            let Some((_, span)) = uses.find(|(item, _)| *item == Item::Curr) else {
                continue;
            };
            let orphan = fit.letters.iter().find_map(|range| {
                let first = lacking.partition_point(|letter| letter < range.start());
                lacking.get(first).filter(|letter| range.contains(letter))
            });
            let Some(&letter) = orphan else {
                continue;
            };
            report.push_with(Kind::Name, span, || {
                let (letter, alphabet) = (spelled(&input.letters[letter]), spelled(&output.name));
                let other = spelled(&output.letters[LetterId(0)]);
                let message =
                    format!("`curr` can have the letter `{letter}` here, which `{alphabet}` lacks");
                Diagnostic::new(Kind::Name, span, message)
                    .note("a bare `curr` writes the symbol under the name that it was read with")
                    .help(format!(
                        "give it an output letter, as in `{other}(curr)`, \
                         or add `{letter}` to `alphabet {alphabet}`"
                    ))
            });
        }
    }
}
