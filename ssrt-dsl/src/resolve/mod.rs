//! Syntax trees to drafts of the model.
//!
//! Afterwards names are ids, blocks are copyless updates, and each state has the arms of all the
//! blocks that name it. What was at fault is left out, and the draft says where.

mod alphabets;
mod blocks;
mod comparisons;
mod computed;
mod constants;
mod copies;
mod draft;
mod field_table;
mod field_types;
mod fields;
mod guards;
mod items;
mod lowering;
mod names;
mod patterns;
mod readings;
mod references;
mod schema;
mod scope;
mod searches;
mod sides;
mod states;
mod stores;
mod timers;
mod times;
mod unknown_names;
mod words;

pub use draft::{CalleeSite, Draft, Site};
pub use names::{quoted, spelled};

use crate::diagnostic::Report;
use crate::limits::{self, Budget};
use crate::model::AlphabetItem;
use crate::syntax::tree;
use items::Items;
use names::{Table, Unknown, repeated};
use sides::{Letters, Sides};

pub fn resolve<'s>(
    source: &'s str,
    file: &'s tree::File<'s>,
    report: &mut Report,
) -> (Vec<AlphabetItem>, Vec<Draft>) {
    let repeats = repeated_items(file, report);
    let is_first = |head: &tree::Head<'_>| repeats.binary_search(&head.name.span.start).is_err();

    let mut outside = Items::new(source, file);
    let (mut items, mut known) = (Vec::new(), Vec::new());
    let mut table = Table::new(!file.damaged);
    for alphabet in &file.alphabets {
        let (item, letters) = alphabets::resolve(source, alphabet, &mut outside, report);
        match table.declare(&alphabet.head.name, known.len()) {
            Ok(()) => known.push(letters),
            // Either of the two may be the one meant.
            Err(_) => known[table.get(alphabet.head.name.text).unwrap_or(0)].forget(),
        }
        items.extend(item.filter(|_| is_first(&alphabet.head)));
    }

    let (missing, mut unknown) = (Letters::missing(), Unknown::default());
    let mut size = Budget::new(limits::EXPANDED_SIZE);
    let mut drafts = Vec::new();
    outside.constants.check_rest(report);
    for transducer in &file.transducers {
        let mut side = |name| find_alphabet(name, &table, &mut unknown, report);
        let mut side = |name| side(name).map_or(&missing, |index| &known[index]);
        let sides = match &transducer.sides {
            Some(tree::Sides::Bytes) => Some(Sides::Bytes),
            Some(tree::Sides::Alphabets { input, output }) => {
                Sides::of(side(input), (Some(side(output)), &output.span), report)
            }
            Some(tree::Sides::Records { input, output }) => {
                Sides::of(side(input), (None, output), report)
            }
            None => None,
        };
        let (input, output) = (&missing, &missing);
        let sides = sides.unwrap_or(Sides::Alphabets { input, output });
        let draft = states::draft(source, transducer, sides, &mut outside, &mut size, report);
        drafts.extend(is_first(&transducer.head).then_some(draft));
    }
    outside.constants.warn_of_unused(report);
    (items, drafts)
}

/// Reports the items whose name is taken, and returns where their names start, in order.
fn repeated_items(file: &tree::File<'_>, report: &mut Report) -> Vec<usize> {
    let alphabets = file.alphabets.iter().map(|item| (&item.head.name, false));
    let constants = file.constants.iter().map(|item| (&item.name, false));
    let transducers = file.transducers.iter();
    // Transducers under `#[cfg]` may be alternatives, as long as nothing calls them.
    let transducers = transducers.map(|item| (&item.head.name, item.head.conditional));
    let mut names: Vec<_> = alphabets.chain(constants).chain(transducers).collect();
    names.sort_by_key(|(name, _)| name.span.start);
    let mut table = Table::new(true);
    let mut repeats = Vec::new();
    for (name, alternative) in names {
        if let Err(earlier) = table.declare(name, alternative)
            && !(alternative && table.get(name.text) == Some(true))
        {
            let help = "rename one: alphabets, constants and transducers share their names";
            report.push(repeated(name, &earlier, help));
            repeats.push(name.span.start);
        }
    }
    repeats
}

fn find_alphabet<'s>(
    name: &tree::Name<'s>,
    table: &Table<'s, usize>,
    unknown: &mut Unknown,
    report: &mut Report,
) -> Option<usize> {
    let found = table.get(name.text);
    if found.is_none() {
        unknown.report(("alphabet", name), table, report, |diagnostic| {
            let text = spelled(name.text);
            diagnostic.help(match name.text {
                "u8" | "char" | "str" | "String" | "byte" | "Bytes" => {
                    "to read and write text or bytes, write `bytes -> bytes`".to_owned()
                }
                _ => format!(
                    "declare it in this source: `alphabet {text} {{ A, B }}`, or, for an enum \
                     that exists, `alphabet {text} = path::to::{text} {{ A, B }}`"
                ),
            })
        });
    }
    found
}
