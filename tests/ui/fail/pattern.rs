ssrt::ssrt! {
    transducer Sizes: bytes -> bytes {
        state Text {
            regex(r"\d+(?=px)") => { emit [curr]; }
            end => [],
        }
    }
}

fn main() {
    Sizes::run("12px").ok();
}
