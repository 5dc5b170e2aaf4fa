//! Why there is no answer.

use mcf_core::StopReason;

/// Why a scenario has no answer. Each message names the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A building or a shelter whose id, count or position cannot be used.
    #[error("{id:?}: {reason}")]
    #[non_exhaustive]
    BadSite {
        /// Its id.
        id: String,
        /// The cause and the remedy.
        reason: String,
    },

    /// A speed, a time or a distance that is negative, not a number or too large.
    #[error("{what} is {found}; it must be {expected}")]
    #[non_exhaustive]
    BadValue {
        /// The quantity.
        what: String,
        /// Its value.
        found: String,
        /// The values it may have.
        expected: &'static str,
    },

    /// Parts that do not fit together, such as a plan made for another city.
    #[error("{reason}")]
    #[non_exhaustive]
    Mismatch {
        /// The cause and the remedy.
        reason: String,
    },

    /// A size or a sum past what can be computed exactly.
    #[error("{reason}")]
    #[non_exhaustive]
    TooLarge {
        /// The quantity, its bound and the remedy.
        reason: String,
    },

    /// The scenario's [time limit](crate::Scenario::time_limit) passed, or it was
    /// [cancelled](crate::Scenario::cancel_with).
    #[error("{reason}")]
    #[non_exhaustive]
    Stopped {
        /// Which of the two.
        reason: StopReason,
    },

    /// The answer failed its [check](crate::Scenario::verify). No input should cause this.
    #[error("the answer failed its check ({reason}); this is a fault in evac, please report it")]
    #[non_exhaustive]
    Unverified {
        /// What the check found.
        reason: String,
    },
}

impl Error {
    pub(crate) fn mismatch(reason: impl Into<String>) -> Self {
        Self::Mismatch { reason: reason.into() }
    }

    pub(crate) fn too_large(what: impl ToString, limit: impl ToString) -> Self {
        let (what, limit) = (what.to_string(), limit.to_string());
        Self::TooLarge { reason: format!("{what} is over the limit of {limit}; split the city") }
    }

    pub(crate) fn bad_value(what: impl Into<String>, found: f64, expected: &'static str) -> Self {
        Self::BadValue { what: what.into(), found: format!("{found:?}"), expected }
    }
}
