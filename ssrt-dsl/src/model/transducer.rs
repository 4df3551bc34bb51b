//! One transducer. Names are stored without `r#`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{
    Call, CallId, Callee, CalleeId, Change, Computed, ComputedId, CounterId, Field, FieldId,
    FieldName, Guard, Holder, IdVec, LetterId, LetterSet, Literal, Pattern, PatternId, Reading,
    ReadingId, RegisterId, RegisterSet, Sides, StateId, Text, VariableId, Written,
};

/// A deterministic, copyless transducer that never writes an unset register.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Transducer {
    pub name: String,
    pub sides: Sides,
    pub registers: IdVec<RegisterId, String>,
    pub variables: IdVec<VariableId, String>,
    /// The first is the initial one.
    pub states: IdVec<StateId, State>,
    /// The hidden variable that `emit` appends to. It stands first in every `end` word.
    pub emitted: Option<VariableId>,
    pub extensions: Extensions,
}

/// What the language has beyond the paper's model. Arms and words refer to it by id.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Extensions {
    pub counters: IdVec<CounterId, String>,
    /// The bytes that start the output, with origin 0.
    pub begin: Vec<u8>,
    pub patterns: IdVec<PatternId, Pattern>,
    pub computed: IdVec<ComputedId, Computed>,
    pub calls: IdVec<CallId, Call>,
    pub callees: IdVec<CalleeId, Callee>,
    /// The constants by which computed bytes name the strings that they index. Only for showing.
    pub string_names: BTreeMap<Arc<[u8]>, String>,
    /// Those that the input alphabet names, and then those that only the transducer does.
    pub fields: IdVec<FieldId, Field>,
    pub readings: IdVec<ReadingId, Reading>,
    /// One machine runs for each value of these fields.
    pub key: Vec<FieldName>,
    pub clock: Option<FieldName>,
    /// The operator of the first [`Guard::Equal`] under `for`, which needs the type to have `==`.
    pub first_equality: Written,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub name: String,
    /// In source order, which has no meaning: see [`Rank`].
    pub arms: Vec<Arm>,
    pub end: Option<Word>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Arm {
    pub rank: Rank,
    /// For a bare `else`, every letter. With a `pattern` or `after`, none.
    pub letters: LetterSet,
    pub pattern: Option<PatternId>,
    /// For either kind of `else`, [`Guard::TRUE`].
    pub guard: Guard,
    /// The duration of an arm that the timer takes. A state's arms agree on it.
    pub after: Option<Arc<Literal>>,
    pub target: StateId,
    /// Whether it names its target, in a transducer that has a clock.
    pub restarts_timer: bool,
    pub update: Update,
}

/// Of the arms that fit a symbol, the one of lowest rank is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Plain,
    LetteredElse,
    BareElse,
}

/// One simultaneous assignment: right sides read the old contents, and what is not listed is kept.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Update {
    pub registers: BTreeMap<RegisterId, Value>,
    pub variables: BTreeMap<VariableId, Word>,
    pub counters: BTreeMap<CounterId, Change>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Curr,
    Register(RegisterId),
    /// Bytes only.
    Computed(ComputedId),
}

pub type Word = Vec<Item>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Variable(VariableId),
    /// The symbol being read; with alphabets, under the output letter of the same name.
    /// In an `end` word it stands only for bytes, and is the last one read.
    /// An arm with a pattern has [`Text::Match`] in its place.
    Curr,
    /// `Letter(value)`. Alphabets only.
    Symbol(LetterId, Value),
    /// A constant. Bytes only.
    Byte(u8),
    /// The byte that a register holds. Bytes only.
    Register(RegisterId),
    /// Bytes only. Its origin is that of a constant, even if it is a lone operand.
    Computed(ComputedId),
    /// Bytes only.
    Text(Text),
    /// The decimal digits of a counter's value before the block, plus this much. Bytes only.
    Count(CounterId, u64),
}

impl Transducer {
    /// Whether it has a `key` or a `clock`, and so is more than a machine that reads symbols.
    pub fn is_scheduled(&self) -> bool {
        !self.extensions.key.is_empty() || self.extensions.clock.is_some()
    }

    /// The name of one thing that it uses of fields, order, keys and time.
    pub fn first_record_feature(&self) -> Option<&'static str> {
        let mut arms = self.states.iter().flat_map(|state| &state.arms);
        let used = [
            (
                matches!(self.sides, Sides::Records { .. }),
                "records of text",
            ),
            (!self.extensions.key.is_empty(), "`key`"),
            (self.extensions.clock.is_some(), "`clock`"),
            (!self.extensions.fields.is_empty(), "fields"),
            (
                arms.any(|arm| arm.guard.tests().next().is_some()),
                "order or literals in guards",
            ),
        ];
        used.iter().find(|entry| entry.0).map(|entry| entry.1)
    }
}

impl State {
    /// How long its timer runs, if it has one.
    pub fn after(&self) -> Option<&Literal> {
        self.arms.iter().find_map(|arm| arm.after.as_deref())
    }

