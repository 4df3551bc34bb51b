#[derive(Clone)]
struct Sale {
    user: String,
    count: u32,
    price: f64,
}

ssrt::ssrt! {
    alphabet Event for Sale { A, B, C, D, E, F, G }

    transducer Wrong: Event -> Event {
        registers last;
        state Run {
            A if curr.usr == "ann" => { last = curr; }
            B if curr.count < last.cuont => {}
            C if curr.count == last.user => {}
            D if curr.price > 5 => {}
            E if curr.count - last.count <= 60s => {}
            F if curr == last => {}
            G if curr.count == "five" => {}
            end => [],
        }
    }
}

fn main() {}
