//! The clock and the timers in a checkpoint.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::mem;

use serde::{Deserialize, Serialize, ser};

use super::fault::{ClockFault, Fault};
use crate::scheduled::Timing;
use crate::scheduler::{Queue, Scheduler};
use crate::time::{Moment, Scale};

/// Times are decimal text, as not every format has integers of 128 bits, or infinite floats.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Clock", deny_unknown_fields)]
pub(super) struct ClockRecord {
    unit: String,
    now: Option<String>,
    /// In the order of firing: a machine's number from 0, and when it is due if there is a clock yet.
    timers: Vec<(u64, Option<String>)>,
}

impl ClockRecord {
    /// `None` for a transducer without a clock. It has the timers whose machines have a `place`.
    pub fn of<Q: Queue<Moment>, E: ser::Error>(
        scale: Option<Scale>,
        Scheduler { clock: now, timers }: &Scheduler<Moment, Q>,
        place: impl Fn(Q::Id) -> Option<usize>,
    ) -> Result<Option<Self>, E> {
        let Some(scale) = scale else { return Ok(None) };
        let unit = unit(scale).ok_or_else(|| {
            E::custom(
                "cannot write a checkpoint, as an `Instant` means nothing to another process; \
                 make the clock a `SystemTime` or a `Duration`",
            )
        })?;
        let timers = timers
            .iter()
            .filter_map(|(id, due)| Some((place(id)? as u64, now.map(|_| text(scale, due)))));
        Ok(Some(Self {
            unit: unit.into(),
            now: now.map(|now| text(scale, now)),
            timers: timers.collect(),
        }))
    }

    /// The scheduler, if it fits these `machines`, each of which is an id and a state.
    pub fn restore<T: Timing<D>, D, Q: Queue<Moment>>(
        record: Option<Self>,
        machines: &[(Q::Id, T::State)],
    ) -> Result<Scheduler<Moment, Q>, Fault> {
        let (record, scale) = match (record, T::SCALE) {
            (Some(record), Some(scale)) if unit(scale) == Some(&record.unit) => (record, scale),
            (None, None) => return Ok(Scheduler::default()),
            (found, scale) => {
                let found = found.map(|record| record.unit);
                return Err(ClockFault::Unit(found, scale.and_then(unit)).into());
            }
        };
        let read = |time: Option<String>| {
            let time = time.map(|text| parse(scale, &text).ok_or(ClockFault::Time(text)));
            time.transpose()
        };
        let now = read(record.now)?;
        let (mut timers, mut earliest) = (Q::default(), now);
        let mut unclaimed: Vec<_> = machines.iter().map(|it| T::wait(it.1).is_some()).collect();
        for (number, due) in record.timers {
            let place = usize::try_from(number).unwrap_or(usize::MAX);
            if !unclaimed.get_mut(place).is_some_and(mem::take) {
                return Err(ClockFault::NoSuchTimer(number).into());
            }
            let ((id, state), due) = (machines[place], read(due)?);
            let latest = now.and_then(|now| T::deadline(state, now));
            let is_too_late = latest.is_some() && due > latest;
            if due.is_some() != now.is_some() || due < earliest || is_too_late {
                return Err(ClockFault::Due(number).into());
            }
            earliest = due;
            timers.set(id, Some(due.unwrap_or_default()));
        }
        // A timer can only stop by firing.
        match unclaimed.iter().position(|&is_missing| is_missing) {
            Some(place) if now.is_none() => Err(ClockFault::MissingTimer(place).into()),
            _ => Ok(Scheduler { clock: now, timers }),
        }
    }
}

fn unit(scale: Scale) -> Option<&'static str> {
    match scale {
        Scale::Integer | Scale::Wide => Some("integer"),
        Scale::Double | Scale::Single => Some("float"),
        Scale::Duration => Some("nanoseconds"),
        Scale::SystemTime => Some("unix nanoseconds"),
        Scale::Instant => None,
    }
}

fn text(scale: Scale, moment: Moment) -> String {
    match scale {
        Scale::Wide => moment.to_wide().to_string(),
        Scale::Double | Scale::Single => moment.to_float().to_string(),
        _ => moment.0.to_string(),
    }
}

fn parse(scale: Scale, text: &str) -> Option<Moment> {
    match scale {
        Scale::Wide => text.parse().ok().map(Moment::of_wide),
        Scale::Double | Scale::Single => {
            scale.convert(Moment::of_float(text.parse().ok()?)?, Scale::Double)
        }
        _ => text.parse().ok().map(Moment),
    }
}
