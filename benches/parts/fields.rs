//! Transducers over a Rust struct, beside loops written for the same jobs.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::hint::black_box;
use std::time::{Duration, Instant};

use foldhash::fast::RandomState;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Sale {
    at: u64,
    card: u32,
    country: u16,
    price: f32,
}

ssrt::ssrt! {
    alphabet Event for Sale { Buy, Refund }

    /// Each large purchase that soon follows one in another country.
    transducer Hops: Event -> Event {
        registers last;
        state Run {
            Buy if curr.country != last.country && curr.at - last.at <= 5 && curr.price > 50.0 => {
                emit [curr];
                last = curr;
            }
            Buy else => { last = curr; }
            Refund => {}
            end => [],
        }
    }

    /// A card's first purchase, and then none for some time.
    transducer Throttle: Event -> Event {
        key card;
        clock at;
        state Open { Buy => Shut { emit [curr]; } }
        state Shut { after 3000 => Open }
        state _ { else => {} end => [] }
    }
}

type Sales = Vec<(Event, Sale)>;
type Contender = fn(&Sales) -> Sales;

#[inline(never)]
fn hops(input: &Sales) -> Sales {
    Hops::run(input.iter().copied()).expect("every symbol fits")
}

#[inline(never)]
fn hops_by_hand(input: &Sales) -> Sales {
    let (mut output, mut last) = (Vec::new(), None::<Sale>);
    for &(event, sale) in input {
        if event == Event::Buy {
            let hops = |last: Sale| sale.country != last.country && sale.at <= last.at + 5;
            if last.is_some_and(hops) && sale.price > 50.0 {
                output.push((event, sale));
            }
            last = Some(sale);
        }
    }
    output
}

#[inline(never)]
fn throttle(input: &Sales) -> Sales {
    Throttle::run(input.iter().copied()).expect("every symbol fits")
}

/// It knows that the input is in order of time, and that a deadline is never put off.
#[inline(never)]
fn throttle_by_hand(input: &Sales) -> Sales {
    let mut shut = HashMap::<u32, (), RandomState>::default();
    let (mut output, mut deadlines) = (Vec::new(), VecDeque::<(u64, u32)>::new());
    for &(event, sale) in input {
        while let Some(&(due, card)) = deadlines.front()
            && due <= sale.at
        {
            deadlines.pop_front();
            shut.remove(&card);
        }
        if event == Event::Buy
            && let Entry::Vacant(entry) = shut.entry(sale.card)
        {
            entry.insert(());
            deadlines.push_back((sale.at + 3000, sale.card));
            output.push((event, sale));
        }
    }
    output
}

fn sales() -> Sales {
    let (mut rng, mut at) = (fastrand::Rng::with_seed(1), 0);
    let sale = |_| {
        at += rng.u64(..8);
        let event = [Event::Buy, Event::Refund][usize::from(rng.u8(..8) == 0)];
        let (card, price) = (rng.u32(..1000), 100.0 * rng.f32());
        let country = u16::from(rng.u8(..4) == 0);
        (
            event,
            Sale {
                at,
                card,
                country,
                price,
            },
        )
    };
    (0..1_000_000).map(sale).collect()
}

fn main() {
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let input = sales();
    let jobs: [(_, [Contender; 2]); 2] = [
        ("Hops", [hops, hops_by_hand]),
        ("Throttle", [throttle, throttle_by_hand]),
    ];
    for (name, contenders) in jobs {
        assert!(contenders[0](&input) == contenders[1](&input));
        let mut best = [Duration::MAX; 2];
        for _ in 0..15 {
            for (best, contender) in best.iter_mut().zip(contenders) {
                let start = Instant::now();
                black_box(contender(black_box(&input)));
                *best = start.elapsed().min(*best);
            }
        }
        let [ours, hand] = best.map(|time| time.as_secs_f64() * 1e9 / input.len() as f64);
        let ratio = hand / ours;
        println!(
            "{name:<9} {ours:.1} ns a symbol, by hand {hand:.1} ns; relative speed {ratio:.2}"
        );
    }
}
