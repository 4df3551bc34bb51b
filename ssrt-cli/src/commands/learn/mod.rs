//! `ssrt learn`.

mod process;
mod protocol;

use std::ffi::OsString;
use std::time::Duration;

use ssrt_theory::Alphabet;
use ssrt_theory::learn::{Failure, Learned, Learner, Reason};

use self::protocol::{Program, query};
use crate::error::{Answer, Result};
use crate::message::{self, Message, count};
use crate::output;

const AFTER_HELP: &str = r#"COMMAND reads one input a line, as JSON:       [["A",1],["B",2]]
It answers each with one line, and flushes it:  [["B",2,2],["A",1,1]]
That is letter, value and origin, the place in the input (from 1) that wrote the symbol.
The answer is null where there is no output.

The result is tested against COMMAND, and not proved equal to it. The comment at its top
says what the tests guarantee.

Examples:
  ssrt learn --input Item --output Item -- python3 reverse.py > reverse.ssrt
  ssrt learn --input Begin,Row,Commit --output Row --name Rows --depth 5 -- ./rows

Exit status:
  0  the source of a transducer was printed
  1  an answer looks at values, writes one before it is read, or blows up
  2  the classes keep growing, or the call, COMMAND or another limit is at fault"#;

/// Print a transducer that behaves as a program does
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The letters that COMMAND reads
    #[arg(long, required = true, value_name = "A,B", value_delimiter = ',')]
    input: Vec<String>,

    /// The letters that COMMAND writes
    #[arg(long, required = true, value_name = "X,Y", value_delimiter = ',')]
    output: Vec<String>,

    /// The transducer's name
    #[arg(long, default_value = "Learned")]
    name: String,

    /// Test on every input of up to N symbols [default: as long as there are at most 5000]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,

    /// Test for states up to N symbols beyond those found [default: as far as is cheap]
    #[arg(long, value_name = "N")]
    extra_states: Option<usize>,

    /// How many random inputs in a row must agree, at the least
    #[arg(long, value_name = "N", default_value_t = Learner::DEFAULT_TESTS)]
    tests: usize,

    /// Pick other random inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The program to ask, and its arguments
    #[arg(required = true, last = true, value_name = "COMMAND")]
    command: Vec<OsString>,

    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct Limits {
    /// How long to wait for one answer
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,

    /// How many values may have to be remembered at once
    #[arg(long, value_name = "N", default_value_t = Learner::DEFAULT_MAX_REGISTERS)]
    max_registers: usize,

    /// How many classes there may be; each must be reached within N/10 symbols
    #[arg(long, value_name = "N", default_value_t = Learner::DEFAULT_MAX_CLASSES)]
    max_classes: usize,

    /// How many output symbols may have the same origin
    #[arg(long, value_name = "N", default_value_t = Learner::DEFAULT_MAX_PER_ORIGIN)]
    max_per_origin: usize,

    /// How many queries may be sent
    #[arg(long, value_name = "N", default_value_t = Learner::DEFAULT_MAX_QUERIES)]
    max_queries: usize,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|s| Duration::try_from_secs_f64(s).ok());
    duration
        .filter(|d| !d.is_zero())
        .ok_or("expected a number of seconds above 0")
}

pub fn run(args: &Args) -> Result<Answer> {
    let alphabet = |letters: &[String]| Alphabet::new(letters.iter().map(|letter| letter.trim()));
    let (input, output) = (alphabet(&args.input), alphabet(&args.output));
    let mut program = Program::start(&args.command, &input, &output, args.limits.timeout)?;
    let result = learner(args).learn_from(&input, &output, &mut program);
    program.finish()?;
    match result {
        Ok(learned) => {
            output::print(learned.to_string())?;
            message::say(summary(&learned));
            Ok(Answer::Yes)
        }
        Err(failure) => {
            let message = explain(&failure, &input);
            match failure.reason() {
                Reason::NotInvariant { .. } | Reason::Peeks { .. } | Reason::BlowsUp { .. } => {
                    message.error();
                    Ok(Answer::No)
                }
                _ => Err(message.into()),
            }
        }
    }
}

fn learner(args: &Args) -> Learner {
    let learner = Learner::new()
        .name(&args.name)
        .tests(args.tests)
        .seed(args.seed)
        .max_registers(args.limits.max_registers)
        .max_classes(args.limits.max_classes)
        .max_per_origin(args.limits.max_per_origin)
        .max_queries(args.limits.max_queries);
    let learner = args
        .extra_states
        .into_iter()
        .fold(learner, Learner::extra_states);
    args.depth.into_iter().fold(learner, Learner::depth)
}

fn summary(
    Learned {
        machine, tested, ..
    }: &Learned,
) -> String {
    format!(
        "Learned {}, {} and {} from {} queries.\n{tested}",
        count(machine.state_count() as u64, "state"),
        count(machine.register_count() as u64, "register"),
        count(machine.variable_count() as u64, "variable"),
        tested.queries,
    )
}

fn explain(failure: &Failure, alphabet: &Alphabet) -> Message {
    let text = failure.to_string();
    let mut lines = text.lines();
    let message = Message::new(lines.next().unwrap_or_default());
    let message = lines.fold(message, Message::note);
    let asked = |input| format!("the query was {}", query(alphabet, input));
    match failure.reason() {
        Reason::Malformed { input, .. } => message.note(asked(input)),
        Reason::Inconsistent { input, .. } => message
            .note(asked(input))
            .help("each answer must depend on its own query alone"),
        Reason::BlowsUp { .. } => {
            message.help("if the function has a larger bound, give it with --max-per-origin")
        }
        Reason::TooManyValues { .. } => {
            message.help("if their number has a bound, give it with --max-registers")
        }
        Reason::TooManyClasses { .. } | Reason::TooLarge => {
            message.help("--max-classes lets the search go further")
        }
        Reason::TooManyQueries(_) => {
            message.help("raise --max-queries, or lower --depth, --extra-states or --tests")
        }
        _ => message,
    }
}
