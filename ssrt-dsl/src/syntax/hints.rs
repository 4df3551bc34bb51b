//! What to type after a syntax error.

use super::Rule;
use super::expected::Failure;

pub fn mend(failure: &Failure<'_>) -> String {
    example(failure).to_owned()
}

/// How the piece looks when it is right.
fn example(failure: &Failure<'_>) -> &'static str {
    let has = |token| failure.before.contains(&token);
    match failure.piece {
        Rule::statement => "statements look like `register = curr;` and `variable += [curr];`",
        Rule::arm if has("end") => "write the output as `end => [variable],`",
        Rule::arm if has("if") && !failure.expects(Rule::action) => {
            "a guard looks like `Letter if curr == r && curr != s => ...`"
        }
        Rule::arm => "an arm looks like `Letter => NextState { variable += [curr]; }`",
        Rule::member => "write `registers a, b;`, `variables x, y;` or `state Name { ... }`",
        Rule::letters => "list the letters with commas: `alphabet Name { A, B }`",
        _ => "write `alphabet Name { A, B }` or `transducer Name: Input -> Output { ... }`",
    }
}
