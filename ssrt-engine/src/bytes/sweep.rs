//! A state's sweep, on the runtime's vector scans.

use std::ops::Range;

use ssrt_dsl::model::{LetterId, RegisterId};
use ssrt_dsl::plan::{self, Action, BackUp, Context, Op, Part, Place, Side, Turn};
use ssrt_runtime::__private::prelude::{Bitmap, ByteCell, Chunk, Detected, Rewrites, Window};
use ssrt_runtime::__private::{Formula, Translation};

use super::classes::{self, Conjunctions};
use super::store::Store;
use super::tables;

pub type Input<'a> = Chunk<'a, Detected>;

pub struct Sweep {
    exits: Conjunctions,
    work: Work,
    stores: Vec<RegisterId>,
    context: Context,
    keeps_window: bool,
    /// Each stretch that it goes back over from a candidate: the bytes that end it, and its most bytes.
    back_up: Vec<(Bitmap, usize)>,
}

/// The plan's actions of the same names.
enum Work {
    Run(Vec<(Place, Side)>, Option<(Bitmap, Vec<Op>)>),
    Deal(Vec<(Place, Turn)>),
    Filter(Place, Conjunctions, Vec<Translation<Conjunctions>>),
    Rewrite(Place, Bitmap, Box<Rewrites>),
}

/// What a state's sweep knows of the chunk ahead.
#[derive(Clone, Copy, Default)]
pub struct Searched {
    window: Window,
    /// It has backed up from the candidate before this index, and must not search that text again.
    pub until: usize,
}

impl Sweep {
    pub fn new(planned: &plan::Sweep, back_up: &[BackUp]) -> Option<Self> {
        let work = match &planned.action {
            Action::Run { places, reset } => {
                let reset = match reset {
                    Some(reset) => Some((classes::bitmap(&reset.bytes)?, reset.ops.clone())),
                    None => None,
                };
                Work::Run(places.clone(), reset)
            }
            Action::Deal(hands) => Work::Deal(hands.clone()),
            Action::Filter {
                place,
                dropped,
                translations,
            } => Work::Filter(
                *place,
                classes::formula(dropped)?,
                classes::translations(translations, classes::formula)?,
            ),
            Action::Rewrite {
                place,
                changed,
                texts,
            } => Work::Rewrite(
                *place,
                classes::bitmap(changed)?,
                tables::rewrites(texts.iter().map(|(byte, text)| (*byte, &text[..]))),
            ),
        };
        let back_up = back_up.iter().map(|BackUp { until, at_most }| {
            Some((classes::bitmap(until)?, at_most.unwrap_or(usize::MAX)))
        });
        Some(Self {
            exits: classes::formula(&planned.exits)?,
            work,
            stores: planned.stores.clone(),
            context: planned.context.clone(),
            keeps_window: planned.keeps_window(),
            back_up: back_up.collect::<Option<_>>()?,
        })
    }

    /// Takes bytes from the index `from`, and returns the index of the first that it left.
    pub fn run<C: ByteCell>(
        &self,
        store: &mut Store<C>,
        input: Input<'_>,
        from: usize,
        searched: &mut Searched,
    ) -> usize {
        let state_before = |at| match (&self.context, input.before(at)) {
            (Context::State(other, bytes), Some(byte)) => {
                bytes.contains(LetterId(byte.into())).then_some(*other)
            }
            _ => None,
        };
        let applies = match self.context {
            Context::Nothing => from >= searched.until,
            Context::Register(register) => store.registers[register] == input.before(from),
            Context::State(..) => state_before(from).is_none(),
        };
        if !applies {
            return from;
        }
        let at = self.scan(store, input, from, searched);
        if at != from {
            for &register in &self.stores {
                store.registers[register] = input.before(at);
            }
            store.state = state_before(at).unwrap_or(store.state);
        }
        at
    }

    fn scan<C: ByteCell>(
        &self,
        store: &mut Store<C>,
        input: Input<'_>,
        from: usize,
        searched: &mut Searched,
    ) -> usize {
        if !self.keeps_window {
            searched.window = Window::default();
        }
        match &self.work {
            Work::Run(places, reset) => {
                let exits = formula(&self.exits, &store.registers);
                let mut to = input.find(from, &mut searched.window, exits);
                if !self.back_up.is_empty() {
                    searched.until = to + 1;
                }
                for &(until, at_most) in &self.back_up {
                    to = input.back_up(from.max(to.saturating_sub(at_most)), to, until);
                }
                let from = match reset {
                    Some((bytes, ops)) => reset_run(store, input, from..to, *bytes, ops),
                    None => from,
                };
                put_run(store, input, places, from..to);
                to
            }
            Work::Deal(hands) => {
                let exits = formula(&self.exits, &store.registers);
                let stop = input.find(from, &mut searched.window, exits);
                let to = stop - (stop - from) % 2;
                for &(place, turn) in hands {
                    let target = store.buffer(place, Side::Back);
                    match turn {
                        Turn::First => input.deal::<0, C>(from..to, target),
                        Turn::Second => input.deal::<1, C>(from..to, target),
                    }
                }
                to
            }
            Work::Filter(place, dropped, translations) => {
                let (registers, target) = store.registers_and_back(*place);
                let [exits, dropped] = [&self.exits, dropped].map(|one| formula(one, registers));
                input.filter(from, exits, dropped, &translations[..], target)
            }
            Work::Rewrite(place, changed, texts) => {
                let (registers, target) = store.registers_and_back(*place);
                input.rewrite(
                    from,
                    formula(&self.exits, registers),
                    *changed,
                    texts,
                    target,
                )
            }
        }
    }
}

fn formula<'a>(conjunctions: &'a Conjunctions, registers: &'a [Option<u8>]) -> Formula<'a> {
    Formula {
        conjunctions,
        registers,
    }
}

/// Does what the last of `bytes` in a run does, and returns the index after it.
fn reset_run<C: ByteCell>(
    store: &mut Store<C>,
    input: Input<'_>,
    run: Range<usize>,
    bytes: Bitmap,
    ops: &[Op],
) -> usize {
    let Some(after) = input.after_last(run.start, run.end, bytes) else {
        return run.start;
    };
    for op in ops {
        match *op {
            Op::Put(place, side, Part::Symbol(_)) => {
                input.append(run.start..after, store.buffer(place, side));
            }
            _ => store.rearrange(op),
        }
    }
    after
}

/// Puts each byte of a range in each place, in turn.
pub fn put_run<C: ByteCell>(
    store: &mut Store<C>,
    input: Input<'_>,
    places: &[(Place, Side)],
    run: Range<usize>,
) {
    for &(place, side) in places {
        match side {
            Side::Back => input.append(run.clone(), store.buffer(place, side)),
            Side::Front => input.prepend_each(run.clone(), store.buffer(place, side)),
        }
    }
}
