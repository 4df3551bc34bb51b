//! Whole processes: running them, and being one.

use std::ffi::OsString;
use std::process::{Child, Command, Stdio};
use std::time::Instant;
use std::{env, io};

use anyhow::{Context, Result, ensure};

use crate::options::{PIPE, WATCH};
use crate::{Machines, system};

pub struct Usage {
    pub seconds: f64,
    pub peak_bytes: usize,
}

/// Whether `program` can be started.
pub fn is_installed(program: &str) -> bool {
    let mut command = Command::new(program);
    command.arg("--version").stdin(Stdio::null());
    command.output().is_ok()
}

/// Runs a build tool, and shows what it said only if it fails.
pub fn run_quietly(command: &mut Command) -> Result<()> {
    let output = command.output();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed:\n{message}");
    Ok(())
}

/// The command that pipes standard input through the machine `name`.
pub fn pipe_command(name: &str) -> Result<Vec<OsString>> {
    Ok(vec![env::current_exe()?.into(), PIPE.into(), name.into()])
}

pub fn pipe(machines: &Machines, name: &str) -> Result<()> {
    let machine = machines.bytes.iter().find(|machine| machine.name == name);
    let machine = machine.with_context(|| format!("no byte machine is called `{name}`"))?;
    (machine.pipe)(&mut io::stdin().lock(), &mut io::stdout().lock())?;
    Ok(())
}

/// Starts `command` under a small watcher, since a child's peak memory starts at its parent's.
pub fn start(command: &[OsString], input: Stdio, output: Stdio) -> Result<Child> {
    let mut watcher = Command::new(env::current_exe()?);
    watcher.arg(WATCH).args(command).env("LC_ALL", "C");
    watcher.stdin(input).stdout(output).stderr(Stdio::piped());
    Ok(watcher.spawn()?)
}

/// Waits for what [`start`] started.
pub fn finish(watcher: Child) -> Result<Usage> {
    let output = watcher.wait_with_output()?;
    let text = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", text.trim());
    let figures = text.lines().last().and_then(|line| line.split_once(' '));
    let (seconds, peak_bytes) = figures.context("the watcher gave no figures")?;
    Ok(Usage {
        seconds: seconds.parse()?,
        peak_bytes: peak_bytes.parse()?,
    })
}

pub fn watch(command: &[OsString]) -> Result<()> {
    let (program, arguments) = command.split_first().context("no command to watch")?;
    let start = Instant::now();
    let status = Command::new(program).args(arguments).status()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(status.success(), "{command:?} ended with {status}");
    eprintln!("{seconds} {}", system::peak_of_children()?);
    Ok(())
}
