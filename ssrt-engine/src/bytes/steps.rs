//! Executes a step's operations.

use std::ops::Range;
use std::rc::Rc;

use ssrt_dsl::model::{CalleeId, CaptureId, Extensions, Operand, Value};
use ssrt_dsl::plan::{Body, ByteMap, Op, Part, Place, Side, Source, Stores};
use ssrt_runtime::__private::Buffer;
use ssrt_runtime::__private::prelude::{ByteCell, Digits};

use super::store::Store;
use super::sweep::Input;
use super::tables::RangeMap;

/// What a step has read, as indices in `input`.
pub struct StepInput<'a> {
    pub input: Input<'a>,
    pub bytes: &'a [u8],
    pub matched: Range<usize>,
    pub captures: &'a [(CaptureId, Range<usize>)],
    /// That of all that the step writes, but for the bytes of the input.
    pub origin: u64,
}

impl StepInput<'_> {
    #[inline(always)]
    fn curr(&self) -> u8 {
        self.bytes[self.matched.end - 1]
    }

    #[inline]
    pub fn range(&self, source: Source) -> Range<usize> {
        let Source::Capture(id) = source else {
            return self.matched.clone();
        };
        let found = self.captures.iter().find(|capture| capture.0 == id);
        found
            .expect("the table finds each capture that is read")
            .1
            .clone()
    }
}

/// Runs the transducers that a word calls.
pub trait Callees<C> {
    /// What these, the innermost first, make of a stretch of the input. It may be taken away.
    fn call(&mut self, chain: &[CalleeId], read: &StepInput<'_>, source: Source) -> &mut Buffer<C>;
}

pub struct Executor<'t, K> {
    extensions: &'t Extensions,
    callees: K,
    /// The maps that have been applied to ranges.
    range_maps: Vec<(Rc<ByteMap>, RangeMap)>,
    /// The new values of the registers that one step stores in.
    values: Vec<Option<u8>>,
}

impl<'t, K> Executor<'t, K> {
    pub fn new(extensions: &'t Extensions, callees: K) -> Self {
        Self {
            extensions,
            callees,
            range_maps: Vec::new(),
            values: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn take<C: ByteCell>(&mut self, store: &mut Store<C>, body: &Body, read: &StepInput<'_>)
    where
        K: Callees<C>,
    {
        // An `end` block that tests no byte may follow none.
        let curr = || {
            read.bytes
                .get(read.matched.end.wrapping_sub(1))
                .copied()
                .unwrap_or(0)
        };
        let target = body.run(
            store,
            |store, guard| store.holds(guard, curr()),
            #[inline(always)]
            |store, ops| {
                for op in ops {
                    match op {
                        Op::Put(place, side, part) if !matches!(part, Part::Content(_)) => {
                            self.put(store, (*place, *side), part, read)
                        }
                        Op::Store(stores) => match stores[..] {
                            [(register, value)] => {
                                store.registers[register] = self.value(store, value, read)
                            }
                            _ => self.store_all(store, stores, read),
                        },
                        _ => store.rearrange(op),
                    }
                }
            },
        );
        if let Some(target) = target {
            store.state = target.state;
        }
    }

    fn store_all<C>(&mut self, store: &mut Store<C>, stores: &Stores, read: &StepInput<'_>) {
        for &(_, value) in stores {
            self.values.push(self.value(store, value, read));
        }
        for (&(register, _), value) in stores.iter().zip(self.values.drain(..)) {
            store.registers[register] = value;
        }
    }

    /// Writes a part that is not a variable's content.
    #[inline(always)]
    pub fn put<C: ByteCell>(
        &mut self,
        store: &mut Store<C>,
        (place, side): (Place, Side),
        part: &Part,
        read: &StepInput<'_>,
    ) where
        K: Callees<C>,
    {
        let (input, origin) = (read.input, read.origin);
        let put_text = |store: &mut Store<C>, text: &[u8]| match side {
            Side::Front => store.buffer(place, side).prepend_text(text, origin),
            Side::Back => store.buffer(place, side).append_text(text, origin),
        };
        match part {
            Part::Symbol(item) => {
                let byte = item
                    .value()
                    .and_then(|value| self.value(store, value, read));
                let cell = C::new(byte.expect("the `unset` check passed"), origin);
                match side {
                    Side::Front => store.buffer(place, side).push_front(cell),
                    Side::Back => store.buffer(place, side).push_back(cell),
                }
            }
            Part::Text(text) => put_text(store, text),
            Part::Mapped(Source::Curr, map) => put_text(store, map.text(read.curr())),
            Part::Count(counter, plus) => {
                let digits = Digits::of(store.counters[*counter].saturating_add(*plus));
                put_text(store, digits.text());
            }
            Part::Input(source) => match side {
                Side::Front => input.prepend(read.range(*source), store.buffer(place, side)),
                Side::Back => input.append(read.range(*source), store.buffer(place, side)),
            },
            Part::Mapped(source, map) => {
                self.put_mapped(
                    store.buffer(place, side),
                    side,
                    map,
                    input,
                    read.range(*source),
                );
            }
            Part::Call(source, chain) => {
                let text = self.callees.call(chain, read, *source);
                match side {
                    Side::Front => text.prepend_to(store.buffer(place, side)),
                    Side::Back => text.append_to(store.buffer(place, side)),
                }
            }
            Part::Content(_) => unreachable!("the store moves contents"),
        }
    }

    fn put_mapped<C: ByteCell>(
        &mut self,
        target: &mut Buffer<C>,
        side: Side,
        map: &Rc<ByteMap>,
        input: Input<'_>,
        range: Range<usize>,
    ) {
        let maps = &mut self.range_maps;
        let index = maps.iter().position(|known| Rc::ptr_eq(&known.0, map));
        let index = index.unwrap_or_else(|| {
            maps.push((map.clone(), RangeMap::new(map)));
            maps.len() - 1
        });
        let map = &maps[index].1;
        let append = |target: &mut Buffer<C>| {
            input.map_range(
                range,
                map.irregular,
                &map.translations[..],
                &map.texts,
                target,
            );
        };
        match side {
            Side::Back => append(target),
            Side::Front => {
                let mut text = Buffer::default();
                append(&mut text);
                text.prepend_to(target);
            }
        }
    }

    #[inline(always)]
    fn value<C>(&self, store: &Store<C>, value: Value, read: &StepInput<'_>) -> Option<u8> {
        match value {
            Value::Curr => Some(read.curr()),
            Value::Register(register) => store.registers[register],
            Value::Computed(id) => {
                self.extensions.computed[id].evaluate(&|operand| match operand {
                    Operand::Curr => read.curr(),
                    Operand::Register(id) => store.registers[id].expect("the `unset` check passed"),
                    Operand::Capture(id) => read.bytes[read.range(Source::Capture(id)).start],
                })
            }
        }
    }
}
