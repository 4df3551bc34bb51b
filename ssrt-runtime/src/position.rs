//! The range of positions in a stream.

/// The greatest position that a caller or a checkpoint may set.
/// The room above it outlasts any stream, so counting on from there cannot overflow.
pub(crate) const LAST_POSITION: u64 = i64::MAX as u64;
