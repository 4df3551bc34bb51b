//! The guarantee, checked on faulty copies of a hypothesis.

use super::*;
use crate::learn::hypothesis::Edge;
use crate::learn::queries::Queries;
use crate::learn::search::Search;
use crate::learn::{Direct, Learner};
use crate::{Output, Ssrt, Transduction};

/// No two classes of this one behave alike, and none is symmetric in its registers. So every
/// change to where a transition leads is a fault.
fn session() -> Hypothesis {
    let source = include_str!("../../../tests/learn/machines/session.ssrt");
    let machine = Ssrt::parse(source).unwrap();
    let settings = Learner::new().depth(1).tests(0).extra_states(1);
    let mut oracle = Direct(&machine);
    let mut queries = Queries::new(&mut oracle, &settings, machine.output().letters().len());
    let search = Search::run(&mut queries, &settings, machine.input().letters().len());
    search.unwrap().hypothesis
}

fn answers(hypothesis: &Hypothesis, extra_states: usize) -> Vec<(DataWord, Option<Output>)> {
    let mut suite = Suite::new(hypothesis);
    assert!(suite.is_complete());
    let mut answers = Vec::new();
    for length in 0..=extra_states {
        let words = suite.words(length);
        answers.extend(words.map(|word| (word.clone(), hypothesis.apply(&word))));
    }
    answers
}

fn passes(faulty: &Hypothesis, answers: &[(DataWord, Option<Output>)]) -> bool {
    answers
        .iter()
        .all(|(word, answer)| faulty.apply(word) == *answer)
}

/// Each way to lead one transition of `class` elsewhere, or to exchange the values that it stores.
fn faults(hypothesis: &Hypothesis, class: usize, targets: usize) -> Vec<Hypothesis> {
    let mut faults = Vec::new();
    for (index, edge) in hypothesis.classes[class].edges.iter().enumerate() {
        let has_room =
            |&target: &usize| hypothesis.classes[target].registers == edge.registers.len();
        for target in (1..targets).filter(has_room) {
            let reversed = edge.registers.iter().rev().copied().collect();
            for registers in [edge.registers.clone(), reversed] {
                if (target, &registers) != (edge.target, &edge.registers) {
                    let mut faulty = hypothesis.clone();
                    let steps = edge.steps.clone();
                    faulty.classes[class].edges[index] = Edge {
                        target,
                        registers,
                        steps,
                    };
                    faults.push(faulty);
                }
            }
        }
    }
    faults
}

#[test]
fn every_faulty_transition_is_caught() {
    let hypothesis = session();
    let (answers, count) = (answers(&hypothesis, 0), hypothesis.classes.len());
    let faults: Vec<_> = (0..count)
        .flat_map(|class| faults(&hypothesis, class, count))
        .collect();
    assert!(faults.len() > 50);
    assert!(faults.iter().all(|faulty| !passes(faulty, &answers)));
}

#[test]
fn every_faulty_copy_of_a_class_is_caught_as_one_extra_state() {
    let hypothesis = session();
    let [shallow, deep] = [0, 1].map(|extra_states| answers(&hypothesis, extra_states));
    let (copy, mut subtle) = (hypothesis.classes.len(), 0);
    for (from, class) in hypothesis.classes.iter().enumerate() {
        for (index, edge) in class.edges.iter().enumerate() {
            let mut larger = hypothesis.clone();
            larger.classes.push(hypothesis.classes[edge.target].clone());
            larger.classes[from].edges[index].target = copy;
            for faulty in faults(&larger, copy, copy) {
                subtle += usize::from(passes(&faulty, &shallow));
                assert!(!passes(&faulty, &deep));
            }
        }
    }
    assert!(subtle > 0, "the machine is too easy to show anything");
}
