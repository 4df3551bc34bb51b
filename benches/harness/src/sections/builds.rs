//! How long Cargo takes over a large machine, and over a first build.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use anyhow::Result;
use fastrand::Rng;
use tempfile::TempDir;

use crate::process::run_quietly;
use crate::report::{Ratios, Table, Target};

const SSRT_USER: &str = r##"
ssrt::ssrt! {
    transducer Mask: bytes -> bytes {
        variables out;
        state Text { '0'..='9' => Number { out += ["#"]; } }
        state Number { '0'..='9' => {} }
        state Text, Number { else => Text { out += [curr]; } end => [out], }
    }
}
fn main() {
    Mask::pipe(std::io::stdin(), std::io::stdout()).unwrap();
}"##;

const LOGOS_USER: &str = r##"
#[derive(logos::Logos)]
enum Token {
    #[regex("[0-9]+")] Number,
    #[regex("[^0-9]+")] Text,
}
fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    for (token, span) in <Token as logos::Logos>::lexer(&text).spanned() {
        print!("{}", if matches!(token, Ok(Token::Number)) { "#" } else { &text[span] });
    }
}"##;

/// Makes the source of a program around a machine with so many states.
type Program = fn(usize) -> String;

pub fn run() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let ssrt = Package::new(&format!("ssrt.path = {root:?}"))?;
    let note = "Wall-clock seconds of one `cargo build --release`. The machines have three arms \
        a state, to random targets; their builds leave out the dependencies.";
    let headings = &[
        "Build         ",
        " 100 states",
        " 1,000 states",
        "    Ratio",
    ];
    let cold = ssrt.build(SSRT_USER)?;

    let table = Table::new("Builds", note, headings);
    let mut ratios = Ratios::new(Target::AtMost(12.0));
    let programs: [(_, Program); 2] = [("bytes", byte_program), ("alphabets", word_program)];
    for (name, program) in programs {
        let (small, large) = (ssrt.build(&program(100))?, ssrt.build(&program(1000))?);
        let ratio = ratios.add(name, large / small);
        table.row(&[name, &format!("{small:.2}"), &format!("{large:.2}"), &ratio]);
    }
    println!();
    ratios.report("Ten times the states", Target::Unset);

    Target::Unset.report("Cold build of a small user of `ssrt!`", cold);
    match Package::new(r#"logos = "0.16""#) {
        Ok(logos) => Target::Unset.report("The same with logos", logos.build(LOGOS_USER)?),
        Err(error) => println!("- logos is skipped, as Cargo cannot fetch it: {error}"),
    }
    Ok(())
}

/// A binary crate outside the workspace, with its one dependency fetched but not built.
struct Package(TempDir);

impl Package {
    fn new(dependency: &str) -> Result<Self> {
        let package = Self(TempDir::new()?);
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n\n\
            [[bin]]\nname = \"user\"\npath = \"main.rs\"\n\n[dependencies]\n{dependency}\n"
        );
        fs::write(package.0.path().join("Cargo.toml"), manifest)?;
        package.cargo(&["fetch"])?;
        Ok(package)
    }

    fn cargo(&self, arguments: &[&str]) -> Result<()> {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.args(arguments).current_dir(&self.0);
        // A shared target folder or a compiler cache would make a cold build warm.
        cargo
            .env("CARGO_TARGET_DIR", "target")
            .env("RUSTC_WRAPPER", "");
        run_quietly(&mut cargo)
    }

    fn build(&self, source: &str) -> Result<f64> {
        fs::write(self.0.path().join("main.rs"), source)?;
        let start = Instant::now();
        self.cargo(&["build", "--release", "--offline"])?;
        Ok(start.elapsed().as_secs_f64())
    }
}

/// One block a state. `arms` gets the next state and two random ones: the first keeps every state
/// reachable, and the others keep states from being merged.
fn states(count: usize, arms: impl Fn(&mut Rng, [usize; 3]) -> String) -> String {
    let mut random = Rng::with_seed(1);
    let mut text = String::new();
    for state in 0..count {
        let targets = [
            (state + 1) % count,
            random.usize(..count),
            random.usize(..count),
        ];
        let arms = arms(&mut random, targets);
        writeln!(text, "state S{state} {{ {arms} end => [out, held], }}").expect("it is a string");
    }
    text
}

fn byte_program(count: usize) -> String {
    let states = states(count, |random, [next, a, b]| {
        let (letter, digit) = (random.lowercase(), random.digit(10));
        // Every other state loops, so that skipping is compiled too.
        let other = if random.bool() {
            format!("S{b}")
        } else {
            String::new()
        };
        format!(
            "'{letter}' => S{next} {{ out += [curr, held]; held = []; }}
            '{digit}' => S{a} {{ out += [\"{a}\"]; }}
            else => {other} {{ held += [curr]; }}"
        )
    });
    format!(
        "ssrt::ssrt! {{ transducer Large: bytes -> bytes {{ variables held, out; {states} }} }}
        fn main() {{
            let text = std::io::read_to_string(std::io::stdin()).unwrap();
            println!(\"{{:?}}\", Large::run(text.as_bytes()));
        }}"
    )
}

fn word_program(count: usize) -> String {
    let states = states(count, |_, [next, a, b]| {
        format!(
            "A if curr == key => S{next} {{ out += [curr, held]; held = []; }}
            A else => S{a} {{ key = curr; }}
            B => S{b} {{ held += [curr]; }}"
        )
    });
    format!(
        "ssrt::ssrt! {{
            alphabet Letter {{ A, B }}
            transducer Large: Letter -> Letter {{ registers key; variables held, out; {states} }}
        }}
        fn main() {{
            let text = std::io::read_to_string(std::io::stdin()).unwrap();
            let symbol = |byte: u8| ([Letter::A, Letter::B][usize::from(byte % 2)], u64::from(byte));
            println!(\"{{:?}}\", Large::run(text.bytes().map(symbol)));
        }}"
    )
}
