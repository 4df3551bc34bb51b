//! The `ssrt!` macro. Use it through the `ssrt` crate.
