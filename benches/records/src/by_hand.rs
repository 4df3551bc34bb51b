//! The jobs as a careful Rust programmer writes them, on the crates regex, csv and serde_json:
//! borrowed fields, reused buffers, a fast hasher, and no work on a record that does not matter.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};

use anyhow::{Context, Result};
use foldhash::{HashMap, HashSet};
use memchr::memmem::Finder;
use regex::{CaptureLocations, Regex};
use serde::Deserialize;

pub type Program = fn(&mut dyn Read, &mut Vec<u8>) -> Result<()>;

fn each_line(input: &mut dyn Read, mut take: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let (mut input, mut line) = (BufReader::with_capacity(64 << 10, input), String::new());
    while input.read_line(&mut line)? > 0 {
        take(line.trim_end_matches(['\r', '\n']))?;
        line.clear();
    }
    Ok(())
}

fn put(out: &mut Vec<u8>, texts: &[&str]) {
    texts
        .iter()
        .for_each(|text| out.extend_from_slice(text.as_bytes()));
}

/// Its classes are ASCII, which is the quicker.
struct Groups(Regex, CaptureLocations);

impl Groups {
    fn new(expression: &str) -> Result<Self> {
        let regex = Regex::new(&expression.replace(r"\d", "[0-9]").replace(r"\S", "[^ ]"))?;
        let locations = regex.capture_locations();
        Ok(Self(regex, locations))
    }

    fn find<'t, const N: usize>(&mut self, text: &'t str) -> Option<[&'t str; N]> {
        self.0.captures_read(&mut self.1, text)?;
        let group = |index: usize| {
            self.1
                .get(index + 1)
                .map_or("", |(start, end)| &text[start..end])
        };
        Some(std::array::from_fn(group))
    }
}

/// The key is allocated only if it is new.
fn update<V: Default>(map: &mut HashMap<String, V>, key: &str, change: impl FnOnce(&mut V)) {
    match map.get_mut(key) {
        Some(value) => change(value),
        None => change(map.entry(key.to_owned()).or_default()),
    }
}

/// The log lies within one month.
pub fn ban(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let mut failure = Groups::new(r"^(.{15}) \S+ sshd\[\d+\]: Failed password for .* from (\S+)")?;
    let (hint, mut addresses) = (Finder::new("Failed password"), HashMap::default());
    each_line(input, |line| {
        let Some([at, ip]) = hint.find(line.as_bytes()).and_then(|_| failure.find(line)) else {
            return Ok(());
        };
        let part = |start: usize| at[start..start + 2].trim_start().parse::<u32>();
        let now = ((part(4)? * 24 + part(7)?) * 60 + part(10)?) * 60 + part(13)?;
        update(
            &mut addresses,
            ip,
            |(due, failures, first): &mut (u32, u32, String)| {
                *failures += 1;
                if now >= *due {
                    (*due, *failures) = (now + 60, 1);
                    at.clone_into(first);
                } else if *failures == 5 {
                    *due = now + 600;
                    put(out, &[ip, " since ", first, "\n"]);
                }
            },
        );
        Ok(())
    })
}

pub fn context_lines(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let (hit, mut ring) = (Finder::new("ERROR"), [const { String::new() }; 3]);
    let (mut kept, mut left) = (0_usize, 0);
    each_line(input, |line| {
        if hit.find(line.as_bytes()).is_some() {
            (kept.saturating_sub(3)..kept).for_each(|index| put(out, &[&ring[index % 3], "\n"]));
            (kept, left) = (0, 4);
        }
        if left > 0 {
            put(out, &[line, "\n"]);
            left -= 1;
        } else {
            line.clone_into(&mut ring[kept % 3]);
            kept += 1;
        }
        Ok(())
    })
}

pub fn throttle(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let (mut dues, mut last, mut day) = (HashMap::default(), 0, 0);
    each_line(input, |line| {
        let (at, issue) = line.split_once(' ').context("no issue")?;
        let (hour, minute) = at.split_once(':').context("no time")?;
        let minute = hour.parse::<u32>()? * 60 + minute.parse::<u32>()?;
        day += if minute < last { 1440 } else { 0 };
        last = minute;
        update(&mut dues, issue, |due: &mut u32| {
            if day + minute >= *due {
                *due = day + minute + 60;
                put(out, &[line, "\n"]);
            }
        });
        Ok(())
    })
}

