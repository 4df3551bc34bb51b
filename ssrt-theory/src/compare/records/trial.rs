//! One way for the tests of a step to turn out.
//!
//! A test whose outcome is not known is a choice. The step is run again for each series of choices.

use ssrt_dsl::interpret::records::Exact;
use ssrt_dsl::model::{
    Access, Comparand, Comparison, Condition, Decimal, FieldSource, Guard, Holder, Id, LetterId,
    Relation, Search, Test,
};

use super::input::{Input, Part, Sort, WHOLE};
use super::knowledge::{CURR, KEY, Knowledge, Literals, Name, Orders, Term};

/// What a choice asks of the input.
#[derive(Clone)]
pub enum Fact<'m> {
    Absent(Name, Part),
    Order([Term; 2], Orders),
    Found(&'m Search),
}

/// A series of choices. Those past its end are `false`.
#[derive(Default)]
pub struct Choices {
    made: Vec<bool>,
    used: usize,
}

impl Choices {
    fn next(&mut self) -> bool {
        self.used += 1;
        self.made.resize(self.made.len().max(self.used), false);
        self.made[self.used - 1]
    }

    /// Goes on to the next series, if there is one.
    pub fn advance(&mut self) -> bool {
        self.used = 0;
        while self.made.pop_if(|made| *made).is_some() {}
        self.made.last_mut().map(|last| *last = true).is_some()
    }
}

pub struct Trial<'a, 'm> {
    pub input: &'a Input<'m>,
    pub may_lack: &'a [bool],
    pub literals: &'a mut Literals,
    pub choices: &'a mut Choices,
    pub knowledge: Knowledge,
    pub facts: Vec<Fact<'m>>,
    /// The name of the value being read.
    pub curr: Name,
    /// Whether the choices can all be so.
    pub is_possible: bool,
}

/// One run's registers and counters.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub side: usize,
    pub registers: &'a [Option<Name>],
    pub counters: &'a [u64],
}

