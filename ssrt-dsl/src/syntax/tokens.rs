//! Reads names and literals.

use syn::Lit;

use super::tree::{Literal, Name};
use super::{Pair, Reader, amounts, span};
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
            "_" => "`_` stands alone: before `=>`, `if` or `else` for every letter, \
                or in `state _` for every state"
                .to_owned(),
            _ if is_reserved(text) => format!("write `r#{text}` everywhere, or choose another"),
            _ => "choose another name".to_owned(),
        };
        self.error(span, format!("`{}` cannot be a name", brief(text)), help);
    }

    pub fn fragment(&self, span: &Span) -> Fragment {
        Fragment::of(self.source, span)
    }

    pub fn literal(&mut self, literal: &Pair<'s>) -> Option<Literal> {
        let (text, span) = (literal.as_str(), span(literal));
        let decoded = decode(text, &span).map_err(|help| {
            let (what, help) = match text.as_bytes() {
                [b'"', .., b'"'] if has_regex_escape(text) => {
                    let raw = format!("r{}", brief(text));
                    let help = format!(
                        "to keep the backslashes, as a regular expression needs, write `{raw}`"
                    );
                    ("a valid string", help)
                }
                [.., b'"' | b'#'] => ("a valid string", help),
                [.., b'\''] => ("a byte", help),
                _ => ("a valid number", help),
            };
            self.error(&span, format!("`{}` is not {what}", brief(text)), help);
        });
        decoded.ok()
    }
}

/// Rust tokens with the same meaning, spelled without control characters.
#[cfg(feature = "build")]
pub fn inert_tokens(code: &str) -> String {
    use crate::source::inert;

    if inert(code) == code {
        return code.to_owned();
    }
    let (mut spelled, mut done) = (String::new(), 0);
    // What lies between tokens is only space and comments.
    let gap = |text| if inert(text) == text { text } else { "\n" };
    for span in super::expected::tokens(super::Rule::lexemes, code, 0..code.len()) {
        let token = &code[span.clone()];
        spelled += gap(&code[done..span.start]);
        spelled += &match syn::parse_str(token) {
            _ if inert(token) == token => token.to_owned(),
            Ok(Lit::Str(text)) => format!("{:?}", text.value()),
            Ok(Lit::ByteStr(bytes)) => format!("b\"{}\"", bytes.value().escape_ascii()),
            Ok(Lit::Byte(byte)) => byte_literal(byte.value()),
            _ => inert(token).into_owned(),
        };
        done = span.end;
    }
    spelled + gap(&code[done..])
}

fn has_regex_escape(text: &str) -> bool {
    let mut after_backslash = text.split('\\').skip(1);
    after_backslash.any(|rest| rest.starts_with(|first| "dDwWsSbBAzp.()[]{}+*?|$^".contains(first)))
}

/// The value of a literal, or how to mend it.
fn decode(text: &str, span: &Span) -> Result<Literal, String> {
    const NUMBERS: &str = "write a whole number such as `97` or `0x61`: a byte is at most 255, and a count below 2^64";
    // Syn takes time quadratic in the digits of a number.
    if text.starts_with(|first: char| first.is_ascii_digit()) && text.len() > 128 {
        return Err(NUMBERS.to_owned());
    }
    if let Some(amount) = amounts::decode(text) {
        return amount;
    }
    let string = |bytes: Vec<u8>| Ok(Literal::String(bytes.into(), span.clone()));
    match syn::parse_str(&text.replace("\r\n", "\n")) {
        Ok(Lit::Str(text)) => string(text.value().into_bytes()),
        Ok(Lit::ByteStr(bytes)) => string(bytes.value()),
        Ok(Lit::Byte(byte)) => Ok(Literal::Byte(byte.value())),
        Ok(Lit::Char(character)) if character.value().is_ascii() => {
            Ok(Literal::Byte(character.value() as u8))
        }
        Ok(Lit::Char(character)) => Err(several_bytes(&character.value().to_string())),
        Ok(Lit::Int(number)) if matches!(number.suffix(), "" | "u8" | "u64") => Ok(
            Literal::Integer(number.base10_parse().map_err(|_| NUMBERS)?),
        ),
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
        _ => format!("write it as a string: `\"{}\"`", brief(text)),
    }
}
