//! Folds a run of assignments, read top to bottom, into one simultaneous update.
//!
//! Each assignment makes a new version of its variable, whose parts point at earlier versions.
//! Nothing is copied until the end, and a copy shows as a version with two uses.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Fault, Lowering};
use crate::diagnostic::Span;
use crate::limits::{self, Budget, Exhausted};
use crate::model::{
    Assignment, Change, CounterId, Item, RegisterId, Text, Update, Value, VariableId, VariableSet,
    Word, WrittenItem, WrittenWord,
};

/// How the words of a block are read.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// Whether a variable is left empty by its use.
    pub moves: bool,
    /// Whether `curr` is a pattern's match.
    pub has_pattern: bool,
}

#[derive(Default)]
pub struct Fold {
    reading: Reading,
    /// With the place of the right side.
    registers: BTreeMap<RegisterId, (Value, Span)>,
    counters: BTreeMap<CounterId, Change>,
    versions: Vec<Version>,
    latest: BTreeMap<VariableId, VersionId>,
}

type VersionId = usize;

struct Version {
    /// `None` for an `end` word.
    variable: Option<VariableId>,
    /// `None` for the content from before the block.
    parts: Option<Vec<Part>>,
    items: usize,
    /// The first variable whose old content is in it.
    holds: Option<VariableId>,
}

struct Part {
    content: Content,
    span: Span,
}

enum Content {
    Version(VersionId),
    Item(Item),
    Bytes(Arc<[u8]>),
}

/// Old content that ends up in two places.
pub struct Copied {
    /// The variable named at `last`.
    pub variable: VariableId,
    /// The variable that had the content before the block.
    pub holds: VariableId,
    pub last: Span,
    /// The variable whose assignment `last` stands in.
    pub into: Option<VariableId>,
    /// `None` where the other use is that the variable keeps it.
    pub other: Option<Span>,
}

/// What the checks need to know of a folded block or `end` word, besides the result.
#[derive(Default)]
pub struct Uses {
    /// The items that write a value, the computed bytes that are stored, and where they stand.
    pub values: Vec<(Item, Span)>,
    /// For each result, the variables that its content passed through in the block.
    pub through: Vec<(Option<VariableId>, VariableSet)>,
    /// A place where `curr` is stored, or is tested on the way to the block.
    pub curr: Option<Span>,
}

impl Fold {
    pub fn new(reading: Reading) -> Self {
        Self {
            reading,
            ..Self::default()
        }
    }

