//! What a reading keeps track of: how much it has read, and the path of its mistake.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use serde::de;

use super::{Path, Segment};

pub(super) struct Trail {
    /// How many more items of lists and maps may be read.
    items_left: Cell<usize>,
    /// Whether the next single value is the key of a map.
    awaits_key: Cell<bool>,
    key: Cell<Option<String>>,
    /// The path of the mistake, from the inside out. It grows as the error leaves each list and map.
    left: RefCell<Vec<Segment>>,
}

impl Trail {
    pub(super) fn new(max_items: usize) -> Self {
        Self {
            items_left: Cell::new(max_items),
            awaits_key: Cell::new(false),
            key: Cell::new(None),
            left: RefCell::default(),
        }
    }

    pub(super) fn spend<E: de::Error>(&self, items: usize) -> Result<(), E> {
        let left = self.items_left.get().checked_sub(items);
        self.items_left.set(left.ok_or_else(|| E::custom("the aliases stand for too much"))?);
        Ok(())
    }

    pub(super) fn await_key(&self) {
        self.awaits_key.set(true);
    }

    /// Keeps `value` if it is the key that is awaited.
    #[inline]
    pub(super) fn see(&self, value: &dyn Display) {
        if self.awaits_key.get() {
            self.keep_key(value);
        }
    }

    fn keep_key(&self, key: &dyn Display) {
        self.awaits_key.set(false);
        self.key.set(Some(key.to_string()));
    }

    /// Ends the wait for a key. There is none if the map has ended, or has a list or a map in a key's place.
    pub(super) fn take_key(&self) -> Option<String> {
        self.awaits_key.set(false);
        self.key.take()
    }

    /// Notes that an error leaves an item of a list or a map. A path cannot lead into an item that has no name.
    #[cold]
    pub(super) fn leave(&self, item: Option<Segment>) {
        let mut left = self.left.borrow_mut();
        match item {
            Some(segment) => left.push(segment),
            None => left.clear(),
        }
    }

    pub(super) fn into_path(self) -> Path {
        self.left.into_inner().into_iter().rev().collect()
    }
}
