//! The graph, and the cycle search on it.

use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};

use super::cheapest::Move;
use super::edge::{ColumnCycle, ColumnEdge};
use super::ledger::Ledger;
use crate::blocks::cycle::mean;
use crate::blocks::cycle::search::{Edge, Found, search};
use crate::runtime::Runtime;
use crate::transport::allocation::{Gain, Shipment};
use crate::transport::costs::Layout;
use crate::transport::limits::{BIG_M, NONE, is_short};
use crate::transport::problem::Transport;
use crate::{Error, Options, SolveError, StopReason};

/// The most edges, which take about 10 GB with their search.
const MOST_EDGES: usize = 1 << 27;
/// The most nodes for which the weights are within the range of the search for the least mean.
const MOST_NODES_FOR_MEAN: usize = 1 << 16;
/// Below the weight of any path, which is under 2^95 in size.
const HEAD_START: i128 = -(1 << 96);

/// The residual graph of a valid assignment, with the rows contracted away.
///
/// Node `j` is column `j`, and the last node is the *outside*. The edge from one column to another is
/// the cheapest way to move a unit of any row between them. An edge with a row leads out of the
/// outside if it places a unit that was left over, and into it if it leaves one over. Edges with no
/// row lead to each column whose load may fall, and from each that has room.
///
/// Edges are compared as allocations are: by units placed, then cost, then units moved. The
/// assignment is optimal exactly if no cycle is negative in that order.
///
/// ```
/// use mcf_core::Options;
/// use mcf_core::transport::{Costs, Shipment, Transport};
///
/// let costs = Costs::from_fn(2, 2, |row, column| Some([[1, 4], [3, 2]][row][column]));
/// let problem = Transport::new(&[5, 3], &[5, 5], &costs);
/// let crossed = [Shipment::new(0, 1, 5), Shipment::new(1, 0, 3)];
///
/// let residual = problem.residual(&crossed, &Options::new())?;
/// assert_eq!(residual.graph().node_count(), 3);
/// assert!(residual.negative_cycle().is_some_and(|cycle| cycle.cost() < 0));
///
/// let best = problem.solve()?;
/// let gains = problem.residual(best.shipments(), &Options::new())?.gains().unwrap();
/// assert_eq!(Some(gains[0]), best.gain(0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ColumnResidual {
    graph: DiGraph<Option<usize>, ColumnEdge>,
    charge: i64,
}

impl Transport<'_> {
    /// The residual graph of a valid assignment, whose shipments may come in any order.
    ///
    /// It looks up every pair once, with none of the solver's pruning, and has up to (m + 1)² edges
    /// for m columns. To confirm an optimum of any size, use
    /// [`check_allocation`](crate::certificate::check_allocation).
    ///
    /// # Errors
    /// Those of [`solve_with`](Self::solve_with). [`SolveError::Invalid`] also names a shipment, row
    /// or column that breaks a rule, or says that there could be more than 2^27 edges.
    pub fn residual(
        &self,
        shipments: &[Shipment],
        options: &Options,
    ) -> Result<ColumnResidual, SolveError> {
        let runtime = &mut Runtime::for_transport(options);
        ColumnResidual::of(&Ledger::new(*self, shipments, runtime)?, runtime)
    }
}

impl Gain {
    /// From a shortest path from the outside, which saves `price`, charges included, and adds `moves`.
    pub(crate) fn of_path(price: i64, moves: i64, charge: i64) -> Self {
        let places = is_short(price);
        Self { places, saving: price - BIG_M * i64::from(places) + charge * moves }
    }
}

impl ColumnResidual {
    pub(super) fn of(ledger: &Ledger, runtime: &mut Runtime) -> Result<Self, SolveError> {
        let columns = ledger.loads.len();
        let used = ledger.loads.iter().filter(|&&load| load > 0).count();
        let is_listed = matches!(ledger.problem.costs.layout(), Layout::Listed(_));
        if !is_listed && used.saturating_mul(columns) > MOST_EDGES {
            let remedy = "check the optimum with certificate::check_allocation";
            return Err(Error::out_of_range("the residual graph", "2^27 edges", remedy).into());
        }
        let node = |column: u32| columns.min(column as usize);
        let moves =
            ledger.cheapest_moves(columns + 1, |it| node(it.column), Vec::new, runtime)?.concat();
        let residual = Self::new(ledger, moves);
        for edge in residual.graph.edge_weights().filter(|edge| edge.row != NONE) {
            let at =
                ledger.holdings.partition_point(|it| (it.row, it.column) < (edge.row, edge.from));
            let cost = ledger.holdings[at].cost + edge.cost - residual.charge * edge.moved();
            ledger.check_cost(edge.row, edge.to, cost)?;
        }
        Ok(residual)
    }

