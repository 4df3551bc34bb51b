//! Compiles an expression for the backtracker.

use std::sync::Arc;

use memchr::memmem::Finder;
use regex_automata::util::look::Look;
use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

use super::class::{Class, Leads};
use super::steps::{self, Instruction, Run, Sequel, Step};

/// A larger expression, such as a long list of words, is better off as an automaton.
const MOST_INSTRUCTIONS: usize = 400;

pub struct Program {
    pub steps: Vec<Step>,
    /// The step that a match starts with. It lies past an assertion that `start` makes needless.
    pub entry: usize,
    /// What a match may start with.
    pub leads: Leads,
    /// The run without a limit that every match starts with, if there is one.
    pub leading_run: Option<Arc<Run>>,
    pub start: Start,
    /// Whether a match may leave out a group.
    pub may_skip_groups: bool,
}

/// Where a match may start.
pub enum Start {
    Anchored,
    /// At this literal.
    Prefix(Box<Finder<'static>>),
    /// Anywhere, if the text has this literal.
    Anywhere(Option<Box<Finder<'static>>>),
}

impl Program {
    /// It notes the bounds of just these `groups`. `None` if the expression does not suit it.
    pub fn new(tree: &Hir, groups: &[usize]) -> Option<Self> {
        let mut compiler = Compiler {
            groups,
            instructions: Vec::new(),
        };
        compiler.add(tree)?;
        compiler.push(Instruction::Match)?;
        let mut instructions = compiler.instructions;
        let leads = leads(&instructions);
        for at in 0..instructions.len() - 1 {
            let ends_match = matches!(first_test(&instructions[at + 1..]), Instruction::Match);
            let literal = match first_test(&instructions[at + 1..]) {
                Instruction::Literal(bytes) => bytes.clone(),
                _ => Box::default(),
            };
            if let Instruction::Run(run) = &mut instructions[at] {
                let run = Arc::get_mut(run).expect("no step shares it yet");
                let is_possessive = run.more == Some(0)
                    || !run.class.leads().meets(&leads[at + 1])
                    || (run.is_greedy && ends_match);
                run.sequel = (!is_possessive).then(|| Sequel {
                    step: at + 1,
                    leads: leads[at + 1].clone(),
                    literal,
                });
            }
        }
        let finder = |bytes| Box::new(Finder::new(bytes).into_owned());
        let assertions_at_start = tree.properties().look_set_prefix();
        let start = match first_test(&instructions) {
            Instruction::Look(Look::Start) => Start::Anchored,
            _ if assertions_at_start.contains(hir::Look::Start) => Start::Anchored,
            Instruction::Literal(bytes) => Start::Prefix(finder(&**bytes)),
            _ => Start::Anywhere(longest_literal(tree).map(finder)),
        };
        let has_fork = instructions
            .iter()
            .any(|it| matches!(it, Instruction::Fork(..)));
        let is_saved = |group: &usize| {
            instructions
                .iter()
                .any(|it| matches!(it, Instruction::Save(bound) if *bound == 2 * group))
        };
        Some(Self {
            may_skip_groups: !groups.is_empty() && (has_fork || !groups.iter().all(is_saved)),
            steps: steps::join(&instructions, &leads),
            entry: usize::from(matches!(instructions[0], Instruction::Look(Look::Start))),
            leads: leads[0].clone(),
            leading_run: match first_test(&instructions) {
                Instruction::Run(run) if run.more.is_none() => Some(Arc::clone(run)),
                _ => None,
            },
            start,
        })
    }

    /// A test of the first byte, which is all that most texts need if the start is anchored.
    #[inline(always)]
    pub fn may_match(&self, text: &[u8]) -> bool {
        !matches!(self.start, Start::Anchored) || self.leads.allows(text, 0)
    }

    /// Whether few places of a text can start a match.
    pub fn has_fixed_start(&self) -> bool {
        match &self.start {
            Start::Anchored => true,
            Start::Prefix(prefix) => prefix.needle().len() > 2,
            Start::Anywhere(_) => false,
        }
    }
}

/// The first instruction that is not a mere note.
fn first_test(instructions: &[Instruction]) -> &Instruction {
    let is_test = |instruction: &&Instruction| !matches!(instruction, Instruction::Save(_));
    instructions
        .iter()
        .find(is_test)
        .unwrap_or(&Instruction::Match)
}

/// The longest literal that every match holds.
fn longest_literal(tree: &Hir) -> Option<&[u8]> {
    match tree.kind() {
        HirKind::Literal(literal) => Some(&literal.0),
        HirKind::Capture(group) => longest_literal(&group.sub),
        HirKind::Concat(parts) => {
            let literals = parts.iter().filter_map(longest_literal);
            literals.max_by_key(|literal| literal.len())
        }
        _ => None,
    }
}

fn leads(instructions: &[Instruction]) -> Vec<Leads> {
    let mut leads = vec![Leads::NONE; instructions.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (at, instruction) in instructions.iter().enumerate().rev() {
            let own = match instruction {
                Instruction::Literal(bytes) => Leads::only(Some(bytes[0])),
                Instruction::Run(run) if run.least > 0 => run.class.leads(),
                Instruction::Run(run) => run.class.leads().union(&leads[at + 1]),
                &Instruction::Fork(first, second) => leads[first].union(&leads[second]),
                &Instruction::Jump(target) => leads[target].clone(),
                Instruction::Look(Look::End) => Leads::only(None),
                Instruction::Save(_) | Instruction::Look(_) => leads[at + 1].clone(),
                Instruction::Match => Leads::any(),
            };
            has_grown |= own != leads[at];
            leads[at] = own;
        }
    }
    leads
}

struct Compiler<'a> {
    groups: &'a [usize],
    instructions: Vec<Instruction>,
}

impl Compiler<'_> {
    fn add(&mut self, tree: &Hir) -> Option<()> {
        match self.unwrapped(tree).kind() {
            HirKind::Empty => {}
            HirKind::Literal(literal) => _ = self.push(Instruction::Literal(literal.0.clone()))?,
            HirKind::Class(_) => self.run(&self.class(tree)?, 1, Some(1), true)?,
            // The two crates number their assertions alike.
            HirKind::Look(look) => {
                self.push(Instruction::Look(Look::from_repr(look.as_repr())?))?;
            }
            HirKind::Repetition(repetition) => self.repeat(repetition)?,
            HirKind::Capture(group) => {
                self.push(Instruction::Save(2 * group.index as usize))?;
                self.add(&group.sub)?;
                self.push(Instruction::Save(2 * group.index as usize + 1))?;
            }
            HirKind::Concat(parts) => parts.iter().try_for_each(|part| self.add(part))?,
            HirKind::Alternation(branches) => {
                let (last, others) = branches.split_last()?;
                let mut exits = Vec::new();
                for branch in others {
                    let fork = self.reserve()?;
                    self.add(branch)?;
                    exits.push(self.reserve()?);
                    self.close_fork(fork, true);
                }
                self.add(last)?;
                for exit in exits {
                    self.instructions[exit] = Instruction::Jump(self.instructions.len());
                }
            }
        }
        Some(())
    }

