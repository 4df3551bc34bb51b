//! Keeps the folder of generated files in step with the sources.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

/// What this run of the build script has generated. It may call several builds, which share a folder.
static GENERATED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Writes the files that changed, and removes those of earlier runs, whose source has gone: with
/// them, a crate would build here and not from a fresh checkout.
pub fn replace(folder: &Path, files: &BTreeMap<PathBuf, String>) -> io::Result<()> {
    let mut generated = GENERATED.lock().unwrap_or_else(PoisonError::into_inner);
    fs::create_dir_all(folder)?;
    for (name, code) in files {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|old| old == code.as_bytes()) {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(&path, code)?;
        }
        generated.insert(path);
    }
    prune(folder, &generated)
}

fn prune(folder: &Path, keep: &BTreeSet<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            prune(&entry.path(), keep)?;
        } else if !keep.contains(&entry.path()) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}
