//! Looks for values that take a path, by mending one broken fact after another.
//!
//! It may fail, or find values that do something else. The interpreter has the last word.

use fastrand::Rng;
use ssrt_dsl::interpret::records::Exact;
use ssrt_dsl::model::{Decimal, Relation, Search};

use super::input::{Input, Part, Sort};
use super::knowledge::{CURR, KEY, Literals, Name, Orders, Term};
use super::runs::Event;
use super::side::{Cause, first_duration};
use super::times;
use super::trial::Fact;

/// A record that is wanted.
pub struct Example<'m> {
    pub letter: usize,
    pub parts: Vec<Option<Exact>>,
    /// The searches of its letter's condition that are to succeed.
    pub found: Vec<&'m Search>,
}

/// A part of one record: the record's index times the number of parts, plus the part.
type Slot = usize;

/// `left`, less `minus`, stands to `right` in one of the `orders`.
struct Constraint {
    left: Operand,
    minus: Option<Slot>,
    right: Operand,
    orders: Orders,
}

enum Operand {
    Slot(Slot),
    Literal(Exact),
}

/// It is due this long after the time in a slot, or else after the first time.
type Timer = (Option<Slot>, Decimal);

pub struct Solver<'a, 'm> {
    input: &'a Input<'m>,
    literals: &'a Literals,
    /// Later attempts are less tidy, and more varied.
    attempt: u64,
    rng: Rng,
    examples: Vec<Example<'m>>,
    /// The slot that holds the value of each: its own, or for a key's field that of the key's first record.
    homes: Vec<Slot>,
    values: Vec<Option<Exact>>,
    constraints: Vec<Constraint>,
    clock: Option<Slot>,
    /// The timers that the next time must make fire.
    fired: Vec<Timer>,
}

impl<'a, 'm> Solver<'a, 'm> {
    pub fn solve(
        input: &'a Input<'m>,
        literals: &'a Literals,
        path: &[Event<'m>],
        attempt: u64,
    ) -> Vec<Example<'m>> {
        let mut solver = Self {
            input,
            literals,
            attempt,
            rng: Rng::with_seed(attempt),
            examples: Vec::new(),
            homes: Vec::new(),
            values: Vec::new(),
            constraints: Vec::new(),
            clock: None,
            fired: Vec::new(),
        };
        solver.add_key(path);
        // A second key shows where the first one's output stands, and can move the clock for it.
        if !input.key.is_empty() && attempt % 3 == 2 {
            solver.add_key(path);
        }
        if !solver.fired.is_empty() {
            solver.add_key(&path[..1]);
        }
        solver.mend();
        let slots = solver.homes.chunks(input.sorts.len());
        for (example, homes) in solver.examples.iter_mut().zip(slots) {
            example.parts = homes
                .iter()
                .map(|&home| solver.values[home].clone())
                .collect();
        }
        solver.examples
    }

