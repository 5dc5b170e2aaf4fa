//! Sets of columns, each stored once.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Default)]
pub(crate) struct Sets {
    /// Each in increasing order. They are numbered as they come, so the hash decides nothing.
    pub(crate) columns: Vec<Vec<u32>>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Sets {
    /// The number of a set, which is added if it is new.
    pub(crate) fn intern(&mut self, set: &[u32]) -> u32 {
        let Self { columns, numbers, hasher } = self;
        let stored = |&number: &u32| columns[number as usize].as_slice();
        let entry = numbers.entry(
            hasher.hash_one(set),
            |it| stored(it) == set,
            |it| hasher.hash_one(stored(it)),
        );
        let number = *entry.or_insert(columns.len() as u32).get();
        if number as usize == columns.len() {
            columns.push(set.to_vec());
        }
        number
    }
}
