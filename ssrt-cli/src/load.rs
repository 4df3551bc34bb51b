//! Reading a source, checking it, and picking one of its transducers.

use std::path::{Path, PathBuf};

use ssrt_dsl::compile::analyze;
use ssrt_dsl::diagnostic::{Diagnostic, Kind, Lint};
use ssrt_dsl::limits;
use ssrt_dsl::model::{Program, Sides, TransducerItem};
use ssrt_dsl::render::{self, Style};
use ssrt_dsl::source::{Source, SourceError};
use ssrt_theory::Ssrt;

use crate::error::{Error, Result};
use crate::input::{Input, is_stdin};
use crate::message::{self, Message, file_name};
use crate::names::{self, Names};

/// The arguments that name a transducer.
#[derive(clap::Args)]
pub struct Choice {
    /// The .ssrt source, or `-` for standard input
    pub file: PathBuf,

    /// Which transducer, where the source has several
    #[arg(long, value_name = "NAME")]
    pub transducer: Option<String>,
}

impl Choice {
    /// Refuses an input that is standard input, or left out, when the source is too.
    pub fn check_apart_from(&self, input: Option<&Path>) -> Result<()> {
        if is_stdin(&self.file) && input.is_none_or(is_stdin) {
            return Err(Error::new(
                "the source and the input cannot both be standard input",
            ));
        }
        Ok(())
    }

    pub fn load(&self) -> Result<TransducerItem> {
        let loaded = Loaded::read(&self.file)?;
        loaded.pick(self.transducer.as_deref()).cloned()
    }

    /// The whole source, or just the named transducer and its alphabets.
    pub fn load_all(&self) -> Result<Loaded> {
        let mut loaded = Loaded::read(&self.file)?;
        if let Some(name) = &self.transducer {
            let item = loaded.pick(Some(name))?.clone();
            loaded
                .program
                .alphabets
                .retain(|declared| match &item.transducer.sides {
                    Sides::Alphabets { input, output } => {
                        [input, output].contains(&&declared.alphabet)
                    }
                    Sides::Bytes | Sides::Records { .. } => false,
                });
            loaded.program.transducers = vec![item];
        }
        Ok(loaded)
    }
}

/// A source without errors.
pub struct Loaded {
    pub source: Source,
    pub program: Program,
}

impl Loaded {
    /// Prints the errors, if there are any. Warnings are left to `ssrt check`, but for those that
    /// say that a time may be misread, which nothing in the output would show.
    pub fn read(path: &Path) -> Result<Self> {
        let source = read_source(path)?.map_err(|fault| {
            report_unreadable(&fault);
            Error::Reported
        })?;
        let mut analysis = analyze(&source.text);
        if analysis.has_errors() {
            report(&source, &analysis.diagnostics);
            return Err(Error::Reported);
        }
        (analysis.diagnostics).retain(|it| it.kind == Kind::Warning(Lint::AmbiguousTime));
        report(&source, &analysis.diagnostics);
        let program = analysis.program;
        Ok(Self { source, program })
    }

    /// There is at least one.
    pub fn transducers(&self) -> Result<&[TransducerItem]> {
        match &self.program.transducers[..] {
            [] => Err(Error::new(format!(
                "{} has no transducer",
                file_name(&self.source.name)
            ))),
            items => Ok(items),
        }
    }

    /// The transducer of that name, or else the only one that no other calls.
    pub fn pick(&self, name: Option<&str>) -> Result<&TransducerItem> {
        let (file, items) = (file_name(&self.source.name), self.transducers()?);
        let known = items.iter().map(|item| item.transducer.name.as_str());
        match (name, self.program.main_transducer()) {
            (Some(name), _) => Ok(&items[Names::new(known).find(name, "transducer")?]),
            (None, Some(only)) => Ok(only),
            (None, _) => Err(Message::new(format!("{file} has several transducers"))
                .note(format!("they are {}", names::list(known)))
                .help("pick one with `--transducer NAME`")
                .into()),
        }
    }

    /// One of its transducers, for `equiv` and `prove`.
    pub fn for_proofs(&self, item: &TransducerItem) -> Ssrt {
        Ssrt::from_item(&self.source.text, &self.program, item)
    }

    /// One of its transducers, for the analyses that take only the paper's model.
    pub fn analysable(&self, item: &TransducerItem) -> Result<Ssrt> {
        let machine = self.for_proofs(item);
        machine.check_plain().map_err(|error| {
            Message::new(error.to_string())
                .note("it takes states, registers that are compared for equality, and variables")
                .help("`ssrt equiv` takes the whole language, and can check a rewrite")
        })?;
        Ok(machine)
    }
}

/// The inner error is the source's own; the outer one is a failure of standard input.
pub fn read_source(path: &Path) -> Result<Result<Source, SourceError>> {
    if !is_stdin(path) {
        return Ok(Source::read(path));
    }
    let bytes = Input::open(None)?.read_up_to(limits::SOURCE_BYTES as u64 + 1)?;
    Ok(Source::from_bytes("<stdin>", bytes))
}

pub fn report(source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        message::say(render::diagnostic(source, diagnostic, Style::Colored) + "\n");
    }
}

pub fn report_unreadable(fault: &SourceError) {
    message::say(render::source_error(fault, Style::Colored));
}
