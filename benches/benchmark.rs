//! What `cargo bench` runs; `cargo bench -- --help` lists its arguments.

fn main() -> std::process::ExitCode {
    ssrt_bench_harness::main(&ssrt_benches::machines())
}
