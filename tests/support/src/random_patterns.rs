//! Seeded random sources with patterns, and rewrites of them.

use fastrand::Rng;
use ssrt_dsl::compile::analyze;

const ATOMS: [&str; 14] = [
    "a", "a", "b", "c", ",", " ", "ab", r"\n", r"\d", r"\w", "[ab]", "[^,]", ".", r"[^\n ]",
];
const LOOKS: [&str; 5] = [r"\b", r"\B", "^", "$", r"\z"];
const REPEATS: [&str; 7] = ["+", "*", "?", "+?", "*?", "{2}", "{1,3}"];
/// One byte of each class that the atoms and the calls tell apart.
const BYTES: &[u8] = b"aaabbc, \n1\"A";

const CALLEES: &str = r#"
transducer Same: bytes -> bytes {
    state S { "ab" => { emit ["ab"]; } else => { emit [curr]; } end => [] }
}
transducer Sorted: bytes -> bytes {
    variables rest;
    begin ["("];
    state S { regex("[ab]+") => { emit [Upper(curr)]; } else => { rest = [curr, rest]; } end => [rest, ")"] }
}"#;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Features {
    /// Patterns, captures, built-in calls, and a counter that is only compared.
    Usual,
    /// Also a register, computed bytes, `begin`, and calls that nest or have patterns.
    Rare,
    /// The usual ones, and the counter is written too.
    Counting,
}

#[derive(Clone)]
pub struct Source {
    features: Features,
    states: Vec<(Vec<Arm>, Option<&'static str>)>,
}

#[derive(Clone)]
struct Arm {
    pattern: String,
    guard: &'static str,
    captures: usize,
    target: usize,
    statements: [String; 2],
}

struct Generator {
    rng: Rng,
    features: Features,
    states: usize,
    captures: usize,
}

/// Sources whose arms overlap are passed over.
fn first_valid(
    seed: u64,
    features: Features,
    states: usize,
    make: impl Fn(&mut Generator) -> Source,
) -> Source {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        features,
        states,
        captures: 0,
    };
    let mut sources = (0..200).map(|_| make(&mut generator));
    sources
        .find(|source| !analyze(&source.text()).has_errors())
        .unwrap()
}

impl Source {
    pub fn new(seed: u64, features: Features) -> Self {
        first_valid(seed, features, 1 + seed as usize % 3, |generator| Self {
            features,
            states: (0..generator.states).map(|_| generator.state()).collect(),
        })
    }

    /// With one small change, which may or may not change what it computes.
    pub fn mutated(&self, seed: u64) -> Self {
        first_valid(!seed, self.features, self.states.len(), |generator| {
            let mut source = self.clone();
            let (arms, end) = &mut source.states[generator.below(self.states.len())];
            let index = generator.below(arms.len());
            let arm = &mut arms[index];
            generator.captures = arm.captures;
            match generator.below(8) {
                0 => *end = generator.end(),
                1 => arm.target = generator.below(self.states.len()),
                2 => arm.statements.reverse(),
                3 => arm.pattern = arm.pattern.replacen("[ab]", "a", 1).replacen("+?", "+", 1),
                4 => {
                    arm.pattern =
                        arm.pattern
                            .replacen("\")", &format!("{}\")", generator.part(0)), 1)
                }
                _ => arm.statements[generator.below(2)] = generator.statement(false),
            }
            source
        })
    }

    /// The same function with the same origins: each state is there twice, `x` is cut in two, a
    /// variable does the work of `emit`, and the counter goes in steps of two.
    pub fn disguised(&self) -> String {
        let mut twice = self.clone();
        twice.states.extend(self.states.clone());
        let arms = twice.states.iter_mut().flat_map(|state| &mut state.0);
        arms.step_by(2)
            .for_each(|arm| arm.target += self.states.len());
        twice.states.iter_mut().for_each(|state| state.0.reverse());
        let mut rewrites = vec![
            ("variables x", "variables out, y, x"),
            ("emit [x]; x = [];", "emit [y, x]; x = []; y = [];"),
            ("; x = []; }", "; x = []; y = []; }"),
            ("{ x = [];", "{ x = []; y = [];"),
            ("x = [/*front*/", "y = ["),
            ("/*front*/ x]", "y]"),
            ("end => [x", "end => [y, x"),
            ("end => [", "end => [out, "),
            ("emit [", "out += ["),
        ];
        if self.features != Features::Counting {
            rewrites.extend([
                ("n += 1", "n += 2"),
                ("n < 3", "n <= 5"),
                ("n >= 3", "n > 5"),
            ]);
        }
        let rewrite = |text: String, (old, new): (&str, &str)| text.replace(old, new);
        rewrites.into_iter().fold(twice.main(), rewrite) + &self.callees()
    }

    /// The same output, but `ab` in a match may get other origins.
    pub fn with_other_origins(&self) -> String {
        self.main()
            .replace(" curr,", " Same(curr),")
            .replace("[curr,", "[Same(curr),")
            + CALLEES
    }

    pub fn text(&self) -> String {
        self.main() + &self.callees()
    }

    fn callees(&self) -> String {
        CALLEES.repeat(usize::from(self.features == Features::Rare))
    }

    fn main(&self) -> String {
        let mut text = "transducer T: bytes -> bytes {\nvariables x; counters n;\n".to_owned();
        if self.features == Features::Rare {
            text += "registers r; begin [\"<\"];\n";
        }
        for (index, (arms, end)) in self.states.iter().enumerate() {
            text += &format!("state S{index} {{\n");
            for arm in arms {
                let block = arm.statements.join(" ");
                text += &format!(
                    "  {} {} => S{} {{ {block} }}\n",
                    arm.pattern, arm.guard, arm.target
                );
            }
            text.extend(end.map(|word| format!("  end => [{word}],\n")));
            text += "}\n";
        }
        text + "}\n"
    }
}