pub fn address_by_session(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let (mut agent, mut peer) = (
        Groups::new(r"agent\[(\d+)\]")?,
        Groups::new(r"peer (\S+):\d+ connected")?,
    );
    let (failure, mut peers) = (
        Finder::new("bad credentials"),
        HashMap::<_, String>::default(),
    );
    each_line(input, |line| {
        if let Some([ip]) = peer.find(line) {
            let [pid] = agent.find(line).unwrap_or([""]);
            update(&mut peers, pid, |known| ip.clone_into(known));
        } else if failure.find(line.as_bytes()).is_some()
            && let Some(ip) = peers.get(agent.find(line).unwrap_or([""])[0])
        {
            put(out, &[ip, "\n"]);
        }
        Ok(())
    })
}

pub fn join_traces(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let (more, mut is_open) = (Regex::new(r"^([ \t]|Caused by:)")?, false);
    each_line(input, |line| {
        let joint = if more.is_match(line) { "\\n" } else { "\n" };
        put(out, &[if is_open { joint } else { "" }, line]);
        is_open = true;
        Ok(())
    })?;
    out.extend(is_open.then_some(b'\n'));
    Ok(())
}

pub fn last_of_each_group(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let mut segment = Groups::new(r"batch=(\S+) part=(\S+)")?;
    let (mut last_batch, mut last_part) = (String::new(), String::new());
    each_line(input, |line| {
        if let Some([batch, part]) = segment.find(line) {
            if batch != last_batch && !last_batch.is_empty() {
                put(out, &[&last_batch, " ", &last_part, "\n"]);
            }
            batch.clone_into(&mut last_batch);
            part.clone_into(&mut last_part);
        }
        Ok(())
    })?;
    put(out, &[&last_batch, " ", &last_part, "\n"]);
    Ok(())
}

pub fn cap_multiline(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let mut count = 0_u64;
    each_line(input, |line| {
        let is_first = !line.is_empty() && !line.starts_with(' ');
        count = if is_first { 1 } else { count + 1 };
        if count <= 500 {
            put(out, &[line, "\n"]);
        }
        Ok(())
    })
}

pub fn join_paragraphs(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let mut is_open = false;
    each_line(input, |line| {
        if is_open {
            out.push(if line.is_empty() { b'\n' } else { b' ' });
        }
        put(out, &[line]);
        is_open = !line.is_empty();
        Ok(())
    })?;
    out.extend(is_open.then_some(b'\n'));
    Ok(())
}

fn each_row(
    input: &mut dyn Read,
    mut take: impl FnMut(&csv::StringRecord) -> Result<()>,
) -> Result<()> {
    let mut reader = csv::ReaderBuilder::new()
        .buffer_capacity(64 << 10)
        .from_reader(input);
    let mut row = csv::StringRecord::new();
    while reader.read_record(&mut row)? {
        take(&row)?;
    }
    Ok(())
}

fn needs_quotes(text: &str) -> bool {
    memchr::memchr3(b',', b'"', b'\n', text.as_bytes()).is_some()
}

fn put_cell(out: &mut Vec<u8>, cell: &str, end: &str) {
    match needs_quotes(cell) {
        true => put(out, &["\"", &cell.replace('"', "\"\""), "\"", end]),
        false => put(out, &[cell, end]),
    }
}

fn put_row(out: &mut Vec<u8>, row: &csv::StringRecord) {
    let is_plain = !needs_quotes(row.as_slice());
    for cell in row {
        match is_plain {
            true => put(out, &[cell, ","]),
            false => put_cell(out, cell, ","),
        }
    }
    out.pop();
    out.push(b'\n');
}

pub fn fill_down(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let mut last = String::new();
    put(out, &["row,site\n"]);
    each_row(input, |row| {
        if !row[1].is_empty() {
            row[1].clone_into(&mut last);
        }
        put_cell(out, &row[0], ",");
        put_cell(out, &last, "\n");
        Ok(())
    })
}

