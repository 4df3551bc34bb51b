//! What machines allocate, counted exactly.

use std::io::{self, Read};

use allocation_counter::measure;
use ssrt_differential::committed_rows::{Change, CommittedRows};
use ssrt_differential::dedup::{self, Dedup};
use ssrt_differential::header_then_body::HeaderThenBody;
use ssrt_differential::reverse_lines::ReverseLines;
use ssrt_differential::swap_columns_v1::SwapColumns;
use ssrt_differential::{fold_in, reverse};

const LEN: u64 = 100_000;

fn peak(work: impl FnOnce()) -> u64 {
    measure(work).bytes_max
}

#[test]
fn a_fresh_machine_allocates_nothing() {
    let counts = measure(|| {
        drop((
            CommittedRows::start::<String>().clone(),
            fold_in::FoldIn::start_with_origins::<u8>(),
        ));
        drop((SwapColumns::start(), ReverseLines::start_with_origins()));
    });
    assert_eq!(counts.count_total, 0);
}

#[test]
fn the_peak_is_within_three_times_the_live_symbols() {
    use fold_in::Move::{Add, Fold, Turn};
    let live = LEN * size_of::<(fold_in::Move, u64)>() as u64;
    for period in [1, 2, 7, 33, 40, 1000] {
        let mut rng = fastrand::Rng::with_seed(1);
        let letter = |_| {
            [Fold, Turn]
                .get(rng.usize(..2 * period))
                .copied()
                .unwrap_or(Add)
        };
        let letters: Vec<_> = (0..LEN).map(letter).collect();
        let mut machine = fold_in::FoldIn::start();
        let used = peak(|| (0..LEN).for_each(|n| machine.push(letters[n as usize], n).unwrap()));
        assert_eq!(machine.buffered() as u64, LEN);
        assert!(
            used <= 3 * live,
            "{used} bytes for {live}, at period {period}"
        );
    }
    let used = peak(|| {
        drop(reverse::Reverse::run(
            (0..LEN).map(|n| (reverse::Symbol::Item, n)),
        ))
    });
    assert!(used <= 3 * LEN * 8, "{used} bytes to reverse");
}

#[test]
fn what_is_discarded_takes_no_room() {
    let transaction = |id| {
        [
            (Change::Begin, id),
            (Change::Row, 0),
            (Change::Rollback, id),
        ]
    };
    let input: Vec<_> = (0..LEN).flat_map(transaction).collect();
    let used = peak(|| assert_eq!(CommittedRows::run(input.iter().copied()), Ok(vec![])));
    assert!(used < 4096, "{used} bytes");
}

#[test]
fn a_filter_needs_no_more_memory_for_a_longer_input() {
    let words = |len| {
        let input = (0..len).map(|n| (dedup::Symbol::Item, n / 2));
        peak(|| assert_eq!(Dedup::stream(input).count() as u64, len / 2))
    };
    assert_eq!(words(1000), words(LEN));

    let text = b"first,second,the rest of the line\n".repeat(100_000);
    let bytes =
        |pipe: fn(io::Take<&[u8]>) -> io::Result<u64>, len| peak(|| drop(pipe(text.take(len))));
    let pipes: [fn(io::Take<&[u8]>) -> _; 2] = [
        |input| SwapColumns::pipe(input, io::sink()),
        |input| HeaderThenBody::pipe(input, io::sink()),
    ];
    for pipe in pipes {
        let (short, long) = (bytes(pipe, 1 << 20), bytes(pipe, 3 << 20));
        assert!(
            long <= short + 4096 && long < 1 << 20,
            "{short} and {long} bytes"
        );
    }
}
