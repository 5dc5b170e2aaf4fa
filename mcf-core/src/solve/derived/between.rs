//! Flow from one node to another, on top of a problem's own supplies.

use petgraph::visit::{EdgeRef, IntoEdges};

use crate::blocks::cycle::Cycle;
use crate::blocks::cycle::split::unit_cost;
use crate::blocks::dijkstra::Dijkstra;
use crate::blocks::residual::{Edge, Residual};
use crate::model::checked::{Sum, add, sub};
use crate::model::number::Convert;
use crate::{Error, NodeId, Number, Options, Problem, Solution, SolveError, Supply};

impl<F: Number, C: Number> Problem<F, C> {
    /// Sends `amount` from one node to another at least cost, besides the problem's own supplies.
    /// It is one solve of a copy with those two supplies changed, and any proof is about that copy.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with). Both nodes must have exact supplies, and these must
    /// still fit in `F`.
    pub fn solve_between(
        &self,
        from: NodeId,
        to: NodeId,
        amount: F,
        options: &Options,
    ) -> Result<Solution<F, C>, SolveError<F, C>> {
        let mut changed = self.clone();
        for (node, change) in [(from, add as fn(F, F) -> Option<F>), (to, sub)] {
            let reason = match changed.supply(node).ok_or(Error::UnknownNode(node))? {
                Supply::Exactly(supply) if let Some(supply) = change(supply, amount) => {
                    changed.set_supply(node, supply)?;
                    continue;
                }
                Supply::Exactly(supply) => format!(
                    "its supply of {supply} changed by {amount} is no finite {}; send less",
                    F::NAME
                ),
                _ => "its supply is inexact; send between nodes with exact supplies".into(),
            };
            return Err(Error::BadNode { node, reason }.into());
        }
        changed.solve_with(options)
    }

    /// What one more unit from one node to another would add to an optimum's cost, or `None` if no
    /// more can be sent. With float amounts it is the rate for a small enough amount.
    ///
    /// The difference of two potentials is only a lower bound on this. It is one shortest-path
    /// search of the residual graph, in O(m log m) time.
    ///
    /// # Errors
    /// If a node is unknown, `solution` is not an optimum of this problem as it now stands, or a
    /// path's cost passes `i128` or `f64`.
    pub fn marginal_cost(
        &self,
        solution: &Solution<F, C>,
        from: NodeId,
        to: NodeId,
    ) -> Result<Option<C::Wide>, Error> {
        let residual = Residual::new(self, solution.flows())?;
        let path = Paths::new(self, solution, from, to)?.cheapest(&residual)?;
        Ok(path.map(|path| path.cost()))
    }
}

/// Paths between two nodes, with potentials that leave no residual edge negative.
pub(super) struct Paths<C: Number> {
    potentials: Vec<C::Wide>,
    from: NodeId,
    to: NodeId,
}

impl<C: Number> Paths<C> {
    pub(super) fn new<F: Number>(
        problem: &Problem<F, C>,
        optimum: &Solution<F, C>,
        from: NodeId,
        to: NodeId,
    ) -> Result<Self, Error> {
        problem.supply(from.max(to)).ok_or(Error::UnknownNode(from.max(to)))?;
        let (expected, found) = (problem.node_count(), optimum.potentials.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the list of potentials", expected, found });
        }
        // The last is that of the outside.
        let potentials = optimum.potentials.iter().copied().chain([C::Wide::default()]).collect();
        Ok(Self { potentials, from, to })
    }

    fn cheapest<F: Number>(&self, residual: &Residual<F, C>) -> Result<Option<Cycle<F, C>>, Error> {
        let zero = C::Wide::default();
        let reduced: Vec<C::Wide> = residual
            .all_edges()
            .iter()
            .map(|edge| self.reduced_cost(edge))
            .collect::<Result<_, _>>()?;
        // For each node, its distance and the edge that leads to it.
        let mut reached = vec![None; residual.node_count()];
        let mut search = Dijkstra::new(residual.node_count(), u128::MAX);
        search.relax(self.from.0, rank(zero));
        reached[self.from.index()] = Some((zero, None));
        while let Some((node, _)) = search.settle().filter(|next| next.0 != self.to.0) {
            let here = reached[node as usize].map_or(zero, |(distance, _)| distance);
            for edge in residual.edges(NodeId(node)) {
                if search.labels[edge.to.index()] > rank(here) {
                    let distance = add(here, reduced[edge.id()]).ok_or_else(too_costly::<C>)?;
                    if search.relax(edge.to.0, rank(distance)) {
                        reached[edge.to.index()] = Some((distance, Some(edge.id())));
                    }
                }
            }
        }
        let Some((_, last)) = reached[self.to.index()] else { return Ok(None) };

        let before = |&by: &usize| reached[residual.all_edges()[by].from.index()]?.1;
        let path = residual.cycle(&std::iter::successors(last, before).collect::<Vec<_>>());
        unit_cost(path.steps())?;
        Ok(Some(path))
    }

    /// Never negative: what rounding takes below zero is put back.
    pub(super) fn reduced_cost<F: Number>(&self, edge: &Edge<F, C>) -> Result<C::Wide, Error> {
        let [from, to] = [edge.from, edge.to].map(|node| self.potentials[node.index()]);
        let mut sum: Sum<_> = [edge.cost, from].into_iter().collect();
        sum.subtract(to);
        let reduced = sum.total().ok_or_else(too_costly::<C>)?;
        let rounding =
            if C::IS_FLOAT { 1e-9 * (from.as_float().abs() + to.as_float().abs()) } else { 0.0 };
        if reduced.as_float() < -rounding {
            let reason = "the solution is not optimal here; solve the problem again".into();
            return Err(match edge.arc {
                Some(arc) => Error::BadArc { arc, reason },
                None => Error::BadNode { node: edge.from.min(edge.to), reason },
            });
        }
        Ok(if reduced.as_float() > 0.0 { reduced } else { C::Wide::default() })
    }
}

/// An integer in the same order as a distance. Floats that are not negative order as their bits.
fn rank<W: Number>(distance: W) -> u128 {
    if W::IS_FLOAT { distance.as_float().to_bits().into() } else { distance.as_int() as u128 }
}

pub(super) fn too_costly<C: Number>() -> Error {
    Error::out_of_range("the cost of a path", C::Wide::NAME, "state costs in larger units")
}
