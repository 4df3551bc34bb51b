//! Nothing here is called `ssrt`.

#![cfg(test)]

mod vendored {
    pub use transducers as runtime;
}

transducers::ssrt! {
    alphabet Letter { A }

    #[ssrt(crate = transducers)]
    transducer Reverse: Letter -> Letter {
        variables out;
        state Run { A => { out = [curr, out]; } end => [out] }
    }

    #[ssrt(crate = self::vendored::runtime)]
    transducer Double: bytes -> bytes {
        variables out;
        state Run { _ => { out += [curr, curr]; } end => [out] }
    }
}

#[test]
fn a_renamed_or_re_exported_runtime_works() {
    let reversed = Reverse::run([(Letter::A, 1), (Letter::A, 2)]);
    assert_eq!(reversed.unwrap(), [(Letter::A, 2), (Letter::A, 1)]);
    assert_eq!(Double::run(b"ab").unwrap(), b"aabb");
}
