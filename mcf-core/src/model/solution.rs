//! What a solve returns: an optimum with its proof, or the reason why there is none.

use std::fmt;

use crate::model::cycle::Cycle;
use crate::{Algorithm, ArcId, Error, NodeId, Number, StopReason};

/// An optimal flow, and the potentials that prove it so.
///
/// The reduced cost of an arc is `cost + potential[tail] - potential[head]`. Every arc with a
/// positive one is at its lower bound and every arc with a negative one at its upper bound, so no
/// flow is cheaper. An inexact [`Supply`](crate::Supply) counts as an arc of cost zero between its
/// node and a node of potential zero. All methods take constant time.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<F: Number = i64, C: Number = i64> {
    pub(crate) flows: Vec<F>,
    pub(crate) potentials: Vec<C::Wide>,
    pub(crate) cost: F::Total<C>,
    pub(crate) algorithm: Algorithm,
}

impl<F: Number, C: Number> Solution<F, C> {
    /// The least total cost: an exact `i128` if amounts and costs are integers, otherwise `f64`.
    pub fn cost(&self) -> F::Total<C> {
        self.cost
    }

    /// What an arc carries. An arc that is not in the problem carries zero.
    pub fn flow(&self, arc: ArcId) -> F {
        self.flows.get(arc.index()).copied().unwrap_or_default()
    }

    /// What each arc carries, in the order of adding.
    pub fn flows(&self) -> &[F] {
        &self.flows
    }

    /// A node's potential. A node that is not in the problem has potential zero.
    pub fn potential(&self, node: NodeId) -> C::Wide {
        self.potentials.get(node.index()).copied().unwrap_or_default()
    }

    /// Each node's potential, in the order of adding.
    pub fn potentials(&self) -> &[C::Wide] {
        &self.potentials
    }

    /// The algorithm that finished the solve; never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }
}

impl<F: Number, C: Number> fmt::Display for Solution<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the flow is optimal, at a cost of {}", self.cost)
    }
}

/// Why a solve returned no optimum. Each case displays as a sentence.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError<F: Number = i64, C: Number = i64> {
    /// The input is malformed or past a numeric limit.
    #[error(transparent)]
    Invalid(#[from] Error),
    /// No flow meets the supplies and bounds.
    #[error("no flow is feasible: {0}")]
    Infeasible(Infeasible<F>),
    /// Feasible flows exist, and this cycle lowers their cost without limit.
    #[error("the cost falls without limit: {0}")]
    Unbounded(Cycle<F, C>),
    /// The time limit passed or the solve was cancelled.
    #[error("{0}")]
    Stopped(Stopped<F, C>),
}

impl<F: Number, C: Number> From<StopReason> for SolveError<F, C> {
    /// A stop with no flow to show.
    fn from(reason: StopReason) -> Self {
        Self::Stopped(Stopped { reason, best: None })
    }
}

/// The proof that no flow is feasible: a set of nodes, and the amount by which it cannot balance.
#[derive(Clone, Debug, PartialEq)]
pub struct Infeasible<F: Number = i64> {
    pub(crate) kind: InfeasibleKind,
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) forcing: Vec<ArcId>,
    pub(crate) amount: F::Wide,
    pub(crate) whole_network: bool,
}

/// Which way the nodes of an [`Infeasible`] fail to balance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InfeasibleKind {
    /// They must take in more than the arcs between them and the other nodes can bring.
    Deficit,
    /// They must send out more than the arcs between them and the other nodes can take away.
    Surplus,
}

impl<F: Number> Infeasible<F> {
    /// Whether the nodes lack flow or cannot be rid of it.
    pub fn kind(&self) -> InfeasibleKind {
        self.kind
    }

    /// The nodes that cannot be served, in increasing order. Where both those that lack flow and
    /// those that cannot be rid of it would prove it, these are the fewer.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// The arcs between these nodes and the others whose bounds force a flow that adds to the
    /// amount: by a lower bound above zero, or an upper bound below it. In increasing order.
    pub fn forcing_arcs(&self) -> &[ArcId] {
        &self.forcing
    }

