//! Stands in for `ssrt-benches` among the workspace's default members. Were that one of them,
//! `cargo build` would compile all its machines, and `cargo run` its build script's dependencies.

use std::process::{Command, ExitCode};
use std::{env, io};

fn main() -> io::Result<ExitCode> {
    // `cargo test --all-targets` comes here too; only `cargo bench` passes `--bench`.
    if !env::args_os().any(|argument| argument == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let status = Command::new(env!("CARGO"))
        .args(["bench", "--package", "ssrt-benches", "--"])
        .args(env::args_os().skip(1))
        .status()?;
    Ok(ExitCode::from(u8::from(!status.success())))
}
