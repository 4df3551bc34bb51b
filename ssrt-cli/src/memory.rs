//! Ends the command with status 2 when memory runs out, where Rust would abort or panic.
//!
//! Stable Rust has no hook for a failed allocation, so the system's allocator is wrapped.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, IsTerminal, Write};
use std::process;
use std::sync::OnceLock;

static HELP: OnceLock<&str> = OnceLock::new();

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

/// Sets the help that is shown if memory runs out from now on.
pub fn advise(help: &'static str) {
    HELP.get_or_init(|| help);
}

#[allow(unsafe_code, reason = "an allocator cannot be written without it")]
// SAFETY: each call goes to `System` unchanged, and ending the process does not unwind.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        give_up();
    }
    block
}

/// It must not allocate, so it cannot use `Message`.
#[cold]
fn give_up() -> ! {
    let mut stderr = io::stderr().lock();
    // A progress bar may be on the line.
    let start = if stderr.is_terminal() { "\n" } else { "" };
    // There is nowhere left to report that a write failed.
    let _ = writeln!(stderr, "{start}error: out of memory");
    if let Some(help) = HELP.get() {
        let _ = writeln!(stderr, "  = help: {help}");
    }
    process::exit(2)
}