    fn repeat(&mut self, repetition: &Repetition) -> Option<()> {
        let Repetition {
            min,
            max,
            greedy,
            ref sub,
        } = *repetition;
        if let Some(class) = self.class(sub) {
            return self.run(&class, min, max, greedy);
        }
        // Engines differ on a loop that can take nothing.
        if max != Some(1) && sub.properties().minimum_len().is_none_or(|len| len == 0) {
            return None;
        }
        (0..min).try_for_each(|_| self.add(sub))?;
        let Some(max) = max else {
            return self.repeat_freely(sub, greedy);
        };
        let mut forks = Vec::new();
        for _ in min..max {
            forks.push(self.reserve()?);
            self.add(sub)?;
        }
        for fork in forks {
            self.close_fork(fork, greedy);
        }
        Some(())
    }

    /// `(\\.|[^"\\])*` becomes `[^"\\]*(\\.[^"\\]*)*`, so that plain text is one run.
    fn repeat_freely(&mut self, body: &Hir, is_greedy: bool) -> Option<()> {
        let (plain, special) = self.split_off_class(body).filter(|_| is_greedy).unzip();
        let start = self.instructions.len();
        if let Some(plain) = plain {
            self.run(&plain, 0, None, true)?;
        }
        let fork = self.reserve()?;
        self.add(special.unwrap_or(body))?;
        self.push(Instruction::Jump(start))?;
        self.close_fork(fork, is_greedy);
        Some(())
    }

    /// The branches of a choice between a class and what starts with a byte outside it.
    fn split_off_class<'t>(&self, tree: &'t Hir) -> Option<(ClassUnicode, &'t Hir)> {
        let HirKind::Alternation(branches) = self.unwrapped(tree).kind() else {
            return None;
        };
        let [first, second] = &branches[..] else {
            return None;
        };
        [(first, second), (second, first)]
            .into_iter()
            .find_map(|(plain, special)| {
                let head = match special.kind() {
                    HirKind::Concat(parts) => &parts[0],
                    _ => special,
                };
                let (class, HirKind::Literal(literal)) = (self.class(plain)?, head.kind()) else {
                    return None;
                };
                let is_apart = !Class::new(&class).leads().allows(&literal.0, 0);
                is_apart.then_some((class, special))
            })
    }

    /// Without the groups around it that nothing reads.
    fn unwrapped<'t>(&self, mut tree: &'t Hir) -> &'t Hir {
        while let HirKind::Capture(group) = tree.kind()
            && !self.groups.contains(&(group.index as usize))
        {
            tree = &group.sub;
        }
        tree
    }

    /// The class, if the expression is just one character.
    fn class(&self, tree: &Hir) -> Option<ClassUnicode> {
        match self.unwrapped(tree).kind() {
            HirKind::Class(hir::Class::Unicode(class)) => Some(class.clone()),
            HirKind::Class(hir::Class::Bytes(class)) => class.to_unicode_class(),
            HirKind::Literal(literal) => {
                let only = str::from_utf8(&literal.0).ok()?.parse().ok()?;
                Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
            }
            _ => None,
        }
    }

    fn run(
        &mut self,
        class: &ClassUnicode,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
    ) -> Option<()> {
        let run = Run {
            class: Class::new(class),
            least: min as usize,
            more: max.map(|max| (max - min) as usize),
            is_greedy,
            sequel: None,
        };
        self.push(Instruction::Run(Arc::new(run))).map(drop)
    }

    fn push(&mut self, instruction: Instruction) -> Option<usize> {
        let at = self.instructions.len();
        self.instructions.push(instruction);
        (at < MOST_INSTRUCTIONS).then_some(at)
    }

    /// The place of an instruction whose target is not known yet.
    fn reserve(&mut self) -> Option<usize> {
        self.push(Instruction::Match)
    }

    /// Makes all that was added after `fork` optional.
    fn close_fork(&mut self, fork: usize, prefers_it: bool) {
        let (inside, past) = (fork + 1, self.instructions.len());
        self.instructions[fork] = match prefers_it {
            true => Instruction::Fork(inside, past),
            false => Instruction::Fork(past, inside),
        };
    }
}
