//! Potentials for the true costs, once the flow is optimal.

use crate::blocks::cycle::search::{Edge, Found, search};
use crate::model::fixed_point::Unit;
use crate::runtime::Runtime;
use crate::solve::Failure;
use crate::{ArcId, Error, NodeId, Problem};

/// The digits given to the most that one residual edge can gain.
const BITS: u32 = 90;

/// What the first round found.
pub(super) struct FirstRound {
    pub(super) unit: Unit,
    pub(super) potentials: Vec<i128>,
    /// No other arc's reduced cost changes its sign later.
    pub(super) doubtful: Vec<ArcId>,
}

pub(super) struct Optimal<'a> {
    pub(super) problem: &'a Problem<i128, i128>,
    pub(super) costs: &'a [f64],
    pub(super) flows: &'a [i128],
}

impl Optimal<'_> {
    /// The potential of `origin` is zero.
    pub(super) fn potentials(
        &self,
        first: &FirstRound,
        origin: Option<NodeId>,
        runtime: &mut Runtime,
    ) -> Result<Vec<f64>, Failure<i128>> {
        let (unit, counts) = match self.keeps_small_costs(first) {
            true => self.corrected(first, runtime)?,
            false => self.shortest_distances(runtime)?,
        };
        // Shifted before rounding, which would lose the small differences between large potentials.
        let base =
            origin.map_or(counts.iter().copied().max(), |origin| Some(counts[origin.index()]));
        let potentials: Vec<f64> =
            counts.iter().map(|count| unit.times(count - base.unwrap_or(0))).collect();
        if potentials.iter().any(|potential| potential.is_infinite()) {
            let remedy = "state costs in larger units";
            return Err(Error::out_of_range("a potential", "the range of f64", remedy).into());
        }
        Ok(potentials)
    }

    /// Whether the first round's potentials are close enough together for floats to keep the least
    /// cost's digits. A prohibitive cost, or a part that is cut off, can put them needlessly far apart.
    fn keeps_small_costs(&self, first: &FirstRound) -> bool {
        let range =
            |(least, most): (i128, i128), &value: &i128| (least.min(value), most.max(value));
        let (least, most) = first.potentials.iter().fold((0, 0), range);
        let sizes = self.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let (smallest, largest) =
            sizes.fold((f64::MAX, 0.0), |(least, most), size| (size.min(least), size.max(most)));
        let spread = first.unit.times(most - least);
        smallest <= largest
            && spread <= 4096.0 * largest
            && spread.max(largest) <= Unit(28).times(1) * smallest
    }

    /// The first round's potentials, plus shortest distances in their reduced costs. Those are less
    /// than a unit for each node, so only the arcs in doubt can matter.
    fn corrected(
        &self,
        first: &FirstRound,
        runtime: &mut Runtime,
    ) -> Result<(Unit, Vec<i128>), Failure<i128>> {
        // No cost then loses a digit: none has more than 53, and they are within 2^28 of each other.
        let largest = self.costs.iter().fold(0.0, |most: f64, cost| most.max(cost.abs()));
        let unit = Unit::holding(largest, BITS).min(first.unit);
        let rough = |node: u32| first.potentials[node as usize] << (first.unit.0 - unit.0);
        let edges = self.residual(first.doubtful.iter().map(|arc| arc.index()));
        let reduced = |(tail, head, cost)| Edge {
            tail,
            head,
            cost: unit.count_up(cost) + rough(tail) - rough(head),
        };
        let mut distances = self.distances(edges.map(reduced).collect(), runtime)?;
        (0..).zip(&mut distances).for_each(|(node, distance)| *distance += rough(node));
        Ok((unit, distances))
    }

    /// These are the least in size of all potentials that prove the flow optimal.
    fn shortest_distances(
        &self,
        runtime: &mut Runtime,
    ) -> Result<(Unit, Vec<i128>), Failure<i128>> {
        let residual = self.residual(0..self.costs.len());
        let unit = Unit::holding(
            residual.clone().fold(0.0, |gain: f64, (.., cost)| gain.max(-cost)),
            BITS,
        );
        // No path gains enough to make up for an edge dearer than this.
        let useless = unit.times(1 << (BITS + 32));
        let edges = residual.filter(|&(.., cost)| cost < useless);
        let edges = edges.map(|(tail, head, cost)| Edge { tail, head, cost: unit.count_up(cost) });
        Ok((unit, self.distances(edges.collect(), runtime)?))
    }

    fn residual(
        &self,
        arcs: impl Iterator<Item = usize> + Clone,
    ) -> impl Iterator<Item = (u32, u32, f64)> + Clone {
        arcs.flat_map(|index| {
            let (arc, cost, flow) =
                (self.problem.arc_at(index), self.costs[index], self.flows[index]);
            let forward =
                (arc.bounds.upper != Some(flow)).then_some((arc.tail.0, arc.head.0, cost));
            let backward = (arc.bounds.lower != flow).then_some((arc.head.0, arc.tail.0, -cost));
            forward.into_iter().chain(backward)
        })
    }

    fn distances(
        &self,
        edges: Vec<Edge>,
        runtime: &mut Runtime,
    ) -> Result<Vec<i128>, Failure<i128>> {
        match search(self.problem.node_count(), &edges, runtime) {
            Ok(Found::Distances(distances)) => Ok(distances),
            Ok(Found::Cycle(_)) => {
                unreachable!("an optimal flow leaves no negative cycle, and rounding up makes none")
            }
            Err(reason) => Err(Failure::Stopped(reason, Some(self.flows.to_vec()))),
        }
    }
}
