//! The residents' page.

mod wording;

use std::io::{self, Write};

pub(crate) use self::wording::Wording;
use super::About;
use crate::maps::Mapped;
use crate::{Outcome, Verdict};

/// Whether residents may be shown this outcome: an invalid plan would send them wrong.
pub(crate) fn is_publishable(outcome: &Outcome) -> bool {
    outcome.audit().is_none_or(|audit| audit.verdict() != Verdict::Invalid)
}

pub(crate) fn write(
    _scenarios: &[(Mapped<'_>, &About)],
    _wording: &Wording,
    _out: impl Write,
) -> io::Result<()> {
    Err(io::Error::other("the residents' page cannot be written yet"))
}
