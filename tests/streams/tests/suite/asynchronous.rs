//! The async adaptors, on tokio.

use std::cell::Cell;
use std::time::Duration;

use futures_util::stream::{self, FusedStream};
use futures_util::{FutureExt, Stream, StreamExt};
use ssrt::Machine;
use ssrt_streams::committed_rows::Change::{Begin, Commit, Row};
use ssrt_streams::committed_rows::{Applied, Change, CommittedRows};
use ssrt_streams::reverse::{Reverse, Symbol};
use ssrt_streams::swap_columns_v1::SwapColumns;
use tokio::sync::mpsc;

ssrt::ssrt! {
    transducer Digits: bytes -> bytes {
        variables out;
        state Run { b'0'..=b'9' => { out += [curr]; } b'.' => Point, end => [out] }
        state Point { b'0'..=b'9' => Run { out += [".", curr]; } }
    }

    transducer Tokens: bytes -> bytes {
        state Run { "a" | "abc" | "abdx" => { emit ["<", curr, ">"]; } 'b' => Open, end => ["."] }
        state Open { 'b' => Run, }
    }
}

const TRANSACTION: [(Change, u32); 4] = [(Begin, 1), (Row, 10), (Row, 11), (Commit, 1)];

fn block_on<F: Future>(future: F) -> F::Output {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build();
    runtime.unwrap().block_on(future)
}

fn channel<T>() -> (mpsc::Sender<T>, impl Stream<Item = T> + Unpin) {
    let (sender, mut receiver) = mpsc::channel(1);
    (
        sender,
        stream::poll_fn(move |context| receiver.poll_recv(context)),
    )
}

#[test]
fn a_task_gets_what_run_gives() {
    let input = TRANSACTION.repeat(500);
    let expected = CommittedRows::run_with_origins(input.clone()).unwrap();
    let output: Vec<_> = block_on(async {
        let (sender, symbols) = channel();
        let output = CommittedRows::start_with_origins().stream_async(symbols);
        let reader = tokio::spawn(output.map(Result::unwrap).collect());
        for symbol in input {
            sender.send(symbol).await.unwrap();
        }
        drop(sender);
        reader.await.unwrap()
    });
    assert_eq!(output, expected);
}

#[test]
fn input_is_read_only_as_output_is_taken() {
    let read = Cell::new(0);
    let endless = stream::iter(TRANSACTION)
        .cycle()
        .inspect(|_| read.set(read.get() + 1));
    let mut output = CommittedRows::start().stream_async(endless);
    assert_eq!(read.get(), 0);
    for expected in [4, 4, 4, 8] {
        assert!(block_on(output.next()).unwrap().is_ok());
        assert_eq!(read.get(), expected);
    }
}

#[test]
fn a_wait_that_times_out_loses_nothing() {
    block_on(async {
        let (sender, symbols) = channel();
        let mut output = CommittedRows::start().stream_async(symbols);
        for symbol in TRANSACTION {
            let wait = tokio::time::timeout(Duration::from_millis(1), output.next());
            assert!(wait.await.is_err());
            sender.send(symbol).await.unwrap();
        }
        drop(sender);
        let output: Vec<_> = output.map(Result::unwrap).collect().await;
        assert_eq!(output, CommittedRows::run(TRANSACTION).unwrap());
    });
}

#[test]
fn it_can_be_saved_between_polls() {
    let mut output = CommittedRows::start().stream_async(stream::iter(TRANSACTION));
    assert_eq!(block_on(output.next()), Some(Ok((Applied::Commit, 1))));
    let saved = serde_json::to_string(output.machine().unwrap()).unwrap();
    let machine: Machine<CommittedRows, u32> = serde_json::from_str(&saved).unwrap();
    let rest: Vec<_> = block_on(machine.stream_async(stream::empty()).collect());
    assert_eq!(rest, [Ok((Applied::Row, 10)), Ok((Applied::Row, 11))]);
}

