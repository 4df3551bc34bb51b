//! One transducer. Names are stored without `r#`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{
    Call, CallId, Callee, CalleeId, Change, Computed, ComputedId, CounterId, Field, FieldId,
    FieldName, Guard, Holder, IdVec, LetterId, LetterSet, Literal, Next, Pattern, PatternId,
    Reading, ReadingId, RegisterId, RegisterSet, Sides, StateId, Text, VariableId, Written,
    WrittenStates,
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
    /// The bytes that end the output. Without a `key`, lowering has added them to each `end`.
    pub finally: Vec<u8>,
    /// The hidden counter that carries a `goto` past the statements after its `if`. It is the last
    /// counter, and 0 between steps.
    pub goto: Option<CounterId>,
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
    pub written: WrittenStates,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub name: String,
    /// In source order, which has no meaning: see [`Rank`].
    pub arms: Vec<Arm>,
    pub end: Option<End>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum End {
    /// The output. An `end` block without an `if` folds to this too.
    Word(Word),
    /// The output is what has been emitted once this has run.
    Block(Body),
}

/// Statements, lowered to a graph whose blocks are simultaneous assignments.
pub type Body = ssrt_step::Body<Guard, Update>;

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
    pub body: Body,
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
    /// The bodies of all arms and `end` blocks.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> + Clone {
        self.states.iter().flat_map(State::bodies)
    }

    /// The guards of all arms and of all their `if`s.
    pub fn guards(&self) -> impl Iterator<Item = &Guard> + Clone {
        let arms = self.states.iter().flat_map(|state| &state.arms);
        (arms.map(|arm| &arm.guard)).chain(self.bodies().flat_map(Body::guards))
    }

    /// The items of all words.
    pub fn items(&self) -> impl Iterator<Item = Item> + Clone {
        let updates = self.bodies().flat_map(Body::effects);
        let words = updates.flat_map(|update| update.variables.values());
        let ends = self.states.iter().filter_map(State::end_word);
        words.chain(ends).flatten().copied()
    }

    /// The name of one thing that it uses beyond the paper's model.
    pub fn first_extension(&self) -> Option<&'static str> {
        let extensions = &self.extensions;
        let used = [
            (self.bodies().any(Body::branches), "`if`"),
            (!extensions.patterns.is_empty(), "patterns"),
            (!extensions.counters.is_empty(), "counters"),
            (!extensions.computed.is_empty(), "computed bytes"),
            (!extensions.calls.is_empty(), "calls"),
            (!extensions.begin.is_empty(), "`begin`"),
            (!extensions.finally.is_empty(), "`finally`"),
        ];
        let first = used.iter().find(|entry| entry.0).map(|entry| entry.1);
        self.first_record_feature().or(first)
    }

    /// Lets a step from a state leave the timer alone, where neither that state nor the target has one.
    pub fn drop_idle_restarts<G, E>(&self, from: StateId, body: &mut ssrt_step::Body<G, E>) {
        for block in body.blocks_mut() {
            if let Next::State(target) = &mut block.next
                && target.restarts_timer
            {
                let mut both = [from, target.state].into_iter();
                target.restarts_timer = both.any(|id| self.states[id].after().is_some());
            }
        }
    }

    /// The text of `finally`, unless it is part of each `end`.
    pub fn after_all_keys(&self) -> &[u8] {
        match self.extensions.key[..] {
            [] => &[],
            _ => &self.extensions.finally,
        }
    }

    /// Whether a state's `end` uses the last value read.
    pub fn end_reads_curr(&self, state: StateId) -> bool {
        let extensions = &self.extensions;
        match &self.states[state].end {
            None => false,
            Some(End::Word(word)) => word.iter().any(|&item| extensions.reads_curr(item)),
            Some(End::Block(body)) => {
                body.guards().any(Guard::reads_curr)
                    || body.effects().any(|it| extensions.update_reads_curr(it))
            }
        }
    }

    /// Whether it has a `key` or a `clock`, and so is more than a machine that reads symbols.
    pub fn is_scheduled(&self) -> bool {
        !self.extensions.key.is_empty() || self.extensions.clock.is_some()
    }

    /// The name of one thing that it uses of fields, order, keys and time.
    pub fn first_record_feature(&self) -> Option<&'static str> {
        let used = [
            (
                matches!(self.sides, Sides::Records { .. }),
                "records of text",
            ),
            (!self.extensions.key.is_empty(), "`key`"),
            (self.extensions.clock.is_some(), "`clock`"),
            (!self.extensions.fields.is_empty(), "fields"),
            (
                self.guards().any(|guard| guard.tests().next().is_some()),
                "order or literals in guards",
            ),
        ];
        used.iter().find(|entry| entry.0).map(|entry| entry.1)
    }
}