    /// Adds the records of one machine.
    fn add_key(&mut self, path: &[Event<'m>]) {
        let (first, mut held) = (self.examples.len(), Vec::new());
        let durations = self.input.models.map(first_duration);
        let mut timers = durations.map(|duration| Some((None, duration?)));
        for event in path {
            if let Cause::Letter(letter) = event.cause {
                self.add_record(letter, first);
            }
            let curr = self.examples.len() - 1;
            let record = |name: Name| match name {
                CURR => curr,
                KEY => first,
                _ => held[name],
            };
            event
                .facts
                .iter()
                .for_each(|fact| self.add_fact(fact, record));
            held = event.names.iter().copied().map(record).collect();
            if matches!(event.cause, Cause::Letter(_)) {
                self.add_time(curr, &mut timers);
            }
            for (side, timer) in timers.iter_mut().enumerate() {
                let mut since = (self.clock, Decimal::default());
                if matches!(event.cause, Cause::Timers(fires) if fires[side]) {
                    since = timer.take().unwrap_or(since);
                    self.fired.push(since);
                }
                if let Some(duration) = event.restarts[side] {
                    *timer = duration.map(|duration| (since.0, Decimal(since.1.0 + duration.0)));
                }
            }
        }
    }

    fn add_record(&mut self, letter: usize, first_of_key: usize) {
        for part in 0..self.input.sorts.len() {
            let is_key = self.input.key.contains(&part);
            let owner = if is_key {
                first_of_key
            } else {
                self.examples.len()
            };
            self.homes.push(owner * self.input.sorts.len() + part);
            let value = self.first_guess(part);
            self.values.push(Some(value));
        }
        self.examples.push(Example {
            letter,
            parts: Vec::new(),
            found: Vec::new(),
        });
    }

    /// Values differ unless a fact says otherwise, as that shows the most.
    fn first_guess(&mut self, part: Part) -> Exact {
        let index = self.examples.len() + 1;
        let number = match self.attempt {
            0 => index,
            1..4 => index * self.input.sorts.len() + part,
            _ => index * 8 + self.rng.u32(..8) as usize,
        };
        let amount = self.unit(part).0 * number as i128;
        match self.input.sorts[part] {
            Sort::Bool => Exact::Bool(self.rng.bool()),
            Sort::Time if self.input.schema.is_some() => {
                Exact::Amount(Decimal(times::USUAL.0 + amount))
            }
            Sort::Text => {
                // Such bytes are the ones that calls change.
                let odd = if self.attempt % 4 == 3 { "A\"<,%z" } else { "" };
                let plain = || format!("{}{number}{odd}", char::from(b'a' + (part % 26) as u8));
                let example = self.input.patterns.iter().find_map(|pattern| {
                    let field = pattern
                        .search
                        .captured()
                        .find(|&field| self.input.part(0, Some(field)) == part)?;
                    pattern.capture_example(field, odd, &mut self.rng)
                });
                Exact::Text(example.unwrap_or_else(plain).into_bytes())
            }
            _ => Exact::Amount(Decimal(amount)),
        }
    }

    fn unit(&self, part: Part) -> Decimal {
        self.input
            .field(part)
            .map_or(Decimal::ONE, |field| times::unit(&field.kind))
    }

    fn slot(&self, record: usize, part: Part) -> Slot {
        self.homes[record * self.input.sorts.len() + part]
    }

    fn add_fact(&mut self, fact: &Fact<'m>, record: impl Fn(Name) -> usize) {
        let slot = |(name, part)| self.slot(record(name), part);
        let operand = |term| match term {
            Term::Literal(literal) => Operand::Literal(self.literals[literal].clone()),
            Term::Part(name, part) | Term::Difference([(name, part), _]) => {
                Operand::Slot(slot((name, part)))
            }
        };
        match *fact {
            Fact::Found(search) => self.examples[record(CURR)].found.push(search),
            Fact::Absent(name, part) => {
                let slot = slot((name, part));
                self.values[slot] = None;
            }
            Fact::Order([left, right], orders) => self.constraints.push(Constraint {
                left: operand(left),
                minus: match left {
                    Term::Difference([_, minus]) => Some(slot(minus)),
                    _ => None,
                },
                right: operand(right),
                orders,
            }),
        }
    }

    /// A record's time fires the timers that the path has fired, and no others.
    fn add_time(&mut self, record: usize, timers: &mut [Option<Timer>; 2]) {
        let time = self.input.clock.map(|clock| self.slot(record, clock));
        let Some(time) = time.filter(|&time| self.values[time].is_some()) else {
            return;
        };
        let in_order = (self.clock.replace(time)).filter(|_| self.attempt % 8 != 7);
        let passed = (self.fired.drain(..)).chain([(in_order, Decimal::default())]);
        let passed = passed.map(|timer| (timer, Relation::GreaterOrEqual));
        let running = timers
            .iter()
            .flatten()
            .map(|&timer| (timer, Relation::Less));
        for ((since, duration), relation) in passed.chain(running) {
            self.constraints.extend(since.map(|since| Constraint {
                left: Operand::Slot(time),
                minus: Some(since),
                right: Operand::Literal(Exact::Amount(duration)),
                orders: Orders::of(relation),
            }));
        }
        for (since, _) in timers.iter_mut().flatten() {
            since.get_or_insert(time);
        }
    }

    fn mend(&mut self) {
        const ROUNDS: usize = 100;
        let mut touching = vec![Vec::new(); self.values.len()];
        for (index, constraint) in self.constraints.iter().enumerate() {
            constraint
                .slots()
                .for_each(|slot| touching[slot].push(index));
        }
        for (slot, all) in touching.iter().enumerate() {
            let is_last = |&index: &usize| self.constraints[index].slots().max() == Some(slot);
            self.improve(
                slot,
                &Vec::from_iter(all.iter().copied().filter(is_last)),
                false,
            );
        }
        for _ in 0..ROUNDS {
            let broken = self.constraints.iter().filter(|c| !c.holds(&self.values));
            let slots = Vec::from_iter(broken.flat_map(Constraint::slots));
            if slots.is_empty() {
                return;
            }
            let slot = slots[self.rng.u32(..slots.len() as u32) as usize];
            self.improve(slot, &touching[slot], true);
        }
    }

    /// Gives a slot the value that breaks the fewest of some constraints.
    fn improve(&mut self, slot: Slot, constraints: &[usize], at_random: bool) {
        let Some(own) = self.values[slot].clone() else {
            return;
        };
        let part = slot % self.input.sorts.len();
        let pivots = constraints
            .iter()
            .filter_map(|&c| self.constraints[c].pivot(slot, &self.values));
        // With many constraints, the newest pivots are enough.
        let pivots = Vec::from_iter(pivots.rev().take(16));
        let mut candidates = vec![own];
        for divisor in [1, 2, 10, 1000] {
            let step = Decimal(self.unit(part).0 / divisor);
            if divisor == 1 || self.input.sorts[part] != Sort::Integer {
                candidates.extend(pivots.iter().flat_map(|pivot| around(pivot, step)));
            }
        }
        let mut cost = |(rank, value): &(usize, Exact)| {
            self.values[slot] = Some(value.clone());
            let broken = constraints
                .iter()
                .filter(|&&c| !self.constraints[c].holds(&self.values));
            (
                broken.count(),
                if at_random {
                    self.rng.u32(..=*rank as u32 + 4)
                } else {
                    0
                },
            )
        };
        let best = candidates
            .into_iter()
            .enumerate()
            .min_by_key(|entry| cost(entry));
        self.values[slot] = best.map(|entry| entry.1);
    }
}

impl Constraint {
    fn slots(&self) -> impl Iterator<Item = Slot> {
        let slots = [&self.left, &self.right]
            .into_iter()
            .filter_map(|operand| match operand {
                Operand::Slot(slot) => Some(*slot),
                Operand::Literal(_) => None,
            });
        slots.chain(self.minus)
    }

