//! The parts of the language that the analyses do not take.

/// Stands in a `match` for such a part, which no loaded transducer has.
pub fn refused() -> ! {
    unreachable!("loading refuses what the analyses cannot take")
}
