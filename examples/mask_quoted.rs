//! A byte filter: empties the quoted strings on standard input, as before sharing a log.
//!
//!     echo 'login user="ann" password="swordfish" ok' | cargo run --example mask_quoted

use std::io::{self, ErrorKind};
use std::process::ExitCode;

ssrt::ssrt! {
    /// A string ends at the kind of quote that opened it.
    /// One still open at the end of its line was no string, and is kept.
    transducer MaskQuoted: bytes -> bytes {
        registers quote;
        variables text;

        state Outside {
            '"' | '\'' => Inside { quote = curr; emit [curr]; }
            else => { emit [curr]; }
            end => [],
        }
        state Inside {
            '"' | '\'' if curr == quote => Outside { emit [curr]; text = []; }
            '\n' => Outside { emit [text, curr]; text = []; }
            else => { text += [curr]; }
            end => [text],
        }
    }
}

fn main() -> ExitCode {
    match MaskQuoted::pipe(io::stdin().lock(), io::stdout().lock()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("mask_quoted: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[test]
fn strings_are_emptied_and_apostrophes_are_kept() {
    let masked = MaskQuoted::run("say \"it's\" or 'no'\ndon't\n").unwrap();
    assert_eq!(masked, b"say \"\" or ''\ndon't\n");
}
