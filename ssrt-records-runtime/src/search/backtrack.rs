//! Runs a program on a text, trying its choices in order of preference.

use std::ops::Range;

use regex_automata::util::look::{Look, LookMatcher};
use regex_automata::util::primitives::NonMaxUsize;

use super::program::{Instruction, Program, Run, Start, first_test};

/// A search may pass so many bytes and choices for each byte of its text, and some more.
const FUEL_A_BYTE: usize = 8;
const SPARE_FUEL: usize = 256;

const MOST_FRAMES: usize = 4096;

pub struct OutOfFuel;

/// What to do when all that was tried since has failed.
pub enum Frame {
    /// Go on from this instruction and this position.
    Resume(usize, usize),
    /// End the run of this instruction at another of these positions.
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
    let (leads, mut from) = (&program.leads[0], 0);
    match &program.start {
        Start::Anchored => search.attempt(0),
        Start::Prefix(prefix) => {
            while let Some(skipped) = clue.take().or_else(|| prefix.find(&text[from..])) {
                if search.attempt(from + skipped)? {
                    return Ok(true);
                }
                search.spend(prefix.needle().len())?;
                from += skipped + 1;
            }
            Ok(false)
        }
        Start::Anywhere(Some(required)) if clue.is_none() && required.find(text).is_none() => {
            Ok(false)
        }
        Start::Anywhere(_) => {
            while let Some(start) = (from..text.len() + 1).find(|&at| leads.allows(text, at)) {
                if search.attempt(start)? {
                    return Ok(true);
                }
                // A match from inside a leading run would have been one from its start.
                from = match first_test(&program.instructions) {
                    Instruction::Run(run) if run.more.is_none() => {
                        run.class.skip_all(text, start, is_one_line)
                    }
                    _ => start,
                } + 1;
            }
            Ok(false)
        }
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
    fn attempt(&mut self, mut at: usize) -> Result<bool, OutOfFuel> {
        let (program, text, mut next) = (self.program, self.text, 0);
        self.stack.clear();
        if program.may_skip_groups {
            self.bounds.fill(None);
        }
        if let Instruction::Look(Look::Start) = program.instructions[0] {
            next = usize::from(at == 0);
        }
        loop {
            // Most of a program is runs between literals. Tests in that order are better predicted
            // than a jump by table.
            let (before, mut reached) = (next, Some(at));
            next = self.save(next, at)?;
            if let Instruction::Run(run) = &program.instructions[next] {
                reached = self.run(next, run, at)?;
                next += 1;
                if let Some(end) = reached {
                    next = self.save(next, end)?;
                }
            }
            if let (Some(from), Instruction::Literal(bytes)) =
                (reached, &program.instructions[next])
            {
                reached = has_at(text, from, bytes).then(|| from + bytes.len());
                next += 1;
            }
            if next == before {
                next += 1;
                match program.instructions[before] {
                    Instruction::Fork(first, second) => {
                        self.spend(1)?;
                        let is_open = |branch: usize| program.leads[branch].allows(text, at);
                        next = if is_open(first) { first } else { second };
                        if next == first && is_open(second) {
                            self.push(Frame::Resume(second, at))?;
                        }
                    }
                    Instruction::Jump(target) => next = target,
                    Instruction::Look(look) => reached = holds(look, text, at).then_some(at),
                    Instruction::Match => return Ok(true),
                    Instruction::Save(_) | Instruction::Run(_) | Instruction::Literal(_) => {
                        unreachable!("these were just passed")
                    }
                }
            }
            match reached {
                Some(end) => at = end,
                None => match self.go_back()? {
                    Some(choice) => (next, at) = choice,
                    None => return Ok(false),
                },
            }
        }
    }

    /// Notes the bounds from the instruction `next` on, and gives the first that is something else.
    #[inline(always)]
    fn save(&mut self, mut next: usize, at: usize) -> Result<usize, OutOfFuel> {
        while let Instruction::Save(bound) = self.program.instructions[next] {
            let old = std::mem::replace(&mut self.bounds[bound], NonMaxUsize::new(at));
            if !self.stack.is_empty() {
                self.push(Frame::Restore(bound, old))?;
            }
            next += 1;
        }
        Ok(next)
    }

    /// Where the run of the instruction `this` ends by preference.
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
        match longest >= shortest {
            true if run.is_possessive => Ok(Some(longest)),
            true => self.end_run(this, run, shortest..longest + 1),
            false => Ok(None),
        }
    }

    /// The best of these `ends` that suits what follows. The others are kept for later.
    #[inline(always)]
    fn end_run(
        &mut self,
        this: usize,
        run: &Run,
        mut ends: Range<usize>,
    ) -> Result<Option<usize>, OutOfFuel> {
        let (text, leads) = (self.text, &self.program.leads[this + 1]);
        let suits = |&end: &usize| leads.allows(text, end) && has_at(text, end, &run.follower);
        let end = match run.is_greedy {
            true => ends.rfind(suits),
            false => ends.find(suits),
        };
        if !ends.is_empty() {
            self.push(Frame::EndRun(this, ends))?;
        }
        Ok(end)
    }

    /// The instruction and the position of the latest choice that is left.
    fn go_back(&mut self) -> Result<Option<(usize, usize)>, OutOfFuel> {
        let program = self.program;
        self.spend(1)?;
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Resume(next, at) => return Ok(Some((next, at))),
                Frame::Restore(bound, old) => self.bounds[bound] = old,
                Frame::EndRun(this, ends) => {
                    if let Instruction::Run(run) = &program.instructions[this]
                        && let Some(end) = self.end_run(this, run, ends)?
                    {
                        return Ok(Some((this + 1, end)));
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
