//! A value that must be remembered although it is never written out.

ssrt::ssrt! {
    alphabet Symbol { Item }

    /// The third value if the first and the fifth are equal, else the fourth.
    /// Nothing for fewer than five values.
    transducer ThirdOrFourth: Symbol -> Symbol {
        registers first;
        variables third, fourth;

        state Read0 { Item => Read1 { first = curr; } }
        state Read1 { Item => Read2, }
        state Read2 { Item => Read3 { third = [curr]; } }
        state Read3 { Item => Read4 { fourth = [curr]; } }
        state Read4 {
            Item if curr == first => Equal,
            Item else => Unequal,
        }
        state Equal, Unequal { Item => {} }

        state Read0, Read1, Read2, Read3, Read4 { end => [] }
        state Equal { end => [third] }
        state Unequal { end => [fourth] }
    }
}

fn main() -> Result<(), ssrt::Rejected> {
    for (values, answer) in [([1, 2, 3, 4, 1, 6], 3), ([1, 2, 3, 4, 5, 6], 4)] {
        println!("{values:?}");
        let mut machine = ThirdOrFourth::start();
        let mut output = Vec::new();
        for value in values {
            machine.push(Symbol::Item, value)?;
            output.extend(machine.drain().map(|(_, value)| value));
            let (state, held) = (machine.state(), machine.buffered());
            println!("  after {value}: in {state}, holding {held}, output {output:?}");
        }
        assert_eq!(output, [answer]);
    }
    Ok(())
}

#[test]
fn runs_to_its_expected_output() {
    main().unwrap();
}
