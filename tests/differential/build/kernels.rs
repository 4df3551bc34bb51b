//! Random sources of the shapes that kernels take, as patterns and as states.

use std::collections::BTreeSet;

use fastrand::Rng;

pub fn source(rng: &mut Rng) -> String {
    let states = match rng.u8(..9) {
        0 => block_pattern(rng),
        1 => block_ring(rng),
        2 | 3 => quoted(rng),
        4 | 5 => sequences(rng),
        6 => rewriting(rng),
        _ => lagging(rng),
    };
    format!("pub transducer Seeded: bytes -> bytes {{\n{states}}}\n")
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

fn write(rng: &mut Rng) -> &'static str {
    pick(rng, &["{ emit [curr]; }", "{ emit [curr]; }", "{}"])
}

fn block_pattern(rng: &mut Rng) -> String {
    let (reads, bits) = (rng.usize(2..=5), rng.u8(2..=8));
    let table: String = (0..1 << bits).map(|_| rng.alphanumeric()).collect();
    let groups: String = (0..reads).map(|index| format!("(?<c{index}>.)")).collect();
    let item = |_| {
        let (low, shift, mask) = (rng.usize(1..reads), rng.u8(1..8), u8::MAX >> (8 - bits));
        let field = format!(
            "(c{} << {} | c{low} >> {shift}) & {mask}",
            low - 1,
            8 - shift
        );
        match rng.u8(..6) {
            0 => "'-'".to_owned(),
            1 => format!("c{}", rng.usize(..reads)),
            2 => field,
            _ => format!("{table:?}[{field}]"),
        }
    };
    let items: Vec<_> = (0..[3, 4, 8][reads % 3]).map(item).collect();
    let arm = format!(
        "regex(r\"(?s){groups}\") => {{ emit [{}]; }}",
        items.join(", ")
    );
    format!("state Text {{ {arm} else => {{ emit [\"?\"]; }} end => [] }}\n")
}

/// The top bit of one byte is carried to the next.
fn block_ring(rng: &mut Rng) -> String {
    let (shift, mask) = (rng.u8(1..8), pick(rng, &[15, 63, 255]));
    format!(
        "state First {{ 0..=127 => Low {{ emit [curr & {mask}]; }} else => High {{ emit [curr & {mask}]; }} }}
        state Low {{ _ => First {{ emit [curr >> {shift}, ' ']; }} }}
        state High {{ _ => First {{ emit [curr >> {shift}, ' ']; }} }}
        state _ {{ end => [] }}\n"
    )
}

fn quoted(rng: &mut Rng) -> String {
    let (blank, inside, exit) = (
        write(rng),
        write(rng),
        pick(rng, &["", "'#' => { emit [\"!!\"]; }"]),
    );
    let outside = format!("' ' => {blank} {exit} else => {{ emit [curr]; }}");
    if rng.bool() {
        let text = pick(
            rng,
            &[
                r#"(?s)"([^"\\]|\\.)*""#,
                r#""([^"\\\n]|\\["\\n])*""#,
                r#""[^"]*""#,
            ],
        );
        return format!("state Text {{ regex({text:?}) => {inside} {outside} end => [] }}\n");
    }
    let [open, close, escape, escaped] = [(); 4].map(|()| write(rng));
    format!(
        "state Text {{ '\"' => Quoted {open} {outside} }}
        state Quoted {{ '\"' => Text {close} '\\\\' => Escaped {escape} '\\n' => Text, else => {inside} }}
        state Escaped {{ '#' => Text, else => Quoted {escaped} }}
        state _ {{ end => [] }}\n"
    )
}

fn sequences(rng: &mut Rng) -> String {
    let (write, narrow) = (write(rng), pick(rng, &["0x80..=0x9f", "0xa0..=0xbf"]));
    let other = pick(
        rng,
        &["", "else => { emit [\"?\"]; }", "else => { emit [\"?\"]; }"],
    );
    if rng.bool() {
        let text =
            r"[\xc0-\xdf][\x80-\xbf]|\xe0[\xa0-\xbf][\x80-\xbf]|\xf0[\x80-\xbf]{2}[\x80-\x8f]";
        return format!(
            "state Text {{ 0..=0x7f | regex({text:?}) => {write} {other} end => [] }}\n"
        );
    }
    format!(
        "state Text {{ 0..=0x7f => {write} 0xc0..=0xdf => One {write} 0xe0 => Two {write} {other} }}
        state One {{ 0x80..=0xbf => Text {write} else => Text }}
        state Two {{ {narrow} => One {write} }}
        state _ {{ end => [] }}\n"
    )
}

/// A few states that change often, and only write short texts.
fn rewriting(rng: &mut Rng) -> String {
    let (count, filters) = (rng.usize(2..=5), rng.bool());
    let words = ["", "curr", "curr", "\"<>\", curr", "curr + 1", "Url(curr)"];
    let state = |state| {
        let rest = pick(
            rng,
            &["else", "else", "0..=0xfd else"][..if filters { 2 } else { 3 }],
        );
        let arms = ["'a' | ','", "' ' | '\\n'", "'i'..='m'", rest].map(|pattern| {
            let word = pick(rng, &words[..if filters { 3 } else { 6 }]);
            format!("{pattern} => S{} {{ emit [{word}]; }}", rng.usize(..count))
        });
        format!("state S{state} {{ {} end => [] }}\n", arms.join(" "))
    };
    (0..count).map(state).collect()
}

/// Replaces words. Now and then a state forgets a word that starts inside its own.
fn lagging(rng: &mut Rng) -> String {
    let word = |_| (0..rng.usize(3..=5)).map(|_| rng.char('i'..='l')).collect();
    let words: Vec<String> = (0..3).map(word).collect();
    let prefixes = words
        .iter()
        .flat_map(|word| (0..word.len()).map(|len| &word[..len]));
    let prefixes: BTreeSet<_> = prefixes.collect();
    let state = |held: &&str| {
        let arms = ('i'..='l').map(|letter| {
            let text = format!("{held}{letter}");
            if words.contains(&text) {
                return format!("'{letter}' => S {{ emit [\"<{}>\"]; }}", text.len());
            }
            let mut cuts = (0..=text.len()).map(|cut| text.split_at(cut));
            let cut = cuts.find(|(before, rest)| {
                prefixes.contains(rest) && (before.is_empty() || rng.u8(..8) > 0)
            });
            let (before, rest) = cut.unwrap_or((&text, ""));
            format!("'{letter}' => S{rest} {{ emit [{before:?}]; }}")
        });
        let arms: String = arms.collect();
        format!(
            "state S{held} {{ {arms} else => S {{ emit [{held:?}, curr]; }} end => [{held:?}] }}\n"
        )
    };
    prefixes.iter().map(state).collect()
}
