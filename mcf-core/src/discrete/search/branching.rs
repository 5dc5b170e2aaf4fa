//! Branch and bound, on columns first and then on the pairs of whole rows.
//!
//! It plunges from the open node of least bound, so that both the plan and the bound improve, and
//! can be left and taken up again.

use super::formulation::{Formulation, Heuristics, Relaxed};
use super::incumbent::Incumbent;
use super::meter::Meter;
use crate::discrete::bound::{Average, Branch, Goal, Node, Relaxation};
use crate::discrete::instance::Status;
use crate::discrete::stop::Solved;
use crate::discrete::tuning;

pub(super) struct Branching<'a> {
    formulation: &'a Formulation<'a>,
    open: Vec<Node>,
    /// Whether the last open node is the child to plunge into.
    is_plunging: bool,
    /// The least bound of the nodes that could be neither solved nor split.
    abandoned: f64,
    average: Average,
    /// The count of work before which no more heuristics are tried.
    next_heuristic: u64,
}

impl<'a> Branching<'a> {
    pub(super) fn new(formulation: &'a Formulation<'a>, root: Node) -> Self {
        let (abandoned, average) = (f64::INFINITY, Average::default());
        Self {
            formulation,
            open: vec![root],
            is_plunging: false,
            abandoned,
            average,
            next_heuristic: 0,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn explore(
        &mut self,
        incumbent: &mut Incumbent,
        heuristics: &mut dyn Heuristics,
        relaxation: &mut Relaxation,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        let goal = relaxation.goal;
        while meter.work < deadline && !incumbent.is_settled(goal) {
            let Some(node) = self.next() else { break };
            // What is pruned is no better than this, whatever the best plan becomes meanwhile.
            let cutoff = incumbent.cutoff(goal);
            if relaxation.round_up(node.bound) < cutoff {
                self.process(node, incumbent, heuristics, relaxation, meter, deadline)?;
            }
            if !self.is_plunging && !incumbent.is_outdated(goal) {
                let least = self.open.iter().map(|node| node.bound).fold(self.abandoned, f64::min);
                incumbent.claim(goal, relaxation.round_up(least).min(incumbent.cutoff(goal)));
            }
            meter.spend_on(self.open.len(), 4)?;
        }
        Ok(())
    }

    fn next(&mut self) -> Option<Node> {
        let count = self.open.len();
        let (nodes, bytes) = tuning::MOST_NODES;
        let is_crowded = count > nodes || count.saturating_mul(self.open.last()?.bytes()) > bytes;
        if std::mem::take(&mut self.is_plunging) || is_crowded {
            return self.open.pop();
        }
        let least =
            (0..count).min_by(|&a, &b| self.open[a].bound.total_cmp(&self.open[b].bound))?;
        Some(self.open.swap_remove(least))
    }

    fn process(
        &mut self,
        mut node: Node,
        incumbent: &mut Incumbent,
        heuristics: &mut dyn Heuristics,
        relaxation: &mut Relaxation,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        let goal = relaxation.goal;
        if !relaxation.enter(&mut node) {
            return meter.spend(std::mem::take(&mut relaxation.work));
        }
        if !is_leaf(relaxation, &node) {
            let cutoff = incumbent.cutoff(goal);
            let go_on = |work, _| meter.go_on(work, deadline);
            let value =
                relaxation.ascend(&mut node, &mut self.average, cutoff, tuning::NODE, go_on)?;
            if relaxation.round_up(node.bound) >= cutoff {
                return Ok(());
            }
            if meter.work >= self.next_heuristic {
                let start = meter.work;
                let relaxed = Relaxed { node: &node, average: &self.average };
                heuristics.round(incumbent, relaxation, relaxed, meter)?;
                self.next_heuristic =
                    meter.work + tuning::BRANCHING_PER_ROUNDING * (meter.work - start);
            }
            let cutoff = incumbent.cutoff(goal);
            if incumbent.is_outdated(goal) || relaxation.round_up(node.bound) >= cutoff {
                return Ok(());
            }
            let margin = (cutoff - relaxation.grain()) as f64 - value;
            relaxation.fix_by_reduced_cost(&mut node, margin + 1e-9 * margin.abs());
            if !relaxation.enter(&mut node) {
                return Ok(());
            }
        }
        match self.choose_branch(relaxation, &node) {
            Some(branch) => {
                let mut other = node.clone();
                other.take(&self.formulation.model, branch.opposite());
                node.take(&self.formulation.model, branch);
                self.open.extend([other, node]);
                self.is_plunging = true;
            }
            None if is_leaf(relaxation, &node) => {
                let plan = heuristics.solve_leaf(incumbent, &node, meter)?;
                // A plan that places more than is asked says nothing of the total for placing less.
                if matches!(goal, Goal::Total { placed } if plan.placed > placed) {
                    self.abandoned = self.abandoned.min(node.bound);
                }
            }
            None => self.abandoned = self.abandoned.min(node.bound),
        }
        Ok(())
    }

    /// The branch that the average is most in doubt about, the way that it leans.
    fn choose_branch(&self, relaxation: &Relaxation, node: &Node) -> Option<Branch> {
        if is_leaf(relaxation, node) {
            return None;
        }
        let model = &self.formulation.model;
        let doubt = |share: f64| share.min(1.0 - share).max(0.0) + 1e-3 * share;
        let most_doubtful = |a: &(f64, Branch), b: &(f64, Branch)| a.0.total_cmp(&b.0);
        let columns = node.columns(Status::Free).map(|column| {
            let share = self.average.openness(column);
            (doubt(share), Branch::Column { column, is_open: share > tuning::OPEN_FIRST })
        });
        let column = columns.max_by(most_doubtful);
        if let Some((tuning::FRACTIONAL.., branch)) = column {
            return Some(branch);
        }
        let pairs = relaxation.free_whole_rows(node).flat_map(|row| {
            let size = self.formulation.instance.supplies[row] as f64;
            model.pairs(row).filter(|&pair| node.allows(model, pair)).map(move |pair| {
                (size * doubt(self.average.usage(pair)), Branch::Pair { row, pair, is_used: true })
            })
        });
        pairs.max_by(most_doubtful).or(column).map(|it| it.1)
    }
}

fn is_leaf(relaxation: &Relaxation, node: &Node) -> bool {
    !node.statuses.contains(&Status::Free) && relaxation.free_whole_rows(node).next().is_none()
}
