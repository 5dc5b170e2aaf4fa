//! The bound on a stage's whole search space, before any branching.

use super::ledger::Meter;
use super::stage::{Priced, Role, Stage};
use crate::SolveError;
use crate::discrete::bound::{Average, Goal, Node, Pace, Relaxation};
use crate::discrete::model::PAIRS;

/// The relaxation of the whole search space, at good multipliers.
pub(super) struct Root {
    pub(super) node: Node,
    pub(super) average: Average,
}

impl Stage<'_> {
    /// Makes sure of a bound on the best plan's total, by one evaluation that nothing can stop.
    pub(super) fn ensure_bound(&mut self) {
        let (model, placed) = (self.model.clone(), self.record.best().placed);
        let is_stale = placed < self.bounds.placed || self.bounds.total(placed).is_none();
        if model.covers_all_columns && is_stale {
            let mut relaxation =
                Relaxation::new(self.instance, &model, Goal::Total { placed }, self.limit);
            let bound = self.enter_root(&mut relaxation).bound;
            self.bounds.claim(placed, relaxation.round_up(bound));
        }
    }

    /// Leaves a bound for plans that place any amount, to a stage that may have none of its own.
    /// With rows split, each further unit in the spill earns at most the highest multiplier.
    pub(super) fn bound_any_amount(&mut self) {
        let (model, placed) = (self.model.clone(), self.record.best().placed);
        let mut relaxation =
            Relaxation::new(self.instance, &model, Goal::Total { placed }, self.limit);
        let node = Node::root(self.instance, &model, Vec::new());
        relaxation.enter_without_deducing(&node);
        relaxation.respect_ceilings(&mut self.multipliers);
        let bound = relaxation.evaluate(&node, &self.multipliers).floor() as i128;
        let slope = self.multipliers.iter().copied().fold(0.0, f64::max).ceil() as i128;
        self.bounds.claim_line(placed, bound, slope);
    }

    /// Whether the relaxation on the listed pairs could tell anything new.
    pub(super) fn can_bound(&self, goal: Goal) -> bool {
        let model = &self.model;
        let is_informed = match goal {
            // Knapsacks of many small rows gain next to nothing over the plain optimum.
            Goal::Total { .. } => {
                !self.has_whole_rows || model.len() < 4 * PAIRS && self.instance.rows() < 20_000
            }
            _ => model.ceilings.iter().any(|ceiling| ceiling.is_infinite()),
        };
        model.covers_all_columns && is_informed
    }

    /// The root, at the best of a few guesses at its multipliers.
    fn enter_root(&self, relaxation: &mut Relaxation) -> Node {
        let mut node = Node::root(self.instance, &self.model, Vec::new());
        let is_feasible = relaxation.enter(&mut node);
        debug_assert!(is_feasible, "the best plan lies in the root");
        let rows = self.instance.rows();
        let guesses = match relaxation.goal {
            Goal::Total { .. } => {
                let Priced { plan, prices } = &self.split;
                let dual =
                    self.model.potentials(&plan.open, &prices.at(prices.dearest), prices.dearest);
                vec![self.multipliers.clone(), dual]
            }
            Goal::LeftOver => {
                // Rows that compete for full columns are worth all that they could be.
                let Priced { plan, prices } = &self.split;
                let penalty = prices.overriding(self.instance);
                let dual = self.model.potentials(&plan.open, &prices.at(penalty), penalty);
                vec![dual.iter().map(|it| (it / penalty).round()).collect(), vec![0.5; rows]]
            }
            Goal::Opened { placed } => {
                vec![vec![self.record.best().opened as f64 / placed.max(1) as f64 / 2.0; rows]]
            }
        };
        for mut guess in guesses {
            relaxation.respect_ceilings(&mut guess);
            let bound = relaxation.evaluate(&node, &guess);
            if node.multipliers.is_empty() || bound > node.bound {
                (node.multipliers, node.bound) = (guess, bound);
            }
        }
        node
    }

    pub(super) fn ascend_root(
        &mut self,
        relaxation: &mut Relaxation,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<Root, SolveError> {
        let (goal, mut average) = (relaxation.goal, Average::default());
        let mut node = self.enter_root(relaxation);
        self.claim(goal, relaxation.round_up(node.bound));
        // Steps aim at the best plan, so a short ascent first finds a better aim.
        let is_choosing = self.instance.choosable().next().is_some() && !self.has_whole_rows;
        let iterations = (100 + 3 * self.instance.rows()).min(3000);
        let paces: &[_] = match self.role {
            Role::Led => &[Pace { iterations, patience: 3, novelty: 0.3 }],
            Role::Main if is_choosing => &[
                Pace { iterations: 40, patience: 3, novelty: 0.3 },
                Pace { iterations, patience: 6, novelty: 0.1 },
            ],
            Role::Main => &[Pace { iterations, patience: 10, novelty: 0.1 }],
        };
        for &pace in paces {
            let cutoff = self.cutoff(goal);
            let enough = cutoff as f64 - self.tolerance * cutoff.abs() as f64;
            relaxation.ascend(&mut node, &mut average, cutoff, pace, |work, bound| {
                Ok(meter.go_on(work, deadline)? && bound < enough)
            })?;
            self.claim(goal, relaxation.round_up(node.bound).min(cutoff));
            if matches!(goal, Goal::Total { .. }) {
                self.multipliers.clone_from(&node.multipliers);
            }
            if self.is_settled(goal) {
                break;
            } else if is_choosing {
                self.try_rounding(relaxation, &node, &average, meter)?;
            }
        }
        Ok(Root { node, average })
    }
}
