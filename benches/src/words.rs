//! The data-word machines, each behind the same few function pointers.

use ssrt_bench_harness::{Word, WordMachine, contender};

/// How many symbols are pushed between two looks at what a machine holds.
const PIECE: usize = 1024;

fn item_size<I: Iterator>(_: I) -> usize {
    size_of::<I::Item>()
}

/// Each machine has a module of its own, and so a unit of code generation of its own.
macro_rules! machines {
    ($($module:ident: $file:tt, $machine:ident, $input:ident[$($letter:ident),+];)+) => {
        $(mod $module {
            use super::{PIECE, Word, WordMachine, contender, item_size};

            ssrt::include_ssrt!($file);

            const LETTERS: &[$input] = &[$($input::$letter),+];

            pub const MACHINE: WordMachine = WordMachine {
                name: $file,
                run: [
                    contender!(u64, LETTERS, $machine::run),
                    contender!(&str, LETTERS, $machine::run),
                    contender!(String, LETTERS, $machine::run),
                ],
                run_with_origins: contender!(u64, LETTERS, $machine::run_with_origins),
                most_held,
            };

            fn most_held(word: &Word) -> usize {
                let mut machine = $machine::start();
                let mut held = 0;
                for (position, (letter, value)) in word.symbols::<_, u64>(LETTERS).enumerate() {
                    machine.push(letter, value).expect("`run` accepted this input");
                    if position % PIECE == 0 {
                        machine.drain().for_each(drop);
                        held = machine.buffered().max(held);
                    }
                }
                held * item_size(machine.drain())
            }
        })+

        pub fn machines() -> Vec<WordMachine> {
            vec![$($module::MACHINE),+]
        }
    };
}

machines! {
    committed_rows: "committed_rows", CommittedRows, Change[Begin, Row, Commit, Rollback];
    dedup: "dedup", Dedup, Symbol[Item];
    dedup_recent: "dedup_recent", DedupRecent, Symbol[Item];
    failed_logins: "failed_logins", FailedLogins, Line[Info, Failure];
    identity_or_reverse: "identity_or_reverse", IdentityOrReverse, Letter[A, B, C];
    nest_in_turn: "nest_in_turn", NestInTurn, Symbol[Item];
    reverse: "reverse", Reverse, Symbol[Item];
    reverse_runs: "reverse_runs", ReverseRuns, Symbol[Item];
    run_bounds: "run_bounds", RunBounds, Symbol[Item];
    splice: "splice", Splice, Edit[Append, Prepend, Switch, Join];
    swap_names: "swap_names", SwapNames, Field[Title, FirstName, LastName];
    third_or_fourth: "third_or_fourth", ThirdOrFourth, Letter[A];
    triage: "triage", Triage, Level[Error, Warning, Note];
}
