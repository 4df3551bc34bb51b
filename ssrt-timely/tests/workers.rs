//! Threads and processes give each key what one runner gives it.

use std::collections::BTreeMap;
use std::net::TcpListener;
use std::path::Path;
use std::process::{self, Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, fs, thread};

use ssrt::{KeyedRunner, Refused, WithOrigins};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Inspect, Probe};
use timely::{CommunicationConfig, Config};

ssrt::ssrt! {
    alphabet Change { Begin, Row, Commit }

    /// It settles output, writes at its end, and rejects both symbols and ends.
    transducer Batches: Change -> Change {
        variables rows, out;
        state Idle {
            Begin => Open,
            end => [out],
        }
        state Open {
            Row => Filled { rows = [curr]; }
        }
        state Filled {
            Row => { rows = [curr, rows]; }
            Commit => Idle { out += [curr, rows]; rows = []; }
            end => [out, rows, Commit(curr)],
        }
    }
}

type Runner = KeyedRunner<Batches, u16, u32, WithOrigins>;
type Outcome = ssrt_timely::Outcome<Batches, u16, u32, WithOrigins>;
type Symbol = (u64, u16, Change, u32);
/// Each key's outcomes, in order.
type Report = BTreeMap<u16, Vec<String>>;

const PER_TIME: u64 = 100;
const IDLE: u64 = 90;
const PATIENCE: Duration = Duration::from_secs(120);

fn symbols() -> Vec<Symbol> {
    let mut rng = fastrand::Rng::with_seed(5);
    let letters = [Change::Begin, Change::Row, Change::Row, Change::Commit];
    (1..=3000)
        .map(|at| (at, rng.u16(..40), letters[rng.usize(..4)], rng.u32(..)))
        .collect()
}

fn note(outcome: &Outcome) -> (u16, String) {
    match outcome {
        Ok((key, _)) | Err(Refused::Rejected { key, .. } | Refused::Limit { key, .. }) => {
            (*key, format!("{outcome:?}"))
        }
        Err(other) => panic!("{other}"),
    }
}

fn report(notes: impl IntoIterator<Item = (u16, String)>) -> Report {
    let mut report = Report::new();
    for (key, note) in notes {
        report.entry(key).or_default().push(note);
    }
    report
}

fn alone(symbols: Vec<Symbol>, idle: Option<u64>) -> Report {
    let (mut runner, mut outcomes) = (Runner::with_origins(), Vec::<Outcome>::new());
    let finish = |runner: &mut Runner, since, outcomes: &mut Vec<_>| {
        for ended in runner.finish_idle_since(since) {
            let key = ended.key;
            outcomes.extend(ended.output.into_iter().map(|symbol| Ok((key, symbol))));
            outcomes.extend(
                ended
                    .verdict
                    .err()
                    .map(|rejected| Err(Refused::Rejected { key, rejected })),
            );
        }
    };
    for (at, key, letter, value) in symbols {
        match runner.push_at(at, key, letter, value) {
            Ok(settled) => outcomes.extend(settled.map(|symbol| Ok((key, symbol)))),
            Err(refused) => outcomes.push(Err(refused)),
        }
        finish(
            &mut runner,
            idle.map_or(0, |idle| at.saturating_sub(idle)),
            &mut outcomes,
        );
    }
    finish(&mut runner, u64::MAX, &mut outcomes);
    report(outcomes.iter().map(note))
}

/// Each worker sends a share of the symbols, last first, so all order is the operator's doing.
fn together(config: Config, time: fn(u64) -> u64, idle: Option<u64>) -> Vec<(u16, String)> {
    let (sender, notes) = mpsc::channel();
    let workers = timely::execute(config, move |worker| {
        let sender = sender.clone();
        let (mut input, capability) = worker.dataflow::<u64, _, _>(|scope| {
            use timely::dataflow::operators::vec::UnorderedInput;
            let (handles, stream) = scope.new_unordered_input();
            ssrt_timely::transduce_by_key(stream, Runner::with_origins(), idle)
                .inspect(move |outcome| sender.send(note(outcome)).unwrap());
            handles
        });
        for symbol in symbols()
            .into_iter()
            .rev()
            .skip(worker.index())
            .step_by(worker.peers())
        {
            input
                .activate()
                .session(&capability.delayed(&time(symbol.0)))
                .give(symbol);
            worker.step();
        }
    });
    assert!(workers.unwrap().join().iter().all(Result::is_ok));
    notes.iter().collect()
}

