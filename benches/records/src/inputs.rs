//! Seeded inputs. Each function writes the line of an index.

use std::io::{self, Write};

use fastrand::Rng;

pub type Line = fn(&mut Vec<u8>, u64, &mut Rng) -> io::Result<()>;

const USERS: [&str; 6] = [
    "root",
    "admin",
    "invalid user oracle",
    "deploy",
    "invalid user test",
    "git",
];
const MESSAGES: [&str; 5] = [
    "cache refreshed for tenant",
    "slow query on table orders, shard",
    "connection reset by upstream",
    "retrying after a timeout, attempt",
    "disk usage is high on volume",
];

pub fn generate(line: Line, bytes: usize) -> Vec<u8> {
    let (mut text, mut random) = (Vec::new(), Rng::with_seed(1));
    for index in 0.. {
        line(&mut text, index, &mut random).expect("a vector takes any bytes");
        if text.len() >= bytes {
            break;
        }
    }
    text
}

fn pick(random: &mut Rng, options: &[&'static str]) -> &'static str {
    options[random.usize(..options.len())]
}

fn clock(second: u64) -> String {
    format!(
        "{:02}:{:02}:{:02}",
        second / 3600 % 24,
        second / 60 % 60,
        second % 60
    )
}

fn address(random: &mut Rng) -> String {
    let most = if random.bool() { 12 } else { 20_000 };
    let host = random.u32(..most);
    format!("203.0.{}.{}", host / 256, host % 256)
}

pub fn sshd(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    let (second, ip, port) = (index / 3, address(random), random.u16(1024..));
    let (day, user) = (1 + second / 86_400, pick(random, &USERS));
    write!(
        out,
        "Dec {day:2} {} gateway sshd[{}]: ",
        clock(second),
        1000 + index / 4 % 30_000
    )?;
    match random.u8(..4) {
        0 => writeln!(out, "Failed password for {user} from {ip} port {port} ssh2"),
        1 => writeln!(out, "Received disconnect from {ip}: 11: Bye Bye [preauth]"),
        2 => writeln!(out, "Connection closed by {ip} [preauth]"),
        _ => writeln!(
            out,
            "pam_unix(sshd:auth): authentication failure; logname= uid=0 euid=0 tty=ssh rhost={ip}"
        ),
    }
}

pub fn application(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    let (message, number) = (pick(random, &MESSAGES), random.u16(..));
    match random.u8(..100) {
        0..2 => writeln!(
            out,
            "2024-03-01 {} ERROR {message} {number}",
            clock(index / 50)
        ),
        2..30 => writeln!(
            out,
            "\tat com.example.shop.Checkout.submit(Checkout.java:{number})"
        ),
        30 => writeln!(out, "Caused by: java.io.IOException: {message} {number}"),
        _ => writeln!(
            out,
            "2024-03-01 {} INFO [worker-{}] {message} {number}",
            clock(index / 50),
            index % 8
        ),
    }
}

pub fn issues(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    let time = clock(index / 5);
    writeln!(
        out,
        "{} {} {}",
        &time[..5],
        pick(random, &MESSAGES),
        random.u16(..1000)
    )
}

pub fn agents(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    write!(
        out,
        "{} agent[{}]: ",
        clock(index / 50),
        (index / 4 + random.u64(..20)) % 30_000
    )?;
    match random.u8(..8) {
        0 | 1 => writeln!(out, "peer {}:{} connected", address(random), random.u16(..)),
        2 => writeln!(out, "bad credentials for {}", pick(random, &USERS)),
        _ => writeln!(out, "{} {}", pick(random, &MESSAGES), random.u16(..)),
    }
}

pub fn batches(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    match random.u8(..4) {
        0 => writeln!(out, "{} {}", clock(index / 50), pick(random, &MESSAGES)),
        _ => writeln!(
            out,
            "{} sent batch=K{} part={}",
            clock(index / 50),
            index / 8,
            index % 8
        ),
    }
}

pub fn dumps(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    match random.u16(..300) {
        0 => writeln!(out, "{} DEBUG dump", clock(index / 50)),
        _ => writeln!(out, "  row {}", index % 1000),
    }
}

pub fn paragraphs(out: &mut Vec<u8>, _: u64, random: &mut Rng) -> io::Result<()> {
    match pick(random, &["", "at", "temp", "load", "fan"]) {
        "" => writeln!(out),
        name => writeln!(out, "{name}={}", random.u16(..)),
    }
}

pub fn sites(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    match index {
        0 => writeln!(out, "row,site"),
        _ => writeln!(out, "{index},{}", pick(random, &["north", "south", "", ""])),
    }
}

pub fn purchases(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    if index == 0 {
        return writeln!(out, "minute,card,country");
    }
    let card = random.usize(..10_000);
    let place = card + usize::from(random.u8(..50) == 0);
    writeln!(
        out,
        "{},c{card},{}",
        index / 200,
        ["FR", "DE", "US", "JP", "BR"][place % 5]
    )
}

pub fn orders(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    if index == 0 {
        return writeln!(out, "minute,order,ev,customer,amount");
    }
    let earlier = (index / 3).saturating_sub(random.u64(..1000));
    let (order, event) =
        [(index / 3, "create"), (earlier, "pay"), (earlier, "view")][index as usize % 3];
    let (customer, cents) = (random.u32(..100_000), random.u32(..50_000));
    writeln!(
        out,
        "{},A{order},{event},customer-{customer},{}.{:02}",
        index / 300,
        cents / 100,
        cents % 100
    )
}

pub fn messages(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    let (t, host, message, number) = (
        index / 20,
        random.u8(..40),
        pick(random, &MESSAGES),
        random.u8(..40),
    );
    writeln!(
        out,
        r#"{{"t":{t},"level":"warn","host":"web-{host}","msg":"{message} {number}","seq":{index}}}"#
    )
}

pub fn events(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    let (flow, message) = (random.u8(..100), pick(random, &MESSAGES));
    let event = pick(
        random,
        &[
            "start", "start", "stop", "stop", "failure", "tick", "tick", "tick",
        ],
    );
    writeln!(
        out,
        r#"{{"seq":{index},"flow":"f{flow}","ev":"{event}","detail":{{"text":"{message}","ok":true}}}}"#
    )
}

pub fn tasks(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    let (id, t, host) = (random.u8(..100), index / 10, random.u8(..40));
    write!(out, r#"{{"id":{id},"host":"web-{host}","t":{t},"#)?;
    match random.u8(..3) {
        0 => writeln!(
            out,
            r#""ev":"start","task":"{}"}}"#,
            pick(random, &MESSAGES)
        ),
        1 => writeln!(out, r#""ev":"end","status":{}}}"#, random.u8(..3)),
        _ => writeln!(out, r#""ev":"tick","done":{}}}"#, random.u8(..100)),
    }
}

pub fn requests(out: &mut Vec<u8>, index: u64, random: &mut Rng) -> io::Result<()> {
    // A hundred requests are open at a time, and each has four events. Their names are used
    // again, as jq never frees the room of a deleted member.
    write!(out, r#"{{"req":"r{}","#, index % 100)?;
    match index / 100 % 4 {
        0 => writeln!(out, r#""path":"/cart/{}"}}"#, random.u16(..)),
        1 => writeln!(
            out,
            r#""db_ms":{},"rows":{}}}"#,
            random.u8(..),
            random.u8(..)
        ),
        2 => writeln!(out, r#""note":"{}"}}"#, pick(random, &MESSAGES)),
        _ => writeln!(out, r#""status":200,"bytes":{}}}"#, random.u16(..)),
    }
}

/// A thousand new keys a second, so that 60,000 are live at a time.
pub fn distinct_messages(out: &mut Vec<u8>, index: u64) -> io::Result<()> {
    writeln!(
        out,
        r#"{{"t":{},"msg":"request {index} has timed out"}}"#,
        index / 1000
    )
}
