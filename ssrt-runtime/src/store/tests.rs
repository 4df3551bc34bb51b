//! Buffers and ropes against a plain `Vec`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::prelude::rust_2024::*;
use std::rc::Rc;
use std::{array, fmt::Debug, mem};

use fastrand::Rng;

use super::{Buffer, Forecast, Rope};

fn pair<'a, T>(items: &'a mut [T], rng: &mut Rng) -> [&'a mut T; 2] {
    let first = rng.usize(..items.len());
    let second = (first + rng.usize(1..items.len())) % items.len();
    items.get_disjoint_mut([first, second]).unwrap()
}

fn exercise_buffers<T: Clone + PartialEq + Debug>(seed: u64, mut make: impl FnMut(u32) -> T) {
    let rng = &mut Rng::with_seed(seed);
    let mut all: [(Buffer<T>, Vec<T>); 3] = array::from_fn(|_| Default::default());
    for _ in 0..600 {
        let [(buffer, model), (other, other_model)] = pair(&mut all, rng);
        let (value, flag) = (make(rng.u32(..)), rng.bool());
        match rng.u8(..17) {
            16 => {
                let chosen = rng.usize(..3);
                buffer.reserve_back(1);
                other.reserve_back(1);
                Buffer::push_back_to_one([buffer, other], chosen, value.clone());
                if let Some(model) = [&mut *model, other_model].get_mut(chosen) {
                    model.push(value);
                }
            }
            0..3 => {
                buffer.reserve_back(1);
                buffer.push_back_if(flag, value.clone());
                model.extend(flag.then_some(value));
            }
            3..6 => {
                buffer.reserve_front(1);
                buffer.push_front_if(flag, value.clone());
                model.splice(..0, flag.then_some(value));
            }
            6 => {
                let values: Vec<_> = (0..rng.usize(..90)).map(|_| make(rng.u32(..))).collect();
                buffer.extend_back(values.iter().cloned());
                model.extend(values);
            }
            7 | 8 => {
                buffer.append_to(other);
                other_model.append(model);
            }
            9 | 10 => {
                buffer.prepend_to(other);
                other_model.splice(..0, model.drain(..));
            }
            11 => {
                for expected in model.drain(..rng.usize(..=model.len())) {
                    assert_eq!(buffer.pop_front(), Some(expected));
                }
            }
            12 => {
                let len = rng.usize(..model.len() + 3);
                buffer.truncate_if(flag, len);
                model.truncate(if flag { len } else { usize::MAX });
            }
            13 => {
                buffer.clear_if(flag);
                model.retain(|_| !flag);
            }
            14 if flag => *buffer = buffer.clone(),
            14 => assert_eq!(mem::take(buffer).into_vec(), mem::take(model)),
            _ if flag => buffer.suggest_room(rng.usize(..20), rng.usize(..20)),
            _ => Forecast {
                read: 50,
                total: 120,
                limit: 100,
            }
            .reserve(buffer, model.len(), 3),
        }
        assert_eq!(buffer.as_slice(), &model[..]);
        assert_eq!(other.as_slice(), &other_model[..]);
    }
}

fn exercise_ropes<T: Clone + PartialEq + Debug>(seed: u64, mut make: impl FnMut(u32) -> T) {
    let rng = &mut Rng::with_seed(seed);
    let mut all: [(Rope<T>, Vec<T>); 5] = array::from_fn(|_| Default::default());
    for _ in 0..600 {
        let [(rope, model), (other, other_model)] = pair(&mut all, rng);
        let values: Vec<_> = (0..rng.usize(..12)).map(|_| make(rng.u32(..))).collect();
        match rng.u8(..64) {
            0..20 => {
                values
                    .iter()
                    .for_each(|value| rope.back().push_back(value.clone()));
                model.extend(values);
            }
            20..40 => {
                rope.expect_at_front(values.len());
                values
                    .iter()
                    .rev()
                    .for_each(|value| rope.front().push_front(value.clone()));
                model.splice(..0, values);
            }
            40..48 => {
                rope.join_back(other);
                model.append(other_model);
            }
            48..56 => {
                rope.join_front(other);
                model.splice(..0, other_model.drain(..));
            }
            56 => {
                rope.append_to(other.back());
                other_model.append(model);
            }
            57 => {
                rope.prepend_to(other.front());
                other_model.splice(..0, model.drain(..));
            }
            58 => {
                rope.clear();
                model.clear();
            }
            59..62 => *rope = rope.clone(),
            _ => assert_eq!(mem::take(rope).into_vec(), mem::take(model)),
        }
        for (rope, model) in [(rope, model), (other, other_model)] {
            assert_eq!(rope.len(), model.len());
            assert!(rope.chunks().flatten().eq(model.iter()));
        }
    }
}

