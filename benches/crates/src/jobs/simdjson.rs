//! simdjson's `minify`, from the system's library.

use libloading::Library;

use super::Peer;

/// `simdjson::haswell::implementation::minify`, which is the one for AVX2.
const SYMBOL: &[u8] = b"_ZNK8simdjson7haswell14implementation6minifyEPKhmPhRm";

type Minify = unsafe extern "C" fn(*const (), *const u8, usize, *mut u8, *mut usize) -> i32;

/// It may write this far past its result.
const PADDING: usize = 64;

pub fn minify() -> Option<Peer> {
    #[cfg(target_arch = "x86_64")]
    if !is_x86_feature_detected!("avx2") {
        return None;
    }
    // SAFETY: the library's initialisers only set up its own tables.
    let library = Box::leak(Box::new(unsafe { Library::new("libsimdjson.so") }.ok()?));
    // SAFETY: the symbol's name spells this type, and the library stays loaded.
    let minify = *unsafe { library.get::<Minify>(SYMBOL) }.ok()?;
    Some(Box::new(move |input| {
        let (mut output, mut len) = (Vec::with_capacity(input.len() + PADDING), 0);
        // SAFETY: the method does not read its object, and has written `len` bytes within the capacity.
        unsafe {
            let error = minify(
                &(),
                input.as_ptr(),
                input.len(),
                output.as_mut_ptr(),
                &mut len,
            );
            assert_eq!(error, 0, "a string is not closed");
            output.set_len(len);
        }
        output
    }))
}
