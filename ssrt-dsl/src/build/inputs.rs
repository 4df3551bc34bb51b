//! Finds a build's source files, names them, and tells Cargo to watch them.

use std::path::{Path, PathBuf};
use std::{fs, io};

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

/// In the order of their names, each once. What goes wrong is added to `errors`.
pub fn find(roots: &[Root], errors: &mut Vec<String>) -> Vec<Input> {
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
    inputs.dedup_by(|next, kept| {
        if next.name == kept.name && next.path != kept.path {
            let (first, second) = (kept.path.display(), next.path.display());
            let name = kept.name.with_extension("");
            errors.push(format!(
                "error: {first} and {second} are both named {name:?}; rename one"
            ));
        }
        next.name == kept.name
    });
    inputs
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
