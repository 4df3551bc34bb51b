//! Quick checks that each peer does what its machine does, on the inputs where they might differ.

use anyhow::{Context, Result};
use fastrand::Rng;

use crate::bytes::{ByteJob, Contest, Ragel, Sample};
use crate::words::{Word, WordJob};
use crate::{ByteMachine, WordMachine};

/// Every sequence over `0..kinds`, shortest first, up to `count` of them.
fn sequences(kinds: usize, count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..count).map(move |mut number| {
        let mut sequence = Vec::new();
        while number > 0 {
            sequence.push((number - 1) % kinds);
            number = (number - 1) / kinds;
        }
        sequence
    })
}

/// Checks the Rust peers, and the Ragel ones where Ragel is installed.
pub fn bytes(machines: &[ByteMachine]) -> Result<()> {
    let ragel = Ragel::find()?;
    let samples = Sample::load(&[])?;
    for machine in machines {
        let contest = Contest::new(machine, ragel.as_ref())?;
        for input in byte_inputs(&contest.job, &samples) {
            let shown = || format!("on \"{}\"", input.escape_ascii());
            contest.check(&input).with_context(shown)?;
        }
    }
    Ok(())
}

fn byte_inputs(job: &ByteJob, samples: &[Sample]) -> Vec<Vec<u8>> {
    let mut tokens: Vec<&[u8]> = vec![b"x", b"\n", b"\r"];
    tokens.extend(job.recipes.iter().flat_map(|recipe| recipe.tokens()));
    tokens.sort();
    tokens.dedup();
    let spell = |picks: Vec<usize>| Vec::from_iter(picks.iter().map(|&at| tokens[at])).concat();
    let mut inputs = Vec::from_iter(sequences(tokens.len(), 1000).map(spell));

    let mut random = Rng::with_seed(1);
    for _ in 0..400 {
        let picks = 0..random.usize(..40);
        inputs.push(spell(picks.map(|_| random.usize(..tokens.len())).collect()));
    }
    for token in &tokens {
        let before_each_byte = (0..=255).flat_map(|byte| [token, &[byte][..]].concat());
        inputs.push(before_each_byte.collect());
    }
    for recipe in job.recipes {
        inputs.extend(samples.iter().map(|sample| recipe.cook(sample, 4000)));
        inputs.extend((0..150).map(|length| recipe.cook(&samples[0], length)));
    }
    inputs
}

/// Checks the peers on each type of value, and on rejected inputs too.
pub fn words(machines: &[WordMachine]) -> Result<()> {
    for machine in machines {
        let job = WordJob::named(machine.name)?;
        for word in word_inputs(&job) {
            for values in 0..machine.run.len() {
                let shown = || format!("on {word:?}");
                job.check(machine, values, &word).with_context(shown)?;
            }
        }
    }
    Ok(())
}

fn word_inputs(job: &WordJob) -> Vec<Word> {
    let symbol = |pick: usize| ((pick / 2) as u8, pick as u32 % 2);
    let short = sequences(job.letters * 2, 600);
    let mut words = Vec::from_iter(short.map(|picks| picks.into_iter().map(symbol).collect()));

    let mut random = Rng::with_seed(1);
    for length in (2..60).chain([255, 256, 257, 258, 3000]) {
        let mut symbols = (job.generate)(&mut random, length);
        words.push(symbols.iter().copied().collect());
        symbols[random.usize(..length)] = symbol(random.usize(..job.letters * 2));
        words.push(symbols.into_iter().collect());
    }
    words
}

#[test]
fn a_machine_that_errs_on_one_byte_is_caught() {
    let machine = ByteMachine {
        run_portably: |_| None,
        name: "uppercase",
        run: |input| {
            let upper = |&byte: &u8| {
                if byte == 0xE9 {
                    0xC9
                } else {
                    byte.to_ascii_uppercase()
                }
            };
            Some(input.iter().map(upper).collect())
        },
        pipe: |_, _| unreachable!(),
        most_held: |_| unreachable!(),
    };
    let fault = bytes(&[machine]).unwrap_err().root_cause().to_string();
    assert!(fault.contains(r#"ssrt writes "\xc9"#), "{fault}");
}

#[test]
fn a_machine_that_keeps_another_of_equal_values_is_caught() {
    use crate::contender;

    fn keep_last<D: Eq>(input: impl Iterator<Item = (u8, D)>) -> Option<Vec<(u8, D)>> {
        let mut out = Vec::new();
        for symbol in input {
            out.pop_if(|last| *last == symbol);
            out.push(symbol);
        }
        Some(out)
    }
    let on_numbers = contender!(u64, &[0], keep_last);
    let machine = WordMachine {
        name: "dedup",
        run: [
            on_numbers,
            contender!(&str, &[0], keep_last),
            contender!(String, &[0], keep_last),
        ],
        run_with_origins: on_numbers,
        most_held: |_| unreachable!(),
    };
    let fault = words(&[machine]).unwrap_err().root_cause().to_string();
    assert_eq!(fault, "dedup on &str: `run` and `branchy` differ");
}
