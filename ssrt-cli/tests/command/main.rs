//! The `ssrt` command, run as a user runs it.

mod conformance;
mod controls;
#[cfg(unix)]
mod docs;
mod files;
#[cfg(unix)]
mod learn;
mod machines;
#[cfg(target_os = "linux")]
mod memory;
mod patterns;
mod records;
mod run;
mod sources;
mod text;
mod theory;
mod times;

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// An example, or the frozen form of one.
fn machine(name: &str) -> PathBuf {
    let folder = if name.ends_with("_v1") {
        "tests/frozen"
    } else {
        "machines"
    };
    workspace().join(format!("{folder}/{name}.ssrt"))
}

/// A source in a file that lasts as long as the value.
fn source(text: impl AsRef<[u8]>) -> tempfile::TempPath {
    let mut file = tempfile::NamedTempFile::with_suffix(".ssrt").unwrap();
    file.write_all(text.as_ref()).unwrap();
    file.into_temp_path()
}

fn command(name: &str, file: impl AsRef<Path>, options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ssrt"));
    command.arg(name).arg(file.as_ref()).args(options);
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

/// `ssrt NAME FILE OPTIONS < INPUT`.
fn ssrt(name: &str, file: impl AsRef<Path>, options: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).unwrap();
    stdin.rewind().unwrap();
    let output = command(name, file, options).stdin(stdin).output().unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        stdout: output.stdout,
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Outcome {
    fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    /// The output of a command that succeeded with no message.
    #[track_caller]
    fn success(&self) -> &str {
        assert_eq!((self.status, &*self.stderr), (0, ""));
        self.text()
    }

    #[track_caller]
    fn says(&self, status: i32, phrases: &[&str]) -> &Self {
        assert_eq!(self.status, status, "{}", self.stderr);
        for phrase in phrases {
            assert!(
                self.stderr.contains(phrase),
                "no {phrase:?} in:\n{}",
                self.stderr
            );
        }
        self
    }
}
