//! The memorable and vulnerable values of a prefix. Both compare two runs of one machine.

use std::collections::HashSet;

use ssrt_dsl::interpret::{self, Configuration};
use ssrt_dsl::model::{IdVec, LetterId, Sides, StateId, Transducer, VariableId};

use super::domain::{ByteClasses, Domain, constants};
use super::obligations::{Holds, difference};
use super::pair::{Held, Pair, Phase};
use super::product::{Product, Sameness, holding};
use super::step::{Equation, Token};
use crate::error::{Error, Result};
use crate::influence::differ;
use crate::search::Meter;
use crate::{
    DataWord, Influence, Memorable, Output, Search, Ssrt, Symbol, Value, Vulnerable, by_freshness,
};

impl Search<'_> {
    /// The values that any implementation must remember after `prefix`, the freshest last.
    /// There are none after a prefix that `machine` has rejected.
    ///
    /// For bytes, only a byte that every pattern of `machine` treats alike can replace another.
    ///
    /// # Errors
    /// [`Error::OutOfBudget`], and [`Error::Unsupported`] for more than the paper's model.
    pub fn influencing(&self, machine: &Ssrt, prefix: &[Symbol]) -> Result<Vec<Influence>> {
        machine.check_plain()?;
        let Some(mut inquiry) = Inquiry::new(machine, prefix)? else {
            return Ok(Vec::new());
        };
        let meter = &mut self.meter();
        let mut influences = Vec::new();
        for value in inquiry.candidates() {
            let memorable = inquiry.memorable(value, meter)?;
            let vulnerable = inquiry.vulnerable(value, meter)?;
            influences.extend(Influence::new(value, memorable, vulnerable));
        }
        Ok(influences)
    }
}

/// A machine after a prefix.
pub struct Snapshot {
    pub state: StateId,
    pub registers: Vec<Option<Held>>,
    pub variables: IdVec<VariableId, Output>,
}

impl Snapshot {
    pub fn after(model: &Transducer, prefix: &[Symbol]) -> Option<Self> {
        if model.sides == Sides::Bytes {
            let read = |s: Symbol| Some((LetterId(s.value.0), u8::try_from(s.value.0).ok()?));
            Self::run(model, prefix, read, |byte| Value(byte.into()), Symbol::byte)
        } else {
            let read = |s: Symbol| Some((LetterId(s.letter.0), s.value));
            let write = |(letter, value): (LetterId, Value)| Symbol::new(letter.0, value.0);
            Self::run(model, prefix, read, |value| value, write)
        }
    }

    fn run<S: interpret::Symbol>(
        model: &Transducer,
        prefix: &[Symbol],
        read: impl Fn(Symbol) -> Option<(LetterId, S::Value)>,
        value: impl Fn(S::Value) -> Value,
        write: impl Fn(S) -> Symbol,
    ) -> Option<Self> {
        let mut machine = Configuration::<S>::new(model);
        for &symbol in prefix {
            let (letter, value) = read(symbol)?;
            machine.step(model, letter, value).ok()?;
        }
        let held = |content: &Option<S::Value>| Some(Held::plain(value(content.clone()?)));
        let triple = |(symbol, origin): &(S, u64)| write(symbol.clone()).at(*origin as usize);
        Some(Self {
            state: machine.state,
            registers: machine.registers.iter().map(held).collect(),
            variables: machine
                .variables
                .map(|content| content.iter().map(triple).collect()),
        })
    }

    /// Whether two words are equal when all that the prefix wrote is hidden.
    fn equal_when_hidden(&self, equation: &Equation) -> bool {
        self.trim(&equation[0]).is_empty() == self.trim(&equation[1]).is_empty()
    }

    /// Whether two words are equal as they stand.
    fn equal(&self, equation: &Equation) -> bool {
        let [left, right] = equation.each_ref().map(|word| self.trim(word));
        let spell = |token: &Token| {
            let content = match token {
                Token::Variable(variable) => &self.variables[*variable][..],
                _ => &[],
            };
            content
                .iter()
                .map(Some)
                .chain(content.is_empty().then_some(None))
        };
        left == right || left.iter().flat_map(spell).eq(right.iter().flat_map(spell))
    }

    /// `word` without its empty variables.
    fn trim(&self, word: &[Token]) -> Vec<Token> {
        let mut word = word.to_vec();
        word.retain(|token| !matches!(token, Token::Variable(x) if self.variables[*x].is_empty()));
        word.dedup();
        word
    }
}

/// Asks about the values of one prefix.
pub struct Inquiry<'a> {
    machine: &'a Ssrt,
    prefix: &'a [Symbol],
    used: HashSet<Value>,
    snapshot: Snapshot,
    product: Product<'a>,
    /// Both runs just after the prefix, with the dead registers unset.
    start: Pair,
    bytes: Option<ByteClasses>,
}

