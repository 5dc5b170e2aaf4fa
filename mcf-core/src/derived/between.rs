//! Flow from one node to another, on top of a problem's own supplies.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::visit::{EdgeRef, IntoEdges};

use crate::checked::{Sum, add, product, sub};
use crate::control::Control;
use crate::cycle::Cycle;
use crate::cycle::split::unit_cost;
use crate::number::Convert;
use crate::residual::{Edge, Residual};
use crate::{Error, NodeId, Number, Options, Problem, Solution, SolveError, Stopped, Supply};

/// The least total cost against the amount sent between two nodes. It is convex and piecewise
/// linear.
#[derive(Clone, Debug, PartialEq)]
pub struct CostCurve<F: Number = i64, C: Number = i64> {
    points: Vec<(F::Wide, F::Total<C>)>,
    slopes: Vec<C::Wide>,
}

impl<F: Number, C: Number> CostCurve<F, C> {
    /// The amount and the total cost at each corner, from an amount of zero upwards.
    pub fn points(&self) -> &[(F::Wide, F::Total<C>)] {
        &self.points
    }

    /// The cost of each further unit after each point; they rise strictly. The last point has one
    /// only if there is no limit to the amount.
    pub fn slopes(&self) -> &[C::Wide] {
        &self.slopes
    }

    /// The most that can be sent, or `None` if there is no limit.
    pub fn max_amount(&self) -> Option<F::Wide> {
        self.points.get(self.slopes.len()).map(|&(amount, _)| amount)
    }

    /// The least total cost of sending `amount`, by binary search. It is `None` if the amount is
    /// negative or more than can be sent, or the cost passes `i128` or `f64`.
    pub fn cost_at(&self, amount: F::Wide) -> Option<F::Total<C>> {
        let index = self.points.partition_point(|point| point.0 <= amount).checked_sub(1)?;
        let (start, cost) = self.points[index];
        if start == amount {
            return Some(cost);
        }
        add(cost, product(sub(amount, start)?, *self.slopes.get(index)?)?)
    }
}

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

    /// The least cost of every amount that can be sent from one node to another, besides the
    /// problem's own supplies.
    ///
    /// ```
    /// # use mcf_core::{Options, Problem};
    /// let mut problem: Problem = Problem::new();
    /// let [s, t] = [0, 0].map(|supply| problem.add_node(supply));
    /// problem.add_arc(s, t, 3, 1);
    /// problem.add_arc(s, t, 2, 5);
    /// let curve = problem.cost_curve(s, t, &Options::new())?;
    /// assert_eq!(curve.points(), [(0, 0), (3, 3), (5, 13)]);
    /// assert_eq!(curve.cost_at(4), Some(8));
    ///
    /// let four = problem.solve_between(s, t, 4, &Options::new())?;
    /// assert_eq!(four.cost(), 8);
    /// assert_eq!(problem.marginal_cost(&problem.solve()?, s, t)?, Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// It takes one solve, and then an O(m log m) search for each path that fills: at most nm for
    /// each corner, and usually one or two. Some networks have exponentially many corners.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with) with nothing sent. Both nodes must be known, each
    /// arc's flow must fit in `F`, and each point in `i128` or `f64`.
    pub fn cost_curve(
        &self,
        from: NodeId,
        to: NodeId,
        options: &Options,
    ) -> Result<CostCurve<F, C>, SolveError<F, C>> {
        let mut control = Control::new(options);
        let start = self.solve_with(options)?;
        let mut paths = Paths::new(self, &start, from, to)?;
        let (mut sent, mut cost, mut flows) = (F::Wide::default(), start.cost, start.flows);
        let mut curve = CostCurve { points: vec![(sent, cost)], slopes: Vec::new() };
        let too_large = || {
            let what = "a point of the cost curve";
            Error::out_of_range(what, "i128 or f64", "state amounts or costs in larger units")
        };
        loop {
            let stopped = |reason| SolveError::Stopped(Stopped { reason, best: None });
            control.spend(self.node_count() + self.arc_count()).map_err(stopped)?;
            let mut nets = self.nets(&flows)?;
            for (node, change) in [(from, sub as fn(_, _) -> _), (to, add)] {
                let net = &mut nets[node.index()];
                net.amount = change(net.amount, sent).ok_or_else(too_large)?;
                net.doubt = net.doubt
                    + Convert::from_float(sent.as_float() * 4.0 * crate::flow::epsilon::<F>());
            }
            let residual = Residual::of_feasible(self, &flows, &nets)?;
            let Some(path) = paths.cheapest(&residual)? else { return Ok(curve) };
            if curve.slopes.last().is_some_and(|&slope| path.cost() <= slope) {
                curve.points.pop();
            } else {
                curve.slopes.push(path.cost());
            }
            let Some(amount) = path.bottleneck() else { return Ok(curve) };
            path.apply(self, &mut flows)?;
            sent = add(sent, amount).ok_or_else(too_large)?;
            let more = product(amount, path.cost());
            cost = more.and_then(|more| add(cost, more)).ok_or_else(too_large)?;
            curve.points.push((sent, cost));
        }
    }
}

