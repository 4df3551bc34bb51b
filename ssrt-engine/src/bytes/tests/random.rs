//! Seeded random expressions, sources and texts, over few enough bytes that they often match.

use fastrand::Rng;

fn pick<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

/// Stretches of matching material, and runs that are long enough to be swept or to fail late.
pub fn text(random: &mut Rng, length: usize) -> Vec<u8> {
    const WORDS: &[&str] = &[
        "a", "a", "b", "b", "c", "ab", "abc", "A", "B", "7", "42", "@", "@", "=", ",", " ", " ",
        "\n", "\r\n", "é", "zq", "b@c",
    ];
    let mut text = Vec::new();
    while text.len() < length {
        let times = match random.usize(..16) {
            0 if length > 100 => random.usize(..110),
            _ => 1,
        };
        match random.usize(..40) {
            0 => text.push(random.u8(..)),
            1 => text.extend(b"~".repeat(times)),
            _ => text.extend(pick(random, WORDS).repeat(times).bytes()),
        }
    }
    text.truncate(length);
    text
}

/// Builds one expression, whose groups are `g0`, `g1` and so on.
pub struct Expression<'a> {
    random: &'a mut Rng,
    pub groups: usize,
}

impl<'a> Expression<'a> {
    pub fn new(random: &'a mut Rng) -> Self {
        Self { random, groups: 0 }
    }

    pub fn whole(&mut self) -> String {
        let flags = pick(self.random, &["", "", "", "", "", "(?i)", "(?R)", "(?s)"]);
        let body = match self.random.usize(..10) {
            0 => self.keywords(),
            // A rare byte behind a common start makes the search back up.
            1 | 2 => {
                let (head, rare) = (self.part(1), pick(self.random, &["@", "=", "zq", "@c"]));
                let run = pick(
                    self.random,
                    &[r"\w+", "[a-c]*", r"\w{1,3}", r"\S+?", "[^,]+"],
                );
                format!("{head}{run}{rare}{}", self.part(1))
            }
            _ => self.choice(2),
        };
        format!("{flags}{body}")
    }

    /// Few are searched for by buckets, and many by a hash.
    fn keywords(&mut self) -> String {
        let count = [5, 14, 120][self.random.usize(..3)];
        let word = |_| {
            let letters = (0..self.random.usize(3..6)).map(|_| match self.random.usize(..3) {
                0 => self.random.alphabetic(),
                _ => self.random.char('a'..='c'),
            });
            letters.collect::<String>()
        };
        (0..count).map(word).collect::<Vec<_>>().join("|")
    }

    fn choice(&mut self, depth: usize) -> String {
        let branches = (0..[1, 1, 2, 3][self.random.usize(..4)]).map(|_| {
            let parts = (0..self.random.usize(1..4)).map(|_| self.part(depth));
            parts.collect::<String>()
        });
        branches.collect::<Vec<_>>().join("|")
    }

