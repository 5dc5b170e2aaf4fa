//! The Lagrangian bound on a stage's whole search space, before any branching.

use super::formulation::{Formulation, Heuristics, Relaxed};
use super::incumbent::Incumbent;
use super::meter::Meter;
use crate::discrete::bound::{Average, Goal, Node, Relaxation};
use crate::discrete::plan::Priced;
use crate::discrete::stop::Solved;
use crate::discrete::tuning::{self, Ascent};

pub(super) struct Root<'a> {
    pub(super) formulation: Formulation<'a>,
    /// The best known for bounding the total.
    pub(super) multipliers: Vec<f64>,
    /// Whether they came from a sample, since the rows are too many to dive or branch on.
    pub(super) is_sampled: bool,
}

impl<'a> Root<'a> {
    pub(super) fn new(formulation: Formulation<'a>, split: &Priced) -> Self {
        let multipliers = formulation.model.potentials(split, split.prices.dearest);
        Self { formulation, multipliers, is_sampled: false }
    }

    /// Makes sure of a bound on the incumbent's total, by one evaluation that nothing can stop.
    pub(super) fn ensure_bound(&self, incumbent: &mut Incumbent, split: &Priced) {
        let (placed, bounds) = (incumbent.plan.placed, &incumbent.bounds);
        let is_stale = placed < bounds.placed || bounds.total(placed).is_none();
        if self.formulation.model.covers_all_columns && is_stale {
            let mut relaxation = self.formulation.relaxation(incumbent.total_goal());
            let bound = self.enter(incumbent, split, &mut relaxation).bound;
            incumbent.bounds.claim(placed, relaxation.round_up(bound));
        }
    }

    /// The relaxation at the multipliers as they are, and its value, with no conclusion drawn from the
    /// amount that is to be placed.
    pub(super) fn evaluate<'b>(
        formulation: &'b Formulation,
        multipliers: &mut [f64],
        goal: Goal,
    ) -> (Relaxation<'b>, f64) {
        let mut relaxation = formulation.relaxation(goal);
        let node = Node::root(formulation.instance, &formulation.model);
        relaxation.enter_without_deducing(&node);
        relaxation.respect_ceilings(multipliers);
        let value = relaxation.evaluate(&node, multipliers);
        (relaxation, value)
    }

    /// Leaves a bound for plans that place any amount, to a stage that may have none of its own.
    /// With rows split, each further unit in the spill earns at most the highest multiplier.
    pub(super) fn bound_any_amount(&mut self, incumbent: &mut Incumbent) {
        let bound =
            Self::evaluate(&self.formulation, &mut self.multipliers, incumbent.total_goal()).1;
        let slope = self.multipliers.iter().copied().fold(0.0, f64::max).ceil() as i128;
        incumbent.bounds.line = Some((incumbent.plan.placed, bound.floor() as i128, slope));
    }

    /// Whether the relaxation on the listed pairs could tell anything new.
    pub(super) fn can_bound(&self, goal: Goal) -> bool {
        let Formulation { instance, model, .. } = &self.formulation;
        let is_small = model.len() < 4 * tuning::PAIRS && instance.rows() < tuning::KNAPSACK_ROWS;
        let is_informed = match goal {
            Goal::Total { .. } => !model.has_whole_rows || is_small,
            _ => model.ceilings.iter().any(|ceiling| ceiling.is_infinite()),
        };
        model.covers_all_columns && is_informed
    }

    /// The root, at the best of a few guesses at its multipliers.
    fn enter(&self, incumbent: &Incumbent, split: &Priced, relaxation: &mut Relaxation) -> Node {
        let Formulation { instance, model, .. } = &self.formulation;
        let (mut node, rows) = (Node::root(instance, model), instance.rows());
        let is_feasible = relaxation.enter(&mut node);
        debug_assert!(is_feasible, "the incumbent lies in the root");
        let guesses = match relaxation.goal {
            Goal::Total { .. } => {
                vec![self.multipliers.clone(), model.potentials(split, split.prices.dearest)]
            }
            Goal::LeftOver => {
                // Rows that compete for full columns are worth all that they could be.
                let penalty = split.prices.overriding(instance);
                let dual = model.potentials(split, penalty);
                vec![dual.iter().map(|it| (it / penalty).round()).collect(), vec![0.5; rows]]
            }
            Goal::Opened { placed } => {
                vec![vec![incumbent.plan.opened as f64 / placed.max(1) as f64 / 2.0; rows]]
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

    /// The root at good multipliers, and the average of its relaxed solutions.
    pub(super) fn ascend(
        &mut self,
        incumbent: &mut Incumbent,
        heuristics: &mut dyn Heuristics,
        relaxation: &mut Relaxation,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved<(Node, Average)> {
        let Formulation { instance, model, .. } = &self.formulation;
        let (goal, mut average) = (relaxation.goal, Average::default());
        let mut node = self.enter(incumbent, heuristics.split(), relaxation);
        incumbent.claim(goal, relaxation.round_up(node.bound));
        let ascents: &[_] = match (model.has_whole_rows, self.is_sampled) {
            (true, _) => &tuning::ASSIGNMENT_ROOT,
            (false, true) => &tuning::SAMPLED_ROOT,
            (false, false) => &tuning::LOCATION_ROOT,
        };
        for &ascent in ascents {
            let iterations = ascent.iterations.min(100 + 3 * instance.rows());
            let (ascent, cutoff) = (Ascent { iterations, ..ascent }, incumbent.cutoff(goal));
            let enough = cutoff as f64 - incumbent.tolerance * cutoff.abs() as f64;
            relaxation.ascend(&mut node, &mut average, cutoff, ascent, |work, bound| {
                Ok(meter.go_on(work, deadline)? && bound < enough)
            })?;
            incumbent.claim(goal, relaxation.round_up(node.bound).min(cutoff));
            if matches!(goal, Goal::Total { .. }) {
                self.multipliers.clone_from(&node.multipliers);
            }
            if incumbent.is_settled(goal) {
                break;
            } else if !model.has_whole_rows {
                let relaxed = Relaxed { node: &node, average: &average };
                heuristics.round(incumbent, relaxation, relaxed, meter)?;
            }
        }
        Ok((node, average))
    }
}
