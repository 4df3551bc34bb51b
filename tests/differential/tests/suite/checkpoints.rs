//! A machine that is saved and restored, beside one that never stops.

use std::fmt::Debug;
use std::rc::Rc;

use fastrand::Rng;
use ssrt::Rejected;
use ssrt_differential::{ByteRun, Code, Path, Tracked, WordRun};

use crate::words::{track, untrack};
use crate::{bytes, oracle, patterns, words};

/// Either kind of machine.
trait Run {
    type Input;
    type Symbol: PartialEq + Debug;

    fn read(&mut self, input: &[Self::Input]) -> Vec<Rejected>;
    fn take(&mut self, most: usize) -> Vec<Self::Symbol>;
    fn end(self) -> Result<Vec<Self::Symbol>, Rejected>;
    fn copy(&self) -> Self;
    fn restart(&mut self);
}

impl Run for Box<dyn WordRun> {
    type Input = (u32, Tracked);
    type Symbol = (u32, u32, Option<u64>);

    fn read(&mut self, input: &[Self::Input]) -> Vec<Rejected> {
        let push = |(letter, value): &Self::Input| self.push(*letter, value.clone()).err();
        input.iter().filter_map(push).collect()
    }

    fn take(&mut self, most: usize) -> Vec<Self::Symbol> {
        untrack(self.drain(most))
    }

    fn end(self) -> Result<Vec<Self::Symbol>, Rejected> {
        self.finish().map(untrack)
    }

    fn copy(&self) -> Self {
        self.fork()
    }

    fn restart(&mut self) {
        self.reload();
    }
}

impl Run for Box<dyn ByteRun> {
    type Input = u8;
    type Symbol = (u8, Option<u64>);

    fn read(&mut self, input: &[u8]) -> Vec<Rejected> {
        self.feed(input, Path::Detected).err().into_iter().collect()
    }

    fn take(&mut self, most: usize) -> Vec<Self::Symbol> {
        self.drain(most)
    }

    fn end(self) -> Result<Vec<Self::Symbol>, Rejected> {
        self.finish()
    }

    fn copy(&self) -> Self {
        self.fork()
    }

    fn restart(&mut self) {
        self.reload();
    }
}

/// Stops before each piece. The restored machine must end there, read the whole rest,
/// and go on piece by piece, just as the other does.
fn check<R: Run>(name: &str, mut steady: R, input: &[R::Input], piece: usize, rng: &mut Rng) {
    let mut restored = steady.copy();
    for at in (0..=input.len()).step_by(piece) {
        restored.restart();
        let rest = &input[at..];
        for ahead in [&[], rest] {
            let outcome = |mut run: R| (run.read(ahead), run.take(usize::MAX), run.end());
            let (found, wanted) = (outcome(restored.copy()), outcome(steady.copy()));
            assert_eq!(found, wanted, "{name}, stopped at {at}");
        }
        let (next, most) = (&rest[..piece.min(rest.len())], rng.usize(..3) * piece);
        let step = |run: &mut R| (run.read(next), run.take(most));
        assert_eq!(step(&mut restored), step(&mut steady), "{name}, at {at}");
    }
}

#[test]
fn stopping_saving_and_restoring_changes_nothing() {
    for machine in ssrt_differential::all() {
        let (mut rng, transducer) = (Rng::with_seed(11), &machine.item.transducer);
        for round in 0..oracle::rounds() / 2 {
            // Short inputs stop at every position; long ones give ropes several chunks.
            let (len, piece) = if round % 6 < 4 { (40, 1) } else { (1500, 300) };
            let (name, origins) = (machine.name, round % 2 == 0);
            match &machine.code {
                Code::Words(code) => {
                    let input = words::noise(&mut rng, transducer.sides.letter_count(), len);
                    let input = track(&input, &Rc::new(()));
                    check(name, code.start(origins), &input, piece, &mut rng);
                }
                Code::Bytes(code) => {
                    let input = match machine.has_patterns() {
                        true => patterns::text(&mut rng, &machine.item, len),
                        false => bytes::noise(&mut rng, transducer, len),
                    };
                    check(name, code.start(origins), &input, piece, &mut rng);
                }
            }
        }
    }
}