impl<'m> Trial<'_, 'm> {
    /// Decides which of the `held` values is being read, if any, and gives it that name.
    pub fn identify(&mut self, held: usize) {
        let whole = |name| Term::Part(name, WHOLE);
        let equal = (0..held).find(|&name| self.stand([whole(CURR), whole(name)], Orders::EQUAL));
        self.curr = equal.unwrap_or(CURR);
    }

    /// Whether the record being read gets this letter.
    pub fn gets(&mut self, letter: usize) -> bool {
        let Some(schema) = self.input.schema else {
            return true;
        };
        let is_ordinary = matches!(
            schema.conditions[LetterId::new(letter)],
            Condition::Guard(_)
        );
        let own = self.input.searches_of(letter).into_iter();
        let searches = own.chain(self.input.extracts());
        let captured = Vec::from_iter(
            searches
                .flat_map(Search::captured)
                .map(|f| self.input.part(0, Some(f))),
        );
        for part in 1..self.input.sorts.len() {
            let field = self.input.field(part);
            let is_capture = field.is_some_and(|field| field.source == FieldSource::Capture);
            if !is_ordinary || is_capture && !captured.contains(&part) {
                self.insist(part, false);
            }
        }
        !is_ordinary
            || (0..=letter).all(|other| match &schema.conditions[LetterId::new(other)] {
                Condition::Guard(guard) => {
                    self.condition(guard, other == letter) == (other == letter)
                }
                Condition::Header | Condition::Malformed => true,
            })
    }

    fn insist(&mut self, part: Part, is_present: bool) {
        let name = self.owner(CURR, part);
        let term = Term::Part(name, part);
        match self.knowledge.has(term) {
            Some(known) => self.is_possible &= known == is_present,
            None if is_present => drop(self.knowledge.add_present(term, self.literals)),
            None => self.knowledge.add_absent(term),
        }
        self.facts
            .extend((!is_present).then_some(Fact::Absent(name, part)));
    }

    fn condition(&mut self, guard: &'m Guard, is_chosen: bool) -> bool {
        let memory = Memory {
            side: 0,
            registers: &[],
            counters: &[],
        };
        let input = self.input;
        guard.holds_if(&mut |leaf| {
            let Some(test) = guard
                .tests()
                .find(|&test| matches!(leaf, Guard::Test(own) if **own == *test))
            else {
                unreachable!("a condition has only tests of `curr`")
            };
            // What a condition captures may be undone or replaced, so nothing is learned of it.
            let is_passing = test
                .accesses()
                .iter()
                .filter_map(|access| access.field)
                .any(|field| {
                    (input.condition_searches())
                        .any(|search| search.captured().any(|own| own == field))
                });
            match test {
                Test::Search(search) => {
                    let subject = (CURR, input.part(0, search.subject));
                    let is_found = (is_passing || self.is_present(subject)) && self.choices.next();
                    if is_found && is_chosen {
                        self.facts.push(Fact::Found(search));
                        for field in input.pattern(search).surely_captured() {
                            let part = input.part(0, Some(field));
                            if input.sorts[part] == Sort::Text {
                                self.insist(part, true);
                            }
                        }
                    }
                    is_found
                }
                _ if is_passing => self.choices.next(),
                _ => self.test(test, memory),
            }
        })
    }

    pub fn holds(&mut self, guard: &Guard, memory: Memory) -> bool {
        guard.holds_if(&mut |leaf| match leaf {
            Guard::Count(test) => test.holds(memory.counters[test.counter.index()]),
            &Guard::Equal(register) => {
                let [curr, held] = [Holder::Curr, Holder::Register(register)]
                    .map(|holder| self.term(&Access::new(holder, None), memory));
                (curr.zip(held)).is_some_and(|(curr, held)| {
                    self.stand(
                        [Term::Part(curr.0, WHOLE), Term::Part(held.0, WHOLE)],
                        Orders::EQUAL,
                    )
                })
            }
            Guard::Test(test) => self.test(test, memory),
            _ => unreachable!("it is not a leaf"),
        })
    }

    fn test(&mut self, test: &Test, memory: Memory) -> bool {
        match test {
            Test::Has(access) => self.term(access, memory).is_some(),
            Test::Compare(comparison) => self.compare(comparison, memory) == Some(true),
            Test::Search(_) => unreachable!("only letters search"),
        }
    }

    /// `None` if an operand is absent.
    fn compare(&mut self, comparison: &Comparison, memory: Memory) -> Option<bool> {
        let first = self.term(&comparison.left, memory)?;
        let left = match &comparison.minus {
            Some(minus) => Term::Difference([first, self.term(minus, memory)?]),
            None => Term::Part(first.0, first.1),
        };
        let literal = match &comparison.right {
            Comparand::Literal(literal) => Exact::from(&literal.value),
            Comparand::Access(access) => {
                let (name, part) = self.term(access, memory)?;
                return Some(self.stand(
                    [left, Term::Part(name, part)],
                    Orders::of(comparison.relation),
                ));
            }
        };
        let is_integer = self.input.sorts[first.1] == Sort::Integer;
        let next = |amount: Decimal| Exact::Amount(Decimal(amount.0 + Decimal::ONE.0));
        // Nothing lies between two integers, or between `false` and `true`.
        let (literal, orders) = match (literal, comparison.relation) {
            (Exact::Amount(n), Relation::Greater) if is_integer => {
                (next(n), Orders::of(Relation::GreaterOrEqual))
            }
            (Exact::Amount(n), Relation::LessOrEqual) if is_integer => {
                (next(n), Orders::of(Relation::Less))
            }
            (Exact::Bool(false), Relation::Equal) => (Exact::Bool(true), Orders::EQUAL.others()),
            (literal, relation) => (literal, Orders::of(relation)),
        };
        let right = Term::Literal(self.literals.insert_full(literal).0);
        Some(self.stand([left, right], orders))
    }

    /// `None` if it is absent.
    fn term(&mut self, access: &Access, memory: Memory) -> Option<(Name, Part)> {
        let (name, part) = self.locate(access, memory)?;
        self.is_present((name, part))
            .then_some((self.owner(name, part), part))
    }

    /// `None` if its register is not set.
    pub fn locate(&self, access: &Access, memory: Memory) -> Option<(Name, Part)> {
        let name = match access.holder {
            Holder::Curr => self.curr,
            Holder::Register(register) => memory.registers[register.index()]?,
        };
        Some((name, self.input.part(memory.side, access.field)))
    }

    /// The name under which a value's part is known.
    pub fn owner(&self, name: Name, part: Part) -> Name {
        if self.input.key.contains(&part) {
            KEY
        } else {
            name
        }
    }

    fn is_present(&mut self, (name, part): (Name, Part)) -> bool {
        let name = self.owner(name, part);
        let term = Term::Part(name, part);
        self.knowledge.has(term).unwrap_or_else(|| {
            let is_absent = self.may_lack[part] && self.choices.next();
            if is_absent {
                self.knowledge.add_absent(term);
                self.facts.push(Fact::Absent(name, part));
            } else {
                self.knowledge.add_present(term, self.literals);
            }
            !is_absent
        })
    }

    /// Whether two terms that are there stand in one of these orders.
    fn stand(&mut self, terms: [Term; 2], orders: Orders) -> bool {
        let pair = terms.map(|term| self.knowledge.add_present(term, self.literals));
        let known = self.knowledge.orders(pair);
        if !known.meets(orders) || !known.meets(orders.others()) {
            return known.meets(orders);
        }
        let holds = self.choices.next();
        let orders = if holds { orders } else { orders.others() };
        self.is_possible &= self.knowledge.narrow(pair, orders);
        self.facts.push(Fact::Order(terms, orders));
        holds
    }
}
