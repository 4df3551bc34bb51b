ssrt::ssrt! {
    alphabet Event { Open, Close }

    transducer Misspelt: Evnet -> Event {
        state Run { Open => {} end => [] }
    }
    transducer Mixed: bytes -> Event {
        state Run { end => [] }
    }
    transducer NoSides {
        state Run { end => [] }
    }
}

fn main() {
    let _ = Misspelt::run([(Event::Open, 1)]);
    let _ = Mixed::run(b"");
    let _ = NoSides::run(b"");
}
