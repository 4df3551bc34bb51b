//! Runs a program on a text, trying its choices in order of preference.

use std::ops::Range;

use regex_automata::util::look::{Look, LookMatcher};
use regex_automata::util::primitives::NonMaxUsize;

use super::program::{Program, Start};
use super::steps::{Run, Sequel, Then};

/// A search may pass so many bytes and choices for each byte of its text, and some more.
const FUEL_A_BYTE: usize = 8;
const SPARE_FUEL: usize = 256;

const MOST_FRAMES: usize = 4096;

pub struct OutOfFuel;

/// What to do when all that was tried since has failed.
pub enum Frame {
    /// Go on from this step and this position.
    Resume(usize, usize),
    /// End the run of this step at another of these positions.
    EndRun(usize, Range<usize>),
    Restore(usize, Option<NonMaxUsize>),
}

/// Whether the text has a match. If so, `bounds` has those of the first one's groups.
///
/// `clue` is where the program's literal first occurs, if that is known.
#[inline(always)]
pub fn search(
    program: &Program,
    text: &[u8],
    is_one_line: bool,
    mut clue: Option<usize>,
    bounds: &mut [Option<NonMaxUsize>],
    stack: &mut Vec<Frame>,
) -> Result<bool, OutOfFuel> {
    let mut search = Search {
        program,
        text,
        is_one_line,
        bounds,
        stack,
        fuel: SPARE_FUEL + text.len().saturating_mul(FUEL_A_BYTE),
    };
    if let (Start::Anywhere(Some(required)), None) = (&program.start, clue)
        && required.find(text).is_none()
    {
        return Ok(false);
    }
    // With one call of `attempt`, all of the search can stay in processor registers.
    let mut from = 0;
    loop {
        let start = match &program.start {
            Start::Anchored => Some(0),
            Start::Prefix(prefix) => {
                let skipped = clue.take().or_else(|| prefix.find(&text[from..]));
                skipped.map(|skipped| from + skipped)
            }
            Start::Anywhere(_) => (from..text.len() + 1).find(|&at| program.leads.allows(text, at)),
        };
        let Some(start) = start else {
            return Ok(false);
        };
        if search.attempt(start)? {
            return Ok(true);
        }
        from = match (&program.start, &program.leading_run) {
            (Start::Anchored, _) => return Ok(false),
            (Start::Prefix(prefix), _) => search.spend(prefix.needle().len()).map(|()| start)?,
            // A match from inside a leading run would have been one from its start.
            (_, Some(run)) => run.class.skip_all(text, start, is_one_line),
            (_, None) => start,
        } + 1;
    }
}

struct Search<'a> {
    program: &'a Program,
    text: &'a [u8],
    is_one_line: bool,
    bounds: &'a mut [Option<NonMaxUsize>],
    stack: &'a mut Vec<Frame>,
    fuel: usize,
}

