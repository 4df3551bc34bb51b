//! Faults that users have met in other code generators, each shown not to happen here.

mod attributes;
mod build_scripts;
mod fragments;
mod growth;
mod mutants;
mod names;
