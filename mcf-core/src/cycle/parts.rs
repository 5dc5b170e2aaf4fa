//! A cycle and its steps.

use std::fmt;

use crate::checked::{Sum, widen};
use crate::{ArcId, NodeId, Number, Problem};

/// Which way an arc is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// From tail to head: the arc carries more, at its cost.
    Forward,
    /// From head to tail: the arc carries less, and its cost is refunded.
    Backward,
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

/// A way to change a flow that keeps every supply met: send more around these steps.
///
/// No node is visited twice. Where supplies are inexact, a cycle may close through the world
/// outside the network: its steps are then a path, and [`ends`](Self::ends) names the two nodes
/// whose supplies absorb the change. All methods take constant time.
#[derive(Clone, Debug, PartialEq)]
pub struct Cycle<F: Number = i64, C: Number = i64> {
    pub(crate) steps: Vec<Step<C>>,
    pub(crate) cost: C::Wide,
    pub(crate) bottleneck: Option<F::Wide>,
}

impl<F: Number, C: Number> Cycle<F, C> {
    /// From the steps of a simple cycle in order, less any to and from the outside node.
    pub(crate) fn new(mut steps: Vec<Step<C>>, bottleneck: Option<F::Wide>) -> Self {
        let after_gap = steps.windows(2).position(|pair| pair[0].to != pair[1].from);
        steps.rotate_left(after_gap.map_or(0, |index| index + 1));
        // Callers check that the cost of a simple path is in range.
        let cost = steps.iter().map(|step| step.cost).collect::<Sum<_>>().saturated();
        Self { steps, cost, bottleneck }
    }

    /// The cycle that follows these unlimited arcs forward, in order; ids past the problem's own
    /// are its outside arcs.
    pub(crate) fn unlimited(problem: &Problem<F, C>, arcs: Vec<ArcId>) -> Self {
        let steps = arcs.into_iter().filter_map(|arc| problem.arc(arc)).map(|arc| Step {
            arc: arc.id,
            direction: Direction::Forward,
            from: arc.tail,
            to: arc.head,
            cost: widen(arc.cost),
        });
        Self::new(steps.collect(), None)
    }

    /// The steps, each starting where the one before it ends.
    pub fn steps(&self) -> &[Step<C>] {
        &self.steps
    }

    /// What each unit sent around the cycle adds to the total cost.
    pub fn cost(&self) -> C::Wide {
        self.cost
    }

    /// The most that can be sent around the cycle, or `None` if there is no limit.
    pub fn bottleneck(&self) -> Option<F::Wide> {
        self.bottleneck
    }

    /// If the cycle changes inexact supplies: the node that gives more (or takes less), where the
    /// steps start, and the node that takes more (or gives less), where they end.
    pub fn ends(&self) -> Option<(NodeId, NodeId)> {
        let (start, end) = (self.steps.first()?.from, self.steps.last()?.to);
        (start != end).then_some((start, end))
    }
}

impl<F: Number, C: Number> fmt::Display for Cycle<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        match self.bottleneck {
            Some(most) => write!(f, "up to {most} can be sent ")?,
            None => f.write_str("any amount can be sent ")?,
        }
        match self.ends() {
            Some((start, end)) => write!(f, "from node {start} to node {end}")?,
            None => f.write_str("around a cycle")?,
        }
        write!(f, " at a cost of {} a unit, by", self.cost)?;
        for (index, step) in self.steps.iter().take(SHOWN).enumerate() {
            let comma = if index == 0 { "" } else { "," };
            let change = if step.direction == Direction::Forward { "more" } else { "less" };
            write!(f, "{comma} {change} on arc {}", step.arc)?;
        }
        if self.steps.len() > SHOWN {
            write!(f, " and {} further steps", self.steps.len() - SHOWN)?;
        }
        Ok(())
    }
}
