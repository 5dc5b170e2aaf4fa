//! The search for good multipliers: Barahona and Anbil's volume algorithm.
//!
//! It steps from the best multipliers so far, along a running average of subgradients. The same
//! average of the relaxed solutions approaches an optimum of the linear program, and guides rounding
//! and branching.

use super::{Node, Relaxation};
use crate::discrete::instance::Status;
use crate::discrete::stop::Solved;
use crate::discrete::tuning::{ALPHA_DECAY, Ascent, OVERSHOOT, STEP, STEP_CHANGES};

/// The average of the relaxed solutions.
#[derive(Default)]
pub(in crate::discrete) struct Average {
    columns: Vec<f64>,
    /// Kept only if some rows are whole.
    pairs: Vec<f32>,
    /// What the sums are to be divided by.
    weight: f64,
}

impl Average {
    pub(in crate::discrete) fn openness(&self, column: usize) -> f64 {
        self.columns[column] / self.weight
    }

    pub(in crate::discrete) fn usage(&self, pair: usize) -> f64 {
        f64::from(self.pairs[pair]) / self.weight
    }

    /// Of these pairs, the last of those that are used most.
    pub(in crate::discrete) fn most_used(
        &self,
        pairs: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        pairs.max_by(|&a, &b| self.pairs[a].total_cmp(&self.pairs[b]))
    }

    /// Mixes in the last evaluation, so that it makes up `share`, which is below 1 but for the first.
    fn add(&mut self, relaxation: &Relaxation, node: &Node, share: f64) {
        if self.weight > 1e20 {
            self.columns.iter_mut().for_each(|sum| *sum /= self.weight);
            self.pairs.iter_mut().for_each(|sum| *sum /= self.weight as f32);
            self.weight = 1.0;
        }
        let added = if self.weight == 0.0 { 1.0 } else { self.weight * share / (1.0 - share) };
        self.weight += added;
        for column in relaxation.open_columns(node) {
            self.columns[column] += added;
            if self.pairs.is_empty() {
                continue;
            }
            for item in &relaxation.taken[column] {
                let pair = relaxation.model.pairs(item.row as usize).start + item.rank as usize;
                self.pairs[pair] += added as f32;
            }
        }
    }
}

impl Relaxation<'_> {
    /// Raises the bound of the node that was entered, until it rules out any value below `cutoff`.
    /// `go_on` is told the work done and the bound, and may end the ascent. The last evaluation is
    /// at the node's new multipliers, and its value is returned.
    pub(in crate::discrete) fn ascend(
        &mut self,
        node: &mut Node,
        average: &mut Average,
        cutoff: i128,
        ascent: Ascent,
        mut go_on: impl FnMut(u64, f64) -> Solved<bool>,
    ) -> Solved<f64> {
        let rows: Vec<_> = self.free_rows.iter().map(|&row| row as usize).collect();
        self.respect_ceilings(&mut node.multipliers);
        let mut best = self.evaluate(node, &node.multipliers);
        node.bound = node.bound.max(best);
        self.restart(average);
        average.add(self, node, 1.0);

        let weights: Vec<_> = rows.iter().map(|&row| self.instance.supplies[row] as f64).collect();
        let mut direction: Vec<_> = rows.iter().map(|&row| self.shortfalls[row]).collect();
        let mut trial = node.multipliers.clone();
        let target = cutoff as f64 + OVERSHOOT * (cutoff as f64 - best);
        let (mut length, mut failures, mut is_current) = (STEP.0, 0, true);
        let mut alpha = ascent.alpha;
        let mut mark = best;
        for iteration in 1..=ascent.iterations {
            if self.round_up(node.bound) >= cutoff || !go_on(std::mem::take(&mut self.work), best)?
            {
                break;
            }
            // A row at its ceiling takes no step upwards.
            let slope = |at: usize| match node.multipliers[rows[at]] >= self.ceiling(rows[at]) {
                true => direction[at].min(0.0),
                false => direction[at],
            };
            let norm: f64 = (0..rows.len()).map(|at| weights[at] * slope(at) * slope(at)).sum();
            if norm < 1e-12 || length < *STEP.1.start() {
                break;
            }
            let step = length * (target - best) / norm;
            for (&row, &slope) in rows.iter().zip(&direction) {
                trial[row] = (node.multipliers[row] + step * slope).min(self.ceiling(row));
            }
            let value = self.evaluate(node, &trial);
            self.work += 6 * rows.len() as u64;

            let (mut old, mut mixed, mut new) = (0.0, 0.0, 0.0);
            for ((&row, &slope), &weight) in rows.iter().zip(&direction).zip(&weights) {
                let shortfall = self.shortfalls[row];
                if trial[row] < self.ceiling(row) || shortfall.min(slope) < 0.0 {
                    old += weight * slope * slope;
                    mixed += weight * slope * shortfall;
                    new += weight * shortfall * shortfall;
                }
            }
            // The share that makes the new direction shortest.
            let share = (old - mixed) / (old - 2.0 * mixed + new).max(1e-12);
            let share = share.clamp(alpha / 10.0, alpha);
            for (&row, slope) in rows.iter().zip(&mut direction) {
                *slope += share * (self.shortfalls[row] - *slope);
            }
            average.add(self, node, share);

            is_current = value > best;
            if is_current {
                (best, failures) = (value, 0);
                node.multipliers.copy_from_slice(&trial);
                node.bound = node.bound.max(best);
                if mixed >= 0.0 {
                    length = (length * STEP_CHANGES[0]).min(*STEP.1.end());
                }
            } else {
                failures += 1;
                if failures >= ascent.patience {
                    (length, failures) = (length * STEP_CHANGES[1], 0);
                }
            }
            if iteration % (5 * ascent.patience) == 0 {
                if best - mark < ALPHA_DECAY.0 * (target - best) {
                    alpha = (alpha / 2.0).max(ALPHA_DECAY.1);
                }
                mark = best;
            }
        }
        if !is_current {
            self.evaluate(node, &node.multipliers);
        }
        go_on(std::mem::take(&mut self.work), best)?;
        Ok(best)
    }

    /// The free columns that the average would open, surest first.
    pub(in crate::discrete) fn likely_columns(&self, node: &Node, average: &Average) -> Vec<usize> {
        let mut free: Vec<_> = node.columns(Status::Free).collect();
        free.sort_by(|&a, &b| average.openness(b).total_cmp(&average.openness(a)));
        let mean: f64 = free.iter().map(|&column| average.openness(column)).sum();
        free.truncate((mean.round() as usize).max(self.least).min(self.most));
        free
    }

    /// The columns that are open if the average is rounded, and those of the last evaluation.
    pub(in crate::discrete) fn rounded_columns(
        &self,
        node: &Node,
        average: &Average,
    ) -> [Vec<bool>; 2] {
        let likely = node.columns(Status::Open).chain(self.likely_columns(node, average));
        [self.instance.opening(likely), self.instance.opening(self.open_columns(node))]
    }

    fn restart(&mut self, average: &mut Average) {
        let pairs = if self.model.has_whole_rows { self.model.len() } else { 0 };
        average.columns.clear();
        average.columns.resize(self.instance.columns(), 0.0);
        average.pairs.clear();
        average.pairs.resize(pairs, 0.0);
        average.weight = 0.0;
        self.work += pairs as u64 / 8;
    }
}
