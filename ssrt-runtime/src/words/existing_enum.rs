//! What generated code needs in order to check the enum of `alphabet Name = path` as it is built.

use core::convert::Infallible;
use core::marker::PhantomData;

/// Gives the type itself, once the constant that holds the checks has been evaluated.
pub trait Checked<const CHECKS: u8> {
    type Enum;
}

impl<E, const CHECKS: u8> Checked<CHECKS> for E {
    type Enum = E;
}

#[track_caller]
pub const fn require(holds: bool, message: &str) {
    assert!(holds, "{}", message);
}

/// The name of a variant with fields is a function, which has no size.
pub const fn is_unit<E, V>(_variant: &V) -> bool {
    size_of::<V>() == size_of::<E>()
}

/// `IsCopy::<E>::IS_COPY` is the inherent constant if that applies, and otherwise the trait's.
pub struct IsCopy<E>(PhantomData<E>);

impl<E: Copy> IsCopy<E> {
    pub const IS_COPY: bool = true;
}

pub trait NotCopy {
    const IS_COPY: bool = false;
}

impl<E> NotCopy for IsCopy<E> {}

/// The values of `E`, and 16 more.
#[rustfmt::skip]
pub enum Plus16<E> {
    Inner(E), A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P,
}

/// A type that has a value unless `HOLDS`.
pub type Unless<const HOLDS: bool> = <Condition<HOLDS> as Refuted>::Proof;

pub struct Condition<const HOLDS: bool>;

pub trait Refuted {
    type Proof;
}

impl Refuted for Condition<true> {
    type Proof = Infallible;
}

impl Refuted for Condition<false> {
    type Proof = ();
}

/// The wildcard arm that a `#[non_exhaustive]` enum needs.
#[cold]
pub fn no_letter() -> ! {
    unreachable!("the build has checked that an alphabet lists all its variants")
}
