//! Resolves statements and words, and folds them as it goes.

use super::Sides;
use super::names::{Table, quoted, repeated, spelled};
use super::scope::{Scope, Store, Wanted};
use crate::diagnostic::{Diagnostic, Kind};
use crate::fold::{Content, Copied, Fold, Part, Pending, TooLong, Uses};
use crate::limits::{self, Budget, Exhausted};
use crate::model::{Item, RegisterId, Update, Value, VariableId, Word};
use crate::syntax::tree;

enum Assignment<'t> {
    Register(RegisterId, Value),
    Variable(VariableId, Pending<'t>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Block,
    End,
}

impl<'s> Scope<'_, 's> {
    /// `None` if a statement is at fault: it might have been the one that mends the others.
    pub fn block(
        &mut self,
        statements: &[Option<tree::Statement<'s>>],
        size: &mut Budget,
    ) -> Result<Option<(Update, Uses)>, Exhausted> {
        let mut fold = Fold::default();
        let mut sound = true;
        for statement in statements {
            let applied = statement.as_ref().and_then(|s| self.apply(s, &mut fold));
            sound &= applied.is_some();
        }
        if !sound {
            return Ok(None);
        }
        let (update, uses, copies) = fold.update(size)?;
        self.report_copies(&copies);
        Ok(Some((update, uses)))
    }

    pub fn end(
        &mut self,
        word: &tree::Word<'s>,
        size: &mut Budget,
    ) -> Result<(Word, Uses), Exhausted> {
        let mut fold = Fold::default();
        let Some(pending) = self.word(word, Place::End, &mut fold) else {
            return Ok(Default::default());
        };
        let (word, uses, copies) = fold.output(pending, size)?;
        self.report_copies(&copies);
        Ok((word, uses))
    }

    fn apply<'t>(&mut self, statement: &'t tree::Statement<'s>, fold: &mut Fold<'t>) -> Option<()> {
        let mut targets = Table::new(true);
        let mut assignments = Vec::new();
        for (target, right) in statement {
            if statement.len() > 1
                && let Err(earlier) = targets.declare(target, ())
            {
                let help = "a tuple assigns all at once, so name each only once";
                self.report.push(repeated(target, &earlier, help));
                continue;
            }
            assignments.extend(self.assignment(target, right, fold));
        }
        if assignments.len() < statement.len() {
            return None;
        }
        for assignment in assignments {
            match assignment {
                Assignment::Register(register, value) => fold.store(register, value),
                Assignment::Variable(variable, word) => fold.assign(variable, word),
            }
        }
        Some(())
    }

    fn assignment<'t>(
        &mut self,
        target: &tree::Name<'s>,
        right: &'t tree::Right<'s>,
        fold: &mut Fold<'t>,
    ) -> Option<Assignment<'t>> {
        let wanted = match right {
            tree::Right::Value(_) => Wanted::Register,
            tree::Right::Word(_) => Wanted::Variable,
        };
        match (self.store(target, wanted), right) {
            (Store::Register(register), tree::Right::Value(value)) => {
                let value = self.stored(register, value, fold)?;
                return Some(Assignment::Register(register, value));
            }
            (Store::Variable(variable), tree::Right::Word(word)) => {
                let word = self.word(word, Place::Block, fold)?;
                return Some(Assignment::Variable(variable, word));
            }
            (Store::Register(_), tree::Right::Word(_)) => {
                let name = spelled(target.text);
                let message = format!("`{name}` is a register, which holds one value, not a word");
                let help = format!("write `{name} = curr;`, or declare it under `variables`");
                self.misuse(&target.span, message, help);
            }
            (Store::Variable(_), tree::Right::Value(value)) => {
                let (name, right) = (spelled(target.text), self.text(value.span()));
                let message = format!("`{name}` is a variable, which holds a word in brackets");
                let help = format!("write `{name} = [{right}];`, or declare it under `registers`");
                self.misuse(value.span(), message, help);
            }
            (Store::Faulty, tree::Right::Word(word)) => drop(self.word(word, Place::Block, fold)),
            (Store::Faulty, tree::Right::Value(_)) => {}
        }
        None
    }

    /// The right side of `register = ...`.
    fn stored(
        &mut self,
        to: RegisterId,
        value: &tree::Value<'s>,
        fold: &Fold<'_>,
    ) -> Option<Value> {
        let tree::Value::Named(name) = value else {
            return Some(Value::Curr);
        };
        match self.store(name, Wanted::Register) {
            Store::Register(from) => {
                self.register_reads.moves.insert((to, from));
                return Some(fold.register(from));
            }
            Store::Variable(_) => {
                let message = format!("{} is a variable, not a register", quoted(name.text));
                let help = "nothing is read back from a variable; store `curr` or another register";
                self.misuse(&name.span, message, help);
            }
            Store::Faulty => {}
        }
        None
    }

    /// Items that are at fault are left out, which can only hide other faults, never cause them.
    fn word<'t>(
        &mut self,
        word: &'t tree::Word<'s>,
        place: Place,
        fold: &mut Fold<'t>,
    ) -> Option<Pending<'t>> {
        let parts = word.items.iter();
        let parts = parts.filter_map(|item| self.part(item, place, fold));
        let parts = parts.collect();
        let pending = fold.word(parts).map_err(|TooLong { is_first }| {
            if !is_first {
                return;
            }
            let most = limits::grouped(limits::WORD_ITEMS);
            let message = format!("this word is past the word length limit of {most} items");
            let diagnostic = Diagnostic::new(Kind::Limit, &word.span, message)
                .note("a variable counts as the items that the block has put in it so far")
                .help("write less in one step; a string of any length is one item");
            self.report.push(diagnostic);
        });
        pending.ok()
    }

    fn part<'t>(
        &mut self,
        item: &'t tree::Item<'s>,
        place: Place,
        fold: &mut Fold<'t>,
    ) -> Option<Part<'t>> {
        let (content, span) = match (item, self.sides) {
            (tree::Item::Value(tree::Value::Named(name)), _) => {
                (self.named(name, fold)?, &name.span)
            }
            (tree::Item::Value(tree::Value::Curr(span)), Sides::Alphabets { .. })
                if place == Place::End =>
            {
                let help = format!("give it a letter, as in `{}(curr)`", self.some_letter()?);
                self.misuse(span, "at the end, `curr` is a value with no letter", help);
                return None;
            }
            (tree::Item::Value(tree::Value::Curr(span)), _) => (Content::Item(Item::Curr), span),
            (tree::Item::Bytes(bytes, span), Sides::Bytes) => (Content::Bytes(bytes), span),
            (tree::Item::Bytes(_, span), Sides::Alphabets { .. }) => {
                let message = "with alphabets, every value written comes from the input";
                let letter = self.some_letter()?;
                let help = format!("write `{letter}(curr)`; constants need `bytes -> bytes`");
                self.misuse(span, message, help);
                return None;
            }
            (tree::Item::Symbol(letter, value), Sides::Alphabets { output, .. }) => {
                let letter = self.letter("output letter", letter, output);
                let argument = self.argument(value, fold);
                (
                    Content::Item(Item::Symbol(letter?, argument?)),
                    value.span(),
                )
            }
            (tree::Item::Symbol(letter, value), Sides::Bytes) => {
                let help = format!("write `{}` alone", self.text(value.span()));
                self.misuse(&letter.span, "bytes are written without a letter", help);
                return None;
            }
        };
        let span = span.clone();
        Some(Part { content, span })
    }

    /// A name alone in a word.
    fn named<'t>(&mut self, name: &tree::Name<'s>, fold: &mut Fold<'t>) -> Option<Content<'t>> {
        match (self.store(name, Wanted::Variable), self.sides) {
            (Store::Variable(variable), _) => Some(fold.variable(variable)),
            (Store::Register(register), Sides::Bytes) => {
                self.register_reads.direct.insert(register);
                Some(Content::Item(match fold.register(register) {
                    Value::Curr => Item::Curr,
                    Value::Register(old) => Item::Register(old),
                    Value::Computed(id) => Item::Computed(id),
                }))
            }
            (Store::Register(_), Sides::Alphabets { .. }) => {
                let text = spelled(name.text);
                let message = format!("`{text}` is a register, which holds a value but no letter");
                let help = format!("give it a letter, as in `{}({text})`", self.some_letter()?);
                self.misuse(&name.span, message, help);
                None
            }
            (Store::Faulty, _) => None,
        }
    }

    /// What stands in `Letter(...)`.
    fn argument(&mut self, value: &tree::Value<'s>, fold: &Fold<'_>) -> Option<Value> {
        match value {
            tree::Value::Curr(_) => Some(Value::Curr),
            tree::Value::Named(name) => {
                let help = "a variable's symbols have their letters; write its name alone";
                Some(fold.register(self.read_register(name, help)?))
            }
        }
    }

    /// An output letter for examples. `None` if the sides are at fault, and no misuse is certain.
    fn some_letter(&self) -> Option<String> {
        match self.sides {
            Sides::Alphabets { output, .. } => Some(spelled(output.alphabet.letters.first()?)),
            Sides::Bytes => None,
        }
    }

    fn report_copies(&mut self, copies: &[Copied]) {
        for copy in copies {
            let name = |variable| spelled(&self.transducer.variables[variable]);
            let describe = || describe_copy(copy, name);
            self.report.push_with(Kind::Copy, &copy.last, describe);
        }
    }
}

