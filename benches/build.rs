//! Compiles the long forms of the example machines, and the benchmark's own.

fn main() {
    ssrt_dsl::Build::new()
        .dir("../tests/machines")
        .dir("machines")
        .compile();
}