    /// Adds one statement, all of whose right sides are read first.
    pub fn assign(&mut self, all: &[Assignment], lowering: &mut Lowering) -> Result<(), Fault> {
        let (mut stores, mut words, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for assignment in all {
            match assignment {
                Assignment::Register(register, value, span) => {
                    let value = lowering.tables.value(*value, &|it| self.register(it));
                    let value = value.map_err(|_| Fault::TooManyOperations(span.clone()))?;
                    pay_for(Item::of(value), lowering)?;
                    stores.push((*register, (value, span.clone())));
                }
                Assignment::Variable(id, word) => words.push((*id, self.word(word, lowering)?)),
                Assignment::Counter(counter, change) => counts.push((*counter, *change)),
            }
        }
        if self.reading.moves {
            let words = all.iter().filter_map(Assignment::word);
            for (used, _) in words.flat_map(|(_, word)| word.variables()) {
                let empty = self.word(&WrittenWord::default(), lowering)?;
                self.set(used, empty);
            }
        }
        self.registers.extend(stores);
        for (variable, version) in words {
            self.set(variable, version);
        }
        for (counter, change) in counts {
            self.count(counter, change);
        }
        Ok(())
    }

    pub fn count(&mut self, counter: CounterId, change: Change) {
        let so_far = self.counters.entry(counter).or_insert(Change::Add(0));
        *so_far = so_far.then(change);
    }

    /// Ends a block.
    pub fn update(self, lowering: &mut Lowering) -> Result<(Update, Uses), Fault> {
        let mut update = Update::default();
        let mut uses = Uses::default();
        for (&variable, &id) in &self.latest {
            let word = self.spell(id, &mut uses, lowering.size)?;
            if word != [Item::Variable(variable)] {
                update.variables.insert(variable, word);
            }
        }
        lowering
            .copies
            .extend(self.copies(self.latest.values().copied()));
        for (register, (value, span)) in self.registers {
            match value {
                Value::Computed(computed) => uses.values.push((Item::Computed(computed), span)),
                Value::Curr => uses.curr = Some(span),
                Value::Register(_) => {}
            }
            if value != Value::Register(register) {
                update.registers.insert(register, value);
            }
        }
        update.counters = self.counters;
        update
            .counters
            .retain(|_, change| *change != Change::Add(0));
        Ok((update, uses))
    }

    /// Ends an `end`, whose output is what has been emitted and then `word`. Nothing else is kept.
    pub fn output(
        mut self,
        word: &WrittenWord,
        lowering: &mut Lowering,
    ) -> Result<(Word, Uses), Fault> {
        let version = self.word(word, lowering)?;
        self.versions.push(version);
        let (id, mut uses) = (self.versions.len() - 1, Uses::default());
        let mut output = match lowering.emitted.and_then(|it| self.latest.get(&it)) {
            Some(&emitted) => self.spell(emitted, &mut uses, lowering.size)?,
            None => Word::from_iter(lowering.emitted.map(Item::Variable)),
        };
        output.extend(self.spell(id, &mut uses, lowering.size)?);
        lowering.copies.extend(self.copies([id].into_iter()));
        Ok((output, uses))
    }

    /// What a register holds now, in terms of the values before the block.
    fn register(&self, register: RegisterId) -> Value {
        let stored = self.registers.get(&register).map(|stored| stored.0);
        stored.unwrap_or(Value::Register(register))
    }

    /// What a variable holds now.
    fn variable(&mut self, variable: VariableId) -> Content {
        Content::Version(*self.latest.entry(variable).or_insert_with(|| {
            self.versions.push(Version {
                variable: Some(variable),
                parts: None,
                items: 1,
                holds: Some(variable),
            });
            self.versions.len() - 1
        }))
    }

    /// The digits of what a counter holds now, plus a number.
    fn counter(&self, counter: CounterId, plus: u64) -> Content {
        let so_far = self.counters.get(&counter).copied();
        match so_far.unwrap_or(Change::Add(0)).then(Change::Add(plus)) {
            Change::Set(value) => Content::Bytes(value.to_string().as_bytes().into()),
            Change::Add(amount) => Content::Item(Item::Count(counter, amount)),
        }
    }

    fn content(
        &mut self,
        (written, span): &(WrittenItem, Span),
        lowering: &mut Lowering,
    ) -> Result<Content, Fault> {
        let item = match *written {
            WrittenItem::String(ref bytes) => return Ok(Content::Bytes(Arc::clone(bytes))),
            WrittenItem::Item(Item::Variable(variable)) => return Ok(self.variable(variable)),
            WrittenItem::Item(Item::Count(counter, plus)) => return Ok(self.counter(counter, plus)),
            WrittenItem::Item(item) => lowering.tables.item(item, &|it| self.register(it)),
        };
        let item = item.map_err(|_| Fault::TooManyOperations(span.clone()))?;
        pay_for(item, lowering)?;
        Ok(Content::Item(match item {
            Item::Curr if self.reading.has_pattern => Item::Text(Text::Match),
            _ => item,
        }))
    }

    fn word(&mut self, word: &WrittenWord, lowering: &mut Lowering) -> Result<Version, Fault> {
        let mut parts = Vec::new();
        for item in &word.items {
            let (content, span) = (self.content(item, lowering)?, item.1.clone());
            parts.push(Part { content, span });
        }
        let version = |part: &Part| match part.content {
            Content::Version(id) => Some(&self.versions[id]),
            _ => None,
        };
        let size = |part: &Part| version(part).map_or(1, |version| version.items);
        parts.retain(|part| size(part) > 0);
        let items = parts.iter().map(size).fold(0, usize::saturating_add);
        if items > limits::WORD_ITEMS {
            return Err(Fault::WordTooLong(word.span.clone()));
        }
        Ok(Version {
            variable: None,
            holds: parts.iter().find_map(|part| version(part)?.holds),
            parts: Some(parts),
            items,
        })
    }

    fn set(&mut self, variable: VariableId, mut version: Version) {
        version.variable = Some(variable);
        self.latest.insert(variable, self.versions.len());
        self.versions.push(version);
    }

    /// Writes a version out in full.
    fn spell(&self, id: VersionId, uses: &mut Uses, size: &mut Budget) -> Result<Word, Exhausted> {
        let (mut word, mut through) = (Word::new(), VariableSet::default());
        let root = Part {
            content: Content::Version(id),
            span: 0..0,
        };
        let mut pending = vec![&root];
        while let Some(part) = pending.pop() {
            size.spend(1)?;
            match part.content {
                Content::Version(id) => {
                    let version = &self.versions[id];
                    match &version.parts {
                        Some(parts) => pending.extend(parts.iter().rev()),
                        None => word.extend(version.variable.map(Item::Variable)),
                    }
                    through.absorb(version.variable.into_iter().collect());
                }
                Content::Item(item) => {
                    word.push(item);
                    uses.values.push((item, part.span.clone()));
                }
                Content::Bytes(ref bytes) => {
                    size.spend(bytes.len())?;
                    word.extend(bytes.iter().copied().map(Item::Byte));
                }
            }
        }
        uses.through.push((self.versions[id].variable, through));
        Ok(word)
    }

    /// The last copy of each variable's old content on its way into the `results`.
    fn copies(&self, results: impl Iterator<Item = VersionId>) -> Vec<Copied> {
        let mut kept = vec![false; self.versions.len()];
        results.for_each(|id| kept[id] = true);
        // For each version, the places that use it and are not thrown away, last first.
        let mut used_at = vec![Vec::new(); self.versions.len()];
        let mut copies: Vec<Copied> = Vec::new();
        for (id, version) in self.versions.iter().enumerate().rev() {
            let places: Vec<(&Span, _)> = std::mem::take(&mut used_at[id]);
            if let (Some(variable), Some(holds)) = (version.variable, version.holds)
                && places.len() + usize::from(kept[id]) > 1
                && copies.iter().all(|copy| copy.holds != holds)
            {
                copies.push(Copied {
                    variable,
                    holds,
                    last: places[0].0.clone(),
                    into: places[0].1,
                    other: places.get(1).map(|place| place.0.clone()),
                });
            }
            if kept[id] || !places.is_empty() {
                for part in version.parts.iter().flatten().rev() {
                    if let Content::Version(source) = part.content {
                        used_at[source].push((&part.span, version.variable));
                    }
                }
            }
        }
        copies
    }
}

/// A computed byte counts towards the expanded size by its operations.
fn pay_for(item: Item, lowering: &mut Lowering) -> Result<(), Exhausted> {
    let Item::Computed(id) = item else {
        return Ok(());
    };
    let operations = lowering.tables.extensions.computed[id].operations();
    lowering.size.spend(operations)
}
