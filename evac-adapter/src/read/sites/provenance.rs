//! What the tables that refer to some sites must know about their file.

use std::collections::HashSet;

use crate::domain::city::labels::{Labels, Lookup};

#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Provenance {
    /// Folded.
    pub id_header: String,
    /// Whether the ids are only the numbers of the rows, for want of others.
    pub is_numbered: bool,
    /// Columns that are not the ids, but by which another table might know the sites.
    pub other_keys: Vec<Key>,
    /// Whether filters left rows out, beside any that were incomplete.
    pub is_filtered: bool,
    /// The indices of the sites that the filters exclude, and that were read all the same.
    pub admitted: Vec<usize>,
    /// The ids, names and keys of the rows that were left out.
    pub skipped_labels: HashSet<String>,
    /// Their places among all rows, from 0, ascending.
    pub skipped_places: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(in crate::read) struct Key {
    pub header: String,
    /// One for each site.
    pub labels: Labels,
}

impl Key {
    /// `None` unless its labels are distinct.
    pub fn index(&self) -> Option<OtherKey<'_>> {
        let mut is_distinct = true;
        let lookup = Lookup::new(&self.labels, |_, _| is_distinct = false);
        is_distinct.then_some(OtherKey { labels: &self.labels, lookup })
    }
}

/// Finds sites by a [`Key`], in place of their ids.
pub(in crate::read) struct OtherKey<'a> {
    labels: &'a Labels,
    lookup: Lookup,
}

impl OtherKey<'_> {
    pub fn find(&self, label: &str) -> Option<usize> {
        self.lookup.find(self.labels, label)
    }
}
