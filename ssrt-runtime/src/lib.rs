//! What generated `ssrt` code runs on. Use it through the `ssrt` crate.
