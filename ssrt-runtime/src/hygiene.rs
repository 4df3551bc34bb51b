//! Macros that keep a user's names and lints away from generated code.
//!
//! Generated code cannot `allow` a lint, as that is an error where the user has `forbid`. Lints do
//! pass over what another crate's macro declares, so the items that would fire one come from here.

/// Gives the items in braces as this crate's own. Tokens that a macro only hands on stay the
/// caller's, so it defines a second macro, of which they are the body.
#[doc(hidden)]
#[macro_export]
macro_rules! __generated {
    ($items:tt) => {
        macro_rules! ssrt_generated { () => $items }
        ssrt_generated!();
    };
}

/// Makes names free for use as variables. A constant, static or unit struct of the user's would
/// turn a binding of its name into a pattern, unless a function of that name stands in front of it.
#[doc(hidden)]
#[macro_export]
macro_rules! __reserve_locals {
    ($($name:ident),*) => {$(
        fn $name() {}
    )*};
}

/// Declares `State`, which must be public although nothing outside can name it.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare_states {
    ($($name:ident),*) => {
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        pub enum State { $($name),* }
    };
}

/// Declares a transducer's own copy of one that it calls.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare_callee {
    ($name:ident) => {
        enum $name {}
    };
}

/// Declares the one machine that a transducer with `key` or `clock` runs. It is as visible as that one.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare_each {
    ($visibility:vis $name:ident) => {
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        $visibility enum $name {}
    };
}

/// The first items if this crate has the feature `keyed`, which generated code cannot ask itself.
#[doc(hidden)]
#[cfg(feature = "keyed")]
#[macro_export]
macro_rules! __if_keyed {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

#[doc(hidden)]
#[cfg(not(feature = "keyed"))]
#[macro_export]
macro_rules! __if_keyed {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}
