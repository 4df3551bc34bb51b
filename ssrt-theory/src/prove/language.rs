//! The regular expression of a claim, as a lowered machine that accepts and writes nothing.

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures, pikevm::PikeVM};
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Hir, Look};
use ssrt_dsl::compile::analyze;

use crate::error::{Error, Result};
use crate::lower::{ByteSet, Effect, Extent, Lowered, Move};
use crate::search::Meter;

/// The texts that hold a match of an expression, or that are one.
pub struct Language {
    nfa: NFA,
    anchored: Anchored,
}

/// What the states of one automaton may take.
const MOST_BYTES: usize = 256 << 20;

impl Language {
    /// `source` has the constants that the expression may name.
    pub fn holding(expression: &str, source: &str) -> Result<Self> {
        Self::new(&parse(expression, source)?, Anchored::No)
    }

    pub fn being(expression: &str, source: &str) -> Result<Self> {
        let whole = Hir::concat(vec![parse(expression, source)?, Hir::look(Look::End)]);
        Self::new(&whole, Anchored::Yes)
    }

    pub fn everything() -> Result<Self> {
        Self::new(&Hir::empty(), Anchored::No)
    }

    fn new(hir: &Hir, anchored: Anchored) -> Result<Self> {
        let config = thompson::Config::new().utf8(false);
        let mut compiler = NFA::compiler();
        compiler.configure(config.which_captures(WhichCaptures::Implicit));
        let nfa = compiler.build_from_hir(hir).map_err(too_large)?;
        Ok(Self { nfa, anchored })
    }

    /// Runs an engine that shares no state with [`Self::machine`].
    pub fn contains(&self, text: &[u8]) -> bool {
        let engine = PikeVM::new_from_nfa(self.nfa.clone());
        let engine = engine.expect("the expression has no Unicode word boundary");
        engine.is_match(
            &mut engine.create_cache(),
            Input::new(text).anchored(self.anchored),
        )
    }

    /// Sets of bytes in which it tells none apart.
    pub fn classes(&self) -> impl Iterator<Item = ByteSet> + use<> {
        let classes = ByteSet::ALL.split(|byte| self.nfa.byte_classes().get(byte));
        classes.into_iter().map(|class| class.1)
    }

    /// Accepts a text if, put behind `prefix`, it is `inside` the language, or else if it is outside.
    pub fn machine(&self, prefix: &[u8], inside: bool, meter: &mut Meter) -> Result<Lowered> {
        // States must keep their numbers, so the cache is never cleared.
        let config = DFA::config().match_kind(MatchKind::All);
        let config = (config.cache_capacity(MOST_BYTES)).minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder()
            .configure(config)
            .build_from_nfa(self.nfa.clone());
        let dfa = dfa.map_err(too_large)?;
        let cache = &mut dfa.create_cache();
        let start = dfa.start_state(cache, &start::Config::new().anchored(self.anchored));
        // `None` once there has been a match. The flag says whether the text may end there.
        let mut next = |state: Option<LazyStateID>, byte: Option<u8>| -> Result<_> {
            let state = match (state, byte) {
                (Some(state), Some(byte)) => {
                    Some(dfa.next_state(cache, state, byte).map_err(too_large)?)
                }
                _ => state,
            };
            let state = state.filter(|state| !state.is_match());
            let last = state.map(|state| dfa.next_eoi_state(cache, state));
            let matches = last
                .transpose()
                .map_err(too_large)?
                .is_none_or(|last| last.is_match());
            Ok((state, matches == inside))
        };
        let mut first = next(Some(start.map_err(too_large)?), None)?;
        for &byte in prefix {
            first = next(first.0, Some(byte))?;
        }
        let classes = Vec::from_iter(self.classes());
        let machine = Lowered::explore(first.0, Extent::Whole, meter, |&state, meter| {
            meter.spend(classes.len() * (1 + self.nfa.states().len() / 256))?;
            let mut moves = Vec::new();
            for &bytes in &classes {
                let (target, may_end) = next(state, bytes.first())?;
                let targets = [Some(target)].into_iter().chain(may_end.then_some(None));
                moves.extend(targets.map(|target| Move {
                    bytes,
                    target,
                    effect: Effect::default(),
                }));
            }
            Ok(moves)
        })?;
        Ok(Lowered {
            on_empty: first.1.then(Vec::new),
            ..machine.tidied(meter)?
        })
    }
}

fn too_large(_: impl std::error::Error) -> Error {
    Error::Unknown("the automaton of the claim's expression is too large")
}

/// The compiler reads it, as an arm of one more transducer, so that it means what a pattern means.
fn parse(expression: &str, source: &str) -> Result<Hir> {
    let source = if expression.contains("(?&") {
        source
    } else {
        ""
    };
    let name = "Claim".to_owned() + &"_".repeat(1 + longest_run(source, '_'));
    let fence = "#".repeat(1 + longest_run(expression, '#'));
    let literal = format!("r{fence}\"{expression}\"{fence}");
    let arm = format!("regex({literal}) => {{}}");
    let text =
        format!("{source}\ntransducer {name}: bytes -> bytes {{ state S {{ {arm} end => [] }} }}");
    let analysis = analyze(&text);
    let fault = |text: &str| Error::Expression(format!("in the expression `{expression}`: {text}"));
    if let Some(error) = analysis.diagnostics.iter().find(|found| found.is_error()) {
        let help = error.help.iter().map(|help| format!("; {help}"));
        return Err(fault(&(error.message.clone() + &String::from_iter(help))));
    }
    let items = analysis.program.transducers.iter();
    let mut patterns = (items.filter(|item| item.transducer.name == name))
        .flat_map(|item| item.transducer.extensions.patterns.iter());
    let whole = patterns
        .next()
        .map_or(expression, |pattern| &pattern.alternatives[0].expression);
    let config = syntax::Config::new()
        .unicode(false)
        .utf8(false)
        .multi_line(true);
    syntax::parse_with(whole, &config).map_err(|error| fault(&error.to_string()))
}

fn longest_run(text: &str, of: char) -> usize {
    text.split(|c| c != of).map(str::len).max().unwrap_or(0)
}
