//! A running byte transducer, fed in chunks.

use ssrt_dsl::model::TransducerItem;
use ssrt_runtime::__private::HeldInput;
use ssrt_runtime::__private::prelude::ByteCell;

use super::growth;
use super::interpreter::{Halt, Interpreter};
use crate::{Sink, Snapshot};

/// Its output is of cells `C`: bytes, with their origins or without.
pub struct Machine<'t, C> {
    interpreter: Interpreter<'t, C>,
    held: HeldInput,
    /// The most that one byte adds to what is held.
    growth: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fed {
    Taken,
    /// No arm fits the start of these bytes, which may have been fed earlier.
    Rejected(Vec<u8>),
}

impl<'t, C: ByteCell> Machine<'t, C> {
    pub fn new(item: &'t TransducerItem) -> Self {
        let interpreter = Interpreter::new(item);
        Self {
            growth: growth::most_for_a_byte(&interpreter.program),
            interpreter,
            held: HeldInput::default(),
        }
    }

    #[cfg(test)]
    pub(super) fn restart(&mut self) {
        let Interpreter { program, store, .. } = &mut self.interpreter;
        store.restart(program.transducer);
        self.held = HeldInput::default();
    }

    /// Takes each step that these bytes decide. `observe` is shown stretches of the input in turn,
    /// each with the number of its bytes that steps have just taken.
    pub fn feed<E>(
        &mut self,
        bytes: &[u8],
        ends_input: bool,
        mut observe: impl FnMut(&[u8], usize) -> Result<(), E>,
    ) -> Result<Fed, E> {
        let stopped = self.held.feed(bytes, ends_input, &mut |bytes, scanner| {
            let (taken, halt) = self.interpreter.read(bytes, scanner);
            let stop = match observe(bytes, taken) {
                Err(error) => Err(Err(error)),
                Ok(()) if halt == Some(Halt::Stuck) => {
                    Err(Ok(Fed::Rejected(bytes[taken..].to_vec())))
                }
                Ok(()) => Ok(()),
            };
            (taken, stop)
        });
        stopped.err().unwrap_or(Ok(Fed::Taken))
    }

    /// Moves the settled output to `sink`.
    pub fn hand_over<S: Sink<C>>(&mut self, sink: &mut S) -> Result<(), S::Error> {
        let (settled, store) = (self.interpreter.settled(), &mut self.interpreter.store);
        sink.write(&store.output.as_slice()[..settled])?;
        store.output.forget_front(settled);
        store.mark = 0;
        Ok(())
    }

    /// Once the end of the input has been fed, writes the rest of the output, and says whether the
    /// input may end here.
    pub fn finish<S: Sink<C>>(&mut self, sink: &mut S) -> Result<bool, S::Error> {
        // A variable may hold the whole input, and is not copied again.
        let accepted = self
            .interpreter
            .end(|output, content| -> Result<(), S::Error> {
                sink.write(output.as_slice())?;
                content.chunks().try_for_each(|cells| sink.write(cells))?;
                output.clear();
                content.clear();
                Ok(())
            })?;
        if accepted {
            sink.write(self.interpreter.store.output.as_slice())?;
        }
        Ok(accepted)
    }

    /// How many bytes steps have taken.
    pub fn position(&self) -> u64 {
        self.interpreter.store.position
    }

    /// The bytes that wait for a pattern to be decided.
    pub fn undecided(&self) -> &[u8] {
        self.held.bytes()
    }

    /// How many bytes the variables hold.
    pub fn held(&self) -> u64 {
        let Interpreter { program, store, .. } = &self.interpreter;
        let mirrored = program.mirrors.iter().map(|pair| &store.variables[pair.1]);
        let stored: usize = store
            .variables
            .iter()
            .chain(mirrored)
            .map(|rope| rope.len())
            .sum();
        (stored + store.output.len() - self.interpreter.settled()) as u64
    }

    /// While this many bytes are fed, the held and the undecided ones are sure to be at `most` so many.
    pub fn bytes_within(&self, most: u64) -> usize {
        let Some(bytes) = most.saturating_sub(self.held()).checked_div(self.growth) else {
            return usize::MAX;
        };
        usize::try_from(bytes).map_or(usize::MAX, |bytes| {
            bytes.saturating_sub(self.undecided().len())
        })
    }

    pub fn snapshot(&self) -> Snapshot<'_, u8> {
        let store = &self.interpreter.store;
        Snapshot {
            state: store.state,
            registers: &store.registers,
            counters: &store.counters,
            is_new: store.position == 0,
        }
    }
}
