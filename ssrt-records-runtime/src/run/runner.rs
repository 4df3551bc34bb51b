//! Joins the reader, the letters and the machines.

use std::mem::replace;
use std::sync::Arc;

use ssrt_records::{Batch, Event, Format, Line, Options, Reader, Record};
use ssrt_runtime::__private::Buffer;
use ssrt_runtime::__private::prelude::ByteCell;

use super::layout::Layout;
use super::machines::Machines;
use super::observer::Observer;
use super::steps::Steps;
use crate::clock::Moment;
use crate::letters::{Chooser, Condition, InBatch, Unreadable, Unseen};
use crate::notice::Notice;
use crate::report::{Reason, RecordError, quoted};
use crate::value::{Kind, Number, TimeReader};

/// Runs the steps `P` on chunks of bytes. After an error it is of no use but for its output.
pub struct Runner<P: Steps<C>, C> {
    layout: Arc<Layout>,
    reader: Reader,
    run: Run<P, C>,
}

struct Run<P: Steps<C>, C> {
    chooser: Chooser,
    unseen: Unseen,
    machines: Machines<P, C>,
    /// Whether it could never show that a key has had an inert letter.
    skips_inert: bool,
    /// That of the last record, which is the origin of `finally`.
    last_line: u64,
    /// How far a record may lag the clock, until one has been reported.
    shortest_after: Option<Number>,
    /// Whether a guess has been reported that put a time back, and one that put a time forward.
    has_guessed: [bool; 2],
    /// How far a stray time has put the clock ahead of the records. The clock cannot go back, so
    /// their times are shifted by this much, or no timer would fire until they caught up.
    shift: Option<Number>,
}

impl<P: Steps<C>, C: ByteCell> Runner<P, C> {
    /// `options` are those of [`Schema::reader_options`](crate::letters::Schema::reader_options).
    pub fn new(layout: Arc<Layout>, steps: P, options: Options) -> Self {
        let shortest_after = layout.states.iter().filter_map(|state| state.after).min();
        let has_origins = C::plain(&mut Buffer::default()).is_none();
        let run = Run {
            chooser: Chooser::new(&layout.schema),
            unseen: Unseen::new(&layout.schema, &layout.key, layout.clock),
            machines: Machines::new(&layout, steps),
            last_line: 0,
            skips_inert: !layout.key.is_empty()
                && layout.ends_silently
                && layout.live_at_start.is_some()
                && !(has_origins && shortest_after.is_some()),
            shortest_after,
            has_guessed: [false; 2],
            shift: None,
        };
        let reader = Reader::new(options);
        Self {
            layout,
            reader,
            run,
        }
    }

    pub fn feed(
        &mut self,
        bytes: &[u8],
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        let (layout, run) = (&self.layout, &mut self.run);
        (self.reader).feed(bytes, |event| run.event(layout, event, observer))
    }

    /// Ends one input. What is fed after this is another, with its own header and line numbers.
    pub fn end_input(&mut self, observer: &mut impl Observer<C>) -> Result<(), RecordError> {
        let (layout, run) = (&self.layout, &mut self.run);
        (self.reader).finish(|event| run.event(layout, event, observer))?;
        run.machines.input += 1;
        Ok(())
    }

    /// Ends the run, after its last input.
    pub fn finish(&mut self, observer: &mut impl Observer<C>) -> Result<(), RecordError> {
        let Run {
            machines,
            unseen,
            last_line,
            ..
        } = &mut self.run;
        let outcome = machines.finish(&self.layout, observer);
        if outcome.is_ok() {
            machines
                .sink
                .output
                .append_text(&self.layout.finally, *last_line);
        }
        for notice in unseen.finish(&self.layout.schema) {
            observer.notice(notice, &mut machines.sink.output);
        }
        outcome
    }

    pub(crate) fn advance_clock(
        &mut self,
        moment: Moment<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        let now = self.run.value_of(&self.layout, moment);
        let now = now.map_err(|why| Reason::Clock(why).at(None))?;
        let now = self.run.shifted(now);
        self.run.machines.advance(&self.layout, now, observer)
    }

    /// All that is settled and was not yet taken.
    pub fn output(&mut self) -> &mut Buffer<C> {
        &mut self.run.machines.sink.output
    }

    /// Lets the warnings of fields that no record has wait for the end, when they are certain.
    pub fn set_will_end(&mut self, will_end: bool) {
        self.run.unseen.will_end = will_end;
    }

