//! A cycle.

use std::fmt;

use crate::model::checked::{Sum, add, cast, sub, widen};
use crate::model::number::Convert;
use crate::model::step::{Direction, Step};
use crate::{ArcData, ArcId, Error, NodeId, Number, Problem};

/// Turns the steps of a simple cycle, less those of the outside node, so that they start after it.
pub(crate) fn start_after_gap<C: Number>(steps: &mut [Step<C>]) {
    let gap = steps.windows(2).position(|pair| pair[0].to != pair[1].from);
    steps.rotate_left(gap.map_or(0, |index| index + 1));
}

/// Where the steps start and end, unless that is the same node.
pub(crate) fn ends<C: Number>(steps: &[Step<C>]) -> Option<(NodeId, NodeId)> {
    Some((steps.first()?.from, steps.last()?.to)).filter(|(start, end)| start != end)
}

/// A way to change a flow that keeps every supply met: send more around these steps.
///
/// No node is visited twice. Where supplies are inexact, a cycle may close through the world
/// outside the network: its steps are then a path, and [`ends`](Self::ends) names the two nodes
/// whose supplies absorb the change. Reading a cycle takes constant time.
#[derive(Clone, Debug, PartialEq)]
pub struct Cycle<F: Number = i64, C: Number = i64> {
    pub(crate) steps: Vec<Step<C>>,
    pub(crate) cost: C::Wide,
    pub(crate) bottleneck: Option<F::Wide>,
}

impl<F: Number, C: Number> Cycle<F, C> {
    /// From the steps of a simple cycle in order, less any to and from the outside node.
    pub(crate) fn new(mut steps: Vec<Step<C>>, bottleneck: Option<F::Wide>) -> Self {
        start_after_gap(&mut steps);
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
        ends(&self.steps)
    }

    /// Sends the bottleneck amount around the cycle, in time linear in its length. Float flows that
    /// come within rounding of a bound are set to it. Only the arcs' bounds are checked.
    ///
    /// # Errors
    /// The flows are left as they were if they are not one for each arc, the cycle has no
    /// bottleneck, or an arc is unknown or would pass its bounds or the range of `F`.
    pub fn apply(&self, problem: &Problem<F, C>, flows: &mut [F]) -> Result<(), Error> {
        problem.validate_flow_count(flows)?;
        let amount = self.bottleneck.ok_or_else(|| {
            Error::out_of_range(
                "the cycle's room",
                "every limit",
                "give one of its arcs a capacity",
            )
        })?;
        // Going along one arc and back again changes nothing.
        if matches!(&self.steps[..], [there, back] if there.arc == back.arc) {
            return Ok(());
        }
        let moved = |step: &Step<C>| {
            let arc = problem.arc(step.arc).ok_or(Error::UnknownArc(step.arc))?;
            move_flow(arc, flows[step.arc.index()], step.direction, amount)
        };
        let changed: Vec<F> = self.steps.iter().map(moved).collect::<Result<_, _>>()?;
        self.steps.iter().zip(changed).for_each(|(step, flow)| flows[step.arc.index()] = flow);
        Ok(())
    }
}

fn move_flow<F: Number, C>(
    arc: ArcData<F, C>,
    flow: F,
    direction: Direction,
    amount: F::Wide,
) -> Result<F, Error> {
    let (moved, bound) = match direction {
        Direction::Forward => (add(widen(flow), amount), arc.bounds.upper),
        Direction::Backward => (sub(widen(flow), amount), Some(arc.bounds.lower)),
    };
    if let (true, Some(moved), Some(bound)) = (F::IS_FLOAT, moved, bound) {
        let size = flow.as_float().abs().max(amount.as_float());
        let past = (moved.as_float() - bound.as_float())
            * if direction == Direction::Forward { 1.0 } else { -1.0 };
        // Earlier cycles have left their rounding in the flow, so more is forgiven past the bound.
        let rounding = crate::model::flow::epsilon::<F>() * size;
        if (-2.0 * rounding..=4096.0 * rounding).contains(&past) {
            return Ok(bound);
        }
    }
    let within = |moved: &F| {
        *moved >= arc.bounds.lower && arc.bounds.upper.is_none_or(|upper| *moved <= upper)
    };
    moved.and_then(cast).filter(within).ok_or_else(|| match bound {
        Some(_) => {
            let reason = format!(
                "it carries {flow} and has no room for {amount} {}; find the cycle again for this flow",
                direction.change()
            );
            Error::BadArc { arc: arc.id, reason }
        }
        None => Error::out_of_range(format!("the flow on arc {}", arc.id), F::NAME, "use a wider type"),
    })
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
        write!(f, " at a cost of {} a unit", self.cost)?;
        for (index, step) in self.steps.iter().take(SHOWN).enumerate() {
            let lead_in = if index == 0 { ", by" } else { "," };
            write!(f, "{lead_in} {} on arc {}", step.direction.change(), step.arc)?;
        }
        if self.steps.len() > SHOWN {
            write!(f, " and {} further steps", self.steps.len() - SHOWN)?;
        }
        Ok(())
    }
}
