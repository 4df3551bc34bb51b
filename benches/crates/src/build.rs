//! Writes a transducer for each replacement, and compiles the machines.

mod by_hand;
mod replacements;
mod tangle;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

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
        build.file(written(
            &out,
            &format!("replace_{index}"),
            &source(expression, replacement),
        )?);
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
    let source = fs::read_to_string("machines/keywords_20.ssrt")?;
    let strings = source.split('"').skip(1).step_by(2);
    let words: Vec<_> = strings
        .filter(|text| text.chars().all(char::is_alphabetic))
        .collect();
    for (name, source) in [
        ("hex_by_hand", by_hand::hex_encode()),
        ("base64_by_hand", by_hand::base64_encode()),
        ("tangles", tangle::SIZES.map(tangle_source).concat()),
        ("keywords_by_hand", by_hand::keywords(&words)),
    ] {
        build.file(written(&out, name, &source)?);
    }
    for name in ["minify_by_hand", "utf8_by_hand"] {
        build.file(format!("../../tests/differential/machines/{name}.ssrt"));
    }
    build.dir("machines").file("linear.ssrt").try_compile()?;
    Ok(())
}

/// Leaves a file alone if it has this source, or Cargo would run the script again.
fn written(folder: &Path, name: &str, source: &str) -> io::Result<PathBuf> {
    let path = folder.join(name).with_extension("ssrt");
    if !fs::read_to_string(&path).is_ok_and(|old| old == source) {
        fs::write(&path, source)?;
    }
    Ok(path)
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

fn tangle_source(states: usize) -> String {
    let state = |state| {
        let arms = tangle::LAST_BYTES.iter().enumerate().map(|(class, last)| {
            let first = class
                .checked_sub(1)
                .map_or(0, |before| tangle::LAST_BYTES[before] + 1);
            let (next, text, copies) = tangle::step(states, state, class);
            format!(
                "{first}..={last} => S{next} {{ emit [{text:?}{}]; }}",
                if copies { ", curr" } else { "" }
            )
        });
        format!(
            "state S{state} {{ {} end => [] }}\n",
            arms.collect::<String>()
        )
    };
    let body: String = (0..states).map(state).collect();
    format!(
        "#[ssrt(allow(unreachable_state))] transducer Tangle{states}: bytes -> bytes {{\n{body}}}\n"
    )
}
