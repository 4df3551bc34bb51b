//! Random sources that pass the checks by the way they are built.

use fastrand::Rng;

use super::rows::Form;
use crate::random_branches::with_branches;

const RELATIONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

/// Every fifth seed gives one with `if`, `goto` and `end` blocks.
pub fn source(seed: u64, form: Form) -> String {
    let source = source_without_branches(seed, form);
    match seed % 5 {
        2 => with_branches(&source, seed),
        _ => source,
    }
}

pub fn source_without_branches(seed: u64, form: Form) -> String {
    let mut rng = Rng::with_seed(seed);
    let clock = [None, Some("t"), Some("t"), Some("at")][rng.usize(..4)];
    let timed = (0..rng.usize(1..5)).map(|_| clock.is_some() && rng.u8(..3) > 0);
    let timed = timed.collect();
    let is_total = rng.u8(..6) > 0;
    Writer {
        rng,
        form,
        clock,
        timed,
        is_total,
    }
    .source()
}

struct Writer {
    rng: Rng,
    form: Form,
    clock: Option<&'static str>,
    /// For each state, whether it has `after` arms.
    timed: Vec<bool>,
    /// Whether it takes every input.
    is_total: bool,
}

/// What a block may read.
#[derive(Clone, Copy)]
struct Readable {
    curr: bool,
    register: Option<&'static str>,
}

