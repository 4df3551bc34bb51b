//! Transducers over bytes.
#![allow(
    clippy::missing_errors_doc,
    reason = "each error is the transducer's rejection"
)]

use std::io::{self, Read};
use std::marker::PhantomData;

use ssrt::__private::feed_portably;
use ssrt::__private::prelude::ByteCell;
use ssrt::{ByteMachine, ByteTransducer, Origins, Rejected};

use crate::Code;

/// A byte and, if asked for, its origin.
type Symbol = (u8, Option<u64>);
type Output = Result<Vec<Symbol>, Rejected>;

/// The instructions that a `feed` uses.
#[derive(Debug, Clone, Copy)]
pub enum Path {
    /// The best that this processor has.
    Detected,
    /// The fallback.
    Portable,
}

/// The functions of a transducer.
pub trait ByteCode: Sync {
    /// `run`, or `run_with_origins`.
    fn run(&self, input: &[u8], origins: bool) -> Output;
    /// `pipe`.
    fn pipe(&self, reader: &mut dyn Read, writer: &mut Vec<u8>) -> io::Result<u64>;
    /// `start`, or `start_with_origins`.
    fn start(&self, origins: bool) -> Box<dyn ByteRun>;
}

/// The methods of a machine.
#[allow(missing_docs)]
pub trait ByteRun {
    fn feed(&mut self, bytes: &[u8], path: Path) -> Result<(), Rejected>;
    fn drain(&mut self, most: usize) -> Vec<Symbol>;
    fn finish(self: Box<Self>) -> Output;
    fn state(&self) -> &'static str;
    fn fork(&self) -> Box<dyn ByteRun>;
    /// Replaces the machine by what its checkpoint gives.
    fn reload(&mut self);
}

pub(crate) fn bytes<T: ByteTransducer + Sync>() -> Code {
    Code::Bytes(Box::new(PhantomData::<T>))
}

fn symbols<C: ByteCell>(cells: Vec<C>) -> Vec<Symbol> {
    cells.into_iter().map(C::parts).collect()
}

impl<T: ByteTransducer + Sync> ByteCode for PhantomData<T> {
    fn run(&self, input: &[u8], origins: bool) -> Output {
        if origins {
            T::run_with_origins(input).map(symbols)
        } else {
            T::run(input).map(symbols)
        }
    }

    fn pipe(&self, reader: &mut dyn Read, writer: &mut Vec<u8>) -> io::Result<u64> {
        T::pipe(reader, writer)
    }

    fn start(&self, origins: bool) -> Box<dyn ByteRun> {
        if origins {
            Box::new(T::start_with_origins())
        } else {
            Box::new(T::start())
        }
    }
}

impl<T: ByteTransducer, O: Origins> ByteRun for ByteMachine<T, O> {
    fn feed(&mut self, bytes: &[u8], path: Path) -> Result<(), Rejected> {
        match path {
            Path::Detected => self.feed(bytes),
            Path::Portable => feed_portably(self, bytes),
        }
    }

    fn drain(&mut self, most: usize) -> Vec<Symbol> {
        let mut drained = Vec::new();
        for cell in self.drain().take(most) {
            drained.push(cell.parts());
        }
        drained
    }

    fn finish(self: Box<Self>) -> Output {
        (*self).finish().map(symbols)
    }

    fn state(&self) -> &'static str {
        self.state()
    }

    fn fork(&self) -> Box<dyn ByteRun> {
        Box::new(self.clone())
    }

    fn reload(&mut self) {
        crate::reload(self);
    }
}
