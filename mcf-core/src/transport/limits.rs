//! The ranges of numbers, and the values reserved outside them.

use crate::Error;

/// Stands for no row, column or node.
pub(crate) const NONE: u32 = u32::MAX;

/// Stands for the cost or value of a pair that cannot be used.
pub(crate) const UNUSABLE: i64 = i64::MAX;

/// The cost of leaving a unit over: the M of the big-M method.
///
/// By [`cost_bound`], no path or cycle costs more than 2^59 either way. So placing a unit always
/// pays, every price lies within 2^59 of zero or of this cost, and no value overflows.
pub(crate) const BIG_M: i64 = 1 << 61;

/// The cost of each unit by which a column falls short of its minimum load. It too is above the cost
/// of any path. It is never weighed against [`BIG_M`], as placing a unit lowers no load.
pub(crate) const SHORTFALL: i64 = 1 << 60;

/// The largest magnitude of a cost, with the charge added, among this many columns.
pub(crate) fn cost_bound(columns: usize) -> i64 {
    (1 << 58) / (columns as i64 + 2)
}

/// Whether a price or potential includes [`BIG_M`].
pub(crate) fn is_short(price: i64) -> bool {
    price > BIG_M / 2
}

pub(crate) const COARSER_UNIT: &str = "state costs in a coarser unit, or set a cost limit";

/// The longest list of any kind. It is below 2^30, so that positions and their doubles fit in a `u32`.
pub(super) const MOST_ITEMS: usize = 1_000_000_000;

pub(crate) fn check_count(what: &str, count: usize) -> Result<(), Error> {
    if count > MOST_ITEMS {
        return Err(Error::out_of_range(
            what,
            format!("{MOST_ITEMS} entries"),
            "split the problem",
        ));
    }
    Ok(())
}

/// Checks the number of a row, column or node (the `noun`) that `what` names.
#[inline]
pub(crate) fn index(what: &str, noun: &str, index: usize, count: usize) -> Result<u32, Error> {
    if index < count.min(MOST_ITEMS) {
        return Ok(index as u32);
    }
    let (what, bound) = (format!("{noun} {index} in {what}"), format!("the {count} {noun}s"));
    Err(Error::out_of_range(what, bound, "number them from zero"))
}
