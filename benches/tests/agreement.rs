//! A ratio means something only if the peer does the same job as the machine.

use ssrt_bench_harness::agreement;

#[test]
#[cfg(feature = "bytes")]
fn byte_peers_agree_with_their_machines() -> Result<(), Box<dyn std::error::Error>> {
    Ok(agreement::bytes(&ssrt_benches::machines().bytes)?)
}

#[test]
#[cfg(feature = "words")]
fn data_word_peers_agree_with_their_machines() -> Result<(), Box<dyn std::error::Error>> {
    Ok(agreement::words(&ssrt_benches::machines().words)?)
}