    /// Nothing can mend one that has an absent operand, so it counts as holding.
    fn holds(&self, values: &[Option<Exact>]) -> bool {
        let order = || {
            let (left, right) = (self.left.value(values)?, self.right.value(values)?);
            Some(match self.minus {
                Some(minus) => sum(left, values[minus].as_ref()?, -1)?.cmp(right),
                None => left.cmp(right),
            })
        };
        order().is_none_or(|order| self.orders.allows(order))
    }

    /// The value of a slot at which the two sides are equal.
    fn pivot(&self, slot: Slot, values: &[Option<Exact>]) -> Option<Exact> {
        let (left, right) = (self.left.value(values)?, self.right.value(values)?);
        match (self.minus, &self.left) {
            (Some(minus), _) if minus == slot => sum(left, right, -1),
            (Some(minus), _) => sum(values[minus].as_ref()?, right, 1),
            (None, &Operand::Slot(own)) if own == slot => Some(right.clone()),
            (None, _) => Some(left.clone()),
        }
    }
}

impl Operand {
    fn value<'a>(&'a self, values: &'a [Option<Exact>]) -> Option<&'a Exact> {
        match self {
            Self::Slot(slot) => values[*slot].as_ref(),
            Self::Literal(literal) => Some(literal),
        }
    }
}

fn sum(left: &Exact, right: &Exact, sign: i128) -> Option<Exact> {
    match (left, right) {
        (Exact::Amount(left), Exact::Amount(right)) => {
            Some(Exact::Amount(Decimal(left.0.checked_add(sign * right.0)?)))
        }
        _ => None,
    }
}

/// A value, and others just above and below it.
fn around(pivot: &Exact, step: Decimal) -> Vec<Exact> {
    match pivot {
        Exact::Bool(_) => [false, true].map(Exact::Bool).into(),
        Exact::Amount(amount) => [0, step.0, -step.0]
            .map(|by| Exact::Amount(Decimal(amount.0 + by)))
            .into(),
        Exact::Text(text) => {
            let stem = &text[..text.len().saturating_sub(1)];
            let lower = text.last().filter(|last| matches!(last, b'$'..=b'~'));
            let lower = lower.map_or(Vec::new(), |last| vec![last - 1, b'z']);
            let texts = [
                text.clone(),
                [text, &b"a"[..]].concat(),
                [text, &b"!"[..]].concat(),
                [stem, &lower].concat(),
            ];
            texts.map(Exact::Text).into()
        }
    }
}
