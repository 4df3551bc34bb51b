//! Writes each output byte of a block as a field of bits from two neighbouring input bytes.

use crate::plan::Place;

/// Vectors shuffle within lanes of this many bytes.
const LANE: usize = 16;

/// One byte of a block's output, by the two input bytes that end at `last`, the earlier one high.
pub(super) struct Output {
    pub last: usize,
    /// By both bytes, or by the last alone if it is short.
    pub values: Vec<u8>,
}

#[derive(Debug, Clone)]
pub struct Blocks {
    pub place: Place,
    /// The bytes that a block reads.
    pub reads: usize,
    /// One for each byte that it writes.
    pub fields: Vec<Field>,
    /// What the fields that are looked up stand for.
    pub table: Vec<u8>,
}

#[derive(Debug, Clone, Copy)]
pub struct Field {
    /// The input byte that has its lowest bit. It may go on in the byte before.
    pub byte: usize,
    pub shift: u8,
    pub mask: u8,
    pub is_looked_up: bool,
    /// Added to it by OR.
    pub constant: u8,
}

pub(super) fn blocks(place: Place, reads: usize, outputs: &[Output]) -> Option<Blocks> {
    if outputs.is_empty() || outputs.len().max(reads) > LANE {
        return None;
    }
    let mut table: Vec<u8> = Vec::new();
    let fields = outputs.iter().map(|output| {
        let (shift, values) = narrowest_field(&output.values)?;
        let constant = values[0];
        let is_looked_up =
            (values.iter().zip(0..=u8::MAX)).any(|(&value, field)| value != field | constant);
        if is_looked_up {
            table
                .iter()
                .zip(&values)
                .all(|(a, b)| a == b)
                .then_some(())?;
            table.extend(values.iter().skip(table.len()));
        }
        Some(Field {
            byte: output.last.checked_sub(shift / 8)?,
            shift: (shift % 8) as u8,
            mask: (values.len() - 1) as u8,
            is_looked_up,
            constant: if is_looked_up { 0 } else { constant },
        })
    });
    Some(Blocks {
        place,
        reads,
        fields: fields.collect::<Option<_>>()?,
        table,
    })
}

/// The place of the fewest neighbouring bits that decide the value, and the value for each setting of them.
fn narrowest_field(values: &[u8]) -> Option<(usize, Vec<u8>)> {
    let bits = values.len().ilog2() as usize;
    let fields = (0..=8)
        .flat_map(|width| (0..=bits - width).map(move |shift| (shift, (1_usize << width) - 1)));
    let decides = |&(shift, mask): &(usize, usize)| {
        // An odd stride visits every index, and finds a wrong guess early.
        let mut indices = (0..values.len()).map(|index| index.wrapping_mul(0x9e37) % values.len());
        indices.all(|index| values[index] == values[index & mask << shift])
    };
    let (shift, mask) = fields.into_iter().find(decides)?;
    Some((
        shift,
        (0..=mask).map(|field| values[field << shift]).collect(),
    ))
}
