//! The tuned loops of a plan, for people.

use std::fmt::Write;

use super::Explainer;
use crate::model::{LetterId, LetterSet, byte_literal};
use crate::plan::{Action, Class, Context, Kernel, Side, StatePlan, Strategy, Sweep};

impl Explainer<'_> {
    pub(super) fn loops(&self) -> Vec<String> {
        let sweeps = self.plan.states.iter().filter_map(|state| {
            let name = &self.transducer.states[state.id].name;
            (self.plan.strategy.state_table())
                .is_none_or(|table| table.coded.contains(&state.id))
                .then_some(())?;
            Some(format!(
                "{name}: {}",
                self.sweep(state, state.sweep.as_ref()?)
            ))
        });
        let mut lines: Vec<_> = sweeps.collect();
        for state in &self.plan.states {
            let kernel = match &state.kernel {
                None => continue,
                Some(Kernel::Blocks(blocks)) => {
                    format!(
                        "[blocks] maps each {} bytes to {}",
                        blocks.reads,
                        blocks.fields.len()
                    )
                }
                Some(Kernel::Quotes(quotes)) => {
                    format!(
                        "[quotes] tells inside from outside by counting {}",
                        self.class(&quotes.quotes)
                    )
                }
                Some(Kernel::Sequences(_)) => {
                    "[sequences] checks each byte against those before it".to_owned()
                }
            };
            lines.push(format!(
                "{}: {kernel}, by vector",
                self.transducer.states[state.id].name
            ));
        }
        if let Some(table) = self.plan.strategy.state_table() {
            lines.push("[state-table] the steps are looked up in one table".to_owned());
            lines.extend(table.lagging.as_ref().map(|lagging| {
                format!(
                    "[lagging] the input is copied by vector until {}",
                    self.class(&lagging.candidates)
                )
            }));
        }
        if let Strategy::Inline {
            dense: Some(dense), ..
        } = &self.plan.strategy
        {
            let line = "[dense] where the state changes often, a loop without branches takes over";
            lines.push(line.to_owned());
            let line =
                "[dense-filter] that loop finds only the states, and vectors pack what is kept";
            lines.extend(dense.only_filters.then(|| line.to_owned()));
        }
        if let Some(branch_free) = &self.plan.branch_free {
            let line =
                "[branch-free] `run` takes the cheap arms without a jump, for small plain values";
            lines.push(line.to_owned());
            let paired = "[paired] there, steps go in pairs, whose swaps cancel out";
            lines.extend((branch_free.round() > 1).then(|| paired.to_owned()));
            let sorts = "[sort] there, a symbol is stored once, in the place that its arm chooses";
            lines.extend(branch_free.sorts.then(|| sorts.to_owned()));
        }
        if let Strategy::Inline {
            lending: Some(lending),
            ..
        } = &self.plan.strategy
        {
            let name = &self.transducer.registers[lending.register];
            lines.push(format!("[lending] `run` compares with the value last written, and spares `{name}` its clone"));
        }
        if self.plan.falls_through() {
            lines.push("[fall-through] a step to a later state is a direct jump".to_owned());
        }
        if let Strategy::Split { groups, .. } = &self.plan.strategy
            && groups.len() > 1
        {
            let count = groups.len();
            lines.push(format!(
                "[split] the states are spread over {count} functions"
            ));
        }
        if self.plan.strategy.is_outlined() {
            lines.push("[outlined] arms call shared code, to keep the build short".to_owned());
        }
        lines
    }

    fn sweep(&self, state: &StatePlan, sweep: &Sweep) -> String {
        let action = match &sweep.action {
            Action::Run { places, .. } if places.is_empty() => {
                "[skip] passes over bytes".to_owned()
            }
            Action::Run { places, .. } => {
                let places = places.iter().map(|&(place, side)| match side {
                    Side::Back => self.place(place),
                    Side::Front => format!("the front of {}", self.place(place)),
                });
                format!(
                    "[run] adds bytes to {}",
                    places.collect::<Vec<_>>().join(" and ")
                )
            }
            Action::Deal(hands) => {
                let places: Vec<_> = hands.iter().map(|&(place, _)| self.place(place)).collect();
                format!("[deal] adds bytes in turn to {}", places.join(" and "))
            }
            Action::Filter { place, .. } => {
                format!(
                    "[filter] keeps, drops or translates bytes into {}",
                    self.place(*place)
                )
            }
            Action::Rewrite { place, .. } => {
                format!(
                    "[rewrite] writes each byte's text to {}",
                    self.place(*place)
                )
            }
        };
        let until = match &sweep.exits {
            Class::Never => String::new(),
            exits => format!(" until {}", self.class(exits)),
        };
        let context = match &sweep.context {
            Context::Nothing => String::new(),
            Context::Register(register) => {
                format!(
                    "; [look-back] `{}` is the byte before",
                    self.transducer.registers[*register]
                )
            }
            Context::State(other, _) => {
                let [a, b] = [state.id, *other].map(|id| &self.transducer.states[id].name);
                format!("; [pair] the byte before tells {a} from {b}")
            }
        };
        let mut text = format!("{action} by vector{until}{context}");
        if let Action::Run {
            reset: Some(reset), ..
        } = &sweep.action
        {
            let _ = write!(
                text,
                "; [reset] only the last {} counts",
                self.class(&reset.bytes)
            );
        }
        for &other in &sweep.detours {
            let other = &self.transducer.states[other].name;
            let _ = write!(
                text,
                "; [look-ahead] {other} is entered only where it makes a difference"
            );
        }
        text
    }

    pub(super) fn class(&self, class: &Class) -> String {
        match class {
            Class::Never => "no byte".to_owned(),
            Class::Byte(byte) => byte_literal(*byte),
            Class::Within(first, last) => {
                format!("{}..={}", byte_literal(*first), byte_literal(*last))
            }
            Class::Nibbles(bytes) | Class::Bitmap(bytes) => {
                let set: LetterSet = bytes.iter().map(|&byte| LetterId(byte.into())).collect();
                self.transducer.show_letters(&set)
            }
            Class::Held(register) => format!("`{}`", self.transducer.registers[*register]),
            Class::Repeated => "a repeated byte".to_owned(),
            Class::After(inner) => format!("after {}", self.class(inner)),
            Class::Ahead(1, inner) => format!("followed by {}", self.class(inner)),
            Class::Ahead(count, inner) => format!("{count} bytes before {}", self.class(inner)),
            Class::Buckets(_) => {
                "[buckets] a place whose half bytes fit one of the texts".to_owned()
            }
            Class::Hashed { .. } => {
                "[hashed] a place whose hash is that of one of the texts".to_owned()
            }
            Class::Gated(_, inner) => self.class(inner),
            Class::Not(inner) => format!("not ({})", self.class(inner)),
            Class::Or(a, b) => format!("{} | {}", self.class(a), self.class(b)),
            Class::And(a, b) => format!("({}, if {})", self.class(b), self.class(a)),
        }
    }
}
