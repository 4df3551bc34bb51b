//! Hand-written safe Rust for each data-word job.
//!
//! Each takes any iterator, reads it to its end, rejects what its machine rejects, and writes the
//! very values that its machine writes, not merely equal ones.

pub mod branch_free;
pub mod branchy;

macro_rules! alphabets {
    ($($name:ident { $($letter:ident),+ })+) => {$(
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($letter),+ }

        impl $name {
            #[allow(dead_code, reason = "some alphabets are only written")]
            pub const ALL: &[Self] = &[$(Self::$letter),+];
        }
    )+};
}

alphabets! {
    Applied { Commit, Row }
    Bound { First, Last }
    Change { Begin, Row, Commit, Rollback }
    Edit { Append, Prepend, Switch, Join }
    Field { Title, FirstName, LastName }
    Letter { A, B, C }
    Level { Error, Warning, Note }
    Line { Info, Failure }
    Name { Given, Sur }
    Report { Verdict, Context }
    Symbol { Item }
    Tag { Open, Close }
}

/// The output, or `None` for a rejected input.
pub type Output<L, D> = Option<Vec<(L, D)>>;
