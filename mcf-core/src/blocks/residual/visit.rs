//! petgraph's traits for the residual graph. The first walk in each direction indexes the edges in
//! linear time; after that each step takes constant time.

use std::iter::Map;
use std::ops::Range;
use std::slice;

use petgraph::visit::{
    Data, EdgeCount, EdgeRef, GraphBase, GraphProp, IntoEdgeReferences, IntoEdges,
    IntoEdgesDirected, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers,
    IntoNodeReferences, NodeCompactIndexable, NodeCount, NodeIndexable, NodeRef, VisitMap,
    Visitable,
};
use petgraph::{Directed, Direction, Incoming, Outgoing};

use super::{Edge, Residual};
use crate::blocks::adjacency::Adjacency;
use crate::{NodeId, Number};

impl<F: Number, C: Number> GraphBase for Residual<F, C> {
    type NodeId = NodeId;
    type EdgeId = usize;
}

impl<F: Number, C: Number> GraphProp for Residual<F, C> {
    type EdgeType = Directed;
}

impl<F: Number, C: Number> Data for Residual<F, C> {
    type NodeWeight = NodeId;
    type EdgeWeight = Edge<F, C>;
}

impl<F: Number, C: Number> NodeCount for Residual<F, C> {
    fn node_count(&self) -> usize {
        self.node_count
    }
}

impl<F: Number, C: Number> EdgeCount for Residual<F, C> {
    fn edge_count(&self) -> usize {
        self.edges.len()
    }
}

impl<F: Number, C: Number> NodeIndexable for Residual<F, C> {
    fn node_bound(&self) -> usize {
        self.node_count
    }
    fn to_index(&self, node: NodeId) -> usize {
        node.index()
    }
    fn from_index(&self, index: usize) -> NodeId {
        NodeId::new(index)
    }
}

impl<F: Number, C: Number> NodeCompactIndexable for Residual<F, C> {}

impl<F: Number, C: Number> Visitable for Residual<F, C> {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited(vec![false; self.node_count])
    }
    fn reset_map(&self, map: &mut Visited) {
        map.0.clear();
        map.0.resize(self.node_count, false);
    }
}

/// The nodes that a search has reached. An unknown node never counts as newly reached.
#[derive(Clone, Debug, Default)]
pub struct Visited(Vec<bool>);

impl VisitMap<NodeId> for Visited {
    fn visit(&mut self, node: NodeId) -> bool {
        self.0.get_mut(node.index()).is_some_and(|seen| !std::mem::replace(seen, true))
    }
    fn is_visited(&self, node: &NodeId) -> bool {
        self.0.get(node.index()) == Some(&true)
    }
    fn unvisit(&mut self, node: NodeId) -> bool {
        self.0.get_mut(node.index()).is_some_and(std::mem::take)
    }
}

impl NodeRef for NodeId {
    type NodeId = Self;
    type Weight = Self;

    fn id(&self) -> Self {
        *self
    }
    fn weight(&self) -> &Self {
        self
    }
}

impl<F: Number, C: Number> EdgeRef for &Edge<F, C> {
    type NodeId = NodeId;
    type EdgeId = usize;
    type Weight = Edge<F, C>;

    fn source(&self) -> NodeId {
        self.from
    }
    fn target(&self) -> NodeId {
        self.to
    }
    fn weight(&self) -> &Edge<F, C> {
        self
    }
    fn id(&self) -> usize {
        self.position as usize
    }
}

type Nodes = Map<Range<usize>, fn(usize) -> NodeId>;

impl<F: Number, C: Number> IntoNodeIdentifiers for &Residual<F, C> {
    type NodeIdentifiers = Nodes;

    fn node_identifiers(self) -> Nodes {
        (0..self.node_count).map(NodeId::new)
    }
}

impl<F: Number, C: Number> IntoNodeReferences for &Residual<F, C> {
    type NodeRef = NodeId;
    type NodeReferences = Nodes;

    fn node_references(self) -> Nodes {
        self.node_identifiers()
    }
}

impl<'a, F: Number, C: Number> IntoEdgeReferences for &'a Residual<F, C> {
    type EdgeRef = &'a Edge<F, C>;
    type EdgeReferences = slice::Iter<'a, Edge<F, C>>;

    fn edge_references(self) -> Self::EdgeReferences {
        self.edges.iter()
    }
}

/// The edges that leave or enter one node.
#[derive(Clone, Debug)]
pub struct Edges<'a, F: Number, C: Number> {
    edges: &'a [Edge<F, C>],
    positions: slice::Iter<'a, u32>,
}

impl<'a, F: Number, C: Number> Iterator for Edges<'a, F, C> {
    type Item = &'a Edge<F, C>;

    fn next(&mut self) -> Option<Self::Item> {
        self.positions.next().map(|&position| &self.edges[position as usize])
    }
}

impl<'a, F: Number, C: Number> IntoEdgesDirected for &'a Residual<F, C> {
    type EdgesDirected = Edges<'a, F, C>;

    fn edges_directed(self, node: NodeId, direction: Direction) -> Edges<'a, F, C> {
        let (index, end): (_, End<F, C>) = match direction {
            Outgoing => (&self.leaving, |edge| edge.from),
            Incoming => (&self.entering, |edge| edge.to),
        };
        let ends = self.edges.iter().map(|edge| end(edge).0);
        let index = index.get_or_init(|| Adjacency::new(self.node_count, ends));
        Edges { edges: &self.edges, positions: index.of(node.0).iter() }
    }
}

impl<'a, F: Number, C: Number> IntoEdges for &'a Residual<F, C> {
    type Edges = Edges<'a, F, C>;

    fn edges(self, node: NodeId) -> Edges<'a, F, C> {
        self.edges_directed(node, Outgoing)
    }
}

type End<F, C> = fn(&Edge<F, C>) -> NodeId;
type Neighbors<'a, F, C> = Map<Edges<'a, F, C>, fn(&'a Edge<F, C>) -> NodeId>;

impl<'a, F: Number, C: Number> IntoNeighborsDirected for &'a Residual<F, C> {
    type NeighborsDirected = Neighbors<'a, F, C>;

    fn neighbors_directed(self, node: NodeId, direction: Direction) -> Neighbors<'a, F, C> {
        let far_end: End<F, C> = match direction {
            Outgoing => |edge| edge.to,
            Incoming => |edge| edge.from,
        };
        self.edges_directed(node, direction).map(far_end)
    }
}

impl<'a, F: Number, C: Number> IntoNeighbors for &'a Residual<F, C> {
    type Neighbors = Neighbors<'a, F, C>;

    fn neighbors(self, node: NodeId) -> Neighbors<'a, F, C> {
        self.neighbors_directed(node, Outgoing)
    }
}
