//! Prints the source that build.rs learned, and runs the compiled transducer on a small log.

#[cfg(test)]
mod plain;

ssrt::include_ssrt!("errors_first");

use ErrorsFirstLetter::{Error, Info};

fn main() {
    println!(
        "{}",
        include_str!(concat!(env!("OUT_DIR"), "/errors_first.ssrt"))
    );
    let log = [
        (Info, "ann"),
        (Error, "ann"),
        (Info, "bob"),
        (Info, "cy"),
        (Info, "cy"),
        (Error, "cy"),
    ];
    for line in ErrorsFirst::stream_with_origins(log) {
        let (letter, connection, origin) = line.expect("every log has a report");
        println!("{origin}\t{letter:?}\t{connection}");
    }
}

#[test]
fn the_compiled_transducer_agrees_with_the_function_on_a_long_log() {
    let scrambled = (0..100_000_u64).map(|i| i.wrapping_mul(i).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let log: Vec<_> = scrambled.map(|n| (n >> 62 == 0, (n >> 50) % 3)).collect();
    let word = log
        .iter()
        .map(|&(is_error, id)| (if is_error { Error } else { Info }, id));
    let output = ErrorsFirst::run_with_origins(word).unwrap();
    let places: Vec<_> = output
        .iter()
        .map(|&(_, _, origin)| origin as usize - 1)
        .collect();
    assert!(!places.is_sorted() && places.len() < log.len());
    assert_eq!(places, plain::errors_first(&log));
}
