//! Prints a configuration file without its comments and blank lines.
//!
//!     cargo run -p from_build_script < Cargo.toml

use std::io::{self, Read, Write};

ssrt::include_ssrt!("text/comments");
ssrt::include_ssrt!("text/blank_lines");

fn tidy(input: impl Read, output: impl Write) -> io::Result<u64> {
    let mut code = Vec::new();
    StripComments::pipe(input, &mut code)?;
    DropBlankLines::pipe(code.as_slice(), output)
}

fn main() -> io::Result<()> {
    match tidy(io::stdin().lock(), io::stdout().lock()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

#[test]
fn keeps_only_the_settings() {
    let mut output = Vec::new();
    let input = "# ports\n  http = 80# plain\n\n  # none\nssh = 22";
    tidy(input.as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"  http = 80\nssh = 22");
}
