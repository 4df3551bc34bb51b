//! Writes a transducer for each replacement, and compiles the machines.

mod replacements;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use ssrt_dsl::Build;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    let (mut modules, mut list, mut build) = (String::new(), String::new(), Build::new());
    let replacements = if cfg!(feature = "replace") {
        replacements::REPLACEMENTS
    } else {
        &[]
    };
    for (index, (_, expression, replacement)) in replacements.iter().enumerate() {
        let (path, source) = (
            out.join(format!("replace_{index}.ssrt")),
            source(expression, replacement),
        );
        if fs::read_to_string(&path).ok().as_ref() != Some(&source) {
            fs::write(&path, source)?;
        }
        build.file(path);
        writeln!(
            modules,
            "mod replace_{index} {{ ssrt::include_ssrt!(\"replace_{index}\"); }}"
        )?;
        writeln!(list, "|input| replace_{index}::Replace::run(input),")?;
    }
    fs::write(
        out.join("replacers.rs"),
        format!("{modules}const REPLACERS: &[crate::Run] = &[{list}];"),
    )?;
    build.dir("machines").file("linear.ssrt").try_compile()?;
    Ok(())
}

fn source(expression: &str, replacement: &str) -> String {
    let pieces = replacement
        .split(['$', '}'])
        .filter(|piece| !piece.is_empty());
    let items: Vec<_> = pieces
        .map(|piece| {
            piece
                .strip_prefix('{')
                .map_or(format!("{piece:?}"), str::to_owned)
        })
        .collect();
    format!(
        "pub transducer Replace: bytes -> bytes {{ state Text {{
            regex({expression:?}) => {{ emit [{}]; }}
            else => {{ emit [curr]; }}
            end => [],
        }} }}",
        items.join(", ")
    )
}
