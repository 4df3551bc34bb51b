//! Resolves statements.

use super::names::{Table, repeated, spelled};
use super::scope::{Scope, Term, Wanted};
use super::sides::Sides;
use super::words::Place;
use crate::model::{Assignment, Case, Change, RegisterId, Statement, Value};
use crate::syntax::tree::{self, Form, Literal, Right};

impl<'s> Scope<'_, 's> {
    /// `None` if a statement is at fault: it might have been the one that mends the others.
    pub fn block(&mut self, block: &tree::Statements<'s>, place: Place) -> Option<Vec<Statement>> {
        // Every statement is visited, so that every fault is reported.
        let all = block.iter().map(|it| self.statement(it.as_ref()?, place));
        all.collect::<Vec<_>>().into_iter().collect()
    }

    fn statement(&mut self, statement: &tree::Statement<'s>, place: Place) -> Option<Statement> {
        Some(Statement::Assign(match statement {
            tree::Statement::Assign(pairs) => self.assignments(pairs, place)?,
            tree::Statement::Add(target, right) => vec![self.addition(target, right, place)?],
            tree::Statement::Emit(word) => {
                let emitted = self.transducer.emitted?;
                let word = self.word(Some((emitted, &word.span)), word, place);
                vec![Assignment::Variable(emitted, word)]
            }
            tree::Statement::If(cases, otherwise) => {
                let cases: Vec<_> = cases.iter().map(|case| self.case(case, place)).collect();
                let otherwise = self.block(otherwise, place);
                let cases = cases.into_iter().collect::<Option<_>>();
                return Some(Statement::If(cases?, otherwise?));
            }
            tree::Statement::Goto(state) if place == Place::End => {
                let help = "remove it, and write the output here with `emit [...];`";
                self.misuse(
                    &state.span,
                    "the input is over in an `end` block, so it has no `goto`",
                    help,
                );
                return None;
            }
            tree::Statement::Goto(state) => return self.state(state).map(Statement::Goto),
        }))
    }

    fn case(&mut self, case: &tree::Case<'s>, place: Place) -> Option<Case> {
        let guard = case.guard.as_ref().and_then(|guard| self.guard(guard));
        let statements = self.block(&case.statements, place);
        Some(Case {
            guard: guard?,
            span: case.span.clone(),
            statements: statements?,
        })
    }

    fn assignments(
        &mut self,
        pairs: &[(tree::Name<'s>, Right<'s>)],
        place: Place,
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
            match self.assignment(target, right, place) {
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
        place: Place,
    ) -> Option<Assignment> {
        match (self.named(target, wanted(right, Wanted::Register)), right) {
            (Term::Register(register), Right::Value(value)) => {
                let stored = self.stored(register, value)?;
                Some(Assignment::Register(register, stored, value.span.clone()))
            }
            (Term::Variable(variable), Right::Word(word)) => {
                Some(Assignment::Variable(variable, self.word(None, word, place)))
            }
            (Term::Counter(counter), Right::Value(value)) => Some(Assignment::Counter(
                counter,
                Change::Set(self.amount(target, value)?),
            )),
            (term, _) => self.mismatch(target, &term, "=", right, place),
        }
    }

    fn addition(
        &mut self,
        target: &tree::Name<'s>,
        right: &Right<'s>,
        place: Place,
    ) -> Option<Assignment> {
        match (self.named(target, wanted(right, Wanted::Variable)), right) {
            (Term::Variable(variable), Right::Word(word)) => {
                let word = self.word(Some((variable, &target.span)), word, place);
                Some(Assignment::Variable(variable, word))
            }
            (Term::Counter(counter), Right::Value(value)) => Some(Assignment::Counter(
                counter,
                Change::Add(self.amount(target, value)?),
            )),
            (term, _) => self.mismatch(target, &term, "+=", right, place),
        }
    }

    /// Reports a statement whose target cannot take its right side.
    fn mismatch(
        &mut self,
        target: &tree::Name<'s>,
        term: &Term,
        operator: &str,
        right: &Right<'s>,
        place: Place,
    ) -> Option<Assignment> {
        let name = spelled(target.text);
        match (term, right) {
            (Term::Faulty, Right::Word(word)) => drop(self.word(None, word, place)),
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
    fn stored(&mut self, to: RegisterId, value: &tree::Expression<'s>) -> Option<Value> {
        match (self.term(value, Wanted::Register), self.sides) {
            (Term::Faulty, _) => {}
            (Term::Curr, _) => {
                return self
                    .one_byte_curr(&value.span, "stored in a register")
                    .map(|()| Value::Curr);
            }
            (Term::Register(from), _) => {
                self.register_reads.moves.insert((to, from));
                return Some(Value::Register(from));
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
                let computed = self.computed(value)?;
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
