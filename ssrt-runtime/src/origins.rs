//! Whether output symbols carry their origins: a type parameter, so that leaving them out is free.

use crate::chunk::ByteCell;

/// Selects output without origins: `(letter, value)`, or `u8`.
#[derive(Debug, Clone, Copy)]
pub enum NoOrigins {}

/// Selects output with origins: `(letter, value, origin)`, or `(u8, origin)`.
///
/// A symbol's origin is the number of input symbols that had been read when it was written.
#[derive(Debug, Clone, Copy)]
pub enum WithOrigins {}

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::NoOrigins {}
    impl Sealed for super::WithOrigins {}
}

/// Either [`NoOrigins`] or [`WithOrigins`].
pub trait Origins: sealed::Sealed + 'static {
    /// An output symbol of a transducer over alphabets.
    type Symbol<L, D>;
    /// An output symbol of a transducer over bytes.
    type Byte: ByteCell;

    #[doc(hidden)]
    const KEPT: bool;

    #[doc(hidden)]
    fn symbol<L, D>(letter: L, value: D, origin: u64) -> Self::Symbol<L, D>;

    #[doc(hidden)]
    fn parts<L, D>(symbol: &Self::Symbol<L, D>) -> (&L, &D, Option<u64>);
}

impl Origins for NoOrigins {
    type Symbol<L, D> = (L, D);
    type Byte = u8;
    const KEPT: bool = false;

    #[inline(always)]
    fn symbol<L, D>(letter: L, value: D, _: u64) -> (L, D) {
        (letter, value)
    }

    fn parts<L, D>((letter, value): &(L, D)) -> (&L, &D, Option<u64>) {
        (letter, value, None)
    }
}

impl Origins for WithOrigins {
    type Symbol<L, D> = (L, D, u64);
    type Byte = (u8, u64);
    const KEPT: bool = true;

    #[inline(always)]
    fn symbol<L, D>(letter: L, value: D, origin: u64) -> (L, D, u64) {
        (letter, value, origin)
    }

    fn parts<L, D>((letter, value, origin): &(L, D, u64)) -> (&L, &D, Option<u64>) {
        (letter, value, Some(*origin))
    }
}
