//! A transducer as source that a person might have written.

use std::fmt::{self, Display, Formatter};

use ssrt_dsl::diagnostic::Lint;
use ssrt_dsl::model::{
    Alphabet, Declaration, Fragment, Sides, State, StateId, Transducer, source_name,
};

use crate::Ssrt;
use crate::plain::PlainArm;

const WIDTH: usize = 100;
const INDENT: &str = "    ";

impl Display for Ssrt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let model = &self.model;
        if self.check_plain().is_err() {
            return f.write_str(&self.source);
        }
        let sides = match &model.sides {
            Sides::Alphabets { input, output } => {
                self.write_alphabet(f, input)?;
                if input.name != output.name {
                    self.write_alphabet(f, output)?;
                }
                writeln!(f)?;
                [&input.name, &output.name]
                    .map(|name| source_name(name))
                    .join(" -> ")
            }
            Sides::Records { .. } => crate::unsupported::refused(),
            Sides::Bytes => "bytes -> bytes".to_owned(),
        };
        let start = write_attributes(f, self.declaration.as_ref())?;
        if model.states.iter().all(|state| state.end.is_none()) {
            writeln!(f, "#[ssrt(allow({}))]", Lint::AcceptsNothing.name())?;
        }
        writeln!(
            f,
            "{start}transducer {}: {sides} {{",
            source_name(&model.name)
        )?;
        write_names(f, "registers", &model.registers)?;
        write_names(f, "variables", &model.variables)?;
        if !model.registers.is_empty() || !model.variables.is_empty() {
            writeln!(f)?;
        }
        for (id, state) in model.states.entries() {
            write_state(f, model, id, state)?;
        }
        writeln!(f, "}}")
    }
}

impl Ssrt {
    fn write_alphabet(&self, f: &mut Formatter<'_>, alphabet: &Alphabet) -> fmt::Result {
        let mut items = self.alphabet_items.iter();
        let item = items.find(|item| item.alphabet.name == alphabet.name);
        let start = write_attributes(f, item.map(|item| &item.declaration))?;
        let mut head = format!("{start}alphabet {}", source_name(&alphabet.name));
        if let Some(path) = item.and_then(|item| item.existing.as_ref()) {
            head = format!("{head} = {}", path.text);
        }
        let attributes = |id| item.map_or(&[][..], |item| &item.letters[id].attributes);
        let names = alphabet.letters.map(|name| source_name(name));
        let line = format!("{head} {{ {} }}", names.join(", "));
        if line.len() <= WIDTH && names.ids().all(|id| attributes(id).is_empty()) {
            return writeln!(f, "{line}");
        }
        writeln!(f, "{head} {{")?;
        for (id, name) in names.entries() {
            write_fragments(f, INDENT, attributes(id))?;
            writeln!(f, "{INDENT}{name},")?;
        }
        writeln!(f, "}}")
    }
}

/// Writes the lines above an item, and returns the visibility that starts its own.
fn write_attributes(
    f: &mut Formatter<'_>,
    declaration: Option<&Declaration>,
) -> Result<String, fmt::Error> {
    let Some(declaration) = declaration else {
        return Ok("pub ".to_owned());
    };
    write_fragments(f, "", &declaration.attributes)?;
    if let Some(path) = &declaration.runtime {
        writeln!(f, "#[ssrt(crate = {})]", path.text)?;
    }
    let visibility = declaration.visibility.as_ref();
    Ok(visibility.map_or_else(String::new, |fragment| format!("{} ", fragment.text)))
}

fn write_fragments(f: &mut Formatter<'_>, indent: &str, fragments: &[Fragment]) -> fmt::Result {
    let mut texts = fragments.iter().map(|fragment| fragment.text.trim_end());
    texts.try_for_each(|text| writeln!(f, "{indent}{text}"))
}

fn write_names(f: &mut Formatter<'_>, keyword: &str, names: &[String]) -> fmt::Result {
    if names.is_empty() {
        return Ok(());
    }
    let names: Vec<_> = names.iter().map(|name| source_name(name)).collect();
    writeln!(f, "{INDENT}{keyword} {};", names.join(", "))
}

fn write_state(
    f: &mut Formatter<'_>,
    model: &Transducer,
    id: StateId,
    state: &State,
) -> fmt::Result {
    let name = source_name(&state.name);
    if state.arms.is_empty() && state.end.is_none() {
        return writeln!(f, "{INDENT}state {name} {{}}");
    }
    writeln!(f, "{INDENT}state {name} {{")?;
    for index in 0..state.arms.len() {
        write_arm(f, model, id, index)?;
    }
    if let Some(word) = state.end_word() {
        writeln!(f, "{INDENT}{INDENT}end => {},", model.show_word(word))?;
    }
    writeln!(f, "{INDENT}}}")
}

fn write_arm(
    f: &mut Formatter<'_>,
    model: &Transducer,
    from: StateId,
    index: usize,
) -> fmt::Result {
    let arm = &model.states[from].arms[index];
    let mut head = format!("{INDENT}{INDENT}{} =>", model.show_condition(arm));
    if arm.target() != from {
        head = format!("{head} {}", source_name(&model.states[arm.target()].name));
    }
    let statements = model.show_statements(from, index);
    let line = match statements.join(" ") {
        block if !block.is_empty() => format!("{head} {{ {block} }}"),
        _ if arm.target() == from => format!("{head} {{}}"),
        _ => format!("{head},"),
    };
    if line.len() <= WIDTH || statements.is_empty() {
        return writeln!(f, "{line}");
    }
    writeln!(f, "{head} {{")?;
    for statement in statements {
        writeln!(f, "{INDENT}{INDENT}{INDENT}{statement}")?;
    }
    writeln!(f, "{INDENT}{INDENT}}}")
}
