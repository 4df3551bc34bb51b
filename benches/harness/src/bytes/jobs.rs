//! For each byte machine: its inputs and its peers.

use anyhow::{Result, bail};

use super::Recipe::{self, AsIs, Dense, Entries, Sparse};
use super::peers::filters::{self, Rule, branch_free, by_blocks};
use super::peers::spans::{Memchr, Plain, Probe};
use super::peers::{columns, formats, lines};

type Peer = (&'static str, fn(&[u8]) -> Vec<u8>);

pub struct ByteJob {
    /// The densest is last.
    pub recipes: &'static [Recipe],
    pub peers: Vec<Peer>,
    /// Absent where the job compares bytes with each other, or has no states to speak of.
    pub ragel: Option<&'static str>,
    /// Whether the memory that the job needs is bounded by that of a line or an entry.
    pub streams: bool,
}

/// A peer with each way to search.
macro_rules! searching {
    ($module:ident::$peer:ident $(, $flag:literal)*) => {
        [
            ("plain", $module::$peer::<Plain $(, $flag)*> as fn(&[u8]) -> Vec<u8>),
            ("memchr", $module::$peer::<Memchr $(, $flag)*>),
            ("probe", $module::$peer::<Probe $(, $flag)*>),
        ]
    };
}

macro_rules! ragel {
    ($name:literal) => {
        Some(include_str!(concat!("../../ragel/", $name, ".rl")))
    };
}

fn filtering<R: Rule>() -> [Peer; 3] {
    [
        ("branch-free", branch_free::<R>),
        ("blocks", by_blocks::<R, 64, false>),
        ("skip blocks", by_blocks::<R, 32, true>),
    ]
}

const FIELDS: &[Recipe] = &[AsIs, Dense(&[b",", b",", b",", b",", b"\n"])];
const LINES: &[Recipe] = &[AsIs, Dense(&[b"\n"])];

impl ByteJob {
    fn new(recipes: &'static [Recipe], ragel: Option<&'static str>) -> Self {
        let (peers, streams) = (Vec::new(), true);
        Self {
            recipes,
            peers,
            ragel,
            streams,
        }
    }

    fn against<const N: usize>(mut self, peers: [Peer; N]) -> Self {
        self.peers.extend(peers);
        self
    }

    fn holding_all(mut self) -> Self {
        self.streams = false;
        self
    }

    #[rustfmt::skip]
    pub fn named(name: &str) -> Result<Self> {
        let job = Self::new;
        Ok(match name {
            "collapse_blanks" =>
                job(&[AsIs, Dense(&[b" ", b"\t", b"  ", b" \t  "])], ragel!("collapse_blanks"))
                .against(filtering::<filters::CollapseBlanks>()),
            "csv_to_json" =>
                job(&[AsIs, Dense(&[b",", b",", b",\"", b"\",", b"\"", b"\\", b"\n"])], ragel!("csv_to_json"))
                .against([("table", formats::csv_to_json_table), ("words", formats::csv_to_json_words)]),
            "cut_fields" =>
                job(FIELDS, ragel!("cut_fields"))
                .against(searching!(columns::cut_fields))
                .against([("table", columns::cut_fields_table)]),
            "delete_comments" =>
                job(COMMENTS, ragel!("delete_comments"))
                .against(searching!(formats::delete_comments))
                .against([("table", formats::delete_comments_table)]),
            "escape_html" =>
                job(&[AsIs, Dense(&[b"&", b"<", b">", b"\"", b"'"])], ragel!("escape_html"))
                .against([("table", formats::escape_html_table), ("memchr", formats::escape_html_memchr)]),
            "keep_errors" =>
                job(&[AsIs, Dense(&[b"\n", b"\n", b"error", b"err", b"e"])], ragel!("keep_errors"))
                .against([("plain", lines::keep_errors_plain), ("memmem", lines::keep_errors_memmem)]),
            "keep_printable" =>
                job(&[Sparse(UNPRINTABLE), Dense(UNPRINTABLE)], ragel!("keep_printable"))
                .against(filtering::<filters::KeepPrintable>()),
            "mask_numbers" =>
                job(&[AsIs, Dense(&[b"0", b"59", b"404", b"65535"])], ragel!("mask_numbers"))
                .against(filtering::<filters::MaskNumbers>()),
            "mask_quoted" =>
                job(&[AsIs, Dense(&[b"\"", b"\"", b"\"", b"'", b"`", b"\n"])], ragel!("mask_quoted"))
                .against(searching!(formats::mask_quoted)),
            "mirror_lines" =>
                job(LINES, ragel!("mirror_lines"))
                .against(searching!(lines::mirror_lines))
                .against([("listed", lines::mirror_lines_listed)]),
            "reorder_columns" =>
                job(FIELDS, ragel!("reorder_columns"))
                .against(searching!(columns::swap, true, false))
                .against([("leap", columns::swap::<Probe, true, true>)]),
            "reverse_lines" =>
                job(LINES, ragel!("reverse_lines")).holding_all()
                .against(searching!(lines::reverse_lines))
                .against([("listed", lines::reverse_lines_listed)]),
            "split_planes" =>
                job(&[AsIs], None).holding_all()
                .against([("plain", filters::split_planes)]),
            "squeeze" =>
                job(&[AsIs, Dense(&[b"  ", b"000", b"--", b"....."])], None)
                .against(filtering::<filters::Squeeze>()),
            "swap_columns" =>
                job(FIELDS, ragel!("swap_columns"))
                .against(searching!(columns::swap, false, false))
                .against([("leap", columns::swap::<Probe, false, true>)]),
            "title_first" =>
                job(&[Entries { short: false }, Entries { short: true }], ragel!("title_first"))
                .against(searching!(lines::title_first)),
            "uppercase" =>
                job(&[AsIs, Dense(&[b"a", b"z", b"Q", b"{"])], ragel!("uppercase"))
                .against([("plain", filters::uppercase)]),
            _ => bail!("the byte machine `{name}` has no peers"),
        })
    }
}

const UNPRINTABLE: &[&[u8]] = &[b"\0", b"\x1b", b"\x7f", b"\xc3\xa9"];

const COMMENTS: &[Recipe] = &[
    Sparse(&[b"/* a remark */", b"// ", b"\"a \\\"text\\\"\""]),
    Dense(&[b"/*", b"*/", b"*/", b"//", b"/", b"*", b"\"", b"\\", b"\n"]),
];
