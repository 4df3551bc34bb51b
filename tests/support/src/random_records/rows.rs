//! Random input, as a file, as Rust values, and as the interpreter takes it.

use std::time::Duration;

use fastrand::Rng;
use ssrt_dsl::interpret::records::{Datum, Exact, Record};
use ssrt_dsl::model::{Decimal, LetterId, Transducer, calendar};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Lines,
    Csv,
    Json,
    /// `alphabet E for Sample`, and `T: E -> E`.
    Rust,
}

/// One record. In text its fields are `e` for the letter, `k`, `a`, `flag`, `n`, `t` and `at`.
#[derive(Debug, Clone)]
pub struct Row {
    /// 0, 1 or 2, for `A`, `B` or `C`.
    pub letter: u32,
    pub k: Option<&'static str>,
    pub a: Option<&'static str>,
    pub flag: bool,
    pub n: Option<&'static str>,
    /// `at` is as many seconds after 1970 began.
    pub t: Option<u64>,
}

/// What a source in [`Form::Rust`] reads. Any type with these fields will do.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    /// Its place in the input, from 1, by which the interpreter's output names it.
    pub origin: u64,
    pub k: String,
    pub a: String,
    pub flag: bool,
    /// NaN where it is absent.
    pub n: f64,
    pub t: u64,
    pub at: Duration,
}

const FIELDS: [&str; 7] = ["e", "k", "a", "flag", "n", "t", "at"];

/// The time mostly creeps forward, and now and then leaps or lags.
pub fn rows(seed: u64) -> Vec<Row> {
    let mut rng = Rng::with_seed(seed);
    let mut clock = 3;
    let row = |_| {
        clock += [0, 0, 1, 1, 1, 2, 3, 12][rng.usize(..8)];
        let lag = if rng.u8(..8) == 0 { rng.u64(1..4) } else { 0 };
        let mut maybe = |values: &[&'static str]| values.get(rng.usize(..=values.len())).copied();
        Row {
            k: maybe(&["x", "x", "y", "y", "z", ""]),
            a: maybe(&["x", "x", "y", "y", "xy", ""]),
            n: maybe(&["-3", "0", "1", "1.0", "1.50", "2", "2.5", "10"]),
            t: (rng.u8(..8) > 0).then_some(clock - lag),
            flag: rng.bool(),
            letter: rng.u32(..3),
        }
    };
    (0..seed.wrapping_mul(7) % 30).map(row).collect()
}

impl Row {
    pub fn sample(&self, origin: u64) -> Sample {
        let t = self.t.unwrap_or(0);
        Sample {
            origin,
            k: self.k.unwrap_or("").to_owned(),
            a: self.a.unwrap_or("").to_owned(),
            flag: self.flag,
            n: self.n.map_or(f64::NAN, |n| n.parse().unwrap()),
            t,
            at: Duration::from_secs(t),
        }
    }

    fn field(&self, name: &str, form: Form) -> Option<Datum> {
        // A cell or a `String` is always there, and so is a Rust integer.
        let always = matches!(form, Form::Csv | Form::Rust).then_some("");
        let t = self
            .t
            .or((form == Form::Rust).then_some(0))
            .map(Decimal::from);
        Some(match name {
            "e" => Datum::of_text(["a", "b", "c"][self.letter as usize]),
            "k" => Datum::of_text(self.k.or(always)?),
            "a" => Datum::of_text(self.a.or(always)?),
            "flag" if form == Form::Rust => Datum {
                text: self.flag.to_string(),
                exact: Exact::Bool(self.flag),
            },
            "flag" => Datum::of_text(self.flag.to_string()),
            "n" => Datum::of_amount(self.n?, Decimal::parse(self.n?).unwrap()),
            "t" => Datum::of_amount(t?.to_string(), t?),
            "at" => Datum::of_amount(calendar::show(t?), t?),
            _ => panic!("no row has the field {name}"),
        })
    }

    fn line(&self, form: Form) -> String {
        let parts = FIELDS.iter().filter_map(|&name| {
            let text = self.field(name, form).map(|datum| datum.text);
            Some(match (form, name) {
                (Form::Csv, _) => text.unwrap_or_default(),
                (Form::Json, "flag" | "n" | "t") => format!("\"{name}\":{}", text?),
                (Form::Json, _) => format!("\"{name}\":\"{}\"", text?),
                _ => format!("{name}={}", text?),
            })
        });
        let parts: Vec<_> = parts.collect();
        match form {
            Form::Csv => parts.join(","),
            Form::Json => format!("{{{}}}", parts.join(",")),
            Form::Lines | Form::Rust => parts.join(" "),
        }
    }
}

/// The input file.
pub fn text(rows: &[Row], form: Form) -> String {
    let header = (form == Form::Csv).then(|| FIELDS.join(","));
    let lines = header
        .into_iter()
        .chain(rows.iter().map(|row| row.line(form)));
    lines.map(|line| line + "\n").collect()
}

/// The input of the interpreter.
pub fn records(transducer: &Transducer, rows: &[Row], form: Form) -> Vec<Record> {
    let first_line = if form == Form::Csv { 2 } else { 1 };
    let record = |(row, origin): (&Row, u64)| Record {
        letter: LetterId(row.letter),
        origin,
        whole: Some(Datum::of_text(row.line(form))),
        fields: (transducer.extensions.fields).map(|field| row.field(&field.name, form)),
    };
    rows.iter().zip(first_line..).map(record).collect()
}
