//! Finds a letter type's `==`, where it has one: an output alphabet need not.

use core::marker::PhantomData;

pub type Equality<L> = Option<fn(&L, &L) -> bool>;

/// `EqualityOf::<L>::EQUALITY` for a known `L` is the inherent constant if that applies,
/// and otherwise the trait's.
pub struct EqualityOf<L>(PhantomData<L>);

impl<L: PartialEq> EqualityOf<L> {
    pub const EQUALITY: Equality<L> = Some(L::eq);
}

pub trait NoEquality<L> {
    const EQUALITY: Equality<L> = None;
}

impl<L> NoEquality<L> for EqualityOf<L> {}
