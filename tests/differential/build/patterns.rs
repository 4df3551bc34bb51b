//! Random sources with patterns, counters, computed bytes and calls. Some overlap, and are refused.

use std::fmt::Write;

use fastrand::Rng;

const ATOMS: [&str; 16] = [
    "a", "b", "ab", "@", ",", " ", r"\n", r"\d", r"\w", "[a-f]", "[^,]", ".", r"\s", "(?u:é)",
    "(?i:q)", "(?s:.)",
];
const LOOKS: [&str; 8] = [r"\b", r"\B", "^", "$", r"\A", r"\z", "(?R:$)", r"\b{end}"];
const REPEATS: [&str; 9] = ["+", "+", "*", "?", "+?", "*?", "{2}", "{1,3}", "{4,}"];

pub const CALLEES: &str = r#"
transducer Numbered: bytes -> bytes {
    counters n;
    variables rest;
    begin ["("];
    state Text {
        regex(r"\w+") => { n += 1; emit [n, Upper(curr)]; }
        else => { rest = [curr, rest]; }
        end => [rest, ")"],
    }
}
"#;

struct Generator<'a> {
    rng: &'a mut Rng,
    states: usize,
    /// The captures of the arm being written.
    captures: usize,
}

pub fn source(rng: &mut Rng) -> String {
    let states = rng.usize(1..=4).div_ceil(2);
    let mut generator = Generator {
        rng,
        states,
        captures: 0,
    };
    let mut text =
        "pub transducer Seeded: bytes -> bytes {\nregisters r;\nvariables held;\ncounters n;\n"
            .to_owned();
    text += generator.pick(&["", "", "begin [\"^\"];\n"]);
    (0..states).for_each(|state| text += &generator.state(state));
    text += "}\n";
    if text.contains("Numbered") {
        text += CALLEES;
    }
    text
}

