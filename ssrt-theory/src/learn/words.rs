//! The words that a hypothesis is tested on.

use fastrand::Rng;

use super::hypothesis::{Hypothesis, Position, symbols};
use super::scheme::{Scheme, canonical, next_value};
use crate::{DataWord, Letter, Symbol, Value, by_freshness};

/// Every word up to renaming, one length after another.
pub fn by_length(letters: usize) -> impl Iterator<Item = Vec<DataWord>> {
    let mut last: Option<Vec<DataWord>> = None;
    std::iter::repeat_with(move || {
        let longer = |word: &DataWord| {
            let (word, most) = (word.clone(), next_value(word).0);
            let symbols = (0..letters as u32).flat_map(move |l| (1..=most).map(move |v| (l, v)));
            symbols.map(move |(l, v)| [&word[..], &[Symbol::new(l, v)]].concat())
        };
        let level = match &last {
            None => vec![Vec::new()],
            Some(shorter) => shorter.iter().flat_map(longer).collect(),
        };
        last.insert(level).clone()
    })
}

/// The greatest length up to which there are at most `budget` words, up to renaming.
pub fn depth_within(letters: usize, budget: usize) -> usize {
    // Words of the current length, by how many values they have.
    let mut counts = vec![1_usize];
    let mut total = 1_usize;
    loop {
        let with = |values: usize| {
            let old = counts.get(values).map_or(0, |n| n.saturating_mul(values));
            let new = values.checked_sub(1).map_or(0, |fewer| counts[fewer]);
            old.saturating_add(new).saturating_mul(letters)
        };
        let longer: Vec<_> = (0..=counts.len()).map(with).collect();
        total = longer.iter().fold(total, |sum, &n| sum.saturating_add(n));
        if total > budget || total == usize::MAX || letters == 0 {
            return counts.len() - 1;
        }
        counts = longer;
    }
}

/// Random words that follow a hypothesis. Blind ones would seldom be accepted by a partial
/// function, and would seldom repeat the right value.
pub struct Walks<'a> {
    hypothesis: &'a Hypothesis,
    /// A shortest word to each class that has an output ahead.
    access: Vec<DataWord>,
}

/// The habits of one walk. They differ from walk to walk, so that what is rare on average, such
/// as ten equal symbols in a row, is common in some.
struct Style {
    letters: Vec<Letter>,
    /// In percent.
    fresh: u32,
    /// How far back the move lies that is likely to be made again.
    period: Option<usize>,
    /// How far back the value lies that is likely to come again.
    echo: Option<usize>,
    /// How many moves it may make that the hypothesis takes for hopeless.
    strays: u32,
}

#[derive(Clone, Copy)]
enum Pick {
    Fresh,
    Register(usize),
    /// The value so many symbols ago.
    Back(usize),
    /// The value at a position.
    At(usize),
}

// `Rng::usize` would give other words on 32-bit targets.
pub fn below(rng: &mut Rng, count: usize) -> usize {
    rng.u32(..count as u32) as usize
}

pub fn choose<'a, T>(rng: &mut Rng, items: &'a [T]) -> Option<&'a T> {
    (!items.is_empty()).then(|| &items[below(rng, items.len())])
}

/// The tests that show one fault tend to be neighbours, so a random order meets one sooner.
pub fn shuffle(rng: &mut Rng, words: &mut [DataWord]) {
    for last in (1..words.len()).rev() {
        words.swap(last, below(rng, last + 1));
    }
}

fn percent(rng: &mut Rng, chance: u32) -> bool {
    rng.u32(..100) < chance
}

impl Style {
    fn new(letters: usize, rng: &mut Rng) -> Self {
        let skewed = rng.bool();
        let weighted = (0..letters as u32).flat_map(|letter| {
            let weight = if skewed {
                [1, 1, 4, 16][below(rng, 4)]
            } else {
                1
            };
            std::iter::repeat_n(Letter(letter), weight)
        });
        Self {
            letters: weighted.collect(),
            fresh: [3, 20, 35, 50, 65, 90][below(rng, 6)],
            period: percent(rng, 20).then(|| [1, 1, 2, 3][below(rng, 4)]),
            echo: percent(rng, 12).then(|| below(rng, 5)),
            strays: [0, 0, 0, 1, 1, 8][below(rng, 6)],
        }
    }

    fn next_move(&self, length: usize, rng: &mut Rng) -> (Letter, Pick) {
        let echo = self.echo.filter(|&distance| distance < length);
        let pick = match below(rng, 6) {
            _ if echo.is_some() && percent(rng, 85) => Pick::Back(echo.unwrap_or_default()),
            _ if length == 0 || percent(rng, self.fresh) => Pick::Fresh,
            0 | 1 => Pick::Register(below(rng, 60)),
            2 => Pick::Back(0),
            3 => Pick::Back(below(rng, length.min(4))),
            _ => Pick::At(below(rng, length)),
        };
        (self.letters[below(rng, self.letters.len())], pick)
    }
}

