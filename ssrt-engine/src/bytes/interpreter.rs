//! The loop over a chunk, and the calls that run it again for other transducers.

use std::mem;
use std::ops::Range;

use ssrt_dsl::model::{CalleeId, CaptureId, Extensions, IdVec, LetterId, StateId, TransducerItem};
use ssrt_dsl::plan::{ALWAYS, End, Op, Part, Place, Side, Source};
use ssrt_runtime::__private::prelude::{ByteCell, Chunk, Detected, Scanner};
use ssrt_runtime::__private::{Attempt, Buffer, Rope};

use super::program::{Patterns, Program};
use super::steps::{Callees, Executor, StepInput};
use super::store::Store;
use super::sweep::{Input, Searched, put_run};
use super::transitions::{Choice, LazyTable};

pub struct Interpreter<'t, C> {
    pub program: Program<'t>,
    pub store: Store<C>,
    simd: Detected,
    transitions: LazyTable,
    executor: Executor<'t, Called<'t, C>>,
    search_caches: IdVec<StateId, SearchCache>,
    /// The number of the present chunk.
    chunk: u64,
    /// The captures of the present match.
    captures: Vec<(CaptureId, Range<usize>)>,
    /// Calls on short texts share one, as no single text is long enough to learn from.
    backoff_of_calls: Backoff,
}

/// How far a state has searched the present chunk, so that no text is searched twice.
#[derive(Clone, Copy, Default)]
struct SearchCache {
    chunk: u64,
    searched: Searched,
    /// No match starts before this index.
    clear: usize,
}

/// Why the steps stopped inside a chunk.
#[derive(PartialEq, Eq)]
pub enum Halt {
    Undecided,
    Stuck,
}

/// Pauses the sweeps for a while when their runs are short, since the table is quicker there.
#[derive(Clone, Copy)]
struct Backoff {
    /// Starting a sweep takes about as long as this many steps of the table.
    cost: usize,
    /// Whether it also pauses the searches for patterns.
    pauses_searches: bool,
    /// The bytes by which recent sweeps have gone further than they had to.
    credit: usize,
    sweeps_from: usize,
}

impl Backoff {
    const OF_CHUNK: Self = Self {
        cost: 12,
        pauses_searches: false,
        credit: Self::MOST_CREDIT,
        sweeps_from: 0,
    };
    /// Here most sweeps meet the end of the text, which is dear, and attempts cannot go far.
    const OF_SHORT_TEXTS: Self = Self {
        cost: 24,
        pauses_searches: true,
        ..Self::OF_CHUNK
    };
    const SHORT_TEXT: usize = 256;
    const MOST_CREDIT: usize = 256;
    const PAUSE: usize = 4096;

    #[inline]
    fn note(&mut self, swept: Range<usize>) {
        self.credit = match (self.credit + swept.len()).checked_sub(self.cost) {
            Some(credit) => credit.min(Self::MOST_CREDIT),
            None => {
                self.sweeps_from = swept.end + Self::PAUSE;
                Self::MOST_CREDIT
            }
        };
    }
}

impl<'t, C: ByteCell> Interpreter<'t, C> {
    pub fn new(item: &'t TransducerItem) -> Self {
        let (program, extensions) = (Program::new(item), &item.transducer.extensions);
        Self {
            store: Store::new(&item.transducer, program.mark),
            simd: Detected::best(),
            transitions: LazyTable::new(&program),
            executor: Executor::new(extensions, Called::new(extensions)),
            search_caches: program.states.map(|_| SearchCache::default()),
            chunk: 0,
            captures: Vec::new(),
            backoff_of_calls: Backoff::OF_SHORT_TEXTS,
            program,
        }
    }

    /// Takes steps from the start of `bytes`, and returns how many bytes they took.
    pub fn read(&mut self, bytes: &[u8], scanner: &mut Scanner) -> (usize, Option<Halt>) {
        self.read_with(bytes, scanner, &mut { Backoff::OF_CHUNK })
    }

    fn read_with(
        &mut self,
        bytes: &[u8],
        scanner: &mut Scanner,
        backoff: &mut Backoff,
    ) -> (usize, Option<Halt>) {
        self.chunk += 1;
        let input = Chunk::new(self.simd, bytes, self.store.position);
        let (mut at, mut halt) = (0, None);
        // Text that is half scanned must not be searched again.
        let resumes = scanner.resumes(input);
        while at < bytes.len() && halt.is_none() {
            if at != 0 || !resumes {
                at = self.sweep(input, at, backoff);
            }
            let (program, store) = (&self.program, &mut self.store);
            let choice;
            (at, choice) = self
                .transitions
                .follow(program, store, input, at, backoff.sweeps_from);
            if let Some(choice) = &choice {
                match self.step(input, bytes, at, choice, scanner) {
                    Ok(end) => at = end,
                    Err(why) => halt = Some(why),
                }
            }
        }
        self.store.position += at as u64;
        self.store.last = input.before(at).or(self.store.last);
        (at, halt)
    }

