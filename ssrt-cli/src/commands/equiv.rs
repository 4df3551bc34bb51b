//! `ssrt equiv`.

use std::fs;
use std::path::{Path, PathBuf};

use ssrt_theory::{Counterexample, Ssrt, Symbol, Transduction};

use super::budget::Budget;
use crate::error::{Answer, Error, Result};
use crate::input::is_stdin;
use crate::load::Loaded;
use crate::{message, output, text_form};

const EXAMPLES: &str = "\
Equivalent transducers accept the same inputs, and write the same letters, values and origins.
A symbol is shown as Letter(value), and in an output its origin follows an `@`.

Examples:
  ssrt equiv dedup.ssrt dedup_rewritten.ssrt
  ssrt equiv old.ssrt new.ssrt --witness input.txt || ssrt run new.ssrt input.txt --trace
  git show HEAD:dedup.ssrt | ssrt equiv - dedup.ssrt
  ssrt equiv all.ssrt all.ssrt --transducer Old --transducer New";

/// Prove two transducers equivalent, or show a shortest input on which they differ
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

    /// If they differ, write the input to FILE as `ssrt run` reads it; `-` is standard output
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,

    /// Values are records compared by a key, so each one written must be the very same record
    #[arg(long)]
    keyed: bool,

    #[command(flatten)]
    budget: Budget,
}

pub fn run(args: &Args) -> Result<Answer> {
    args.check()?;
    let [first, second] = &args.load()?;
    let found = args
        .budget
        .search("whether the two are equivalent", |search| {
            match args.keyed {
                true => search.distinguish_keyed(first, second),
                false => search.distinguish(first, second),
            }
        })?;
    let (answer, report) = match &found {
        None => (
            Answer::Yes,
            "equivalent: the same outputs and origins on every input".to_owned(),
        ),
        Some(found) => (Answer::No, describe(found, [first, second])),
    };
    let witness = found.as_ref().map(witness);
    match (&args.witness, witness) {
        (Some(path), witness) if is_stdin(path) => {
            message::say(report);
            return print(answer, witness.unwrap_or_default());
        }
        (Some(path), Some(witness)) => {
            fs::write(path, witness).map_err(|cause| Error::io("write", path.display(), &cause))?;
        }
        _ => {}
    }
    print(answer, report + "\n")
}

/// A reader that stops early must not turn a no into status 0.
fn print(answer: Answer, text: impl AsRef<[u8]>) -> Result<Answer> {
    match output::print(text) {
        Ok(()) | Err(Error::ClosedPipe) => Ok(answer),
        Err(error) => Err(error),
    }
}

impl Args {
    fn check(&self) -> Result<()> {
        let file = |path: &Path| fs::canonicalize(path).ok().filter(|_| !is_stdin(path));
        let witness = self.witness.as_deref().and_then(file);
        if is_stdin(&self.a) && is_stdin(&self.b) {
            Err(Error::new("the two sources cannot both be standard input"))
        } else if self.transducer.len() > 2 {
            Err(Error::new(
                "give `--transducer` at most twice: for A, then for B",
            ))
        } else if witness.is_some() && [file(&self.a), file(&self.b)].contains(&witness) {
            Err(Error::new(
                "`--witness` names one of the sources, which it would overwrite",
            ))
        } else {
            Ok(())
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
            source.analysable(item?)
        };
        Ok([pick(0)?, pick(1)?])
    }
}

fn describe(found: &Counterexample, machines: [&Ssrt; 2]) -> String {
    let mut text = format!("not equivalent: {found}");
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

fn witness(found: &Counterexample) -> Vec<u8> {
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
    let alphabet = ssrt_dsl::model::Alphabet {
        name: String::new(),
        letters: names.map(String::from).collect(),
    };
    let symbol = |symbol: &Symbol| (ssrt_dsl::model::LetterId(symbol.letter.0), symbol.value.0);
    text_form::show_word(&alphabet, found.input.iter().map(symbol)).into_bytes()
}
