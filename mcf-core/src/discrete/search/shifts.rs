//! Shifts of whole rows, each priced by solving all split rows anew.
//!
//! Where much of the supply is split, it makes way for a large whole row over a longer distance than any
//! tree or region spans, and at prices that change on the way. A gain often takes several shifts, so
//! losses are accepted up to a threshold that falls from the plan's gap to zero.

use std::collections::HashSet;

use super::ledger::Meter;
use super::root::Root;
use super::stage::Stage;
use crate::SolveError;

/// The most rows that shift at once.
const MOST_ROWS: usize = 3;
/// A column that the relaxation never uses for a row is drawn as if it had this share of it.
const LEAST_USAGE: f64 = 0.002;

impl Stage<'_> {
    /// Draws shifts by how much of the row the relaxation sends there.
    pub(super) fn shift_rows(
        &mut self,
        root: &Root,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        let (instance, model, mut tried) = (self.instance, self.model.clone(), HashSet::new());
        let (mut plan, began) = (self.record.best().clone(), meter.work);
        let gap = plan.total - self.bounds.total(plan.placed).unwrap_or(plan.total);
        while meter.work < deadline {
            let (mut seated, mut room) = self.whole_part(&plan, &plan.open);
            // Each has the sum of the weights up to it, a position in `seated`, and a column.
            let (mut shifts, mut sum) = (Vec::new(), 0.0);
            for (at, (sent, _)) in seated.iter().enumerate() {
                let others = root.favourites[sent.row()].iter().filter(|it| it.0 != sent.column());
                for &(column, usage) in others {
                    sum += (usage + LEAST_USAGE) * sent.amount() as f64;
                    shifts.push((sum, at, column));
                }
            }
            meter.spend(1000 + 100 * plan.shipments.len())?;

            let mut made = Vec::new();
            for _ in 0..=self.random.below(MOST_ROWS) {
                let drawn = sum * self.random.fraction();
                let Some(&(_, at, column)) = shifts.get(shifts.partition_point(|it| it.0 <= drawn))
                else {
                    return Ok(());
                };
                let (sent, _) = seated[at];
                let pair = model.find(sent.row(), column as u32);
                if let Some(pair) = pair.filter(|_| room[column] >= sent.amount()) {
                    room[sent.column()] += sent.amount();
                    room[column] -= sent.amount();
                    seated[at] = model.shipment(instance, sent.row(), pair);
                    made.push((sent.row(), column));
                }
            }
            made.sort_unstable();
            if !made.is_empty() && tried.insert(made) {
                let shifted = self.complete(&plan.open, seated, meter)?;
                let left = deadline.saturating_sub(meter.work) as f64 / (deadline - began) as f64;
                let allowed = (gap as f64 * left * self.random.fraction()) as i128;
                if shifted.placed >= plan.placed && shifted.total - plan.total < allowed {
                    plan = shifted;
                    tried.clear();
                }
            }
        }
        Ok(())
    }
}
