//! Runs `ssrt` transducers by key on [timely dataflow](timely), across its threads and processes.
//!
//! See [`transduce_by_key`].

mod shard;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use shard::Shard;
use ssrt::__private::Steps;
use ssrt::{Alphabets, KeyedRunner, Origins, Refused};
use timely::ExchangeData;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::StreamVec;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{CapabilitySet, Operator};
use timely::order::TotalOrder;
use timely::progress::Timestamp;

/// A key with one of its output symbols, or what a key's machine or a cap refused.
pub type Outcome<T, K, D, O> = Result<
    (K, <O as Origins>::Symbol<<T as Alphabets>::Output, D>),
    Refused<K, <T as Alphabets>::Input, D>,
>;

/// Sends each `(position, key, letter, value)` to its key's worker, whose `runner` reads it.
///
/// A key's symbols are read in the order of their timestamps, and within one timestamp in the order
/// of their positions, whichever workers they came from. Positions count from 1 and become the
/// origins. Output has the timestamp of the symbol that settled it.
///
/// With `idle`, a key is finished once the stream is more than that many positions past its last
/// symbol. All keys are finished when the input ends. Rejections, and symbols past one of the
/// runner's caps, are errors in the output; they stop nothing.
///
/// In a feedback loop the input cannot end while a key still has output or an error to give at its
/// end, since that would go round the loop. Such a dataflow ends once no key has.
///
/// `T` is any transducer over alphabets that has no `key` or `clock` of its own.
///
/// Every process must run the same build, so that they agree on where a key belongs.
pub fn transduce_by_key<'scope, Time, T, K, D, O>(
    input: StreamVec<'scope, Time, (u64, K, <T as Alphabets>::Input, D)>,
    runner: KeyedRunner<T, K, D, O, impl BuildHasher + 'static>,
    idle: Option<u64>,
) -> StreamVec<'scope, Time, Outcome<T, K, D, O>>
where
    Time: Timestamp + TotalOrder,
    T: Steps<D>,
    K: ExchangeData + Clone + Hash + Eq,
    D: ExchangeData + Clone,
    O: Origins,
{
    let sent = input.map(shard::pack::<T, K, D>);
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let by_key = Exchange::new(move |symbol: &shard::Packed<K, D>| hasher.hash_one(&symbol.1));
    sent.unary_frontier::<CapacityContainerBuilder<Vec<_>>, _, _, _>(by_key, T::NAME, |start, _| {
        let mut held = CapabilitySet::from_elem(start);
        let mut shard = Shard::new(runner, idle);
        let mut waiting = BTreeMap::<Time, Vec<_>>::new();
        move |(input, frontier), output| {
            input.for_each(|stamp, symbols: &mut Vec<_>| {
                let time = stamp.least().cloned().unwrap_or_else(Time::minimum);
                waiting.entry(time).or_default().append(symbols);
                if let Some(capability) = stamp.retain_least(0) {
                    held.insert(capability);
                }
            });
            while let Some(first) = waiting.first_entry()
                && !frontier.less_equal(first.key())
            {
                let (time, symbols) = first.remove_entry();
                advance(&mut held, &time);
                let mut session = output.session(&held);
                shard.read(symbols, &mut |outcome| session.give(outcome));
            }
            match frontier.frontier().first() {
                Some(time) => advance(&mut held, time),
                None => {
                    let mut session = output.session(&held);
                    shard.finish_idle_since(u64::MAX, &mut |outcome| session.give(outcome));
                }
            }
            // In a loop, a capability holds back this operator's own input.
            if waiting.is_empty() && !shard.has_outstanding() {
                held = CapabilitySet::new();
            }
        }
    })
}

/// Gives up the right to send before `time`.
fn advance<Time: Timestamp + TotalOrder>(held: &mut CapabilitySet<Time>, time: &Time) {
    if held.iter().any(|now| now.time() < time) {
        held.downgrade([time]);
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/timely.md")]
struct Manual;
