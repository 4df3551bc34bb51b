//! Peers from Ragel, built with `ragel -G2` and `cc -O3` and loaded into this process.
#![allow(unsafe_code, reason = "calls the C that Ragel writes")]

use std::fs;
use std::process::Command;

use anyhow::Result;
use libloading::Library;
use tempfile::TempDir;

use crate::process::{is_installed, run_quietly};

const PRELUDE: &str = include_str!("../../ragel/prelude.rl");
const DRIVER: &str = include_str!("../../ragel/driver.rl");

/// No job writes more than this for one byte, or at the end.
const MOST_WRITTEN: usize = 6;

type Run = unsafe extern "C" fn(*const u8, usize, *mut u8) -> usize;

pub struct Ragel(TempDir);

pub struct Program {
    run: Run,
    _library: Library,
}

impl Ragel {
    pub fn find() -> Result<Option<Self>> {
        let installed = cfg!(unix) && is_installed("ragel") && is_installed("cc");
        Ok(installed.then(TempDir::new).transpose()?.map(Self))
    }

    pub fn compile(&self, name: &str, job: &str) -> Result<Program> {
        let [source, c, object] =
            ["rl", "c", "so"].map(|to| self.0.path().join(name).with_extension(to));
        fs::write(&source, [PRELUDE, job, DRIVER].concat())?;
        run_quietly(
            Command::new("ragel")
                .args(["-G2", "-o"])
                .args([&c, &source]),
        )?;
        let flags = ["-O3", "-shared", "-fPIC", "-o"];
        run_quietly(Command::new("cc").args(flags).args([&object, &c]))?;
        // SAFETY: the library was just built from our sources, which have no initialisers.
        let library = unsafe { Library::new(object) }?;
        // SAFETY: the driver gives `run` this type, and `Program` keeps the library loaded.
        let run = *unsafe { library.get::<Run>(b"run") }?;
        Ok(Program {
            run,
            _library: library,
        })
    }
}

impl Program {
    pub fn run(&self, input: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(MOST_WRITTEN * (input.len() + 1));
        // SAFETY: the job stays within this capacity, and has written as many bytes as it returns.
        unsafe {
            let length = (self.run)(input.as_ptr(), input.len(), out.as_mut_ptr());
            out.set_len(length);
        }
        out
    }
}
