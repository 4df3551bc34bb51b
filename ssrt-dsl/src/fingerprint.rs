//! The fingerprint by which a checkpoint names its transducer.
//!
//! Saved checkpoints hold it, so it must never change. `docs/checkpoints.md` specifies it.

use crate::model::{Arm, Guard, Item, LetterSet, Rank, Sides, State, StateId, Transducer, Value};

const FNV_OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
const FNV_PRIME: u128 = 0x0000_0000_0100_0000_0000_0000_0000_013b;

/// The 128-bit FNV-1a hash of the canonical text, in hexadecimal.
pub fn fingerprint(transducer: &Transducer) -> String {
    let mix = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(FNV_PRIME);
    let hash = canonical_text(transducer).bytes().fold(FNV_OFFSET, mix);
    format!("{hash:032x}")
}

/// The folded transducer by its names, with everything sorted whose order has no meaning.
pub fn canonical_text(transducer: &Transducer) -> String {
    let names = |names: &[String]| sorted(names.iter().cloned(), ",");
    let sides = match &transducer.sides {
        Sides::Alphabets { input, output } => {
            format!("{} -> {}", names(&input.letters), names(&output.letters))
        }
        Sides::Bytes => "bytes".to_owned(),
    };
    let writer = Writer(transducer);
    format!(
        "{sides}\nregisters({})\nvariables({})\nstart {}\n{}",
        names(&transducer.registers),
        names(&transducer.variables),
        transducer.states[StateId::INITIAL].name,
        sorted(transducer.states.iter().map(|s| writer.state(s)), ""),
    )
}

fn sorted(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let mut parts: Vec<_> = parts.collect();
    parts.sort_unstable();
    parts.join(separator)
}

struct Writer<'a>(&'a Transducer);

impl Writer<'_> {
    fn state(&self, state: &State) -> String {
        let arms = state.arms.iter().map(|arm| self.arm(arm));
        let end = state.end.iter().map(|w| format!("end {}\n", self.word(w)));
        format!("state {}\n{}", state.name, sorted(arms.chain(end), ""))
    }

    fn arm(&self, arm: &Arm) -> String {
        let rank = match arm.rank {
            Rank::Plain => "arm",
            Rank::LetteredElse => "else",
            Rank::BareElse => "rest",
        };
        let stores = arm.update.registers.iter();
        let stores = stores
            .filter(|&(&register, &value)| value != Value::Register(register))
            .map(|(&r, &value)| format!("{}={}", self.0.registers[r], self.value(value)));
        let words = arm.update.variables.iter();
        let words = words
            .filter(|&(&variable, word)| word[..] != [Item::Variable(variable)])
            .map(|(&v, word)| format!("{}={}", self.0.variables[v], self.word(word)));
        format!(
            "{rank} {} {} {} {{{}}}\n",
            self.letters(&arm.letters),
            self.guard(&arm.guard),
            self.0.states[arm.target].name,
            sorted(stores.chain(words), ";"),
        )
    }

    fn letters(&self, letters: &LetterSet) -> String {
        match &self.0.sides {
            sides if letters.len() == sides.letter_count() => "_".to_owned(),
            Sides::Alphabets { input, .. } => {
                sorted(letters.iter().map(|l| input.letters[l].clone()), "|")
            }
            Sides::Bytes => {
                let ranges = letters.ranges();
                let ranges = ranges.map(|r| format!("{:02x}-{:02x}", r.start().0, r.end().0));
                sorted(ranges, "|")
            }
        }
    }

    fn guard(&self, guard: &Guard) -> String {
        match guard {
            Guard::Constant(value) => value.to_string(),
            Guard::Equal(register) => self.0.registers[*register].clone(),
            Guard::Count(_) => unreachable!("no source yields one yet"),
            Guard::Not(inner) => format!("!{}", self.guard(inner)),
            Guard::All(_) => format!("({})", sorted(self.operands(guard).into_iter(), "&")),
            Guard::Any(_) => format!("({})", sorted(self.operands(guard).into_iter(), "|")),
        }
    }

    /// The operands of a chain of one operator, however it is parenthesised.
    fn operands(&self, chain: &Guard) -> Vec<String> {
        let (Guard::All(parts) | Guard::Any(parts)) = chain else {
            return Vec::new();
        };
        let operands = parts.iter().flat_map(|part| match (chain, part) {
            (Guard::All(_), Guard::All(_)) | (Guard::Any(_), Guard::Any(_)) => self.operands(part),
            _ => vec![self.guard(part)],
        });
        operands.collect()
    }

    fn word(&self, word: &[Item]) -> String {
        let items: Vec<_> = word.iter().map(|&item| self.item(item)).collect();
        format!("[{}]", items.join(","))
    }

    fn item(&self, item: Item) -> String {
        match (item, &self.0.sides) {
            (Item::Variable(variable), _) => self.0.variables[variable].clone(),
            (Item::Curr, _) => self.value(Value::Curr).to_owned(),
            (Item::Register(register), _) => self.0.registers[register].clone(),
            (Item::Byte(byte), _) => byte.to_string(),
            (Item::Computed(_) | Item::Text(_) | Item::Count(..), _) => {
                unreachable!("no source yields one yet")
            }
            (Item::Symbol(letter, value), Sides::Alphabets { output, .. }) => {
                format!("{}({})", output.letters[letter], self.value(value))
            }
            (Item::Symbol(..), Sides::Bytes) => unreachable!("bytes are written without letters"),
        }
    }

    fn value(&self, value: Value) -> &str {
        match value {
            Value::Curr => "curr",
            Value::Computed(_) => unreachable!("no source yields one yet"),
            Value::Register(register) => &self.0.registers[register],
        }
    }
}