    /// For each rank, those of `letters` that no unguarded arm of a lower rank takes.
    pub fn left_for_each_rank(&self, letters: &LetterSet) -> [LetterSet; 3] {
        [Rank::Plain, Rank::LetteredElse, Rank::BareElse].map(|rank| {
            let arms = self.arms.iter();
            let sure = arms.filter(|arm| arm.rank < rank && arm.guard == Guard::TRUE);
            letters.difference(&LetterSet::from_ranges(
                sure.flat_map(|arm| arm.letters.ranges()),
            ))
        })
    }

    pub fn has_patterns(&self) -> bool {
        self.arms.iter().any(|arm| arm.pattern.is_some())
    }

    /// As [`Self::choose_counting`], for a transducer without counters.
    pub fn choose(&self, letter: LetterId, equal: RegisterSet) -> Option<usize> {
        self.choose_counting(letter, equal, &[])
    }

    /// The index of the arm taken on `letter` when its value is held by just the registers `equal`.
    /// It leaves out the arms with patterns.
    pub fn choose_counting(
        &self,
        letter: LetterId,
        equal: RegisterSet,
        counters: &[u64],
    ) -> Option<usize> {
        let fitting = self.arms.iter().enumerate();
        fitting
            .filter(|(_, arm)| {
                arm.letters.contains(letter) && arm.guard.holds_counting(equal, counters)
            })
            .min_by_key(|(_, arm)| arm.rank)
            .map(|(index, _)| index)
    }
}

/// The registers that the guards of `arms` mention.
pub fn tested<'a>(arms: impl IntoIterator<Item = &'a Arm>) -> RegisterSet {
    RegisterSet(
        arms.into_iter()
            .fold(0, |set, arm| set | arm.guard.registers().0),
    )
}

impl Item {
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Self::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Where the value that it writes comes from.
    pub fn value(self) -> Option<Value> {
        match self {
            Self::Curr => Some(Value::Curr),
            Self::Symbol(_, value) => Some(value),
            Self::Register(register) => Some(Value::Register(register)),
            Self::Computed(computed) => Some(Value::Computed(computed)),
            Self::Variable(_) | Self::Byte(_) | Self::Text(_) | Self::Count(..) => None,
        }
    }
}

impl Extensions {
    /// The name of one of them that is in use.
    pub fn first_in_use(&self) -> Option<&'static str> {
        let unused = [
            (self.patterns.is_empty(), "patterns"),
            (self.counters.is_empty(), "counters"),
            (self.computed.is_empty(), "computed bytes"),
            (self.calls.is_empty(), "calls"),
            (self.begin.is_empty(), "`begin`"),
        ];
        unused.iter().find(|entry| !entry.0).map(|entry| entry.1)
    }

    /// The registers that an item reads.
    pub fn registers_read(&self, item: Item) -> RegisterSet {
        match (item.value(), self.reading_in(item)) {
            (Some(value), _) => self.registers_in(value),
            (_, Some(reading)) => reading.registers(),
            (None, None) => RegisterSet::default(),
        }
    }

    /// What an item takes from records of text, by itself or for a call.
    pub fn reading_in(&self, item: Item) -> Option<&Reading> {
        let Item::Text(text) = item else { return None };
        match self.source_of(text) {
            Text::Reading(reading) => Some(&self.readings[reading]),
            _ => None,
        }
    }

    /// Whether an item reads `curr`, by itself or in a computed byte or a call.
    pub fn reads_curr(&self, item: Item) -> bool {
        if let Some(reading) = self.reading_in(item) {
            return (reading.accesses().iter()).any(|access| access.holder == Holder::Curr);
        }
        match item {
            Item::Computed(id) => self.computed[id].operands().contains(&super::Operand::Curr),
            Item::Text(text) => self.source_of(text) == Text::Match,
            _ => item.value() == Some(Value::Curr),
        }
    }

    /// The registers that a value is made from.
    pub fn registers_in(&self, value: Value) -> RegisterSet {
        match value {
            Value::Curr => RegisterSet::default(),
            Value::Register(register) => RegisterSet::from_iter([register]),
            Value::Computed(computed) => self.computed[computed].registers(),
        }
    }

    /// The match, capture or reading that a text's innermost call reads.
    pub fn source_of(&self, mut text: Text) -> Text {
        while let Text::Call(call) = text {
            text = self.calls[call].argument;
        }
        text
    }

    /// The captures that an update reads, in order.
    pub fn captures_in(&self, update: &Update) -> Vec<super::CaptureId> {
        let items = || update.variables.values().flatten();
        let mut captures = Vec::new();
        for item in items() {
            if let Item::Text(text) = *item
                && let Text::Capture(capture) = self.source_of(text)
            {
                captures.push(capture);
            }
        }
        let values = items().filter_map(|item| item.value());
        for value in values.chain(update.registers.values().copied()) {
            let Value::Computed(computed) = value else {
                continue;
            };
            for operand in self.computed[computed].operands() {
                if let super::Operand::Capture(capture) = operand {
                    captures.push(capture);
                }
            }
        }
        captures.sort();
        captures.dedup();
        captures
    }
}