    pub fn set_max_keys(&mut self, most: Option<usize>) {
        self.run.machines.max_keys = most.unwrap_or(usize::MAX);
    }

    pub fn set_max_held(&mut self, most: Option<usize>) {
        self.run.machines.set_max_held(most);
    }

    pub fn live_keys(&self) -> usize {
        self.run.machines.live_keys()
    }

    /// How many keys were rejected, and how many later records of those were skipped.
    pub fn rejections(&self) -> (u64, u64) {
        let machines = &self.run.machines;
        (machines.rejected_keys, machines.skipped_records)
    }
}

impl<P: Steps<C>, C: ByteCell> Run<P, C> {
    #[inline(always)]
    fn event(
        &mut self,
        layout: &Layout,
        event: &Event<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        match *event {
            Event::Record(ref record) => self.lone_record(layout, record, observer),
            Event::Batch(batch) => self.batch(layout, batch, observer),
            Event::Blank(line) if layout.schema.format == Format::Lines => {
                self.lone_record(layout, &line.into(), observer)
            }
            Event::Blank(_) => Ok(()),
            Event::Header(line) => {
                match layout
                    .schema
                    .letter_if(|it| matches!(it, Condition::Header))
                {
                    Some(letter) => self.without_fields(layout, letter, line, observer),
                    None => Ok(()),
                }
            }
            Event::Malformed(line, ref fault) => {
                let why = |_: &mut Chooser| Reason::Malformed(fault.clone());
                self.malformed(layout, line, why, None, observer)
            }
            Event::Warning(line, ref warning) => {
                let notice =
                    Notice::Guess(self.machines.at(line.number, line.text), warning.clone());
                observer.notice(notice, &mut self.machines.sink.output);
                Ok(())
            }
        }
    }

    #[inline(never)]
    fn batch(
        &mut self,
        layout: &Layout,
        batch: Batch<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        self.chooser.start_batch();
        for (start, line) in batch.lines() {
            self.record(
                layout,
                &line.into(),
                Some((batch.text.as_bytes(), start)),
                observer,
            )?;
        }
        Ok(())
    }

