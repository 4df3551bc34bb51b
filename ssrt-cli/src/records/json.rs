//! JSON Lines: one object a line.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Fault, Fields};
use crate::input::Lines;
use crate::message::{Message, quoted};
use crate::names::Names;

const ONE_A_LINE: &str = "JSON Lines has one whole object on each line";

/// Whether the current line starts a JSON object. An array of them is an error.
pub fn starts_object(lines: &Lines<'_>) -> Result<bool, Message> {
    let starts = |open: char, next: &[char]| {
        let rest = lines.text().trim().strip_prefix(open);
        rest.is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with(next))
    };
    if starts('[', &['{', ']']) {
        return Err(Message::new("this is a JSON array, not JSON Lines")
            .at(lines.place())
            .help(format!("{ONE_A_LINE}, as `jq -c '.[]'` writes them")));
    }
    Ok(starts('{', &['"', '\'', '}']))
}

pub fn fields<'a>(line: &'a str, names: Fields<&str>) -> Result<Fields<Cow<'a, str>>, Fault> {
    let object: Object<'_> = serde_json::from_str(line.trim_end()).map_err(|cause| {
        // Its own line number is always 1.
        let text = cause.to_string().replace(" at line 1 column", " at column");
        let text = crate::message::excerpt(&text, 200);
        Message::new(format!("this line is not a JSON object: {text}")).help(ONE_A_LINE)
    })?;
    names.try_map(|name| Ok(text(object.find(name)?, name)?))
}

/// Other values stay as they were written, so that ids too long for a float stay apart.
fn text<'a>(value: &'a RawValue, name: &str) -> Result<Cow<'a, str>, Message> {
    let fault = |text: &str| Message::new(format!("the field {} {text}", quoted(name)));
    match value.get().as_bytes()[0] {
        b'"' => serde_json::from_str(value.get())
            .map(|Text(text)| text)
            .map_err(|_| fault("is not valid Unicode")),
        b'{' => Err(fault("is an object").help(format!("name a field in it, as `{name}.FIELD`"))),
        b'[' => Err(fault("is an array, where a string or a number must be")),
        b'n' => Ok(Cow::Borrowed("")),
        _ => Ok(Cow::Borrowed(value.get())),
    }
}

/// The members in order, with any repeats, and their values unread.
struct Object<'a>(Vec<(Cow<'a, str>, &'a RawValue)>);

#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Object<'a> {
    /// A name that no member has may be a path, such as `user.id`.
    fn find(&self, name: &str) -> Result<&'a RawValue, Fault> {
        if let Some(value) = self.only(name) {
            return Ok(value);
        }
        let names = || Names::new(self.0.iter().map(|(name, _)| &**name));
        for (dot, _) in name.match_indices('.') {
            let head = &name[..dot];
            let loosely = || Some(self.0[names().find(head, "field").ok()?].1);
            if let Some(value) = self.only(head).or_else(loosely)
                && let Ok(inner) = serde_json::from_str::<Object<'a>>(value.get())
            {
                return inner.find(&name[dot + 1..]);
            }
        }
        Ok(self.0[Fault::find(&names(), name, "field")?].1)
    }

    fn only(&self, name: &str) -> Option<&'a RawValue> {
        let mut found = self.0.iter().filter(|(member, _)| member == name);
        let (_, value) = found.next()?;
        found.next().is_none().then_some(value)
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`{`")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some((Text(name), value)) = members.next_entry()? {
            self.0.push((name, value));
        }
        Ok(self)
    }
}
