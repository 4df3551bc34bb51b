//! The checks against their definitions, worked out by brute force on seeded random sources.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fastrand::Rng;
use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::{Guard, Id, Rank, RegisterId, RegisterSet, StateId};

const LETTERS: [&str; 2] = ["A", "B"];
const REGISTERS: usize = 4;
const VARIABLES: usize = 3;
const STATES: usize = 3;
/// The lines before the first arm.
const HEAD: &str = "alphabet L { A, B } transducer T: L -> L { \
    registers r0, r1, r2, r3; variables x0, x1, x2; state S0, S1, S2 {}\n";

/// One a line, in a block of its own.
struct Arm {
    state: usize,
    rank: Rank,
    letters: Vec<usize>,
    guard: Guard,
    target: usize,
    block: Block,
}

/// A block's text, and its effect by plain substitution. `None` stands for `curr`.
struct Block {
    text: String,
    registers: Vec<Option<usize>>,
    variables: Vec<Vec<Piece>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Old(usize),
    Value(Option<usize>),
}

fn guard(rng: &mut Rng, depth: usize) -> Guard {
    let shape = rng.usize(..20);
    let mut parts = || {
        (0..rng.usize(2..4))
            .map(|_| guard(rng, depth - 1))
            .collect()
    };
    let guard = match shape {
        0 => Guard::TRUE,
        1..9 if depth > 0 => Guard::All(parts()),
        9..17 if depth > 0 => Guard::Any(parts()),
        _ => Guard::Equal(RegisterId::new(rng.usize(..REGISTERS))),
    };
    if rng.bool() {
        guard
    } else {
        Guard::Not(Box::new(guard))
    }
}

fn show(guard: &Guard) -> String {
    let join = |parts: &[Guard], with| parts.iter().map(show).collect::<Vec<_>>().join(with);
    match guard {
        Guard::Constant(value) => value.to_string(),
        Guard::Equal(register) => format!("curr == r{}", register.0),
        Guard::Count(_) | Guard::Test(_) => unreachable!("these guards test registers"),
        Guard::Not(inner) => format!("!({})", show(inner)),
        Guard::All(parts) => join(parts, " && "),
        Guard::Any(parts) => format!("({})", join(parts, " || ")),
    }
}

fn block(rng: &mut Rng) -> Block {
    let mut block = Block {
        text: String::new(),
        registers: (0..REGISTERS).map(Some).collect(),
        variables: (0..VARIABLES).map(|x| vec![Piece::Old(x)]).collect(),
    };
    for _ in 0..rng.usize(..4) {
        let (r, s) = (rng.usize(..REGISTERS), rng.usize(..REGISTERS));
        let (x, y) = (rng.usize(..VARIABLES), rng.usize(..VARIABLES));
        let (registers, variables) = (&mut block.registers, &mut block.variables);
        block.text += &match rng.usize(..20) {
            0..8 => {
                registers[r] = None;
                format!("r{r} = curr;")
            }
            8..11 => {
                registers[r] = registers[s];
                format!("r{r} = r{s};")
            }
            11 if r != s => {
                registers.swap(r, s);
                format!("(r{r}, r{s}) = (r{s}, r{r});")
            }
            12..14 => {
                variables[x].push(Piece::Value(registers[r]));
                format!("x{x} += [A(r{r})];")
            }
            14 => {
                let moved = variables[y].clone();
                variables[x].extend(moved);
                format!("x{x} += [x{y}];")
            }
            15 if x != y => {
                variables.swap(x, y);
                format!("(x{x}, x{y}) = ([x{y}], [x{x}]);")
            }
            _ => {
                variables[x].clear();
                format!("x{x} = [];")
            }
        };
    }
    block
}

fn arm(rng: &mut Rng) -> Arm {
    let rank = [Rank::LetteredElse, Rank::BareElse]
        .get(rng.usize(..6))
        .copied();
    let rank = rank.unwrap_or(Rank::Plain);
    let depth = rng.usize(..4);
    Arm {
        state: rng.usize(..STATES),
        rank,
        letters: match rng.usize(..3) {
            letter @ ..2 if rank != Rank::BareElse => vec![letter],
            _ => vec![0, 1],
        },
        guard: if rank == Rank::Plain {
            guard(rng, depth)
        } else {
            Guard::TRUE
        },
        target: rng.usize(..STATES),
        block: block(rng),
    }
}

fn source(arms: &[Arm]) -> String {
    let lines = arms.iter().map(|arm| {
        let letters: Vec<_> = arm.letters.iter().map(|&letter| LETTERS[letter]).collect();
        let condition = match arm.rank {
            Rank::Plain => format!("{} if {}", letters.join(" | "), show(&arm.guard)),
            Rank::LetteredElse => format!("{} else", letters.join(" | ")),
            Rank::BareElse => "else".to_owned(),
        };
        let (state, target, block) = (arm.state, arm.target, &arm.block.text);
        format!("state S{state} {{ {condition} => S{target} {{ {block} }} }}\n")
    });
    format!("{HEAD}{}}}", lines.collect::<String>())
}

/// Every letter with every outcome.
fn symbols() -> impl Iterator<Item = (usize, u64)> {
    (0..LETTERS.len()).flat_map(|letter| (0..1 << REGISTERS).map(move |equal| (letter, equal)))
}

impl Arm {
    fn fits(&self, (letter, equal): (usize, u64)) -> bool {
        self.letters.contains(&letter) && self.guard.holds(RegisterSet(equal))
    }

    fn overlaps(&self, other: &Self) -> bool {
        (self.state, self.rank) == (other.state, other.rank)
            && symbols().any(|symbol| self.fits(symbol) && other.fits(symbol))
    }

