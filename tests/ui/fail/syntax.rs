ssrt::ssrt! {
    alphabet Event { Open, Close }

    transducer Filter: Event -> Event {
        registers last;
        variables held, out;

        state Run {
            Open if curr = last => {}
            Close => {
                last = curr
                out += [curr];
            }
            end => out,
        }
    }
}

// Code that uses the transducer draws no further errors.
fn main() {
    let _: Vec<(Event, u8)> = Filter::run([(Event::Open, 1)]).unwrap();
}
