//! From a path of a lowered machine to an input that the interpreter confirms.

use super::byte_set::ByteSet;
use super::machine::Extent;
use crate::error::{Error, Result};
use crate::search::Meter;

/// What `confirm` makes of an input that has a byte of each set. It tries the input that reads
/// best, and then those that differ from it in one byte.
pub fn find_input<T>(
    path: &[ByteSet],
    confirm: impl Fn(&[u8]) -> Option<T>,
    meter: &mut Meter,
) -> Result<Option<T>> {
    let choices = Vec::from_iter(path.iter().map(|bytes| bytes.by_readability()));
    let mut input = Vec::from_iter(choices.iter().map(|bytes| bytes[0]));
    if let Some(found) = confirm(&input) {
        return Ok(Some(found));
    }
    for rank in 1..256 {
        for (index, bytes) in choices
            .iter()
            .enumerate()
            .filter(|(_, all)| rank < all.len())
        {
            meter.spend(1000 + 20 * input.len())?;
            input[index] = bytes[rank];
            if let Some(found) = confirm(&input) {
                return Ok(Some(found));
            }
            input[index] = bytes[0];
        }
    }
    Ok(None)
}

/// Looks for a witness in the whole of some machines or, if they are too large, in their first states.
pub fn whole_or_part<T>(
    meter: &mut Meter,
    mut search: impl FnMut(Extent, &mut Meter) -> Result<Option<T>>,
) -> Result<Option<T>> {
    const PART: u64 = 100_000;
    let share = meter.remaining();
    if let Some(found) = meter.attempt(share - share / 16, |meter| search(Extent::Whole, meter))? {
        return Ok(found);
    }
    match search(Extent::Steps(PART.min(share / 256)), meter) {
        Ok(None) | Err(Error::Unknown(_)) => Err(meter.exhausted()),
        found => found,
    }
}