impl Search<'_> {
    /// Whether a match starts `at` this position.
    #[inline(always)]
    fn attempt(&mut self, mut at: usize) -> Result<bool, OutOfFuel> {
        let (program, text, mut next) = (self.program, self.text, self.program.entry);
        self.stack.clear();
        if program.may_skip_groups {
            self.bounds.fill(None);
        }
        'steps: loop {
            let step = &program.steps[next];
            'step: {
                self.save(&step.bounds_before, at)?;
                if let Some(run) = &step.run {
                    let Some(end) = self.run(next, run, at)? else {
                        break 'step;
                    };
                    at = end;
                    self.save(&step.bounds_after, at)?;
                }
                if !has_at(text, at, &step.literal) {
                    break 'step;
                }
                at += step.literal.len();
                next = match step.then {
                    Then::Go(next) => next,
                    Then::Fork(ref branches) => {
                        let [(first, first_leads), (second, second_leads)] = &**branches;
                        self.spend(1)?;
                        match (first_leads.allows(text, at), second_leads.allows(text, at)) {
                            (true, true) => {
                                self.push(Frame::Resume(*second, at)).map(|()| *first)?
                            }
                            (true, false) => *first,
                            (false, true) => *second,
                            (false, false) => break 'step,
                        }
                    }
                    Then::Look(look, next) if holds(look, text, at) => next,
                    Then::Look(..) => break 'step,
                    Then::Match => return Ok(true),
                };
                continue 'steps;
            }
            match self.go_back()? {
                Some(choice) => (next, at) = choice,
                None => return Ok(false),
            }
        }
    }

    #[inline(always)]
    fn save(&mut self, bounds: &[usize], at: usize) -> Result<(), OutOfFuel> {
        for &bound in bounds {
            let old = std::mem::replace(&mut self.bounds[bound], NonMaxUsize::new(at));
            if !self.stack.is_empty() {
                self.push(Frame::Restore(bound, old))?;
            }
        }
        Ok(())
    }

    /// Where the run of the step `this` ends by preference.
    #[inline(always)]
    fn run(&mut self, this: usize, run: &Run, start: usize) -> Result<Option<usize>, OutOfFuel> {
        let (class, text, is_one_line) = (&run.class, self.text, self.is_one_line);
        let (shortest, longest) = match (run.least, run.more) {
            // No end inside a character suits what follows, so a byte can stand for the first.
            (0 | 1, None) => (start + run.least, class.skip_all(text, start, is_one_line)),
            _ => match (class.skip(text, start, run.least, is_one_line), run.more) {
                ((end, 1..), _) => (usize::MAX, end),
                ((end, _), Some(0)) => (end, end),
                ((end, _), Some(more)) => (end, class.skip(text, end, more, is_one_line).0),
                ((end, _), None) => (end, class.skip_all(text, end, is_one_line)),
            },
        };
        self.spend(longest - start)?;
        match &run.sequel {
            _ if longest < shortest => Ok(None),
            Some(sequel) if longest > shortest => {
                self.end_run(this, run, sequel, shortest..longest + 1)
            }
            _ => Ok(Some(longest)),
        }
    }

    /// The best of these `ends` that suits what follows. The others are kept for later.
    #[inline(always)]
    fn end_run(
        &mut self,
        this: usize,
        run: &Run,
        Sequel { leads, literal, .. }: &Sequel,
        mut ends: Range<usize>,
    ) -> Result<Option<usize>, OutOfFuel> {
        let text = self.text;
        let suits = |&end: &usize| leads.allows(text, end) && has_at(text, end, literal);
        let end = match run.is_greedy {
            true => ends.rfind(suits),
            false => ends.find(suits),
        };
        if !ends.is_empty() {
            self.push(Frame::EndRun(this, ends))?;
        }
        Ok(end)
    }

    /// The step and the position of the latest choice that is left.
    #[inline(always)]
    fn go_back(&mut self) -> Result<Option<(usize, usize)>, OutOfFuel> {
        let program = self.program;
        self.spend(1)?;
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Resume(next, at) => return Ok(Some((next, at))),
                Frame::Restore(bound, old) => self.bounds[bound] = old,
                Frame::EndRun(this, ends) => {
                    if let Some(run) = &program.steps[this].run
                        && let Some(sequel) = &run.sequel
                        && let Some(end) = self.end_run(this, run, sequel, ends)?
                    {
                        return Ok(Some((sequel.step, end)));
                    }
                }
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) -> Result<(), OutOfFuel> {
        self.stack.push(frame);
        let has_room = self.stack.len() <= MOST_FRAMES;
        has_room.then_some(()).ok_or(OutOfFuel)
    }

    #[inline(always)]
    fn spend(&mut self, amount: usize) -> Result<(), OutOfFuel> {
        self.fuel = self.fuel.checked_sub(amount).ok_or(OutOfFuel)?;
        Ok(())
    }
}

/// Literals are short and mostly differ early, so a loop beats a call of `memcmp`.
#[inline(always)]
fn has_at(text: &[u8], at: usize, literal: &[u8]) -> bool {
    match literal {
        [] => return true,
        [only] => return text.get(at) == Some(only),
        _ => {}
    }
    let Some(found) = text[at..].get(..literal.len()) else {
        return false;
    };
    match (found.last_chunk::<8>(), literal.last_chunk::<8>()) {
        (Some(last), Some(wanted)) => {
            let mut words = found
                .as_chunks::<8>()
                .0
                .iter()
                .zip(literal.as_chunks::<8>().0);
            last == wanted && words.all(|(word, wanted)| word == wanted)
        }
        _ => found
            .iter()
            .zip(literal)
            .all(|(byte, wanted)| byte == wanted),
    }
}

#[inline(always)]
fn holds(look: Look, text: &[u8], at: usize) -> bool {
    match look {
        Look::Start => at == 0,
        Look::End => at == text.len(),
        Look::WordUnicode if text[at.saturating_sub(1)..text.len().min(at + 1)].is_ascii() => {
            LookMatcher::new().is_word_ascii(text, at)
        }
        _ => LookMatcher::new().matches(look, text, at),
    }
}
