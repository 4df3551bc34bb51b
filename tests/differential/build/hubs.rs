//! Random sources of 45 to 100 states, in which the decisions for small transducers meet each other
//! and those for large ones.
//!
//! A source is a ring of *hubs*. Each hub has a few *spokes*, which are states that lead back to it
//! in one of the shapes that a sweep or a kernel takes.

use fastrand::Rng;

use crate::patterns::CALLEES;

/// Takes the prefix of its states' names and its hub. Gives the hub's arm, and its own states.
type Spoke = fn(&mut Rng, &str, &str) -> (String, Vec<String>);

const SPOKES: [Spoke; 6] = [quoted, prefix, keyword, sequence, held, pattern];

pub fn source(rng: &mut Rng) -> String {
    let (size, mut states, mut index) = (rng.usize(45..=89), Vec::new(), 0);
    // Without patterns, a table takes every state.
    let kinds = SPOKES.len() - usize::from(rng.u8(..3) > 0);
    while states.len() < size {
        let (hub, mut spokes) = (format!("H{index}"), SPOKES[..kinds].to_vec());
        let (mut arms, mut own) = (String::new(), Vec::new());
        rng.shuffle(&mut spokes);
        for (at, spoke) in spokes[..rng.usize(2..=4)].iter().enumerate() {
            let (arm, more) = spoke(rng, &format!("{hub}S{at}"), &hub);
            arms += &arm;
            own.extend(more);
        }
        index += 1;
        let is_last = states.len() + 1 + own.len() >= size;
        let (next, far) = (if is_last { 0 } else { index }, rng.usize(..index));
        states.push(format!(
            "state {hub} {{ {arms} '~' => H{next} {} '|' => H{far}, else => {} }}\n",
            action(rng),
            usual(rng)
        ));
        states.extend(own);
    }
    let states = states.concat();
    let callees = if states.contains("Numbered") {
        CALLEES
    } else {
        ""
    };
    format!(
        "pub transducer Seeded: bytes -> bytes {{ variables held; counters n;\n\
         {states}state _ {{ end => [held, n] }} }}\n{callees}"
    )
}

fn pick(rng: &mut Rng, options: &[&'static str]) -> &'static str {
    options[rng.usize(..options.len())]
}

/// What a loop does with most bytes.
fn usual(rng: &mut Rng) -> &'static str {
    match rng.u8(..20) {
        0 => "{}",
        1 => "{ emit [Lower(curr)]; }",
        _ => "{ emit [curr]; }",
    }
}

fn action(rng: &mut Rng) -> &'static str {
    let actions = [
        "{}",
        "{ emit [curr]; }",
        "{ emit [\"<>\", curr]; }",
        "{ n += 1; emit [n]; }",
        "{ emit [Url(curr)]; }",
        "{ emit [Numbered(curr)]; }",
    ];
    pick(rng, &actions)
}

fn quoted(rng: &mut Rng, name: &str, hub: &str) -> (String, Vec<String>) {
    let [open, close, inside] = [(); 3].map(|()| usual(rng));
    let state = format!("state {name} {{ '\"' => {hub} {close} ' ' => {{}} else => {inside} }}\n");
    (format!("'\"' => {name} {open} "), vec![state])
}

/// One byte changes what is written for the next.
fn prefix(rng: &mut Rng, name: &str, hub: &str) -> (String, Vec<String>) {
    let (word, rest) = (pick(rng, &["curr - 32", "'_'", ""]), usual(rng));
    let arms = format!("'a'..='z' => {hub} {{ emit [{word}]; }} '^' => {{}} else => {hub} {rest}");
    (
        format!("'^' => {name}, "),
        vec![format!("state {name} {{ {arms} }}\n")],
    )
}

fn keyword(rng: &mut Rng, name: &str, hub: &str) -> (String, Vec<String>) {
    let len = rng.usize(2..=8);
    let state = |at| {
        let next = if at + 1 < len {
            &format!("{name}K{}", at + 1)
        } else {
            hub
        };
        let (letter, action) = (rng.char('i'..='k'), action(rng));
        format!(
            "state {name}K{at} {{ '{letter}' => {next} {action} else => {hub} {{ emit [\"{at}\", curr]; }} }}\n"
        )
    };
    (format!("'$' => {name}K0, "), (0..len).map(state).collect())
}

fn sequence(rng: &mut Rng, name: &str, hub: &str) -> (String, Vec<String>) {
    let write = usual(rng);
    let state = format!("state {name} {{ 0x80..=0xbf => {hub} {write} else => {hub} }}\n");
    (format!("0xc0..=0xdf => {name} {write} "), vec![state])
}

fn held(rng: &mut Rng, name: &str, hub: &str) -> (String, Vec<String>) {
    let grow = pick(rng, &["held += [curr];", "held = [curr, held];"]);
    let flush = pick(rng, &["emit [held]; held = [];", "held = [];"]);
    let state =
        format!("state {name} {{ '>' | '~' => {hub} {{ {flush} }} else => {{ {grow} }} }}\n");
    (format!("'<' => {name}, "), vec![state])
}

fn pattern(rng: &mut Rng, _: &str, _: &str) -> (String, Vec<String>) {
    let pattern = pick(rng, &[r#"regex(r"\d+@")"#, r#""ab""#]);
    (format!("{pattern} => {} ", action(rng)), Vec::new())
}
