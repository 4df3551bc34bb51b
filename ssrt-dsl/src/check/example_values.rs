//! Finds values that give some answers to tests, to show in an error.

use std::collections::BTreeSet;

use super::order::{Answer, Point, World, operands};
use crate::diagnostic::brief;
use crate::limits::{self, Budget};
use crate::model::{Access, Decimal, FieldKind, Scalar, Sides, Transducer, source_name};

/// As in "`curr.n` is 5.5 and `last.n` is absent". The answers can all be right at once.
pub fn describe(transducer: &Transducer, answers: &[Answer]) -> String {
    const MOST: usize = 12;
    let world = World::of(answers, &mut Budget::new(limits::GUARD_STEPS_A_STATE));
    let facts = world
        .ok()
        .flatten()
        .and_then(|world| facts(transducer, answers, &world));
    // A dense order has values between texts that have none, such as "a" and "a\0".
    let mut facts = facts.unwrap_or_else(|| {
        let shown = answers.iter().map(|(leaf, holds)| match holds {
            true => transducer.show_guard(leaf),
            false => transducer.show_guard(&leaf.clone().opposite()),
        });
        shown.map(|test| format!("`{}`", brief(&test))).collect()
    });
    if facts.len() > MOST {
        facts.truncate(MOST);
        facts.push("more".to_owned());
    }
    match facts.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => facts.concat(),
    }
}

fn facts(transducer: &Transducer, answers: &[Answer], world: &World) -> Option<Vec<String>> {
    let name = |access: &Access| brief(&transducer.show_access(access));
    let values = values(transducer, world)?;
    let (mut facts, mut told) = (Vec::new(), BTreeSet::new());
    for (point, value) in world.points.iter().zip(&values) {
        let subject = match point {
            Point::Constant(_) => continue,
            Point::Access(access) => {
                told.insert(access.clone());
                name(access)
            }
            Point::Difference(left, right) => {
                told.extend([left.clone(), right.clone()]);
                format!("{} - {}", name(left), name(right))
            }
        };
        facts.push(format!("`{subject}` is {}", brief(&value.to_string())));
    }
    for access in world.present.difference(&told) {
        facts.push(format!("`{}` is present", name(access)));
    }
    let mut absent = BTreeSet::new();
    for lacking in answers.iter().map(|(leaf, _)| operands(leaf)) {
        // One absent operand makes a test false, and a register is the likelier one.
        if !lacking.iter().any(|operand| absent.contains(operand)) {
            absent.extend(
                lacking
                    .into_iter()
                    .rfind(|operand| !world.present.contains(operand)),
            );
        }
    }
    facts.extend(
        absent
            .iter()
            .map(|access| format!("`{}` is absent", name(access))),
    );
    for &(counter, value) in &world.counts {
        let counter = brief(&source_name(&transducer.extensions.counters[counter]));
        facts.push(format!("`{counter}` is {value}"));
    }
    Some(facts)
}

/// A value for each point, from the least up. Points are equal only where they must be.
fn values(transducer: &Transducer, world: &World) -> Option<Vec<Scalar>> {
    let constant = |point: &Point| match point {
        Point::Constant(value) => Some(value.clone()),
        _ => None,
    };
    let mut values: Vec<_> = world.points.iter().map(constant).collect();
    let mut order: Vec<_> = (0..values.len())
        .filter(|&at| values[at].is_none())
        .collect();
    order.sort_by_key(|&at| std::cmp::Reverse(world.above[at].count_ones(..)));
    for at in order {
        let known = || {
            values
                .iter()
                .enumerate()
                .filter_map(|(other, value)| Some((other, value.as_ref()?)))
        };
        let below = known().filter(|(other, _)| world.above[*other].contains(at));
        let above = known().filter(|(other, _)| world.above[at].contains(*other));
        let (floor, ceiling) = (below.map(|one| one.1).max(), above.map(|one| one.1).min());
        if floor.is_some() && floor == ceiling {
            values[at] = floor.cloned();
            continue;
        }
        let rival = known().find(|(other, _)| world.unequal.contains(&(at, *other)));
        let like = floor.or(ceiling).or(rival.map(|one| one.1)).cloned();
        let like = like.unwrap_or_else(|| typical(transducer, &world.points[at]));
        let is_between = |value: &Scalar| {
            floor.is_none_or(|floor| floor < value) && ceiling.is_none_or(|ceiling| value < ceiling)
        };
        let is_taken = |value: &Scalar| known().any(|(_, known)| known == value);
        let mut options = candidates(&like, floor, ceiling).into_iter();
        values[at] = Some(options.find(|value| is_between(value) && !is_taken(value))?);
    }
    values.into_iter().collect()
}

fn typical(transducer: &Transducer, point: &Point) -> Scalar {
    let field = match point {
        Point::Access(access) => access.field,
        _ => None,
    };
    let is_text = matches!(transducer.sides, Sides::Records { .. });
    match field.map(|field| &transducer.extensions.fields[field].kind) {
        Some(FieldKind::Time(_)) => Scalar::Time(946_684_800.into()),
        Some(FieldKind::Text | FieldKind::Undeclared) | None if is_text => Scalar::Text([].into()),
        _ => Scalar::Number {
            value: Decimal::ONE,
            has_point: false,
        },
    }
}

/// Values of the type of `like`, plainest first.
fn candidates(like: &Scalar, floor: Option<&Scalar>, ceiling: Option<&Scalar>) -> Vec<Scalar> {
    let Some(start) = like.decimal() else {
        let Scalar::Text(text) = like else {
            return vec![Scalar::Bool(true), Scalar::Bool(false)];
        };
        let letters = || (b'a'..=b'z').chain(b'!'..=b'`');
        let alone = letters().map(|letter| vec![letter]);
        let longer = letters().map(|letter| [text, &[letter][..]].concat());
        return alone
            .chain(longer)
            .chain([Vec::new()])
            .map(|text| Scalar::Text(text.into()))
            .collect();
    };
    let direction = if floor.is_none() && ceiling.is_some() {
        -1
    } else {
        1
    };
    let units = (0..=Decimal::PLACES)
        .rev()
        .map(|places| 10_i128.pow(places));
    let offsets = units.flat_map(|unit| {
        let multiples = if unit == Decimal::ONE.0 {
            (0..100).collect()
        } else {
            vec![5, 1, 2, 3, 4, 6, 7, 8, 9]
        };
        multiples
            .into_iter()
            .map(move |multiple| direction * multiple * unit)
    });
    let same_type = |value| match like {
        Scalar::Duration(_) => Scalar::Duration(value),
        Scalar::Time(_) => Scalar::Time(value),
        _ => Scalar::Number {
            value,
            has_point: false,
        },
    };
    offsets
        .map(|offset| same_type(Decimal(start.0 + offset)))
        .collect()
}