impl State {
    /// Its `end`, if that is a word.
    pub fn end_word(&self) -> Option<&Word> {
        match self.end.as_ref()? {
            End::Word(word) => Some(word),
            End::Block(_) => None,
        }
    }

    /// Its `end`, if that has an `if`.
    pub fn end_block(&self) -> Option<&Body> {
        match self.end.as_ref()? {
            End::Word(_) => None,
            End::Block(body) => Some(body),
        }
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Body> + Clone {
        self.arms
            .iter()
            .map(|arm| &arm.body)
            .chain(self.end_block())
    }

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

impl Arm {
    /// What it does and where it leads, if it is one block with no effect but on registers,
    /// variables and counters. A shortcut through a callee sees its arms only in this form, so a
    /// new kind of effect must be judged here before it compiles.
    pub fn simple(&self) -> Option<(&Update, StateId)> {
        let (update, target) = self.body.straight()?;
        let Update {
            registers: _,
            variables: _,
            counters: _,
        } = update;
        Some((update, target.state))
    }
}

impl Update {
    /// What `register` holds afterwards.
    pub fn stored(&self, register: RegisterId) -> Value {
        let value = self.registers.get(&register);
        value.copied().unwrap_or(Value::Register(register))
    }
}

impl Item {
    /// The item that writes a value as a byte.
    pub fn of(value: Value) -> Self {
        match value {
            Value::Curr => Self::Curr,
            Value::Register(register) => Self::Register(register),
            Value::Computed(computed) => Self::Computed(computed),
        }
    }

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
    /// The counters that the source declares.
    pub fn declared_counters(&self) -> impl Iterator<Item = (CounterId, &String)> + Clone {
        (self.counters.entries()).filter(|&(id, _)| Some(id) != self.goto)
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

    pub fn update_reads_curr(&self, update: &Update) -> bool {
        let stored = update.registers.values().map(|&value| Item::of(value));
        let mut items = update.variables.values().flatten().copied().chain(stored);
        items.any(|item| self.reads_curr(item))
    }

    /// The registers that a value is made from.
    pub fn registers_in(&self, value: Value) -> RegisterSet {
        match value {
            Value::Curr => RegisterSet::default(),
            Value::Register(register) => RegisterSet::from_iter([register]),
            Value::Computed(computed) => (self.computed[computed].leaves().iter())
                .filter_map(|operand| operand.register())
                .collect(),
        }
    }

    /// The match, capture or reading that a text's innermost call reads.
    pub fn source_of(&self, mut text: Text) -> Text {
        while let Text::Call(call) = text {
            text = self.calls[call].argument;
        }
        text
    }

    /// The captures that some updates read, in order.
    pub fn captures_in<'a>(
        &self,
        updates: impl Iterator<Item = &'a Update> + Clone,
    ) -> Vec<super::CaptureId> {
        let items = || {
            updates
                .clone()
                .flat_map(|update| update.variables.values().flatten())
        };
        let mut captures = Vec::new();
        for item in items() {
            if let Item::Text(text) = *item
                && let Text::Capture(capture) = self.source_of(text)
            {
                captures.push(capture);
            }
        }
        let values = items().filter_map(|item| item.value());
        let stored = updates.clone().flat_map(|update| update.registers.values());
        for value in values.chain(stored.copied()) {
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
