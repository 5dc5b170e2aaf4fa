//! Runs the chosen algorithm on a network.

use super::cut::Cut;
use super::network::{Network, Outcome, Word};
use super::simplex;
use crate::control::Control;
use crate::{Algorithm, StopReason};

/// The algorithms for one width. Going through this trait compiles them once, in this crate, and
/// not again in every crate that solves a problem.
pub(super) trait Engine: Word {
    /// `start` is within the capacities, but need not meet the supplies.
    fn run(network: &Network<Self>, start: Option<&[Self]>, control: &mut Control)
    -> Outcome<Self>;

    /// The proof that the network is infeasible, if it is.
    fn find_cut(network: &Network<Self>, control: &mut Control) -> Result<Option<Cut>, StopReason>;
}

macro_rules! engine {
    ($($type:ty),*) => {$(
        impl Engine for $type {
            #[inline(never)]
            fn run(network: &Network<Self>, start: Option<&[Self]>, control: &mut Control) -> Outcome<Self> {
                run(network, start, control)
            }

            #[inline(never)]
            fn find_cut(network: &Network<Self>, control: &mut Control) -> Result<Option<Cut>, StopReason> {
                let cut = Cut::behind(network, &simplex::most_feasible_flow(network, control)?);
                Ok((cut.shortfall() > 0).then_some(cut))
            }
        }
    )*};
}

engine!(i32, i64, i128);

fn run<T: Word>(network: &Network<T>, start: Option<&[T]>, control: &mut Control) -> Outcome<T> {
    control.algorithm = Algorithm::Simplex;
    simplex::solve(network, start, control)
}
