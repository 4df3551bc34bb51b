//! What a state writes for each byte, where that is a short text at the back of one place.

use std::collections::BTreeMap;

use super::estimates::MOST_TRANSLATIONS;
use super::kinds::Translation;
use crate::model::{Extensions, IdVec, Item, LetterSet, Operand, VariableId};
use crate::plan::calls::{ByteMap, LONGEST_REWRITE};
use crate::plan::class::{Class, byte_set};
use crate::plan::{Op, Part, Place, Side, Storage, VariablePlan};

/// For each byte, its text; `None` where a sweep must stop.
pub(super) struct Texts(Vec<Option<Vec<u8>>>);

/// The place that `ops` append to first, if bytes can be stored there by vector.
pub(in crate::plan) fn text_place(
    ops: &[Op],
    variables: &IdVec<VariableId, VariablePlan>,
) -> Option<Place> {
    match *ops.first()? {
        Op::Put(Place::Variable(v), ..) if variables[v].storage == Storage::Span => None,
        Op::Put(place, Side::Back, _) => Some(place),
        _ => None,
    }
}

/// What `ops` append to `place` on reading `byte`, if that is all they do.
pub(in crate::plan) fn text(
    extensions: &Extensions,
    ops: &[Op],
    place: Place,
    byte: u8,
) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    for op in ops {
        match op {
            Op::Put(to, Side::Back, Part::Symbol(Item::Curr)) if *to == place => text.push(byte),
            Op::Put(to, Side::Back, Part::Text(more))
                if *to == place && more.len() <= LONGEST_REWRITE =>
            {
                text.extend(more);
            }
            Op::Put(to, Side::Back, Part::Mapped(_, map)) if *to == place => {
                text.extend(map.text(byte))
            }
            Op::Put(to, Side::Back, Part::Symbol(Item::Computed(id))) if *to == place => {
                let computed = &extensions.computed[*id];
                if computed
                    .operands()
                    .iter()
                    .any(|&operand| operand != Operand::Curr)
                {
                    return None;
                }
                text.push(computed.evaluate(&|_| byte)?);
            }
            _ => return None,
        }
    }
    (text.len() <= LONGEST_REWRITE).then_some(text)
}

impl Texts {
    pub fn new(text: impl Fn(u8) -> Option<Vec<u8>>) -> Self {
        Self((0..=u8::MAX).map(text).collect())
    }

    fn bytes(&self, wanted: impl Fn(u8, &[u8]) -> bool) -> LetterSet {
        byte_set(|byte| {
            self.0[usize::from(byte)]
                .as_ref()
                .is_some_and(|text| wanted(byte, text))
        })
    }

    pub fn swept(&self) -> LetterSet {
        self.bytes(|_, _| true)
    }

    pub fn dropped(&self) -> LetterSet {
        self.bytes(|_, text| text.is_empty())
    }

    pub fn changed(&self) -> LetterSet {
        self.bytes(|byte, text| text != [byte])
    }

    /// Whether some byte has a text in both, and not the same.
    pub fn contradicts(&self, other: &Self) -> bool {
        let mut pairs = self.0.iter().zip(&other.0);
        pairs.any(|pair| matches!(pair, (Some(ours), Some(theirs)) if ours != theirs))
    }

    pub fn changes(&self) -> Vec<(u8, Vec<u8>)> {
        let texts = (0..=u8::MAX).zip(&self.0);
        let texts = texts.filter_map(|(byte, text)| Some((byte, text.clone()?)));
        texts.filter(|(byte, text)| *text != [*byte]).collect()
    }

    /// The bytes that become another byte, grouped by how; `None` if some text is longer.
    pub fn translations(&self) -> Option<BTreeMap<Translation, LetterSet>> {
        let mut sources: BTreeMap<u8, Vec<u8>> = BTreeMap::new();
        for (byte, text) in self.changes() {
            match text[..] {
                [] => {}
                [image] => sources.entry(image).or_default().push(byte),
                _ => return None,
            }
        }
        let mut groups: BTreeMap<Translation, Vec<u8>> = BTreeMap::new();
        for (image, bytes) in sources {
            let how = match bytes[..] {
                [only] => Translation::Shift(image.wrapping_sub(only)),
                _ => Translation::Replace(image),
            };
            groups.entry(how).or_default().extend(bytes);
        }
        let as_set = |(how, bytes): (_, Vec<u8>)| (how, byte_set(|byte| bytes.contains(&byte)));
        Some(groups.into_iter().map(as_set).collect())
    }
}

impl ByteMap {
    /// The bytes that a vector cannot translate, and how it translates the others.
    pub fn by_vector(&self) -> (Class, Vec<(Class, Translation)>) {
        let single =
            Texts::new(|byte| Some(self.text(byte).to_vec()).filter(|text| text.len() == 1));
        match single
            .translations()
            .filter(|all| all.len() <= MOST_TRANSLATIONS)
        {
            Some(all) => (
                Class::of(&LetterSet::all(256).difference(&single.swept())),
                all.iter()
                    .map(|(&how, set)| (Class::of(set), how))
                    .collect(),
            ),
            None => (
                Class::of(&byte_set(|byte| self.text(byte) != [byte])),
                Vec::new(),
            ),
        }
    }
}