impl Pick {
    fn value(self, word: &[Symbol], registers: &[Value]) -> Value {
        match self {
            Self::Fresh => next_value(word),
            Self::Register(_) if registers.is_empty() => word[word.len() - 1].value,
            Self::Register(index) => registers[index % registers.len()],
            Self::Back(distance) => word[word.len() - 1 - distance].value,
            Self::At(position) => word[position].value,
        }
    }
}

impl<'a> Walks<'a> {
    pub fn new(hypothesis: &'a Hypothesis) -> Self {
        let mut found = hypothesis.access();
        found.retain(|(word, to)| word.is_empty() || hypothesis.classes[to.class].is_live());
        let access = found.into_iter().map(|(word, _)| word).collect();
        Self { hypothesis, access }
    }

    /// A word of up to about 100 symbols, and mostly far fewer, through a random class.
    pub fn word(&self, rng: &mut Rng) -> DataWord {
        let length = match below(rng, 100) {
            0..25 => 3,
            25..50 => 2 + below(rng, 5),
            50..85 => 4 + below(rng, 12),
            85..98 => 10 + below(rng, 30),
            _ => 40 + below(rng, 60),
        };
        self.extend(&self.access[below(rng, self.access.len())], length, rng)
    }

    /// `prefix`, then `length` random symbols, and mostly an ending that has an output.
    pub fn extend(&self, prefix: &[Symbol], length: usize, rng: &mut Rng) -> DataWord {
        const ATTEMPTS: usize = 12;
        let mut style = Style::new(self.hypothesis.letters, rng);
        let (mut word, mut position) = (prefix.to_vec(), self.hypothesis.after(prefix));
        let mut moves: Vec<(Letter, Pick)> = Vec::new();
        for _ in 0..length {
            for attempt in 1..=ATTEMPTS {
                let habit = style.period.and_then(|p| moves.len().checked_sub(p));
                let (letter, pick) = match habit {
                    Some(index) if percent(rng, 92) => moves[index],
                    _ => style.next_move(word.len(), rng),
                };
                let value = pick.value(&word, &position.registers);
                let symbol = Symbol { letter, value };
                let next = self.hypothesis.step(&position, symbol);
                let is_live = self.hypothesis.classes[next.class].is_live();
                if !is_live && style.strays == 0 && attempt < ATTEMPTS {
                    continue;
                }
                word.push(symbol);
                moves.push((letter, pick));
                if is_live {
                    position = next;
                } else {
                    style.strays = style.strays.saturating_sub(1);
                    position = self.guess(position, &word, rng);
                }
                break;
            }
        }
        if percent(rng, 75) {
            word = self.ended(word, &position, rng);
        }
        word
    }

    /// Each transition, followed by each symbol. Their values may also be some that the
    /// hypothesis has forgotten, which is how a missing register shows.
    pub fn neighbours(&self, rng: &mut Rng) -> Vec<DataWord> {
        const RECENT: usize = 4;
        let mut words = Vec::new();
        for access in &self.access {
            let from = self.hypothesis.after(access);
            for symbol in symbols(self.hypothesis.letters, &from.registers, next_value(access)) {
                let (word, between) = (
                    [access, &[symbol][..]].concat(),
                    self.hypothesis.step(&from, symbol),
                );
                let mut values = by_freshness(&word);
                let old = values.len().saturating_sub(RECENT);
                values.drain(old.min(2)..old);
                for symbol in symbols(self.hypothesis.letters, &values, next_value(&word)) {
                    let word = [&word[..], &[symbol]].concat();
                    let mut to = self.hypothesis.step(&between, symbol);
                    if !self.hypothesis.classes[to.class].is_live() {
                        to = self.guess(from.clone(), &word, rng);
                    }
                    words.extend([self.ended(word.clone(), &to, rng), word]);
                }
            }
        }
        words
    }

    /// `word` with a member of a random suffix class that has an output.
    fn ended(&self, mut word: DataWord, position: &Position, rng: &mut Rng) -> DataWord {
        let suffixes = self.hypothesis.classes[position.class].suffixes.iter();
        let endings: Vec<_> = suffixes.flatten().collect();
        if let Some(ending) = choose(rng, &endings) {
            word.extend(Scheme(&position.registers).restore(ending));
        }
        canonical(word).0
    }

    /// Where a word might be, if the hypothesis is wrong to give it up.
    fn guess(&self, last: Position, word: &[Symbol], rng: &mut Rng) -> Position {
        if percent(rng, 30) {
            return last;
        }
        let access = &self.access[below(rng, self.access.len())];
        let mut position = self.hypothesis.after(access);
        let mut values = by_freshness(word);
        let mut fresh = next_value(word).0..;
        for register in &mut position.registers {
            *register = match values.len() {
                0 => Value(fresh.next().unwrap_or_default()),
                count => values.remove(count - 1 - below(rng, count.min(4))),
            };
        }
        position
    }
}
