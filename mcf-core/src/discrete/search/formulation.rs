//! A problem as one stage sees it, and what a stage asks of its heuristics.

use std::collections::HashSet;
use std::rc::Rc;

use super::incumbent::Incumbent;
use super::meter::Meter;
use crate::discrete::bound::{Average, Goal, Node, Relaxation};
use crate::discrete::instance::Instance;
use crate::discrete::model::Model;
use crate::discrete::plan::{Plan, Priced};
use crate::discrete::stop::Solved;

#[derive(Clone)]
pub(super) struct Formulation<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) model: Rc<Model>,
    /// The most columns that may be chosen.
    pub(super) limit: usize,
}

impl<'a> Formulation<'a> {
    /// Lists about `width` pairs for each row, which are its best at these prices.
    pub(super) fn new(
        instance: &'a Instance<'a>,
        (is_whole, limit): (Vec<bool>, usize),
        (prices, width): (&[f64], usize),
        meter: &mut Meter,
    ) -> Solved<Self> {
        let model = Model::new(instance, is_whole, prices, width, &meter.options())?;
        meter.spend_on(model.len(), 20).map(|()| Self { instance, model: Rc::new(model), limit })
    }

    pub(super) fn relaxation(&self, goal: Goal) -> Relaxation<'_> {
        Relaxation::new(self.instance, &self.model, goal, self.limit)
    }

    /// The optimum on these columns, with rows split.
    pub(super) fn evaluate(&self, open: &[bool], meter: &mut Meter) -> Solved<Priced> {
        meter.spend_on(self.instance.rows(), 560)?;
        meter.spend_on(5000 + 3 * open.len() + self.model.len(), 4)?;
        Priced::on(self.instance, open, &meter.options())
    }
}

/// The sets of columns that have been evaluated, by their members.
#[derive(Default)]
pub(super) struct Tried(HashSet<Vec<u32>>);

impl Tried {
    /// As [`Formulation::evaluate`], unless these columns have been tried before.
    pub(super) fn evaluate(
        &mut self,
        formulation: &Formulation,
        open: &[bool],
        meter: &mut Meter,
    ) -> Solved<Option<Priced>> {
        let members = formulation.instance.choosable().filter(|&column| open[column]);
        match self.0.insert(members.map(|column| column as u32).collect()) {
            true => formulation.evaluate(open, meter).map(Some),
            false => meter.spend_on(open.len(), 4).map(|()| None),
        }
    }
}

/// A node at good multipliers, with the average of the relaxed solutions that led there.
#[derive(Clone, Copy)]
pub(super) struct Relaxed<'a> {
    pub(super) node: &'a Node,
    pub(super) average: &'a Average,
}

/// One turn of the heuristics.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub(super) is_first: bool,
    /// The work for a heuristic that could go on for ever.
    pub(super) work: u64,
    /// The end of the stage's budget, for one that comes to an end of itself.
    pub(super) deadline: u64,
}

/// The primal heuristics of a stage. Each offers what it finds to the incumbent.
pub(super) trait Heuristics {
    /// The optimum with rows split on the incumbent's columns, or on all before there is one.
    fn split(&self) -> &Priced;

    /// Tries what the relaxed solutions of a node suggest.
    fn round(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &Relaxation,
        relaxed: Relaxed,
        meter: &mut Meter,
    ) -> Solved;

    /// With every column and whole row decided, the rest is a plain transportation problem.
    fn solve_leaf(
        &mut self,
        incumbent: &mut Incumbent,
        node: &Node,
        meter: &mut Meter,
    ) -> Solved<Rc<Plan>>;

    /// Improves the incumbent with no help from the relaxation.
    fn local_search(
        &mut self,
        incumbent: &mut Incumbent,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved;

    /// Dives from the root, and searches locally.
    fn take_turn(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &mut Relaxation,
        root: Relaxed,
        turn: Turn,
        meter: &mut Meter,
    ) -> Solved;
}
