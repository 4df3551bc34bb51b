//! The bounds past which a source gets a `limit` error. docs/language.md lists them.

pub const SOURCE_BYTES: usize = 8 << 20;
pub const STATES: usize = 10_000;
pub const REGISTERS: usize = 64;
pub const VARIABLES: usize = 256;
pub const COUNTERS: usize = 64;
/// The fields that a transducer and its input alphabet name.
pub const FIELDS: usize = 1024;
/// The words, with dots between them, in the name of a field.
pub const FIELD_WORDS: usize = 32;
pub const GUARD_DEPTH: usize = 64;
/// Brackets of any kind. It bounds the parser's recursion, and leaves room for the deepest guard.
pub const BRACKET_DEPTH: usize = 80;
pub const WORD_ITEMS: usize = 4096;
/// All the transducers of a source, with blocks folded and shared arms copied to each state.
pub const EXPANDED_SIZE: usize = 10_000_000;
/// What an arm counts towards [`EXPANDED_SIZE`], besides its letters, tests and items.
pub const ARM_SIZE: usize = 16;
pub const GUARD_STEPS_A_STATE: usize = 2_000_000;
pub const GUARD_STEPS_A_SOURCE: usize = 20_000_000;
/// The bytes, classes and choices in a state's patterns, with repetitions written out.
pub const AUTOMATON_PLACES: usize = 200_000;
pub const AUTOMATON_NODES: usize = 50_000;
/// Nodes times classes of bytes.
pub const AUTOMATON_EDGES: usize = 2_000_000;
pub const AUTOMATON_STEPS_A_STATE: usize = 5_000_000;
pub const AUTOMATON_STEPS_A_SOURCE: usize = 30_000_000;
/// Operators and indices in a computed byte, with what the block has stored in registers written out.
pub const COMPUTED_SIZE: usize = 256;
/// Operations tried to check the indices of a source, where their masks do not settle it.
pub const INDEX_STEPS: usize = 20_000_000;
/// Transducers that call one another.
pub const CALL_DEPTH: usize = 16;
/// The transducers that one calls, directly or not, each counted once for each chain of calls to it.
pub const CALLEES: usize = 1000;
/// The bytes of a string or regular expression with its constants written out, and the parts of
/// one with its repetitions written out.
pub const PATTERN_SIZE: usize = 1_000_000;
/// What a Unicode class counts towards [`PATTERN_SIZE`].
pub const UNICODE_CLASS_SIZE: usize = 5000;
pub const PATTERN_SIZE_A_SOURCE: usize = 10_000_000;
/// Comparisons after which the search for branches that never win gives up, with no error.
pub const BRANCH_STEPS: usize = 4_000_000;
/// The tokens of Rust that a source is estimated to give, where they are written to a file.
pub const CODE_SIZE: usize = 8_000_000;
/// Distinct guards in a state that has patterns.
pub const PATTERN_GUARDS: usize = 63;
/// Errors, and warnings, that are shown. Those past it are only counted.
pub const DIAGNOSTICS: usize = 100;

/// Work that may still be done.
#[derive(Debug)]
pub struct Budget(Option<usize>);

#[derive(Debug)]
pub struct Exhausted;

impl Budget {
    pub fn new(units: usize) -> Self {
        Self(Some(units))
    }

    pub fn left(&self) -> usize {
        self.0.unwrap_or(0)
    }

    /// Whether a call to [`Self::spend`] has failed.
    pub fn is_exhausted(&self) -> bool {
        self.0.is_none()
    }

    pub fn spend(&mut self, units: usize) -> Result<(), Exhausted> {
        self.0 = self.0.and_then(|left| left.checked_sub(units));
        self.0.map(drop).ok_or(Exhausted)
    }
}

/// `10000` as `10,000`.
pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
