//! Where each time that has no year, or no date, gets one.
//!
//! Only the clock is taken to rise. Any other field is moved no more than its uses need:
//! `curr.stop - curr.start` lays `stop` near `start`, so that a shift may cross midnight, while
//! under `key slot;` equal texts stay equal times.

use std::cmp::Reverse;

use super::time_format::Dating;
use super::{
    Access, Comparand, Condition, FieldId, Guard, IdVec, Reading, Relation, Sides, Test, Transducer,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// Its times lie in 2000 or on its first day, unless they are dated. Other types have this too.
    Fixed,
    /// It is the clock.
    Rising,
    /// Each time lies near the one before it.
    Following,
    /// Each time lies near that of another field.
    Near(FieldId, Lean),
}

/// On which side of the other field's time one is expected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lean {
    Earlier,
    Neither,
    Later,
}

/// Two times that the source sets against each other.
struct Link {
    fields: [FieldId; 2],
    how: Use,
    spans_records: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Equality,
    Order,
    /// The first minus the second.
    Difference,
}

pub fn placements(transducer: &Transducer) -> IdVec<FieldId, Placement> {
    let extensions = &transducer.extensions;
    let dating = extensions.fields.map(|field| field.kind.dating());
    let clock = extensions.clock.as_ref().map(|name| name.field);
    let is_key = |field| extensions.key.iter().any(|name| name.field == field);
    let mut links = links(transducer);
    links.retain(|link| dating[link.fields[0]].is_some());

    // Fields that are linked form a group, whose lead the others lie near.
    let mut subtracted: IdVec<FieldId, bool> = dating.map(|_| false);
    let differences = links.iter().filter(|link| link.how == Use::Difference);
    let differences = Vec::from_iter(differences.filter(|it| it.fields[0] != it.fields[1]));
    for link in differences.iter().filter(|link| !link.spans_records) {
        subtracted[link.fields[1]] = true;
    }
    let rank = |id| {
        let role = (clock == Some(id), is_key(id), subtracted[id]);
        (dating[id], role, Reverse(id))
    };
    let mut leads: IdVec<FieldId, FieldId> = dating.ids().collect();
    for link in &links {
        let mut pair = link.fields.map(|field| leads[field]);
        if pair[0] != pair[1] {
            pair.sort_by_key(|&lead| rank(lead));
            let members = leads.iter_mut().filter(|lead| **lead == pair[0]);
            members.for_each(|lead| *lead = pair[1]);
        }
    }

    let place = |field: FieldId| {
        let lead = leads[field];
        if dating[field].is_none_or(|dating| dating == Dating::Full) {
            return Placement::Fixed;
        } else if clock == Some(field) {
            return Placement::Rising;
        } else if lead != field {
            let has = |fields| {
                let mut own = differences.iter();
                own.any(|link| link.fields == fields && !link.spans_records)
            };
            let lean = match (has([field, lead]), has([lead, field])) {
                (true, false) => Lean::Later,
                (false, true) => Lean::Earlier,
                _ => Lean::Neither,
            };
            return Placement::Near(lead, lean);
        }
        let across = links.iter().filter(|link| link.spans_records);
        let across = across.filter(|link| leads[link.fields[0]] == field && !is_key(field));
        let fit_clock = clock.filter(|&clock| dating[clock] >= dating[field]);
        match (across.map(|link| link.how).max(), fit_clock) {
            (Some(Use::Order | Use::Difference), Some(clock)) => {
                Placement::Near(clock, Lean::Neither)
            }
            (Some(Use::Difference), None) => Placement::Following,
            _ => Placement::Fixed,
        }
    };
    dating.ids().map(place).collect()
}

fn links(transducer: &Transducer) -> Vec<Link> {
    let link = |left: &Access, right: &Access, how| {
        Some(Link {
            fields: [left.field?, right.field?],
            how,
            spans_records: left.holder != right.holder,
        })
    };
    let mut guards = Vec::from_iter(transducer.guards());
    if let Sides::Records { schema, .. } = &transducer.sides {
        guards.extend(schema.conditions.iter().filter_map(|it| match it {
            Condition::Guard(guard) => Some(guard),
            Condition::Header | Condition::Malformed => None,
        }));
    }
    let tested = guards
        .into_iter()
        .flat_map(Guard::tests)
        .filter_map(|test| {
            let Test::Compare(test) = test else {
                return None;
            };
            match (&test.minus, &test.right, test.relation) {
                (Some(minus), ..) => link(&test.left, minus, Use::Difference),
                (_, Comparand::Access(right), Relation::Equal) => {
                    link(&test.left, right, Use::Equality)
                }
                (_, Comparand::Access(right), _) => link(&test.left, right, Use::Order),
                (_, Comparand::Literal(_), _) => None,
            }
        });
    let readings = transducer
        .items()
        .filter_map(|item| transducer.extensions.reading_in(item));
    let written = readings.filter_map(|reading| match reading {
        Reading::Number(amount) => match amount.leaves()[..] {
            [left, right] => link(left, right, Use::Difference),
            _ => None,
        },
        Reading::Text(_) => None,
    });
    tested.chain(written).collect()
}