#[test]
fn a_ready_input_that_settles_nothing_does_not_starve_other_tasks() {
    let symbols = stream::iter(0..5000).map(|value| (Symbol::Item, value));
    let mut output = Reverse::start().stream_async(symbols);
    assert_eq!(output.next().now_or_never(), None);
    assert_eq!(block_on(output.next()), Some(Ok((Symbol::Item, 4999))));
    assert!(!output.is_terminated());

    let mut output = SwapColumns::start().stream_async(stream::repeat("x").take(100));
    assert_eq!(output.next().now_or_never(), None);
    assert_eq!(block_on(output.next()), Some(Ok(vec![b'x'; 100])));
}

#[test]
fn a_rejection_is_the_last_item() {
    for (tail, at_end) in [
        (&[(Row, 1), (Begin, 1), (Commit, 1)][..], false),
        (&[(Begin, 1)], true),
    ] {
        let input = stream::iter([&TRANSACTION, tail].concat());
        let mut output = CommittedRows::start().stream_async(input);
        let items: Vec<_> = block_on(output.by_ref().collect());
        let rejected = items.last().unwrap().as_ref().unwrap_err();
        assert_eq!(
            (items.len(), rejected.position(), rejected.at_end()),
            (4, 5, at_end)
        );
        assert!(output.is_terminated() && block_on(output.next()).is_none());
    }
}

#[test]
fn every_split_of_bytes_gives_the_same_output() {
    let input = b"one,two,three\nfour\nfive,six";
    for size in 1..=input.len() {
        // This input is not `Unpin`, and is pending before each chunk.
        let chunks = stream::iter(input.chunks(size)).then(|chunk| {
            tokio::task::yield_now()
                .map(move |()| async move { chunk })
                .flatten()
        });
        let output = SwapColumns::start_with_origins().stream_async(chunks);
        let output: Vec<_> = block_on(output.map(Result::unwrap).collect());
        assert!(output.iter().all(|chunk| !chunk.is_empty()));
        assert_eq!(
            output.concat(),
            SwapColumns::run_with_origins(input).unwrap()
        );
    }
}

#[test]
fn bytes_settled_before_a_rejection_come_first() {
    for (chunks, position) in [(["12x3", "4"], 3), (["12", "."], 3)] {
        let mut output = Digits::start().stream_async(stream::iter(chunks));
        let items = output
            .by_ref()
            .map(|item| item.map_err(|rejected| rejected.position()));
        assert_eq!(
            block_on(items.collect::<Vec<_>>()),
            [Ok(b"12".to_vec()), Err(position)]
        );
        assert!(output.is_terminated());
    }
}

#[test]
fn undecided_bytes_are_decided_at_the_end_and_their_output_comes_first() {
    for (input, written, rejection) in [
        ("abca", "<abc><a>.", None),
        ("aab", "<a><a>", Some((3, true))),
        ("aabd", "<a><a>", Some((4, false))),
    ] {
        let mut chunks = input.as_bytes().chunks(1).map(Some).chain([None]);
        let chunks = stream::poll_fn(|_| chunks.next().expect("no poll after the end").into());
        let mut items: Vec<_> = block_on(Tokens::start().stream_async(chunks).collect());
        let rejected = items.pop_if(|item| item.is_err()).and_then(Result::err);
        let output = Vec::from_iter(items.into_iter().flat_map(Result::unwrap));
        assert_eq!(output, written.as_bytes());
        assert_eq!(
            rejected.map(|why| (why.position(), why.at_end())),
            rejection
        );
    }
}

/// Reads as `select!` does, which waits for ever on a stream that says it has terminated.
#[track_caller]
fn assert_terminates_with_none(mut output: impl FusedStream + Unpin) {
    loop {
        assert!(!output.is_terminated());
        if block_on(output.next()).is_none() {
            return assert!(output.is_terminated());
        }
    }
}

#[test]
fn a_stream_is_terminated_only_once_it_has_yielded_none() {
    for text in ["", "a,b\n", "a,b"] {
        assert_terminates_with_none(SwapColumns::start().stream_async(stream::iter([text])));
    }
    for text in ["1x", "1."] {
        assert_terminates_with_none(Digits::start().stream_async(stream::iter([text])));
    }
    for range in [0..0, 0..4, 0..2, 1..4] {
        let input = stream::iter(TRANSACTION[range].to_vec());
        assert_terminates_with_none(CommittedRows::start().stream_async(input));
    }
    assert_terminates_with_none(Reverse::start().stream_async(stream::iter([(Symbol::Item, 1)])));
}
