//! Keys that are fields of a value.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use super::declared::Keys;

/// A value that stands for its key. The fields cannot be kept alone, as their types are not known.
pub(crate) struct KeyOf<T, D>(pub D, PhantomData<fn() -> T>);

impl<T, D> KeyOf<T, D> {
    #[inline(always)]
    pub fn new(value: D) -> Self {
        Self(value, PhantomData)
    }
}

impl<T: Keys<D>, D> Hash for KeyOf<T, D> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        T::hash_key(&self.0, hasher);
    }
}

impl<T: Keys<D>, D> PartialEq for KeyOf<T, D> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        T::have_one_key(&self.0, &other.0)
    }
}

impl<T: Keys<D>, D> Eq for KeyOf<T, D> {}

impl<T, D: Clone> Clone for KeyOf<T, D> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

/// As `==`, but for a field that may be a key.
#[inline(always)]
pub fn is_same_key<K: Eq + ?Sized>(field: &K, other: &K) -> bool {
    field == other
}

/// `shown` is the inherent method if the field is `Debug`, and otherwise that of [`NotDebug`].
pub struct KeyPart<'a, K: ?Sized>(pub &'a K);

impl<K: Debug + ?Sized> KeyPart<'_, K> {
    pub fn shown(self) -> String {
        format!("{:?}", self.0)
    }
}

pub trait NotDebug: Sized {
    fn shown(self) -> String {
        "_".into()
    }
}

impl<K: ?Sized> NotDebug for KeyPart<'_, K> {}

pub fn name_key(parts: impl Into<Vec<String>>) -> Box<str> {
    match &parts.into()[..] {
        [only] => only.as_str().into(),
        several => format!("({})", several.join(", ")).into(),
    }
}
