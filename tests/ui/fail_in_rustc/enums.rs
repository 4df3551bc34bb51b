#[derive(Clone)]
enum Tag {
    Open(u32),
    Close,
}

#[derive(Clone)]
enum Owned {
    One,
}

ssrt::ssrt! {
    alphabet WithFields = Tag { Open, Close }
    transducer First: WithFields -> WithFields {
        state S { Open => { emit [curr]; } else => {} end => [] }
    }
}

ssrt::ssrt! {
    alphabet NotCopy = Owned { One }
    transducer Second: NotCopy -> NotCopy { state S { One => { emit [curr]; } end => [] } }
}

ssrt::ssrt! {
    alphabet Short = std::num::IntErrorKind { Empty, InvalidDigit, PosOverflow, NegOverflow }
    transducer Third: Short -> Short { state S { _ => {} end => [] } }
}

fn main() {}
