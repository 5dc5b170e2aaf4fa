//! Whether a flow in a graph is optimal, by the graph's own ids.

use std::hash::Hash;

use super::{GraphError, GraphProblem};
use crate::Number;
use crate::blocks::cycle::{Cycle, Direction};
use crate::blocks::potentials::{Potentials, Verdict};

type Judged<N, E, F, C> = Result<GraphVerdict<N, E, F, C>, GraphError<N, E, F, C>>;

/// Whether a feasible flow in a graph is optimal, with the proof either way.
#[derive(Clone, Debug, PartialEq)]
pub enum GraphVerdict<N, E, F: Number = i64, C: Number = i64> {
    /// Each node with its potential, in the graph's order. They prove that no flow is cheaper.
    Optimal(Vec<(N, C::Wide)>),
    /// Sending flow around this cycle lowers the cost.
    Improvable(GraphCycle<N, E, F, C>),
}

/// A [`Cycle`] by a graph's own ids.
#[derive(Clone, Debug, PartialEq)]
pub struct GraphCycle<N, E, F: Number = i64, C: Number = i64> {
    cycle: Cycle<F, C>,
    nodes: Vec<N>,
    edges: Vec<(E, Direction)>,
}

impl<N, E, F: Number, C: Number> GraphCycle<N, E, F, C> {
    /// The edges in order, each with whether its flow is to rise (forward) or to fall.
    pub fn edges(&self) -> &[(E, Direction)] {
        &self.edges
    }

    /// The node that each step leaves.
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The cost of sending one unit around.
    pub fn cost(&self) -> C::Wide {
        self.cycle.cost()
    }

    /// The most that can be sent around at that cost, or `None` if there is no limit.
    pub fn bottleneck(&self) -> Option<F::Wide> {
        self.cycle.bottleneck()
    }
}

impl<N: Copy + Eq + Hash, E: Copy + Eq + Hash, F: Number, C: Number> GraphProblem<N, E, F, C> {
    /// Proves optimal the feasible flow in which each edge carries what `flow` says, or finds a cycle
    /// that improves it. Time and limits are those of [`Potentials::from_flow`].
    ///
    /// ```
    /// use mcf_core::cycle::Direction::{Backward, Forward};
    /// use mcf_core::graph::{GraphProblem, GraphVerdict};
    ///
    /// let mut graph = petgraph::Graph::<i64, i64>::new();
    /// let [plant, shop] = [5, -5].map(|supply| graph.add_node(supply));
    /// let [rail, road] = [1, 4].map(|cost| graph.add_edge(plant, shop, cost));
    /// let problem = GraphProblem::new(&graph, |n| graph[n], |_| 9, |e| *e.weight());
    ///
    /// let by_road = |edge| if edge == road { 5 } else { 0 };
    /// let GraphVerdict::Improvable(cycle) = problem.verdict(by_road)? else { panic!() };
    /// assert!([(rail, Forward), (road, Backward)].iter().all(|step| cycle.edges().contains(step)));
    /// assert_eq!((cycle.cost(), cycle.bottleneck()), (-3, Some(5)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Potentials::from_flow`], with the node or edge that they concern.
    pub fn verdict(&self, flow: impl FnMut(E) -> F) -> Judged<N, E, F, C> {
        let ids = &self.ids;
        let judge = |()| Potentials::from_flow(&self.problem, &self.arc_flows(flow));
        let verdict = ids.validate(&self.problem).and_then(judge);
        Ok(match verdict.map_err(|error| GraphError::new(error.into(), ids))? {
            Verdict::Optimal(potentials) => {
                let values = potentials.values().iter().copied();
                GraphVerdict::Optimal(ids.nodes().iter().copied().zip(values).collect())
            }
            Verdict::Improvable(cycle) => {
                let steps = cycle.steps().iter().filter_map(|step| {
                    let is_reversed = step.arc.index() >= ids.edges().len();
                    let rises = (step.direction == Direction::Forward) != is_reversed;
                    let direction = if rises { Direction::Forward } else { Direction::Backward };
                    Some((ids.node(step.from)?, (ids.edge(step.arc)?, direction)))
                });
                let (nodes, edges) = steps.unzip();
                GraphVerdict::Improvable(GraphCycle { cycle, nodes, edges })
            }
        })
    }
}