    fn copies(&self) -> bool {
        let pieces = self.block.variables.concat();
        (0..VARIABLES).any(|x| pieces.iter().filter(|&&p| p == Piece::Old(x)).count() > 1)
    }

    /// The registers that are equal whenever it is taken, unless it never is.
    fn proves(&self, arms: &[Self]) -> Option<u64> {
        let beats = |other: &&Self| other.state == self.state && other.rank < self.rank;
        let is_taken = |&s: &_| self.fits(s) && !arms.iter().filter(beats).any(|a| a.fits(s));
        symbols().filter(is_taken).map(|s| s.1).reduce(|a, b| a & b)
    }
}

/// Each state with each set of set registers that a path reaches, and for each arm that writes an
/// unset register, the length of the shortest input that does so.
fn explore(arms: &[Arm]) -> (BTreeSet<(usize, u64)>, BTreeMap<usize, usize>) {
    let (mut seen, mut unset) = (BTreeSet::from([(0, 0)]), BTreeMap::new());
    let mut queue = VecDeque::from([(0, 0, 1)]);
    while let Some((state, set, length)) = queue.pop_front() {
        for (index, arm) in arms
            .iter()
            .enumerate()
            .filter(|(_, arm)| arm.state == state)
        {
            let Some(proved) = arm.proves(arms) else {
                continue;
            };
            let is_set = |value: Option<usize>| value.is_none_or(|r| (set | proved) >> r & 1 == 1);
            let is_unset = |piece: &Piece| matches!(*piece, Piece::Value(value) if !is_set(value));
            if arm.block.variables.iter().flatten().any(is_unset) {
                unset.entry(index).or_insert(length);
            }
            let bits = (0..).zip(&arm.block.registers);
            let after = bits.map(|(r, &value)| u64::from(is_set(value)) << r).sum();
            if seen.insert((arm.target, after)) {
                queue.push_back((arm.target, after, length + 1));
            }
        }
    }
    (seen, unset)
}

#[test]
fn errors_examples_and_facts_agree_with_brute_force() {
    let mut rng = Rng::with_seed(1);
    let mut seen_kinds = BTreeMap::new();
    for _ in 0..700 {
        let mut arms: Vec<Arm> = Vec::new();
        for _ in 0..rng.usize(2..10) {
            let arm = arm(&mut rng);
            if rng.usize(..8) == 0 || !(arm.copies() || arms.iter().any(|a| a.overlaps(&arm))) {
                arms.push(arm);
            }
        }
        let source = source(&arms);
        let analysis = analyze(&source);
        let errors = |kind| {
            let all = analysis.diagnostics.iter();
            let of_kind = all.filter(move |error| error.kind.name() == kind);
            of_kind.map(|error| (source[..error.span.start].matches('\n').count() - 1, error))
        };
        let found = |kind| errors(kind).map(|(arm, _)| arm).collect::<BTreeSet<_>>();
        let those = |at_fault: &dyn Fn(usize) -> bool| {
            (0..arms.len())
                .filter(|&i| at_fault(i))
                .collect::<BTreeSet<_>>()
        };

        assert_eq!(found("copy"), those(&|i| arms[i].copies()), "{source}");
        let overlapping = those(&|i| arms[..i].iter().any(|other| other.overlaps(&arms[i])));
        assert_eq!(found("overlap"), overlapping, "{source}");
        for (later, error) in errors("overlap") {
            let earlier = source[..error.related[0].span.start].matches('\n').count() - 1;
            let letter = usize::from(error.message.contains("fit `B`"));
            let equal = (0..REGISTERS).filter(|r| error.message.contains(&format!("== r{r}")));
            let symbol = (letter, equal.map(|r| 1 << r).sum());
            assert!(earlier < later && arms[earlier].fits(symbol) && arms[later].fits(symbol));
        }
        let kind = analysis.diagnostics.iter().find(|one| one.is_error());
        *seen_kinds
            .entry(kind.map(|one| one.kind.name()))
            .or_insert(0) += 1;
        if !overlapping.is_empty() {
            continue;
        }

        let (reached, unset) = explore(&arms);
        let mut shortest = BTreeMap::new();
        for (arm, error) in errors("unset") {
            let (way, _) = error.notes[0].split_once(" gets here").unwrap();
            let length = match way.strip_prefix("the input ") {
                Some(letters) => letters.split(' ').count(),
                None => way.split("`, `").count(),
            };
            let known = shortest.entry(arm).or_insert(length);
            *known = length.min(*known);
        }
        assert_eq!(shortest, unset, "{source}");
        if analysis.has_errors() {
            continue;
        }
        for state in 0..STATES {
            let facts = &analysis.program.transducers[0].facts[StateId::new(state)];
            let own = arms.iter().filter(|arm| arm.state == state);
            let fits: Vec<_> = own.map(|arm| arm.proves(&arms).is_some()).collect();
            assert_eq!(facts.arm_fits, fits, "{source}");
            let sets = reached.iter().filter(|found| found.0 == state);
            let always = sets.map(|found| found.1).reduce(|a, b| a & b);
            assert_eq!(
                facts.reachable.then_some(facts.set_registers.0),
                always,
                "{source}"
            );
        }
    }
    let kinds: Vec<_> = seen_kinds
        .iter()
        .filter(|(_, count)| **count > 10)
        .map(|(kind, _)| *kind)
        .collect();
    assert_eq!(
        kinds,
        [None, Some("copy"), Some("overlap"), Some("unset")],
        "{seen_kinds:?}"
    );
}
