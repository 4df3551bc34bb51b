//! The proof that a value must be remembered, for people to read.

use ssrt_dsl::model::byte_literal;
use ssrt_theory::{Alphabet, Factored, Influence, Part, Piece, Ssrt, Symbol, Transduction, Value};

use super::prefix::Prefix;
use crate::message::excerpt;

/// How many symbols of a long output are shown on each side of the first difference.
const CONTEXT: usize = 6;

pub fn explain(machine: &Ssrt, prefix: &Prefix, influence: &Influence) -> String {
    let show = Show { machine, prefix };
    let (value, mut lines) = (influence.value, Vec::new());
    if let Some(proof) = &influence.memorable {
        let (old, new) = (show.value(value), show.value(proof.replacement));
        let [kept, replaced] = show.outputs(proof.outputs(machine, &prefix.word, value));
        lines.push(format!(
            "  memorable: with {new} for {old} in the input, this suffix writes differently"
        ));
        lines.push(format!("    suffix:   {}", show.word(&proof.suffix)));
        lines.push(format!("    output:   {kept}\n    replaced: {replaced}"));
    }
    if let Some(proof) = &influence.vulnerable {
        let (old, new) = (show.value(value), show.value(proof.replacement));
        let [kept, replaced] = show.outputs(proof.outputs(machine, &prefix.word, value));
        lines.push(format!(
            "  vulnerable: with {new} for {old} in this suffix, the earlier output changes"
        ));
        if !proof.middle.is_empty() {
            lines.push(format!("    between:  {}", show.word(&proof.middle)));
        }
        lines.push(format!("    suffix:   {}", show.word(&proof.suffix)));
        lines.push(format!("    output:   {kept}\n    replaced: {replaced}"));
    }
    lines.join("\n") + "\n"
}

struct Show<'a> {
    machine: &'a Ssrt,
    prefix: &'a Prefix,
}

impl Show<'_> {
    fn value(&self, value: Value) -> String {
        match self.machine.input().is_bytes() {
            true => byte_literal(value.0 as u8),
            false => excerpt(&self.prefix.show(value), 60),
        }
    }

    fn symbol(&self, alphabet: &Alphabet, symbol: Symbol) -> String {
        match alphabet
            .name(symbol.letter)
            .filter(|_| !alphabet.is_bytes())
        {
            Some(letter) => format!("{letter}({})", self.value(symbol.value)),
            None => self.value(symbol.value),
        }
    }

    fn word(&self, word: &[Symbol]) -> String {
        let symbols = word
            .iter()
            .map(|&symbol| self.symbol(self.machine.input(), symbol));
        Vec::from_iter(symbols).join(" ")
    }

    fn outputs(&self, outputs: [Option<Factored>; 2]) -> [String; 2] {
        let [first, second] = outputs
            .each_ref()
            .map(|output| output.as_ref().map(Factored::pieces));
        let pairs = first
            .into_iter()
            .flatten()
            .zip(second.into_iter().flatten());
        let same = pairs.take_while(|(a, b)| a == b).count();
        [first, second].map(|pieces| match pieces {
            None => "(rejected)".to_owned(),
            Some([]) => "(empty)".to_owned(),
            Some(pieces) => self.around(pieces, same),
        })
    }

    fn around(&self, pieces: &[Piece], index: usize) -> String {
        let shown = index.saturating_sub(CONTEXT)..pieces.len().min(index + CONTEXT);
        let cut = |is_cut: bool| is_cut.then(|| "...".to_owned());
        let (before, after) = (cut(shown.start > 0), cut(shown.end < pieces.len()));
        let pieces = pieces[shown].iter().map(|piece| match *piece {
            Piece::Hidden(Part::Left) => "<input>".to_owned(),
            Piece::Hidden(_) => "<suffix>".to_owned(),
            Piece::Shown(_, triple) => format!(
                "{}@{}",
                self.symbol(self.machine.output(), triple.symbol()),
                triple.origin
            ),
        });
        Vec::from_iter(before.into_iter().chain(pieces).chain(after)).join(" ")
    }
}
