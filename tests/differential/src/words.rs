//! Transducers over alphabets, with letters as numbers.
#![allow(
    clippy::missing_errors_doc,
    reason = "each error is the transducer's rejection"
)]

use std::rc::Rc;

use ssrt::{Keyed, Machine, Origins, Rejected, Transducer};

use crate::Code;

/// A key to compare and a tag that tells equal values apart. It takes the branch-free loops.
pub type Plain = Keyed<u8, u32>;

/// As [`Plain`], but not `Copy`: the count of the shared pointer is that of the live values.
pub type Tracked = Keyed<u8, (u32, Rc<()>)>;

/// A letter, a value and, if asked for, an origin.
type Symbol<D> = (u32, D, Option<u64>);
type Output<D> = Result<Vec<Symbol<D>>, Rejected>;

/// The functions of a transducer.
pub trait WordCode {
    /// `run`, or `run_with_origins`.
    fn run_plain(&self, input: &[(u32, Plain)], origins: bool) -> Output<Plain>;
    /// `run`, or `run_with_origins`.
    fn run(&self, input: &[(u32, Tracked)], origins: bool) -> Output<Tracked>;
    /// All the items of `stream_with_origins`.
    fn stream(&self, input: &[(u32, Tracked)]) -> Vec<Result<Symbol<Tracked>, Rejected>>;
    /// `start`, or `start_with_origins`.
    fn start(&self, origins: bool) -> Box<dyn WordRun>;
}

/// The methods of a machine.
#[allow(missing_docs)]
pub trait WordRun {
    fn push(&mut self, letter: u32, value: Tracked) -> Result<(), Rejected>;
    fn drain(&mut self, most: usize) -> Vec<Symbol<Tracked>>;
    fn finish(self: Box<Self>) -> Output<Tracked>;
    fn state(&self) -> &'static str;
    fn buffered(&self) -> usize;
    fn fork(&self) -> Box<dyn WordRun>;
    /// Replaces the machine by what its checkpoint gives.
    fn reload(&mut self);
}

struct Letters<T: Transducer> {
    input: &'static [T::Input],
    output: fn(T::Output) -> u32,
}

pub(crate) fn words<T: Transducer>(
    input: &'static [T::Input],
    output: fn(T::Output) -> u32,
) -> Code {
    Code::Words(Box::new(Letters::<T> { input, output }))
}

impl<T: Transducer> Letters<T> {
    fn copy(&self) -> Self {
        Self { ..*self }
    }

    fn read<'a, D: Clone>(
        &self,
        input: &'a [(u32, D)],
    ) -> impl Iterator<Item = (T::Input, D)> + use<'a, T, D> {
        let letters = self.input;
        input
            .iter()
            .map(|(letter, value)| (letters[*letter as usize], value.clone()))
    }

    fn write<D: Clone, O: Origins>(&self, symbols: &[O::Symbol<T::Output, D>]) -> Vec<Symbol<D>> {
        let mut written = Vec::new();
        for symbol in symbols {
            let (letter, value, origin) = O::parts(symbol);
            written.push(((self.output)(*letter), value.clone(), origin));
        }
        written
    }

    fn run_either<D: Clone + Eq>(&self, input: &[(u32, D)], origins: bool) -> Output<D> {
        Ok(if origins {
            self.write::<D, ssrt::WithOrigins>(&T::run_with_origins(self.read(input))?)
        } else {
            self.write::<D, ssrt::NoOrigins>(&T::run(self.read(input))?)
        })
    }
}

impl<T: Transducer> WordCode for Letters<T> {
    fn run_plain(&self, input: &[(u32, Plain)], origins: bool) -> Output<Plain> {
        self.run_either(input, origins)
    }

    fn run(&self, input: &[(u32, Tracked)], origins: bool) -> Output<Tracked> {
        self.run_either(input, origins)
    }

    fn stream(&self, input: &[(u32, Tracked)]) -> Vec<Result<Symbol<Tracked>, Rejected>> {
        let mut items = Vec::new();
        for item in T::stream_with_origins(self.read(input)) {
            items.push(
                item.map(|(letter, value, origin)| ((self.output)(letter), value, Some(origin))),
            );
        }
        items
    }

    fn start(&self, origins: bool) -> Box<dyn WordRun> {
        if origins {
            Box::new((self.copy(), T::start_with_origins()))
        } else {
            Box::new((self.copy(), T::start()))
        }
    }
}

impl<T: Transducer, O: Origins> WordRun for (Letters<T>, Machine<T, Tracked, O>)
where
    Machine<T, Tracked, O>: Clone,
{
    fn push(&mut self, letter: u32, value: Tracked) -> Result<(), Rejected> {
        self.1.push(self.0.input[letter as usize], value)
    }

    fn drain(&mut self, most: usize) -> Vec<Symbol<Tracked>> {
        let mut drained = Vec::new();
        for symbol in self.1.drain().take(most) {
            drained.push(symbol);
        }
        self.0.write::<Tracked, O>(&drained)
    }

    fn finish(self: Box<Self>) -> Output<Tracked> {
        Ok(self.0.write::<Tracked, O>(&self.1.finish()?))
    }

    fn state(&self) -> &'static str {
        self.1.state()
    }

    fn buffered(&self) -> usize {
        self.1.buffered()
    }

    fn fork(&self) -> Box<dyn WordRun> {
        Box::new((self.0.copy(), self.1.clone()))
    }

    fn reload(&mut self) {
        crate::reload(&mut self.1);
    }
}
