//! The ways to hold a variable's content.

#[allow(unsafe_code)]
mod buffer;

#[allow(unsafe_code)]
mod extent;
mod forecast;
#[allow(unsafe_code)]
mod huge_pages;
mod rope;
#[cfg(test)]
mod tests;

pub use buffer::Buffer;

pub(crate) use forecast::Forecast;

pub use rope::Rope;
