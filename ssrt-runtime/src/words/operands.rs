//! The tests of fields for which Rust's own operators will not do.
//!
//! Generated code does not know a field's type. It calls a method of [`Operand`], which is the
//! inherent one for the types listed here, and for all others that of [`OwnOperators`].

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use core::cmp::Ordering;
use core::ops::{Deref, Sub};
use core::time::Duration;

pub struct Operand<'a, A: ?Sized>(pub &'a A);

impl<'a, A: Text + ?Sized> Operand<'a, A> {
    /// Points to what is compared with a `&str`. A `String` has no `<` for that, nor a `Box` any `==`.
    #[inline(always)]
    pub fn beside_text(self) -> impl Deref<Target = &'a str> {
        Cow::<&str>::Owned(self.0.text())
    }
}

impl<A: Subtracts> Operand<'_, A> {
    #[inline(always)]
    pub fn minus(self, other: &A) -> A::Difference {
        self.0.minus(other)
    }
}

pub trait OwnOperators<'a, A: ?Sized> {
    fn beside_text(self) -> &'a A;

    fn minus(self, other: &A) -> A::Output
    where
        A: Clone + Sub;
}

impl<'a, A: ?Sized> OwnOperators<'a, A> for Operand<'a, A> {
    #[inline(always)]
    fn beside_text(self) -> &'a A {
        self.0
    }

    #[inline(always)]
    fn minus(self, other: &A) -> A::Output
    where
        A: Clone + Sub,
    {
        self.0.clone() - other.clone()
    }
}

pub trait Text {
    fn text(&self) -> &str;
}

impl Text for str {
    #[inline(always)]
    fn text(&self) -> &str {
        self
    }
}

impl<T: Text + ?Sized> Text for &T {
    #[inline(always)]
    fn text(&self) -> &str {
        T::text(self)
    }
}

macro_rules! texts {
    ($($owner:ty),*) => {$(
        impl Text for $owner {
            #[inline(always)]
            fn text(&self) -> &str {
                self
            }
        }
    )*};
}

texts!(String, Box<str>, Rc<str>, Cow<'_, str>);
#[cfg(target_has_atomic = "ptr")]
texts!(alloc::sync::Arc<str>);

/// A type whose own `-` may overflow, or does not exist.
pub trait Subtracts {
    /// It compares with any literal as the true difference would.
    type Difference;

    fn minus(&self, other: &Self) -> Self::Difference;
}

impl<T: Subtracts> Subtracts for &T {
    type Difference = T::Difference;

    #[inline(always)]
    fn minus(&self, other: &Self) -> T::Difference {
        T::minus(self, other)
    }
}

macro_rules! subtracts {
    ($($type:ty),* => $difference:ty: |$left:ident, $right:ident| $body:expr) => {$(
        impl Subtracts for $type {
            type Difference = $difference;

            #[inline(always)]
            fn minus(&self, &$right: &Self) -> $difference {
                let $left = *self;
                $body
            }
        }
    )*};
}

subtracts!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => i128: |left, right| {
    left as i128 - right as i128
});
// A literal has at most 64 bits, so it cannot tell a saturated difference from the true one.
subtracts!(i128 => i128: |left, right| left.saturating_sub(right));
subtracts!(u128 => i128: |left, right| {
    let size = i128::try_from(left.abs_diff(right)).unwrap_or(i128::MAX);
    if left < right { -size } else { size }
});
subtracts!(Duration => Elapsed: |left, right| Elapsed(left.checked_sub(right)));
#[cfg(feature = "std")]
subtracts!(std::time::Instant => Elapsed: |left, right| {
    Elapsed(left.checked_duration_since(right))
});
#[cfg(feature = "std")]
subtracts!(std::time::SystemTime => Elapsed: |left, right| Elapsed(left.duration_since(right).ok()));

/// The difference of two times; `None` if it is negative, and so less than any duration.
pub struct Elapsed(Option<Duration>);

impl PartialEq<Duration> for Elapsed {
    #[inline(always)]
    fn eq(&self, other: &Duration) -> bool {
        self.0 == Some(*other)
    }
}

impl PartialOrd<Duration> for Elapsed {
    #[inline(always)]
    fn partial_cmp(&self, other: &Duration) -> Option<Ordering> {
        Some(self.0.cmp(&Some(*other)))
    }
}

/// The literal, if its type can hold it. In a macro's code rustc would cut it short without a word.
#[inline(always)]
pub fn in_range<const BITS: u8, N: Holds<BITS>>(literal: N) -> N {
    literal
}

/// A number with at least so many bits beside its sign.
#[diagnostic::on_unimplemented(
    message = "literal out of range for `{Self}`",
    label = "the field that it is compared with cannot hold this"
)]
pub trait Holds<const BITS: u8> {}

/// Each width is held by the types that stand with it or after it.
macro_rules! holds {
    () => {};
    ($bits:literal: $($own:ty),*; $($more:literal: $($wider:ty),*;)*) => {
        $(#[diagnostic::do_not_recommend] impl Holds<$bits> for $own {})*
        $($(#[diagnostic::do_not_recommend] impl Holds<$bits> for $wider {})*)*
        holds!($($more: $($wider),*;)*);
    };
}

#[cfg(target_pointer_width = "16")]
holds!(8: u8; 15: i16, isize; 16: u16, usize; 31: i32; 32: u32; 63: i64; 64: u64; 127: i128, u128;);
#[cfg(target_pointer_width = "32")]
holds!(8: u8; 15: i16; 16: u16; 31: i32, isize; 32: u32, usize; 63: i64; 64: u64; 127: i128, u128;);
#[cfg(target_pointer_width = "64")]
holds!(8: u8; 15: i16; 16: u16; 31: i32; 32: u32; 63: i64, isize; 64: u64, usize; 127: i128, u128;);

// An integer beside a float is an error already.
impl<const BITS: u8> Holds<BITS> for f32 {}
impl<const BITS: u8> Holds<BITS> for f64 {}