/// Successive cheapest paths. The potentials leave no residual edge negative, and go on doing so
/// when flow is sent along a path returned.
struct Paths<C: Number> {
    potentials: Vec<C::Wide>,
    from: NodeId,
    to: NodeId,
}

impl<C: Number> Paths<C> {
    fn new<F: Number>(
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

    /// Dijkstra's search. Ties go to the fewest edges, which bounds the number of equal paths.
    fn cheapest<F: Number>(
        &mut self,
        residual: &Residual<F, C>,
    ) -> Result<Option<Cycle<F, C>>, Error> {
        let zero = C::Wide::default();
        let reduced: Vec<C::Wide> = residual
            .all_edges()
            .iter()
            .map(|edge| self.reduced_cost(edge))
            .collect::<Result<_, _>>()?;
        let mut reached = vec![None; residual.node_count()];
        let mut heap = BinaryHeap::from([Reverse((rank(zero), 0u32, self.from, None))]);
        let mut farthest = zero;
        while let Some(Reverse((_, length, node, by))) = heap.pop() {
            if reached[node.index()].is_some() {
                continue;
            }
            farthest = by.map_or(zero, |by: usize| {
                let before = reached[residual.all_edges()[by].from.index()];
                before.map_or(zero, |(distance, _)| distance) + reduced[by]
            });
            reached[node.index()] = Some((farthest, by));
            if node == self.to {
                break;
            }
            for edge in residual.edges(node).filter(|edge| reached[edge.to.index()].is_none()) {
                let distance = add(farthest, reduced[edge.id()]).ok_or_else(too_costly::<C>)?;
                heap.push(Reverse((rank(distance), length + 1, edge.to, Some(edge.id()))));
            }
        }
        let Some((_, last)) = reached[self.to.index()] else { return Ok(None) };

        for (potential, reached) in self.potentials.iter_mut().zip(&reached) {
            let distance = reached.map_or(farthest, |(distance, _)| distance);
            *potential = add(*potential, distance).ok_or_else(too_costly::<C>)?;
        }
        let before = |&by: &usize| reached[residual.all_edges()[by].from.index()]?.1;
        let path = residual.cycle(&std::iter::successors(last, before).collect::<Vec<_>>());
        unit_cost(path.steps())?;
        Ok(Some(path))
    }

    /// Never negative: what rounding takes below zero is put back.
    fn reduced_cost<F: Number>(&self, edge: &Edge<F, C>) -> Result<C::Wide, Error> {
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
fn rank<W: Number>(distance: W) -> i128 {
    if W::IS_FLOAT { distance.as_float().to_bits().into() } else { distance.as_int() }
}

fn too_costly<C: Number>() -> Error {
    Error::out_of_range("the cost of a path", C::Wide::NAME, "state costs in larger units")
}
