//! Alphabets `for` a type: tests on fields, without keys or time.

use std::borrow::Cow;
use std::ops::Sub;
use std::time::{Duration, Instant, SystemTime};

use ssrt::{KeyedRunner, Machine, Reads};

/// Whether a guard holds of `curr` when the register `last` holds another value.
macro_rules! guard {
    ($type:ty: $($guard:tt)*) => {{
        ssrt::ssrt! {
            alphabet Role for $type { Last, Curr }

            #[ssrt(allow(unused))]
            transducer Holds: Role -> Role {
                registers last;
                state Run {
                    Last => { last = curr; }
                    Curr if $($guard)* => { emit [curr]; }
                    Curr else => {}
                    end => [],
                }
            }
        }
        |curr: $type, last: Option<$type>| {
            let input = last.map(|last| (Role::Last, last)).into_iter();
            Holds::run(input.chain([(Role::Curr, curr)])).unwrap().len() == 1
        }
    }};
}

#[test]
fn an_unset_register_and_a_nan_are_absent() {
    let less = guard!(f64: curr < last);
    let at_least = guard!(f64: last <= curr);
    let differs = guard!(f64: curr != last);
    let near = guard!(f64: curr - last <= 0.5);
    assert!(less(1.0, Some(2.0)) && at_least(2.0, Some(2.0)) && near(2.5, Some(2.0)));
    assert!(!differs(2.0, Some(2.0)) && !near(2.75, Some(2.0)));
    for (curr, last) in [(1.0, None), (1.0, Some(f64::NAN)), (f64::NAN, Some(1.0))] {
        assert!(!less(curr, last) && !at_least(curr, last) && !near(curr, last));
        assert!(differs(curr, last));
    }
}

#[test]
fn a_nan_fits_neither_of_two_opposite_tests() {
    ssrt::ssrt! {
        alphabet Reading for f32 { Value }

        transducer Signs: Reading -> Reading {
            state Run {
                Value if curr < 0.0 => {}
                Value if curr >= 0.0 => { emit [curr]; }
                end => [],
            }
        }
    }
    let rejected = Signs::run([1.0, f32::NAN].map(|value| (Reading::Value, value)));
    assert_eq!(rejected.unwrap_err().position(), 2);
}

#[test]
fn differences_of_integers_are_exact() {
    let fell = guard!(u8: curr - last == -255);
    assert!(fell(0, Some(255)) && !fell(1, Some(0)));
    let rose = guard!(i64: curr - last >= 18446744073709551615);
    assert!(rose(i64::MAX, Some(i64::MIN)) && !rose(i64::MAX - 1, Some(i64::MIN)));
    let near = guard!(u128: curr - last <= 1);
    assert!(near(0, Some(u128::MAX)) && near(u128::MAX, Some(u128::MAX - 1)));
    assert!(!near(u128::MAX, Some(0)));
    let near = guard!(i128: curr - last <= 1);
    assert!(near(i128::MIN, Some(i128::MAX)) && !near(i128::MAX, Some(i128::MIN)));
    let own = guard!((u32, u32): curr.0 - curr.1 < 0);
    assert!(own((1, 2), None) && !own((2, 2), None));
}

#[test]
fn differences_of_times_may_be_negative() {
    fn check<T: Copy>(within: impl Fn(T, Option<T>) -> bool, at: impl Fn(Duration) -> T) {
        let holds = |curr, last| {
            let [curr, last] = [curr, last].map(Duration::from_millis);
            within(at(curr), Some(at(last)))
        };
        assert!(holds(60_000, 0) && holds(0, 100_000) && !holds(60_001, 0));
    }
    let now = Instant::now();
    check(guard!(Duration: curr - last <= 1m), |since| since);
    check(guard!(Instant: curr - last <= 60s), |since| now + since);
    let epoch = SystemTime::UNIX_EPOCH;
    check(guard!(SystemTime: curr - last <= 60000ms), |since| {
        epoch + since
    });

    let seconds = Duration::from_secs;
    let same = guard!(Duration: curr - last == 0s);
    assert!(same(seconds(1), Some(seconds(1))) && !same(seconds(0), Some(seconds(1))));
    let lags = guard!(Duration: curr - last < -2s);
    assert!(lags(seconds(0), Some(seconds(3))) && !lags(seconds(0), Some(seconds(2))));
    assert!(!lags(seconds(9), Some(seconds(0))));
    assert!(guard!(Duration: curr > -2s)(seconds(0), None));
    assert!(guard!(Duration: curr >= 1h)(seconds(3600), None));
}

