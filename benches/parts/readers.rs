//! The readers beside careful programs on the standard library, csv and serde_json.
//!
//! Each adds up the lengths of two fields, or of the lines, in 30 MB of generated records.
//! Run it with `cargo bench --bench readers`.

use std::borrow::Cow;
use std::io::BufRead;
use std::time::Instant;

use ssrt_records::{Error, Event, Format, Options, Reader};

const BYTES: usize = 30_000_000;
const ROUNDS: usize = 7;

fn main() {
    let log = generate("", |id, host, text| {
        format!("Dec 10 06:55:46 {host} sshd[{id}]: {text}\n")
    });
    let table = generate("id,day,time,host,message,pid\n", |id, host, text| {
        format!("{id},Dec 10,06:55:46,{host},\"{text}\",{}\n", id % 30_000)
    });
    let words = generate("host,level,state,pid\n", |id, host, _| {
        format!("{host},info,open,{}\n", id % 30_000)
    });
    let objects = generate("", |id, host, text| {
        let start = format!(r#"{{"id":{id},"at":"06:55:46","host":"{host}","message":"{text}""#);
        format!(
            "{start},\"reply\":{{\"ms\":1.5,\"ok\":true}},\"pid\":\"{}\"}}\n",
            id % 30_000
        )
    });
    println!(
        "{:<28}{:>8}  speed, as a multiple of the peer's",
        "", "MB/s"
    );
    race(
        "lines",
        &log,
        (Format::Lines, &[]),
        ("read_line", read_line),
    );
    let fields = &["host", "pid"];
    race("table", &table, (Format::Table, fields), ("csv", csv));
    race(
        "table of short words",
        &words,
        (Format::Table, fields),
        ("csv", csv),
    );
    let peer: Peer = ("serde_json", serde_json);
    race("JSON", &objects, (Format::Json, fields), peer);
    race(
        "JSON, loose names",
        &objects,
        (Format::Json, &["Host", "PID"]),
        peer,
    );
    race(
        "JSON, one more absent",
        &objects,
        (Format::Json, &["host", "pid", "absent"]),
        peer,
    );
}

fn generate(header: &str, record: impl Fn(u32, &str, &str) -> String) -> Vec<u8> {
    let words = [
        "Failed",
        "password",
        "for",
        "invalid",
        "user",
        "from",
        "203.0.113.9,",
        "port",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = header.to_owned();
    while text.len() < BYTES {
        let message = (0..random.usize(3..16)).map(|_| words[random.usize(..words.len())]);
        let message = message.collect::<Vec<_>>().join(" ");
        text += &record(
            random.u32(..1_000_000),
            &format!("web{}", random.u8(..)),
            &message,
        );
    }
    text.into_bytes()
}

type Peer = (&'static str, fn(&[u8]) -> usize);

fn race(name: &str, input: &[u8], (format, fields): (Format, &[&str]), (peer_name, peer): Peer) {
    let options = Options::new(format, fields.iter().copied());
    let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
    for _ in 0..ROUNDS {
        let start = Instant::now();
        let total = read(input, &options);
        ours = ours.min(start.elapsed().as_secs_f64());
        let start = Instant::now();
        assert_eq!(peer(input), total);
        theirs = theirs.min(start.elapsed().as_secs_f64());
    }
    let speed = input.len() as f64 / 1e6 / ours;
    println!(
        "{name:<28}{speed:>8.0}  {:.2} of {peer_name}",
        theirs / ours
    );
}

fn read(input: &[u8], options: &Options) -> usize {
    let mut total = 0;
    let mut sink = |event: &Event<'_>| {
        if let Event::Record(record) = event {
            let length = |index| record.field(index).text().map_or(0, str::len);
            total += match options.fields.len() {
                0 => record.line.text.len(),
                _ => length(0) + length(1),
            };
        }
        Ok::<(), Error>(())
    };
    let mut reader = Reader::new(options.clone());
    reader.feed(input, &mut sink).unwrap();
    reader.finish(&mut sink).unwrap();
    total
}

fn read_line(mut input: &[u8]) -> usize {
    let (mut line, mut total) = (String::new(), 0);
    while input.read_line(&mut line).unwrap() > 0 {
        total += line.trim_end_matches(['\r', '\n']).len();
        line.clear();
    }
    total
}

fn csv(input: &[u8]) -> usize {
    let mut reader = csv::Reader::from_reader(input);
    let header = reader.headers().unwrap();
    let [host, pid] =
        ["host", "pid"].map(|name| header.iter().position(|cell| cell == name).unwrap());
    let (mut row, mut total) = (csv::ByteRecord::new(), 0);
    while reader.read_byte_record(&mut row).unwrap() {
        total += row[host].len() + row[pid].len();
    }
    total
}

fn serde_json(input: &[u8]) -> usize {
    #[derive(serde::Deserialize)]
    struct Wanted<'a> {
        #[serde(borrow)]
        host: Cow<'a, str>,
        #[serde(borrow)]
        pid: Cow<'a, str>,
    }
    let lines = str::from_utf8(input).unwrap().lines();
    let objects = lines.map(|line| serde_json::from_str::<Wanted<'_>>(line).unwrap());
    objects
        .map(|object| object.host.len() + object.pid.len())
        .sum()
}
