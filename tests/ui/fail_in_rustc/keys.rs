#[derive(Clone)]
struct Sale {
    user: String,
    at: u64,
    price: f64,
}

ssrt::ssrt! {
    alphabet Event for Sale { Buy }

    transducer Misspelt: Event -> Event {
        key usr;
        state Run { Buy => {} end => [] }
    }

    transducer FloatKey: Event -> Event {
        key price;
        state Run { Buy => {} end => [] }
    }

    transducer TextClock: Event -> Event {
        clock user;
        state Run { Buy => {} end => [] }
    }

    transducer WithUnit: Event -> Event {
        clock at;
        state Run { Buy => {} after 60s => {} end => [] }
    }

    alphabet Count for u64 { Buy }

    transducer Converts: Event -> Count {
        state Run { Buy => {} end => [] }
    }
}

fn main() {}