#[test]
fn any_kind_of_string_is_ordered_by_a_literal() {
    assert!(guard!(String: curr < "b")("a".into(), None));
    assert!(guard!(&str: curr == "é\n")("é\n", None));
    assert!(guard!(Box<str>: curr != "b")("a".into(), None));
    assert!(guard!(Cow<'_, str>: "b" >= curr)("b".into(), None));
}

#[test]
fn other_types_use_their_own_operators() {
    #[derive(Clone)]
    struct Cents(i64);
    impl Sub for Cents {
        type Output = i64;
        fn sub(self, other: Self) -> i64 {
            self.0 - other.0
        }
    }
    impl PartialEq<&str> for Cents {
        fn eq(&self, text: &&str) -> bool {
            format!("{}c", self.0) == *text
        }
    }
    assert!(guard!(Cents: curr - last == 5)(Cents(7), Some(Cents(2))));
    assert!(guard!(Cents: curr == "7c")(Cents(7), None));
}

/// It is not `Eq` or `Debug`, and its fields are named like generated code's locals and keywords.
#[derive(Clone)]
struct Sale<'a> {
    r#type: &'a str,
    position: ((u8, u8), bool),
    registers: f32,
}

ssrt::ssrt! {
    alphabet Event for Sale<'a> { Buy, Refund }
    alphabet Lent = Event for &'a Sale<'b> { Buy, Refund }

    transducer Dearer: Event -> Event {
        registers best;
        variables refunds;
        state Run {
            Buy if curr.type == "book" && !(curr.registers <= best.registers) => {
                best = curr;
                emit [curr];
            }
            Refund if curr.position.0.1 > 1 || curr.position.1 == true => { refunds += [curr]; }
            else => {}
            end => [refunds],
        }
    }

    transducer Twice: Lent -> Lent {
        state Run {
            _ => { emit [curr, curr]; }
            end => [],
        }
    }
}

fn sales(kind: &str) -> [(Event, Sale<'_>); 5] {
    let sale = |r#type, place, registers| Sale {
        r#type,
        position: ((0, place), false),
        registers,
    };
    [
        (Event::Buy, sale(kind, 0, 5.0)),
        (Event::Refund, sale(kind, 2, 1.0)),
        (Event::Buy, sale("pen", 0, 9.0)),
        (Event::Buy, sale(kind, 0, 4.0)),
        (Event::Buy, sale(kind, 0, 6.0)),
    ]
}

#[test]
fn a_borrowing_struct_has_all_the_functions() {
    fn pushed<T: Reads<D>, D>(input: impl IntoIterator<Item = (T::Input, D)>) -> usize {
        let mut machine = Machine::<T, D>::default();
        for (letter, value) in input {
            machine.push(letter, value).unwrap();
        }
        machine.drain().count()
    }
    let kind = String::from("book");
    let run = Dearer::run_with_origins(sales(&kind)).unwrap();
    let run: Vec<_> = run
        .iter()
        .map(|(_, sale, at)| (sale.registers, *at))
        .collect();
    assert_eq!(run, [(5.0, 1), (6.0, 5), (1.0, 2)]);
    let streamed = Dearer::stream(sales(&kind)).map(|symbol| symbol.unwrap().1.registers);
    assert!(streamed.eq([5.0, 6.0, 1.0]));
    assert_eq!(pushed::<Dearer, _>(sales(&kind)), 2);
    assert_eq!(Dearer::start().state(), "Run");

    let [(letter, sale), ..] = &sales(&kind);
    let twice = Twice::run([(*letter, sale)]).unwrap();
    assert!(
        twice
            .iter()
            .map(|symbol| std::ptr::eq(symbol.1, sale))
            .eq([true; 2])
    );
}

#[test]
fn a_keyed_runner_takes_fields() {
    let mut runner = KeyedRunner::<Dearer, _, _, _>::with_origins();
    runner.set_max_symbols(Some(1));
    let mut origins = Vec::new();
    for (shop, (letter, sale)) in [0, 0, 1, 1, 0].into_iter().zip(sales("book")) {
        let settled = runner.push(shop, letter, sale).ok().unwrap();
        origins.extend(settled.map(|symbol| symbol.2));
    }
    assert_eq!(origins, [1, 4, 5]);
    let [_, (letter, refund), ..] = sales("book");
    assert!(runner.push(1, letter, refund).is_err());
}
