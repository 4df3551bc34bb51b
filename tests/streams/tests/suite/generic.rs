//! What code that is generic over transducers can prove.

use std::thread;

use ssrt::{ByteMachine, ByteTransducer, KeyedRunner, Machine, Origins, Transducer, WithOrigins};
use ssrt_streams::splice::Splice;
use ssrt_streams::swap_columns_v1::SwapColumns;

fn on_another_thread<M: Send + Sync + Unpin>(machine: M) -> M {
    thread::scope(|scope| scope.spawn(|| machine).join().unwrap())
}

fn words<T: Transducer<Output: Send + Sync + Unpin>>() -> usize {
    let mut machine: Machine<T, String, WithOrigins> = T::start_with_origins();
    let mut runner = KeyedRunner::<T, u8, u8>::new();
    machine.push(T::INPUTS[0], String::new()).unwrap();
    drop(runner.push(0, T::INPUTS[0], 0).ok());
    on_another_thread(machine).buffered() + on_another_thread(runner).buffered()
}

fn bytes<T: ByteTransducer, O: Origins>() -> usize {
    let mut machine = ByteMachine::<T, O>::default();
    machine.feed(b"abc").unwrap();
    on_another_thread(machine).buffered()
}

#[test]
fn machines_cross_threads() {
    assert_eq!(words::<Splice>(), 2);
    assert_eq!(bytes::<SwapColumns, WithOrigins>(), 3);
}
