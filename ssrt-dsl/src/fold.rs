//! Folds a block, read top to bottom, into one simultaneous update.
//!
//! Each assignment makes a new version of its variable, whose parts point at earlier versions.
//! Nothing is copied until the end, and a copy shows as a version with two uses.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::diagnostic::Span;
use crate::limits::{self, Budget, Exhausted};
use crate::model::{Change, CounterId, Item, RegisterId, Update, Value, VariableId, Word};
use crate::plan::VariableSet;

#[derive(Default)]
pub struct Fold {
    /// With the place of the right side.
    registers: BTreeMap<RegisterId, (Value, Span)>,
    counters: BTreeMap<CounterId, Change>,
    versions: Vec<Version>,
    latest: BTreeMap<VariableId, VersionId>,
    overflowed: bool,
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

pub struct Part {
    pub content: Content,
    pub span: Span,
}

pub enum Content {
    Version(VersionId),
    Item(Item),
    Bytes(Arc<[u8]>),
}

/// A word that is ready to be assigned.
pub struct Pending(Version);

/// A word has more than [`limits::WORD_ITEMS`].
pub struct TooLong {
    /// Later ones in a block most likely come from the first.
    pub is_first: bool,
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
}

impl Fold {
    /// What a register holds now, in terms of the values before the block.
    pub fn register(&self, register: RegisterId) -> Value {
        let stored = self.registers.get(&register).map(|stored| stored.0);
        stored.unwrap_or(Value::Register(register))
    }

    /// What a variable holds now.
    pub fn variable(&mut self, variable: VariableId) -> Content {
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

    pub fn word(&mut self, mut parts: Vec<Part>) -> Result<Pending, TooLong> {
        let version = |part: &Part| match part.content {
            Content::Version(id) => Some(&self.versions[id]),
            _ => None,
        };
        let size = |part: &Part| version(part).map_or(1, |version| version.items);
        parts.retain(|part| size(part) > 0);
        let items = parts.iter().map(size).fold(0, usize::saturating_add);
        if items > limits::WORD_ITEMS {
            let is_first = !std::mem::replace(&mut self.overflowed, true);
            return Err(TooLong { is_first });
        }
        Ok(Pending(Version {
            variable: None,
            holds: parts.iter().find_map(|part| version(part)?.holds),
            parts: Some(parts),
            items,
        }))
    }

    pub fn store(&mut self, register: RegisterId, value: Value, span: &Span) {
        self.registers.insert(register, (value, span.clone()));
    }

    /// The digits of what a counter holds now.
    pub fn counter(&self, counter: CounterId) -> Content {
        match self
            .counters
            .get(&counter)
            .copied()
            .unwrap_or(Change::Add(0))
        {
            Change::Set(value) => Content::Bytes(value.to_string().as_bytes().into()),
            Change::Add(amount) => Content::Item(Item::Count(counter, amount)),
        }
    }

    pub fn count(&mut self, counter: CounterId, change: Change) {
        let so_far = self.counters.entry(counter).or_insert(Change::Add(0));
        *so_far = match (*so_far, change) {
            (_, Change::Set(_)) => change,
            (Change::Set(value), _) => Change::Set(change.apply(value)),
            (Change::Add(amount), _) => Change::Add(change.apply(amount)),
        };
    }

    pub fn assign(&mut self, variable: VariableId, Pending(mut version): Pending) {
        version.variable = Some(variable);
        self.latest.insert(variable, self.versions.len());
        self.versions.push(version);
    }

    /// Ends a block.
    pub fn update(self, size: &mut Budget) -> Result<(Update, Uses, Vec<Copied>), Exhausted> {
        let mut update = Update::default();
        let mut uses = Uses::default();
        for (&variable, &id) in &self.latest {
            let word = self.spell(id, &mut uses, size)?;
            if word != [Item::Variable(variable)] {
                update.variables.insert(variable, word);
            }
        }
        let copies = self.copies(self.latest.values().copied());
        for (register, (value, span)) in self.registers {
            if let Value::Computed(computed) = value {
                uses.values.push((Item::Computed(computed), span));
            }
            if value != Value::Register(register) {
                update.registers.insert(register, value);
            }
        }
        update.counters = self.counters;
        update
            .counters
            .retain(|_, change| *change != Change::Add(0));
        Ok((update, uses, copies))
    }

    /// Ends an `end` arm, after which no variable is kept.
    pub fn output(
        mut self,
        Pending(version): Pending,
        size: &mut Budget,
    ) -> Result<(Word, Uses, Vec<Copied>), Exhausted> {
        let id = self.versions.len();
        self.versions.push(version);
        let mut uses = Uses::default();
        let word = self.spell(id, &mut uses, size)?;
        Ok((word, uses, self.copies([id].into_iter())))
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
