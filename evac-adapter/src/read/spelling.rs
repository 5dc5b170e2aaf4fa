//! Suggests what an unknown id was meant to be.

use super::note::Quoted;
use crate::Sites;

/// Effort is counted in pairs of letters compared. This much takes about a third of a second.
const EFFORT: usize = 250_000_000;
/// The effort of one comparison, beyond its letters.
const OVERHEAD: usize = 50;

/// Has a fixed effort to spend, so that many unknown ids in a large city are not quadratic.
pub(super) struct Speller {
    effort_left: usize,
}

impl Speller {
    pub fn new() -> Self {
        Self { effort_left: EFFORT }
    }

    /// A sentence without its full stop, on an `id` that is no `noun` among `sites`.
    pub fn unknown(&mut self, noun: &str, id: &str, sites: &Sites) -> String {
        let start = format!("there is no {noun} {}", Quoted(id));
        match self.nearest(id, sites) {
            Some(nearest) => format!("{start}; the nearest spelling is {}", Quoted(nearest)),
            None if sites.is_empty() => start,
            None => format!("{start}; their ids look like {}", Quoted(sites.ids.get(0))),
        }
    }

    fn nearest<'s>(&mut self, id: &str, sites: &'s Sites) -> Option<&'s str> {
        // A spreadsheet turns 007 into 7, and a data frame turns 7 into 7.0.
        let number = id.parse::<f64>().ok();
        let is_same = |other: &&str| {
            other.eq_ignore_ascii_case(id) || (number.is_some() && other.parse().ok() == number)
        };
        self.effort_left = self.effort_left.checked_sub(sites.len().saturating_mul(10))?;
        if let Some(same) = sites.ids.iter().find(is_same) {
            return Some(same);
        }
        let length = id.chars().count();
        let (mut nearest, mut to_beat) = (None, length.div_ceil(2) + 1);
        for (index, other) in sites.ids.iter().enumerate() {
            // A misspelt name leads to its id as well.
            for text in [other, sites.names.get(index)] {
                let other_length = text.chars().count();
                if text.is_empty() || length.abs_diff(other_length) >= to_beat {
                    continue;
                }
                self.effort_left =
                    self.effort_left.saturating_sub(OVERHEAD + length * other_length);
                if self.effort_left == 0 {
                    return None;
                }
                let distance = strsim::osa_distance(id, text);
                if distance < to_beat {
                    (nearest, to_beat) = (Some(other), distance);
                }
            }
            if nearest.is_some() && to_beat <= 1 {
                break;
            }
        }
        nearest
    }
}
