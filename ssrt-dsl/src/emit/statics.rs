//! The tables and callees that a transducer's code refers to. Each is printed once.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::names::{bits, byte, number};
use crate::automaton::Position;
use crate::model::{Id, TransducerItem};
use crate::plan::{Accept, ByteMap, MatchEffect, Matcher, TableEffect};

/// Gives each thing its name when code first asks for it.
#[derive(Default)]
pub(super) struct Statics {
    matchers: RefCell<Vec<Rc<Matcher>>>,
    byte_maps: RefCell<Vec<ByteMap>>,
    callees: RefCell<Vec<Arc<TransducerItem>>>,
}

fn index_in<T: Clone>(list: &RefCell<Vec<T>>, item: &T, same: impl Fn(&T, &T) -> bool) -> usize {
    let mut list = list.borrow_mut();
    list.iter()
        .position(|known| same(known, item))
        .unwrap_or_else(|| {
            list.push(item.clone());
            list.len() - 1
        })
}

impl Statics {
    pub fn matcher(&self, matcher: &Rc<Matcher>) -> Ident {
        format_ident!("PATTERNS_{}", index_in(&self.matchers, matcher, Rc::ptr_eq))
    }

    pub fn byte_map(&self, map: &ByteMap) -> Ident {
        format_ident!("TEXTS_{}", index_in(&self.byte_maps, map, ByteMap::eq))
    }

    pub fn callee(&self, item: &Arc<TransducerItem>) -> TokenStream {
        let name = callee_name(index_in(&self.callees, item, Arc::ptr_eq));
        quote!(#name)
    }

    /// The callees grow in number while they are printed.
    pub fn callee_at(&self, index: usize) -> Option<(Ident, Arc<TransducerItem>)> {
        Some((
            callee_name(index),
            self.callees.borrow().get(index)?.clone(),
        ))
    }

    pub fn tables(&self) -> TokenStream {
        let (matchers, maps) = (self.matchers.take(), self.byte_maps.take());
        let matchers = matchers.iter().enumerate().map(|(index, matcher)| {
            let (name, table) = (format_ident!("PATTERNS_{index}"), table(matcher));
            quote!(static #name: Table<'static> = #table;)
        });
        let maps = maps.iter().enumerate().map(|(index, map)| {
            let name = format_ident!("TEXTS_{index}");
            if !map.is_short() {
                let texts = map.0.iter().map(|text| Literal::byte_string(text));
                return quote!(static #name: [&[u8]; 256] = [#(#texts),*];);
            }
            let changes = (0..=u8::MAX).filter(|&byte| map.text(byte) != [byte]);
            let table = rewrites(changes.map(|byte| (byte, map.text(byte))));
            quote!(static #name: Rewrites = #table;)
        });
        matchers.chain(maps).collect()
    }
}

fn callee_name(index: usize) -> Ident {
    format_ident!("Callee{index}")
}

pub(super) fn rewrites<'a>(changes: impl Iterator<Item = (u8, &'a [u8])>) -> TokenStream {
    let changes = changes.map(|(from, text)| {
        let (from, text) = (byte(from), Literal::byte_string(text));
        quote!((#from, #text))
    });
    quote!(Rewrites::of(&[#(#changes),*]))
}

fn table(matcher: &Matcher) -> TokenStream {
    let table = matcher.table();
    let [classes, entries, edges] =
        [&matcher.columns.of_byte[..], &table.entries, &table.edges].map(Literal::byte_string);
    let starts = table.starts.map(number);
    let effects = table
        .effects
        .iter()
        .map(|effect| table_effect(matcher, effect));
    let [columns, acyclic_from, registers, bounds] = [
        matcher.columns.end() + 1,
        table.acyclic_from,
        matcher.registers,
        matcher.bounds(),
    ]
    .map(number);
    quote! {
        Table {
            classes: #classes,
            columns: #columns,
            starts: [#(#starts),*],
            entries: #entries,
            edges: #edges,
            effects: &[#(#effects),*],
            acyclic_from: #acyclic_from,
            registers: #registers,
            bounds: #bounds,
        }
    }
}

fn table_effect(matcher: &Matcher, TableEffect { effect, run_until }: &TableEffect) -> TokenStream {
    let MatchEffect {
        accepts,
        moves,
        resumes,
        needs,
    } = &matcher.effects[*effect];
    let accepts = accepts.iter().map(
        |Accept {
             guard,
             step,
             bounds,
         }| {
            let (guard, bounds) = (bits(*guard), bounds.iter().map(position));
            let step = step
                .map(number)
                .map_or(quote!(None), |step| quote!(Some(#step)));
            quote!(Accept { guard: #guard, step: #step, bounds: &[#(#bounds),*] })
        },
    );
    let moves = moves.iter().map(|(register, source)| {
        let (register, source) = (number(register.index()), position(source));
        quote!((#register, #source))
    });
    let run_until = run_until.as_ref().map_or(quote!(None), |exits| {
        let exits: Vec<u8> = exits.iter().map(|byte| byte.0 as u8).collect();
        let exits = Literal::byte_string(&exits);
        quote!(Some(Bitmap::of(#exits)))
    });
    let needs = bits(*needs);
    quote! {
        Effect { accepts: &[#(#accepts),*], moves: &[#(#moves),*], resumes: #resumes, needs: #needs, run_until: #run_until }
    }
}

fn position(position: &Position) -> TokenStream {
    match position {
        Position::Here => quote!(HERE),
        Position::Register(register) => {
            let index = number(register.index());
            quote!(#index)
        }
    }
}