#[test]
fn buffers_agree_with_vectors() {
    let count = Rc::new(());
    for seed in 0..8 {
        exercise_buffers(seed, |n| n as u8);
        exercise_buffers(seed, |n| (n as u8, u64::from(n)));
        exercise_buffers(seed, |n| [n; 50]);
        exercise_buffers(seed, |_| ());
        exercise_buffers(seed, |n| (n, Rc::clone(&count)));
        assert_eq!(Rc::strong_count(&count), 1);
    }
}

#[test]
fn ropes_agree_with_vectors() {
    let count = Rc::new(());
    for seed in 0..8 {
        exercise_ropes(seed, |n| n as u8);
        exercise_ropes(seed, |n| n);
        exercise_ropes(seed, |_| ());
        exercise_ropes(seed, |n| (n, Rc::clone(&count)));
        assert_eq!(Rc::strong_count(&count), 1);
    }
}

#[test]
fn blocks_keep_just_what_is_asked() {
    let mut buffer = Buffer::default();
    buffer.push_block_back(b"cdXX", 2);
    buffer.push_block_front(b"XXab", 2);
    buffer.push_block_back(b"ef", 99);
    buffer.extend_blocks(3, |index| (*b"ghi", index));
    buffer.prepend_slice(b"<");
    buffer.append_slice(b">");
    assert_eq!(buffer.as_slice(), b"<abcdefggh>");
    buffer.forget_front(7);
    assert_eq!(buffer.into_vec(), b"ggh>");
}

#[test]
fn large_contents_move_whole_and_leave_no_memory_behind() {
    let content: Vec<u32> = (0..100_000).collect();
    let (mut source, mut empty, mut started) = <(Buffer<u32>, Buffer<u32>, Buffer<u32>)>::default();
    source.append_slice(&content[1..]);
    started.push_back(0);
    source.prepend_to(&mut empty);
    empty.append_to(&mut started);
    assert_eq!((source.capacity(), empty.capacity()), (0, 0));
    assert_eq!(started.as_slice(), content);
}

#[test]
fn a_panic_in_drop_drops_the_rest_once() {
    struct Bomb(bool, #[allow(dead_code)] Rc<()>);
    impl Drop for Bomb {
        fn drop(&mut self) {
            assert!(!self.0, "it goes off");
        }
    }
    let count = Rc::new(());
    let ways: [fn(&mut Buffer<Bomb>); 3] =
        [Buffer::clear, |b| b.truncate(1), |b| drop(mem::take(b))];
    for way in ways {
        let mut buffer = Buffer::default();
        (0..5).for_each(|index| buffer.push_back(Bomb(index == 2, Rc::clone(&count))));
        assert!(catch_unwind(AssertUnwindSafe(|| way(&mut buffer))).is_err());
        drop(buffer);
        assert_eq!(Rc::strong_count(&count), 1);
    }
}

#[test]
fn a_forecast_past_all_memory_changes_nothing() {
    for (read, behind) in [(1, 0), (3, 1), (3, usize::MAX / 2), (2, usize::MAX)] {
        let mut buffer = Buffer::default();
        buffer.push_back(2_u8);
        buffer.push_front(1);
        let (total, limit) = (usize::MAX, usize::MAX);
        super::Forecast { read, total, limit }.reserve(&mut buffer, 2, behind);
        assert_eq!(buffer.as_slice(), [1, 2]);
    }
}
