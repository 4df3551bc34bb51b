//! Compiles the examples that are measured, and the benchmark's own machines.

const EXAMPLES: [&str; 12] = [
    "committed_rows",
    "dedup",
    "escape_html",
    "failed_logins",
    "identity_or_reverse",
    "mask_quoted",
    "reverse",
    "reverse_lines",
    "reverse_runs",
    "squeeze",
    "swap_names",
    "third_or_fourth",
];

fn main() {
    let mut build = ssrt_dsl::Build::new();
    for name in EXAMPLES {
        build.file(format!("../machines/{name}.ssrt"));
    }
    build
        .file("../tests/frozen/swap_columns_v1.ssrt")
        .dir("machines")
        .compile();
}
