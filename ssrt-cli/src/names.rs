//! Finding the name that someone meant: a letter, a column or a transducer.

use ssrt_records::fold;

use crate::message::{Message, quoted};

/// Names that are found as the fields of records are, with a message where that fails.
pub struct Names(ssrt_records::Names);

impl Names {
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(ssrt_records::Names::new(names))
    }

    /// The positions of the names that `wanted` may mean.
    pub fn candidates(&self, wanted: &str) -> &[usize] {
        self.0.candidates(wanted)
    }

    /// The position of the one name that `wanted` means. `noun` says what the names are.
    pub fn find(&self, wanted: &str, noun: &str) -> Result<usize, Message> {
        match self.candidates(wanted) {
            [index] => Ok(*index),
            [] => Err(self.unknown(wanted, noun)),
            several => {
                let meant = list(several.iter().map(|&index| self.0.all()[index].as_str()));
                let text = format!("{} could mean more than one {noun}", quoted(wanted));
                Err(Message::new(text).note(format!("it fits {meant}")))
            }
        }
    }

    /// Says that none of the names is `wanted`.
    pub fn unknown(&self, wanted: &str, noun: &str) -> Message {
        let message = Message::new(format!("there is no {noun} {}", quoted(wanted)));
        self.explain(message, wanted, noun)
    }

    /// Adds the names to a message about one that is not among them, and the nearest to it.
    pub fn explain(&self, message: Message, wanted: &str, noun: &str) -> Message {
        let known = self.0.all().iter().map(String::as_str);
        let known: Vec<_> = known.filter(|name| !name.is_empty()).collect();
        let message = match known[..] {
            [] => message,
            [only] => message.note(format!("the only {noun} is {}", quoted(only))),
            _ => message.note(format!("the {noun}s are {}", list(known))),
        };
        self.suggest(message, wanted)
    }

    /// Adds only the nearest.
    pub fn suggest(&self, message: Message, wanted: &str) -> Message {
        match self.nearest(wanted) {
            Some(name) => message.help(format!("did you mean {}?", quoted(name))),
            None => message,
        }
    }

    fn nearest(&self, wanted: &str) -> Option<&str> {
        // Comparing is quadratic, and nobody mistypes a name of this length.
        const LONGEST: usize = 200;
        let wanted = (wanted.len() <= LONGEST).then(|| fold(wanted))?;
        let names = self.0.all().iter().filter(|name| name.len() <= LONGEST);
        let scored = names.map(|name| (strsim::jaro(&wanted, &fold(name)), name));
        let (score, name) = scored.rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
        (score > 0.7).then_some(name)
    }
}

/// "`a`, `b` and `c`", cut short if long.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_SHOWN: usize = 20;
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(MOST_SHOWN).map(quoted).collect();
    let hidden = names.count();
    shown.extend((hidden > 0).then(|| format!("{hidden} more")));
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}
