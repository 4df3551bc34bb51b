//! The ways to hold a variable's content.

#[allow(unsafe_code)]
mod buffer;
mod cuts;
#[allow(unsafe_code)]
mod extent;
mod forecast;
#[allow(unsafe_code)]
mod gap;
#[allow(unsafe_code)]
mod huge_pages;
mod rope;
#[cfg(test)]
mod tests;

pub use buffer::Buffer;
pub use cuts::Cuts;
pub(crate) use forecast::Forecast;
pub use gap::Gap;
pub use rope::Rope;