    #[inline(always)]
    fn sweep(&mut self, input: Input<'_>, from: usize, backoff: &mut Backoff) -> usize {
        let state = &self.program.states[self.store.state];
        let from = match &state.blocks {
            Some((place, blocks)) => {
                input.map_blocks(from, blocks, self.store.buffer(*place, Side::Back))
            }
            None => from,
        };
        // A search saves attempts, so it pays even where its runs are short.
        let searches = state.patterns.is_some() && !backoff.pauses_searches;
        let Some(sweep) =
            (state.sweep.as_ref()).filter(|_| searches || from >= backoff.sweeps_from)
        else {
            return from;
        };
        let cache = self.search_caches[self.store.state].of(self.chunk);
        let to = sweep.run(&mut self.store, input, from, &mut cache.searched);
        if !searches {
            backoff.note(from..to);
        }
        to
    }

    /// Takes the step at an index, and returns where it ends.
    #[inline(always)]
    fn step(
        &mut self,
        input: Input<'_>,
        bytes: &[u8],
        at: usize,
        choice: &Choice,
        scanner: &mut Scanner,
    ) -> Result<usize, Halt> {
        let (store, curr) = (&mut self.store, bytes[at]);
        let state = &self.program.states[store.state];
        let read = |end: usize, captures| StepInput {
            input,
            bytes,
            matched: at..end,
            captures,
            origin: input.origin(end - 1),
        };
        if choice.may_match
            && let Some(patterns) = &state.patterns
            && let cache = self.search_caches[store.state].of(self.chunk)
            && at >= cache.clear
        {
            let table = patterns.table;
            match scanner.attempt(table, input, at, enabled(patterns, store, curr)) {
                Attempt::Undecided => return Err(Halt::Undecided),
                Attempt::Match(step, end) => {
                    let (step, captures) = &patterns.steps[step];
                    let bound = |index| scanner.bound(table, at, index);
                    let captures = captures.iter().enumerate();
                    self.captures.clear();
                    self.captures
                        .extend(captures.map(|(n, &id)| (id, bound(2 * n)..bound(2 * n + 1))));
                    self.executor
                        .take(store, &step.body, &read(end, &self.captures));
                    return Ok(end);
                }
                Attempt::Failed(end) => match &patterns.failures_go_to {
                    Some(places) if end > at + 1 => {
                        put_run(store, input, places, at..end);
                        return Ok(end);
                    }
                    _ => cache.clear = end,
                },
            }
        }
        let mut steps = state.steps[choice.first_step..].iter().enumerate();
        let (_, step) = steps
            .find(|(index, step)| {
                (*index == 0 || step.letters.contains(LetterId(curr.into())))
                    && (step.guard.as_ref()).is_none_or(|guard| store.holds(guard, curr))
            })
            .ok_or(Halt::Stuck)?;
        self.executor.take(store, &step.body, &read(at + 1, &[]));
        Ok(at + 1)
    }

    /// How many cells at the front of the output are settled.
    pub fn settled(&self) -> usize {
        match self.program.states[self.store.state].marked {
            true => self.store.mark,
            false => self.store.output.len(),
        }
    }

    /// Writes what the `end` gives to the output, and says whether the state has one.
    ///
    /// `divert` sees each variable before its content goes there, and may take both away.
    pub fn end<E>(
        &mut self,
        mut divert: impl FnMut(&mut Buffer<C>, &mut Rope<C>) -> Result<(), E>,
    ) -> Result<bool, E> {
        let (settled, store) = (self.settled(), &mut self.store);
        let Some(end) = &self.program.states[store.state].end else {
            return Ok(false);
        };
        let last = store.last;
        let bytes = last.as_slice();
        let read = StepInput {
            input: Chunk::new(self.simd, bytes, store.position - bytes.len() as u64),
            bytes,
            matched: 0..bytes.len(),
            captures: &[],
            origin: store.position,
        };
        let word = match end {
            End::Word(word) => word,
            End::Block(body) => {
                self.executor.take(store, body, &read);
                return Ok(true);
            }
        };
        // The planner puts a marked variable first or nowhere.
        let in_place =
            matches!(word.first(), Some(&Part::Content(id)) if Some(id) == self.program.mark);
        if !in_place {
            store.output.truncate(settled);
        }
        for part in &word[usize::from(in_place)..] {
            let Part::Content(id) = *part else {
                self.executor
                    .put(store, (Place::Output, Side::Back), part, &read);
                continue;
            };
            if let Some(&(_, original)) = self.program.mirrors.iter().find(|pair| pair.0 == id) {
                let mut content = Buffer::default();
                store.variables[original].append_to(&mut content);
                content.as_mut_slice().reverse();
                store.variables[id] = content.into();
            }
            divert(&mut store.output, &mut store.variables[id])?;
            store.rearrange(&Op::Put(Place::Output, Side::Back, Part::Content(id)));
        }
        Ok(true)
    }

