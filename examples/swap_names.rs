//! Reordering: the example that opens Praveen's paper on these transducers.

ssrt::ssrt! {
    alphabet Field { Title, FirstName, LastName }
    alphabet Name { GivenName, SurName }

    /// Drops titles and puts the surname before the given name.
    transducer SwapNames: Field -> Name {
        variables name;

        state Start {
            Title => {}
            FirstName => Named { name = [GivenName(curr)]; }
        }
        state Named { LastName => Done { name = [SurName(curr), name]; } }
        state Done { end => [name] }
    }
}

fn main() -> Result<(), ssrt::Rejected> {
    let person = [
        (Field::Title, "Mr."),
        (Field::FirstName, "Harry"),
        (Field::LastName, "Tom"),
    ];
    let swapped = SwapNames::run_with_origins(person)?;
    assert_eq!(
        swapped,
        [(Name::SurName, "Tom", 3), (Name::GivenName, "Harry", 2)]
    );
    for (letter, value, origin) in swapped {
        println!("{letter:?} {value}, from position {origin}");
    }
    if let Err(rejected) = SwapNames::run([(Field::LastName, "Tom")]) {
        println!("A surname alone: {rejected}");
    }
    Ok(())
}

#[test]
fn runs_to_its_expected_output() {
    main().unwrap();
}
