//! Says, in a user's words, why a piece of source does not parse.

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};

use super::failure::{Failure, Input, is_word};
use super::{Grammar, Rule, hints, rust_hints};
use crate::diagnostic::{Diagnostic, Kind, Span, brief, either};

/// Why the text at `start` is not a `piece`.
pub fn explain(source: &str, start: usize, piece: Rule, input: Input) -> Diagnostic {
    let (stop, expected) = stop_of(piece, &source[start..]);
    let stop = start + stop;
    let before = tokens(Rule::lexemes, source, start..stop);
    let after = tokens(Rule::some_lexemes, source, stop..source.len());
    let text = |spans: &[Span]| spans.iter().map(|span| &source[span.clone()]).collect();
    let failure = Failure {
        piece,
        expected,
        before: text(&before),
        after: text(&after),
        input,
        follows_block: source[..start].trim_end_matches(' ').ends_with('}'),
    };

    let wanted = either(&describe_all(&failure));
    let called = rust_hints::macro_called(&failure.before, &failure.after);
    let message = match failure.found() {
        _ if called.is_some() => format!(
            "found `{}!`, but Rust macros are not expanded inside a source",
            brief(called.unwrap_or_default())
        ),
        "" => format!("expected {wanted}, found the end of the source"),
        found if hints::is_doc(found) => {
            format!("expected {wanted}, found a doc comment")
        }
        found => format!("expected {wanted}, found `{}`", brief(found)),
    };
    // What is missing at the end of a line is reported there, not at the start of the next.
    let diagnostic = match (before.last(), after.first()) {
        (Some(last), next)
            if next.is_none_or(|next| source[last.end..next.start].contains('\n')) =>
        {
            Diagnostic::new(Kind::Syntax, last, message).label("something is missing after this")
        }
        (_, next) => Diagnostic::new(Kind::Syntax, next.unwrap_or(&(stop..stop)), message),
    };
    diagnostic.help(hints::mend(&failure))
}

fn stop_of(rule: Rule, text: &str) -> (usize, Vec<Rule>) {
    let Err(error) = Grammar::parse(rule, text) else {
        return (0, vec![rule]);
    };
    let (InputLocation::Pos(stop) | InputLocation::Span((stop, _))) = error.location;
    match error.variant {
        ErrorVariant::ParsingError { positives, .. } => (stop, positives),
        ErrorVariant::CustomError { .. } => (stop, vec![rule]),
    }
}

/// The tokens that `rule` finds at the start of a part of the source.
pub fn tokens(rule: Rule, source: &str, within: Span) -> Vec<Span> {
    let pairs = Grammar::parse(rule, &source[within.clone()]);
    let spans = pairs.into_iter().flatten().map(|pair| pair.as_span());
    spans
        .map(|span| within.start + span.start()..within.start + span.end())
        .collect()
}

fn describe_all(failure: &Failure<'_>) -> Vec<&'static str> {
    let mut words = Vec::new();
    // Only a constant, of all names, can start a range.
    let after_name = failure.before.last().is_some_and(|last| is_word(last));
    let likely = failure
        .expected
        .iter()
        .filter(|&&rule| rule != Rule::through || !after_name);
    for word in likely.flat_map(|&rule| describe(rule)) {
        if !words.contains(word) {
            words.push(*word);
        }
    }
    if words.is_empty() {
        words.extend(describe(failure.piece));
    }
    words
}

fn describe(rule: Rule) -> &'static [&'static str] {
    match rule {
        Rule::file | Rule::top => &["`alphabet`", "`const`", "`transducer`"],
        Rule::member => &["a declaration", "`state`"],
        Rule::arm | Rule::condition | Rule::pattern => &["a pattern", "`_`", "`else`", "`end`"],
        Rule::letter => &["a pattern"],
        Rule::letter_item => &["a letter"],
        Rule::action => &["the next state", "`{`"],
        Rule::target => &["the next state"],
        Rule::guard | Rule::conjunction | Rule::factor | Rule::comparison => &["a comparison"],
        Rule::comparand => &["a value"],
        Rule::access | Rule::search => &["`curr`", "a field"],
        Rule::field_item | Rule::field_name | Rule::field_word => &["a field's name"],
        Rule::description => &["a format or a type"],
        Rule::rust_type => &["a type"],
        Rule::close_angle => &["`>`"],
        Rule::tilde => &["`~`"],
        Rule::statement => &["a statement"],
        Rule::value => &["`[`", "`curr`", "a register"],
        Rule::item | Rule::operand => &["something to write"],
        Rule::side => &["an alphabet", "`bytes`"],
        Rule::name | Rule::segment => &["a name"],
        Rule::path | Rule::meta => &["a path"],
        Rule::literal => &["a literal"],
        Rule::kw_allow | Rule::allow => &["`allow`"],
        Rule::kw_crate | Rule::runtime => &["`crate`"],
        Rule::kw_alphabet | Rule::alphabet => &["`alphabet`"],
        Rule::kw_transducer | Rule::transducer => &["`transducer`"],
        Rule::kw_state | Rule::state => &["`state`"],
        Rule::declaration | Rule::begin | Rule::finally | Rule::key | Rule::clock => {
            &["a declaration"]
        }
        Rule::constant => &["`const`"],
        Rule::regex => &["`regex(...)`"],
        Rule::kw_end | Rule::end_arm => &["`end`"],
        Rule::kw_else => &["`else`"],
        Rule::kw_if | Rule::case => &["`if`"],
        Rule::kw_in => &["`in`"],
        Rule::kw_self => &["`self`"],
        Rule::kw_super => &["`super`"],
        Rule::and => &["`&&`"],
        Rule::append => &["`+=`"],
        Rule::assign => &["`=`"],
        Rule::bar => &["`|`"],
        Rule::close_brace => &["`}`"],
        Rule::close_bracket => &["`]`"],
        Rule::close_paren => &["`)`"],
        Rule::colon => &["`:`"],
        Rule::comma => &["`,`"],
        Rule::equal => &["`==`"],
        Rule::fat_arrow => &["`=>`"],
        Rule::open_brace | Rule::block | Rule::letters => &["`{`"],
        Rule::open_bracket | Rule::word_of => &["`[`"],
        Rule::open_paren | Rule::values => &["`(`"],
        Rule::order => &["`<`", "`>`"],
        Rule::or => &["`||`"],
        Rule::semicolon => &["`;`"],
        Rule::thin_arrow => &["`->`"],
        Rule::through => &["`..=`"],
        Rule::unequal => &["`!=`"],
        _ => &[],
    }
}