    fn part(&mut self, depth: usize) -> String {
        const LOOKS: &[&str] = &[r"\b", r"\B", "^", "$", r"\A", r"\z", r"\<", r"\>"];
        const ATOMS: &[&str] = &[
            "a",
            "a",
            "b",
            "b",
            "c",
            "ab",
            "@",
            "=",
            ",",
            " ",
            r"\n",
            "[ab]",
            "[a-c]",
            "[^a]",
            r"\w",
            r"\d",
            r"\s",
            r"\W",
            ".",
            "(?u:[éß])",
        ];
        const REPEATS: &[&str] = &["*", "+", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{2,}"];
        let atom = match self.random.usize(..12) {
            0 => return pick(self.random, LOOKS).to_owned(),
            1 | 2 if depth > 0 => format!("(?:{})", self.choice(depth - 1)),
            3 | 4 if depth > 0 => {
                self.groups += 1;
                format!("(?<g{}>{})", self.groups - 1, self.choice(depth - 1))
            }
            _ => pick(self.random, ATOMS).to_owned(),
        };
        match self.random.usize(..5) {
            0 | 1 => atom + pick(self.random, REPEATS),
            _ => atom,
        }
    }
}

/// Callees with a table, with state, and with patterns and calls of their own.
const CALLEES: &str = r#"
transducer Back: bytes -> bytes {
    variables x;
    begin ["^"];
    state S { _ => { x = [curr, x]; } end => [x, "$"] }
}
transducer Words: bytes -> bytes {
    counters k;
    state S {
        regex(r"\b(?<w>[ab]+)c?") => { k += 1; emit [Back(w), k]; }
        else => { emit [curr]; }
        end => [k],
    }
}
"#;

/// Several states with patterns, guards, captures and calls.
pub fn source(random: &mut Rng) -> String {
    let states = random.usize(1..4);
    let mut body = String::new();
    for state in 0..states {
        body += &format!("    state S{state} {{\n");
        for index in 0..random.usize(1..4) {
            body += &pattern_arm(random, states, index);
        }
        if random.bool() {
            let head = pick(
                random,
                &["','", "' ' if curr != r", "'0'..='9' if m < 3", "'\\n'"],
            );
            body += &arm(random, states, head, &["curr", "curr + 1"], true);
        }
        body += &match random.usize(..10) {
            0 => String::new(),
            1..=3 => arm(random, states, "else", &["curr"], true),
            _ => {
                let blocks = [
                    "emit [curr];",
                    "emit [curr];",
                    "",
                    "x += [curr];",
                    "y = [curr, y];",
                    "emit [Upper(curr)];",
                    "emit [Html(curr)];",
                ];
                format!("        else => {{ {} }}\n", pick(random, &blocks))
            }
        };
        let end = pick(random, &["[]", "[x]", "[x, y]", "[y, n, x]"]);
        body += &format!("        end => {end},\n    }}\n");
    }
    let begin = pick(random, &["", "begin [\"!\"];"]);
    format!(
        "{CALLEES}transducer T: bytes -> bytes {{\n    registers r; variables x, y; counters n, m; \
         {begin}\n{body}    state Unused {{ _ => {{ emit [Words(curr)]; }} }}\n}}\n"
    )
}

fn pattern_arm(random: &mut Rng, states: usize, index: usize) -> String {
    let mut expression = Expression::new(random);
    let (regex, groups) = (expression.whole(), expression.groups);
    let other = pick(random, &["", "", "", " | \"zq\"", " | '~'"]);
    // Ranks and guards keep most arms from overlapping.
    let condition = match index {
        0 => pick(random, &["", " if n < 2", " if n == 0"]),
        1 => " else",
        _ => pick(random, &[" if n >= 2", " if n > 1 && m != 1"]),
    };
    let names: Vec<_> = (0..groups).map(|group| format!("g{group}")).collect();
    let texts: Vec<_> = names.iter().map(String::as_str).chain(["curr"]).collect();
    let head = format!("regex(r\"{regex}\"){other}{condition}");
    arm(random, states, &head, &texts, false)
}

fn arm(random: &mut Rng, states: usize, head: &str, texts: &[&str], one_byte: bool) -> String {
    let mut block = String::new();
    for _ in 0..random.usize(1..4) {
        let text = pick(random, texts);
        let item = match random.usize(..12) {
            _ if text.contains('+') => text.to_owned(),
            0 => "\"<>\"".to_owned(),
            1 => "n".to_owned(),
            2 => format!("{}({text})", pick(random, &["Upper", "Json", "Url", "Csv"])),
            3 => format!("{}({text})", pick(random, &["Back", "Words"])),
            4 => format!("Html(Words(Lower({text})))"),
            _ => text.to_owned(),
        };
        block += &match random.usize(..12) {
            0 => format!("x += [{item}]; "),
            1 => format!("y = [{item}, y]; "),
            2 => format!("emit [x, {item}]; x = []; "),
            3 => "(x, y) = ([y], [x]); ".to_owned(),
            4 | 5 => pick(
                random,
                &["n += 1; ", "n += 1; ", "n = 0; ", "m += 1; ", "m = 1; "],
            )
            .to_owned(),
            6 if one_byte => "r = curr; ".to_owned(),
            _ => format!("emit [{item}, \"|\"]; "),
        };
    }
    format!(
        "        {head} => S{} {{ {block}}}\n",
        random.usize(..states)
    )
}
