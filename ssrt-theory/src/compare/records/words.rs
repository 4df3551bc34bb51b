//! The words of a step, as tokens that are equal only where what they write is sure to be.

use ssrt_dsl::interpret::records::Exact;
use ssrt_dsl::interpret::run_bytes;
use ssrt_dsl::model::{Access, Callee, CounterId, Decimal, Holder, Id, Item, Reading, Text, Value};

use super::input::{Part, Sort, WHOLE};
use super::knowledge::{CURR, KEY, Name, Term};
use super::trial::{Memory, Trial};
use crate::compare::joint::{Labels, variable};
use crate::compare::marks::Known;
use crate::compare::report::Question;
use crate::compare::tallies::Count;
use crate::exact::IndexSet;
use crate::exact::step::Token;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Label<'m> {
    Byte(u8),
    /// A byte of `begin`, which has an origin of its own.
    Begin(u8),
    /// Stands between what a key has emitted and its `end` word, which other keys' output parts.
    Boundary,
    Number(Count),
    Made(Way<'m>, Name),
    /// The difference of two parts, through these calls.
    Difference([(Name, Part); 2], Vec<&'m Callee>),
}

/// How a symbol or a text is made from one value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Way<'m> {
    Letter(usize),
    Text {
        part: Part,
        plus: Option<Decimal>,
        /// The innermost last.
        calls: Vec<&'m Callee>,
    },
}

pub struct Writer<'a, 'm> {
    pub trial: &'a Trial<'a, 'm>,
    pub labels: Labels<Label<'m>>,
    /// The letter being read.
    pub letter: Option<usize>,
    pub question: Question,
}

impl<'m> Writer<'_, 'm> {
    /// `count` gives the value of a counter plus some amount.
    pub fn item(
        &mut self,
        item: Item,
        memory: Memory,
        count: impl Fn(CounterId, u64) -> Count,
    ) -> Vec<Token> {
        let input = self.trial.input;
        let labels = match item {
            Item::Variable(x) => return vec![variable(x.index())],
            Item::Byte(byte) => vec![Label::Byte(byte)],
            Item::Count(counter, amount) => match count(counter, amount) {
                Count::Exactly(value) => value.to_string().bytes().map(Label::Byte).collect(),
                count => vec![Label::Number(count)],
            },
            Item::Text(text) => self.text(text, memory),
            Item::Symbol(letter, value) => {
                self.symbol(input.output_letter(memory.side, letter), value, memory)
            }
            Item::Curr => {
                let own = self
                    .letter
                    .and_then(|letter| input.own_letter(memory.side, letter));
                let letter = own.and_then(|own| input.models[memory.side].sides.namesake(own));
                let letter =
                    input.output_letter(memory.side, letter.expect("the `name` check passed"));
                self.symbol(letter, Value::Curr, memory)
            }
            Item::Register(_) | Item::Computed(_) => unreachable!("they are single bytes"),
        };
        labels
            .into_iter()
            .map(|label| self.labels.token(label))
            .collect()
    }

    pub fn begin(&mut self, bytes: &[u8]) -> Vec<Token> {
        let label = if self.question.origins {
            Label::Begin
        } else {
            Label::Byte
        };
        bytes
            .iter()
            .map(|&byte| self.labels.token(label(byte)))
            .collect()
    }

    fn symbol(&self, letter: usize, value: Value, memory: Memory) -> Vec<Label<'m>> {
        let holder = match value {
            Value::Register(register) => Holder::Register(register),
            Value::Curr | Value::Computed(_) => Holder::Curr,
        };
        let found = self.trial.locate(&Access::new(holder, None), memory);
        let name =
            found.map(
                |(name, _)| match self.trial.knowledge.canonical(Term::Part(name, WHOLE)) {
                    Term::Part(equal, WHOLE) if !self.question.keyed => equal,
                    _ => name,
                },
            );
        Vec::from_iter(name.map(|name| Label::Made(Way::Letter(letter), name)))
    }

    fn text(&self, mut text: Text, memory: Memory) -> Vec<Label<'m>> {
        let trial = self.trial;
        let (extensions, mut calls) = (&trial.input.models[memory.side].extensions, Vec::new());
        while let Text::Call(call) = text {
            calls.push(&extensions.callees[extensions.calls[call].callee]);
            text = extensions.calls[call].argument;
        }
        let Text::Reading(reading) = text else {
            unreachable!("only patterns match")
        };
        let reading = &extensions.readings[reading];
        // Equal numbers and times may be spelled differently.
        let is_by_value = |part: Part| {
            trial.input.sorts[part] == Sort::Text || !matches!(reading, Reading::Text(_))
        };
        let term = |access: &Access| {
            let (name, part) = trial.locate(access, memory)?;
            let known = Term::Part(trial.owner(name, part), part);
            let term = match trial.knowledge.canonical(known) {
                _ if !is_by_value(part) => Term::Part(name, part),
                Term::Literal(_) if trial.input.sorts[part] != Sort::Text => known,
                canonical => canonical,
            };
            Some(term).filter(|_| trial.knowledge.has(known) != Some(false))
        };
        let terms: Option<Vec<Term>> = reading.accesses().into_iter().map(term).collect();
        let mut bytes = match terms.as_deref() {
            Some(&[Term::Part(a, left), Term::Part(b, right)]) => {
                return vec![Label::Difference([(a, left), (b, right)], calls)];
            }
            Some(&[Term::Part(name, part)]) => {
                let plus = match reading {
                    // With one field, it is a sum, which adds this much to zero.
                    Reading::Number(sum) => sum.value(&|_| Some(Decimal(0))),
                    Reading::Text(_) => None,
                };
                return vec![Label::Made(Way::Text { part, plus, calls }, name)];
            }
            Some(&[Term::Literal(literal)]) => match &trial.literals[literal] {
                Exact::Text(text) => text.clone(),
                _ => unreachable!("a text equals only a text"),
            },
            None => Vec::new(),
            _ => unreachable!("a reading has parts, or is one text"),
        };
        for callee in calls.iter().rev() {
            let output =
                run_bytes(&callee.item.transducer, &bytes).expect("the `partial` check passed");
            bytes = output.into_iter().map(|written| written.0).collect();
        }
        bytes.into_iter().map(Label::Byte).collect()
    }

    pub fn known(&self, ways: &mut IndexSet<Way<'m>>) -> Vec<Known> {
        self.labels.known(|label| match label {
            Label::Byte(byte) => Known::Byte(*byte),
            Label::Made(way, name) if *name != KEY => Known::Value {
                way: ways.insert_full(way.clone()).0,
                name: Some(*name).filter(|&name| name != CURR),
            },
            _ => Known::Free,
        })
    }
}