    fn lone_record(
        &mut self,
        layout: &Layout,
        record: &Record<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        self.record(layout, record, None, observer)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record(
        &mut self,
        layout: &Layout,
        record: &Record<'_>,
        batch: InBatch<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        let (schema, line) = (&layout.schema, &record.line);
        let letter = match self.chooser.choose(schema, record, batch) {
            Ok(Some(letter)) => letter,
            Ok(None) => {
                let is_blank = line.text.trim().is_empty();
                return Err(Reason::NoLetter { is_blank }
                    .at(Some(self.machines.at(line.number, line.text))));
            }
            Err(Unreadable(field)) => {
                let why = |chooser: &mut Chooser| bad_field(layout, chooser, field, record);
                return self.malformed(layout, *line, why, Some(field), observer);
            }
        };
        self.last_line = line.number;
        let has_warned = self.chooser.guess.is_some() && self.tell_guess(layout, *line, observer);
        if let Some(now) = layout.clock.and_then(|field| self.chooser.number(field)) {
            let now = self.shifted(now);
            match self.machines.scheduler.clock() {
                Some(clock) if now == clock || (has_warned && now < clock) => {}
                Some(clock) if now < clock => self.check_lag(layout, clock - now, *line, observer),
                _ => self.machines.advance(layout, now, observer)?,
            }
        }
        let goes_unseen = || self.machines.rejected_keys == 0 && !observer.watches_steps();
        if self.skips_inert && schema.letters[letter].is_inert && goes_unseen() {
            self.watch(layout, record, &[], observer);
            return Ok(());
        }
        self.chooser.complete(schema, letter, record, batch);
        self.watch(
            layout,
            record,
            &schema.letters[letter].late_extracts,
            observer,
        );
        (self.machines).read(layout, letter, &self.chooser.curr(record), observer)
    }

    #[inline(always)]
    fn watch(
        &mut self,
        layout: &Layout,
        record: &Record<'_>,
        late: &[usize],
        observer: &mut impl Observer<C>,
    ) {
        if self.unseen.is_watching() {
            for notice in (self.unseen).see(&layout.schema, (record, &self.chooser), late) {
                observer.notice(notice, &mut self.machines.sink.output);
            }
        }
    }

    /// The time on the clock for a record's time.
    #[inline(always)]
    fn shifted(&mut self, now: Number) -> Number {
        let Some(shift) = self.shift else {
            return now;
        };
        // A time from the stray host again must not move the clock twice as far.
        let is_nearer = |clock| now + shift - clock <= clock - now;
        if self.machines.scheduler.clock().is_some_and(is_nearer) {
            return now + shift;
        }
        self.shift = None;
        now
    }

    /// Returns whether it warned.
    #[cold]
    fn tell_guess(
        &mut self,
        layout: &Layout,
        line: Line<'_>,
        observer: &mut impl Observer<C>,
    ) -> bool {
        let Some((field, guess)) = self.chooser.guess.take() else {
            return false;
        };
        if guess.is_return {
            let clock = self.machines.scheduler.clock();
            self.shift = clock
                .zip(self.chooser.number(field))
                .map(|(clock, now)| clock - now);
        }
        let is_new = !replace(&mut self.has_guessed[usize::from(guess.step > 0)], true);
        if is_new {
            let notice = Notice::Placed {
                at: self.machines.at(line.number, line.text),
                field: layout.schema.fields[field].name.clone(),
                is_clock: layout.clock == Some(field),
                guess,
            };
            observer.notice(notice, &mut self.machines.sink.output);
        }
        is_new
    }

    #[cold]
    fn malformed(
        &mut self,
        layout: &Layout,
        line: Line<'_>,
        why: impl Fn(&mut Chooser) -> Reason,
        field: Option<usize>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        match layout
            .schema
            .letter_if(|it| matches!(it, Condition::Malformed))
        {
            Some(letter) => {
                if let Some(notice) = self.unseen.see_malformed(field, || why(&mut self.chooser)) {
                    observer.notice(notice, &mut self.machines.sink.output);
                }
                self.without_fields(layout, letter, line, observer)
            }
            None => {
                let at = self.machines.at(line.number, line.text);
                Err(why(&mut self.chooser)
                    .at(Some(at))
                    .exceptional(self.unseen.has_seen(field)))
            }
        }
    }

    #[cold]
    fn without_fields(
        &mut self,
        layout: &Layout,
        letter: usize,
        line: Line<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        self.chooser.clear();
        self.last_line = line.number;
        (self.machines).read(layout, letter, &self.chooser.curr(&line.into()), observer)
    }

    fn check_lag(
        &mut self,
        layout: &Layout,
        lag: Number,
        line: Line<'_>,
        observer: &mut impl Observer<C>,
    ) {
        if self
            .shortest_after
            .take_if(|shortest| lag >= *shortest)
            .is_some()
        {
            let kind = layout.clock.map(|field| &layout.schema.fields[field].kind);
            let unit = if matches!(kind, Some(Kind::Time(..))) {
                "s"
            } else {
                ""
            };
            let (at, lag) = (
                self.machines.at(line.number, line.text),
                format!("{lag}{unit}"),
            );
            observer.notice(Notice::Late { at, lag }, &mut self.machines.sink.output);
        }
    }

    fn value_of(&mut self, layout: &Layout, moment: Moment<'_>) -> Result<Number, String> {
        let parser = layout.clock.and_then(|field| self.chooser.parser(field));
        let parser = parser.ok_or("the transducer has no `clock`")?;
        let is_relative = parser.times().is_some_and(|times| times.is_relative());
        match moment {
            Moment::Text(text) => {
                let value = parser.read(text.as_bytes());
                let why = || format!("{} {}", quoted(text), parser.why_not(text.as_bytes()).why);
                let value = value.ok_or_else(why)?;
                parser.times().map(TimeReader::accept);
                Ok(value)
            }
            Moment::Number(_) if is_relative => {
                Err("its times have no year, so give it a text in their format".to_owned())
            }
            Moment::Number(number) => Ok(number),
        }
    }
}

fn bad_field(layout: &Layout, chooser: &mut Chooser, field: usize, record: &Record<'_>) -> Reason {
    let text = chooser
        .curr(record)
        .text(field)
        .unwrap_or_default()
        .to_vec();
    let refusal = chooser.parser(field).map(|parser| parser.why_not(&text));
    Reason::BadField {
        field: layout.schema.fields[field].name.clone(),
        text: String::from_utf8_lossy(&text).into_owned(),
        refusal: refusal.unwrap_or_default(),
    }
}
