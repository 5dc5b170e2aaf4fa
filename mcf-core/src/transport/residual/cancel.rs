//! Cycle cancelling (Klein, 1967) on the columns, by the minimum-mean rule of Goldberg and Tarjan (1989).

use std::fmt;

use super::edge::ColumnCycle;
use super::graph::ColumnResidual;
use super::ledger::Ledger;
use crate::runtime::Runtime;
use crate::transport::allocation::Shipment;
use crate::transport::limits::NONE;
use crate::transport::problem::Transport;
use crate::{Options, SolveError};

/// An iterator that cancels one negative cycle at each step, and holds a valid assignment throughout.
/// When the steps end, it is optimal. An error is the last step, and changes nothing.
///
/// Each step builds a [`ColumnResidual`]. For the optimum alone, [`Transport::solve`] is far faster.
///
/// ```
/// use mcf_core::Options;
/// use mcf_core::transport::{Costs, Transport};
///
/// let costs = Costs::from_fn(2, 2, |row, column| Some([[1, 4], [3, 2]][row][column]));
/// let (problem, options) = (Transport::new(&[5, 3], &[5, 5], &costs), Options::new());
/// let mut cancelling = problem.cancelling(&[], &options)?;
/// for cycle in &mut cancelling {
///     assert_eq!(cycle?.placed(), 1);
/// }
/// assert_eq!(cancelling.shipments(), problem.solve()?.shipments());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ColumnCancelling<'a> {
    problem: Transport<'a>,
    shipments: Vec<Shipment>,
    options: Options,
    finished: bool,
}

impl<'a> Transport<'a> {
    /// Starts cancelling cycles from a valid assignment. The options apply to each step on its own.
    ///
    /// # Errors
    /// Those of [`residual`](Self::residual).
    pub fn cancelling(
        &self,
        shipments: &[Shipment],
        options: &Options,
    ) -> Result<ColumnCancelling<'a>, SolveError> {
        let ledger = Ledger::new(*self, shipments, &mut Runtime::for_transport(options))?;
        let placed = ledger.holdings.iter().filter(|it| it.column != NONE);
        let shipments =
            placed.map(|it| Shipment { row: it.row, column: it.column, amount: it.amount });
        Ok(ColumnCancelling {
            problem: *self,
            shipments: shipments.collect(),
            options: options.clone(),
            finished: false,
        })
    }
}

impl ColumnCancelling<'_> {
    /// The assignment as it is now, sorted by row and then by column.
    pub fn shipments(&self) -> &[Shipment] {
        &self.shipments
    }

    fn step(&mut self) -> Result<Option<ColumnCycle>, SolveError> {
        let runtime = &mut Runtime::for_transport(&self.options);
        let ledger = Ledger::new(self.problem, &self.shipments, runtime)?;
        let residual = ColumnResidual::of(&ledger, runtime)?;
        let cycle = residual.steepest_cycle(runtime)?;
        Ok(cycle.inspect(|cycle| cycle.apply(&mut self.shipments)))
    }
}

impl Iterator for ColumnCancelling<'_> {
    type Item = Result<ColumnCycle, SolveError>;

    fn next(&mut self) -> Option<Self::Item> {
        let step = if self.finished { None } else { self.step().transpose() };
        self.finished = !matches!(step, Some(Ok(_)));
        step
    }
}

impl std::iter::FusedIterator for ColumnCancelling<'_> {}

impl fmt::Debug for ColumnCancelling<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ColumnCancelling")
            .field("shipments", &self.shipments)
            .finish_non_exhaustive()
    }
}
