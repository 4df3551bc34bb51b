//! The values of a key's fields as one string of bytes.

use std::hash::{Hash, Hasher};

use ssrt_runtime::__private::Buffer;

use super::layout::Layout;
use crate::guard::Curr;
use crate::report::quoted;
use crate::value::{Kind, Number};

/// UTF-8 has neither of these.
const ABSENT: u8 = 0xff;
const SEPARATOR: u8 = 0xfe;

/// Hashes as its bytes alone. A slice would hash its length first, which takes as long again.
pub struct Bytes<'a>(pub &'a [u8]);

impl Hash for Bytes<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.0);
    }
}

/// A number or a time counts by its value, however it is spelt.
#[inline(always)]
pub fn encode<'a>(fields: &[usize], curr: &Curr<'a>, room: &'a mut Buffer<u8>) -> &'a [u8] {
    if let [only] = *fields
        && curr.number(only).is_none()
    {
        return curr.text(only).unwrap_or(&[ABSENT]);
    }
    room.clear();
    for (index, &field) in fields.iter().enumerate() {
        if index > 0 {
            room.push_back(SEPARATOR);
        }
        match curr.number(field) {
            Some(number) => number.write(room),
            None => room.append_slice(curr.text(field).unwrap_or(&[ABSENT])),
        }
    }
    room.as_slice()
}

/// For people, unless the transducer has no key.
pub fn show(layout: &Layout, key: &[u8]) -> Option<String> {
    let parts = layout.key.iter().zip(key.split(|&byte| byte == SEPARATOR));
    let parts = parts.map(|(&field, bytes)| {
        let field = &layout.schema.fields[field];
        match (&field.kind, Number::parse(bytes, b'.')) {
            _ if bytes == [ABSENT] => format!("(no `{}`)", field.name),
            (Kind::Time(..), Ok(time)) => quoted(&field.kind.show(time)),
            _ => quoted(&String::from_utf8_lossy(bytes)),
        }
    });
    parts.reduce(|all, part| format!("{all}, {part}"))
}
