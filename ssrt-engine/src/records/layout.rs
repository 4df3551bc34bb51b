//! The description that generated code has as a static.

use ssrt_dsl::model::placement::{self, placements};
use ssrt_dsl::model::{
    self, Alphabet, FieldKind, FieldSource, Id, Needle, StateId, TransducerItem,
};
use ssrt_dsl::plan::records::{self as plan, LetterPlan, RecordPlan, Takes};
use ssrt_records_runtime::__private::prelude::{
    Check, Condition, Field, Format, Kind, Layout, Lean, Letter, Placement, Schema, Search, Slots,
    Source, StateLayout,
};

pub fn layout(
    item: &TransducerItem,
    (alphabet, schema): (&Alphabet, &model::Schema),
    plan: &RecordPlan,
) -> Layout {
    let (transducer, extensions) = (&item.transducer, &item.transducer.extensions);
    let letters = alphabet.letters.iter().zip(plan.schema.letters.iter());
    let states = plan.states.entries().map(|(id, state)| StateLayout {
        name: transducer.states[id].name.clone(),
        expected: transducer.show_expected(id, &item.facts[id].arm_fits),
        after: state.after.map(Into::into),
    });
    let [texts, numbers, counters] = plan.states[StateId::INITIAL].live_indices();
    let placements = placements(transducer);
    let fields = extensions.fields.entries();
    Layout {
        schema: Schema {
            format: match &schema.format {
                model::Format::Lines => Format::Lines,
                model::Format::Json => Format::Json,
                model::Format::Csv(columns) => columns.clone().map_or(Format::Table, Format::Rows),
            },
            fields: fields.map(|(id, it)| field(it, placements[id])).collect(),
            extracts: plan.schema.extracts.iter().map(search).collect(),
            late_extracts: plan.schema.late_extracts.iter().map(search).collect(),
            letters: letters.map(|(name, plan)| letter(name, plan)).collect(),
        },
        key: extensions
            .key
            .iter()
            .map(|name| name.field.index())
            .collect(),
        clock: extensions.clock.as_ref().map(|name| name.field.index()),
        begin: extensions.begin.clone(),
        finally: transducer.after_all_keys().to_vec(),
        states: states.collect(),
        ends_silently: plan.ends_silently(),
        live_at_start: plan.forgets_keys().then_some(Slots {
            texts,
            numbers,
            counters,
        }),
    }
}

fn field(field: &model::Field, placed: placement::Placement) -> Field {
    Field {
        name: field.name.clone(),
        source: match &field.source {
            FieldSource::Named | FieldSource::Rust => Source::Named,
            FieldSource::Renamed(name) => Source::Renamed(name.clone()),
            FieldSource::Capture => Source::Capture,
        },
        kind: match &field.kind {
            FieldKind::Undeclared | FieldKind::Text => Kind::Text,
            FieldKind::Number(mark) => Kind::Number(*mark),
            FieldKind::Time(format) => Kind::Time(format.clone(), placement(placed)),
        },
    }
}

fn placement(placement: placement::Placement) -> Placement {
    match placement {
        placement::Placement::Fixed => Placement::Fixed,
        placement::Placement::Rising => Placement::Rising,
        placement::Placement::Following => Placement::Following,
        placement::Placement::Near(other, lean) => {
            let lean = match lean {
                placement::Lean::Earlier => Lean::Earlier,
                placement::Lean::Neither => Lean::Neither,
                placement::Lean::Later => Lean::Later,
            };
            Placement::Near(other.index(), lean)
        }
    }
}

fn letter(name: &str, plan: &LetterPlan) -> Letter {
    let check = |check: &plan::Check| match check {
        plan::Check::Search(only) => Check::Search(search(only)),
        plan::Check::Test(test) => Check::Test(test.clone()),
        plan::Check::Count(_) => unreachable!("only arms count"),
    };
    Letter {
        name: name.to_owned(),
        condition: match &plan.takes {
            Takes::If(formula) => Condition::Guard(formula.map(&check)),
            Takes::Header => Condition::Header,
            Takes::Malformed => Condition::Malformed,
        },
        late_extracts: plan.late_extracts.clone(),
        is_inert: plan.is_inert,
    }
}

fn search(search: &model::Search) -> Search {
    let subject = search.subject.map(Id::index);
    match &search.needle {
        Needle::Text(text) => Search::text(subject, text),
        Needle::Regex {
            expression,
            captures,
        } => {
            let captures = captures
                .iter()
                .map(|&(group, field)| (group, field.index()));
            Search::expression(subject, expression, &captures.collect::<Vec<_>>())
        }
    }
}
