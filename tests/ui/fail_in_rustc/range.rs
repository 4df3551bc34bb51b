ssrt::ssrt! {
    alphabet Level for (u8, i8) { A, B }

    transducer Wraps: Level -> Level {
        state Run {
            A if curr.0 == 300 => {}
            B if curr.1 == -129 => {}
            end => [],
        }
    }
}

fn main() {}