#[test]
fn two_threads() {
    for idle in [None, Some(IDLE)] {
        let found = report(together(Config::process(2), |at| at / PER_TIME, idle));
        assert_eq!(found, alone(symbols(), idle));
    }
    assert_ne!(alone(symbols(), None), alone(symbols(), Some(IDLE)));
}

#[test]
fn timestamps_come_before_positions() {
    let time = |at| at % 7;
    let mut ordered = symbols();
    ordered.sort_by_key(|symbol| time(symbol.0));
    assert_eq!(
        report(together(Config::process(2), time, None)),
        alone(ordered, None)
    );
}

#[test]
fn output_and_refusals_come_while_the_input_is_open() {
    timely::execute_directly(|worker| {
        let (mut input, (sender, seen)) = (InputHandleVec::new(), mpsc::channel());
        let probe = worker.dataflow::<u64, _, _>(|scope| {
            let mut runner = Runner::with_origins();
            runner.set_max_keys(Some(1));
            let output = ssrt_timely::transduce_by_key(input.to_stream(scope), runner, Some(9));
            let told = output.inspect_core(move |event| {
                let Ok((stamp, outcomes)) = event else { return };
                for outcome in outcomes {
                    sender
                        .send((*stamp.expect_singleton(), outcome.clone()))
                        .unwrap();
                }
            });
            told.probe().0
        });
        let mut read = |at, key, letter| {
            input.send((at, key, letter, 0));
            input.advance_to(input.time() + 1);
            worker.step_while(|| probe.less_than(input.time()));
            Vec::from_iter(seen.try_iter())
        };
        assert_eq!(
            [read(1, 7, Change::Begin), read(2, 7, Change::Row)],
            [[], []]
        );
        for at in [3, 0, u64::MAX] {
            assert!(matches!(
                read(at, 8, Change::Begin)[..],
                [(_, Err(Refused::Limit { key: 8, .. }))]
            ));
        }
        let output =
            [(Change::Commit, 0, 4), (Change::Row, 0, 2)].map(|symbol| (5, Ok((7, symbol))));
        assert_eq!(read(4, 7, Change::Commit), output);
    });
}

/// Runs `test` again as each of two processes on loopback. They write their notes to `folder`.
fn spawn_pair(test: &str, folder: &Path) -> [Child; 2] {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let addresses = listeners.map(|listener| listener.local_addr().unwrap().to_string());
    [0, 1].map(|index| {
        let mut command = Command::new(env::current_exe().unwrap());
        command
            .args([test, "--exact", "--nocapture"])
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        command
            .env("PEER_INDEX", index.to_string())
            .env("PEER_ADDRESSES", addresses.join(" "));
        command
            .env("PEER_NOTES", folder.join(index.to_string()))
            .spawn()
            .unwrap()
    })
}

/// The configuration of a process from [`spawn_pair`], which then ends in time whatever happens.
fn peer() -> Option<Config> {
    let communication = CommunicationConfig::Cluster {
        threads: 1,
        process: env::var("PEER_INDEX").ok()?.parse().ok()?,
        addresses: env::var("PEER_ADDRESSES")
            .ok()?
            .split(' ')
            .map(str::to_owned)
            .collect(),
        report: false,
        zerocopy: false,
    };
    thread::spawn(|| {
        thread::sleep(PATIENCE);
        eprintln!("timed out");
        process::exit(3);
    });
    Some(Config {
        communication,
        ..Config::thread()
    })
}

