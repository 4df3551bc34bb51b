//! Warns of what is likely a mistake in a transducer with a `key`.

use std::collections::HashSet;

use crate::diagnostic::{Diagnostic, Lint, Report, brief};
use crate::model::{
    Arm, Condition, Facts, FieldId, FieldSource, Guard, Item, LetterSet, Rank, Schema, Search,
    Sides, Test, Transducer, Update, VariableId,
};
use crate::resolve::{Draft, Site, spelled};

pub fn warn(draft: &Draft, facts: &Facts, report: &mut Report) {
    let transducer = &draft.transducer;
    if transducer.extensions.key.is_empty() {
        return;
    }
    let mut warn = |lint, site: &Site, message, mend: &str| {
        if !site.allowed.and(draft.allowed).contains(lint) {
            report.push(Diagnostic::warning(lint, &site.span, message, mend));
        }
    };
    if let Some(variable) = could_be_emitted(transducer) {
        let name = spelled(&transducer.variables[variable]);
        let message = format!(
            "`{name}` could have been emitted; with a `key`, it is held until the input ends"
        );
        let mend = format!(
            "write `emit [...];` in place of `{name} += [...];`, unless the output is to be grouped by key"
        );
        warn(
            Lint::HeldOutput,
            &draft.stores.variables[variable],
            message,
            &mend,
        );
    }
    let Sides::Records { schema, .. } = &transducer.sides else {
        return;
    };
    for name in &transducer.extensions.key {
        let keyless = without(transducer, schema, name.field);
        let field = brief(&transducer.extensions.fields[name.field].name);
        for (id, state) in transducer.states.entries() {
            let left = [Rank::Plain, Rank::LetteredElse, Rank::BareElse].map(|rank| {
                let sure = state
                    .arms
                    .iter()
                    .filter(|arm| arm.rank < rank && arm.guard == Guard::TRUE);
                keyless.difference(&LetterSet::from_ranges(
                    sure.flat_map(|arm| arm.letters.ranges()),
                ))
            });
            for (index, arm) in state.arms.iter().enumerate() {
                let acts =
                    arm.target != id || arm.restarts_timer || arm.update != Update::default();
                let taken = left[arm.rank as usize].intersection(&arm.letters);
                if let Some(letter) = taken
                    .iter()
                    .next()
                    .filter(|_| acts && facts[id].arm_fits[index])
                {
                    let letter = brief(&transducer.show_letter(letter));
                    let message = format!(
                        "`{letter}` never has the key `{field}`, so this arm acts only on the machine of the absent key"
                    );
                    let mend = format!(
                        "give `{letter}` the field `{field}`, or an arm that does nothing: `{letter} => {{}}`"
                    );
                    warn(
                        Lint::KeylessLetter,
                        &draft.arms[draft.states[id].arms[index]].site,
                        message,
                        &mend,
                    );
                }
            }
        }
    }
}

/// The letters whose records never have a field.
fn without(transducer: &Transducer, schema: &Schema, field: FieldId) -> LetterSet {
    let gives = |search: &Search| search.captured().any(|captured| captured == field);
    let any_may = transducer.extensions.fields[field].source != FieldSource::Capture
        || schema.extracts.iter().any(gives);
    let lacking = schema
        .conditions
        .entries()
        .filter(|(_, condition)| match condition {
            Condition::Guard(guard) => {
                !any_may
                    && !guard
                        .tests()
                        .any(|test| matches!(test, Test::Search(search) if gives(search)))
            }
            Condition::Header | Condition::Malformed => true,
        });
    lacking.map(|(letter, _)| letter).collect()
}

/// The variable that only ever grows at its end, and that starts every `end` word.
fn could_be_emitted(transducer: &Transducer) -> Option<VariableId> {
    let skipped = usize::from(transducer.emitted.is_some());
    let ends = transducer
        .states
        .iter()
        .filter_map(|state| state.end.as_ref());
    let firsts: HashSet<_> = ends
        .map(|word| word.get(skipped).and_then(|item| item.variable()))
        .collect();
    let [Some(variable)] = Vec::from_iter(firsts)[..] else {
        return None;
    };
    let arms = transducer.states.iter().flat_map(|state| &state.arms);
    let mut words = arms
        .filter_map(|arm: &Arm| arm.update.variables.get(&variable))
        .peekable();
    words.peek()?;
    words
        .all(|word| word.first() == Some(&Item::Variable(variable)))
        .then_some(variable)
}
