ssrt::ssrt! {
    alphabet Event { Open, Close }

    transducer Filter: Event -> Event {
        registers last;
        variables held, out;

        state Run {
            Opne => Rnu,
            Close if curr == held => { out += [last]; }
            end => [out],
        }
    }
}

// Code that uses the transducer draws no further errors.
fn main() {
    let _: Vec<(Event, u8)> = Filter::run([(Event::Open, 1)]).unwrap();
}
