//! One transducer. Names are stored without `r#`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{
    Call, CallId, Callee, CalleeId, Change, Computed, ComputedId, CounterId, CounterTest, Field,
    FieldId, FieldName, Holder, IdVec, LetterId, LetterSet, Literal, Pattern, PatternId, Reading,
    ReadingId, RegisterId, RegisterSet, Search, StateId, Test, Text, VariableId, Written,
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
pub enum Sides {
    Alphabets {
        input: Arc<Alphabet>,
        output: Arc<Alphabet>,
    },
    Bytes,
    /// An alphabet `from` a format. The output is bytes.
    Records {
        input: Arc<Alphabet>,
        schema: Arc<Schema>,
    },
}

/// How text becomes records with letters and fields.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Schema {
    pub format: Format,
    /// They apply in order, before any condition.
    pub extracts: Vec<Search>,
    /// A record gets the first letter whose condition holds.
    pub conditions: IdVec<LetterId, Condition>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Format {
    Lines,
    /// With the names of its columns, if it has no header row.
    Csv(Option<Vec<String>>),
    Json,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Condition {
    /// On `curr` alone, evaluated left to right and no further than needed.
    /// A letter without a condition has [`Guard::TRUE`].
    Guard(Guard),
    Header,
    Malformed,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Alphabet {
    pub name: String,
    pub letters: IdVec<LetterId, String>,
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

/// Chains of `&&` and `||` are flat, so a guard is no deeper than its nesting in the source.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    Constant(bool),
    /// `curr == register`, which is false while the register is unset.
    Equal(RegisterId),
    Count(CounterTest),
    /// Only where the input alphabet is `for` a type or `from` a format.
    Test(Arc<Test>),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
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
    pub fn is_driven(&self) -> bool {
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

impl Sides {
    /// How many letters the input has.
    pub fn letter_count(&self) -> usize {
        match self {
            Self::Alphabets { input, .. } | Self::Records { input, .. } => input.letters.len(),
            Self::Bytes => 256,
        }
    }

    /// The output letter that a bare `curr` writes for an input letter.
    pub fn namesake(&self, letter: LetterId) -> Option<LetterId> {
        match self {
            Self::Alphabets { input, output } => output.letter(&input.letters[letter]),
            Self::Bytes => Some(letter),
            Self::Records { .. } => None,
        }
    }
}

impl Alphabet {
    pub fn letter(&self, name: &str) -> Option<LetterId> {
        self.letters.id_of(|letter| letter == name)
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

impl Guard {
    pub const TRUE: Self = Self::Constant(true);

    /// As [`Self::holds_counting`], for a guard that tests no counter.
    pub fn holds(&self, equal: RegisterSet) -> bool {
        self.holds_counting(equal, &[])
    }

    pub fn holds_counting(&self, equal: RegisterSet, counters: &[u64]) -> bool {
        let holds = |part: &Self| part.holds_counting(equal, counters);
        match self {
            Self::Constant(value) => *value,
            Self::Equal(register) => equal.contains(*register),
            Self::Count(test) => test.holds(counters[test.counter.0 as usize]),
            Self::Test(_) => unreachable!("only `holds_if` can decide a test of fields"),
            Self::Not(inner) => !holds(inner),
            Self::All(parts) => parts.iter().all(holds),
            Self::Any(parts) => parts.iter().any(holds),
        }
    }

    /// Asks `decide` about each `Equal`, `Count` and `Test`, left to right and no further than needed.
    pub fn holds_if(&self, decide: &mut impl FnMut(&Self) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Equal(_) | Self::Count(_) | Self::Test(_) => decide(self),
            Self::Not(inner) => !inner.holds_if(decide),
            Self::All(parts) => parts.iter().all(|part| part.holds_if(decide)),
            Self::Any(parts) => parts.iter().any(|part| part.holds_if(decide)),
        }
    }

    /// Each `Equal`, `Count` and `Test` in it, in order.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Equal(_) | Self::Count(_) | Self::Test(_) => vec![self],
            Self::Not(inner) => inner.leaves(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::leaves).collect(),
        }
    }

    /// The tests of fields and order in it.
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.leaves().into_iter().filter_map(|leaf| match leaf {
            Self::Test(test) => Some(&**test),
            _ => None,
        })
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(inner) => *inner,
            guard => Self::Not(Box::new(guard)),
        }
    }

    /// The tests of counters in it.
    pub fn counter_tests(&self) -> Vec<CounterTest> {
        match self {
            Self::Constant(_) | Self::Equal(_) | Self::Test(_) => Vec::new(),
            Self::Count(test) => vec![*test],
            Self::Not(inner) => inner.counter_tests(),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().flat_map(Self::counter_tests).collect()
            }
        }
    }

    /// The registers that it mentions.
    pub fn registers(&self) -> RegisterSet {
        match self {
            Self::Constant(_) | Self::Count(_) => RegisterSet::default(),
            Self::Equal(register) => RegisterSet::from_iter([*register]),
            Self::Test(test) => test.registers(),
            Self::Not(inner) => inner.registers(),
            Self::All(parts) | Self::Any(parts) => {
                RegisterSet(parts.iter().fold(0, |set, part| set | part.registers().0))
            }
        }
    }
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
