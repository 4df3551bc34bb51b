//! Sets of letters or bytes.

use std::ops::{Range, RangeInclusive};

use super::LetterId;

/// A set of letters, as sorted ranges that do not touch, so that `_` is small in any alphabet.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct LetterSet(Vec<Range<u32>>);

impl LetterSet {
    /// Every letter of an alphabet that has `count`.
    pub fn all(count: usize) -> Self {
        Self::from_spans(std::iter::once(0..count as u32))
    }

    pub fn from_ranges(ranges: impl IntoIterator<Item = RangeInclusive<LetterId>>) -> Self {
        Self::from_spans(ranges.into_iter().map(|r| r.start().0..r.end().0 + 1))
    }

    fn from_spans(spans: impl Iterator<Item = Range<u32>>) -> Self {
        let mut spans: Vec<_> = spans.filter(|span| !span.is_empty()).collect();
        spans.sort_by_key(|span| span.start);
        spans.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        Self(spans)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(ExactSizeIterator::len).sum()
    }

    pub fn contains(&self, letter: LetterId) -> bool {
        let after = self.0.partition_point(|span| span.end <= letter.0);
        self.0.get(after).is_some_and(|span| span.start <= letter.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = LetterId> + Clone {
        self.0.iter().cloned().flatten().map(LetterId)
    }

    pub fn ranges(&self) -> impl ExactSizeIterator<Item = RangeInclusive<LetterId>> + Clone {
        self.0
            .iter()
            .map(|s| LetterId(s.start)..=LetterId(s.end - 1))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_spans(self.0.iter().chain(&other.0).cloned())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.difference(&self.difference(other))
    }

    /// It reads only the ranges of `other` that it meets, so a small set is quick beside a large one.
    pub fn difference(&self, other: &Self) -> Self {
        let mut left = Vec::with_capacity(self.0.len());
        for &Range { mut start, end } in &self.0 {
            let first = other.0.partition_point(|cut| cut.end <= start);
            for cut in other.0[first..].iter().take_while(|cut| cut.start < end) {
                left.extend((start < cut.start).then_some(start..cut.start));
                start = cut.end;
            }
            left.extend((start < end).then_some(start..end));
        }
        Self(left)
    }
}

impl FromIterator<LetterId> for LetterSet {
    fn from_iter<I: IntoIterator<Item = LetterId>>(letters: I) -> Self {
        Self::from_ranges(letters.into_iter().map(|letter| letter..=letter))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(bits: u32) -> LetterSet {
        (0..6)
            .filter(|i| bits >> i & 1 == 1)
            .map(LetterId)
            .collect()
    }

    #[test]
    fn operations_agree_with_bit_masks() {
        for a in 0..64 {
            assert_eq!(set(a).len(), a.count_ones() as usize);
            for letter in 0..7 {
                assert_eq!(set(a).contains(LetterId(letter)), a >> letter & 1 == 1);
            }
            for b in 0..64 {
                assert_eq!(set(a).union(&set(b)), set(a | b));
                assert_eq!(set(a).intersection(&set(b)), set(a & b));
                assert_eq!(set(a).difference(&set(b)), set(a & !b));
            }
        }
    }
}
