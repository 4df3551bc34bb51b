//! `ssrt equiv`.

use std::path::PathBuf;

use ssrt_theory::{Disagreement, Question, Ssrt, Symbol, Transduction, Witness};

use super::budget::Budget;
use super::witness::WitnessFile;
use crate::error::{Answer, Error, Result};
use crate::input::is_stdin;
use crate::load::Loaded;
use crate::text_form;

const EXAMPLES: &str = "\
Equivalent transducers accept the same inputs, and write the same letters, values and origins.
A symbol is shown as Letter(value), and in an output its origin follows an `@`.

Examples:
  ssrt equiv dedup.ssrt dedup_rewritten.ssrt
  ssrt equiv by_hand.ssrt with_patterns.ssrt --ignore-origins
  ssrt equiv old.ssrt new.ssrt --witness input.txt || ssrt run new.ssrt input.txt --trace
  git show HEAD:dedup.ssrt | ssrt equiv - dedup.ssrt
  ssrt equiv all.ssrt all.ssrt --transducer Old --transducer New";

/// Prove two transducers equivalent, or show an input on which they differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The first .ssrt source, or `-` for standard input
    a: PathBuf,

    /// The second
    b: PathBuf,

    /// Which transducer, where a source has several; give it twice to pick one of A, then one of B
    #[arg(long, value_name = "NAME")]
    transducer: Vec<String>,

    /// Compare only what is written, and not where in the input it comes from
    #[arg(long)]
    ignore_origins: bool,

    #[command(flatten)]
    witness: WitnessFile,

    /// Values are records compared by a key, so each one written must be the very same record
    #[arg(long)]
    keyed: bool,

    #[command(flatten)]
    budget: Budget,
}

pub fn run(args: &Args) -> Result<Answer> {
    args.check()?;
    let [first, second] = &args.load()?;
    let question = Question {
        origins: !args.ignore_origins,
        keyed: args.keyed,
    };
    let found = args
        .budget
        .search("whether the two are equivalent", |search| {
            search.compare(first, second, question)
        })?;
    let report = match &found {
        Some(found) => describe(found, [first, second]),
        None if args.ignore_origins => "equivalent: the same outputs on every input".to_owned(),
        None => "equivalent: the same outputs and origins on every input".to_owned(),
    };
    args.witness
        .answer(report, found.map(|found| file_of(found.witness)))
}

impl Args {
    fn check(&self) -> Result<()> {
        if is_stdin(&self.a) && is_stdin(&self.b) {
            Err(Error::new("the two sources cannot both be standard input"))
        } else if self.transducer.len() > 2 {
            Err(Error::new(
                "give `--transducer` at most twice: for A, then for B",
            ))
        } else {
            self.witness.check_apart_from(&[&self.a, &self.b])
        }
    }

    fn load(&self) -> Result<[Ssrt; 2]> {
        let sources = [Loaded::read(&self.a)?, Loaded::read(&self.b)?];
        let has_several = |source: &Loaded| source.program.transducers.len() > 1;
        let pick = |index: usize| {
            let source = &sources[index];
            let name = match &self.transducer[..] {
                [_] if !has_several(source) && sources.iter().any(has_several) => None,
                names => names.get(index).or(names.first()),
            };
            let item = source.pick(name.map(String::as_str));
            item.map(|item| source.for_proofs(item))
        };
        Ok([pick(0)?, pick(1)?])
    }
}

fn describe(found: &Disagreement, machines: [&Ssrt; 2]) -> String {
    let mut text = format!("not equivalent: {found}");
    let Witness::Word(found) = &found.witness else {
        return text;
    };
    for (which, machine) in ["first", "second"].into_iter().zip(machines) {
        let mut names = found
            .input
            .iter()
            .filter_map(|symbol| found.input_alphabet.name(symbol.letter));
        if let Some(name) = names.find(|name| machine.input().letter(name).is_none()) {
            text += &format!("\n  the {which} has no letter `{name}`");
        }
    }
    text
}

fn file_of(witness: Witness) -> Vec<u8> {
    let found = match witness {
        Witness::Word(found) => found,
        Witness::Records { input, .. } => return input.into_bytes(),
    };
    let alphabet = &found.input_alphabet;
    if alphabet.is_bytes() {
        return found
            .input
            .iter()
            .map(|symbol| symbol.value.0 as u8)
            .collect();
    }
    let names = alphabet
        .letters()
        .filter_map(|letter| alphabet.name(letter));
    let alphabet = ssrt_dsl::model::Alphabet::new(String::new(), names.map(String::from).collect());
    let symbol = |symbol: &Symbol| (ssrt_dsl::model::LetterId(symbol.letter.0), symbol.value.0);
    text_form::show_word(&alphabet, found.input.iter().map(symbol)).into_bytes()
}
