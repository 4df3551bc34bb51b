//! Random sources. Each draws on a few statements only, since that is what gives a transducer
//! the regular shapes that the planner looks for. Some read unset registers, and are refused.

use std::fmt::Write;

use fastrand::Rng;

const LETTERS: [&str; 3] = ["A", "B", "C"];

/// Disjoint, and of every kind that has its own vector test.
const BYTE_SETS: [&str; 8] = [
    "b','",
    "b'\\n' | 0",
    "b' '",
    "b'0'..=b'9'",
    "b'a'..=b'f'",
    "b'&' | b'<' | b'>' | b'\"' | b'\\''",
    "b'A' | b'Q' | b'X' | b'h' | b'x' | 0x80 | 0x91 | 0xfe",
    "0xc0..=0xdf",
];

struct Generator<'a> {
    rng: &'a mut Rng,
    bytes: bool,
    states: usize,
    registers: usize,
    variables: usize,
    /// Whether `v0` is only appended to.
    streams: bool,
    /// Whether `v1` is kept the reverse of `v0`.
    mirrors: bool,
    /// The first takes `curr` alone, and is the usual one in loops.
    repertoire: Vec<String>,
}

pub fn small(rng: &mut Rng, bytes: bool) -> String {
    let (states, registers) = (
        rng.usize(1..=3),
        rng.usize(0..=3).saturating_sub(rng.usize(0..2)),
    );
    Generator::new(rng, bytes, states, registers).source()
}

/// With enough states, it is split over several functions.
pub fn large(rng: &mut Rng, bytes: bool, states: usize) -> String {
    Generator::new(rng, bytes, states, 0).source()
}

pub fn large_with_registers(rng: &mut Rng, states: usize) -> String {
    Generator::new(rng, true, states, 2).source()
}