impl<'a> Inquiry<'a> {
    pub fn new(machine: &'a Ssrt, prefix: &'a [Symbol]) -> Result<Option<Self>> {
        let model = &machine.model;
        let Some(snapshot) = Snapshot::after(model, prefix) else {
            return Ok(None);
        };
        let product = Product::new(model, model, Sameness::Value)?;
        let live = product.sides[0].live[snapshot.state].registers;
        let registers = model.registers.ids().zip(&snapshot.registers);
        let registers = registers.map(|(register, held)| held.filter(|_| live.contains(register)));
        Ok(Some(Self {
            machine,
            prefix,
            used: prefix.iter().map(|symbol| symbol.value).collect(),
            start: Pair::new([snapshot.state; 2], registers.clone().chain(registers)),
            snapshot,
            product,
            bytes: (model.sides == Sides::Bytes).then(|| ByteClasses::of(&[model])),
        }))
    }

    /// The values in live registers, the freshest last. No other can be influencing.
    pub fn candidates(&self) -> Vec<Value> {
        let held = self.start.held();
        let mut values = by_freshness(self.prefix);
        values.retain(|value| held.contains(value));
        values
    }

    /// The second run starts with the replacement in its registers.
    pub fn memorable(&mut self, value: Value, meter: &mut Meter) -> Result<Option<Memorable>> {
        for replacement in self.replacements(value) {
            let mut root = self.start.clone();
            for held in root.registers[self.product.sides[1].slots.clone()]
                .iter_mut()
                .flatten()
            {
                if held.value == value {
                    held.value = replacement;
                }
            }
            self.restrict(&root, None);
            let holds = &|equation: &Equation| self.snapshot.equal_when_hidden(equation);
            if let Some(suffixes) = self.suffixes(&root, replacement, holds, meter)? {
                let mut proofs = suffixes.into_iter().map(|suffix| Memorable {
                    replacement,
                    suffix,
                });
                return confirmed(
                    proofs.find(|proof| differ(proof.outputs(self.machine, self.prefix, value))),
                );
            }
        }
        Ok(None)
    }

    /// Hiding less keeps a difference, so the suffix may as well start where `value` first recurs.
    /// To read the replacement from there on is to read `value` without knowing it.
    pub fn vulnerable(&mut self, value: Value, meter: &mut Meter) -> Result<Option<Vulnerable>> {
        let first = &self.start.registers[self.product.sides[0].slots.clone()];
        let Some(register) = holding(first, value).iter().next() else {
            return Ok(None);
        };
        let phase = Phase::Shared {
            watched: register.0 as u8,
        };
        let root = Pair {
            phase,
            ..self.start.clone()
        };
        for replacement in self.replacements(value) {
            self.restrict(&root, Some(replacement));
            let holds = &|equation: &Equation| self.snapshot.equal(equation);
            if let Some(words) = self.suffixes(&root, replacement, holds, meter)? {
                let mut proofs = words.into_iter().map(|mut middle| {
                    let suffix =
                        middle.split_off(middle.iter().take_while(|s| s.value != value).count());
                    Vulnerable {
                        replacement,
                        middle,
                        suffix,
                    }
                });
                return confirmed(
                    proofs.find(|proof| differ(proof.outputs(self.machine, self.prefix, value))),
                );
            }
        }
        Ok(None)
    }

    fn suffixes(
        &self,
        root: &Pair,
        replacement: Value,
        holds: Holds,
        meter: &mut Meter,
    ) -> Result<Option<Vec<DataWord>>> {
        let mut unused = self.unused().filter(|&value| value != replacement);
        let fresh = || {
            unused
                .next()
                .expect("a word has fewer values than there are")
        };
        let suffix = difference(&self.product, root, holds, fresh, meter)?;
        Ok(suffix.map(|suffix| self.product.domain.renamings(suffix)))
    }

    fn unused(&self) -> impl Iterator<Item = Value> {
        (1..).map(Value).filter(|value| !self.used.contains(value))
    }

    /// One of each kind of value that could take the place of `value`.
    fn replacements(&self, value: Value) -> Vec<Value> {
        let Some(bytes) = &self.bytes else {
            return self.unused().take(1).collect();
        };
        let held = self.start.held();
        let mut class = bytes.class(value).to_vec();
        class.retain(|byte| !held.contains(byte));
        if class.iter().any(|byte| !self.used.contains(byte)) {
            class.retain(|byte| !self.used.contains(byte));
        }
        let constants = constants(&self.machine.model);
        let (constant, plain): (Vec<_>, Vec<_>) =
            class.into_iter().partition(|byte| constants.contains(byte));
        plain.into_iter().take(1).chain(constant).collect()
    }

    fn restrict(&mut self, root: &Pair, banned: Option<Value>) {
        if let Some(bytes) = &self.bytes {
            let classes = bytes.around(&root.held(), &constants(&self.machine.model), banned);
            self.product.domain = Domain::Bytes(classes);
        }
    }
}

fn confirmed<T>(proof: Option<T>) -> Result<Option<T>> {
    proof.map(Some).ok_or(Error::Unconfirmed(
        "the interpreter does not confirm that a value is influencing",
    ))
}
