//! Many short texts in one allocation.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Error;

/// A list of texts, at four bytes each beyond their own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Labels {
    text: String,
    ends: Vec<u32>,
}

impl Labels {
    /// The texts `1` to `count`.
    pub(crate) fn numbered(count: usize) -> Result<Self, Error> {
        let (mut labels, mut digits) = (Self::default(), itoa::Buffer::new());
        (1..=count).try_for_each(|number| labels.push(digits.format(number)))?;
        Ok(labels)
    }

    pub(crate) fn push(&mut self, label: &str) -> Result<(), Error> {
        let end = u32::try_from(self.text.len() + label.len())
            .map_err(|_| Error::too_large("the text of the ids or names", "4 GB"))?;
        self.text.push_str(label);
        self.ends.push(end);
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether every text is empty.
    pub(crate) fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    /// The text at `index`; empty past the end, so that absent names need no storage.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..end as usize]
    }

    /// Each position whose text stands earlier too, in order, with the first such position.
    ///
    /// Sorting hashes reads memory in sequence, where a table of millions misses the cache.
    pub(crate) fn repeats(&self) -> Vec<(usize, usize)> {
        let hasher = DefaultHashBuilder::default();
        let key = |(position, label)| hasher.hash_one(label) << 32 | position as u64;
        let mut keys: Vec<u64> = self.iter().enumerate().map(key).collect();
        keys.sort_unstable();
        let position = |key: &u64| *key as u32 as usize;
        let mut repeats = Vec::new();
        for alike in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|alike| alike.len() > 1) {
            alike.sort_by_key(|key| self.get(position(key)));
            for same in alike.chunk_by(|a, b| self.get(position(a)) == self.get(position(b))) {
                repeats.extend(same[1..].iter().map(|again| (position(again), position(&same[0]))));
            }
        }
        repeats.sort_unstable();
        repeats
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// Finds a text's position in the [`Labels`] that it was built from.
#[derive(Clone, Debug)]
pub(crate) struct Lookup {
    positions: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Lookup {
    /// Indexes `labels`, and calls `repeated(first, again)` for each text seen before.
    pub(crate) fn new(labels: &Labels, mut repeated: impl FnMut(usize, usize)) -> Self {
        let hasher = DefaultHashBuilder::default();
        let mut positions = HashTable::with_capacity(labels.len());
        for (position, label) in labels.iter().enumerate() {
            let same = |other: &u32| labels.get(*other as usize) == label;
            let rehash = |other: &u32| hasher.hash_one(labels.get(*other as usize));
            match positions.entry(hasher.hash_one(label), same, rehash) {
                Entry::Occupied(first) => repeated(*first.get() as usize, position),
                Entry::Vacant(free) => drop(free.insert(position as u32)),
            }
        }
        Self { positions, hasher }
    }

    pub(crate) fn find(&self, labels: &Labels, label: &str) -> Option<usize> {
        let same = |other: &u32| labels.get(*other as usize) == label;
        self.positions.find(self.hasher.hash_one(label), same).map(|&position| position as usize)
    }
}
