//! What generated code tells the runtime about a transducer, besides how it steps.

/// The parts of a transducer's configuration. Generated code implements it.
pub trait Shape: Sized + 'static {
    type State: Copy + Send + Sync + Unpin + 'static;
    /// The declared ones, and after them the last value read if an `end` word writes it.
    type Registers: Count;
    type Counters: Count;
    type Buffers: Count;
    type Ropes: Count;
    type Spans: Count;

    const NAME: &'static str;
    /// The reachable states in the order of [`Self::index`]; the initial one is first.
    const STATES: &'static [StateInfo<Self::State>];
    /// Where each declared variable is kept.
    const VARIABLES: &'static [Slot];
    /// The variables that only grow, and are worth sizing in advance.
    const GROWING: &'static [Slot];
    /// Whether any output settles before the end.
    const STREAMS: bool;
    /// No arm writes more symbols than this.
    const MOST_WRITTEN: usize;
    /// The registers that may yet be compared or written from the initial state, as bits.
    const LIVE_AT_START: u64;
    /// The counters that may be read from the initial state before they are set, as bits.
    const COUNTERS_LIVE_AT_START: u64;
    const MODEL: Model;
    /// Whether the output has a bound that is the same for all inputs.
    const BOUNDED: bool;

    fn index(state: Self::State) -> usize;
}

pub struct StateInfo<S> {
    pub state: S,
    pub name: &'static str,
    /// What would fit, for a rejection's text.
    pub expected: &'static str,
    /// Whether a rejected byte most likely shows that an `else` is missing.
    pub has_patterns: bool,
    /// Whether the output past the mark is a variable's content, and so not settled.
    pub marked: bool,
}

/// The transducer as its author wrote it, which is how checkpoints speak of it.
pub struct Model {
    pub fingerprint: &'static str,
    /// Whether it uses anything that the first format of checkpoints does not cover.
    pub is_extended: bool,
    pub registers: &'static [&'static str],
    pub counters: &'static [&'static str],
    pub variables: &'static [&'static str],
    /// The distinct usages.
    pub usages: &'static [Usage],
    /// Each state's place in `usages`.
    pub usage_of: &'static [u16],
}

/// What a state needs of the registers and variables. One in no list is always empty there.
pub struct Usage {
    /// The registers that are sure to be set, as bits.
    pub set: u64,
    /// Whether an `end` may use the last value read, before another is read.
    pub last: bool,
    /// The variables that are stored.
    pub held: &'static [u8],
    /// The variables that begin the output, in its order.
    pub settled: &'static [u8],
    /// The variables whose content can no longer reach the output.
    pub dead: &'static [u8],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    /// It is only ever empty, dead or settled.
    Nowhere,
    /// In the output, past the mark.
    Mark,
    Buffer(usize),
    /// The reverse of this buffer.
    Mirror(usize),
    Rope(usize),
    Span(usize),
}

/// A part of an `end` word. It runs once, so it is data rather than code.
pub enum Piece<W> {
    Content(Slot),
    Write(W),
    /// The whole of an `end` that has an `if`. That is code, which has run when the word is read.
    Block,
}

/// An array length as a type, since an associated constant cannot be one.
pub trait Count {
    type Array<T>: AsRef<[T]> + AsMut<[T]>;

    // These take no closure, which would have them compiled again for each transducer.
    fn defaults<T: Default>() -> Self::Array<T>;
    fn cloned<T: Clone>(array: &Self::Array<T>) -> Self::Array<T>;
}

pub struct Exactly<const N: usize>;

impl<const N: usize> Count for Exactly<N> {
    type Array<T> = [T; N];

    #[inline(always)]
    fn defaults<T: Default>() -> [T; N] {
        core::array::from_fn(|_| T::default())
    }

    #[inline]
    fn cloned<T: Clone>(array: &[T; N]) -> [T; N] {
        array.clone()
    }
}

/// Why a transducer's `advance` returned.
pub enum Stop<L, P = ()> {
    /// The input is used up.
    Done,
    /// The machine went to a state in another function; call again to go on.
    Left(P),
    /// No arm fits this symbol, which changed nothing.
    Stuck(L),
}

/// Whether an `end` is a block whose code must run.
#[inline(always)]
pub(crate) fn is_block<W>(end: End<W>) -> bool {
    matches!(end, Some([Piece::Block]))
}

/// An `end` word, if the state has one.
pub type End<W> = Option<&'static [Piece<W>]>;
