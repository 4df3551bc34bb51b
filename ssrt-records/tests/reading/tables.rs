//! Headers, comments, quotes and joined tables.

use ssrt_records::{Encoding, Error, Event, Format, Options, Reader};

use crate::{assert_reads, options, show, transcript};

#[track_caller]
fn assert_table(field: &str, input: &str, expected: &[&str]) {
    assert_reads(&options(Format::TableOrJson, &[field]), input, expected);
}

#[test]
fn a_title_that_holds_a_name_is_not_the_header() {
    let titles = [
        "Account,12345,\nPeriod,March,\n,,\n",
        "Account,Checking\nCurrency,EUR\n\n",
        "Account;12345\nfrom;1.3.\nto;31.3.\n",
        "Account\nExported today\n\n",
        "Export\n\nReport,account\n",
        "# sorted by date, account\n# and, so, on, account\n\n",
        "Account,12345,Currency,EUR\n\n\n",
    ];
    for title in titles {
        let input = format!("{title}Date,Account,Amount,Note,By\n01.03,a,3,,\n");
        assert_table("account", &input, &["4 header", "5: a"]);
    }
    assert_table(
        "st",
        "# sorted by host, st\nhost,st\na,up\n",
        &["2 header", "3: up"],
    );
    let input = "Account,12345\nDate,Account\n1.3.,a\n";
    assert_table("account", input, &["2 DoubtfulHeader", "2 header", "3: a"]);
}

#[test]
fn a_header_may_look_like_a_title() {
    assert_table(
        "st",
        "Report,st\nid,st\n1,up\n",
        &["2 DoubtfulHeader", "2 header", "3: up"],
    );
    assert_table(
        "st",
        "id,st\na,st\nb,up\n",
        &["1 header", "2 LikeHeader", "2: st", "3: up"],
    );
    assert_table("st", "#id,st\n1,up\n", &["1 header", "2: up"]);
    assert_table(
        "st",
        "# note\n# id,st\n1,up\n# id,st\n",
        &["2 header", "3: up"],
    );
    assert_table("2024", "land,2024\nChad,5\n", &["1 header", "2: 5"]);
    assert_table("type", "name,type\n1,type\n", &["1 header", "2: type"]);
    assert_table("1", "1,up\n2,up\n", &["1 NumberAsName", "1 header", "2: 2"]);
    let long = format!("Host,St\n{}", "Web,Up\n".repeat(60));
    assert_eq!(
        transcript(&options(Format::Table, &["st"]), [long.as_bytes()]).len(),
        61
    );
}

#[test]
fn plain_data_is_not_kept_waiting() {
    for input in [
        "k,v\n1,2\n",
        "k,v\na,b\n",
        "K,V,W\nA,B,C\n",
        "#v,k\na,b\n",
        "k\n1\n",
    ] {
        let mut records = 0;
        let count = |event: &Event<'_>| {
            records += usize::from(matches!(event, Event::Record(_)));
            Ok::<(), Error>(())
        };
        Reader::new(options(Format::Table, &["k"]))
            .feed(input.as_bytes(), count)
            .unwrap();
        assert_eq!(records, 1, "{input}");
    }
}

#[test]
fn comments_are_skipped_but_not_rows_that_start_alike() {
    assert_table(
        "st",
        "id,st\n1,up\n# it's \"paused\n#\n#x\n2,down\n",
        &["1 header", "2: up", "6: down"],
    );
    assert_table(
        "st",
        "id,st\n#1,up\n#2,down\n",
        &["1 header", "2: up", "3: down"],
    );
    assert_table(
        "st",
        "id,st\n1,up\n#2,down\n",
        &["1 header", "2: up", "3 RowLikeComment", "3: down"],
    );
    assert_table(
        "st",
        "id,st\n# back, soon\n",
        &["1 header", "2 CommentLikeRow"],
    );
}

#[test]
fn rows_may_be_short_but_not_long() {
    assert_table(
        "st",
        "id,st\n---\n",
        &["1 header", "2 RowLikeNote", "2: (omitted)"],
    );
    let long = "4 TooManyCells { found: 4, columns: 3, separator: ',' }";
    let expected = [
        "1 header",
        "2: up",
        "3: (omitted)",
        long,
        "5: up",
        "6 RowLikeNote",
        "6: (omitted)",
    ];
    assert_table(
        "st",
        "id,st,note\n1,up\n2\n3,up,a,b\n4,up,,\n4 rows\n",
        &expected,
    );
}

