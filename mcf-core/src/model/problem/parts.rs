//! The values that a problem is made of.

use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use num_traits::Unsigned;

use crate::{ArcId, Error, NodeId, Number};

/// The least and the most that an arc may carry. Either may be negative.
///
/// A number converts to `0..=number`, `lower..=upper` to itself and `lower..` to no upper limit. A
/// lower bound that is left out is zero, as in `..=5` and `..`. An upper bound of floating-point
/// infinity also means no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds<F> {
    pub(crate) lower: F,
    pub(crate) upper: Option<F>,
}

impl<F: Number> Bounds<F> {
    /// From `lower` to `upper`, both included; `None` is no limit.
    pub fn new(lower: F, upper: Option<F>) -> Self {
        let is_limit = |upper: &F| !(F::IS_FLOAT && upper.as_float() == f64::INFINITY);
        Self { lower, upper: upper.filter(is_limit) }
    }

    /// From zero to an unsigned capacity. One that `F` cannot hold, such as `u64::MAX`, is no limit.
    pub fn up_to(capacity: impl Unsigned + TryInto<i128>) -> Self {
        Self::new(F::zero(), capacity.try_into().ok().and_then(F::from_int))
    }

    /// The least flow.
    pub fn lower(self) -> F {
        self.lower
    }

    /// The most flow, or `None` if there is no limit.
    pub fn upper(self) -> Option<F> {
        self.upper
    }
}

impl<F: Number> From<F> for Bounds<F> {
    fn from(capacity: F) -> Self {
        Self::new(F::zero(), Some(capacity))
    }
}

impl<F: Number> From<RangeInclusive<F>> for Bounds<F> {
    fn from(range: RangeInclusive<F>) -> Self {
        Self::new(*range.start(), Some(*range.end()))
    }
}

impl<F: Number> From<RangeFrom<F>> for Bounds<F> {
    fn from(range: RangeFrom<F>) -> Self {
        Self::new(range.start, None)
    }
}

impl<F: Number> From<RangeToInclusive<F>> for Bounds<F> {
    fn from(range: RangeToInclusive<F>) -> Self {
        Self::new(F::zero(), Some(range.end))
    }
}

impl<F: Number> From<RangeFull> for Bounds<F> {
    fn from(_: RangeFull) -> Self {
        Self::new(F::zero(), None)
    }
}

/// What a node puts into the network: its outflow minus its inflow.
///
/// A number converts to [`Exactly`](Self::Exactly). The other amounts must not be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Supply<F> {
    /// This much: positive for a source, negative for a sink, zero to pass everything on.
    Exactly(F),
    /// A source that gives anything from zero to this much.
    GivesAtMost(F),
    /// A source that gives this much or more.
    GivesAtLeast(F),
    /// A sink that takes anything from zero to this much.
    TakesAtMost(F),
    /// A sink that takes this much or more.
    TakesAtLeast(F),
}

impl<F: Number> Supply<F> {
    /// A source that gives exactly this unsigned amount.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if `F` cannot hold it.
    pub fn source(amount: impl Unsigned + TryInto<i128>) -> Result<Self, Error> {
        let too_large = || Error::out_of_range("a supply", F::NAME, "use a wider type for amounts");
        amount.try_into().ok().and_then(F::from_int).map(Self::Exactly).ok_or_else(too_large)
    }

    /// A sink that takes exactly this unsigned amount.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if `F` cannot hold it.
    pub fn sink(amount: impl Unsigned + TryInto<i128>) -> Result<Self, Error> {
        Ok(Self::Exactly(-Self::source(amount)?.amount()))
    }

    pub(crate) fn amount(self) -> F {
        let (Self::Exactly(amount)
        | Self::GivesAtMost(amount)
        | Self::GivesAtLeast(amount)
        | Self::TakesAtMost(amount)
        | Self::TakesAtLeast(amount)) = self;
        amount
    }
}

impl<F: Number> From<F> for Supply<F> {
    fn from(amount: F) -> Self {
        Self::Exactly(amount)
    }
}

/// An arc as it stands in a [`Problem`](crate::Problem).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ArcData<F, C> {
    /// Its id.
    pub id: ArcId,
    /// The node that it leaves.
    pub tail: NodeId,
    /// The node that it enters.
    pub head: NodeId,
    /// The least and the most that it may carry.
    pub bounds: Bounds<F>,
    /// The cost of each unit that it carries.
    pub cost: C,
}
