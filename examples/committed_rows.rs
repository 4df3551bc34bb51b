//! Turns a database's change stream into the rows that took effect, as each transaction commits.

use ssrt::Keyed;

ssrt::ssrt! {
    alphabet Change { Begin, Row, Commit, Rollback }
    alphabet Applied { Commit, Row }

    /// Passes on the rows of committed transactions, each batch led by its commit.
    transducer CommittedRows: Change -> Applied {
        registers id;
        variables rows;

        state Idle {
            Begin => Open { id = curr; }
            end => [],
        }
        state Open {
            Row => { rows += [curr]; }
            Commit if curr == id => Idle { emit [curr, rows]; rows = []; }
            Rollback if curr == id => Idle { rows = []; }
        }
    }
}

const CHANGES: [(Change, u32, &str); 10] = [
    (Change::Begin, 71, ""),
    (Change::Row, 71, "account 1: balance 90"),
    (Change::Row, 71, "account 2: balance 110"),
    (Change::Commit, 71, "09:00:01"),
    (Change::Begin, 72, ""),
    (Change::Row, 72, "account 1: balance -410"),
    (Change::Rollback, 72, "09:00:02"),
    (Change::Begin, 73, ""),
    (Change::Row, 73, "account 3: opened"),
    (Change::Commit, 73, "09:00:05"),
];

fn main() -> Result<(), ssrt::Rejected> {
    // Guards compare the transaction's id; the text rides along.
    let changes = CHANGES.map(|(change, key, value)| (change, Keyed { key, value }));
    let mut origins = Vec::new();
    for applied in CommittedRows::stream_with_origins(changes) {
        let (letter, Keyed { key, value }, origin) = applied?;
        match letter {
            Applied::Commit => println!("transaction {key}, committed at {value}"),
            Applied::Row => println!("  {value} (change {origin})"),
        }
        origins.push(origin);
    }
    assert_eq!(origins, [4, 2, 3, 10, 9]);
    Ok(())
}

#[test]
fn runs_to_its_expected_output() {
    main().unwrap();
}
