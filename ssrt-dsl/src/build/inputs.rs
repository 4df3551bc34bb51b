//! Finds a build's source files, names them, and tells Cargo to watch them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

/// The source of each file that this run of the build script generates, in any of its builds.
static CLAIMED: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

#[derive(Debug, Clone)]
pub enum Root {
    Folder(PathBuf),
    File(PathBuf),
}

pub struct Input {
    /// What `include_ssrt!` calls it, with `.rs` added.
    pub name: PathBuf,
    pub path: PathBuf,
}

/// In the order of their names, each once, to be generated in `folder`. What goes wrong is added to `errors`.
pub fn find(roots: &[Root], folder: &Path, errors: &mut Vec<String>) -> Vec<Input> {
    if roots.is_empty() {
        errors.push("error: nothing to compile; call `.dir(path)` or `.file(path)`".to_owned());
    }
    let mut inputs = Vec::new();
    for root in roots {
        let (Root::Folder(path) | Root::File(path)) = root;
        // Cargo reads its instructions as lines of UTF-8.
        let Some(text) = path.to_str().filter(|text| !text.contains('\n')) else {
            errors.push(format!(
                "error: Cargo cannot watch the path {path:?}; rename it"
            ));
            continue;
        };
        println!("cargo:rerun-if-changed={text}");
        let before = inputs.len();
        match root {
            Root::File(_) => {
                let name = Path::new(path.file_name().unwrap_or_default());
                inputs.push(Input::new(name, path.clone()));
            }
            Root::Folder(_) => match walk(path, Path::new(""), &mut Vec::new(), &mut inputs) {
                Ok(()) if inputs.len() == before => {
                    super::warn(&format!("no .ssrt file in {text}"))
                }
                Ok(()) => {}
                Err(error) => errors.push(format!("error: cannot read the folder {text}: {error}")),
            },
        }
    }
    inputs.sort_by(|a, b| (&a.name, &a.path).cmp(&(&b.name, &b.path)));
    inputs.retain(|input| {
        claim(folder, input)
            .map_err(|error| errors.push(error))
            .is_ok()
    });
    inputs.dedup_by(|next, kept| next.name == kept.name);
    inputs
}

/// Fails if another source has the input's name. One source may be given twice, by any paths.
fn claim(folder: &Path, Input { name, path }: &Input) -> Result<(), String> {
    let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    let owner = claimed
        .entry(folder.join(name))
        .or_insert_with(|| path.clone());
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if owner == path || real(owner) == real(path) {
        return Ok(());
    }
    let (first, second, name) = (owner.display(), path.display(), name.with_extension(""));
    Err(format!(
        "error: {first} and {second} are both named {name:?}; rename one"
    ))
}

impl Input {
    fn new(relative: &Path, path: PathBuf) -> Self {
        let name = relative.with_extension("rs");
        Self { name, path }
    }
}

/// `ancestors` are the real paths of the folders above, so that a loop of links ends.
fn walk(
    folder: &Path,
    relative: &Path,
    ancestors: &mut Vec<PathBuf>,
    inputs: &mut Vec<Input>,
) -> io::Result<()> {
    let real = folder.canonicalize()?;
    if ancestors.contains(&real) {
        return Ok(());
    }
    ancestors.push(real);
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        if name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        let (path, relative) = (folder.join(&name), relative.join(&name));
        if path.is_dir() {
            walk(&path, &relative, ancestors, inputs)?;
        } else if path
            .extension()
            .is_some_and(|e| e.eq_ignore_ascii_case("ssrt"))
        {
            inputs.push(Input::new(&relative, path));
        }
    }
    ancestors.pop();
    Ok(())
}
