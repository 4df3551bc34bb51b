//! The byte machines, each behind the same few function pointers.

use ssrt_bench_harness::ByteMachine;

/// How much is fed between two looks at what a machine holds.
const PIECE: usize = 64 * 1024;

/// Each machine has a module of its own, and so a unit of code generation of its own.
macro_rules! machines {
    ($($module:ident: $file:tt, $machine:ident;)+) => {
        $(mod $module {
            use super::{ByteMachine, PIECE};

            ssrt::include_ssrt!($file);

            pub const MACHINE: ByteMachine = ByteMachine {
                name: stringify!($module),
                run: |input| $machine::run(input).ok(),
                run_portably: |input| ssrt::__private::run_portably::<$machine>(input).ok(),
                pipe: |reader, writer| $machine::pipe(reader, writer),
                most_held,
            };

            fn most_held(input: &[u8]) -> usize {
                let mut machine = $machine::start();
                let held = input.chunks(PIECE).map(|piece| {
                    machine.feed(piece).expect("`run` accepted this input");
                    machine.drain().for_each(drop);
                    machine.buffered()
                });
                held.max().unwrap_or(0)
            }
        })+

        pub fn machines() -> Vec<ByteMachine> {
            vec![$($module::MACHINE),+]
        }
    };
}

machines! {
    collapse_blanks: "collapse_blanks", CollapseBlanks;
    csv_to_json: "csv_to_json", CsvToJson;
    cut_fields: "cut_fields", CutFields;
    delete_comments: "delete_comments", DeleteComments;
    escape_html: "escape_html", EscapeHtml;
    keep_errors: "keep_errors", KeepErrors;
    keep_printable: "keep_printable", KeepPrintable;
    mask_numbers: "mask_numbers", MaskNumbers;
    mask_quoted: "mask_quoted", MaskQuoted;
    mirror_lines: "mirror_lines", MirrorLines;
    reorder_columns: "reorder_columns", ReorderColumns;
    reverse_lines: "reverse_lines", ReverseLines;
    split_planes: "split_planes", SplitPlanes;
    squeeze: "squeeze", Squeeze;
    swap_columns: "swap_columns_v1", SwapColumns;
    title_first: "title_first", TitleFirst;
    uppercase: "uppercase", Uppercase;
}
