//! Runs one transducer on a text for another.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::ByteTransducer;
use crate::chunk::{ByteCell, Chunk};
use crate::configuration::Configuration;
use crate::patterns::Scanner;
use crate::scan::{Detected, Instructions, with_simd};
use crate::shape::{Piece, Slot, Stop};
use crate::store::Buffer;

impl<S: Instructions> Chunk<'_, S> {
    /// Appends `T`'s output on a range. What `T` writes before it reads a byte gets the `origin`.
    #[inline(always)]
    pub fn call<T: ByteTransducer, C: ByteCell>(
        self,
        range: Range<usize>,
        origin: u64,
        target: &mut Buffer<C>,
    ) {
        let (text, len) = (self.slice(range), target.len());
        *target = run::<T, C>(text.simd.detected(), text.bytes, mem::take(target));
        move_origins(target, len, origin, |index| text.origin(index));
    }

    /// As [`Self::call`], on the output of another call.
    #[inline(always)]
    pub fn call_on<T: ByteTransducer, C: ByteCell>(
        self,
        mut text: Buffer<C>,
        origin: u64,
        target: &mut Buffer<C>,
    ) {
        let (simd, len) = (self.simd.detected(), target.len());
        if let Some(plain) = C::plain(&mut text) {
            *target = run::<T, C>(simd, plain.as_slice(), mem::take(target));
            return;
        }
        let cells = text.as_slice();
        let bytes: Vec<u8> = cells.iter().map(|cell| cell.parts().0).collect();
        *target = run::<T, C>(simd, &bytes, mem::take(target));
        move_origins(target, len, origin, |index| {
            cells[index].parts().1.unwrap_or(0)
        });
    }
}

/// `T`'s output on a text, for an `end` word.
pub fn call_at_end<T: ByteTransducer>(text: &[u8]) -> Vec<u8> {
    run::<T, u8>(Detected::Portable, text, Buffer::default()).into_vec()
}

/// Appends `T`'s output on the text of a record.
pub fn call_on_text<T: ByteTransducer>(text: &[u8], target: &mut Buffer<u8>) {
    *target = run::<T, u8>(Detected::best(), text, mem::take(target));
}

/// Gives the cells after the first `len` the origins of the text's bytes.
#[inline(always)]
fn move_origins<C: ByteCell>(
    target: &mut Buffer<C>,
    len: usize,
    before_text: u64,
    of_index: impl Fn(usize) -> u64,
) {
    if C::plain(target).is_some() {
        return;
    }
    for cell in &mut target.as_mut_slice()[len..] {
        let (byte, origin) = cell.parts();
        let index = origin.and_then(|origin| origin.checked_sub(1));
        *cell = C::new(
            byte,
            index.map_or(before_text, |index| of_index(index as usize)),
        );
    }
}

/// The buffer goes by value, so that the caller's machine keeps its address private.
#[inline(never)]
fn run<T: ByteTransducer, C: ByteCell>(
    simd: Detected,
    bytes: &[u8],
    output: Buffer<C>,
) -> Buffer<C> {
    let mut machine = Configuration::<T, u8, C>::new();
    machine.output = output;
    machine.begin();
    let (mut scanner, mut at) = (Scanner::of_whole_input(), 0);
    let chunk = Chunk::new(simd, bytes, 0);
    // A callee is total, so it is never stuck.
    while let Stop::Left(next) = with_simd!(
        chunk = chunk,
        T::advance(&mut machine, chunk, at, &mut scanner)
    ) {
        at = next;
    }
    machine.pass(chunk, bytes.len());
    let word = machine.end().expect("a callee has an `end` in each state");
    let mut output = machine.take_output(word);
    for piece in word {
        match piece {
            Piece::Content(Slot::Nowhere | Slot::Mark) | Piece::Block => {}
            Piece::Content(slot) => {
                (machine.take(*slot).chunks()).for_each(|cells| output.append_slice(cells));
            }
            Piece::Write(written) => {
                let (registers, counters) = (machine.registers.as_ref(), machine.counters.as_ref());
                written.append(registers, counters, machine.position, &mut output);
            }
        }
    }
    output
}
