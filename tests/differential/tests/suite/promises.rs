//! What the interfaces promise besides the right output.

use std::cell::Cell;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::{iter, thread};

use ssrt::{ByteMachine, Machine, Transducer, WithOrigins};
use ssrt_differential::committed_rows::{Applied, Change, CommittedRows};
use ssrt_differential::dedup::{self, Dedup};
use ssrt_differential::fold_in::{FoldIn, Move};
use ssrt_differential::swap_columns_v1::SwapColumns;
use ssrt_differential::{Code, byte_literals, swaps};

fn on_a_small_stack(work: impl FnOnce() + Send) {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(256 * 1024);
        builder.spawn_scoped(scope, work).unwrap().join().unwrap();
    });
}

#[test]
fn ten_million_symbols_run_on_a_small_stack() {
    on_a_small_stack(|| {
        let cycle = [Change::Begin, Change::Row, Change::Row, Change::Rollback];
        let input = (0..10_000_000).map(|n| (cycle[n % 4], n / 4));
        assert_eq!(CommittedRows::run(input), Ok(vec![]));
        let line = [&b"a,b,"[..], &[b'c'; 95], b"\n"].concat();
        let output = SwapColumns::run(line.repeat(100_000)).unwrap();
        assert_eq!((output.len(), &output[..5]), (10_000_000, &b"b,a,c"[..]));
    });
}

#[test]
fn every_byte_transducer_runs_on_a_small_stack() {
    let mut rng = fastrand::Rng::with_seed(2);
    let input: Vec<u8> = iter::repeat_with(|| rng.u8(..)).take(2000).collect();
    for machine in ssrt_differential::all() {
        if let Code::Bytes(code) = &machine.code {
            on_a_small_stack(|| {
                let [plain, with_origins] =
                    [false, true].map(|o| code.run(&input, o).map(|all| all.len()));
                assert_eq!(plain, with_origins);
            });
        }
    }
}

#[test]
fn a_million_joins_are_cloned_printed_and_dropped_on_a_small_stack() {
    on_a_small_stack(|| {
        let mut machine = FoldIn::start();
        for n in 0..2_000_000_u32 {
            machine
                .push([Move::Fold, Move::Turn][n as usize % 2], n)
                .unwrap();
        }
        let printed = r#"FoldIn { state: "Run", position: 2000000, buffered: 2000000, .. }"#;
        assert_eq!(format!("{machine:?}"), printed);
        assert_eq!(machine.clone().finish().unwrap().len(), 2_000_000);
    });
}

#[test]
fn machines_can_be_named_sent_and_used_generically() {
    fn check<M: Clone + Debug + Default + Send + Sync>() {}
    check::<Machine<CommittedRows, String>>();
    check::<Machine<FoldIn, &str, WithOrigins>>();
    check::<ByteMachine<SwapColumns, WithOrigins>>();

    fn output_len<T: Transducer>(input: Vec<(T::Input, u8)>) -> usize {
        T::stream(input).count()
    }
    assert_eq!(output_len::<Dedup>(vec![(dedup::Symbol::Item, 1); 3]), 1);
}

#[test]
fn values_may_borrow_from_what_is_declared_after_the_machine() {
    let mut machine = CommittedRows::start();
    let (id, row) = (String::from("7"), String::from("row"));
    for symbol in [
        (Change::Begin, &*id),
        (Change::Row, &*row),
        (Change::Commit, &*id),
    ] {
        machine.push(symbol.0, symbol.1).unwrap();
    }
    assert!(
        machine
            .drain()
            .eq([(Applied::Commit, "7"), (Applied::Row, "row")])
    );
}

#[test]
fn a_rejection_beside_patterns_names_the_missing_else() {
    ssrt::ssrt! {
        transducer Pairs: bytes -> bytes {
            state Open { "ab" => Closed, }
            state Closed { end => [] }
        }
    }
    let text = |input| Pairs::run(input).unwrap_err().to_string();
    assert!(text("x").ends_with("add `else => { emit [curr]; }`"));
    assert!(!text("").contains("else") && !text("abx").contains("else"));
}

