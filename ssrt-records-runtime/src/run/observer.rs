//! What a run tells its caller as it goes.

use ssrt_runtime::__private::Buffer;

use crate::guard::Curr;
use crate::memory::Memory;
use crate::notice::Notice;
use crate::report::RecordError;
use crate::value::Number;

/// Each call gets the output so far, which it may take, so that the two can be shown in order.
pub trait Observer<C> {
    fn notice(&mut self, notice: Notice, output: &mut Buffer<C>);

    /// A key's machine has rejected. Unless this ends the run, the key's later records are skipped.
    fn key_rejected(
        &mut self,
        error: RecordError,
        output: &mut Buffer<C>,
    ) -> Result<(), RecordError>;

    fn watches_steps(&self) -> bool {
        false
    }

    /// Called after each step, if it watches them.
    fn step(&mut self, _step: Observed<'_, C>, _output: &mut Buffer<C>) {}
}

pub struct Observed<'a, C> {
    pub cause: Cause<'a>,
    /// As it is shown.
    pub key: Option<String>,
    /// That of the machine's last record.
    pub line: u64,
    /// The state that it left, and the index of the arm, unless it took none.
    pub state: usize,
    pub arm: Option<usize>,
    /// The state that it is in now.
    pub target: usize,
    pub memory: Memory<'a, C>,
    /// When its timer is due, counted from the first clock while there is none.
    pub due: Option<Number>,
    pub clock: Option<Number>,
}

#[derive(Clone, Copy)]
pub enum Cause<'a> {
    /// With its letter.
    Record(usize, &'a Curr<'a>),
    /// It was due then.
    Timer(Number),
    End,
}
