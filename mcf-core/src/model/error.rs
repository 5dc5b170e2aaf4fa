//! Input that no answer can be given for.

use crate::{ArcId, NodeId};

/// Input that is malformed or past a numeric limit. Each message names the place, the cause and
/// the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A node id that this problem did not hand out.
    #[error("node {0} is not in this problem; use the ids that add_node returned")]
    UnknownNode(NodeId),

    /// An arc id that this problem did not hand out.
    #[error("arc {0} is not in this problem; use the ids that add_arc returned")]
    UnknownArc(ArcId),

    /// A node or edge that was not in the graph when its problem was made.
    #[error(
        "the node or edge is not in this problem; make a new GraphProblem after adding to a graph"
    )]
    NotInGraph,

    /// An arc whose ends, bounds, cost or given flow make no sense.
    #[error("arc {arc}: {reason}")]
    #[non_exhaustive]
    BadArc {
        /// The arc.
        arc: ArcId,
        /// The cause and the remedy.
        reason: String,
    },

    /// A node whose supply makes no sense, or is not met by a given flow.
    #[error("node {node}: {reason}")]
    #[non_exhaustive]
    BadNode {
        /// The node.
        node: NodeId,
        /// The cause and the remedy.
        reason: String,
    },

    /// A list that needs one entry per arc, node, row or column has another length.
    #[error("{what} has {found} entries where {expected} are needed")]
    #[non_exhaustive]
    WrongLength {
        /// The list.
        what: &'static str,
        /// The length it must have.
        expected: usize,
        /// The length it has.
        found: usize,
    },

    /// A size, a sum or a result is past what can be computed exactly.
    #[error("{what} is beyond {bound}; {remedy}")]
    #[non_exhaustive]
    OutOfRange {
        /// The quantity that is too large.
        what: String,
        /// The bound that it passes.
        bound: String,
        /// What to do about it.
        remedy: &'static str,
    },
}

impl Error {
    pub(crate) fn out_of_range(
        what: impl ToString,
        bound: impl ToString,
        remedy: &'static str,
    ) -> Self {
        Self::OutOfRange { what: what.to_string(), bound: bound.to_string(), remedy }
    }
}

pub(crate) fn costs_too_large(what: &str, bound: &str) -> Error {
    Error::out_of_range(what, bound, "state costs in larger units")
}
