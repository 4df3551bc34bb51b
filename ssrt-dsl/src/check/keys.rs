//! Warns of what is likely a mistake in a transducer with a `key`.

use std::collections::{BTreeMap, HashSet};

use crate::diagnostic::{Diagnostic, Lint, Report, brief};
use crate::model::{
    Body, Condition, Facts, FieldId, FieldSource, Item, LetterId, LetterSet, Schema, Search, Sides,
    State, Target, Test, Transducer, Update, VariableId,
};
use crate::resolve::{Draft, spelled};

pub fn warn(draft: &Draft, facts: &Facts, report: &mut Report) {
    let transducer = &draft.transducer;
    if transducer.extensions.key.is_empty() {
        return;
    }
    if let Some(variable) = could_be_emitted(transducer) {
        let (name, site) = (
            spelled(&transducer.variables[variable]),
            &draft.stores.variables[variable],
        );
        let message = format!(
            "`{name}` could have been emitted; with a `key`, it is held until the input ends"
        );
        let mend = format!(
            "write `emit [...];` in place of `{name} += [...];`, unless the output is to be grouped by key"
        );
        let warning = Diagnostic::warning(Lint::HeldOutput, &site.span, message, &mend);
        report.postpone(warning, site.allowed.and(draft.allowed));
    }
    warn_of_closing_text(draft, report);
    if let Sides::Records { schema, .. } = &transducer.sides {
        warn_of_keyless(draft, facts, &lacking(transducer, schema), report);
    }
}

/// `begin ["["]` with `end => ["]"]` opens once, and closes once for each key.
fn warn_of_closing_text(draft: &Draft, report: &mut Report) {
    let transducer = &draft.transducer;
    if transducer.extensions.begin.is_empty() || !transducer.extensions.finally.is_empty() {
        return;
    }
    let is_literal = |state: &State| {
        let word = state
            .end_word()
            .map_or(&[][..], |word| transducer.after_emitted(word));
        !word.is_empty() && word.iter().all(|item| matches!(item, Item::Byte(_)))
    };
    let Some(state) = transducer.states.id_of(is_literal) else {
        return;
    };
    let site = &draft.states[state];
    if let Some((_, span)) = &site.end {
        let message = "`begin` is written once, but this text once for each key".to_owned();
        let mend = "to write it once, after all keys, move it to `finally [...];` beside `begin`";
        let warning = Diagnostic::warning(Lint::RepeatedEnd, span, message, mend);
        report.postpone(warning, site.site.allowed.and(draft.allowed));
    }
}

fn warn_of_keyless(
    draft: &Draft,
    facts: &Facts,
    lacking: &BTreeMap<LetterId, FieldId>,
    report: &mut Report,
) {
    let transducer = &draft.transducer;
    let keyless: LetterSet = lacking.keys().copied().collect();
    let mut warned = HashSet::new();
    for (id, state) in transducer.states.entries().filter(|_| !keyless.is_empty()) {
        let left = state.left_for_each_rank(&keyless);
        for (index, arm) in state.arms.iter().enumerate() {
            let written = draft.states[id].arms[index];
            let acts = arm.body.straight() != Some((&Update::default(), Target::of(id)));
            if acts
                && facts[id].arm_fits[index]
                && let Some(letter) = left[arm.rank as usize]
                    .intersection(&arm.letters)
                    .iter()
                    .next()
                && warned.insert(written)
            {
                let field = brief(&transducer.extensions.fields[lacking[&letter]].name);
                let (letter, site) = (
                    brief(&transducer.show_letter(letter)),
                    &draft.arms[written].site,
                );
                let message = format!(
                    "`{letter}` never has the key `{field}`, so this arm acts only on the machine of the absent key"
                );
                let mend = format!(
                    "give `{letter}` the field `{field}`, or an arm that does nothing: `{letter} => {{}}`"
                );
                let warning = Diagnostic::warning(Lint::KeylessLetter, &site.span, message, &mend);
                report.postpone(warning, site.allowed.and(draft.allowed));
            }
        }
    }
}

/// The letters whose records never have some field of the key, each with the first such field.
fn lacking(transducer: &Transducer, schema: &Schema) -> BTreeMap<LetterId, FieldId> {
    let extensions = &transducer.extensions;
    let key = || extensions.key.iter().map(|name| name.field);
    let extracted: HashSet<_> = schema.extracts.iter().flat_map(Search::captured).collect();
    let by_letter: Vec<_> = key()
        .filter(|field| {
            extensions.fields[*field].source == FieldSource::Capture && !extracted.contains(field)
        })
        .collect();
    let first_lacking = |condition: &Condition| {
        let Condition::Guard(guard) = condition else {
            return key().next();
        };
        let searches = guard.tests().filter_map(|test| match test {
            Test::Search(search) => Some(search),
            _ => None,
        });
        let captured: HashSet<_> = searches.flat_map(Search::captured).collect();
        by_letter
            .iter()
            .copied()
            .find(|field| !captured.contains(field))
    };
    let letters = schema.conditions.entries();
    letters
        .filter_map(|(letter, condition)| Some((letter, first_lacking(condition)?)))
        .collect()
}

/// The variable that only ever grows at its end, and that starts every `end` word.
fn could_be_emitted(transducer: &Transducer) -> Option<VariableId> {
    let skipped = usize::from(transducer.emitted.is_some());
    let ends = transducer.states.iter().filter(|state| state.end.is_some());
    let firsts: HashSet<_> = ends
        .map(|state| state.end_word()?.get(skipped)?.variable())
        .collect();
    let [Some(variable)] = Vec::from_iter(firsts)[..] else {
        return None;
    };
    let updates = transducer.bodies().flat_map(Body::effects);
    let mut words = updates
        .filter_map(|update| update.variables.get(&variable))
        .peekable();
    words.peek()?;
    words
        .all(|word| word.first() == Some(&Item::Variable(variable)))
        .then_some(variable)
}
