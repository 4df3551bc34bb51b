//! Compiles the workspace's machines and the benchmark's own.

fn main() {
    ssrt_dsl::Build::new()
        .dir("../machines")
        .dir("machines")
        .compile();
}
