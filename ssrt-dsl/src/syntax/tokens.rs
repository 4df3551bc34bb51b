//! Reads names and literals.

use syn::Lit;

use super::tree::Name;
use super::{Pair, Reader, span};
use crate::diagnostic::{Span, brief};
use crate::model::{Fragment, byte_literal, is_reserved};

/// Whether Rust refuses the word as a name even with `r#`.
fn is_never_a_name(word: &str) -> bool {
    matches!(word, "_" | "self" | "Self" | "super" | "crate")
}

/// Pest and Rust may know different versions of Unicode, and Rust has the last word.
fn is_identifier(word: &str) -> bool {
    word.is_ascii() || syn::parse_str::<syn::Ident>(word).is_ok()
}

/// Whether a word, as written, can name something.
pub fn is_name(written: &str) -> bool {
    let bare = written.strip_prefix("r#").unwrap_or(written);
    !is_reserved(written) && !is_never_a_name(bare) && is_identifier(bare)
}

impl<'s> Reader<'s, '_> {
    /// The name, if nothing is wrong with it.
    pub fn plain_name(pair: &Pair<'s>) -> Option<Name<'s>> {
        let written = pair.as_str();
        let text = written.strip_prefix("r#").unwrap_or(written);
        is_name(written).then(|| Name {
            text,
            span: span(pair),
            faulty: false,
        })
    }

    /// The name. A bad one is reported once, and then treated as any other.
    pub fn name(&mut self, pair: &Pair<'s>) -> Name<'s> {
        Self::plain_name(pair).unwrap_or_else(|| {
            let (text, span) = (pair.as_str().trim_start_matches("r#"), span(pair));
            if !self.reserved.contains(&text) {
                self.reserved.push(text);
                self.bad_name(text, &span);
            }
            Name {
                text,
                span,
                faulty: true,
            }
        })
    }

    fn bad_name(&mut self, text: &str, span: &Span) {
        let help = match text {
            "curr" => "`curr` is the value being read; store it with `register = curr;`, \
                or write it with `variable += [curr];`"
                .to_owned(),
            "end" => "`end => [...]` is the output when the input ends in a state; \
                for a name, choose another or write `r#end`"
                .to_owned(),
            "_" => "`_` stands alone, before `=>`, `if` or `else`, for every letter".to_owned(),
            _ if is_reserved(text) => format!("write `r#{text}` everywhere, or choose another"),
            _ => "choose another name".to_owned(),
        };
        self.error(span, format!("`{}` cannot be a name", brief(text)), help);
    }

    pub fn fragment(&self, span: &Span) -> Fragment {
        let (text, span) = (self.source[span.clone()].to_owned(), span.clone());
        Fragment { text, span }
    }

    /// A literal in a pattern.
    pub fn byte(&mut self, literal: &Pair<'s>) -> Option<u8> {
        let bytes = self.bytes(literal)?;
        if !literal.as_str().ends_with(['"', '#']) {
            return bytes.first().copied();
        }
        let help = match bytes[..] {
            [] => "write a byte, such as `b'a'`".to_owned(),
            [only] => format!("write `{}`", byte_literal(only)),
            [first, ..] => format!(
                "match `{}` here, and go to a new state for each byte after it",
                byte_literal(first)
            ),
        };
        self.error(&span(literal), "an arm reads one byte, not a string", help);
        None
    }

    /// A literal in a word.
    pub fn bytes(&mut self, literal: &Pair<'s>) -> Option<Vec<u8>> {
        let text = literal.as_str();
        let decoded = decode(text).map_err(|help| {
            let what = if text.ends_with(['"', '#']) {
                "a valid string"
            } else {
                "a byte"
            };
            let message = format!("`{}` is not {what}", brief(text));
            self.error(&span(literal), message, help);
        });
        decoded.ok()
    }
}

/// The bytes of a literal, or how to mend it.
fn decode(text: &str) -> Result<Vec<u8>, String> {
    const NUMBERS: &str = "write a number from 0 to 255, such as `97` or `0x61`";
    // Syn takes time quadratic in the digits of a number.
    if text.starts_with(|first: char| first.is_ascii_digit()) && text.len() > 64 {
        return Err(NUMBERS.to_owned());
    }
    match syn::parse_str(&text.replace("\r\n", "\n")) {
        Ok(Lit::Str(string)) => Ok(string.value().into_bytes()),
        Ok(Lit::ByteStr(string)) => Ok(string.value()),
        Ok(Lit::Byte(byte)) => Ok(vec![byte.value()]),
        Ok(Lit::Char(character)) if character.value().is_ascii() => {
            Ok(vec![character.value() as u8])
        }
        Ok(Lit::Char(character)) => Err(several_bytes(&character.value().to_string())),
        Ok(Lit::Int(number)) if matches!(number.suffix(), "" | "u8") => {
            let byte = number.base10_parse().map_err(|_| NUMBERS)?;
            Ok(vec![byte])
        }
        _ if !text.contains(['\'', '"']) => Err(NUMBERS.to_owned()),
        _ if text.ends_with('\'') && !text.contains('\\') && text != "'''" && text != "b'''" => {
            Err(several_bytes(
                text.trim_start_matches('b').trim_matches('\''),
            ))
        }
        _ if text.starts_with('b') && !text.is_ascii() => {
            Err("remove the `b`: a plain string stands for its UTF-8 bytes".to_owned())
        }
        _ => Err(concat!(
            r#"the escapes are Rust's: `\n`, `\r`, `\t`, `\0`, `\\`, `\'`, `\"` and `\x41`; "#,
            r#"past `\x7f`, write `b'\xff'` or `b"\xff"`"#
        )
        .to_owned()),
    }
}

fn several_bytes(text: &str) -> String {
    match text.as_bytes() {
        [] => "write one character between the quotes".to_owned(),
        [only] => format!("write `{}`", byte_literal(*only)),
        [first, ..] => format!(
            "in a word, write `\"{}\"`; in a pattern, match `{}` and go to a new state for the rest",
            brief(text),
            byte_literal(*first)
        ),
    }
}
