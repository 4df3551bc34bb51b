//! Reads alphabets: what their values are, their declarations, and their letters.

use super::attributes::Place;
use super::tree::{
    Alphabet, Condition, Description, FieldItem, FieldPath, Head, LetterItem, Name, Search, Values,
};
use super::{Pair, Reader, Rule, child, children, span};
use crate::model::Fragment;

impl<'s> Reader<'s, '_> {
    /// `head` reads what stands before its name, given the place that its attributes have.
    pub fn alphabet(
        &mut self,
        pair: &Pair<'s>,
        head: impl FnOnce(&mut Self, Place) -> Head<'s>,
    ) -> Alphabet<'s> {
        let path = children(pair.clone(), Rule::path).next();
        let (place, letter_place) = match path {
            Some(_) => (Place::Alias, Place::Inner),
            None => (Place::Item, Place::Letter),
        };
        let mut alphabet = Alphabet {
            head: head(self, place),
            existing: path.and_then(|path| self.path(&path)),
            values: Values::Plain,
            extracts: Vec::new(),
            fields: Vec::new(),
            letters: Vec::new(),
            damaged: false,
        };
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::rust_type => alphabet.values = Values::Rust(self.rust_type(&part)),
                Rule::description => alphabet.values = Values::Text(self.description(part)),
                Rule::letters => self.letters(part, letter_place, &mut alphabet),
                Rule::broken_letters => {
                    self.broken(&part, Rule::letters);
                    alphabet.damaged = true;
                    let names = children(part, Rule::name).filter_map(|n| Self::plain_name(&n));
                    alphabet.letters.extend(names.map(|name| LetterItem {
                        name,
                        attributes: Vec::new(),
                        allowed: Default::default(),
                        condition: None,
                    }));
                }
                _ => {}
            }
        }
        alphabet
    }

    fn letters(&mut self, list: Pair<'s>, place: Place, alphabet: &mut Alphabet<'s>) {
        for part in list.into_inner() {
            match part.as_rule() {
                Rule::extract => {
                    self.attributes(&part, Place::Inner);
                    let search = self.search(child(&part, Rule::search));
                    alphabet.extracts.push((span(&part), search));
                }
                Rule::field_list => {
                    self.attributes(&part, Place::Inner);
                    for item in children(part, Rule::field_item) {
                        alphabet.fields.push(self.field_item(&item));
                    }
                }
                Rule::letter_item => {
                    let attributes = self.attributes(&part, place);
                    alphabet.letters.push(LetterItem {
                        name: self.name(&child(&part, Rule::name)),
                        attributes: attributes.passed,
                        allowed: attributes.allowed,
                        condition: part.into_inner().find_map(|pair| {
                            let span = span(&pair);
                            let condition = match pair.as_rule() {
                                Rule::kw_header => Condition::Header,
                                Rule::kw_malformed => Condition::Malformed,
                                Rule::guard => Condition::Guard(self.guard(pair, 0)),
                                _ => return None,
                            };
                            Some((span, condition))
                        }),
                    });
                }
                _ => {}
            }
        }
    }

    fn rust_type(&mut self, whole: &Pair<'s>) -> Option<Fragment> {
        let parts = whole.clone().into_inner().flatten();
        for path in parts.filter(|part| part.as_rule() == Rule::path) {
            self.path(&path)?;
        }
        Some(self.fragment(&span(whole)))
    }

    fn description(&mut self, description: Pair<'s>) -> Description<'s> {
        let span = span(&description);
        let word = self.field_word(&child(&description, Rule::name));
        let parts = description.into_inner().skip(1);
        let terms = parts.filter(|part| matches!(part.as_rule(), Rule::literal | Rule::name));
        Description {
            span,
            word,
            arguments: terms.map(|term| self.named_term(&term)).collect(),
        }
    }

    fn field_item(&mut self, item: &Pair<'s>) -> FieldItem<'s> {
        let mut parts = item.clone().into_inner();
        let column = parts.find(|part| matches!(part.as_rule(), Rule::literal | Rule::name));
        let kind = children(item.clone(), Rule::description).next();
        FieldItem {
            path: self.field_path(child(item, Rule::field_name)),
            column: column.map(|term| self.named_term(&term)),
            kind: kind.map(|kind| self.description(kind)),
        }
    }

    /// The `field_word`s among the children of a pair, of which there is at least one.
    pub fn field_path(&self, pair: Pair<'s>) -> FieldPath<'s> {
        let words = children(pair, Rule::field_word).map(|word| self.field_word(&word));
        FieldPath(words.collect())
    }

    /// Any word will do, even one that Rust reserves.
    fn field_word(&self, word: &Pair<'s>) -> Name<'s> {
        Name {
            text: word.as_str().trim_start_matches("r#"),
            span: span(word),
            faulty: false,
        }
    }

    pub fn search(&mut self, search: Pair<'s>) -> Option<Search<'s>> {
        let mut parts = search.into_inner();
        let subject = self.access(parts.next()?);
        let needle = self.named_term(&parts.nth(1)?);
        Some(Search {
            subject: subject?,
            needle: needle?,
        })
    }
}
