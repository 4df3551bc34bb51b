//! The grammar of JSON, with `NaN` and `Infinity` as Python writes them.
//!
//! serde_json refuses those, and cannot say where a nested value lies without reading it twice.

use crate::scan::find_string_break;

/// What the grammar allows at the cursor, and did not find there.
pub struct Expected(pub &'static str);

pub type Parsed<T = ()> = Result<T, Expected>;

/// The inside of a string, as it was written.
#[derive(Clone, Copy)]
pub struct Quoted<'a> {
    pub text: &'a str,
    pub has_escapes: bool,
}

pub struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    #[inline(always)]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Moves past white space, and gives the byte after it.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match self.byte() {
                Some(b' ' | b'\t' | b'\r' | b'\n') => self.at += 1,
                other => return other,
            }
        }
    }

    #[inline(always)]
    fn eat(&mut self, token: u8) -> bool {
        let found = self.byte() == Some(token) || self.peek() == Some(token);
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    fn expect(&mut self, token: u8, expected: &'static str) -> Parsed {
        self.eat(token).then_some(()).ok_or(Expected(expected))
    }

    /// Reads an object. `member` gets each name, and must read the value.
    #[inline(always)]
    pub fn object(&mut self, mut member: impl FnMut(&mut Self, Quoted<'a>) -> Parsed) -> Parsed {
        self.expect(b'{', "`{`")?;
        if self.eat(b'}') {
            return Ok(());
        }
        loop {
            let name = self.name()?;
            member(self, name)?;
            if !self.eat(b',') {
                return self.expect(b'}', "`,` or `}`");
            }
        }
    }

    /// Reads a member up to its value.
    #[inline(always)]
    fn name(&mut self) -> Parsed<Quoted<'a>> {
        self.expect(b'"', "a name in double quotes")?;
        let start = self.at;
        let has_escapes = self.rest_of_string()?;
        let text = &self.text[start..self.at - 1];
        self.expect(b':', "`:`")?;
        Ok(Quoted { text, has_escapes })
    }

    /// Reads any value, and says whether it is a string with escapes. `closers` is a buffer.
    #[inline(always)]
    pub fn value(&mut self, closers: &mut Vec<u8>) -> Parsed<bool> {
        match self.peek() {
            Some(b'{' | b'[') => self.nested(closers).map(|()| false),
            first => self.scalar(first),
        }
    }

    /// It does not recurse, so any depth is safe.
    fn nested(&mut self, closers: &mut Vec<u8>) -> Parsed {
        closers.clear();
        loop {
            let opened = match self.peek() {
                Some(opener @ (b'{' | b'[')) => {
                    self.at += 1;
                    let closer = if opener == b'{' { b'}' } else { b']' };
                    closers.push(closer);
                    self.peek() != Some(closer)
                }
                first => self.scalar(first).map(|_| false)?,
            };
            while !opened && !self.eat(b',') {
                match closers.pop() {
                    Some(b'}') => self.expect(b'}', "`,` or `}`")?,
                    _ => self.expect(b']', "`,` or `]`")?,
                }
                if closers.is_empty() {
                    return Ok(());
                }
            }
            if closers.last() == Some(&b'}') {
                self.name()?;
            }
        }
    }

    #[inline(always)]
    fn scalar(&mut self, first: Option<u8>) -> Parsed<bool> {
        match first {
            Some(b'"') => {
                self.at += 1;
                return self.rest_of_string();
            }
            Some(b'0'..=b'9' | b'-') => self.number(),
            Some(b't') => self.word("true"),
            Some(b'f') => self.word("false"),
            Some(b'n') => self.word("null"),
            Some(b'N') => self.word("NaN"),
            _ => self.word("Infinity"),
        }
        .map(|()| false)
    }

    #[inline(always)]
    fn word(&mut self, word: &str) -> Parsed {
        if !self.text.as_bytes()[self.at..].starts_with(word.as_bytes()) {
            return Err(Expected("a value"));
        }
        self.at += word.len();
        Ok(())
    }

    #[inline(always)]
    fn number(&mut self) -> Parsed {
        self.at += usize::from(self.byte() == Some(b'-'));
        match self.byte() {
            Some(b'0') => self.at += 1,
            Some(b'I') => return self.word("Infinity"),
            _ => self.digits()?,
        }
        if self.byte() == Some(b'.') {
            self.at += 1;
            self.digits()?;
        }
        if let Some(b'e' | b'E') = self.byte() {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), Some(b'+' | b'-')));
            self.digits()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn digits(&mut self) -> Parsed {
        let rest = self.text.as_bytes()[self.at..].iter();
        let count = rest.take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        (count > 0).then_some(()).ok_or(Expected("a digit"))
    }

    /// Reads past the closing quote, and says whether there were escapes.
    #[inline(always)]
    fn rest_of_string(&mut self) -> Parsed<bool> {
        let mut has_escapes = false;
        loop {
            self.at = find_string_break(self.text.as_bytes(), self.at);
            if self.byte() == Some(b'"') {
                self.at += 1;
                return Ok(has_escapes);
            }
            self.escape()?;
            has_escapes = true;
        }
    }

    fn escape(&mut self) -> Parsed {
        self.at += match &self.text.as_bytes()[self.at..] {
            [
                b'\\',
                b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't',
                ..,
            ] => 2,
            [b'\\', b'u', a, b, c, d, ..] if [a, b, c, d].iter().all(|x| x.is_ascii_hexdigit()) => {
                6
            }
            [b'\\', ..] => return Err(Expected(r"an escape such as `\\` or `\n`")),
            _ => return Err(Expected("an escape in place of the control character")),
        };
        Ok(())
    }
}

/// Appends the meaning of a string that a [`Cursor`] has read. Half a surrogate pair becomes
/// U+FFFD, and the result says whether there was none.
pub fn unescape(mut text: &str, out: &mut String) -> bool {
    let mut is_unicode = true;
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    while let Some(at) = text.find('\\') {
        out.push_str(&text[..at]);
        text = &text[at..];
        let (character, length) = match text.as_bytes()[1] {
            b'u' => {
                let units = [text, &text[6..]].into_iter().map_while(unit);
                let character = char::decode_utf16(units).next().and_then(Result::ok);
                is_unicode &= character.is_some();
                let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
                (character, 6 * character.len_utf16())
            }
            b'b' => ('\u{8}', 2),
            b'f' => ('\u{c}', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            itself => (itself.into(), 2),
        };
        out.push(character);
        text = &text[length..];
    }
    out.push_str(text);
    is_unicode
}
