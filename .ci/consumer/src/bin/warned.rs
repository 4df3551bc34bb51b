#![deny(warnings)]

ssrt::ssrt! {
    transducer Nothing: bytes -> bytes {
        // install-check expects the warning at this name.
        registers idle;
        state Run { end => [] }
    }
}

fn main() {}
