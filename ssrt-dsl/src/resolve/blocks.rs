//! Resolves statements, and folds them as it goes.

use super::copies::describe_copy;
use super::names::{Table, repeated, spelled};
use super::scope::{Scope, Subject, Term, Wanted};
use super::sides::Sides;
use super::words::Place;
use crate::diagnostic::{Kind, Span};
use crate::fold::{Copied, Fold, Pending, Uses};
use crate::limits::{Budget, Exhausted};
use crate::model::{
    Change, CounterId, Item, LetterSet, RegisterId, Update, Value, VariableId, Word,
};
use crate::syntax::tree::{self, Form, Literal, Right, Statement};

enum Assignment {
    Register(RegisterId, Value, Span),
    Variable(VariableId, Pending),
    Counter(CounterId, Change),
}

impl<'s> Scope<'_, 's> {
    /// `None` if a statement is at fault: it might have been the one that mends the others.
    pub fn block(
        &mut self,
        statements: &[Option<Statement<'s>>],
        size: &mut Budget,
    ) -> Result<Option<(Update, Uses)>, Exhausted> {
        let mut fold = Fold::default();
        let mut sound = true;
        for statement in statements {
            let applied = statement.as_ref().and_then(|s| self.apply(s, &mut fold));
            sound &= applied.is_some();
            size.spend(std::mem::take(&mut self.unpaid_operations))?;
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
        self.subject = Subject::one_of(LetterSet::all(self.transducer.sides.letter_count()));
        let mut fold = Fold::default();
        let Some(pending) = self.word(None, word, Place::End, &mut fold) else {
            return Ok(Default::default());
        };
        let (mut word, mut uses, copies) = fold.output(pending, size)?;
        if let (Sides::Records { .. }, Some(span)) = (self.sides, self.first_curr(&uses)) {
            self.no_curr(span, "an `end` word");
            uses.values.clear();
        }
        word.splice(..0, self.transducer.emitted.map(Item::Variable));
        self.report_copies(&copies);
        Ok((word, uses))
    }

    fn apply(&mut self, statement: &Statement<'s>, fold: &mut Fold) -> Option<()> {
        let assignments = match statement {
            Statement::Assign(pairs) => self.assignments(pairs, fold)?,
            Statement::Add(target, right) => vec![self.addition(target, right, fold)?],
            Statement::Emit(word) => {
                let emitted = self.transducer.emitted?;
                let word = self.word(Some((emitted, &word.span)), word, Place::Block, fold)?;
                vec![Assignment::Variable(emitted, word)]
            }
        };
        for assignment in assignments {
            match assignment {
                Assignment::Register(register, value, span) => fold.store(register, value, &span),
                Assignment::Variable(variable, word) => fold.assign(variable, word),
                Assignment::Counter(counter, change) => fold.count(counter, change),
            }
        }
        Some(())
    }

    fn assignments(
        &mut self,
        pairs: &[(tree::Name<'s>, Right<'s>)],
        fold: &mut Fold,
    ) -> Option<Vec<Assignment>> {
        let mut targets = Table::new(true);
        let mut assignments = Vec::new();
        for (target, right) in pairs {
            if pairs.len() > 1
                && let Err(earlier) = targets.declare(target, ())
            {
                let help = "a tuple assigns all at once, so name each only once";
                self.report.push(repeated(target, &earlier, help));
                continue;
            }
            match self.assignment(target, right, fold) {
                Some(Assignment::Counter(..)) if pairs.len() > 1 => {
                    let help = format!(
                        "set it in a statement of its own: `{} = ...;`",
                        spelled(target.text)
                    );
                    self.malformed(&target.span, "a counter cannot be set in a tuple", help);
                }
                assignment => assignments.extend(assignment),
            }
        }
        (assignments.len() == pairs.len()).then_some(assignments)
    }

    fn assignment(
        &mut self,
        target: &tree::Name<'s>,
        right: &Right<'s>,
        fold: &mut Fold,
    ) -> Option<Assignment> {
        match (self.named(target, wanted(right, Wanted::Register)), right) {
            (Term::Register(register), Right::Value(value)) => {
                let stored = self.stored(register, value, fold)?;
                Some(Assignment::Register(register, stored, value.span.clone()))
            }
            (Term::Variable(variable), Right::Word(word)) => Some(Assignment::Variable(
                variable,
                self.word(None, word, Place::Block, fold)?,
            )),
            (Term::Counter(counter), Right::Value(value)) => Some(Assignment::Counter(
                counter,
                Change::Set(self.amount(target, value)?),
            )),
            (term, _) => self.mismatch(target, &term, "=", right, fold),
        }
    }

    fn addition(
        &mut self,
        target: &tree::Name<'s>,
        right: &Right<'s>,
        fold: &mut Fold,
    ) -> Option<Assignment> {
        match (self.named(target, wanted(right, Wanted::Variable)), right) {
            (Term::Variable(variable), Right::Word(word)) => {
                let word = self.word(Some((variable, &target.span)), word, Place::Block, fold)?;
                Some(Assignment::Variable(variable, word))
            }
            (Term::Counter(counter), Right::Value(value)) => Some(Assignment::Counter(
                counter,
                Change::Add(self.amount(target, value)?),
            )),
            (term, _) => self.mismatch(target, &term, "+=", right, fold),
        }
    }

    /// Reports a statement whose target cannot take its right side.
    fn mismatch(
        &mut self,
        target: &tree::Name<'s>,
        term: &Term,
        operator: &str,
        right: &Right<'s>,
        fold: &mut Fold,
    ) -> Option<Assignment> {
        let name = spelled(target.text);
        match (term, right) {
            (Term::Faulty, Right::Word(word)) => drop(self.word(None, word, Place::Block, fold)),
            (Term::Faulty, Right::Value(_)) => {}
            (Term::Register(_), Right::Word(_)) => {
                let message = format!("`{name}` is a register, which holds one value, not a word");
                let help = format!("write `{name} = curr;`, or declare it under `variables`");
                self.misuse(&target.span, message, help);
            }
            (Term::Register(_), Right::Value(value)) => {
                let message = format!("`{name}` is a register, which has no `+=`");
                let sum = format!("{name} = {name} + {};", self.text(&value.span));
                let mut help = "to count, declare it under `counters`".to_owned();
                if matches!(self.sides, Sides::Bytes) {
                    help += &format!("; to add to a byte, write `{sum}`");
                }
                self.malformed(&target.span, message, help);
            }
            (Term::Variable(_), Right::Value(value)) => {
                let message = format!("`{name}` is a variable, which holds a word in brackets");
                let other = match (&value.form, operator) {
                    (Form::Literal(Literal::Integer(_)), _) => ", or declare it under `counters`",
                    (Form::Curr | Form::Named(_), "=") => ", or declare it under `registers`",
                    _ => "",
                };
                let items = self
                    .text(&value.span)
                    .replace(" + ", ", ")
                    .replace("\"\"", "");
                let help = format!("write `{name} {operator} [{items}];`{other}");
                match (&value.form, operator) {
                    (Form::Curr | Form::Named(_), "=") => self.misuse(&value.span, message, help),
                    _ => self.malformed(&value.span, message, help),
                }
            }
            (Term::Counter(_), _) => {
                let message = format!("`{name}` is a counter, which holds a number, not a word");
                let help = format!("write `{name} {operator} 1;`, or declare it under `variables`");
                self.misuse(&target.span, message, help);
            }
            _ => {
                let message = format!(
                    "`{name}` is {}, which cannot be assigned",
                    term.description()
                );
                let help = "collect the new text in a variable, or write it with `emit [...];`";
                self.misuse(&target.span, message, help);
            }
        }
        None
    }

    /// The right side of a statement on a counter.
    fn amount(&mut self, counter: &tree::Name<'s>, value: &tree::Expression<'s>) -> Option<u64> {
        match self.term(value, Wanted::Constant) {
            Term::Literal(Literal::Integer(amount)) => return Some(amount),
            Term::Faulty => {}
            _ => {
                let name = spelled(counter.text);
                let message = "a counter is set to a whole number, or raised by such a number";
                let help =
                    format!("write `{name} += 1;` or `{name} = 0;`, with any number or constant");
                self.malformed(&value.span, message, help);
            }
        }
        None
    }

    /// The right side of `register = ...`.
    fn stored(
        &mut self,
        to: RegisterId,
        value: &tree::Expression<'s>,
        fold: &Fold,
    ) -> Option<Value> {
        match (self.term(value, Wanted::Register), self.sides) {
            (Term::Faulty, _) => {}
            (Term::Curr, _) => {
                return self
                    .one_byte_curr(&value.span, "stored in a register")
                    .map(|()| Value::Curr);
            }
            (Term::Register(from), _) => {
                self.register_reads.moves.insert((to, from));
                return Some(fold.register(from));
            }
            (Term::Variable(_), _) => {
                let message = format!("`{}` is a variable, not a register", self.text(&value.span));
                let help = "nothing is read back from a variable; store `curr` or another register";
                self.misuse(&value.span, message, help);
            }
            _ if matches!(value.form, Form::Field(..))
                || matches!(self.sides, Sides::Records { .. }) =>
            {
                let name = spelled(&self.transducer.registers[to]);
                let help = format!(
                    "write `{name} = curr;`, and later `{name}.field`; only the fields that are read are kept"
                );
                self.malformed(
                    &value.span,
                    "a register stores only `curr` or another register, whole",
                    help,
                );
            }
            (_, Sides::Bytes) => {
                let computed = self.computed(value, fold)?;
                return Some(Value::Computed(self.intern_computed(computed)));
            }
            _ => {
                self.some_letter()?;
                let message = "with alphabets, a register stores only `curr` or another register";
                let help = "write `register = curr;`; to count, declare it under `counters`";
                self.malformed(&value.span, message, help);
            }
        }
        None
    }

    fn report_copies(&mut self, copies: &[Copied]) {
        for copy in copies {
            let describe = || describe_copy(copy, &self.transducer);
            self.report.push_with(Kind::Copy, &copy.last, describe);
        }
    }
}

/// What a statement's target is likely to be. `for_value` is the guess for a value that is not a number.
fn wanted(right: &Right<'_>, for_value: Wanted) -> Wanted {
    match right {
        Right::Value(value) if matches!(value.form, Form::Literal(Literal::Integer(_))) => {
            Wanted::Counter
        }
        Right::Value(_) => for_value,
        Right::Word(_) => Wanted::Variable,
    }
}
