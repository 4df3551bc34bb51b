//! The tables that generated code has as statics.

use ssrt_dsl::automaton::Position;
use ssrt_dsl::plan::{ByteMap, Kernel, Matcher, Place, TableEffect};
use ssrt_runtime::__private::Translation;
use ssrt_runtime::__private::prelude::{
    Accept, Bitmap, Blocks, Effect, Field, HERE, Rewrites, Table,
};

use super::classes;

/// The runtime knows a table by its address, and the table borrows its parts. So, like a static,
/// all of it stays until the process ends.
pub fn of_matcher(matcher: &Matcher) -> &'static Table<'static> {
    let table = matcher.table();
    let effects = table.effects.iter().map(|one| effect(matcher, one));
    Box::leak(Box::new(Table {
        classes: Box::leak(Box::new(matcher.columns.of_byte)),
        columns: matcher.columns.end() + 1,
        starts: table.starts,
        effects: leak(effects),
        entries: table.entries.leak(),
        edges: table.edges.leak(),
        acyclic_from: table.acyclic_from,
        registers: matcher.registers,
        bounds: matcher.bounds(),
    }))
}

fn leak<T>(items: impl Iterator<Item = T>) -> &'static [T] {
    Box::leak(items.collect())
}

fn effect(matcher: &Matcher, TableEffect { effect, run_until }: &TableEffect) -> Effect<'static> {
    let effect = &matcher.effects[*effect];
    let accepts = effect.accepts.iter().map(|accept| Accept {
        guard: accept.guard,
        step: accept.step,
        bounds: leak(accept.bounds.iter().map(position)),
    });
    let moves = effect.moves.iter();
    Effect {
        accepts: leak(accepts),
        moves: leak(moves.map(|(register, source)| (register.0, position(source)))),
        resumes: effect.resumes,
        needs: effect.needs,
        run_until: run_until.as_ref().map(|exits| {
            let exits: Vec<_> = exits.iter().map(|byte| byte.0 as u8).collect();
            Bitmap::of(&exits)
        }),
    }
}

fn position(position: &Position) -> u32 {
    match position {
        Position::Here => HERE,
        Position::Register(register) => register.0,
    }
}

pub fn rewrites<'a>(changes: impl Iterator<Item = (u8, &'a [u8])>) -> Box<Rewrites> {
    Box::new(Rewrites::of(&changes.collect::<Vec<_>>()))
}

/// A call's table of short texts, as the scan of a range takes it.
pub struct RangeMap {
    pub irregular: Bitmap,
    pub translations: Vec<Translation<Bitmap>>,
    pub texts: Box<Rewrites>,
}

impl RangeMap {
    pub fn new(map: &ByteMap) -> Self {
        let (irregular, translations) = map.by_vector();
        let (irregular, translations) = classes::bitmap(&irregular)
            .zip(classes::translations(&translations, classes::bitmap))
            .expect("a map looks at one byte at a time");
        Self {
            irregular,
            translations,
            texts: rewrites((0..=u8::MAX).map(|byte| (byte, map.text(byte)))),
        }
    }
}

pub fn of_blocks(kernel: &Kernel) -> Option<(Place, Box<Blocks>)> {
    let Kernel::Blocks(blocks) = kernel else {
        return None;
    };
    let fields = blocks.fields.iter().map(|field| Field {
        byte: field.byte,
        shift: field.shift,
        mask: field.mask,
        is_looked_up: field.is_looked_up,
        constant: field.constant,
    });
    let table = Blocks::new(blocks.reads, &Vec::from_iter(fields), &blocks.table);
    Some((blocks.place, Box::new(table)))
}
