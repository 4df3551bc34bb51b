//! A clock of each type, without a key.

use std::time::{Duration, Instant, SystemTime};

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct At<T> {
    pub at: T,
}

/// Declares `Silence`, which writes the last beat once none has followed it for some time.
macro_rules! silence {
    ($type:ty, $duration:literal) => {
        ssrt::ssrt! {
            alphabet Pulse for At<$type> { Beat }

            transducer Silence: Pulse -> Pulse {
                clock at;
                registers last;
                state Start { Beat => Alive { last = curr; } }
                state Alive {
                    Beat => Alive { last = curr; }
                    after $duration => { emit [Beat(last)]; }
                }
                state _ { end => [] }
            }
        }
    };
}

/// The origins of what `Silence` writes for beats at these times.
macro_rules! silences {
    ($type:ty, $duration:literal, $times:expr) => {{
        silence!($type, $duration);
        let output = Silence::run_with_origins($times.map(|at| (Pulse::Beat, At { at })));
        Vec::from_iter(output.unwrap().into_iter().map(|symbol| symbol.2))
    }};
}

#[test]
fn deadlines_of_integers_are_exact() {
    assert_eq!(silences!(u8, 100, [0, 99, 199, 255]), [2]);
    assert_eq!(silences!(i8, 255, [-128, 127]), [1]);
    assert_eq!(silences!(i8, 256, [-128, 127]), [0; 0]);
    let last = u64::MAX;
    assert_eq!(silences!(u64, 2, [last - 3, last - 1, last]), [1]);
    let (half, last) = (1 << 127, u128::MAX);
    assert_eq!(silences!(u128, 2, [half - 1, half, last - 1, last]), [2]);
    let last = i128::MAX;
    assert_eq!(silences!(i128, 2, [i128::MIN, last - 1, last]), [1]);
}

#[test]
fn a_nan_leaves_the_clock() {
    let times = [f64::NAN, -1.0, -0.75, f64::NAN, -0.25, 0.0, f64::INFINITY];
    assert_eq!(silences!(f64, 0.5, times), [4, 6]);
    assert_eq!(silences!(f32, 1, [-1.0, -0.0, 0.5]), [1]);
    assert_eq!(silences!(f32, 0.1, [0.1, 0.1 + 0.1]), [1]);
}

#[test]
fn times_may_lie_before_any_other() {
    let since = [2000, 0, 2999, 3999].map(Duration::from_millis);
    assert_eq!(silences!(Duration, 1s, since), [3]);
    let start = SystemTime::UNIX_EPOCH - Duration::from_secs(3);
    assert_eq!(silences!(SystemTime, 1s, since.map(|d| start + d)), [3]);
    let start = Instant::now();
    assert_eq!(silences!(Instant, 1s, since.map(|d| start + d)), [3]);
}

#[test]
fn an_arm_that_names_no_state_fires_once() {
    silence!(u128, 10);
    let mut machine = Silence::start();
    machine.advance_clock(-1);
    machine.push(Pulse::Beat, At { at: 5 }).unwrap();
    for (now, written) in [(14, 0), (15, 1), (100, 0)] {
        machine.advance_clock(now);
        assert_eq!(machine.drain().count(), written);
    }
    assert_eq!(machine.state(), "Alive");
}

#[test]
fn the_first_timer_runs_before_any_symbol() {
    ssrt::ssrt! {
        alphabet Pulse for At<u32> { Beat }

        transducer Grace: Pulse -> Pulse {
            clock at;
            state Early { Beat => {} after 10 => Open }
            state Open { Beat => { emit [curr]; } }
            state _ { end => [] }
        }
    }
    let mut machine = Grace::start();
    for (now, state) in [(100, "Early"), (109, "Early"), (110, "Open")] {
        machine = serde_json::from_value(serde_json::to_value(&machine).unwrap()).unwrap();
        machine.advance_clock(now);
        assert_eq!(machine.state(), state);
    }
    machine = serde_json::from_value(serde_json::to_value(&machine).unwrap()).unwrap();
    machine.push(Pulse::Beat, At { at: 0 }).unwrap();
    assert_eq!(machine.finish().unwrap().len(), 1);
}

#[test]
fn a_clock_of_instants_is_not_saved() {
    #[derive(Clone, serde::Serialize)]
    struct At<T> {
        #[serde(skip)]
        at: T,
    }
    silence!(Instant, 1s);
    let error = serde_json::to_string(&Silence::start()).unwrap_err();
    assert!(error.to_string().contains("`Instant` means nothing"));
}