/// A ring of states, of which each `n`th has a pattern.
pub fn large(rng: &mut Rng, states: usize, n: usize) -> String {
    let mut generator = Generator {
        rng,
        states,
        captures: 0,
    };
    let state = |state| {
        let next = (state + 1) % states;
        let pattern = generator.pick(&[r#"regex(r"\w+@")"#, r#""ab""#, r#"regex(r"1 *,")"#]);
        let [first, second] = [state % n != 0, true].map(|is_byte| generator.action(is_byte));
        let first = format!(
            "{} => {first}",
            if state % n == 0 { pattern } else { "'a'" }
        );
        let onward = format!("',' | ' ' => S{next} {{ emit [\"{state}\", curr]; }}");
        format!(
            "state S{state} {{ {first} ';' if n < 9 => {second} {onward} else => {{ emit [curr]; }} }}\n"
        )
    };
    let states: String = (0..states).map(state).collect();
    let declarations = "registers r; variables held; counters n;";
    let callees = if states.contains("Numbered") {
        CALLEES
    } else {
        ""
    };
    format!(
        "pub transducer Seeded: bytes -> bytes {{ {declarations}\n{states}state _ {{ end => [held] }} }}\n{callees}"
    )
}

impl Generator<'_> {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn state(&mut self, state: usize) -> String {
        let mut text = format!("state S{state} {{\n");
        let conditions = self.pick(&[
            &[""][..],
            &[""],
            &["", " else"],
            &[" if n < 3", " if n >= 3", " else"],
        ]);
        for condition in conditions {
            self.captures = 0;
            let pattern = self.pattern();
            let _ = writeln!(text, "{pattern}{condition} => {}", self.action(false));
        }
        if self.chance(25) {
            self.captures = 0;
            let arm = self.pick(&[
                "';'",
                "'<' | '>'",
                "'x'..='z' if curr == r",
                "';' if n == 1",
            ]);
            let _ = writeln!(text, "{arm} => {}", self.action(true));
        }
        text += self.pick(&[
            "else => { emit [curr]; }\n",
            "else => { emit [curr]; }\n",
            "else => { emit [curr]; }\n",
            "else => {}\n",
            "else => { held += [curr]; }\n",
            "else => { held = [curr, held]; }\n",
            "else => { emit [Html(curr)]; }\n",
            "else => { emit [curr ^ 1]; r = curr; }\n",
            "' ' | '\\n' else => {}\n",
        ]);
        let last = if state == 0 {
            "[held]"
        } else {
            self.pick(&["[Json(curr), held]", "[curr + 1, Numbered(curr)]"])
        };
        let end = self.pick(&["[held]", "[held, n]", last]);
        text + "end => " + end + ",\n}\n"
    }

    fn pattern(&mut self) -> String {
        match self.rng.u8(..20) {
            0 => self.words(12),
            1 => self.words(150),
            2 => "\"ab\" | 'q' | regex(r\"[1-4]\")".to_owned(),
            3..7 => {
                let (head, tail) = (
                    self.pick(&[r"\w+", "[a-f]*", ".*", r"\d{1,3}"]),
                    self.sequence(1),
                );
                format!("regex(r\"{head}@{tail}\")")
            }
            _ => format!("regex(r\"{}\")", self.sequence(2)),
        }
    }

    fn words(&mut self, count: usize) -> String {
        let word = |_| {
            let letters: String = (0..self.rng.usize(4..7))
                .map(|_| self.rng.char('a'..='t'))
                .collect();
            format!("{letters:?}")
        };
        (0..count).map(word).collect::<Vec<_>>().join(" | ")
    }

    fn sequence(&mut self, depth: usize) -> String {
        (0..self.rng.usize(1..=3))
            .map(|_| self.part(depth))
            .collect()
    }

    fn part(&mut self, depth: usize) -> String {
        let inner = match self.rng.u8(..if depth == 0 { 7 } else { 11 }) {
            0 => return self.pick(&LOOKS).to_owned(),
            1..7 => self.pick(&ATOMS).to_owned(),
            7 | 8 => format!("{}|{}", self.sequence(depth - 1), self.sequence(depth - 1)),
            _ => {
                self.captures += 1;
                format!("(?<c{}>{})", self.captures - 1, self.sequence(depth - 1))
            }
        };
        let repeat = if self.chance(45) {
            self.pick(&REPEATS)
        } else {
            ""
        };
        format!("(?:{inner}){repeat}")
    }

    fn action(&mut self, is_byte: bool) -> String {
        let target = self
            .chance(50)
            .then(|| format!("S{} ", self.rng.usize(..self.states)));
        let statement = |_| match self.rng.u8(..12) {
            0 => "n += 1;".to_owned(),
            1 => self.pick(&["n = 0;", "n += 2;", "held = [];"]).to_owned(),
            2 => format!("held += [{}];", self.item(is_byte)),
            3 => format!("held = [{}, held];", self.item(is_byte)),
            4 => "emit [held]; held = [];".to_owned(),
            5 if is_byte => "r = curr + 1; emit [r];".to_owned(),
            _ => format!("emit [{}, {}];", self.item(is_byte), self.item(is_byte)),
        };
        let block: Vec<_> = (0..2).map(statement).collect();
        format!("{}{{ {} }}", target.unwrap_or_default(), block.join(" "))
    }

    fn item(&mut self, is_byte: bool) -> String {
        let text = match self.captures > 0 && self.chance(75) {
            true => format!("c{}", self.rng.usize(..self.captures)),
            false => "curr".to_owned(),
        };
        match self.rng.u8(..16) {
            0 | 1 => "\"<>\"".to_owned(),
            2 => "n".to_owned(),
            3 => format!("{}({text})", self.pick(&["Upper", "Json", "Url"])),
            4 => format!("{}({text})", self.pick(&["Csv", "Numbered"])),
            5 => format!("Json({}({text}))", self.pick(&["Lower", "Csv"])),
            6 if is_byte => "\"0123456789abcdef\"[curr >> 4]".to_owned(),
            _ => text,
        }
    }
}