impl<'a> Generator<'a> {
    fn new(rng: &'a mut Rng, bytes: bool, states: usize, registers: usize) -> Self {
        let mirrors = rng.u8(..12) == 0;
        let (variables, streams) = (if mirrors { 2 } else { rng.usize(1..=4) }, rng.u8(..3) > 0);
        let repertoire = Vec::new();
        let mut this = Self {
            rng,
            bytes,
            states,
            registers,
            variables,
            streams,
            mirrors,
            repertoire,
        };
        for _ in 0..this.rng.usize(1..=2) {
            let statement = this.write("curr");
            this.repertoire.push(statement);
        }
        if variables > 1 && !mirrors && this.chance(15) {
            // A batch that is held, and then dropped or flushed behind a heading.
            let heading = this.symbol();
            let flush = format!("v0 += [{heading}, v1]; v1 = []; ");
            this.repertoire = vec!["v1 += [curr]; ".to_owned(), flush, "v1 = []; ".to_owned()];
            return this;
        }
        for _ in 0..this.rng.usize(1..=4) {
            let statement = this.statement();
            this.repertoire.push(statement);
        }
        this
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn source(&mut self) -> String {
        let mut text = String::new();
        let sides = if self.bytes {
            "bytes -> bytes"
        } else {
            text.push_str("pub alphabet In { A, B, C }\npub alphabet Out { X, C, B, A }\n");
            self.pick(&["In -> Out", "In -> In"])
        };
        let _ = writeln!(text, "pub transducer Seeded: {sides} {{");
        (0..self.registers).for_each(|r| text += &format!("registers r{r};\n"));
        (0..self.variables).for_each(|v| text += &format!("variables v{v};\n"));
        if self.registers > 0 && self.chance(60) {
            let stores: String = (0..self.registers)
                .map(|r| format!("r{r} = curr; "))
                .collect();
            let _ = writeln!(text, "state Start {{ _ => S0 {{ {stores}}} end => [] }}");
        }
        let switching =
            (self.bytes && self.states == 2 && self.chance(60)).then(|| self.rng.usize(..8));
        let search = self.bytes && switching.is_none() && self.states > 1 && self.chance(30);
        if search {
            text += &self.search_arms();
        }
        for state in 0..self.states {
            let arms = match switching {
                Some(set) => self.paired_arms(set),
                None if search => String::new(),
                None => self.arms(state),
            };
            let end = if self.chance(92) {
                self.end(state)
            } else {
                String::new()
            };
            let _ = writeln!(text, "state S{state} {{\n{arms}{end}}}");
        }
        text + "}\n"
    }

    fn arms(&mut self, state: usize) -> String {
        let mut patterns = if self.bytes {
            BYTE_SETS.to_vec()
        } else {
            LETTERS.to_vec()
        };
        self.rng.shuffle(&mut patterns);
        patterns.truncate(self.rng.usize(1..=3));
        // Storing every byte is what lets a sweep compare each with the one before.
        let tracks = if self.registers > 0 && self.chance(30) {
            "r0 = curr;"
        } else {
            ""
        };
        let mut text = String::new();
        for (index, pattern) in patterns.into_iter().enumerate() {
            let next = (index == 0 && self.states > 1).then_some((state + 1) % self.states);
            if self.registers > 0 && self.chance(60) {
                let (guard, action) = (self.guard(2), self.action(None, tracks));
                let _ = writeln!(text, "{pattern} if {guard} => {action}");
                let rest = self.pick(&["else".to_owned(), format!("if !({guard})")]);
                let _ = writeln!(text, "{pattern} {rest} => {}", self.action(next, tracks));
            } else {
                let _ = writeln!(text, "{pattern} => {}", self.action(next, tracks));
            }
        }
        if !tracks.is_empty() && self.chance(50) {
            text = format!(
                "_ if curr == r0 => {{}}\nb',' else => {}\n",
                self.action(None, tracks)
            );
            text = text.replace("b','", if self.bytes { "b','" } else { "A" });
        }
        if self.chance(90) {
            let usual = match self.rng.u8(..10) {
                0 => String::new(),
                1 => self.pick(&self.repertoire.clone()),
                2 => self.repertoire[..2].concat(),
                _ => self.pick(&self.repertoire.clone()[..2]),
            };
            let _ = writeln!(text, "else => {{ {usual} {tracks} }}");
        }
        text
    }

    /// One set of bytes leads to `S1` and the rest to `S0`, from either.
    fn paired_arms(&mut self, set: usize) -> String {
        let writes = ["", "v0 += [curr];", "v0 += [curr];", "v0 += [b'_'];"];
        let (inside, outside) = (self.pick(&writes), self.pick(&writes[1..]));
        let exit = BYTE_SETS[(set + self.rng.usize(1..8)) % 8];
        let (set, action) = (BYTE_SETS[set], self.action(None, ""));
        format!("{set} => S1 {{ {inside} }}\n{exit} => {action}\nelse => S0 {{ {outside} }}\n")
    }

    /// States that all fall back to `S0` but on a few bytes, as in a search for a word.
    fn search_arms(&mut self) -> String {
        let mut sets = BYTE_SETS;
        self.rng.shuffle(&mut sets);
        let variable = self.rng.usize(..self.variables);
        let (append, prepend) = (
            format!("v{variable} += [curr];"),
            format!("v{variable} = [curr, v{variable}];"),
        );
        let usual = self.pick(&[String::new(), append.clone(), append, prepend]);
        let other = self.pick(&[
            format!("v{variable} = [];"),
            self.repertoire[0].clone(),
            format!("v0 += [v{variable}, curr]; v{variable} = [];"),
        ]);
        let mut text = String::new();
        for state in 0..self.states {
            let onward = match state + 1 < self.states {
                true => format!("S{} {{ {usual} }}", state + 1),
                false => self.action(Some(0), ""),
            };
            let (set, shared) = (sets[self.rng.usize(..3)], sets[3]);
            let _ = writeln!(
                text,
                "state S{state} {{ {set} => {onward} {shared} => S0 {{ {other} }} else => S0 {{ {usual} }} }}"
            );
        }
        text
    }

    fn guard(&mut self, depth: usize) -> String {
        let register = self.rng.usize(..self.registers);
        match self.rng.u8(..if depth == 0 { 4 } else { 6 }) {
            0..2 => format!("curr == r{register}"),
            2..4 => format!("r{register} != curr"),
            4 => format!("({} && {})", self.guard(depth - 1), self.guard(depth - 1)),
            _ => format!("({} || {})", self.guard(depth - 1), self.guard(depth - 1)),
        }
    }

    fn action(&mut self, next: Option<usize>, also: &str) -> String {
        let target = next.or_else(|| self.chance(35).then(|| self.rng.usize(..self.states)));
        let mut text = target.map_or(String::new(), |state| format!("S{state} ")) + "{ ";
        for _ in 0..self.pick(&[0, 1, 1, 1, 2, 2, 3]) {
            text += &self.pick(&self.repertoire.clone());
        }
        if self.registers > 0 && also.is_empty() && self.chance(45) {
            let (a, b) = (
                self.rng.usize(..self.registers),
                self.rng.usize(..self.registers),
            );
            text += &match self.rng.u8(..4) {
                0 => format!("r{a} = r{b}; r{b} = curr;"),
                1 if a != b => format!("(r{a}, r{b}) = (r{b}, r{a});"),
                _ => format!("r{a} = curr;"),
            };
        }
        text + also + " }"
    }

    fn symbol(&mut self) -> String {
        let from_register = self.registers > 0 && self.chance(20);
        let value = match from_register {
            true => format!("r{}", self.rng.usize(..self.registers)),
            false => "curr".to_owned(),
        };
        match (self.bytes, from_register || self.chance(50)) {
            (true, true) => value,
            (true, false) => self
                .pick(&[
                    "b'#'",
                    "0xff",
                    "\"&amp;\"",
                    "\"a long text\"",
                    "b'\\\\', curr",
                ])
                .to_owned(),
            (false, true) => format!("{}({value})", self.pick(&LETTERS)),
            (false, false) => value,
        }
    }

    /// A variable that may be prepended to, moved or cleared.
    fn loose_variable(&mut self) -> Option<usize> {
        self.rng.choice(usize::from(self.streams)..self.variables)
    }

    fn write(&mut self, symbol: &str) -> String {
        if self.mirrors {
            return format!("v0 += [{symbol}]; v1 = [{symbol}, v1]; ");
        }
        match self.loose_variable() {
            Some(v) if v + 1 < self.variables && self.chance(12) => {
                let other = v + 1;
                format!("(v{v}, v{other}) = ([v{other}], [v{v}, {symbol}]); ")
            }
            Some(v) if self.chance(20) => format!("v{v} = [{symbol}, v{v}]; "),
            _ => format!("v{} += [{symbol}]; ", self.rng.usize(..self.variables)),
        }
    }

    fn statement(&mut self) -> String {
        let symbol = self.symbol();
        let (Some(a), Some(b), false) =
            (self.loose_variable(), self.loose_variable(), self.mirrors)
        else {
            return self.write(&symbol);
        };
        let (any, extra) = (
            self.rng.usize(..self.variables),
            self.pick(&["", "", &format!("{symbol}, ")]).to_owned(),
        );
        match self.rng.u8(..9) {
            0 => format!("v{a} = [{extra}]; "),
            1..4 if any != a => format!("v{any} += [{extra}v{a}]; v{a} = []; "),
            4 if a != b => format!("v{b} = [v{a}, {extra}v{b}]; v{a} = []; "),
            5 if a != b => format!("(v{a}, v{b}) = ([{extra}v{b}], [v{a}]); "),
            6 if a != b => format!("(v{a}, v{b}) = ([{extra}], [v{a}, {extra}v{b}, {symbol}]); "),
            _ => self.write(&symbol),
        }
    }

    fn end(&mut self, state: usize) -> String {
        let mut items: Vec<_> = (0..self.variables).map(|v| format!("v{v}")).collect();
        if self.mirrors {
            items.remove(state % 2);
        } else {
            let first = usize::from(self.streams);
            self.rng.shuffle(&mut items[first..]);
            if items.len() > 1 && self.chance(20) {
                items.pop();
            }
        }
        if self.chance(25) {
            let symbol = self.symbol();
            let symbol = if self.bytes || symbol != "curr" {
                symbol
            } else {
                "A(curr)".to_owned()
            };
            items.insert(self.rng.usize(1..=items.len()), symbol);
        }
        format!("end => [{}],\n", items.join(", "))
    }
}
