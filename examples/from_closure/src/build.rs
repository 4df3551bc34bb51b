//! Learns a transducer from the plain function, saves its source, and compiles that.

mod plain;

use std::path::Path;
use std::{env, fs};

use ssrt_theory::learn::Learner;
use ssrt_theory::{Function, Letter};

fn main() {
    let letters = ["Info", "Error"];
    let function = Function::new(letters, letters, |word| {
        let log: Vec<_> = word
            .iter()
            .map(|s| (s.letter == Letter(1), s.value))
            .collect();
        let places = plain::errors_first(&log).into_iter();
        // Each output symbol comes from the line that it copies.
        Some(places.map(|place| word[place].at(place + 1)).collect())
    });
    let learned = Learner::new().name("ErrorsFirst").learn(&function);
    let source = learned
        .unwrap_or_else(|failure| panic!("{failure}"))
        .to_string();

    let path = Path::new(&env::var_os("OUT_DIR").unwrap()).join("errors_first.ssrt");
    fs::write(&path, source).unwrap();
    // Cargo watches the file, and would take one written during the build for a change.
    let file = fs::File::options().write(true).open(&path).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    ssrt_dsl::Build::new().file(&path).compile();
}
