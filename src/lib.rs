//! Streaming string register transducers, compiled to native Rust.
