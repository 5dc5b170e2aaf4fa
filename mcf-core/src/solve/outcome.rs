//! What an algorithm makes of a network.

use super::network::{Halt, Network, Word, convert};
use super::simplex::Simplex;
use crate::StopReason;
use crate::runtime::Runtime;

pub(crate) type Outcome<T> = Result<Optimum<T>, Halt<T>>;

/// An optimal flow and its potentials.
pub(crate) struct Optimum<T: Word> {
    pub(crate) flow: Flow<T>,
    pub(crate) potentials: Vec<i128>,
}

pub(crate) enum Flow<T: Word> {
    ByArc(Vec<T>),
    /// It lists the arcs in use, which in a dense network saves passes over all the others.
    Basic(Box<Simplex<T>>),
}

impl<T: Word> Flow<T> {
    /// Calls `visit` with each arc that carries flow, and the amount.
    pub(super) fn for_each(&self, network: &Network<T>, mut visit: impl FnMut(usize, T)) {
        match self {
            Self::ByArc(flow) => (0..)
                .zip(flow)
                .filter(|(_, amount)| !amount.is_zero())
                .for_each(|(arc, &amount)| visit(arc, amount)),
            Self::Basic(simplex) => simplex.for_each_flow(network, visit),
        }
    }

    pub(super) fn by_arc(self, network: &Network<T>) -> Vec<T> {
        match self {
            Self::ByArc(flow) => flow,
            Self::Basic(simplex) => simplex.flow(network),
        }
    }
}

impl<T: Word> Optimum<T> {
    pub(super) fn new<P: Word>(flow: Vec<T>, potentials: &[P]) -> Self {
        Self { flow: Flow::ByArc(flow), potentials: convert(potentials) }
    }
}

impl<T: Word> Simplex<T> {
    /// Pivots to the end.
    pub(super) fn finish(mut self, network: &Network<T>, runtime: &mut Runtime) -> Outcome<T> {
        let ended = self.optimise(network, u64::MAX, runtime);
        self.conclude(network, ended.map(drop))
    }

    /// The outcome once no pivot is left, or the solve is stopped.
    pub(super) fn conclude(
        self,
        network: &Network<T>,
        ended: Result<(), StopReason>,
    ) -> Outcome<T> {
        match ended {
            Ok(()) if !self.is_feasible() => Err(Halt::Infeasible(Some(self.flow(network)))),
            Ok(()) => Ok(Optimum {
                potentials: convert(&self.potentials()),
                flow: Flow::Basic(Box::new(self)),
            }),
            Err(reason) => {
                Err(Halt::Stopped(reason, self.is_feasible().then(|| self.flow(network))))
            }
        }
    }
}
