//! What a result's systematic tests rule out.

use std::fmt;

/// What the systematic tests of a learned transducer rule out. `Display` says it in words.
///
/// Each test takes a shortest input to one of the states that the learner has found, then one
/// transition, then a *middle* of any few symbols, and last a suffix that tells the state which it
/// should have reached from the others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The settings left no room for these tests.
    None,
    /// All of these tests agreed, but no theorem extends that to other inputs. Either later input
    /// can change or move what the transducer has written, or it has too many states and registers
    /// to tell every two of them apart.
    #[non_exhaustive]
    Covered {
        /// Every middle of up to this many symbols was tried.
        extra_states: usize,
    },
    /// All of these tests agreed, and so the transducer equals the function on every input,
    /// provided that the function
    ///
    /// - writes as it reads: each symbol adds to the end of the output, whatever follows it,
    /// - compares each symbol with the same earlier values as the transducer does, and
    /// - has no state more than `extra_states` symbols beyond those found. That is so if at most
    ///   `extra_states` of its states were missed.
    #[non_exhaustive]
    Complete {
        /// Every middle of up to this many symbols was tried.
        extra_states: usize,
    },
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Covered { extra_states } | Self::Complete { extra_states }) = *self else {
            return f.write_str("The limits left no room for systematic tests, so nothing is guaranteed for other inputs.");
        };
        let (middle, missed) = match extra_states {
            0 => (String::new(), "a state that was not found".to_owned()),
            1 => (
                "any 1 symbol, then by ".to_owned(),
                "a state more than 1 symbol beyond those found".to_owned(),
            ),
            count => (
                format!("any {count} symbols, then by "),
                format!("a state more than {count} symbols beyond those found"),
            ),
        };
        writeln!(
            f,
            "Each transition was followed by {middle}suffixes that tell states apart."
        )?;
        match self {
            Self::Complete { .. } => write!(
                f,
                "Guarantee: the function is equal to this on all inputs, unless it has {missed},\n\
                 compares other values than this does, or lets later input change or move what it has written."
            ),
            _ => f.write_str("That guarantees nothing for other inputs."),
        }
    }
}
