//! Tests on the bytes of a block. Generated code nests them, and inlining leaves only instructions.

use super::simd::Simd;

/// A block, and the blocks that start one byte earlier and one and two bytes later.
/// Those are meaningful only to a class whose reach includes them.
#[derive(Clone, Copy)]
pub struct View<S: Simd> {
    pub simd: S,
    pub here: S::Block,
    pub before: S::Block,
    pub ahead: [S::Block; 2],
}

/// Which neighbours of a byte a test reads.
#[derive(Clone, Copy)]
pub struct Reach {
    pub back: bool,
    pub ahead: bool,
}

impl Reach {
    pub const HERE: Self = Self {
        back: false,
        ahead: false,
    };
    pub const BACK: Self = Self {
        back: true,
        ahead: false,
    };
    pub const AHEAD: Self = Self {
        back: false,
        ahead: true,
    };

    pub const fn and(self, other: Self) -> Self {
        Self {
            back: self.back || other.back,
            ahead: self.ahead || other.ahead,
        }
    }
}

pub trait Class: Copy {
    const REACH: Reach;

    fn test<S: Simd>(self, view: View<S>) -> S::Block;

    #[inline(always)]
    fn bits<S: Simd>(self, view: View<S>) -> u64 {
        view.simd.bits(self.test(view))
    }
}

/// Defines a class: its type, its reach, and its test.
macro_rules! class {
    ($(#[$doc:meta])* $name:ident $(<$($part:ident),*>)? $(($($field:ty),*))?,
     $reach:expr, |$this:pat_param, $simd:pat_param, $view:pat_param| $test:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name $(<$($part),*>)? $(($(pub $field),*))?;

        impl $(<$($part: Class),*>)? Class for $name $(<$($part),*>)? {
            const REACH: Reach = $reach;

            #[inline(always)]
            fn test<S: Simd>(self, view: View<S>) -> S::Block {
                let ($this, $simd, $view) = (self, view.simd, view);
                $test
            }
        }
    };
}

class! {
    Never, Reach::HERE, |_, simd, _| simd.splat(0)
}
class! {
    Byte(u8), Reach::HERE, |Byte(byte), simd, view| simd.equal(view.here, simd.splat(byte))
}
class! {
    /// From the first byte to the second, both included.
    Within(u8, u8), Reach::HERE, |Within(first, last), simd, view| simd.within(view.here, first, last)
}
class! {
    /// ASCII bytes that differ in their low four bits, each at that index; `0x80` marks a gap.
    Nibbles([u8; 16]), Reach::HERE, |Nibbles(table), simd, view| simd.listed(view.here, table)
}
class! {
    /// Any set. The top bit of a byte picks the table, the next three the bit, the low four the row.
    Bitmap([[u8; 16]; 2]), Reach::HERE, |set, simd, view| simd.member(view.here, set)
}
class! {
    /// The byte in a register. An unset one stands for zero, as a needless stop does no harm.
    Held(Option<u8>), Reach::HERE, |Held(byte), _, view| Byte(byte.unwrap_or(0)).test(view)
}
class! {
    /// A byte that equals the one before it.
    Repeated, Reach::BACK, |_, simd, view| simd.equal(view.here, view.before)
}
class! {
    /// A byte that follows one of a class, which must not itself look back.
    After<A>(A), Reach::BACK, |After(class), _, view| class.test(View { here: view.before, ..view })
}
class! {
    /// A byte whose successor is of a class, which may itself look one byte further.
    Then<A>(A), Reach::AHEAD, |Then(class), _, view| {
        let [here, next] = view.ahead;
        class.test(View { here, ahead: [next; 2], ..view })
    }
}
class! {
    Not<A>(A), A::REACH, |Not(class), simd, view| simd.xor(class.test(view), simd.splat(0xff))
}
class! {
    Or<A, B>(A, B), A::REACH.and(B::REACH),
    |Or(a, b), simd, view| simd.or(a.test(view), b.test(view))
}
class! {
    And<A, B>(A, B), A::REACH.and(B::REACH),
    |And(a, b), simd, view| simd.and(a.test(view), b.test(view))
}

impl Nibbles {
    /// # Panics
    /// If a byte is not ASCII, or two share their low four bits.
    pub const fn of(mut bytes: &[u8]) -> Self {
        let mut table = [0x80; 16];
        while let [byte, rest @ ..] = bytes {
            assert!(byte.is_ascii() && table[*byte as usize % 16] == 0x80);
            table[*byte as usize % 16] = *byte;
            bytes = rest;
        }
        Self(table)
    }
}

impl Bitmap {
    pub const fn of(mut bytes: &[u8]) -> Self {
        let mut tables = [[0; 16]; 2];
        while let [byte, rest @ ..] = bytes {
            tables[*byte as usize / 128][*byte as usize % 16] |= 1 << (*byte / 16 % 8);
            bytes = rest;
        }
        Self(tables)
    }

    #[inline(always)]
    pub(super) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 128)][usize::from(byte % 16)] >> (byte / 16 % 8) & 1 == 1
    }
}
