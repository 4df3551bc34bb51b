//! Compiles the repository's transducers that the tests use.

fn main() {
    ssrt_dsl::Build::new()
        .dir("../machines")
        .file("../../benches/machines/splice.ssrt")
        .file("../../benches/machines/triage.ssrt")
        .compile();
}
