//! Bottleneck transportation: the least cost limit that loses nothing.
//!
//! Newton's method on the minimum cut (Radzik, 1992). Under a limit that is too low, the rows of the
//! shortage can use only its columns. No limit will do until enough of their supply reaches another
//! column, so the next limit to try is a lower bound too, and the first that does is the least.

use super::problem::Classes;
use super::restated::{Restated, total};
use crate::transport::{Allocation, Transport};
use crate::{Options, Runtime, SolveError};

impl Classes<'_> {
    /// The least [cost limit](Self::max_cost) under which as much is placed at each priority, and as
    /// many preferences are met, as in `best`, this problem's [optimum](Self::solve_with). `None` if
    /// nothing is placed. The optimum under a limit that is lower by one is the proof.
    ///
    /// It takes a handful of solves; or a bisection, where priorities or preferences decide.
    ///
    /// ```
    /// use mcf_core::Options;
    /// use mcf_core::classes::{Class, Classes};
    /// use mcf_core::transport::Costs;
    ///
    /// let costs = Costs::from_fn(2, 2, |row, column| Some([[0, 6], [6, 9]][row][column]));
    /// let (classes, options) = ([Class::new(&[1, 1], &costs)], Options::new());
    /// let problem = Classes::new(&classes, &[1, 1]);
    /// let cheapest = problem.solve_with(&options)?;
    /// assert_eq!((cheapest.cost(), problem.least_max_cost(&cheapest, &options)?), (9, Some(6)));
    /// assert_eq!(problem.max_cost(6).solve_with(&options)?.cost(), 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with), or if `best` has rows or columns that this lacks.
    pub fn least_max_cost(
        &self,
        best: &Allocation,
        options: &Options,
    ) -> Result<Option<i64>, SolveError> {
        let (runtime, problem) = (Runtime::new(options), Self { given: None, charge: 0, ..*self });
        problem.given(&best.shipments).validate()?;
        let Some(&(mut high)) = best.unit_costs.iter().max() else { return Ok(None) };
        let mut low = problem.least_for_amount(best.placed, high, &runtime)?;

        let restated = problem.restate()?;
        let worth = |it: &Allocation| {
            let offset = |sent: &crate::transport::Shipment| {
                restated.offset(restated.class_of(sent.row()), sent.column())
            };
            (it.placed, total(&it.shipments, &it.shipments.iter().map(offset).collect::<Vec<_>>()))
        };
        let differs =
            |it: &super::Class| it.preferred.is_some() || it.priority != self.classes[0].priority;
        let (wanted, mut trial) = (worth(best), low);
        while low < high && self.classes.iter().any(differs) {
            let found = problem.max_cost(trial).solve_with(&runtime.remaining())?;
            match worth(&found) == wanted {
                true => high = found.unit_costs.iter().copied().max().unwrap_or(trial),
                false => low = trial + 1,
            }
            trial = low + (high - low) / 2;
        }
        Ok(Some(low))
    }

    /// The least limit under which so much is placed. `high` is one that will do.
    fn least_for_amount(
        &self,
        amount: u64,
        high: i64,
        runtime: &Runtime,
    ) -> Result<i64, SolveError> {
        let open = Restated::new(*self, None, false)?;
        let (open, rows) = (open.transport(), self.starts()[self.classes.len()]);
        let surplus: u64 = open.supplies[rows..].iter().sum();
        // At first no pair can be used, so every row but the surplus is in the shortage.
        let mut stuck = open.supplies.to_vec();
        stuck[rows..].fill(0);
        let mut ways_out = open.capacities.to_vec();
        let mut lacking = amount;
        loop {
            ways_out.iter_mut().for_each(|room| *room = if *room > 0 { u64::MAX } else { 0 });
            let nearest = Transport { supplies: &stuck, capacities: &ways_out, ..open };
            let limit = cost_of_first(lacking, &nearest.solve_with(&runtime.remaining())?);
            let Some(limit) = limit.filter(|&limit| limit < high) else { return Ok(high) };

            let limited = Restated::new(self.max_cost(limit), None, false)?;
            let found = limited.transport().solve_with(&runtime.remaining())?;
            lacking = (amount + surplus).saturating_sub(found.placed);
            if lacking == 0 {
                return Ok(limit);
            }
            stuck.fill(0);
            let in_shortage = found.shipments.iter().filter(|sent| found.is_short(sent.column()));
            for row in
                in_shortage.map(|it| it.row()).chain(found.left_over.iter().map(|it| it.row()))
            {
                stuck[row] = open.supplies[row];
            }
            for (column, room) in ways_out.iter_mut().enumerate() {
                *room = if found.is_short(column) { 0 } else { open.capacities[column] };
            }
        }
    }
}

/// The cost within which this much of an allocation is shipped, if it ships so much.
fn cost_of_first(mut amount: u64, allocation: &Allocation) -> Option<i64> {
    let amounts = allocation.shipments.iter().map(|sent| sent.amount);
    let mut sorted: Vec<_> = allocation.unit_costs.iter().copied().zip(amounts).collect();
    sorted.sort_unstable();
    sorted.into_iter().find_map(|(cost, shipped)| {
        amount = amount.saturating_sub(shipped);
        (amount == 0).then_some(cost)
    })
}
