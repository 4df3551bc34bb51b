//! Finds branches that never win, such as the second of `in|int`.
//!
//! Where nothing that can fail follows an alternation, the first branch that matches is final. So a
//! branch is dead if an earlier one matches the start of every text that it matches. The search
//! compares bytes that a branch must start with: it can miss a dead branch, but blames no live one.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::faults::offsets;
use super::lower::translate;
use super::parts::Dialect;
use crate::diagnostic::Span;
use crate::limits::Budget;

/// How much of a branch's start is compared.
const MOST_BYTES: usize = 63;

/// One bit a byte.
type Bytes = [u128; 2];
/// Offsets in the start of a branch, one bit each.
type Offsets = u64;

/// A dead branch, and the earlier one that always wins in its place.
pub fn dead_branch(text: &str, steps: &mut Budget) -> Option<(Span, Span)> {
    if !text.contains('|') || steps.is_exhausted() {
        return None;
    }
    let mut ast = ast::parse::Parser::new().parse(text).ok()?;
    let mut search = Search {
        branches: Vec::new(),
        dead: None,
        steps,
    };
    search.mark(&mut ast);
    search.visit_tail(&translate(text, &ast, Dialect::Bytes).ok()?, false);
    search.dead
}

struct Search<'b> {
    branches: Vec<Span>,
    dead: Option<(Span, Span)>,
    steps: &'b mut Budget,
}

impl Search<'_> {
    /// Starts each branch with an empty group that holds its number. That keeps the translator
    /// from merging branches, and leads back to the text.
    fn mark(&mut self, ast: &mut Ast) {
        match ast {
            Ast::Group(group) => self.mark(&mut group.ast),
            Ast::Repetition(repetition) => self.mark(&mut repetition.ast),
            Ast::Concat(concat) => concat.asts.iter_mut().for_each(|part| self.mark(part)),
            Ast::Alternation(alternation) => {
                for branch in &mut alternation.asts {
                    self.mark(branch);
                    let span = *branch.span();
                    let mark = Ast::group(ast::Group {
                        span,
                        kind: ast::GroupKind::CaptureIndex(self.branches.len() as u32),
                        ast: Box::new(Ast::empty(span)),
                    });
                    self.branches.push(offsets(&span));
                    let asts = vec![mark, std::mem::replace(branch, Ast::empty(span))];
                    *branch = Ast::concat(ast::Concat { span, asts });
                }
            }
            _ => {}
        }
    }

    fn span(&self, branch: &Hir) -> Span {
        match branch.kind() {
            HirKind::Concat(parts) => self.span(&parts[0]),
            HirKind::Capture(mark) => self.branches[mark.index as usize].clone(),
            _ => unreachable!("each branch starts with its mark"),
        }
    }

    /// Visits a part after which the match cannot fail.
    fn visit_tail(&mut self, hir: &Hir, is_repeated: bool) {
        match hir.kind() {
            HirKind::Capture(group) => self.visit_tail(&group.sub, is_repeated),
            HirKind::Repetition(repetition) if repetition.min <= 1 => {
                self.visit_tail(&repetition.sub, true)
            }
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    self.visit_tail(part, is_repeated);
                    if self.ends(part, &[], 1) == 0 {
                        break;
                    }
                }
            }
            HirKind::Alternation(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    let mut start = Vec::new();
                    push_start(branch, &mut start);
                    // A loop does not go round on an empty match, and tries the next branch.
                    let enough = if is_repeated { !1 } else { !0 };
                    let mut earlier = branches[..index].iter();
                    match earlier.find(|earlier| self.ends(earlier, &start, 1) & enough != 0) {
                        Some(winner) => {
                            self.dead = Some((self.span(branch), self.span(winner)));
                            return;
                        }
                        None if self.steps.is_exhausted() => return,
                        None => self.visit_tail(branch, is_repeated),
                    }
                }
            }
            _ => {}
        }
    }

    /// Where `hir` is certain to be able to end, from those offsets, in any text with that start.
    fn ends(&mut self, hir: &Hir, start: &[Bytes], from: Offsets) -> Offsets {
        if from == 0 || self.steps.spend(1).is_err() {
            return 0;
        }
        match hir.kind() {
            HirKind::Empty => from,
            HirKind::Look(_) => 0,
            HirKind::Literal(bytes) => {
                let ends = bytes.0.iter().try_fold(from, |from, &byte| {
                    Some(advance(from, start, only(byte))).filter(|&ends| ends != 0)
                });
                ends.unwrap_or(0)
            }
            HirKind::Class(class) => advance(from, start, single_bytes(class)),
            HirKind::Capture(group) => self.ends(&group.sub, start, from),
            HirKind::Concat(parts) => {
                let ends = parts.iter().try_fold(from, |from, part| {
                    Some(self.ends(part, start, from)).filter(|&ends| ends != 0)
                });
                ends.unwrap_or(0)
            }
            HirKind::Alternation(branches) => {
                (branches.iter()).fold(0, |all, branch| all | self.ends(branch, start, from))
            }
            HirKind::Repetition(repetition) => {
                let mut at = from;
                for _ in 0..repetition.min.min(Offsets::BITS) {
                    at = self.ends(&repetition.sub, start, at);
                }
                let mut all = at;
                for _ in repetition.min..repetition.max.unwrap_or(u32::MAX) {
                    at = self.ends(&repetition.sub, start, at) & !all;
                    if at == 0 {
                        break;
                    }
                    all |= at;
                }
                all
            }
        }
    }
}

/// Past one byte of `taken`, from each offset at which only such bytes can stand.
fn advance(mut from: Offsets, start: &[Bytes], taken: Bytes) -> Offsets {
    let mut ends = 0;
    while let Some(bytes) = start.get(from.trailing_zeros() as usize) {
        if bytes[0] & !taken[0] == 0 && bytes[1] & !taken[1] == 0 {
            ends |= 2 << from.trailing_zeros();
        }
        from &= from - 1;
    }
    ends
}

/// Adds what every match starts with, and returns whether that is all of it.
fn push_start(hir: &Hir, start: &mut Vec<Bytes>) -> bool {
    let mut push = |bytes| {
        let has_room = start.len() < MOST_BYTES;
        start.extend(has_room.then_some(bytes));
        has_room
    };
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(bytes) => bytes.0.iter().all(|&byte| push(only(byte))),
        HirKind::Class(class) => class.maximum_len() == Some(1) && push(single_bytes(class)),
        HirKind::Capture(group) => push_start(&group.sub, start),
        HirKind::Concat(parts) => parts.iter().all(|part| push_start(part, start)),
        HirKind::Alternation(_) => false,
        HirKind::Repetition(repetition) => {
            let is_empty = repetition.sub.properties().minimum_len() == Some(0);
            !is_empty
                && (0..repetition.min).all(|_| push_start(&repetition.sub, start))
                && repetition.max == Some(repetition.min)
        }
    }
}

fn only(byte: u8) -> Bytes {
    let mut bytes = [0; 2];
    bytes[usize::from(byte / 128)] = 1 << (byte % 128);
    bytes
}

/// The members of a class that are one byte long.
fn single_bytes(class: &Class) -> Bytes {
    let add = |all: Bytes, byte| [all[0] | only(byte)[0], all[1] | only(byte)[1]];
    match class {
        Class::Bytes(class) => class
            .iter()
            .flat_map(|r| r.start()..=r.end())
            .fold([0; 2], add),
        Class::Unicode(class) => {
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            characters
                .take_while(char::is_ascii)
                .map(|ascii| ascii as u8)
                .fold([0; 2], add)
        }
    }
}
