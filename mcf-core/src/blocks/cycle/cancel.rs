//! Improves a flow one cycle at a time: minimum-mean cycle cancelling (Goldberg and Tarjan, 1989).

use super::Cycle;
use super::find::least_mean;
use crate::blocks::residual::Residual;
use crate::{Error, Number, Problem};

/// An iterator that cancels one negative cycle at each step, and holds a feasible flow throughout.
///
/// Each step fills a cycle of [least mean cost](super::minimum_mean) and yields it, so there are
/// O(nm² log n) steps at most, whatever the numbers. When they end the flow is optimal, unless the
/// last cycle had no [bottleneck](Cycle::bottleneck): that one proves the problem unbounded, and is
/// not applied. For the optimum alone, [`Problem::solve_from`] is far faster.
///
/// A step yields [`Error::OutOfRange`], and is the last, if the search meets its limit or an
/// unlimited arc would carry more than `F` holds. The flow is then unchanged.
#[derive(Clone, Debug)]
pub struct Cancelling<'a, F: Number = i64, C: Number = i64> {
    problem: &'a Problem<F, C>,
    flows: Vec<F>,
    finished: bool,
}

impl<'a, F: Number, C: Number> Cancelling<'a, F, C> {
    /// Starts from a feasible flow, in linear time.
    ///
    /// # Errors
    /// Those of [`Residual::new`].
    pub fn new(problem: &'a Problem<F, C>, flows: &[F]) -> Result<Self, Error> {
        problem.validate_feasible(flows)?;
        Ok(Self { problem, flows: flows.to_vec(), finished: false })
    }

    /// What each arc carries now.
    pub fn flows(&self) -> &[F] {
        &self.flows
    }

    fn step(&mut self) -> Result<Option<Cycle<F, C>>, Error> {
        let nets = self.problem.nets(&self.flows)?;
        let residual = Residual::of_feasible(self.problem, &self.flows, &nets)?;
        let Some(cycle) = least_mean(&residual, 0)? else { return Ok(None) };
        if cycle.bottleneck().is_some() {
            cycle.apply(self.problem, &mut self.flows)?;
        }
        Ok(Some(cycle))
    }
}

impl<F: Number, C: Number> Iterator for Cancelling<'_, F, C> {
    type Item = Result<Cycle<F, C>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let step = self.step().transpose();
        self.finished = !matches!(&step, Some(Ok(cycle)) if cycle.bottleneck().is_some());
        step
    }
}

impl<F: Number, C: Number> std::iter::FusedIterator for Cancelling<'_, F, C> {}
