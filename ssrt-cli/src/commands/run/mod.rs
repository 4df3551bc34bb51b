//! `ssrt run`.

mod bytes;
mod cursor;
mod guards;
mod keys;
mod records;
mod rejection;
mod trace;
mod words;

use std::cell::RefCell;
use std::path::PathBuf;

use ssrt_dsl::model::{Sides, Transducer};

use crate::error::{Answer, Result};
use crate::input::{Input, is_stdin};
use crate::load::Choice;
use crate::memory;
use crate::message::{Message, count};
use crate::output::Output;
use crate::progress::Progress;
use crate::records::RecordOptions;

const EXAMPLES: &str = r"An alphabet `from` lines, csv or json says itself how to read the input, and a byte transducer reads
raw bytes. For a plain alphabet, input is one symbol a line: a letter, a tab or spaces, then the
value; the options under Records read logs and tables instead.

Examples:
  ssrt run ban.ssrt auth.log.1.gz auth.log
  printf 'Item a\nItem a\nItem b\n' | ssrt run dedup.ssrt --origins
  ssrt run failed_logins.ssrt auth.log --match 'Failure=Failed password' --match Info= \
      --key '\[(\d+)\]' --by-key
  ssrt run committed_rows.ssrt changes.csv --letter-field op --key-field txn
  ssrt run dedup.ssrt monday.csv.gz tuesday.csv --key-field host --key-field state --no-letters
  ssrt run escape_html.ssrt < page.txt > page.html";

/// Run a transducer on a file or a stream, without a Rust build
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    choice: Choice,

    /// The inputs, read in turn as one stream; standard input if it is `-` or left out
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Add a column with each symbol's origin: how many symbols were read when it was written.
    /// For an alphabet `from` a format, start each line with the line of the input that wrote it
    #[arg(long)]
    origins: bool,

    /// Write each value alone, without the column of letters
    #[arg(long)]
    no_letters: bool,

    /// Show each step's arm, registers and variables on standard error
    #[arg(long)]
    trace: bool,

    /// Run one machine for each key; a rejection ends only its own key's
    #[arg(long)]
    by_key: bool,

    /// Stop with an error at more keys than this
    #[arg(long, value_name = "N")]
    max_keys: Option<usize>,

    /// Stop with an error when more symbols than this are held in variables, or wait for a pattern
    #[arg(long, value_name = "N")]
    max_held: Option<u64>,

    #[command(flatten)]
    records: RecordOptions,
}

pub fn run(args: &Args) -> Result<Answer> {
    let paths = args.inputs.iter().map(PathBuf::as_path);
    let first = paths.clone().next();
    args.choice
        .check_apart_from(paths.clone().find(|path| is_stdin(path)).or(first))?;
    let item = args.choice.load()?;
    if !matches!(item.transducer.sides, Sides::Records { .. }) {
        args.check_companions()?;
    }
    memory::advise(args.caps(&item.transducer));
    let output = &RefCell::new(Output::new());
    let mut input = Input::open_all(paths)?;
    let progress = (!input.is_typed && !args.trace).then(|| Progress::bytes(input.length));
    input.before_read(move |consumed| {
        progress.iter().for_each(|progress| progress.set(consumed));
        output.borrow_mut().flush()
    });
    let result = match &item.transducer.sides {
        Sides::Alphabets {
            input: from,
            output: to,
        } => words::run(args, &item, (from, to), input, output),
        Sides::Records {
            input: from,
            schema,
        } => records::run(args, &item, (from, schema), input, output),
        Sides::Bytes => bytes::run(args, &item, input, output),
    };
    // What settled before an error is still written.
    let flushed = output.borrow_mut().flush();
    result.and_then(|answer| flushed.map(|()| answer))
}

impl Args {
    /// Some options mean nothing without another, unless the source says how to read records.
    fn check_companions(&self) -> Result<(), Message> {
        if self.max_keys.is_some() && !self.by_key {
            return Err(Message::new("`--max-keys` needs `--by-key`"));
        }
        match self
            .records
            .table_option()
            .filter(|_| !self.records.has_fields())
        {
            Some(option) => Err(Message::new(format!(
                "`{option}` needs `--letter-field` or `--key-field`"
            ))),
            None => Ok(()),
        }
    }

    /// What to set so that a run stops before memory runs out.
    fn caps(&self, transducer: &Transducer) -> &'static str {
        if self.by_key || !transducer.extensions.key.is_empty() {
            "set or lower `--max-keys` and `--max-held` to stop sooner; `ssrt explain` says what is held, and why"
        } else if self.trace {
            "leave out `--trace`, which keeps every variable whole; or set or lower `--max-held`"
        } else {
            "set or lower `--max-held` to stop sooner; `ssrt explain` says what is held, and why"
        }
    }

    fn check_held(&self, held: u64) -> Result<(), Message> {
        match self.max_held {
            Some(most) if held > most => {
                let most = count(most, "symbol");
                let text = format!("more is held than the limit of {most}");
                let help = "raise `--max-held`; `ssrt explain` says what is held, and why";
                Err(Message::new(text).help(help))
            }
            _ => Ok(()),
        }
    }
}