    /// The graph of these moves, and of the columns' spare room.
    fn new(ledger: &Ledger, mut moves: Vec<Move>) -> Self {
        let (problem, columns) = (ledger.problem, ledger.loads.len());
        let from = |it: &Move| ledger.holdings[it.holding as usize];
        moves.retain(|it| from(it).column != it.to);
        moves.sort_unstable_by_key(|it| (it.class, it.to, it.key, it.holding));
        moves.dedup_by_key(|it| (it.class, it.to));

        let mut graph = DiGraph::with_capacity(columns + 1, moves.len() + 2 * columns);
        for weight in (0..columns).map(Some).chain([None]) {
            graph.add_node(weight);
        }
        let mut add = |edge: ColumnEdge| {
            let [from, to] =
                [edge.from, edge.to].map(|it| NodeIndex::new(columns.min(it as usize)));
            graph.add_edge(from, to, edge);
        };
        for it in moves {
            let (from, to) = (from(&it), it.to);
            // The terms change once the moved units are gone, or the vacancy is filled.
            let limits = [from.amount, from.moved, ledger.vacancy(from.row, to)];
            let room = limits.into_iter().filter(|&most| most > 0).fold(u64::MAX, u64::min);
            add(ColumnEdge {
                row: from.row,
                from: from.column,
                to,
                moved: it.moved(),
                cost: it.cost(),
                room,
            });
        }
        for (from, to, room) in ledger.slack_edges() {
            add(ColumnEdge { row: NONE, from, to, moved: 0, cost: 0, room });
        }
        Self { graph, charge: problem.charge }
    }

    /// The graph, for petgraph's algorithms. A node's weight is its column.
    pub fn graph(&self) -> &DiGraph<Option<usize>, ColumnEdge> {
        &self.graph
    }

    /// A change for the better, if there is one. It is found as by
    /// [`cycle::negative`](crate::blocks::cycle::negative).
    pub fn negative_cycle(&self) -> Option<ColumnCycle> {
        self.gains().err()
    }

    /// What one more unit of capacity would gain in each column. These are the shortest distances
    /// from the outside, and so the potentials that prove the assignment optimal.
    ///
    /// # Errors
    /// A negative cycle, if it is not optimal.
    pub fn gains(&self) -> Result<Vec<Gain>, ColumnCycle> {
        let found = self.search(&mut Runtime::new(&Options::new()));
        found.expect("the default options never stop a search")
    }

    /// The weight of a unit of cost, where a move weighs one. It is over twice any path's moves.
    fn cost_weight(&self) -> i128 {
        2 * self.graph.node_count() as i128 + 2
    }

    /// The edges, with their three aims weighed into one integer.
    fn weighted_edges(&self) -> Vec<Edge> {
        let edges = self.graph.raw_edges().iter().map(|edge| {
            let ([tail, head], step) = ([edge.source(), edge.target()], edge.weight);
            let cost = i128::from(step.cost - BIG_M * step.placed()) * self.cost_weight();
            Edge {
                tail: tail.index() as u32,
                head: head.index() as u32,
                cost: cost + i128::from(step.moved),
            }
        });
        edges.collect()
    }

    fn search(&self, runtime: &mut Runtime) -> Result<Result<Vec<Gain>, ColumnCycle>, StopReason> {
        // The search starts everywhere. One more node gives the outside a head start on the rest.
        let (nodes, mut edges) = (self.graph.node_count(), self.weighted_edges());
        edges.push(Edge { tail: nodes as u32, head: nodes as u32 - 1, cost: HEAD_START });
        Ok(match search(nodes + 1, &edges, runtime)? {
            Found::Cycle(positions) => Err(self.cycle(positions)),
            Found::Distances(distances) => {
                Ok(distances[..nodes - 1].iter().map(|it| self.gain(HEAD_START - it)).collect())
            }
        })
    }

    /// Takes a weight apart again.
    fn gain(&self, weight: i128) -> Gain {
        let (weight, unit) = (weight.max(0), self.cost_weight());
        let price = (weight + unit / 2) / unit;
        Gain::of_path(price as i64, (price * unit - weight) as i64, self.charge)
    }

    /// A negative cycle, of least mean weight where that can be computed.
    pub(super) fn steepest_cycle(
        &self,
        runtime: &mut Runtime,
    ) -> Result<Option<ColumnCycle>, StopReason> {
        let (Err(any), nodes) = (self.search(runtime)?, self.graph.node_count()) else {
            return Ok(None);
        };
        let least =
            (nodes <= MOST_NODES_FOR_MEAN).then(|| mean::minimum(nodes, &self.weighted_edges()));
        Ok(Some(least.flatten().map_or(any, |positions| self.cycle(positions))))
    }

    fn cycle(&self, positions: Vec<usize>) -> ColumnCycle {
        ColumnCycle::new(positions.into_iter().map(|at| self.graph[EdgeIndex::new(at)]).collect())
    }
}