    /// By how much they cannot be served; always positive.
    pub fn amount(&self) -> F::Wide {
        self.amount
    }

    /// Whether the set is every node, so that supplies and demands simply do not add up.
    pub fn is_imbalance(&self) -> bool {
        self.whole_network
    }
}

impl<F: Number> fmt::Display for Infeasible<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = self.amount;
        if self.whole_network {
            return match self.kind {
                InfeasibleKind::Deficit => {
                    write!(f, "total demand exceeds total supply by {amount}")
                }
                InfeasibleKind::Surplus => {
                    write!(f, "total supply exceeds total demand by {amount}")
                }
            };
        }
        let (verb, limit) = match self.kind {
            InfeasibleKind::Deficit => ("take in", "bring"),
            InfeasibleKind::Surplus => ("send out", "take away"),
        };
        let nodes = listed("node", self.nodes.iter());
        write!(f, "{nodes} must {verb} {amount} more than the arcs can {limit}")?;
        f.write_str(&forced_by("arc", self.forcing.iter()))
    }
}

/// Such as "nodes 1, 2", with the first few names only.
pub(crate) fn listed(noun: &str, names: impl ExactSizeIterator<Item: fmt::Display>) -> String {
    const SHOWN: usize = 8;
    let count = names.len();
    let shown = names.take(SHOWN).map(|name| name.to_string()).collect::<Vec<_>>().join(", ");
    match count {
        1 => format!("{noun} {shown}"),
        0..=SHOWN => format!("{noun}s {shown}"),
        _ => format!("{noun}s {shown} and {} more", count - SHOWN),
    }
}

/// The end of a sentence about a cut, which names its forcing arcs if there are any.
pub(crate) fn forced_by(noun: &str, names: impl ExactSizeIterator<Item: fmt::Display>) -> String {
    match names.len() {
        0 => String::new(),
        _ => format!(", given the lower bound on the flow of {}", listed(noun, names)),
    }
}

/// A solve that stopped early, with the best feasible flow that it had. That flow is not proven
/// optimal.
#[derive(Clone, Debug, PartialEq)]
pub struct Stopped<F: Number = i64, C: Number = i64> {
    pub(crate) reason: StopReason,
    pub(crate) best: Option<Salvage<F, C>>,
}

/// What a stopped call had found.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Salvage<F: Number, C: Number> {
    Flow(Vec<F>, F::Total<C>),
    Corners(Vec<(F::Wide, F::Total<C>)>),
}

impl<F: Number, C: Number> Stopped<F, C> {
    /// What stopped the solve.
    pub fn reason(&self) -> StopReason {
        self.reason
    }

    /// What each arc carries in the best feasible flow, if one had been found.
    pub fn feasible_flows(&self) -> Option<&[F]> {
        match &self.best {
            Some(Salvage::Flow(flows, _)) => Some(flows),
            _ => None,
        }
    }

    /// The cost of that flow.
    pub fn feasible_cost(&self) -> Option<F::Total<C>> {
        match self.best {
            Some(Salvage::Flow(_, cost)) => Some(cost),
            _ => None,
        }
    }

    /// The [points](crate::CostCurve::points) that a stopped
    /// [`cost_curve`](crate::Problem::cost_curve) had reached; otherwise empty. All lie on the true
    /// curve, though the last need not be a corner of it.
    pub fn corners(&self) -> &[(F::Wide, F::Total<C>)] {
        match &self.best {
            Some(Salvage::Corners(points)) => points,
            _ => &[],
        }
    }
}

impl<F: Number, C: Number> fmt::Display for Stopped<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.feasible_cost() {
            Some(cost) => write!(
                f,
                "{}; the best feasible flow costs {cost} and may not be optimal",
                self.reason
            ),
            None if let Some((amount, _)) = self.corners().last() => {
                write!(f, "{}; the cost curve is known up to an amount of {amount}", self.reason)
            }
            None => write!(f, "{} before a feasible flow was found", self.reason),
        }
    }
}
