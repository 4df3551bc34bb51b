//! A child process that trades lines, and can neither block us nor outlive us.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

pub const LONGEST_LINE: usize = 4 << 20;
/// How long a program has to exit by itself once a pipe is closed.
const GRACE: Duration = Duration::from_secs(1);

/// Each pipe has a thread, so that sending many queries cannot deadlock with their answers.
pub struct Process {
    child: Child,
    requests: Option<Sender<String>>,
    lines: Receiver<Vec<u8>>,
}

/// Why there is no line.
pub enum Silence {
    Stalled,
    Flooded,
    /// With no status if it is still running.
    Ended(Option<ExitStatus>),
}

impl Process {
    pub fn start(words: &[OsString]) -> io::Result<Self> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = family::spawn(&mut command)?;
        let mut stdin = child.stdin.take().expect("it is piped");
        let stdout = child.stdout.take().expect("it is piped");

        let (requests, to_write) = mpsc::channel::<String>();
        // If writing fails, the missing answer tells the story.
        thread::spawn(move || {
            to_write
                .iter()
                .try_for_each(|text| stdin.write_all(text.as_bytes()))
        });
        let (read, lines) = mpsc::sync_channel(16);
        thread::spawn(move || read_lines(stdout, &read));
        Ok(Self {
            child,
            requests: Some(requests),
            lines,
        })
    }

    pub fn send(&self, text: String) {
        if let Some(requests) = &self.requests {
            let _ = requests.send(text);
        }
    }

    /// The next line that is not blank.
    pub fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Silence> {
        match self.lines.recv_timeout(timeout) {
            Ok(line) if line.len() > LONGEST_LINE => Err(Silence::Flooded),
            Ok(line) => Ok(line),
            Err(RecvTimeoutError::Timeout) => Err(Silence::Stalled),
            Err(RecvTimeoutError::Disconnected) => Err(Silence::Ended(self.wait())),
        }
    }

    /// Ends its input, and gives it a moment to tidy up.
    pub fn close(&mut self) {
        self.requests = None;
        self.wait();
    }

    fn wait(&mut self) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if start.elapsed() < GRACE => thread::sleep(Duration::from_millis(2)),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        family::kill(&mut self.child);
        let _ = self.child.wait();
    }
}

fn read_lines(stdout: ChildStdout, lines: &SyncSender<Vec<u8>>) -> Option<()> {
    let mut reader = BufReader::new(stdout);
    loop {
        let mut line = Vec::new();
        let mut limited = reader.by_ref().take(LONGEST_LINE as u64 + 1);
        limited
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&n| n > 0)?;
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        if !text.trim_ascii().is_empty() {
            lines.send(text.to_vec()).ok()?;
        }
    }
}

/// A program with all that it starts, as a shell script does.
#[cfg(unix)]
mod family {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};

    use rustix::process::{Pid, Signal, kill_process_group};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// The terminal's signals miss a group of its own, so they are passed on.
    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
        let child = command.process_group(0).spawn()?;
        let group = Pid::from_child(&child);
        std::thread::spawn(move || {
            for signal in &mut signals {
                let _ = kill_process_group(group, Signal::KILL);
                let _ = emulate_default_handler(signal);
            }
        });
        Ok(child)
    }

    pub fn kill(child: &mut Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
        // It may have left its group.
        let _ = child.kill();
    }
}

#[cfg(not(unix))]
mod family {
    use std::io;
    use std::process::{Child, Command};

    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub fn kill(child: &mut Child) {
        let _ = child.kill();
    }
}
