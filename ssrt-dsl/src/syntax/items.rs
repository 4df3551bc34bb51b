//! Reads constants, transducers and their members.

use std::collections::HashMap;

use super::attributes::Place;
use super::failure::Input;
use super::tree::{Constant, File, Head, Sides, Store, StoreKind, Transducer};
use super::{Pair, Reader, Rule, child, children, span};
use crate::diagnostic::Allowed;
use crate::model::Declaration;

impl<'s> Reader<'s, '_> {
    pub fn file(&mut self, pairs: impl Iterator<Item = Pair<'s>> + Clone) -> File<'s> {
        let alphabets = pairs.clone().flat_map(|top| children(top, Rule::alphabet));
        let inputs = alphabets.map(|pair| (child(&pair, Rule::name).as_str(), values_of(&pair)));
        let inputs: HashMap<_, _> = inputs.collect();
        let mut file = File::default();
        for pair in pairs {
            self.input = input_of(&pair, &inputs);
            match pair.as_rule() {
                Rule::top => self.top(&pair, &mut file),
                Rule::broken_top => self.broken_top(pair, &mut file),
                _ => {}
            }
        }
        file
    }

    fn broken_top(&mut self, top: Pair<'s>, file: &mut File<'s>) {
        self.broken(&top, Rule::top);
        let mut words = children(top, Rule::lexeme);
        match words.next().map(|word| word.as_str()) {
            Some("transducer") => file.lacks_transducer = true,
            Some("const" | "static" | "let") => {
                let name = words.next().and_then(|name| Self::plain_name(&name));
                file.constants.extend(name.map(|name| Constant {
                    name,
                    allowed: Allowed::ALL,
                    value: None,
                }));
            }
            _ => file.damaged = true,
        }
    }

    fn top(&mut self, top: &Pair<'s>, file: &mut File<'s>) {
        for pair in top.clone().into_inner() {
            match pair.as_rule() {
                Rule::alphabet => {
                    let head = |reader: &mut Self, place| reader.head(top, &pair, place);
                    file.alphabets.push(self.alphabet(&pair, head));
                }
                Rule::transducer => file.transducers.push(self.transducer(top, pair)),
                Rule::constant => file.constants.push(Constant {
                    allowed: self.attributes(top, Place::Inner).allowed,
                    name: self.name(&child(&pair, Rule::name)),
                    value: pair
                        .into_inner()
                        .nth(3)
                        .and_then(|value| self.named_term(&value)),
                }),
                _ => {}
            }
        }
    }

    fn head(&mut self, top: &Pair<'s>, item: &Pair<'s>, place: Place) -> Head<'s> {
        let attributes = self.attributes(top, place);
        let visibility = children(top.clone(), Rule::visibility).next();
        let name = self.name(&child(item, Rule::name));
        let declaration = Declaration {
            attributes: attributes.passed,
            visibility: visibility.and_then(|pair| self.visibility(&pair)),
            name: self.fragment(&name.span),
            runtime: attributes.runtime,
        };
        Head {
            name,
            declaration,
            allowed: attributes.allowed,
            conditional: attributes.conditional,
        }
    }

    fn transducer(&mut self, top: &Pair<'s>, pair: Pair<'s>) -> Transducer<'s> {
        let mut transducer = Transducer {
            head: self.head(top, &pair, Place::Item),
            sides: self.sides(&pair),
            stores: Vec::new(),
            begin: None,
            finally: None,
            key: Vec::new(),
            clock: None,
            blocks: Vec::new(),
            damaged: false,
        };
        for pair in pair.into_inner() {
            match pair.as_rule() {
                Rule::member => self.member(pair, &mut transducer),
                Rule::broken_member => {
                    self.broken(&pair, Rule::member);
                    transducer.damaged = true;
                }
                Rule::close_brace
                    if !transducer.damaged
                        && transducer.blocks.iter().all(|block| block.names.is_empty()) =>
                {
                    let help = if transducer.blocks.is_empty() {
                        "add one, such as `state Start { end => [] }`"
                    } else {
                        "`state _` only adds arms to the named states; write `state Start`"
                    };
                    self.error(&span(&pair), "a transducer needs a state", help);
                    transducer.damaged = true;
                }
                Rule::unclosed => self.unclosed(),
                _ => {}
            }
        }
        transducer
    }

    fn sides(&mut self, transducer: &Pair<'s>) -> Option<Sides<'s>> {
        let sides: Vec<_> = children(transducer.clone(), Rule::side).take(2).collect();
        match (sides[0].as_str() == "bytes", sides[1].as_str() == "bytes") {
            (true, true) => Some(Sides::Bytes),
            (false, false) => Some(Sides::Alphabets {
                input: self.name(&sides[0]),
                output: self.name(&sides[1]),
            }),
            (false, true) => Some(Sides::Records {
                input: self.name(&sides[0]),
                output: span(&sides[1]),
            }),
            (true, false) => {
                self.error(
                    &span(&sides[1]),
                    "a transducer that reads `bytes` writes `bytes`",
                    "write `bytes -> bytes`, or name an alphabet on each side",
                );
                None
            }
        }
    }

    fn key_or_clock(&mut self, pair: Pair<'s>, transducer: &mut Transducer<'s>) {
        let (span, rule) = (span(&pair), pair.as_rule());
        let names = children(pair, Rule::field_name);
        let mut paths: Vec<_> = names.map(|name| self.field_path(name)).collect();
        match rule {
            Rule::key if transducer.key.is_empty() => transducer.key = paths,
            Rule::key => self.error(
                &span,
                "`key` is given twice",
                "list the fields in one: `key a, b;`",
            ),
            _ if transducer.clock.is_none() => transducer.clock = paths.pop(),
            _ => self.error(&span, "`clock` is given twice", "keep one"),
        }
    }

    fn member(&mut self, member: Pair<'s>, transducer: &mut Transducer<'s>) {
        let allowed = self.attributes(&member, Place::Inner).allowed;
        for pair in children(member.clone(), Rule::state) {
            transducer.blocks.push(self.state_block(pair, allowed));
        }
        let is_declaration = |pair: &Pair<'_>| {
            matches!(
                pair.as_rule(),
                Rule::declaration | Rule::begin | Rule::finally | Rule::key | Rule::clock
            )
        };
        for pair in member.into_inner().filter(is_declaration) {
            if !transducer.blocks.is_empty() {
                let help = "move this line above the first `state`";
                self.error(&span(&pair), "declarations come before states", help);
            }
            let kind = match pair.clone().into_inner().next().map(|word| word.as_rule()) {
                Some(Rule::kw_registers) => StoreKind::Register,
                Some(Rule::kw_variables) => StoreKind::Variable,
                Some(Rule::kw_counters) => StoreKind::Counter,
                Some(Rule::kw_key | Rule::kw_clock) => {
                    self.key_or_clock(pair, transducer);
                    continue;
                }
                rule => {
                    let word = self.word(child(&pair, Rule::word_of));
                    let (name, text) = match rule {
                        Some(Rule::kw_finally) => ("finally", &mut transducer.finally),
                        _ => ("begin", &mut transducer.begin),
                    };
                    if text.replace(word).is_some() {
                        let help = format!("join their words in one `{name} [...];`");
                        self.error(&span(&pair), format!("`{name}` is given twice"), help);
                    }
                    continue;
                }
            };
            for name in children(pair, Rule::name) {
                let name = self.name(&name);
                transducer.stores.push(Store {
                    kind,
                    name,
                    allowed,
                });
            }
        }
    }
}

fn values_of(alphabet: &Pair<'_>) -> Input {
    let found = alphabet
        .clone()
        .into_inner()
        .find_map(|part| match part.as_rule() {
            Rule::rust_type => Some(Input::Rust),
            Rule::description => Some(Input::Text),
            _ => None,
        });
    found.unwrap_or(Input::Plain)
}

/// `alphabets` has those of the source, which may stand after the transducer.
fn input_of(top: &Pair<'_>, alphabets: &HashMap<&str, Input>) -> Input {
    let Some(item) = top.clone().into_inner().next_back() else {
        return Input::Bytes;
    };
    if item.as_rule() == Rule::alphabet {
        return values_of(&item);
    }
    let mut sides = children(item, Rule::side).map(|side| side.as_str());
    match (sides.next(), sides.next()) {
        (None | Some("bytes"), _) => Input::Bytes,
        (_, Some("bytes")) => Input::Text,
        (Some(name), _) => alphabets.get(name).copied().unwrap_or(Input::Plain),
    }
}