/// Every input of up to two bytes, and some longer ones.
pub fn inputs(seed: u64, longer: usize) -> Vec<Vec<u8>> {
    let (mut rng, few) = (Rng::with_seed(seed), b"abc, \n1");
    let pairs = few.iter().flat_map(|&a| few.map(|b| vec![a, b]));
    let random = (0..longer).map(|_| {
        let length = rng.u32(3..12);
        Vec::from_iter((0..length).map(|_| BYTES[rng.u32(..BYTES.len() as u32) as usize]))
    });
    [Vec::new()]
        .into_iter()
        .chain(few.map(|byte| vec![byte]))
        .chain(pairs)
        .chain(random)
        .collect()
}

/// An expression over the bytes that the sources write.
pub fn expression(seed: u64) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        features: Features::Usual,
        states: 0,
        captures: 0,
    };
    let start = generator.pick(&["", "", "<", r"\]", "A"]);
    start.to_owned() + &generator.sequence(1)
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count as u32) as usize
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn state(&mut self) -> (Vec<Arm>, Option<&'static str>) {
        let heads: &[(&str, &str)] = self.pick(&[
            &[("", "")][..],
            &[("", ""), ("", "else")],
            &[("a", ""), ("[b,]", ""), ("", "else")],
            &[("", "if n < 3"), ("", "if n >= 3"), ("", "else")],
        ]);
        let mut arms = Vec::new();
        for &(start, guard) in heads {
            self.captures = 0;
            let pattern = format!("regex(r\"{start}{}\")", self.sequence(2));
            arms.push(self.arm(pattern, guard, false));
        }
        self.captures = 0;
        if self.features == Features::Rare && self.below(2) == 0 {
            let guard = self.pick(&["", "if curr == r"]);
            arms.push(self.arm("'1' | '\"' | 'A'".to_owned(), guard, true));
        }
        if self.below(8) > 0 {
            let mut arm = self.arm(String::new(), "else", false);
            if self.below(2) == 0 {
                arm.statements = ["emit [curr];".to_owned(), String::new()];
            }
            arms.push(arm);
        }
        (arms, self.end())
    }

    fn end(&mut self) -> Option<&'static str> {
        let special = match self.features {
            Features::Usual => "x",
            Features::Rare => self.pick(&["x, \">\"", "x, Sorted(curr)", "x, curr + 1"]),
            Features::Counting => "x, n",
        };
        self.pick(&[
            None,
            Some(""),
            Some(""),
            Some("x"),
            Some("x"),
            Some(special),
            Some(special),
        ])
    }

    fn arm(&mut self, pattern: String, guard: &'static str, is_byte: bool) -> Arm {
        Arm {
            pattern,
            guard,
            captures: self.captures,
            target: self.below(self.states),
            statements: [(); 2].map(|()| self.statement(is_byte)),
        }
    }

    fn sequence(&mut self, depth: usize) -> String {
        (0..=self.below(3)).map(|_| self.part(depth)).collect()
    }

    fn part(&mut self, depth: usize) -> String {
        let inner = match self.below(if depth == 0 { 10 } else { 14 }) {
            0 => return self.pick(&LOOKS).to_owned(),
            1..10 => self.pick(&ATOMS).to_owned(),
            10 => format!("{}|{}", self.sequence(depth - 1), self.sequence(depth - 1)),
            _ => {
                self.captures += 1;
                format!("(?<g{}>{})", self.captures - 1, self.sequence(depth - 1))
            }
        };
        let repeat = if self.below(4) == 0 {
            self.pick(&REPEATS)
        } else {
            ""
        };
        format!("(?:{inner}){repeat}")
    }

    fn statement(&mut self, is_byte: bool) -> String {
        let items = Vec::from_iter((0..=self.below(3)).map(|_| self.item())).join(", ");
        match self.below(10) {
            0..4 if is_byte => self
                .pick(&["r = curr;", "r = curr ^ 1; emit [r];"])
                .to_owned(),
            0 | 1 => "n += 1;".to_owned(),
            2 => self.pick(&["n = 0;", "x = [];"]).to_owned(),
            3 => format!("x += [{items}];"),
            4 => format!("x = [/*front*/ {items}, /*front*/ x];"),
            5 => "emit [x]; x = [];".to_owned(),
            _ => format!("emit [{items}];"),
        }
    }

    fn item(&mut self) -> String {
        let text = match self.captures > 0 && self.below(2) == 0 {
            true => format!("g{}", self.below(self.captures)),
            false => "curr".to_owned(),
        };
        match (self.below(10), self.features) {
            (0..3, _) => self.pick(&["\"<\"", "\"[]\""]).to_owned(),
            (3 | 4, _) => format!("{}({text})", self.pick(&["Upper", "Json", "Csv"])),
            (5, Features::Counting) => "n".to_owned(),
            (5, Features::Rare) => format!("{}({text})", self.pick(&["Sorted", "Url"])),
            (6, Features::Rare) => {
                let calls = [
                    "Json(Csv(_))",
                    "Csv(Upper(_))",
                    "Csv(Csv(_))",
                    "Upper(Sorted(curr))",
                    "Same(Json(_))",
                ];
                self.pick(&calls).replace('_', &text)
            }
            _ => text,
        }
    }
}
