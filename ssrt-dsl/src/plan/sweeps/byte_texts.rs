//! What a state writes for each byte, where that is a short text at the back of one place.

use std::collections::BTreeMap;

use super::kinds::Translation;
use crate::model::{IdVec, Item, LetterSet, VariableId};
use crate::plan::class::byte_set;
use crate::plan::{Op, Part, Place, Side, Storage, VariablePlan};

/// The longest text in the runtime's table of rewrites.
const LONGEST: usize = 7;

/// For each byte, its text; `None` where a sweep must stop.
pub(super) struct Texts(Vec<Option<Vec<u8>>>);

/// The place that `ops` append to first, if bytes can be stored there by vector.
pub(super) fn text_place(ops: &[Op], variables: &IdVec<VariableId, VariablePlan>) -> Option<Place> {
    match *ops.first()? {
        Op::Put(Place::Variable(v), ..) if variables[v].storage == Storage::Span => None,
        Op::Put(place, Side::Back, _) => Some(place),
        _ => None,
    }
}

/// What `ops` append to `place` on reading `byte`, if that is all they do.
pub(super) fn text(ops: &[Op], place: Place, byte: u8) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    for op in ops {
        match op {
            Op::Put(to, Side::Back, Part::Symbol(Item::Curr)) if *to == place => text.push(byte),
            Op::Put(to, Side::Back, Part::Text(more)) if *to == place && more.len() <= LONGEST => {
                text.extend(more);
            }
            _ => return None,
        }
    }
    (text.len() <= LONGEST).then_some(text)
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
