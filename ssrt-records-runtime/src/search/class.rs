//! Sets of characters, and of the bytes that may come next.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use ssrt_records::{find_byte, find_word_end};

/// A run is searched inline for so many bytes, as most end there, and then by `memchr`.
const NEAR: usize = 32;

pub struct Class {
    /// By byte. No byte beyond ASCII is in it.
    ascii: [bool; 256],
    /// The ranges that reach beyond ASCII, in order.
    wide: Vec<ClassUnicodeRange>,
    kind: Kind,
}

/// What makes a class's runs quicker to pass.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Everything,
    /// It lacks just this character, as `.` and `[^"]` do.
    AllBut(u8),
    /// It has all of ASCII but the space and some control characters, as `\S` does.
    Words,
    Other,
}

impl Class {
    pub fn new(class: &ClassUnicode) -> Self {
        let mut lacking = class.clone();
        lacking.negate();
        let is_member = |byte| byte < 0x80 && holds(class.ranges(), char::from(byte as u8));
        let wide = class.iter().filter(|range| !range.end().is_ascii());
        Self {
            ascii: std::array::from_fn(is_member),
            wide: wide.copied().collect(),
            kind: match lacking.literal().as_deref() {
                _ if lacking.ranges().is_empty() => Kind::Everything,
                Some(&[exit]) => Kind::AllBut(exit),
                _ if (0x21..0x80).all(is_member) && !is_member(0x20) => Kind::Words,
                _ => Kind::Other,
            },
        }
    }

    /// The bytes with which its characters may start.
    pub fn leads(&self) -> Leads {
        Leads(std::array::from_fn(|byte| match byte {
            0xc0..Leads::END => !self.wide.is_empty(),
            _ => self.ascii.get(byte) == Some(&true),
        }))
    }

    /// The end of the run of its characters from `at`.
    #[inline(always)]
    pub fn skip_all(&self, text: &[u8], mut at: usize, is_one_line: bool) -> usize {
        match self.kind {
            Kind::Other => {}
            Kind::Words => at = find_word_end(text, at),
            Kind::Everything => return text.len(),
            Kind::AllBut(b'\n') if is_one_line => return text.len(),
            Kind::AllBut(exit) => {
                let (near, far) = text.split_at(text.len().min(at + NEAR));
                return match find_byte(near, at, exit) {
                    end if end < near.len() || far.is_empty() => end,
                    end => end + memchr::memchr(exit, far).unwrap_or(far.len()),
                };
            }
        }
        loop {
            at += self.count_ascii(&text[at..]);
            match self.wide_length(&text[at..]) {
                Some(length) => at += length,
                None => return at,
            }
        }
    }

    /// The same for at most `left` characters, and how many of those the run lacks.
    #[inline(always)]
    pub fn skip(
        &self,
        text: &[u8],
        mut at: usize,
        mut left: usize,
        is_one_line: bool,
    ) -> (usize, usize) {
        let takes_all = self.kind == Kind::AllBut(b'\n') && is_one_line;
        if takes_all && text[at..].get(..left).is_some_and(<[u8]>::is_ascii) {
            return (at + left, 0);
        }
        loop {
            let rest = &text[at..];
            let count = self.count_ascii(&rest[..rest.len().min(left)]);
            (at, left) = (at + count, left - count);
            match (left > 0).then(|| self.wide_length(&text[at..])).flatten() {
                Some(length) => (at, left) = (at + length, left - 1),
                None => return (at, left),
            }
        }
    }

    #[inline(always)]
    fn count_ascii(&self, text: &[u8]) -> usize {
        let exit = text.iter().position(|&byte| !self.ascii[usize::from(byte)]);
        exit.unwrap_or(text.len())
    }

    /// The length of the first character, if it is in the class and beyond ASCII.
    #[inline(always)]
    fn wide_length(&self, text: &[u8]) -> Option<usize> {
        #[inline(never)]
        fn decide(ranges: &[ClassUnicodeRange], bytes: &[u8]) -> Option<usize> {
            let character = str::from_utf8(bytes).ok()?.chars().next()?;
            holds(ranges, character).then_some(bytes.len())
        }
        let first = text.first().filter(|first| !first.is_ascii())?;
        decide(&self.wide, text.get(..first.leading_ones() as usize)?)
    }
}

fn holds(ranges: &[ClassUnicodeRange], character: char) -> bool {
    let after = ranges.partition_point(|range| range.end() < character);
    ranges
        .get(after)
        .is_some_and(|range| range.start() <= character)
}

/// The bytes that may come next, and whether the end may. None is in the middle of a character.
#[derive(Clone, PartialEq, Eq)]
pub struct Leads([bool; 257]);

impl Leads {
    const END: usize = 256;
    pub const NONE: Self = Self([false; 257]);

    pub fn any() -> Self {
        Self(std::array::from_fn(|byte| !(0x80..0xc0).contains(&byte)))
    }

    /// No byte stands for the end.
    pub fn only(byte: Option<u8>) -> Self {
        Self(std::array::from_fn(|other| other == Self::index(byte)))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|byte| self.0[byte] | other.0[byte]))
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).any(|(&own, other)| own && other)
    }

    #[inline(always)]
    pub fn allows(&self, text: &[u8], at: usize) -> bool {
        self.0[Self::index(text.get(at).copied())]
    }

    #[inline(always)]
    fn index(byte: Option<u8>) -> usize {
        byte.map_or(Self::END, usize::from)
    }
}
