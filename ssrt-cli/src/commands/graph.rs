//! `ssrt graph`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use ssrt_dsl::model::{FieldName, StateId, Transducer, source_name, string_literal};
use ssrt_dsl::source::inert;

use crate::error::{Answer, Result};
use crate::load::Choice;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  ssrt graph failed_logins.ssrt | dot -Tsvg > failed_logins.svg
  ssrt graph failed_logins.ssrt --format mermaid";

/// Lines of a label are wrapped at this many characters.
const WIDTH: usize = 72;
/// The conditions are cut to this many bytes in all, as thousands of states may share a list of words.
const MOST_OF_CONDITIONS: usize = 32 << 20;

/// Print the state diagram
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    choice: Choice,

    /// The diagram's language
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Dot)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Dot,
    Mermaid,
}

pub fn run(args: &Args) -> Result<Answer> {
    let transducer = args.choice.load()?.transducer;
    output::print(match args.format {
        Format::Dot => dot(&transducer),
        Format::Mermaid => mermaid(&transducer),
    })?;
    Ok(Answer::Yes)
}

fn node_label(transducer: &Transducer, state: StateId) -> Vec<String> {
    let mut label = wrap(&transducer.states[state].name);
    if let Some(end) = transducer.show_end(state) {
        label.extend(wrap(&format!("end => {end}")));
    }
    label
}

/// What labels the edge into the first state: the declarations that arms do not show.
fn begin_label(transducer: &Transducer) -> Option<Vec<String>> {
    let extensions = &transducer.extensions;
    let field = |name: &FieldName| extensions.fields[name.field].name.clone();
    let word = |text: &[u8]| {
        Vec::from_iter((!text.is_empty()).then(|| format!("[{}]", string_literal(text))))
    };
    let declarations: [(_, Vec<_>); 5] = [
        ("key", extensions.key.iter().map(field).collect()),
        ("clock", extensions.clock.iter().map(field).collect()),
        (
            "counters",
            extensions
                .declared_counters()
                .map(|(_, name)| source_name(name))
                .collect(),
        ),
        ("begin", word(&extensions.begin)),
        ("finally", word(&extensions.finally)),
    ];
    let present = declarations.iter().filter(|(_, parts)| !parts.is_empty());
    let lines = present.flat_map(|(word, parts)| wrap(&format!("{word} {}", parts.join(", "))));
    Some(lines.collect::<Vec<_>>()).filter(|lines| !lines.is_empty())
}

/// Arms between the same two states share an edge, as parallel loops would hide each other.
fn edges(transducer: &Transducer) -> BTreeMap<(StateId, StateId), Vec<String>> {
    let mut edges = BTreeMap::<_, Vec<_>>::new();
    let arms: usize = transducer.states.iter().map(|state| state.arms.len()).sum();
    let longest = WIDTH.max(MOST_OF_CONDITIONS / arms.max(1));
    for (id, state) in transducer.states.entries() {
        for (index, arm) in state.arms.iter().enumerate() {
            let mut condition = transducer.show_condition(arm);
            if let Some(cut) = (longest..condition.len()).find(|&at| condition.is_char_boundary(at))
            {
                condition.replace_range(cut.., "...");
            }
            // An expression under `(?x)` may have several lines.
            let mut lines: Vec<_> = condition.lines().flat_map(wrap).collect();
            let condition = lines.len();
            for statement in transducer.show_statements(id, index) {
                lines.extend(wrap(&statement).iter().map(|line| format!("    {line}")));
            }
            // An edge to another state always does, and a loop only if it names the state.
            let restarts = arm
                .body
                .straight()
                .is_some_and(|(_, to)| to.restarts_timer && to.state == id);
            if restarts && state.after().is_some() {
                lines.push("    (restarts the timer)".to_owned());
            }
            // An arm that may lead to several states shows its block on one of the edges.
            let targets: BTreeSet<_> = arm.body.targets().map(|target| target.state).collect();
            for target in targets {
                edges
                    .entry((id, target))
                    .or_default()
                    .extend(lines.iter().cloned());
                lines.truncate(condition);
                lines.push("    (on another path of that block)".to_owned());
            }
        }
    }
    edges
}

