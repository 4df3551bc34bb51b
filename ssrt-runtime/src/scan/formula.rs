//! Classes and translations as data, for a transducer that is planned at run time.
//!
//! A tree of tests would need recursion, which cannot be inlined into code that has the vector
//! instructions enabled. So a class is flattened to a choice of conjunctions, which is two loops.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Bitmap;
use super::class::{Byte, Class, Held, Nibbles, Reach, Repeated, View};
use super::probes::{HASHES, Hashed, test_buckets};
use super::simd::Simd;
use super::translate::Map;

/// What every formula may read around a byte.
const REACH: Reach = Reach { back: 1, ahead: 7 };

/// The classes of the same names.
#[derive(Clone)]
pub enum Test {
    Byte(u8),
    Nibbles(Nibbles),
    Bitmap(Bitmap),
    /// By the register's index.
    Held(usize),
    Repeated,
    Buckets(Vec<(usize, [u8; 16], [u8; 16])>),
    Hashed([u8; 8], Box<[u8; HASHES]>),
}

/// A test of a neighbouring byte, or its opposite.
#[derive(Clone)]
pub struct Term {
    test: Test,
    /// Counted from the byte before.
    place: usize,
    inverted: bool,
}

impl Term {
    /// The test at `offset` bytes further on, unless that is out of a formula's reach.
    pub fn new(test: Test, offset: isize, inverted: bool) -> Option<Self> {
        let reach = match test {
            Test::Repeated => Repeated::REACH,
            Test::Buckets(_) | Test::Hashed(..) => Hashed::REACH,
            _ => Reach::HERE,
        };
        let place = REACH.back.checked_add_signed(offset)?;
        let fits = place >= reach.back && place + reach.ahead <= REACH.back + REACH.ahead;
        fits.then_some(Self {
            test,
            place,
            inverted,
        })
    }

    #[inline(always)]
    fn test<S: Simd>(&self, view: View<S>, registers: &[Option<u8>]) -> S::Block {
        let (simd, view) = (view.simd, view.before().ahead(self.place));
        let found = match &self.test {
            Test::Byte(byte) => Byte(*byte).test(view),
            Test::Nibbles(set) => set.test(view),
            Test::Bitmap(set) => set.test(view),
            Test::Held(register) => Held(registers[*register]).test(view),
            Test::Repeated => Repeated.test(view),
            Test::Buckets(offsets) => test_buckets(offsets.iter().copied(), view),
            Test::Hashed(mask, table) => Hashed::new(*mask, table).test(view),
        };
        match self.inverted {
            true => simd.xor(found, simd.splat(0xff)),
            false => found,
        }
    }
}

/// Holds where all the terms of some conjunction do.
#[derive(Clone, Copy)]
pub struct Formula<'a> {
    pub conjunctions: &'a [Vec<Term>],
    pub registers: &'a [Option<u8>],
}

impl Class for Formula<'_> {
    const REACH: Reach = REACH;

    #[inline(always)]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        let simd = view.simd;
        let mut any = simd.splat(0);
        for terms in self.conjunctions {
            let mut all = simd.splat(0xff);
            for term in terms {
                all = simd.and(all, term.test(view, self.registers));
            }
            any = simd.or(any, all);
        }
        any
    }
}

/// Turns each byte of a class `K` into `(byte & kept) + added`, which shifts or replaces it.
pub struct Translation<K> {
    pub class: K,
    pub kept: u8,
    pub added: u8,
}

impl<K> Translation<K> {
    #[inline(always)]
    fn apply<S: Simd>(&self, view: View<S>, test: S::Block, others: S::Block) -> S::Block {
        let simd = view.simd;
        let kept = simd.and(view.here, simd.splat(self.kept));
        simd.select(test, simd.add(kept, simd.splat(self.added)), others)
    }
}

impl Map for &[Translation<Bitmap>] {
    const REACH: Reach = Reach::HERE;

    #[inline(always)]
    fn apply<S: Simd>(self, view: View<S>) -> S::Block {
        let mut block = view.here;
        for translation in self {
            block = translation.apply(view, translation.class.test(view), block);
        }
        block
    }
}

/// The classes are the conjunctions of formulas that read no register.
impl Map for &[Translation<Vec<Vec<Term>>>] {
    const REACH: Reach = REACH;

    #[inline(always)]
    fn apply<S: Simd>(self, view: View<S>) -> S::Block {
        let mut block = view.here;
        for translation in self {
            let class = Formula {
                conjunctions: &translation.class,
                registers: &[],
            };
            block = translation.apply(view, class.test(view), block);
        }
        block
    }
}
