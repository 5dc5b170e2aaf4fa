//! The sizes beyond which queues are not worked out.

use crate::Error;
use crate::domain::words::count;

pub(super) const PEOPLE: u64 = 5_000_000;
/// Summed over the routes. Each takes four bytes.
#[cfg(feature = "roads")]
pub(super) const ROUTE_LEGS: u64 = 50_000_000;
/// Summed over the people. Each takes about a tenth of a microsecond.
pub(super) const PASSAGES: u64 = 500_000_000;

pub(super) fn require(what: &str, found: u64, most: u64) -> Result<(), Error> {
    let most_text = count(most);
    match found <= most {
        true => Ok(()),
        false => Err(Error::mismatch(format!(
            "queues are worked out only if {what} are at most {most_text}; take a part of the city"
        ))),
    }
}