fn wrap(text: &str) -> Vec<String> {
    let mut text = &*inert(text);
    let mut lines = Vec::new();
    while let Some((limit, _)) = text.char_indices().nth(WIDTH) {
        let cut = text[..limit].rfind(' ').map_or(limit, |space| space + 1);
        lines.push(text[..cut].to_owned());
        text = &text[cut..];
    }
    lines.push(text.to_owned());
    lines
}

fn dot(transducer: &Transducer) -> String {
    let mut text = format!("digraph \"{}\" {{\n", dot_text(&transducer.name));
    text += "    graph [nodesep=0.5, ranksep=0.4, pad=0.2];\n";
    text += "    node [shape=box, style=\"rounded,filled\", fillcolor=\"#e8f0fe\", \
             margin=\"0.25,0.15\", fontname=\"Courier\", fontsize=13];\n";
    text += "    edge [color=\"#5f6b7a\", fontname=\"Courier\", fontsize=11];\n";
    text += "    start [shape=point, width=0.12, fillcolor=black];\n";
    for (id, state) in transducer.states.entries() {
        let label = dot_label(&node_label(transducer, id), "", "\\n");
        let borders = if state.end.is_some() { 2 } else { 1 };
        let _ = writeln!(
            text,
            "    s{} [peripheries={borders}, label={label}];",
            id.0
        );
    }
    let begin =
        begin_label(transducer).map(|label| format!(" [label={}]", dot_label(&label, " ", " \\l")));
    let _ = writeln!(text, "    start -> s0{};", begin.unwrap_or_default());
    for ((from, to), label) in edges(transducer) {
        let label = dot_label(&label, " ", " \\l");
        let _ = writeln!(text, "    s{} -> s{} [label={label}];", from.0, to.0);
    }
    text + "}\n"
}

/// One string a line, joined by `+`, because Graphviz limits the length of each.
fn dot_label(lines: &[String], before: &str, after: &str) -> String {
    let quote = |line: &String| format!("\"{before}{}{after}\"", dot_text(line));
    let strings: Vec<_> = lines.iter().map(quote).collect();
    strings.join("\n        + ")
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn dot_text(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"");
    text.replace('&', "&amp;")
}

/// A flowchart, since Mermaid's state diagrams have no way to quote a label.
fn mermaid(transducer: &Transducer) -> String {
    let begin = begin_label(transducer).map(|label| format!("|{}|", mermaid_label(&label)));
    let mut text = format!(
        "flowchart TB\n    start((\" \")) -->{} s0\n",
        begin.unwrap_or_default()
    );
    for (id, state) in transducer.states.entries() {
        let label = mermaid_label(&node_label(transducer, id));
        let _ = match state.end {
            Some(_) => writeln!(text, "    s{}[[{label}]]", id.0),
            None => writeln!(text, "    s{}({label})", id.0),
        };
    }
    for ((from, to), label) in edges(transducer) {
        let label = mermaid_label(&label);
        let _ = writeln!(text, "    s{} -->|{label}| s{}", from.0, to.0);
    }
    text
}

fn mermaid_label(lines: &[String]) -> String {
    let lines: Vec<_> = lines
        .iter()
        .map(|line| mermaid_text(line.trim_start()))
        .collect();
    format!("\"{}\"", lines.join("<br>"))
}

/// Labels are read as Markdown, HTML and TeX, so all but harmless characters become entities.
fn mermaid_text(text: &str) -> String {
    let mut encoded = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        let harmless = match character {
            // Neither starts emphasis or a link here.
            '_' => previous.is_alphanumeric(),
            '(' => previous != ']',
            _ => character.is_alphanumeric() || " =+,.;!')[]".contains(character),
        };
        if harmless {
            encoded.push(character);
        } else {
            let _ = write!(encoded, "#{};", u32::from(character));
        }
        previous = character;
    }
    encoded
}
