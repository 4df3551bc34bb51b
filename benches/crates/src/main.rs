//! Measures ssrt beside the crates that a user would pick. `benches/README.md` has the method.

#[cfg(feature = "jobs")]
mod jobs;
#[cfg(feature = "linear")]
mod linear;
mod options;
#[cfg(feature = "replace")]
mod replace;
#[cfg(feature = "replace")]
mod replacements;
#[cfg(feature = "tables")]
mod tables;
#[cfg(feature = "tables")]
mod tangle;

use anyhow::Result;

use options::Options;

/// A transducer's `run`.
type Run = fn(&[u8]) -> Result<Vec<u8>, ssrt::Rejected>;

fn main() -> Result<()> {
    let options = Options::from_env()?;
    ssrt_bench_harness::system::keep_heap_mapped();
    #[cfg(feature = "jobs")]
    jobs::run(&options)?;
    #[cfg(feature = "replace")]
    replace::run(&options)?;
    #[cfg(feature = "linear")]
    linear::run(&options)?;
    #[cfg(feature = "tables")]
    tables::run(&options)?;
    Ok(())
}