#[test]
fn joined_tables_are_read_by_their_own_headers() {
    assert_table(
        "st",
        "id,st\n1,up\nhost,state\n",
        &["1 header", "2: up", "3 LikeHeader", "3: state"],
    );
    assert_table(
        "st",
        "id,st\n1,up\nNA,down\n",
        &["1 header", "2: up", "3: down"],
    );
    for again in ["id,st", "\u{feff}id,st", "\"ID\", \"St\"", "Export\nid,st"] {
        let last = format!("{}: down", 4 + again.lines().count());
        assert_table(
            "st",
            &format!("Export\nid,st\n1,up\n{again}\n2,down"),
            &["2 header", "3: up", &last],
        );
    }
    assert_table(
        "st",
        "id,st\n1,up\nid;st\n2;down",
        &["1 header", "2: up", "4: down"],
    );
    for other in ["st,id\ndown,2", "id,at,st\n2,9,down", "st\tid\ndown\t2"] {
        let expected = ["1 header", "2: up", "3 NewHeader", "3 header", "4: down"];
        assert_table("st", &format!("id,st\n1,up\n{other}"), &expected);
    }
    assert_table(
        "st",
        "id,st\n1,up\nst,host\n",
        &["1 header", "2: up", "3 LikeHeader", "3: host"],
    );
    assert_table(
        "st",
        "st\nup\nst\n",
        &["1 header", "2: up", "3 RepeatedName"],
    );
}

#[test]
fn several_inputs_share_a_header() {
    let mut reader = Reader::new(options(Format::Table, &["st"]));
    let mut lines = Vec::new();
    let mut sink = |event: &Event<'_>| {
        lines.push(show(event, 1));
        Ok::<(), Error>(())
    };
    for input in ["id,st\n1,a", "", "id;st\n2;b", "st,id\nc,3"] {
        reader.feed(input.as_bytes(), &mut sink).unwrap();
        reader.finish(&mut sink).unwrap();
    }
    assert_eq!(
        lines,
        [
            "1 header",
            "2: a",
            "2: b",
            "1 NewHeader",
            "1 header",
            "2: c"
        ]
    );
}