impl Writer {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.rng.usize(..options.len())]
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn is_rust(&self) -> bool {
        self.form == Form::Rust
    }

    fn source(&mut self) -> String {
        let mut text = self.alphabet();
        let output = if self.is_rust() { "E" } else { "bytes" };
        text += &format!("\npub transducer T: E -> {output} {{\n");
        // A float cannot be a key in Rust.
        let last = if self.is_rust() {
            "key flag;"
        } else {
            "key n;"
        };
        text += &format!(
            "    {}\n",
            self.pick(&["", "key k;", "key k;", "key k, a;", last])
        );
        text.extend(self.clock.map(|field| format!("    clock {field};\n")));
        if !self.is_rust() && self.one_in(4) {
            text += "    begin [\"begin\\n\"];\n";
        }
        text += "    registers r, s;\n    variables x, y;\n    counters c;\n";
        for state in 0..self.timed.len() {
            text += &format!("    state S{state} {{\n");
            for arm in self.arms(state) {
                text += &format!("        {arm}\n");
            }
            text += "    }\n";
        }
        text + "}\n"
    }

    fn alphabet(&self) -> String {
        let (format, extracts) = match self.form {
            Form::Rust => return "pub alphabet E for Sample { A, B, C }\n".to_owned(),
            Form::Csv => ("csv", String::new()),
            Form::Json => ("json", String::new()),
            Form::Lines => {
                let extract = |name| {
                    format!("    extract curr ~ regex(r\"(^| ){name}=(?<{name}>[^ ]*)\");\n")
                };
                (
                    "lines",
                    ["e", "k", "a", "flag", "n", "t", "at"]
                        .map(extract)
                        .concat(),
                )
            }
        };
        format!(
            "pub alphabet E from {format} {{\n{extracts}    fields a: text, n: number, t: number, at: time;\n    \
             A if curr.e == \"a\",\n    B if curr.e ~ \"b\",\n    C,\n}}\n"
        )
    }

    fn arms(&mut self, state: usize) -> Vec<String> {
        let mut arms = Vec::new();
        let mut readable = Readable {
            curr: true,
            register: None,
        };
        for letter in ["A", "B", "C"] {
            let mut guards = self.exclusive_guards();
            if self.one_in(2) {
                let register = self.pick(&["r", "s"]);
                let proof = format!(
                    "curr.t - {register}.t {}",
                    self.pick(&["<= 5", ">= 0", "> -9"])
                );
                guards
                    .iter_mut()
                    .for_each(|guard| *guard = format!("{proof} && ({guard})"));
                readable.register = Some(register);
            }
            for guard in guards {
                arms.push(format!(
                    "{letter} if {guard} => {}",
                    self.action(None, readable)
                ));
            }
            readable.register = None;
            if !self.one_in(3) {
                arms.push(format!("{letter} else => {}", self.action(None, readable)));
            }
        }
        if self.is_total || self.one_in(2) {
            arms.push("else => {}".to_owned());
        }
        if self.timed[state] {
            let unit = if self.clock == Some("at") { "s" } else { "" };
            let after = format!("after {}{unit}", self.rng.u8(1..9));
            readable.curr = false;
            for condition in
                [&[""][..], &[""], &[" if c > 0"], &[" if c == 1", " else"]][self.rng.usize(..4)]
            {
                arms.push(format!(
                    "{after}{condition} => {}",
                    self.action(Some(state), readable)
                ));
            }
        }
        if self.is_total || self.one_in(2) {
            let last = if self.is_rust() { "y" } else { "y, c, \"\\n\"" };
            arms.push(format!(
                "end => [{}],",
                self.pick(&["", "", "x", "y, x", last])
            ));
        }
        arms
    }

    fn exclusive_guards(&mut self) -> Vec<String> {
        match self.rng.u8(..5) {
            0 => Vec::new(),
            1 => {
                let (left, right) = self.ordered();
                ["<", "==", ">"]
                    .map(|relation| format!("{left} {relation} {right}"))
                    .into()
            }
            2 => {
                let (first, second) = (self.guard(1), self.guard(1));
                vec![format!("!({first}) && ({second})"), first]
            }
            _ => vec![self.guard(2)],
        }
    }

    fn guard(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth == 0 { 1 } else { 5 }) {
            0 | 1 => self.test(),
            2 => format!("!({})", self.guard(depth - 1)),
            3 => format!("({} && {})", self.guard(depth - 1), self.guard(depth - 1)),
            _ => format!("({} || {})", self.guard(depth - 1), self.guard(depth - 1)),
        }
    }

    fn test(&mut self) -> String {
        let (relation, equality) = (self.pick(&RELATIONS), self.pick(&RELATIONS[..2]));
        let register = self.pick(&["r", "s"]);
        match self.rng.u8(..9) {
            0 => format!("c {relation} {}", self.rng.u8(1..4)),
            1 => format!("curr.flag {equality} {}", self.rng.bool()),
            2 => format!("curr.k {equality} {register}.{}", self.pick(&["k", "a"])),
            3 if !self.is_rust() => format!(
                "has({}.{})",
                self.pick(&["curr", register]),
                self.pick(&["k", "n", "at"])
            ),
            4 if !self.is_rust() => format!("curr {relation} {register}"),
            _ => match (self.ordered(), self.one_in(4)) {
                ((left, right), false) | ((right, left), true) => {
                    format!("{left} {relation} {right}")
                }
            },
        }
    }

    /// Two sides that have an order.
    fn ordered(&mut self) -> (String, String) {
        let register = self.pick(&["r", "s"]);
        let (left, right) = match self.rng.u8(..8) {
            0 => ("curr.a", self.pick(&["\"x\"", "\"xy\"", "\"\""])),
            1 => ("curr.n", self.pick(&["1.0", "1.5", "-3.0", "2.25"])),
            2 => ("curr.n - _.n", self.pick(&["0.0", "0.5", "-1.0"])),
            3 => ("curr.t - _.t", self.pick(&["0", "2", "4", "-1"])),
            4 => ("curr.at - _.at", self.pick(&["2s", "3500ms", "1m"])),
            5 => ("curr.a", "_.a"),
            6 => ("curr.at", "_.at"),
            _ => ("curr.n", "_.n"),
        };
        (left.replace('_', register), right.replace('_', register))
    }

    /// `timer_of` is the state whose `after` arm it is. Those lead forward, or out of all timers.
    fn action(&mut self, timer_of: Option<usize>, readable: Readable) -> String {
        let target = self.rng.usize(..self.timed.len());
        let may_name = timer_of.is_none_or(|state| target > state || !self.timed[target]);
        let target = if may_name && !self.one_in(3) {
            format!("S{target} ")
        } else {
            String::new()
        };
        let mut statements: Vec<_> = (0..self.rng.u8(..3))
            .map(|_| self.statement(readable))
            .collect();
        // Stores come last, so that no word reads a register that an unset one was moved into.
        let stores = [
            "",
            "s = r;",
            "(r, s) = (s, r);",
            "r = curr;",
            "r = curr;",
            "s = r; r = curr;",
            "s = curr;",
        ];
        statements.push(
            self.pick(&stores[..if readable.curr { 7 } else { 3 }])
                .to_owned(),
        );
        format!("{target}{{ {} }}", statements.join(" "))
    }

    fn statement(&mut self, readable: Readable) -> String {
        let word = self.word(readable);
        match self.rng.u8(..10) {
            0 | 1 => "c += 1;".to_owned(),
            2 => "c = 0;".to_owned(),
            3 => format!("x += [{word}];"),
            4 => format!("y = [{word}];"),
            5 => "emit [x]; x = [];".to_owned(),
            6 => "x = [y, x]; y = [];".to_owned(),
            _ => format!("emit [{word}];"),
        }
    }

    fn word(&mut self, readable: Readable) -> String {
        let holders: Vec<_> = readable
            .curr
            .then_some("curr")
            .into_iter()
            .chain(readable.register)
            .collect();
        let mut items = Vec::new();
        for _ in 0..self.rng.u8(1..4) {
            let item = match (self.is_rust(), holders.is_empty()) {
                (true, true) => continue,
                (false, true) => self.pick(&["c", "\"!\""]).to_owned(),
                (true, false) => {
                    format!("{}({})", self.pick(&["A", "B", "C"]), self.pick(&holders))
                }
                (false, false) => {
                    let shapes = [
                        "_",
                        "_.k",
                        "_.a",
                        "_.n",
                        "_.at",
                        "Upper(_.a)",
                        "Json(_)",
                        "_.n + 0.5",
                        "_.t - 7",
                        "curr.n - _.n",
                        "curr.at - _.at",
                        "c",
                        "\"-\"",
                    ];
                    self.pick(&shapes).replace('_', self.pick(&holders))
                }
            };
            items.push(item);
        }
        items.extend((!self.is_rust()).then(|| "\"\\n\"".to_owned()));
        items.join(", ")
    }
}
