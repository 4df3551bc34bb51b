//! Shows a run's output, warnings, rejections and trace in the order in which they came.

use ssrt_records_runtime::__private::prelude::{Buffer, ByteCell};
use ssrt_records_runtime::__private::{Notice, Observed, Observer};
use ssrt_records_runtime::RecordError;

use super::messages;
use super::printer::Printer;
use super::trace::Trace;
use crate::error::{Error, Result};
use crate::message;

pub struct Reporter<'a> {
    /// The names of the inputs so far.
    pub files: Vec<String>,
    printer: Printer<'a>,
    trace: Option<Trace<'a>>,
    /// The first write that failed. Nothing is shown after it.
    failure: Option<Error>,
}

impl<'a> Reporter<'a> {
    pub fn new(printer: Printer<'a>, trace: Option<Trace<'a>>) -> Self {
        Self {
            files: Vec::new(),
            printer,
            trace,
            failure: None,
        }
    }

    pub fn hand_over<C: ByteCell>(&mut self, output: &mut Buffer<C>) {
        self.attempt(|reporter| reporter.printer.write(output));
        output.truncate(0);
    }

    pub fn flush<C: ByteCell>(&mut self, output: &mut Buffer<C>) {
        self.hand_over(output);
        self.attempt(|reporter| reporter.printer.flush());
    }

    pub fn check(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn attempt(&mut self, show: impl FnOnce(&mut Self) -> Result<()>) {
        if self.failure.is_none() {
            self.failure = show(self).err();
        }
    }
}

impl<C: ByteCell> Observer<C> for Reporter<'_> {
    fn notice(&mut self, notice: Notice, output: &mut Buffer<C>) {
        self.flush(output);
        messages::notice(&notice, &self.files).warning();
    }

    fn key_rejected(
        &mut self,
        error: RecordError,
        output: &mut Buffer<C>,
    ) -> Result<(), RecordError> {
        self.flush(output);
        messages::error(error, &self.files).error();
        Ok(())
    }

    #[inline(always)]
    fn watches_steps(&self) -> bool {
        self.trace.is_some()
    }

    fn step(&mut self, step: Observed<'_, C>, output: &mut Buffer<C>) {
        if let Some(text) = self.trace.as_ref().map(|trace| trace.show(&step)) {
            let say = |_: &mut Self| {
                message::try_say(text).map_err(|cause| Error::writing("standard error", &cause))
            };
            self.attempt(say);
        }
        self.flush(output);
    }
}
