//! `ssrt prove`.

use ssrt_theory::{Claim, Proof};

use super::budget::Budget;
use super::witness::WitnessFile;
use crate::error::{Answer, Error, Result};
use crate::load::{Choice, Loaded};
use crate::message::{Message, excerpt};

const EXAMPLES: &str = r"Expressions are written as in patterns, and (?&NAME) stands for a constant of the source.
With several claims, the answer is no if one is refuted, and yes if all are proved.

Examples:
  ssrt prove html_escape.ssrt --never '[<>]'
  ssrt prove hex_encode.ssrt --always '([0-9a-f]{2})*' --accepts
  ssrt prove csv_to_tsv.ssrt --given '[a-z,\n]*' --accepts --witness input.txt";

/// Prove a claim about all that a transducer of bytes can write, or show an input that breaks it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("claim").required(true).multiple(true))]
pub struct Args {
    #[command(flatten)]
    choice: Choice,

    /// Claim that no accepted input's output holds a match
    #[arg(
        long,
        value_name = "REGEX",
        group = "claim",
        allow_hyphen_values = true
    )]
    never: Vec<String>,

    /// Claim that every accepted input's output is, as a whole, a match
    #[arg(
        long,
        value_name = "REGEX",
        group = "claim",
        allow_hyphen_values = true
    )]
    always: Vec<String>,

    /// Claim that no input is rejected
    #[arg(long, group = "claim")]
    accepts: bool,

    /// Limit the claims to inputs that are, as a whole, a match
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    given: Option<String>,

    #[command(flatten)]
    witness: WitnessFile,

    #[command(flatten)]
    budget: Budget,
}

pub fn run(args: &Args) -> Result<Answer> {
    args.witness.check_apart_from(&[&args.choice.file])?;
    let source = Loaded::read(&args.choice.file)?;
    let machine = source.for_proofs(source.pick(args.choice.transducer.as_deref())?);
    let claims = args.claims();
    let (mut doubt, mut is_vacuous) = (None, false);
    for (claim, option) in &claims {
        let proof = args
            .budget
            .search(&format!("whether `{option}` holds"), |search| {
                search.prove(&machine, *claim, args.given.as_deref())
            });
        match proof {
            Ok(Proof::Refuted(found)) => {
                let mut report = format!("refuted: {found}");
                if claims.len() > 1 {
                    report += &format!("\n  that breaks `{option}`");
                }
                // A fault in an earlier claim is still worth knowing of.
                if let Some(Error::Message(message)) = doubt {
                    message.warning();
                }
                return args.witness.answer(report, Some(found.input));
            }
            Ok(proof) => is_vacuous |= proof == Proof::Vacuous,
            Err(error) => doubt = doubt.or(Some(error)),
        }
    }
    if let Some(error) = doubt {
        return Err(error);
    }
    if is_vacuous {
        let cause = match args.given {
            Some(_) => "`--given` must match the whole input, and `.` takes no line feed",
            None => "the transducer rejects every input",
        };
        let message = Message::new("no accepted input is left to test, so the claim says nothing");
        message.note(cause).warning();
    }
    args.witness.answer("proved".to_owned(), None)
}

impl Args {
    /// Each with the option that makes it.
    fn claims(&self) -> Vec<(Claim<'_>, String)> {
        let never = (self.never.iter())
            .map(|text| (Claim::Never(text), format!("--never {}", excerpt(text, 60))));
        let always = (self.always.iter()).map(|text| {
            (
                Claim::Always(text),
                format!("--always {}", excerpt(text, 60)),
            )
        });
        let accepts = self
            .accepts
            .then(|| (Claim::Accepts, "--accepts".to_owned()));
        never.chain(always).chain(accepts).collect()
    }
}