#[test]
fn quotes_are_read_as_people_type_them() {
    let three = options(
        Format::Rows(["a", "b", "c"].map(String::from).into()),
        &["a", "b", "c"],
    );
    assert_reads(&three, r#"a, "b,c" ,3" nail"#, &["1: a/b,c/3\" nail"]);
    assert_reads(&three, "\"Hi\" he said\t\tb", &["1: \"Hi\" he said//b"]);
    assert_reads(&three, r#""Hi" he said,b"#, &["1 TextAfterQuote(1)"]);
}

#[test]
fn a_stray_quote_costs_one_row() {
    assert_table(
        "v",
        "k,v\n1,\"a\n2,b\n",
        &["1 header", "2 UnclosedQuote", "3: b"],
    );
    assert_table(
        "v",
        "k,v\n1,\"a\n2,\"b\"\n",
        &["1 header", "2 TextAfterQuote(3)", "3: b"],
    );
}

#[test]
fn each_further_stray_quote_costs_one_row() {
    let input = "k,v\n1,\"6\\\"\"\n2,a\n3,\"8\\\"\"\n4,b\n5,\"c\n6,d\n7,\"e\nf\"\n";
    let expected = [
        "1 header",
        "2 TextAfterQuote(4)",
        "3: a",
        "4 TextAfterQuote(6)",
        "5: b",
        "6 TextAfterQuote(8)",
        "7: d",
        "8: e\nf",
    ];
    assert_table("v", input, &expected);
    let strict = Options {
        encoding: Encoding::named("utf-8"),
        ..options(Format::Table, &["v"])
    };
    let expected = [
        "1 header",
        "2 UnclosedQuote",
        "3: b",
        "4 Encoding(\"UTF-8\")",
        "5: c",
    ];
    assert_reads(&strict, b"k,v\n1,\"a\n2,b\n3,\xff\n4,c\n", &expected);
}

/// Each bad row leaves a quote open, whether or not one was open before it. To read on from each
/// to the end would not finish.
#[test]
fn many_stray_quotes_lose_no_good_row() {
    let input = format!("k,v\n0,a\n{}", "1\",\"x\n2,a\n".repeat(50_000));
    let found = transcript(&options(Format::Table, &["v"]), [input.as_bytes()]);
    let count = |end: &str| found.iter().filter(|line| line.ends_with(end)).count();
    assert_eq!((count(": a"), count("UnclosedQuote")), (50_001, 50_000));
}

#[test]
fn stray_quotes_that_pair_up_are_told() {
    let expected = ["1 header", "2 QuoteOverRows", "2: 1"];
    assert_table("k", "k,v\n1,\"a\n2,b\n3,6\"\n", &expected);
    assert_table("k", "k,v\n1,\"a\n2,b\n\n3\n4,6\"\n", &expected);
    assert_table("k", "k,v\n1,\"Ann\nRye, Kent\"\n", &["1 header", "2: 1"]);
}

#[test]
fn quotes_keep_outer_spaces_unless_a_field_is_trimmed() {
    let mut both = options(Format::Table, &["k", "v"]);
    let input = "\" k \",v\n a , \" \"\"b \" \n\" \",\"\u{a0}1\"\n\" \",\n";
    assert_reads(
        &both,
        input,
        &["1 header", "2: a/ \"b ", "3:  /\u{a0}1", "4:  /"],
    );
    both.trimmed_fields = vec![1];
    assert_reads(&both, input, &["1 header", "2: a/\"b", "3:  /1", "4:  /"]);
}

#[test]
fn quotes_keep_carriage_returns_where_rows_end_with_line_feeds() {
    let input = "k,v\n1,\"a\r\nb\"\n2,\"\r\r\n\r\"\n3,\"a\r\n4,b\r5,c\n";
    let expected = [
        "1 header",
        "2: a\r\nb",
        "4: \r\r\n\r",
        "8 UnclosedQuote",
        "9: b",
        "10: c",
    ];
    assert_table("v", input, &expected);
    for end in ["\r\n", "\r"] {
        let input = "k,v\n1,\"a\nb\"\n2,\"c\nd\"\n".replace('\n', end);
        assert_table("v", &input, &["1 header", "2: a\nb", "4: c\nd"]);
    }
}

#[test]
fn a_row_may_pass_the_limit_on_columns_but_a_header_may_not() {
    let read = |input: String| transcript(&options(Format::Table, &["v"]), [input.as_bytes()]);
    let commas = ",".repeat(1_000_005);
    let long = "3 TooManyCells { found: 1000009, columns: 2, separator: ',' }";
    assert_eq!(
        read(format!("k,v\n1,a{commas}\n2,b{commas}x,,\n")),
        ["1 header", "2: a", long]
    );
    let error = "1 error this table passes the limit of 1000000 columns";
    assert_eq!(read(format!("k,v{commas}\n")), [error]);
}

#[test]
fn quotes_in_tsv_do_not_swallow_rows() {
    let input = "k\tv\n1\t\"big\n2\tplain\n3\t24\"\n4\t\"last";
    let rows = ["2: \"big", "3: plain", "4: 24\"", "5: \"last"];
    assert_table(
        "v",
        input,
        &[&["1 header", "2 QuoteAsText"], &rows[..]].concat(),
    );
    let unquoted = Options {
        quoting: false,
        ..options(Format::Table, &["v"])
    };
    assert_reads(&unquoted, input, &[&["1 header"], &rows[..]].concat());
    assert_table(
        "w",
        "k\tv\tw\n\"\t\"\tc\n",
        &["1 header", "2 QuoteAsText", "2: c"],
    );
    assert_table("v", "k\tv\n1\t\"a\nb\"\n", &["1 header", "2: a\nb"]);
    assert_table(
        "k",
        "k\tv\tw\n1\t\"a\n2\tb\"\n",
        &["1 header", "2 QuoteOverRows", "2: 1"],
    );
}

#[test]
fn columns_without_a_header_have_numbers() {
    let second = options(Format::Rows(Vec::new()), &["2"]);
    assert_reads(&second, "# note\n1;up\n2;down;x\n", &["2: up", "3: down"]);
    assert_reads(&second, "1,5;up\n", &["1 Separator(';')", "1: up"]);
    assert_reads(
        &second,
        "1\n2,up\n",
        &["1 ShortFirstRow", "1: (omitted)", "2: up"],
    );
    assert_reads(&second, "a, b\tup\t1\n", &["1: up"]);
    let third = options(Format::Rows(Vec::new()), &["3"]);
    assert_reads(&third, "1,a\tb,up\n", &["1 Separator(',')", "1: up"]);
    let error = "1 error `0` is not the number of a column, from 1";
    assert_reads(&options(Format::Rows(Vec::new()), &["0"]), "1\n", &[error]);
}

#[test]
fn other_formats_are_named() {
    let logfmt = "1 error this line is logfmt, not a JSON object or a table's row";
    assert_table("st", "at=1 st=up msg=\"a, b\"\n", &[logfmt]);
    assert_table(
        "st",
        "[\n{\"st\":1}]\n",
        &["1 error this is a JSON array, not JSON Lines"],
    );
    assert_table(
        "st",
        "# a, b, c\nid,ts\n1,2\n",
        &["2 error there is no column `st`"],
    );
}
