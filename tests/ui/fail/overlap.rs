ssrt::ssrt! {
    alphabet Event { Open, Close }

    transducer Filter: Event -> Event {
        registers first, last;
        variables out;

        state Run {
            Open if curr == last => {}
            Open | Close if curr != first => {}
            end => [out],
            end => [],
        }
    }
}

// Code that uses the transducer draws no further errors.
fn main() {
    let _: Vec<(Event, u8)> = Filter::run([(Event::Open, 1)]).unwrap();
}