    /// The whole output of a callee, which takes every text.
    fn run(&mut self, text: &[u8]) -> &mut Buffer<C> {
        self.store.restart(self.program.transducer);
        let scanner = &mut Scanner::of_whole_input();
        if text.len() <= Backoff::SHORT_TEXT {
            let mut backoff = self.backoff_of_calls;
            self.read_with(text, scanner, &mut backoff);
            backoff.sweeps_from = backoff.sweeps_from.saturating_sub(text.len());
            self.backoff_of_calls = backoff;
        } else {
            self.read(text, scanner);
        }
        let Ok(_) = self.end::<std::convert::Infallible>(|_, _| Ok(()));
        &mut self.store.output
    }
}

impl SearchCache {
    #[inline(always)]
    fn of(&mut self, chunk: u64) -> &mut Self {
        if self.chunk != chunk {
            *self = Self {
                chunk,
                ..Self::default()
            };
        }
        self
    }
}

/// A bit for each guard of the patterns that holds.
#[inline(always)]
fn enabled<C: ByteCell>(patterns: &Patterns, store: &Store<C>, curr: u8) -> u64 {
    let guards = patterns.guards.iter().zip(1..);
    guards.fold(ALWAYS, |bits, (guard, bit)| {
        bits | u64::from(store.holds(guard, curr)) << bit
    })
}

/// A transducer's callees, each planned when it is first called.
struct Called<'t, C> {
    extensions: &'t Extensions,
    interpreters: IdVec<CalleeId, Option<Box<Interpreter<'t, C>>>>,
    /// The output of the latest call.
    text: Buffer<C>,
}

impl<'t, C: ByteCell> Called<'t, C> {
    fn new(extensions: &'t Extensions) -> Self {
        Self {
            extensions,
            interpreters: extensions.callees.map(|_| None),
            text: Buffer::default(),
        }
    }

    /// Leaves the output in `text`, where each origin that counts from 1 has become `of_index`.
    fn run(&mut self, id: CalleeId, bytes: &[u8], origin: u64, of_index: impl Fn(usize) -> u64) {
        let item = &self.extensions.callees[id].item;
        let callee = self.interpreters[id].get_or_insert_with(|| Box::new(Interpreter::new(item)));
        mem::swap(&mut self.text, callee.run(bytes));
        for cell in self.text.as_mut_slice() {
            if let (byte, Some(own)) = cell.parts() {
                let index = own.checked_sub(1);
                *cell = C::new(byte, index.map_or(origin, |index| of_index(index as usize)));
            }
        }
    }
}

impl<C: ByteCell> Callees<C> for Called<'_, C> {
    fn call(&mut self, chain: &[CalleeId], read: &StepInput<'_>, source: Source) -> &mut Buffer<C> {
        let (range, origin) = (read.range(source), read.origin);
        let of_index = |index| read.input.origin(range.start + index);
        self.run(chain[0], &read.bytes[range.clone()], origin, of_index);
        for &outer in &chain[1..] {
            let cells = self.text.as_slice().iter().map(|cell| cell.parts());
            let (bytes, origins): (Vec<_>, Vec<_>) = cells.unzip();
            self.run(outer, &bytes, origin, |index| origins[index].unwrap_or(0));
        }
        &mut self.text
    }
}

/// Runs a transducer's callees on the texts of records.
pub struct TextCalls<'t> {
    called: Called<'t, u8>,
    argument: Buffer<u8>,
}

impl<'t> TextCalls<'t> {
    pub fn new(extensions: &'t Extensions) -> Self {
        Self {
            called: Called::new(extensions),
            argument: Buffer::default(),
        }
    }

    /// What these callees, the innermost first, make of a text.
    pub fn run(&mut self, chain: &[CalleeId], text: &[u8]) -> &[u8] {
        self.called.run(chain[0], text, 0, |_| 0);
        for &outer in &chain[1..] {
            mem::swap(&mut self.argument, &mut self.called.text);
            self.called.run(outer, self.argument.as_slice(), 0, |_| 0);
        }
        self.called.text.as_slice()
    }
}
