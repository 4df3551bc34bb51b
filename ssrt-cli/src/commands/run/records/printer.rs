//! Writes the output, with the origin of each line if its cells have origins.

use std::cell::RefCell;

use ssrt_runtime::__private::Buffer;
use ssrt_runtime::__private::prelude::ByteCell;

use crate::error::Result;
use crate::output::Output;

pub struct Printer<'a> {
    output: &'a RefCell<Output>,
    starts_line: bool,
}

impl<'a> Printer<'a> {
    pub fn new(output: &'a RefCell<Output>) -> Self {
        let starts_line = true;
        Self {
            output,
            starts_line,
        }
    }

    pub fn write<C: ByteCell>(&mut self, cells: &mut Buffer<C>) -> Result<()> {
        let mut output = self.output.borrow_mut();
        if let Some(bytes) = C::plain(cells) {
            return output.write(bytes.as_slice());
        }
        cells.as_slice().iter().try_for_each(|cell| {
            let (byte, origin) = cell.parts();
            if std::mem::replace(&mut self.starts_line, byte == b'\n') {
                write!(output, "{}\t", origin.unwrap_or(0))?;
            }
            output.write(&[byte])
        })
    }

    pub fn flush(&mut self) -> Result<()> {
        self.output.borrow_mut().flush()
    }
}
