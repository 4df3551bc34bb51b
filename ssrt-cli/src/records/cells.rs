//! Splitting a row of CSV or TSV into its cells.
//!
//! The `csv` crate finds a reading for any input, so a stray quote swallows rows in silence, and
//! it takes a quote after a space for text. Here the first is a fault and the second a quote.

use std::ops::Range;

/// The cells of one row, without their quotes. Reused from row to row.
#[derive(Default)]
pub struct Cells {
    text: String,
    spans: Vec<Range<usize>>,
    /// Where the cell starts in `text` whose quote is still open.
    open: Option<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Split {
    Complete,
    /// A quoted cell goes on in the next line.
    Open,
    TextAfterQuote,
}

impl Cells {
    /// Splits a row of any number of lines; `None` if it ends before the last.
    pub fn of(row: &str, separator: char) -> Option<(Self, Split)> {
        let (mut cells, mut lines) = (Self::default(), row.lines());
        let mut split = cells.start_row(lines.next()?, separator);
        for line in lines {
            split = (split == Split::Open).then(|| cells.continue_row(line, separator))?;
        }
        Some((cells, split))
    }

    pub fn start_row(&mut self, line: &str, separator: char) -> Split {
        self.text.clear();
        self.spans.clear();
        self.open = None;
        self.split(line, separator)
    }

    /// Goes on after [`Split::Open`].
    pub fn continue_row(&mut self, line: &str, separator: char) -> Split {
        self.text.push('\n');
        self.split(line, separator)
    }

    /// The cells, without outer spaces.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.spans.iter().map(|span| self.text[span.clone()].trim())
    }

    pub fn get(&self, index: usize) -> &str {
        self.text[self.spans[index].clone()].trim()
    }

    /// How many cells there are up to the last that is not empty.
    pub fn width(&self) -> usize {
        let last = self.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |index| index + 1)
    }

    fn split(&mut self, mut rest: &str, separator: char) -> Split {
        let padding = |c: char| c.is_whitespace() && c != separator;
        loop {
            let continued = self.open.take();
            let start = continued.unwrap_or(self.text.len());
            let inside = match continued {
                Some(_) => Some(rest),
                None => rest.trim_start_matches(padding).strip_prefix('"'),
            };
            let mut after = None;
            if let Some(inside) = inside {
                let Some(tail) = self.push_quoted(inside) else {
                    self.open = Some(start);
                    return Split::Open;
                };
                let tail = tail.trim_start_matches(padding);
                if tail.is_empty() || tail.starts_with(separator) {
                    after = Some(tail);
                } else if separator == '\t' && continued.is_none() {
                    // Most TSV is written with no quoting, so this cell only starts with a quotation.
                    self.text.truncate(start);
                } else {
                    return Split::TextAfterQuote;
                }
            }
            let after = after.unwrap_or_else(|| {
                let (cell, after) = rest.split_at(rest.find(separator).unwrap_or(rest.len()));
                self.text.push_str(cell);
                after
            });
            self.spans.push(start..self.text.len());
            match after.strip_prefix(separator) {
                Some(next) => rest = next,
                None => return Split::Complete,
            }
        }
    }

    /// Copies up to the closing quote, and returns what follows that, if it is on this line.
    fn push_quoted<'a>(&mut self, mut inside: &'a str) -> Option<&'a str> {
        while let Some((text, after)) = inside.split_once('"') {
            self.text.push_str(text);
            let Some(after) = after.strip_prefix('"') else {
                return Some(after);
            };
            self.text.push('"');
            inside = after;
        }
        self.text.push_str(inside);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(row: &str, separator: char) -> Result<Vec<String>, Split> {
        match Cells::of(row, separator).unwrap() {
            (cells, Split::Complete) => Ok(cells.iter().map(String::from).collect()),
            (_, fault) => Err(fault),
        }
    }

    #[test]
    fn reads_what_the_csv_crate_writes() {
        let pieces = ["a", "é", ",", ";", "\t", "\"", "\n", " "];
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..3000 {
            let separator = b",;\t"[round % 3];
            let style = [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always][round % 2];
            let mut cell = || -> String {
                let cell = (0..random.usize(..5)).map(|_| pieces[random.usize(..pieces.len())]);
                cell.collect()
            };
            let row = [cell(), cell(), cell()];
            let mut builder = csv::WriterBuilder::new();
            let builder = builder.delimiter(separator).quote_style(style);
            let mut writer = builder.from_writer(Vec::new());
            writer.write_record(&row).unwrap();
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            let found = split(&text, separator.into()).unwrap();
            assert_eq!(found, row.each_ref().map(|cell| cell.trim()), "{text:?}");
        }
    }

    #[test]
    fn reads_what_people_type() {
        assert_eq!(
            split(r#"a, "b,c" ,3" nail"#, ',').unwrap(),
            ["a", "b,c", "3\" nail"]
        );
        assert_eq!(
            split("\"Hi\" he said\t\tb", '\t').unwrap(),
            ["\"Hi\" he said", "", "b"]
        );
        assert_eq!(split(r#""Hi" he said,b"#, ','), Err(Split::TextAfterQuote));
        assert_eq!(split(r#"a,"b"#, ','), Err(Split::Open));
    }
}
