//! The types of fields, and reading their texts.

mod calendar;
mod format;
mod grouping;
mod number;
mod same_hour;
mod stamp;
#[cfg(test)]
mod tests;
mod time;
mod timeline;

pub use calendar::{Lean, Placement};
pub use number::Number;
pub use time::TimeReader;
pub use timeline::Guess;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// With its decimal mark.
    Number(u8),
    /// With its `strptime` format, unless it is RFC 3339.
    Time(Option<String>, Placement),
}

/// Why a text is not of its field's type.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Refusal {
    /// It is to follow "which".
    pub why: String,
    /// The mend, if the text shows that the source is at fault.
    pub help: Option<String>,
}

impl Kind {
    /// A value of this kind, for people.
    pub fn show(&self, value: Number) -> String {
        let time = matches!(self, Self::Time(..)).then(|| value.to_timestamp());
        time.flatten()
            .map_or_else(|| value.to_string(), |time| time.to_string())
    }
}

/// Reads the texts that one typed field has in turn.
pub enum Parser {
    Number(u8),
    Time(Box<TimeReader>),
}

impl Parser {
    pub fn of(kind: &Kind) -> Option<Self> {
        match kind {
            Kind::Text => None,
            Kind::Number(mark) => Some(Self::Number(*mark)),
            Kind::Time(format, placement) => {
                let reader = TimeReader::new(format.as_deref(), *placement);
                Some(Self::Time(Box::new(reader)))
            }
        }
    }

    pub fn read(&mut self, text: &[u8]) -> Option<Number> {
        let mut value = None;
        self.read_into(text, &mut value);
        value
    }

    /// A number that is returned would be written in pieces and then copied whole, which stalls.
    #[inline(always)]
    pub fn read_into(&mut self, text: &[u8], value: &mut Option<Number>) {
        #[inline(never)]
        fn read_long(text: &[u8], mark: u8, value: &mut Option<Number>) {
            *value = Number::parse(text, mark).ok();
        }
        match self {
            Self::Number(mark) => match Number::parse_short(text, *mark) {
                Some(number) => *value = Some(number),
                None => read_long(text, *mark, value),
            },
            Self::Time(reader) => reader.read_into(text, value),
        }
    }

    #[inline(always)]
    pub fn times(&mut self) -> Option<&mut TimeReader> {
        match self {
            Self::Number(_) => None,
            Self::Time(reader) => Some(reader),
        }
    }

    /// For a text that [`Self::read`] refused.
    #[cold]
    pub fn why_not(&self, text: &[u8]) -> Refusal {
        match self {
            Self::Number(mark) => Number::why_not(text, *mark),
            Self::Time(reader) => reader.why_not(text),
        }
    }
}
