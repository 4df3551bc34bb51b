//! Checkpoints of output alphabets that are types of the user's, with constants for letters.

#![allow(non_upper_case_globals, reason = "they stand where variants would")]

use ssrt::{Machine, Transducer};

ssrt::ssrt! { alphabet Request { Hit, Miss } }

/// Defines a type, and a transducer `Tag` that writes its `Found` and `Lost`.
macro_rules! tagging {
    ($($definition:item)*) => {
        $($definition)*
        ssrt::ssrt! {
            alphabet Request = Request { Hit, Miss }
            alphabet Status = Status { Found, Lost }
            transducer Tag: Request -> Status {
                variables out;
                state Run {
                    Hit => { out = [Found(curr), out]; }
                    Miss => { out = [Lost(curr), out]; }
                    end => [out],
                }
            }
        }
    };
}

/// The letters that a miss and a hit give through a checkpoint.
fn restored<T: Transducer<Input = Request>>() -> serde_json::Result<Vec<T::Output>> {
    let mut machine = T::start();
    machine.push(Request::Miss, 1).unwrap();
    machine.push(Request::Hit, 2).unwrap();
    let machine: Machine<T, u8> = serde_json::from_str(&serde_json::to_string(&machine)?)?;
    Ok(machine
        .finish()
        .unwrap()
        .into_iter()
        .map(|symbol| symbol.0)
        .collect())
}

#[test]
fn constants_of_a_struct_are_told_apart_by_equality() {
    tagging! {
        #[derive(Debug, Clone, Copy, PartialEq)]
        struct Status(u16);
        impl Status { const Found: Self = Self(200); const Lost: Self = Self(404); }
    }
    assert_eq!(restored::<Tag>().unwrap(), [Status(200), Status(404)]);
}

#[test]
fn so_are_constants_of_one_variant() {
    tagging! {
        #[derive(Debug, Clone, Copy, PartialEq)]
        enum Status { Code(u16) }
        impl Status { const Found: Self = Self::Code(200); const Lost: Self = Self::Code(404); }
    }
    assert_eq!(restored::<Tag>().unwrap(), [Status::Found, Status::Lost]);
}

#[test]
fn variants_need_no_equality() {
    tagging! {
        #[derive(Clone, Copy)]
        enum Status { Found, Lost }
    }
    assert!(matches!(
        restored::<Tag>().unwrap()[..],
        [Status::Found, Status::Lost]
    ));
}

#[test]
fn letters_that_cannot_be_told_apart_are_not_saved() {
    tagging! {
        #[derive(Debug, Clone, Copy)]
        struct Status(u16);
        impl Status { const Found: Self = Self(200); const Lost: Self = Self(404); }
    }
    assert_eq!(Tag::run([(Request::Miss, ())]).unwrap()[0].0.0, 404);
    let error = restored::<Tag>().unwrap_err().to_string();
    assert!(error.contains("derive `PartialEq`"), "{error}");
}
