//! Gives each transducer those that it calls.
//!
//! If no error is reported, every callee is total, and no chain of calls is a cycle or too long.

use std::collections::HashMap;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Kind, Report, brief};
use crate::limits;
use crate::model::{Callee, CalleeId, Guard, IdVec, LetterSet, TransducerItem};
use crate::resolve::{CalleeSite, Draft, quoted, spelled};

/// The built-in transducer of a name.
pub type BuiltIns = fn(&str) -> Arc<TransducerItem>;

#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    Started,
    Done(Reach),
}

/// What a transducer calls, directly or not.
#[derive(Clone, Copy, Default)]
struct Reach {
    depth: usize,
    callees: usize,
}

struct Linker<'d> {
    drafts: &'d [Draft],
    places: HashMap<&'d str, usize>,
    progress: Vec<Progress>,
    order: Vec<usize>,
    /// Whether a limit has been reported. Every call on a long chain would repeat it.
    is_past_limit: bool,
    report: &'d mut Report,
}

/// Checks the calls, and returns the transducers' indices with each callee before its callers.
pub fn check(drafts: &[Draft], report: &mut Report) -> Vec<usize> {
    let names = drafts.iter().map(|draft| draft.transducer.name.as_str());
    let mut linker = Linker {
        drafts,
        places: names.zip(0..).collect(),
        progress: vec![Progress::Waiting; drafts.len()],
        order: Vec::new(),
        is_past_limit: false,
        report,
    };
    for index in 0..drafts.len() {
        linker.visit(index, 0);
    }
    linker.order
}

/// Fills in the callees of transducers whose calls have passed [`check`].
pub fn link(
    items: &mut [(TransducerItem, IdVec<CalleeId, CalleeSite>)],
    order: &[usize],
    built_ins: BuiltIns,
) {
    let names = items.iter().map(|(item, _)| item.transducer.name.clone());
    let places: HashMap<_, _> = names.zip(0..).collect();
    let mut shared: HashMap<usize, Arc<TransducerItem>> = HashMap::new();
    for &index in order {
        let callees = items[index].1.iter().map(|site| Callee {
            built_in: site.built_in,
            item: if site.built_in {
                built_ins(&site.name)
            } else {
                let place = places[&site.name];
                Arc::clone(
                    shared
                        .entry(place)
                        .or_insert_with(|| Arc::new(items[place].0.clone())),
                )
            },
        });
        items[index].0.transducer.extensions.callees = callees.collect();
    }
}

impl Linker<'_> {
    /// `callers` is the length of the chain of calls that led here.
    fn visit(&mut self, index: usize, callers: usize) -> Reach {
        if let Progress::Done(reach) = self.progress[index] {
            return reach;
        }
        self.progress[index] = Progress::Started;
        let mut reach = Reach::default();
        for site in self.drafts[index].callees.iter() {
            let below = self.call(site, callers).unwrap_or_default();
            reach.depth = reach.depth.max(below.depth + 1);
            reach.callees += below.callees + 1;
            if reach.depth > limits::CALL_DEPTH || reach.callees > limits::CALLEES {
                self.pass_limit(site);
                reach = Reach::default();
            }
        }
        self.progress[index] = Progress::Done(reach);
        self.order.push(index);
        reach
    }

    fn call(&mut self, site: &CalleeSite, callers: usize) -> Option<Reach> {
        let &callee = self
            .places
            .get(site.name.as_str())
            .filter(|_| !site.built_in)?;
        let fault = match self.progress[callee] {
            Progress::Started => cycle(site),
            _ if callers == limits::CALL_DEPTH => {
                self.pass_limit(site);
                return None;
            }
            _ => match partial(&self.drafts[callee], site) {
                Some(fault) => fault,
                None => return Some(self.visit(callee, callers + 1)),
            },
        };
        self.report.push(fault);
        None
    }

    fn pass_limit(&mut self, site: &CalleeSite) {
        if !std::mem::replace(&mut self.is_past_limit, true) {
            self.report.push(too_many_calls(site));
        }
    }
}

/// The error for a callee that is not plainly total.
fn partial(callee: &Draft, call: &CalleeSite) -> Option<Diagnostic> {
    let transducer = &callee.transducer;
    transducer.states.entries().find_map(|(id, state)| {
        let site = Some(&callee.states[id]).filter(|site| site.has_all_arms)?;
        let arms = state.arms.iter().zip(&site.arms);
        let unguarded = arms.filter(|(arm, _)| arm.guard == Guard::TRUE);
        let taken = unguarded.flat_map(|(_, &written)| callee.arms[written].letters.ranges());
        let missing = LetterSet::all(256).difference(&LetterSet::from_ranges(taken));
        let (lack, mend) = match (missing.is_empty(), &state.end) {
            (true, Some(_)) => return None,
            (true, None) => ("has no `end`".to_owned(), "`end => []`"),
            (false, _) => (
                format!("may have no arm for `{}`", brief(&transducer.show_letters(&missing))),
                "`else => { emit [curr]; }` to keep other bytes, or `else => {}` to drop them",
            ),
        };
        let (name, state) = (quoted(&call.name), spelled(&state.name));
        let message = format!("{name} cannot be called: its state `{state}` {lack}");
        let diagnostic = Diagnostic::new(Kind::Partial, &call.span, message)
            .related(&site.site.span, "this state")
            .note("a call cannot fail, so each state needs an `end`, and for each byte an arm with no guard, string or regular expression")
            .help(format!("in state `{state}`, add {mend}"));
        Some(diagnostic)
    })
}

fn cycle(call: &CalleeSite) -> Diagnostic {
    let message = format!("this call makes {} call itself", quoted(&call.name));
    Diagnostic::new(Kind::Name, &call.span, message).help(
        "calls may not form a cycle; move the inner work to a transducer that does not call back",
    )
}

fn too_many_calls(call: &CalleeSite) -> Diagnostic {
    let (depth, all) = (limits::CALL_DEPTH, limits::grouped(limits::CALLEES));
    let message =
        format!("this call is past the limit of {depth} calls in a chain, or {all} in all");
    Diagnostic::new(Kind::Limit, &call.span, message).help("do the work in fewer transducers")
}
