//! The residual graph of a feasible flow: every way in which one arc's flow can still change.
//!
//! It implements petgraph's `visit` traits, so petgraph's own algorithms run on it.
//!
//! ```
//! use mcf_core::{Problem, residual::Residual};
//! use petgraph::{algo::dijkstra, dot::Dot, visit::{Bfs, Walker}};
//!
//! let mut problem: Problem = Problem::new();
//! let [a, b, c] = [2, 0, -2].map(|supply| problem.add_node(supply));
//! problem.add_arc(a, b, 5, 1);
//! problem.add_arc(b, c, 2, 1);
//! let residual = Residual::new(&problem, &[2, 2])?;
//!
//! // The second arc is full, so no more can get from a to c.
//! assert_eq!(Bfs::new(&residual, a).iter(&residual).collect::<Vec<_>>(), [a, b]);
//! assert_eq!(dijkstra(&residual, c, None, |_| 1)[&a], 2);
//! assert!(Dot::new(&residual).to_string().contains("more on arc 0: up to 3 at 1"));
//! # Ok::<(), mcf_core::Error>(())
//! ```

mod visit;

use std::fmt;
use std::sync::OnceLock;

use num_traits::Bounded;

use crate::blocks::adjacency::Adjacency;
use crate::model::checked::{sub, widen};
use crate::model::flow::Net;
use crate::model::step::{Direction, Step};
use crate::{ArcId, Error, NodeId, Number, Problem};

/// A directed graph with an [`Edge`] forward along each arc that can carry more, and one backward
/// along each arc that can carry less.
///
/// Its nodes are the problem's. If any supply is inexact, one more follows them: the
/// [`outside`](Self::outside), whose edges change those supplies at no cost.
#[derive(Clone, Debug)]
pub struct Residual<F: Number = i64, C: Number = i64> {
    node_count: usize,
    outside: Option<NodeId>,
    edges: Vec<Edge<F, C>>,
    // Only petgraph's traits need these.
    leaving: OnceLock<Adjacency>,
    entering: OnceLock<Adjacency>,
}

/// An edge of a [`Residual`] graph. To petgraph it is its own weight, and its id is its position
/// in [`Residual::all_edges`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge<F: Number = i64, C: Number = i64> {
    /// The node that it leaves.
    pub from: NodeId,
    /// The node that it enters.
    pub to: NodeId,
    /// The arc that it changes, or `None` if it changes an inexact supply.
    pub arc: Option<ArcId>,
    /// Whether the arc's flow, or the node's outflow minus inflow, rises or falls.
    pub direction: Direction,
    /// The cost of each unit: the arc's own if forward, its negative if backward.
    pub cost: C::Wide,
    /// The most that it can take, or `None` if there is no limit. It is positive, and a room beyond
    /// the range of its type is cut to that range.
    pub room: Option<F::Wide>,
    position: u32,
}

impl<F: Number, C: Number> Residual<F, C> {
    /// The residual graph of `flows`, which has one amount for each arc. It takes linear time.
    ///
    /// Float amounts must lie within their bounds exactly, and meet the supplies within the
    /// [tolerance](crate::certificate#tolerances) of the certificate checker.
    ///
    /// # Errors
    /// If the problem is invalid, or the flow is not feasible, the error names the arc or node.
    /// [`Error::OutOfRange`] if a node's net flow or a refunded cost passes `i128` or `f64`.
    pub fn new(problem: &Problem<F, C>, flows: &[F]) -> Result<Self, Error> {
        Self::of_feasible(problem, flows, &problem.validate_feasible(flows)?)
    }

    pub(crate) fn of_feasible(
        problem: &Problem<F, C>,
        flows: &[F],
        nets: &[Net<F>],
    ) -> Result<Self, Error> {
        use Direction::{Backward, Forward};
        let gap = |high, low| sub(high, low).unwrap_or(F::Wide::max_value());
        let mut edges = Vec::with_capacity(problem.arc_count());
        let mut add = |(from, to), arc, direction, cost, room| {
            edges.push(Edge { from, to, arc, direction, cost, room, position: edges.len() as u32 });
        };

        for (arc, &flow) in problem.arcs().zip(flows) {
            if arc.bounds.upper.is_none_or(|upper| flow < upper) {
                let room = arc.bounds.upper.map(|upper| gap(widen(upper), widen(flow)));
                add((arc.tail, arc.head), Some(arc.id), Forward, widen(arc.cost), room);
            }
            if flow > arc.bounds.lower {
                let Step { cost, .. } = Step::<C>::along(arc, Backward)?;
                let room = gap(widen(flow), widen(arc.bounds.lower));
                add((arc.head, arc.tail), Some(arc.id), Backward, cost, Some(room));
            }
        }

        let outside = problem.outside();
        if let Some(outside) = outside {
            for ((node, supply), net) in problem.nodes().zip(nets) {
                let (least, most) = supply.range();
                if least == most {
                    continue;
                }
                if most.is_none_or(|most| net.is_below(most)) {
                    let room = most.map(|most| gap(most, net.amount));
                    add((outside, node), None, Forward, C::Wide::default(), room);
                }
                if least.is_none_or(|least| net.is_above(least)) {
                    let room = least.map(|least| gap(net.amount, least));
                    add((node, outside), None, Backward, C::Wide::default(), room);
                }
            }
        }
        Ok(Self {
            node_count: problem.node_count() + usize::from(outside.is_some()),
            outside,
            edges,
            leaving: OnceLock::new(),
            entering: OnceLock::new(),
        })
    }

    /// The number of nodes, with the outside if there is one.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The node that stands for the world beyond the network, if any supply is inexact.
    pub fn outside(&self) -> Option<NodeId> {
        self.outside
    }

    /// Every edge, in the order of the arcs; those of the outside come last.
    pub fn all_edges(&self) -> &[Edge<F, C>] {
        &self.edges
    }
}

impl<F: Number, C: Number> fmt::Display for Edge<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.direction.change())?;
        match self.arc {
            Some(arc) => write!(f, " on arc {arc}: ")?,
            None => f.write_str(" supply: ")?,
        }
        match self.room {
            Some(room) => write!(f, "up to {room} at {}", self.cost),
            None => write!(f, "any amount at {}", self.cost),
        }
    }
}
