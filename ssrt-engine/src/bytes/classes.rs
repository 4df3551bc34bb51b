//! The plan's vector tests, as values that the runtime's scans take.
//!
//! Each conversion gives `None` for a class that has no such form. A sweep is then left out, which
//! is sound as a state's steps are complete without it.

use ssrt_dsl::model::Id;
use ssrt_dsl::plan::{self, Class};
use ssrt_runtime::__private::prelude::{Bitmap, Hashed, Nibbles};
use ssrt_runtime::__private::{Term, Test, Translation};

/// A formula with more terms would be slower than the steps.
const MOST_TERMS: usize = 64;

/// A choice of lists of terms, of which all must hold.
pub type Conjunctions = Vec<Vec<Term>>;

pub fn formula(class: &Class) -> Option<Conjunctions> {
    flatten(class, 0, false)
}

pub fn bitmap(class: &Class) -> Option<Bitmap> {
    members(class).map(|members| Bitmap::of(&listed(members, true)))
}

pub fn translations<K>(
    planned: &[(Class, plan::Translation)],
    convert: fn(&Class) -> Option<K>,
) -> Option<Vec<Translation<K>>> {
    let translations = planned.iter().map(|(class, how)| {
        let (kept, added) = match *how {
            plan::Translation::Replace(image) => (0, image),
            plan::Translation::Shift(offset) => (0xff, offset),
        };
        convert(class).map(|class| Translation { class, kept, added })
    });
    translations.collect()
}

/// The class, or its opposite, at `offset` bytes further on.
fn flatten(class: &Class, offset: isize, inverted: bool) -> Option<Conjunctions> {
    let term = |test, inverted| Some(vec![vec![Term::new(test, offset, inverted)?]]);
    if let Some(members) = members(class) {
        let (inside, outside) = (listed(members, !inverted), listed(members, inverted));
        return match (&inside[..], &outside[..]) {
            ([], _) => Some(Vec::new()),
            (_, []) => Some(vec![Vec::new()]),
            _ => match (quick_test(&inside), quick_test(&outside)) {
                (Some(test), _) => term(test, false),
                (_, Some(test)) => term(test, true),
                _ => term(Test::Bitmap(Bitmap::of(&inside)), false),
            },
        };
    }
    let test = match class {
        Class::After(inner) => return flatten(inner, offset - 1, inverted),
        Class::Ahead(count, inner) => return flatten(inner, offset + *count as isize, inverted),
        Class::Gated(_, inner) => return flatten(inner, offset, inverted),
        Class::Not(inner) => return flatten(inner, offset, !inverted),
        Class::Or(a, b) | Class::And(a, b) => {
            let (a, b) = (flatten(a, offset, inverted)?, flatten(b, offset, inverted)?);
            let both = match matches!(class, Class::Or(..)) != inverted {
                true => [a, b].concat(),
                false => (a.iter())
                    .flat_map(|a| b.iter().map(move |b| [&a[..], b].concat()))
                    .collect(),
            };
            return (both.iter().map(Vec::len).sum::<usize>() <= MOST_TERMS).then_some(both);
        }
        Class::Held(register) => Test::Held(register.index()),
        Class::Repeated => Test::Repeated,
        Class::Buckets(offsets) => {
            Test::Buckets(offsets.iter().map(|b| (b.offset, b.low, b.high)).collect())
        }
        Class::Hashed { mask, texts } => {
            Test::Hashed(*mask, Box::new(Hashed::table(texts.as_flattened())))
        }
        Class::Never
        | Class::Byte(_)
        | Class::Within(..)
        | Class::Nibbles(_)
        | Class::Bitmap(_) => {
            unreachable!("these are sets of bytes")
        }
    };
    term(test, inverted)
}

/// A test for just these bytes that takes fewer instructions than a bitmap.
fn quick_test(bytes: &[u8]) -> Option<Test> {
    let nibbles = (bytes.iter()).fold(0_u16, |seen, byte| seen | 1 << (byte % 16));
    match *bytes {
        [only] => Some(Test::Byte(only)),
        _ if bytes.is_ascii() && nibbles.count_ones() as usize == bytes.len() => {
            Some(Test::Nibbles(Nibbles::of(bytes)))
        }
        _ => None,
    }
}

fn listed(members: [bool; 256], wanted: bool) -> Vec<u8> {
    let bytes = (0..=u8::MAX).filter(|&byte| members[usize::from(byte)] == wanted);
    bytes.collect()
}

/// Whether the class has each byte, if nothing else matters.
fn members(class: &Class) -> Option<[bool; 256]> {
    let of = |has: &dyn Fn(usize) -> bool| Some(std::array::from_fn(has));
    match class {
        Class::Never => Some([false; 256]),
        Class::Byte(only) => of(&|byte| byte as u8 == *only),
        Class::Within(first, last) => of(&|byte| (*first..=*last).contains(&(byte as u8))),
        Class::Nibbles(bytes) | Class::Bitmap(bytes) => of(&|byte| bytes.contains(&(byte as u8))),
        Class::Not(inner) => members(inner).map(|inner| inner.map(|has| !has)),
        Class::Or(a, b) => {
            let (a, b) = (members(a)?, members(b)?);
            of(&|byte| a[byte] || b[byte])
        }
        Class::And(a, b) => {
            let (a, b) = (members(a)?, members(b)?);
            of(&|byte| a[byte] && b[byte])
        }
        _ => None,
    }
}
