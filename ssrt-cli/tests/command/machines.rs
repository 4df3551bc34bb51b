//! The examples in `machines/`, against their frozen forms in `tests/frozen/`.

use crate::{machine, ssrt};

#[test]
fn failed_logins_is_equivalent_to_its_frozen_form() {
    let example = machine("failed_logins");
    let options = [example.to_str().unwrap(), "--keyed"];
    ssrt("equiv", machine("failed_logins_v1"), &options, "").success();
}

/// Its pattern gives the comma another origin, so only the bytes can be compared.
#[test]
fn swap_columns_writes_the_bytes_of_its_frozen_form() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in (0..8).chain(2000..2008) {
        let input: Vec<u8> = (0..length).map(|_| b"ab,\r\n"[random.usize(..5)]).collect();
        let [expected, found] =
            ["swap_columns_v1", "swap_columns"].map(|name| ssrt("run", machine(name), &[], &input));
        assert_eq!(found.success(), expected.success());
    }
}
