//! Checks the guess that a match was the longest, by running its automaton on.

use std::rc::Rc;

use ssrt_dsl::automaton::NodeId;

use super::byte_set::ByteSet;
use super::scanner::{Prospect, Scanner};

/// A node of an earlier step's automaton, from which no arm may match.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Watch {
    scanner: usize,
    node: NodeId,
    /// Whether the match that was taken ends here, and is the one that the next byte will show.
    is_new: bool,
}

impl Watch {
    /// `None` if nothing longer can match.
    pub fn after_match(scanner: usize, node: NodeId, scanners: &[Rc<Scanner>]) -> Option<Self> {
        let watch = Self {
            scanner,
            node,
            is_new: true,
        };
        let mut ways = watch.prospect(scanners).ways.iter();
        ways.any(|way| way.target.is_some()).then_some(watch)
    }

    pub fn allows_end(self, scanners: &[Rc<Scanner>]) -> bool {
        !self.prospect(scanners).matches_at_end
    }

    fn prospect(self, scanners: &[Rc<Scanner>]) -> &Prospect {
        &scanners[self.scanner].prospects[self.node]
    }
}

/// Those of the `bytes` that prove no guess wrong, by the watches that are left after them.
pub fn watched(
    watches: &[Watch],
    scanners: &[Rc<Scanner>],
    bytes: ByteSet,
) -> Vec<(ByteSet, Vec<Watch>)> {
    let mut parts = vec![(bytes, Vec::new())];
    for watch in watches {
        let ways = &watch.prospect(scanners).ways;
        for (bytes, left) in std::mem::take(&mut parts) {
            for way in ways.iter().filter(|way| watch.is_new || !way.matches) {
                let Some(bytes) = bytes.meet(way.bytes) else {
                    continue;
                };
                let next = way.target.map(|node| Watch {
                    scanner: watch.scanner,
                    node,
                    is_new: false,
                });
                parts.push((bytes, left.iter().copied().chain(next).collect()));
            }
        }
    }
    for (_, left) in &mut parts {
        left.sort_unstable();
        left.dedup();
    }
    parts
}
