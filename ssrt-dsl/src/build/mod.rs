//! Compiles `.ssrt` files from a build script.

mod cache;
mod inputs;
mod outputs;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, error, fmt, process};

use crate::compile::{analyze, check_code_size, expand};
use crate::render::{self, Style};
use crate::source::Source;
use cache::{Cache, Translation};
use inputs::{Input, Root};

/// Compiles `.ssrt` files to Rust, for `ssrt::include_ssrt!` to include.
///
/// ```no_run
/// // In build.rs. `machines/logs/filter.ssrt` becomes `ssrt::include_ssrt!("logs/filter")`.
/// ssrt_dsl::Build::new().dir("machines").compile();
/// ```
///
/// Relative paths start at the package's root. Cargo is told to run the build script again when
/// one of the files, or anything in one of the folders, changes. It then compiles only the
/// sources that changed.
#[derive(Debug, Clone, Default)]
pub struct Build {
    roots: Vec<Root>,
}

/// Every fault that [`Build::try_compile`] found. It displays as `ssrt check` would print them.
#[derive(Clone)]
pub struct BuildError {
    messages: Vec<String>,
}

impl Build {
    /// A build with no files yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds every `.ssrt` file in a folder and below it, each named by its path from that folder,
    /// without the extension. Files and folders whose names start with `.` are skipped.
    pub fn dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.roots.push(Root::Folder(path.as_ref().to_owned()));
        self
    }

    /// Adds one file, named by its file name without the extension.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.roots.push(Root::File(path.as_ref().to_owned()));
        self
    }

    /// Compiles the files. If any has a fault, prints them all and ends the build script.
    pub fn compile(&self) {
        if let Err(error) = self.try_compile() {
            eprintln!("{error}");
            process::exit(1);
        }
    }

    /// Compiles the files. Warnings go to Cargo, which shows them.
    ///
    /// # Errors
    ///
    /// If a file cannot be found, read or written, if two have the same name, in this build or an
    /// earlier one of the script, or if a source has an error.
    /// The other files are still compiled.
    pub fn try_compile(&self) -> Result<(), BuildError> {
        let Some(out_dir) = env::var_os("OUT_DIR") else {
            let message = "error: `OUT_DIR` is not set; use `ssrt_dsl::Build` from a build script";
            let messages = vec![message.to_owned()];
            return Err(BuildError { messages });
        };
        let out_dir = PathBuf::from(out_dir);
        let (folder, private) = (out_dir.join("ssrt"), out_dir.join("ssrt-cache"));
        let cache = Cache::new(private.join("compiled"));
        let mut messages = Vec::new();
        let mut files = BTreeMap::new();
        for input in inputs::find(&self.roots, &folder, &mut messages) {
            match generate(&input, &cache) {
                Ok(code) => drop(files.insert(input.name, code)),
                Err(message) => messages.push(message),
            }
        }
        if let Err(error) = outputs::replace(&folder, &private.join("unused"), &files) {
            messages.push(format!(
                "error: cannot write to {}: {error}",
                folder.display()
            ));
        }
        if messages.is_empty() {
            Ok(())
        } else {
            Err(BuildError { messages })
        }
    }
}

/// A file's Rust, or its faults as text.
fn generate(Input { name, path }: &Input, cache: &Cache) -> Result<String, String> {
    let source = Source::read(path).map_err(|error| render::source_error(&error, Style::Plain))?;
    let translation = cache.get_or(name, (path, &source.text), || translate(&source))?;
    warn(&translation.warnings);
    Ok(translation.code)
}

fn translate(source: &Source) -> Result<Translation, String> {
    let analysis = analyze(&source.text);
    let text = render::diagnostics(source, &analysis.diagnostics, Style::Plain);
    let text = text.trim_end().to_owned();
    if analysis.has_errors() {
        return Err(text);
    }
    if let Some(fault) = check_code_size(&analysis.program) {
        return Err(render::diagnostic(source, &fault, Style::Plain));
    }
    Ok(Translation {
        code: expand(&analysis.program),
        warnings: text,
    })
}

fn warn(text: &str) {
    for line in text.lines() {
        println!("cargo:warning={line}");
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages.join("\n\n"))
    }
}

/// The same text as `Display`, so that `unwrap` and `?` in a build script show readable faults.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl error::Error for BuildError {}
