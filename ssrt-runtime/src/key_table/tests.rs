//! The table against a plain list.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{BuildHasher, BuildHasherDefault, Hasher};

use super::{DefaultKeyHasher, KeyId, KeyTable};

#[derive(Default)]
struct Colliding;

impl Hasher for Colliding {
    fn write(&mut self, _: &[u8]) {}

    fn finish(&self) -> u64 {
        7
    }
}

fn agrees_with_a_list<S: BuildHasher + Default>() {
    const KEYS: u8 = 40;
    let mut random = fastrand::Rng::with_seed(1);
    let mut table = KeyTable::<Box<[u8]>, u32, S>::default();
    let mut list: Vec<(u8, u32, KeyId)> = Vec::new();
    for step in 0..4000 {
        let key = random.u8(..KEYS);
        let place = list.iter().position(|entry| entry.0 == key);
        let found = table.find(&[key][..]);
        assert_eq!(found.ok(), place.map(|place| list[place].2));
        match (found, place.map(|place| list.remove(place))) {
            (Err(absent), _) => list.push((key, step, table.insert(absent, [key].into(), step))),
            (Ok(id), Some((_, value, _))) if random.bool() => {
                assert_eq!(table.remove(id), ([key].into(), value));
            }
            (Ok(id), _) => {
                table[id] = step;
                table.touch(id);
                list.push((key, step, id));
            }
        }
        let entries = table.iter().map(|(key, &value)| (key[0], value));
        assert!(entries.eq(list.iter().map(|&(key, value, _)| (key, value))));
        assert_eq!(table.oldest(), list.first().map(|entry| entry.2));
        assert!(list.iter().all(|entry| entry.2.index() < KEYS.into()));
    }
}

#[test]
fn order_and_ids_hold_through_any_changes() {
    agrees_with_a_list::<DefaultKeyHasher>();
}

#[test]
fn keys_with_one_hash_stay_apart() {
    agrees_with_a_list::<BuildHasherDefault<Colliding>>();
}