pub fn two_countries(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let mut cards = HashMap::default();
    each_row(input, |row| {
        let minute: i64 = row[0].parse()?;
        update(
            &mut cards,
            &row[1],
            |(last, country): &mut (i64, String)| {
                if !country.is_empty() && row[2] != *country && minute - *last < 60 {
                    put_row(out, row);
                }
                *last = minute;
                row[2].clone_into(country);
            },
        );
        Ok(())
    })
}

pub fn unpaid(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    let (mut open, mut queue) = (HashMap::<String, Vec<u8>>::default(), VecDeque::new());
    each_row(input, |row| {
        let minute: i64 = row[0].parse()?;
        while let Some((_, order)) = queue
            .front()
            .is_some_and(|(due, _)| *due <= minute)
            .then(|| queue.pop_front())
            .flatten()
        {
            out.extend(open.remove(&order).unwrap_or_default());
        }
        match &row[2] {
            "create" => {
                let mut text = Vec::with_capacity(row.as_slice().len() + row.len());
                put_row(&mut text, row);
                open.insert(row[1].to_owned(), text);
                queue.push_back((minute + 11, row[1].to_owned()));
            }
            "pay" => drop(open.remove(&row[1])),
            _ => {}
        }
        Ok(())
    })
}

pub fn dedupe(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    #[derive(Deserialize)]
    struct Message<'a> {
        t: u64,
        #[serde(borrow)]
        msg: Cow<'a, str>,
    }
    let mut dues = HashMap::default();
    each_line(input, |line| {
        let Message { t, msg } = serde_json::from_str(line)?;
        update(&mut dues, &msg, |due: &mut u64| {
            if t >= *due {
                *due = t + 60;
                put(out, &[line, "\n"]);
            }
        });
        Ok(())
    })
}

pub fn no_failure_between(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    #[derive(Deserialize)]
    struct Event<'a> {
        #[serde(borrow)]
        flow: Cow<'a, str>,
        #[serde(borrow)]
        ev: Cow<'a, str>,
    }
    let mut running = HashSet::<String>::default();
    each_line(input, |line| {
        let Event { flow, ev } = serde_json::from_str(line)?;
        match &*ev {
            "start" if !running.contains(&*flow) => _ = running.insert(flow.into_owned()),
            "failure" => _ = running.remove(&*flow),
            "stop" if running.remove(&*flow) => put(out, &[line, "\n"]),
            _ => {}
        }
        Ok(())
    })
}

pub fn start_fields_to_end(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    #[derive(Deserialize)]
    struct Event<'a> {
        id: u64,
        t: i64,
        #[serde(borrow)]
        ev: Cow<'a, str>,
        #[serde(borrow, default)]
        task: Cow<'a, str>,
    }
    let mut open = HashMap::default();
    each_line(input, |line| {
        let Event { id, t, ev, task } = serde_json::from_str(line)?;
        if ev == "start" {
            open.insert(id, (t, task.into_owned()));
        } else if ev == "end"
            && let Some((start, task)) = open.remove(&id)
        {
            put(
                out,
                &[
                    line.trim_end().strip_suffix('}').unwrap_or(line),
                    ",\"task\":",
                ],
            );
            serde_json::to_writer(&mut *out, &task)?;
            writeln!(out, ",\"elapsed\":{}}}", t - start)?;
        }
        Ok(())
    })
}

/// Every event names its request first.
pub fn canonical_line(input: &mut dyn Read, out: &mut Vec<u8>) -> Result<()> {
    #[derive(Deserialize)]
    struct Event<'a> {
        req: &'a str,
        status: Option<u16>,
    }
    let mut open = HashMap::<String, String>::default();
    each_line(input, |line| {
        let Event { req, status } = serde_json::from_str(line)?;
        let (head, members) = line.split_at(line.find(',').context("no member")?);
        if status.is_some() {
            put(
                out,
                &[head, &open.remove(req).unwrap_or_default(), members, "\n"],
            );
        } else {
            let members = members.strip_suffix('}').context("no end")?;
            update(&mut open, req, |all| all.push_str(members));
        }
        Ok(())
    })
}