#[test]
fn two_processes() {
    if let Some(config) = peer() {
        let notes = together(config, |at| at / PER_TIME, Some(IDLE));
        let lines = notes.iter().map(|(key, note)| format!("{key} {note}\n"));
        return fs::write(env::var_os("PEER_NOTES").unwrap(), String::from_iter(lines)).unwrap();
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("peers-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    for ended in spawn_pair("two_processes", &folder).map(|child| child.wait_with_output().unwrap())
    {
        assert!(
            ended.status.success(),
            "{}",
            String::from_utf8_lossy(&ended.stderr)
        );
    }
    let texts = ["0", "1"].map(|name| fs::read_to_string(folder.join(name)).unwrap());
    fs::remove_dir_all(folder).unwrap();
    assert!(
        texts.iter().all(|text| !text.is_empty()),
        "each process owns some keys"
    );
    let notes = texts
        .iter()
        .flat_map(|text| text.lines())
        .filter_map(|line| line.split_once(' '));
    let found = report(notes.map(|(key, note)| (key.parse().unwrap(), note.to_owned())));
    assert_eq!(found, alone(symbols(), Some(IDLE)));
}

#[test]
fn when_a_process_dies_the_other_fails() {
    if let Some(config) = peer() {
        let workers = timely::execute(config, |worker| {
            let mut input = InputHandleVec::new();
            let probe = worker.dataflow::<u64, _, _>(|scope| {
                let output = ssrt_timely::transduce_by_key(
                    input.to_stream(scope),
                    Runner::with_origins(),
                    None,
                );
                output.probe().0
            });
            input.advance_to(1);
            worker.step_while(|| probe.less_than(&1));
            if worker.index() == 1 {
                process::exit(9);
            }
            drop(input);
            worker.step_or_park_while(Some(Duration::from_millis(10)), || !probe.done());
        });
        return drop(workers.unwrap());
    }
    let pair = spawn_pair("when_a_process_dies_the_other_fails", Path::new(""));
    let [survivor, dead] = pair.map(|child| child.wait_with_output().unwrap());
    let message = String::from_utf8_lossy(&survivor.stderr);
    assert_eq!(dead.status.code(), Some(9));
    assert!(
        !survivor.status.success() && !message.contains("timed out"),
        "{message}"
    );
    assert!(message.contains("timely communication error"), "{message}");
}

#[test]
fn a_feedback_loop_ends_once_no_key_has_more_to_give() {
    use timely::dataflow::operators::vec::Map;
    use timely::dataflow::operators::{Concat, ConnectLoop, Feedback, ToStream};

    /// A whole transaction with this value, at positions of its own.
    fn transaction(value: u32) -> [Symbol; 3] {
        let letters = [(1, Change::Begin), (2, Change::Row), (3, Change::Commit)];
        letters.map(|(at, letter)| (u64::from(value) * 3 + at, 7, letter, value))
    }
    let (sender, values) = mpsc::channel();
    timely::execute_directly(move |worker| {
        let dataflow = worker.next_dataflow_index();
        worker.dataflow::<u64, _, _>(|scope| {
            let (handle, cycle) = scope.feedback(1);
            let input = transaction(0).to_stream(scope).concat(cycle);
            let runner = KeyedRunner::<Batches, _, _, WithOrigins, _>::with_hasher(
                std::hash::RandomState::new(),
            );
            ssrt_timely::transduce_by_key(input, runner, None)
                .flat_map(|outcome| outcome.ok().filter(|(_, symbol)| symbol.0 == Change::Row))
                .map(|(_, symbol)| symbol.1)
                .inspect(move |&value| sender.send(value).unwrap())
                .flat_map(|value| {
                    (value < 2)
                        .then(|| transaction(value + 1))
                        .into_iter()
                        .flatten()
                })
                .connect_loop(handle);
        });
        let has_ended = (0..1000).any(|_| !worker.step());
        worker.drop_dataflow(dataflow);
        assert!(has_ended);
    });
    assert_eq!(Vec::from_iter(values), [0, 1, 2]);
}

#[test]
fn fields_and_counters_work_on_values_that_are_not_eq() {
    use timely::dataflow::operators::ToStream;

    ssrt::ssrt! {
        alphabet Reading for (u8, f64) { Value }

        /// A key's record highs after its first value.
        transducer Highs: Reading -> Reading {
            registers best;
            counters seen;
            state Run {
                Value if seen == 0 => { best = curr; seen = 1; }
                Value if seen > 0 && curr.1 > best.1 => { best = curr; emit [curr]; }
                else => {}
                end => [],
            }
        }
    }
    let (sender, results) = mpsc::channel();
    let workers = timely::execute(Config::process(2), move |worker| {
        let values = [(1, 1.0), (2, 5.0), (1, f64::NAN), (2, 2.0), (1, 2.0)];
        let symbols = (1..).zip(values).skip(worker.index()).step_by(2);
        let symbols = symbols.map(|(at, value)| (at, value.0, Reading::Value, value));
        let sender = sender.clone();
        worker.dataflow::<u64, _, _>(|scope| {
            let runner = KeyedRunner::<Highs, _, _, _>::with_origins();
            ssrt_timely::transduce_by_key(symbols.to_stream(scope), runner, None)
                .inspect(move |outcome| sender.send(outcome.clone()).unwrap());
        });
    });
    drop(workers.unwrap());
    let results = Vec::from_iter(results);
    assert_eq!(results, [Ok((1, (Reading::Value, (1, 2.0), 5)))]);
}
