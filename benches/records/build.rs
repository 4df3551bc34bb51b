//! Compiles the sources of the jobs.

fn main() {
    ssrt_dsl::Build::new()
        .dir("../../tests/conformance/records/jobs")
        .file("../../machines/ban.ssrt")
        .compile();
}
