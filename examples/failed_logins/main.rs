//! The command line of the example, whose transducer is in `lib.rs`.
//!
//! ```text
//! cargo run --release --example failed_logins -- examples/data/sshd.log
//! cargo run --release --example failed_logins -- --by-key examples/data/sshd.log
//! ```

use std::io::{self, BufWriter};
use std::path::Path;
use std::process::ExitCode;

use failed_logins::{run, sshd};

const USAGE: &str = "usage: failed_logins [--by-key] LOG    (`-` is standard input)";

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1);
    let (flags, paths): (Vec<_>, Vec<_>) = arguments.partition(|argument| argument == "--by-key");
    let path = match &paths[..] {
        [path] if path == "--help" || path == "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        [path] => Path::new(path),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match run(
        path,
        !flags.is_empty(),
        &mut BufWriter::new(io::stdout().lock()),
    ) {
        Err(error) if !sshd::is_closed_pipe(&error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}
