//! Asks for the `==` of values, and finds that of letters where they have one: an output alphabet need not.

use core::marker::PhantomData;

/// Any type that is `Eq`. This name only gives a type that is not a better error.
#[diagnostic::on_unimplemented(
    message = "the values of a plain alphabet must be `Eq`, but `{Self}` is not",
    label = "not `Eq`",
    note = "name the type in the source, as in `alphabet Name for {Self} {{ ... }}`; it then needs only `Clone`"
)]
pub trait EqValue: Eq {}

#[diagnostic::do_not_recommend]
impl<D: Eq> EqValue for D {}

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
