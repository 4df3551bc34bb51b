//! Running a transducer over records of text, whose source says how to read them.

mod messages;
mod printer;
mod reporter;
mod trace;

use std::cell::RefCell;
use std::sync::Arc;

use ssrt_dsl::model::{Alphabet, Schema, TransducerItem};
use ssrt_dsl::plan::records::{RecordPlan, Wanted};
use ssrt_engine::records::{Program, layout};
use ssrt_records_runtime::__private::Runner;
use ssrt_records_runtime::__private::prelude::ByteCell;
use ssrt_records_runtime::{RecordError, RecordErrorKind};

use super::Args;
use crate::error::{Answer, Result};
use crate::input::{CHUNK, Input};
use crate::message::{Message, count};
use crate::output::Output;
use printer::Printer;
use reporter::Reporter;
use trace::Trace;

pub fn run(
    args: &Args,
    item: &TransducerItem,
    (alphabet, schema): (&Alphabet, &Schema),
    input: Input<'_>,
    output: &RefCell<Output>,
) -> Result<Answer> {
    check_options(args, item, schema)?;
    let wanted = if args.trace {
        Wanted::All
    } else {
        Wanted::Needed
    };
    let plan = &RecordPlan::of(item, schema, wanted);
    let layout = Arc::new(layout(item, (alphabet, schema), plan));
    let program = Program::new(&item.transducer.extensions, plan);
    let options = args.records.adjust(layout.schema.reader_options());
    let trace = args
        .trace
        .then(|| Trace::new(&item.transducer, plan, &layout));
    let reporter = Reporter::new(Printer::new(output), trace);
    match args.origins {
        true => drive::<(u8, u64)>(
            args,
            Runner::new(layout.clone(), program, options),
            input,
            reporter,
        ),
        false => drive::<u8>(
            args,
            Runner::new(layout.clone(), program, options),
            input,
            reporter,
        ),
    }
}

fn check_options(args: &Args, item: &TransducerItem, schema: &Schema) -> Result<(), Message> {
    let name = &item.transducer.name;
    let has_key = !item.transducer.extensions.key.is_empty();
    let own = [
        (
            args.by_key,
            "--by-key",
            "write `key FIELD;` in the transducer",
        ),
        (
            args.no_letters,
            "--no-letters",
            "it writes just the text of its words",
        ),
        (
            args.max_keys.is_some() && !has_key,
            "--max-keys",
            "it has no `key`",
        ),
    ];
    let own = own
        .into_iter()
        .find(|option| option.0)
        .map(|option| (option.1, option.2));
    match own.or(args.records.unfit_for(&schema.format)) {
        Some((option, help)) => {
            let text = format!(
                "`{option}` does not apply to `{name}`, whose source says how to read records"
            );
            Err(Message::new(text).help(help))
        }
        None => Ok(()),
    }
}

fn drive<C: ByteCell>(
    args: &Args,
    mut runner: Runner<Program<'_>, C>,
    mut input: Input<'_>,
    mut reporter: Reporter<'_>,
) -> Result<Answer> {
    runner.set_will_end(input.length.is_some());
    runner.set_max_keys(args.max_keys);
    runner.set_max_held(args.max_held.and_then(|most| most.try_into().ok()));
    let outcome = read_all(&mut runner, &mut input, &mut reporter)?;
    reporter.flush(runner.output());
    reporter.check()?;
    if let Err(error) = outcome {
        let (kind, message) = (error.kind(), messages::error(error, &reporter.files));
        if kind != RecordErrorKind::Rejected {
            return Err(message.into());
        }
        message.error();
        return Ok(Answer::No);
    }
    let (rejected @ 1.., skipped) = runner.rejections() else {
        return Ok(Answer::Yes);
    };
    let summary = Message::new(format!("{} rejected", count(rejected, "key")));
    let skipped = (skipped > 0).then(|| {
        format!(
            "skipped {} of rejected keys",
            count(skipped, "later record")
        )
    });
    skipped.into_iter().fold(summary, Message::note).error();
    Ok(Answer::No)
}

/// The outer error is that of a file or a stream, and the inner one that of a record.
fn read_all<C: ByteCell>(
    runner: &mut Runner<Program<'_>, C>,
    input: &mut Input<'_>,
    reporter: &mut Reporter<'_>,
) -> Result<Result<(), RecordError>> {
    let mut buffer = vec![0; CHUNK];
    reporter.files.push(input.name.clone());
    loop {
        reporter.hand_over(runner.output());
        reporter.check()?;
        let length = input.read(&mut buffer)?;
        let outcome = match length {
            0 => runner.end_input(reporter),
            _ => runner.feed(&buffer[..length], reporter),
        };
        if outcome.is_err() {
            return Ok(outcome);
        }
        if length == 0 {
            reporter.hand_over(runner.output());
            if !input.next_file()? {
                return Ok(runner.finish(reporter));
            }
            reporter.files.push(input.name.clone());
        }
    }
}
