//! Reads and writes a variable's content, in whichever slot the planner put it.

use crate::configuration::Configuration;
use crate::shape::{Shape, Slot};
use crate::store::Rope;

impl<T: Shape, V, C> Configuration<T, V, C> {
    /// The length and the symbols of what is stored in a slot. A mirror's are its original's.
    pub(crate) fn stored(&self, slot: Slot) -> (usize, impl Iterator<Item = &C>) {
        let (flat, rope): (&[C], _) = match slot {
            Slot::Nowhere => (&[], None),
            Slot::Mark => (&self.output.as_slice()[self.settled()..], None),
            Slot::Buffer(at) | Slot::Mirror(at) => (self.buffers.as_ref()[at].as_slice(), None),
            Slot::Span(at) => (self.spans.as_ref()[at].kept.as_slice(), None),
            Slot::Rope(at) => (&[], Some(&self.ropes.as_ref()[at])),
        };
        let len = rope.map_or(flat.len(), Rope::len);
        let chunks = rope.into_iter().flat_map(Rope::chunks);
        (len, chunks.chain([flat]).flatten())
    }

    /// Appends to a variable that the present state holds. A mirror needs nothing stored.
    pub(crate) fn store(&mut self, slot: Slot, content: impl ExactSizeIterator<Item = C>) {
        let buffer = match slot {
            Slot::Nowhere | Slot::Mirror(_) => return,
            Slot::Mark => &mut self.output,
            Slot::Buffer(index) => &mut self.buffers.as_mut()[index],
            Slot::Span(index) => &mut self.spans.as_mut()[index].kept,
            Slot::Rope(index) => self.ropes.as_mut()[index].back(),
        };
        buffer.extend_back(content);
    }
}
