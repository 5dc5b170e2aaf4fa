//! Following an arc, either way.

use crate::model::checked::{sub, widen};
use crate::model::error::costs_too_large;
use crate::model::number::Convert;
use crate::{ArcData, ArcId, Error, NodeId, Number};

/// Which way an arc is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// From tail to head: the arc carries more, at its cost.
    Forward,
    /// From head to tail: the arc carries less, and its cost is refunded.
    Backward,
}

impl Direction {
    pub(crate) fn change(self) -> &'static str {
        if self == Self::Forward { "more" } else { "less" }
    }
}

/// One arc of a cycle or path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step<C: Number = i64> {
    /// The arc.
    pub arc: ArcId,
    /// Whether it is to carry more or less.
    pub direction: Direction,
    /// The node that the step leaves: the arc's tail if forward, its head if backward.
    pub from: NodeId,
    /// The node that the step enters.
    pub to: NodeId,
    /// The cost of each unit: the arc's own if forward, its negative if backward.
    pub cost: C::Wide,
}

impl<C: Number> Step<C> {
    pub(crate) fn along<F>(arc: ArcData<F, C>, direction: Direction) -> Result<Self, Error> {
        let (from, to, cost) = match direction {
            Direction::Forward => (arc.tail, arc.head, Some(widen(arc.cost))),
            Direction::Backward => (arc.head, arc.tail, sub(Default::default(), widen(arc.cost))),
        };
        let cost = cost.ok_or_else(|| costs_too_large("a refunded cost", C::Wide::NAME))?;
        Ok(Self { arc: arc.id, direction, from, to, cost })
    }
}
