//! Random transducers with fields, keys and timers, compiled, against the interpreter.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use ssrt::{Machine, Reads, Rejected, WithOrigins};
use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::records::{Piece, Rejection, Run};
use ssrt_dsl::model::{LetterId, Transducer};

use random::Form;

use ssrt_test_support::random_records as random;

#[derive(Clone, Serialize, Deserialize)]
pub struct Sample {
    origin: u64,
    k: String,
    a: String,
    flag: bool,
    n: f64,
    t: u64,
    at: Duration,
}

impl Sample {
    fn of(row: &random::Row, origin: u64) -> Self {
        let random::Sample {
            k,
            a,
            flag,
            n,
            t,
            at,
            ..
        } = row.sample(origin);
        Self {
            origin,
            k,
            a,
            flag,
            n,
            t,
            at,
        }
    }
}

type Output = Vec<(Piece, u64)>;

/// A compiled machine, so that the comparison is compiled once.
trait Subject {
    fn push(&mut self, letter: u32, value: Sample) -> Result<(), Rejected>;
    fn advance_clock(&mut self, now: u64);
    fn take(&mut self, most: usize) -> Output;
    fn reopen(&mut self);
    fn finish(self: Box<Self>) -> Result<Output, Rejected>;
}

type Symbol<L> = (L, Sample, u64);
type Samples<T> = Machine<T, Sample, WithOrigins>;

struct Compiled<T: Reads<Sample>> {
    machine: Samples<T>,
    letters: [T::Input; 3],
    piece: fn(Symbol<T::Output>) -> (Piece, u64),
    advance_clock: fn(&mut Samples<T>, u64),
}

impl<T: Reads<Sample>> Subject for Compiled<T>
where
    Samples<T>: Serialize + DeserializeOwned,
{
    fn push(&mut self, letter: u32, value: Sample) -> Result<(), Rejected> {
        self.machine.push(self.letters[letter as usize], value)
    }

    fn advance_clock(&mut self, now: u64) {
        (self.advance_clock)(&mut self.machine, now);
    }

    fn take(&mut self, most: usize) -> Output {
        self.machine.drain().take(most).map(self.piece).collect()
    }

    fn reopen(&mut self) {
        let (saved, held) = (
            postcard::to_allocvec(&self.machine),
            self.machine.buffered(),
        );
        self.machine = postcard::from_bytes(&saved.unwrap()).unwrap();
        assert_eq!(self.machine.buffered(), held);
    }

    fn finish(self: Box<Self>) -> Result<Output, Rejected> {
        Ok(self.machine.finish()?.into_iter().map(self.piece).collect())
    }
}

type Case = (&'static str, fn() -> Box<dyn Subject>);

macro_rules! case {
    (@advance) => { |_, _| unreachable!("it has no clock") };
    (@advance t) => { |machine, now| machine.advance_clock(now) };
    (@advance at) => { |machine, now| machine.advance_clock(Duration::from_secs(now)) };
    ($module:ident, $source:literal, $($clock:ident)?) => {
        ($source, || {
            use $module::{E, T};
            Box::new(Compiled {
                machine: T::start_with_origins(),
                letters: [E::A, E::B, E::C],
                piece: |(letter, value, origin)| {
                    (Piece::Symbol(LetterId(letter as u32), value.origin), origin)
                },
                advance_clock: case!(@advance $($clock)?),
            })
        })
    };
}

include!(concat!(env!("OUT_DIR"), "/random_sources.rs"));

/// What is compared of a rejection.
type Verdict<'a> = Result<(), (&'a str, u64, bool, bool)>;

fn found<'a>(result: Result<(), Rejected>) -> Verdict<'a> {
    result.map_err(|r| (r.state(), r.position(), r.at_end(), r.key().is_some()))
}

fn wanted(transducer: &Transducer, result: Result<(), Rejection>) -> Verdict<'_> {
    let name = |state| transducer.states[state].name.as_str();
    result.map_err(|r| (name(r.state), r.origin, r.at_end, !r.key.is_empty()))
}

/// Returns how many symbols the clock alone brought out.
fn compare(
    transducer: &Transducer,
    mut subject: Box<dyn Subject>,
    seed: u64,
    source: &str,
) -> usize {
    let (mut rng, rows) = (fastrand::Rng::with_seed(seed), random::rows(seed));
    let (extensions, mut run) = (&transducer.extensions, Run::new(transducer));
    let (mut output, mut position, mut by_timers) = (Output::new(), 0, 0);
    for (row, mut record) in rows
        .iter()
        .zip(random::records(transducer, &rows, Form::Rust))
    {
        record.origin = position + 1;
        let sample = Sample::of(row, record.origin);
        if extensions.clock.is_some() {
            let before = run.output().len();
            if rng.u8(..6) == 0 {
                let now = sample.t + rng.u64(..4);
                subject.advance_clock(now);
                run.advance_clock(now.into());
            }
            run.advance_clock(sample.t.into());
            by_timers += run.output().len() - before;
        }
        // A rejected symbol does not even make its key's machine.
        let (before, verdict) = (run.clone(), wanted(transducer, run.read(&record)));
        assert_eq!(
            found(subject.push(row.letter, sample)),
            verdict,
            "{seed}: {source}"
        );
        if verdict.is_err() {
            run = before;
        }
        position += u64::from(verdict.is_ok() || !extensions.key.is_empty());
        let most = [0, 1, usize::MAX][rng.usize(..3)];
        output.extend(subject.take(most));
        if most == usize::MAX && !extensions.key.is_empty() {
            assert_eq!(output, run.output(), "{seed}: {source}");
        }
        if rng.u8(..3) == 0 {
            subject.reopen();
        }
    }
    let verdict = found(subject.finish().map(|rest| output.extend(rest)));
    assert_eq!(
        verdict,
        wanted(transducer, run.finish()),
        "{seed}: {source}"
    );
    if verdict.is_ok() {
        assert_eq!(output, run.output(), "{seed}: {source}");
    }
    by_timers
}

#[test]
fn compiled_code_agrees_through_checkpoints() {
    let mut by_timers = [0; 2];
    for (source, start) in CASES {
        let program = analyze(source).program;
        let transducer = &program.transducers[0].transducer;
        let is_keyed = !transducer.extensions.key.is_empty();
        for seed in 0..90 {
            by_timers[usize::from(is_keyed)] += compare(transducer, start(), seed, source);
        }
    }
    assert!(
        !by_timers.contains(&0),
        "timers must write, without a key and with one"
    );
}
