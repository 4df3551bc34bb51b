//! A small matcher as code: an expression that tells whether it has decided the step in `found`.
//!
//! It gives up at the end of a chunk, and after a long scan in vain. The table then starts over.

use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::layout::{Jump, Layout};
use super::names::{bits, number};
use crate::automaton::{Column, Edge, NodeId, Position};
use crate::model::{Id, IdVec, StateId};
use crate::plan::{ALWAYS, Class, Matcher, Memo};

pub(super) struct Direct<'a> {
    printer: &'a Printer<'a>,
    state: StateId,
    matcher: &'a Matcher,
    table: &'a Ident,
    layout: Layout,
    after_cycles: IdVec<NodeId, bool>,
    runs: IdVec<NodeId, Option<Class>>,
}

fn label(kind: &str, node: NodeId) -> TokenStream {
    let (tick, name) = (
        Punct::new('\'', Spacing::Joint),
        format_ident!("{kind}_{}", node.0),
    );
    quote!(#tick #name)
}

impl<'a> Direct<'a> {
    pub fn new(
        printer: &'a Printer<'a>,
        state: StateId,
        matcher: &'a Matcher,
        table: &'a Ident,
    ) -> Self {
        let targets = matcher.nodes.ids().map(|node| {
            matcher
                .branches(node)
                .iter()
                .filter_map(|branch| branch.0.target)
                .collect()
        });
        Self {
            printer,
            state,
            matcher,
            table,
            layout: Layout::new(&targets.collect(), &matcher.starts),
            after_cycles: matcher.after_cycles(),
            runs: matcher.run_classes(),
        }
    }

    pub fn code(&self) -> TokenStream {
        let Layout {
            roots, restarts, ..
        } = &self.layout;
        let starts = self.matcher.starts;
        let entered = roots[1..]
            .iter()
            .filter(|node| starts.contains(node) || restarts.contains(node));
        let entries = entered.map(|&node| {
            let (number, label) = (number(node.index()), label("node", node));
            quote!(#number => break #label,)
        });
        let entries: TokenStream = entries.collect();
        let dispatch = (!entries.is_empty()).then(|| quote!(match node { #entries _ => {} }));
        let first = self.node(roots[0]);
        let row = roots[1..]
            .iter()
            .fold(quote!(#dispatch #first), |before, &node| {
                let (label, code) = (label("node", node), self.node(node));
                quote!(#label: { #before } #code)
            });
        let start = match starts.map(|start| number(start.index())) {
            numbers if starts.iter().any(|&start| start != starts[0]) => {
                quote!([#(#numbers),*][scanner.neighbour(input, at)])
            }
            [only, ..] => quote!(#only),
        };
        let body = match (dispatch.is_some(), restarts.is_empty()) {
            (false, true) => row,
            (false, false) => quote!('row: loop { #row }),
            (true, true) => quote!(let node: u8 = #start; #row),
            (true, false) => quote!(let mut node: u8 = #start; 'row: loop { #row }),
        };
        quote!('direct: { let mut next = at; #body })
    }

    fn node(&self, node: NodeId) -> TokenStream {
        let matcher = self.matcher;
        if let Some(stop) = matcher.only_stop(node) {
            return self.edge(node, stop);
        }
        let mut branches = matcher.branches(node);
        let bytes = |columns: &[Column]| matcher.columns.bytes(|column| columns.contains(&column));
        branches.sort_by_cached_key(|branch| bytes(&branch.1).ranges().len());
        let listed = &branches[..branches.len() - 1];
        let by_class = listed
            .iter()
            .any(|branch| bytes(&branch.1).ranges().len() > 1);
        // The largest node that stands inside this one follows the `match`, which keeps the nesting low.
        let inline = |edge: &Edge| {
            edge.target
                .filter(|&to| matches!(self.layout.jump(node, to), Jump::Inline))
        };
        let follower = branches
            .iter()
            .filter_map(|branch| inline(&branch.0))
            .max_by_key(|&to| self.layout.sizes[to]);
        let arms = branches.iter().enumerate().map(|(index, (edge, columns))| {
            let pattern = match columns.iter().map(|&column| number(column)) {
                _ if index == listed.len() => quote!(_),
                classes if by_class => quote!(#(#classes)|*),
                _ => self.printer.pattern(&bytes(columns)),
            };
            let code = match follower.is_some() && edge.target == follower {
                true => self.read(node, *edge),
                false => self.edge(node, *edge),
            };
            quote!(Some(#pattern) => { #code })
        });
        let at_end = match self.printer.is_callee {
            true => self.edge(node, matcher.nodes[node][matcher.columns.end()]),
            false => quote!(break 'direct false;),
        };
        let table = self.table;
        let subject = if by_class {
            quote!(input.class(next, #table.classes))
        } else {
            quote!(input.get(next))
        };
        let (run, follower) = (self.run(node), follower.map(|node| self.node(node)));
        let code = quote!(#run match #subject { #(#arms)* None => { #at_end } } #follower);
        match self.layout.loops.contains(&node) {
            true => {
                let label = label("again", node);
                quote!(#label: loop { #code })
            }
            false => code,
        }
    }

    /// Runs that end at the same bytes share what they have found.
    fn run(&self, node: NodeId) -> Option<TokenStream> {
        let exits = self.printer.class(self.runs[node].as_ref()?);
        let first = self.runs.id_of(|run| *run == self.runs[node])?;
        let window = self.printer.memo(Memo::RunWindow(first), self.state);
        Some(quote!(next = input.run_end(next, &mut #window, #exits);))
    }

    fn edge(&self, from: NodeId, edge: Edge) -> TokenStream {
        let Some(to) = edge.target else {
            let (effect, stop) = (self.effect(edge), self.stop(from, edge));
            return quote!(#effect #stop);
        };
        let jump = match self.layout.jump(from, to) {
            Jump::Inline => self.node(to),
            Jump::Loop => {
                let label = label("again", to);
                quote!(continue #label;)
            }
            Jump::Forward => {
                let label = label("node", to);
                quote!(break #label;)
            }
            Jump::Restart => {
                let (roots, restarts) = (&self.layout.roots, &self.layout.restarts);
                let dispatches = (roots[1..].iter())
                    .any(|n| restarts.contains(n) || self.matcher.starts.contains(n));
                let node = dispatches.then(|| number(to.index())).into_iter();
                quote!(#(node = #node;)* continue 'row;)
            }
        };
        let read = self.read(from, edge);
        quote!(#read #jump)
    }

    /// An edge's effect, and the step over its byte.
    fn read(&self, from: NodeId, edge: Edge) -> TokenStream {
        let needs = self.matcher.effects[edge.effect].needs;
        let check = (needs != ALWAYS).then(|| {
            let (needs, stop) = (bits(needs), self.stop(from, edge));
            quote!(if enabled & #needs == 0 { #stop })
        });
        let effect = self.effect(edge);
        quote!(#effect #check next += 1;)
    }

    fn stop(&self, from: NodeId, edge: Edge) -> TokenStream {
        let effect = &self.matcher.effects[edge.effect];
        match !self.after_cycles[from] || effect.resumes || effect.guards() & ALWAYS != 0 {
            true => quote!(break 'direct true;),
            false => quote!(break 'direct found.is_near(next);),
        }
    }

    fn effect(&self, edge: Edge) -> TokenStream {
        let effect = &self.matcher.effects[edge.effect];
        let accepts =
            effect
                .accepts
                .iter()
                .rfold(None, |otherwise: Option<TokenStream>, accept| {
                    let step = accept
                        .step
                        .map(number)
                        .map_or(quote!(usize::MAX), |step| quote!(#step));
                    let (bounds, guard) = (accept.bounds.iter().map(position), bits(accept.guard));
                    let code = quote!(found.accept(#step, next, [#(#bounds),*]););
                    let otherwise = otherwise.into_iter();
                    Some(match accept.guard {
                        ALWAYS => code,
                        _ => quote!(if enabled & #guard != 0 { #code } #(else { #otherwise })*),
                    })
                });
        let moves = effect.moves.iter().map(|(register, source)| {
            let (register, source) = (number(register.index()), position(source));
            quote!(found.set(#register, #source);)
        });
        let resume = effect.resumes.then(|| quote!(found.resume(next);));
        quote!(#resume #accepts #(#moves)*)
    }
}

fn position(position: &Position) -> TokenStream {
    match position {
        Position::Here => quote!(next),
        Position::Register(register) => {
            let register = number(register.index());
            quote!(found.get(#register))
        }
    }
}
