//! Remembers each source's translation between runs, so that only changed sources are compiled.
//!
//! It only saves time: whatever cannot be read or written here is compiled again.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// What compiling a source without errors gives.
pub struct Translation {
    pub code: String,
    pub warnings: String,
}

pub struct Cache {
    folder: PathBuf,
    /// Tells this compiler from any other. Without it, nothing is taken from the cache.
    compiler: Option<String>,
}

impl Cache {
    pub fn new(folder: PathBuf) -> Self {
        let compiler = compiler().ok();
        Self { folder, compiler }
    }

    /// What `translate` gives for the source at `path` with this `text`, now or in an earlier run.
    pub fn get_or<E>(
        &self,
        name: &Path,
        (path, text): (&Path, &str),
        translate: impl FnOnce() -> Result<Translation, E>,
    ) -> Result<Translation, E> {
        let Some(compiler) = &self.compiler else {
            return translate();
        };
        // Warnings name the path.
        let (entry, key) = (
            self.folder.join(name),
            format!("{compiler}\n{path:?}\n{text}"),
        );
        if let Some(translation) = read(&entry, &key) {
            return Ok(translation);
        }
        let translation = translate()?;
        let _ = write(&entry, &key, &translation);
        Ok(translation)
    }
}

/// The compiler is part of the running program, which Cargo links again whenever it changes.
fn compiler() -> io::Result<String> {
    let program = env::current_exe()?.metadata()?;
    let version = env!("CARGO_PKG_VERSION");
    Ok(format!(
        "{version} {} {:?}",
        program.len(),
        program.modified()?
    ))
}

fn read(entry: &Path, key: &str) -> Option<Translation> {
    let part = |name| fs::read_to_string(entry.join(name)).ok();
    part("key").filter(|stored| stored == key)?;
    Some(Translation {
        code: part("code")?,
        warnings: part("warnings")?,
    })
}

/// The key is gone while the rest is written, so a run that is cut short leaves no wrong entry.
fn write(entry: &Path, key: &str, translation: &Translation) -> io::Result<()> {
    fs::create_dir_all(entry)?;
    fs::write(entry.join("key"), "")?;
    fs::write(entry.join("code"), &translation.code)?;
    fs::write(entry.join("warnings"), &translation.warnings)?;
    fs::write(entry.join("new key"), key)?;
    fs::rename(entry.join("new key"), entry.join("key"))
}
