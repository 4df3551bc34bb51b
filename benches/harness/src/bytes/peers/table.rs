//! A loop with no branch on the data, for jobs that write at most seven bytes a byte.

const STATES: usize = 8;
const BLOCK: usize = 256;

pub struct Table {
    /// One byte a state, holding eight times the next one: a step is a shift, not a load.
    next: [u64; 256],
    /// What to write, with its length in the last byte.
    writes: [[[u8; 8]; STATES]; 256],
}

impl Table {
    /// `step(state, byte, out)` writes to `out` and returns the next state. The first state is 0.
    pub fn new(step: impl Fn(u8, u8, &mut Vec<u8>) -> u8) -> Self {
        let mut table = Self {
            next: [0; 256],
            writes: [[[0; 8]; STATES]; 256],
        };
        for byte in 0..256 {
            for state in 0..STATES {
                let mut out = Vec::new();
                let next = step(state as u8, byte as u8, &mut out);
                table.next[byte] |= u64::from(next * 8) << (state * 8);
                let write = &mut table.writes[byte][state];
                write[..7][..out.len()].copy_from_slice(&out);
                write[7] = out.len() as u8;
            }
        }
        table
    }

    /// The output and the last state.
    pub fn run(&self, input: &[u8], capacity: usize) -> (Vec<u8>, u8) {
        let mut out = Vec::with_capacity(capacity);
        let mut staged = [0; BLOCK * 8 + 8];
        let mut shift = 0_u64;
        for block in input.chunks(BLOCK) {
            let mut length = 0;
            for &byte in block {
                let write = &self.writes[usize::from(byte)][(shift / 8) as usize % STATES];
                staged[length % (BLOCK * 8)..][..8].copy_from_slice(write);
                length += usize::from(write[7]);
                shift = self.next[usize::from(byte)].wrapping_shr(shift as u32);
            }
            out.extend_from_slice(&staged[..length]);
        }
        (out, shift as u8 / 8)
    }
}
