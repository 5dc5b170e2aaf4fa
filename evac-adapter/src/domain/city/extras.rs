//! What a table says of its sites beyond their ids, counts and positions.

use super::labels::Labels;
use crate::Error;

/// Each list may be shorter than the sites; the rest are blank. Those under a header are not.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub addresses: Labels,
    pub phones: Labels,
    /// People a minute.
    pub doors: Vec<Option<f64>>,
    pub unlimited: Vec<bool>,
    /// The columns that were asked for, each under the header as it was asked.
    pub texts: Vec<(String, Labels)>,
    pub counts: Vec<(String, Vec<u64>)>,
    pub marks: Vec<(String, Vec<bool>)>,
}

impl Extras {
    /// Puts those of further sites after the first `len`.
    pub(crate) fn append(&mut self, len: usize, more: &Self) -> Result<(), Error> {
        fn join<T: Clone + Default>(own: &mut Vec<T>, len: usize, more: &[T]) {
            own.resize(len, T::default());
            own.extend_from_slice(more);
        }
        let join_texts = |own: &mut Labels, more: &Labels| {
            (own.len()..len).map(|_| "").chain(more.iter()).try_for_each(|text| own.push(text))
        };
        join_texts(&mut self.addresses, &more.addresses)?;
        join_texts(&mut self.phones, &more.phones)?;
        join(&mut self.doors, len, &more.doors);
        join(&mut self.unlimited, len, &more.unlimited);
        self.texts.retain(|(header, _)| under(&more.texts, header).is_some());
        for (header, own) in &mut self.texts {
            under(&more.texts, header).map_or(Ok(()), |more| join_texts(own, more))?;
        }
        self.counts
            .retain_mut(|(h, own)| under(&more.counts, h).map(|m| join(own, len, m)).is_some());
        self.marks
            .retain_mut(|(h, own)| under(&more.marks, h).map(|m| join(own, len, m)).is_some());
        Ok(())
    }
}

pub(super) fn under<'a, T>(columns: &'a [(String, T)], header: &str) -> Option<&'a T> {
    columns.iter().find(|(own, _)| own == header).map(|(_, column)| column)
}