fn describe_copy(copy: &Copied, name: impl Fn(VariableId) -> String) -> Diagnostic {
    let (used, held) = (name(copy.variable), name(copy.holds));
    let message = format!("the content of `{held}` is copied; it can only be moved");
    let mut diagnostic = Diagnostic::new(Kind::Copy, &copy.last, message);
    if copy.variable != copy.holds {
        let note = format!("a block reads top to bottom, so here `{used}` holds what `{held}` did");
        diagnostic = diagnostic.note(note);
    }
    match (&copy.other, copy.into.map(&name)) {
        (Some(other), _) => diagnostic
            .label("used again here")
            .related(other, "first used here")
            .note(format!(
                "if `{held}` held `ab`, there would now be `ab` twice"
            ))
            .help(format!(
                "remove one `{used}`; to write something twice, collect it in two variables"
            )),
        (None, into) => {
            let into = into.unwrap_or_default();
            let diagnostic = diagnostic
                .label(format!("`{into}` gets it here, and `{used}` keeps it too"))
                .note(format!(
                    "if `{held}` held `ab`, both `{into}` and `{used}` would hold it afterwards"
                ));
            diagnostic.help(if copy.into == Some(copy.holds) {
                format!("to swap, write `({used}, {held}) = ([{held}], [{used}]);`")
            } else {
                format!("to move it, add `{used} = [];` after this statement")
            })
        }
    }
}
