//! Keeps the folder of generated files in step with the sources.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

/// What this run of the build script has generated. It may call several builds, which share a folder.
static GENERATED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Writes the files that changed, and removes those of earlier runs, whose source has gone: with
/// them, a crate would build here and not from a fresh checkout.
///
/// They go `aside`, since they may be a later build's, which then gets them back untouched.
pub fn replace(folder: &Path, aside: &Path, files: &BTreeMap<PathBuf, String>) -> io::Result<()> {
    let mut generated = GENERATED.lock().unwrap_or_else(PoisonError::into_inner);
    fs::create_dir_all(folder)?;
    for (name, code) in files {
        let (path, earlier) = (folder.join(name), aside.join(name));
        let is_current = |path| fs::read(path).is_ok_and(|old| old == code.as_bytes());
        if !is_current(&path) {
            create_parent(&path)?;
            if is_current(&earlier) {
                fs::rename(&earlier, &path)?;
            } else {
                fs::write(&path, code)?;
            }
        }
        generated.insert(path);
    }
    prune(folder, aside, &generated)
}

fn prune(folder: &Path, aside: &Path, keep: &BTreeSet<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, aside) = (entry.path(), aside.join(entry.file_name()));
        if entry.file_type()?.is_dir() {
            prune(&path, &aside, keep)?;
        } else if !keep.contains(&path) {
            let moved = create_parent(&aside).and_then(|()| fs::rename(&path, &aside));
            moved.or_else(|_| fs::remove_file(&path))?;
        }
    }
    Ok(())
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
