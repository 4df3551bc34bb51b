ssrt::ssrt! {
    alphabet Event { Open, #[cfg(unix)] Close, match }

    #[ssrt(allow(unused_state))]
    transducer Filter: Event -> Event {
        state Run { end => [] }
    }
}

fn main() {
    let _ = Filter::run([(Event::Close, 1)]);
}
