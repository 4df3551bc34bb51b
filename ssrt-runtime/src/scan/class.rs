//! Tests on the bytes of a block. Generated code nests them, and inlining leaves only instructions.

use super::simd::Simd;

/// A block, and as many of the bytes around it as a class can reach.
#[derive(Clone, Copy)]
pub struct View<'a, S: Simd> {
    pub simd: S,
    pub here: S::Block,
    /// Its length is a constant once inlined, so indexing costs nothing.
    around: &'a [u8],
    /// The index of the block in `around`.
    start: usize,
}

impl<'a, S: Simd> View<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(simd: S, around: &'a [u8], start: usize) -> Self {
        let block = around[start..].first_chunk().expect("it is within reach");
        Self {
            simd,
            here: simd.load(block),
            around,
            start,
        }
    }

    #[inline(always)]
    pub fn before(self) -> Self {
        Self::new(self.simd, self.around, self.start - 1)
    }

    #[inline(always)]
    pub fn ahead(self, count: usize) -> Self {
        Self::new(self.simd, self.around, self.start + count)
    }

    #[inline(always)]
    pub(super) fn bytes<const N: usize>(self) -> &'a [u8; N] {
        self.around[self.start..]
            .first_chunk()
            .expect("they are within reach")
    }
}

/// How many neighbours of a byte a test reads on each side.
#[derive(Clone, Copy)]
pub struct Reach {
    pub back: usize,
    pub ahead: usize,
}

impl Reach {
    pub const HERE: Self = Self::ahead(0);
    pub const BACK: Self = Self { back: 1, ahead: 0 };

    pub const fn ahead(count: usize) -> Self {
        Self {
            back: 0,
            ahead: count,
        }
    }

    pub const fn and(self, other: Self) -> Self {
        Self {
            back: if self.back > other.back {
                self.back
            } else {
                other.back
            },
            ahead: if self.ahead > other.ahead {
                self.ahead
            } else {
                other.ahead
            },
        }
    }
}

pub trait Class: Copy {
    const REACH: Reach;
    /// Whether [`Self::gate`] is cheaper than [`Self::test`].
    const IS_GATED: bool = false;

    fn test<S: Simd>(self, view: View<S>) -> S::Block;

    /// Holds wherever the test does, and perhaps elsewhere.
    #[inline(always)]
    fn gate<S: Simd>(self, view: View<S>) -> S::Block {
        self.test(view)
    }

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

            #[cfg_attr(not(debug_assertions), inline(always))]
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
    /// The byte in a register. An unset one stands for zero, as a needless stop does no harm.
    Held(Option<u8>), Reach::HERE, |Held(byte), _, view| Byte(byte.unwrap_or(0)).test(view)
}
class! {
    /// A byte that equals the one before it.
    Repeated, Reach::BACK, |_, simd, view| simd.equal(view.here, view.before().here)
}
class! {
    /// A byte that follows one of a class.
    After<A>(A), Reach { back: A::REACH.back + 1, ahead: A::REACH.ahead },
    |After(class), _, view| class.test(view.before())
}

/// A byte that stands `N` bytes before one of a class.
#[derive(Clone, Copy)]
pub struct Ahead<const N: usize, A>(pub A);

impl<const N: usize, A: Class> Class for Ahead<N, A> {
    const REACH: Reach = Reach {
        back: A::REACH.back,
        ahead: A::REACH.ahead + N,
    };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        self.0.test(view.ahead(N))
    }
}

class! {
    Not<A>(A), A::REACH, |Not(class), simd, view| simd.xor(class.test(view), simd.splat(0xff))
}

#[derive(Clone, Copy)]
pub struct Or<A, B>(pub A, pub B);

impl<A: Class, B: Class> Class for Or<A, B> {
    const REACH: Reach = A::REACH.and(B::REACH);
    const IS_GATED: bool = A::IS_GATED || B::IS_GATED;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        view.simd.or(self.0.test(view), self.1.test(view))
    }

    #[inline(always)]
    fn gate<S: Simd>(self, view: View<S>) -> S::Block {
        view.simd.or(self.0.gate(view), self.1.gate(view))
    }
}

/// The second class, with the first as its gate.
#[derive(Clone, Copy)]
pub struct Gated<A, B>(pub A, pub B);

impl<A: Class, B: Class> Class for Gated<A, B> {
    const REACH: Reach = A::REACH.and(B::REACH);
    const IS_GATED: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        self.1.test(view)
    }

    #[inline(always)]
    fn gate<S: Simd>(self, view: View<S>) -> S::Block {
        self.0.test(view)
    }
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
