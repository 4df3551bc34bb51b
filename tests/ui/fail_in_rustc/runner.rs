ssrt::ssrt! {
    alphabet Event for (u8, u64) { Buy }

    transducer ByUser: Event -> Event {
        key 0;
        state Run { Buy => {} end => [] }
    }

    transducer Timed: Event -> Event {
        clock 1;
        state Run { Buy => {} end => [] }
    }
}

fn by_user(_: ssrt::KeyedRunner<ByUser, u8, (u8, u64)>) {}

fn timed(_: ssrt::KeyedRunner<Timed, u8, (u8, u64)>) {}

fn main() {}
