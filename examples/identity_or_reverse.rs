//! A decision that only the last symbol settles, so both answers are built at once.
//!
//!     cargo run --example identity_or_reverse -- one two three

ssrt::ssrt! {
    alphabet Text { Word }

    /// The input itself if its first and last values are equal, else its reverse.
    transducer IdentityOrReverse: Text -> Text {
        registers first;
        variables forward, backward;

        state Start {
            Word => Same { first = curr; forward = [curr]; backward = [curr]; }
            end => [],
        }
        state Same, Different {
            Word if curr == first => Same { forward += [curr]; backward = [curr, backward]; }
            Word else => Different { forward += [curr]; backward = [curr, backward]; }
        }
        state Same { end => [forward] }
        state Different { end => [backward] }
    }
}

fn apply(sentence: &str) -> Result<String, ssrt::Rejected> {
    let words = sentence.split_whitespace().map(|word| (Text::Word, word));
    let output = IdentityOrReverse::run(words)?;
    Ok(output
        .iter()
        .map(|(_, word)| *word)
        .collect::<Vec<_>>()
        .join(" "))
}

fn main() -> Result<(), ssrt::Rejected> {
    let arguments = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    let sentence = arguments.reduce(|all, word| all + " " + &word);
    let sentence = sentence.as_deref().unwrap_or("the last shall be first");
    println!("{sentence} -> {}", apply(sentence)?);
    Ok(())
}

#[test]
fn equal_ends_keep_the_order() {
    assert_eq!(apply("a b c a").unwrap(), "a b c a");
    assert_eq!(apply("a b c").unwrap(), "c b a");
}