#[test]
fn a_rejection_names_the_state_the_letter_and_what_would_fit() {
    let text = |input: &[(Change, u8)]| CommittedRows::run(input.to_vec()).unwrap_err().to_string();
    assert_eq!(
        text(&[(Change::Row, 1)]),
        "unexpected `Row` at position 1: state `Idle` expects `Begin` or the end"
    );
    assert_eq!(
        text(&[(Change::Begin, 1)]),
        "unexpected end of input after position 1: state `Open` expects `Row`, \
         `Commit if curr == id` or `Rollback if curr == id`"
    );
    let text = byte_literals::ByteLiterals::run("a\t")
        .unwrap_err()
        .to_string();
    assert!(
        text.starts_with(r"unexpected `b'\t'` at position 2: state `Run` expects `b'a'..=b'd'`"),
        "{text}"
    );
}

#[test]
fn an_endless_input_is_streamed_lazily_and_rejected_early() {
    let read = Cell::new(0);
    let endless = (0_u64..)
        .inspect(|_| read.set(read.get() + 1))
        .map(|n| (dedup::Symbol::Item, n / 3));
    assert_eq!(
        Dedup::stream(endless).nth(2),
        Some(Ok((dedup::Symbol::Item, 2)))
    );
    assert_eq!(read.get(), 7);

    let transaction = [(Change::Begin, 1), (Change::Row, 2), (Change::Commit, 1)];
    let input = transaction
        .into_iter()
        .cycle()
        .take(3000)
        .chain(iter::repeat((Change::Row, 0)));
    assert_eq!(CommittedRows::run(input).unwrap_err().position(), 3001);
}

/// Counts its live copies, and panics in the `clone`, `eq` or `drop` that burns the fuse down.
struct Fragile {
    key: u8,
    fuse: Rc<Cell<u32>>,
    alive: Box<bool>,
}

impl Fragile {
    fn new(key: u8, fuse: &Rc<Cell<u32>>) -> Self {
        Self {
            key,
            fuse: Rc::clone(fuse),
            alive: Box::new(true),
        }
    }

    fn burn(&self) {
        self.fuse.set(self.fuse.get().wrapping_sub(1));
        if self.fuse.get() == 0 {
            std::panic::resume_unwind(Box::new("the fuse burnt down"));
        }
    }
}

impl Clone for Fragile {
    fn clone(&self) -> Self {
        self.burn();
        Self::new(self.key, &self.fuse)
    }
}

impl PartialEq for Fragile {
    fn eq(&self, other: &Self) -> bool {
        self.burn();
        self.key == other.key
    }
}

impl Eq for Fragile {}

impl Drop for Fragile {
    fn drop(&mut self) {
        assert!(std::mem::take(&mut *self.alive), "dropped twice");
        self.burn();
    }
}

fn panic_at_each_point<T: Transducer>(letters: &[T::Input]) {
    for length in 1.. {
        let fuse = Rc::new(Cell::new(length));
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let mut machine = T::start();
            for (index, &letter) in letters.iter().cycle().take(40).enumerate() {
                machine
                    .push(letter, Fragile::new((index / letters.len()) as u8, &fuse))
                    .unwrap();
            }
            drop(machine.clone().finish());
        }));
        assert_eq!(
            Rc::strong_count(&fuse),
            1,
            "a value leaked or was dropped twice"
        );
        match outcome {
            Ok(()) => return assert!(length > 40),
            Err(panic) => assert_eq!(panic.downcast_ref(), Some(&"the fuse burnt down")),
        }
    }
}

#[test]
fn a_panic_in_clone_eq_or_drop_drops_each_value_once() {
    use Change::{Begin, Commit, Rollback, Row};
    panic_at_each_point::<CommittedRows>(&[Begin, Row, Row, Rollback, Begin, Row, Row, Commit]);
    panic_at_each_point::<FoldIn>(&[Move::Add, Move::Fold, Move::Add, Move::Turn]);
    panic_at_each_point::<swaps::Swaps>(&[swaps::L::A, swaps::L::B]);
}

#[test]
fn a_value_that_is_used_once_is_not_cloned() {
    let fuse = Rc::new(Cell::new(1000));
    let input = [Move::Add, Move::Fold, Move::Turn].map(|letter| (letter, Fragile::new(0, &fuse)));
    let output = FoldIn::run(input).unwrap();
    assert_eq!((output.len(), fuse.get()), (3, 1000));
}
