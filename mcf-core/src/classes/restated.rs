//! A problem with classes as a plain transportation problem.
//!
//! A class's limit in a column is a *side column* of that size, which stands after the main one. So that
//! they take no more than the capacity together, a *surplus row* of the highest priority fills as much of
//! them as the limits add up to.

use std::borrow::Cow;

use super::block::{Block, Inner};
use super::blocks::Blocks;
use super::problem::Classes;
use super::surplus::Surplus;
use super::weights::Weights;
use crate::transport::limits::{COARSER_UNIT, UNUSABLE, check_count, cost_bound};
use crate::transport::{Allocation, Bottleneck, Costs, Shipment, Transport};
use crate::{Error, Options, SolveError};

/// The [`Transport`] that stands for some [`Classes`], to be solved, checked or searched like any other.
///
/// It has the same rows, and perhaps more after them; its columns and its costs are its own. For a single
/// class with no rules of its own, it is the very same problem.
#[derive(Debug)]
pub struct Restated<'a> {
    problem: Classes<'a>,
    starts: Vec<usize>,
    /// `None` for a plain problem.
    costs: Option<Costs<'a>>,
    supplies: Cow<'a, [u64]>,
    capacities: Vec<u64>,
    forbidden: Cow<'a, [(usize, usize)]>,
    given: Option<Cow<'a, [Shipment]>>,
    /// The problem's column for each column here, and the class of a side column.
    owners: Vec<(usize, Option<usize>)>,
    weights: Weights,
    /// For each class, its steps below the highest priority.
    steps: Vec<i64>,
}

impl<'a> Classes<'a> {
    /// Finds the best allocation. Its prices leave out what priorities and preferences add, so where
    /// those bind, it is the [restated](Self::restate) problem's that prove it.
    ///
    /// # Errors
    /// As for [`Transport::solve_with`]. With m columns, p priorities and any limits or preferences,
    /// costs and prices must be within about 2^48 / (m p).
    pub fn solve_with(&self, options: &Options) -> Result<Allocation, SolveError> {
        let restated = self.restate()?;
        Ok(restated.interpret(restated.transport().solve_with(options)?)?)
    }

    /// As a plain transportation problem, in time linear in the rows, and the classes' columns.
    ///
    /// # Errors
    /// If a list has the wrong length, or a row, a column or a cost is out of range.
    pub fn restate(&self) -> Result<Restated<'a>, Error> {
        Restated::new(*self, None, true)
    }

    /// A narrower problem with no more rows, for a search that could not keep those placed. Each
    /// capacity is divided for good, so that the valid `shipments` fit.
    ///
    /// # Errors
    /// As for [`restate`](Self::restate).
    pub fn restate_around(&self, shipments: &[Shipment]) -> Result<Restated<'a>, Error> {
        self.given(shipments).validate()?;
        Restated::new(*self, Some(shipments), true)
    }
}

impl<'a> Restated<'a> {
    /// Unless `is_weighed`, only the amount placed is right.
    pub(super) fn new(
        problem: Classes<'a>,
        around: Option<&[Shipment]>,
        is_weighed: bool,
    ) -> Result<Self, Error> {
        problem.validate()?;
        let mut restated = Self {
            problem,
            starts: problem.starts(),
            costs: None,
            supplies: problem.sole_class().map_or(&[][..], |class| class.supplies).into(),
            capacities: problem.capacities.to_vec(),
            forbidden: problem.forbidden.into(),
            given: problem.given.map(Cow::from),
            owners: (0..problem.capacities.len()).map(|column| (column, None)).collect(),
            weights: Weights::default(),
            steps: vec![0; problem.classes.len()],
        };
        if problem.sole_class().is_none() {
            check_count("the list of rows", restated.row_count())?;
            restated.supplies =
                problem.classes.iter().flat_map(|it| it.supplies).copied().collect();
            restated.add_side_columns();
            around.into_iter().for_each(|shipments| restated.divide_capacities(shipments));
            let surplus =
                if around.is_some() { Surplus(Vec::new()) } else { restated.add_surplus() };
            if is_weighed {
                restated.weigh(!surplus.0.is_empty());
            }
            restated.renumber_pairs(&surplus);
            restated.costs = Some(restated.blocks(surplus)?);
        }
        Ok(restated)
    }

    fn row_count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub(super) fn class_of(&self, row: usize) -> usize {
        self.starts.partition_point(|&start| start <= row) - 1
    }

    fn add_side_columns(&mut self) {
        let Classes { classes, capacities, .. } = self.problem;
        for (number, class) in classes.iter().enumerate() {
            let total = class.supplies.iter().copied().fold(0, u64::saturating_add);
            let binds =
                |&at: &usize| class.limits.is_some_and(|it| it[at] < capacities[at].min(total));
            self.owners.extend(class.own_columns().filter(binds).map(|at| (at, Some(number))));
        }
        self.owners.sort_unstable();
        let size = |&(at, class): &(usize, Option<usize>)| {
            class.and_then(|it| classes[it].limits).unwrap_or(capacities)[at]
        };
        self.capacities = self.owners.iter().map(size).collect();
    }

    /// The columns here of each of the problem's that has side columns.
    fn families(&self) -> Vec<std::ops::Range<usize>> {
        let mut end = 0;
        let families = self.owners.chunk_by(|a, b| a.0 == b.0).map(|family| {
            end += family.len();
            end - family.len()..end
        });
        families.filter(|family| family.len() > 1).collect()
    }

    fn add_surplus(&mut self) -> Surplus {
        let families = self.families();
        for family in &families {
            let sides = self.capacities[family.start + 1..family.end].iter().copied();
            self.supplies.to_mut().push(sides.fold(0, u64::saturating_add));
        }
        Surplus(families)
    }

    /// Each side column gets its load, and of the room that is left a part in proportion to its limit.
    fn divide_capacities(&mut self, shipments: &[Shipment]) {
        let mut loads = vec![0_u64; self.capacities.len()];
        for sent in shipments {
            let load = &mut loads[self.column_for(sent.row(), sent.column())];
            *load = load.saturating_add(sent.amount);
        }
        for family in self.families() {
            let (main, capacity) = (family.start, self.capacities[family.start]);
            let mut room =
                loads[family.clone()].iter().copied().fold(capacity, u64::saturating_sub);
            for side in family.skip(1) {
                let limit = self.capacities[side];
                let part = u128::from(room) * u128::from(limit) / u128::from(capacity);
                self.capacities[side] = limit.min(loads[side].saturating_add(part as u64));
                room -= self.capacities[side].saturating_sub(loads[side]);
                self.capacities[main] = self.capacities[main].saturating_sub(self.capacities[side]);
            }
        }
    }

    fn weigh(&mut self, has_surplus: bool) {
        let classes = self.problem.classes;
        let mut priorities: Vec<_> = classes.iter().map(|class| class.priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        let steps = priorities.len().saturating_sub(1) + usize::from(has_surplus);
        let below = |priority| steps - priorities.partition_point(|&it| it < priority);
        self.steps = classes.iter().map(|class| below(class.priority) as i64).collect();
        let has_preferences = classes.iter().any(|class| class.preferred.is_some());
        self.weights = Weights::new(self.capacities.len(), steps, has_preferences);
    }

    /// A surplus row is given all of its columns in full, so that it never counts as moved.
    fn renumber_pairs(&mut self, surplus: &Surplus) {
        let pair = |&(row, column): &(usize, usize)| (row, self.column_for(row, column));
        self.forbidden = self.problem.forbidden.iter().map(pair).collect();
        let Some(given) = self.problem.given else { return };
        let column = |it: &Shipment| self.column_for(it.row(), it.column()) as u32;
        let mut given: Vec<_> =
            given.iter().map(|it| Shipment { column: column(it), ..*it }).collect();
        for (row, family) in (self.row_count()..).zip(&surplus.0) {
            given.extend(
                family.clone().map(|column| Shipment::new(row, column, self.supplies[row])),
            );
        }
        self.given = Some(given.into());
    }

    fn blocks(&self, surplus: Surplus) -> Result<Costs<'a>, Error> {
        let (problem, columns) = (self.problem, self.capacities.len());
        let bound = self.weights.small().min(cost_bound(columns).saturating_sub(problem.charge));
        let (limit, mut blocks) = (problem.limit.min(UNUSABLE - 1), Vec::new());
        for (number, class) in problem.classes.iter().enumerate() {
            if let Some(highest) = class.costs.kind.highest().filter(|&it| it.min(limit) > bound) {
                let what = format!("the bound on the costs of class {number}, {highest},");
                return Err(Error::out_of_range(what, bound, COARSER_UNIT));
            }
            blocks.push(Block {
                first_row: self.starts[number] as u32,
                kind: Inner::Borrowed(class.costs.kind.as_ref()),
                columns: class
                    .own_columns()
                    .map(|at| self.column_of_class(number, at) as u32)
                    .collect(),
                offsets: class.own_columns().map(|at| self.offset(number, at)).collect(),
                limit,
                bound,
            });
        }
        blocks.push(Block {
            first_row: self.row_count() as u32,
            kind: Inner::Owned(Box::new(surplus)),
            columns: (0..columns as u32).collect(),
            offsets: vec![0; columns],
            limit: UNUSABLE - 1,
            bound,
        });
        Ok(Costs::of_kind(self.supplies.len(), columns, Blocks(blocks)))
    }

    /// What priority and preference add to a class's cost for one of the problem's columns.
    pub(super) fn offset(&self, class: usize, column: usize) -> i64 {
        let is_preferred = self.problem.classes[class].preferred.is_some_and(|it| it[column]);
        self.steps[class] * self.weights.step + i64::from(!is_preferred) * self.weights.preference
    }

    fn column_of_class(&self, class: usize, column: usize) -> usize {
        self.owners.binary_search(&(column, Some(class))).unwrap_or_else(|_| self.column(column))
    }

    fn column_for(&self, row: usize, column: usize) -> usize {
        self.column_of_class(self.class_of(row), column)
    }

    /// The problem itself. A cost limit belongs on the classes, and is refused here.
    pub fn transport(&self) -> Transport<'_> {
        let (costs, limit) = match &self.costs {
            Some(costs) => (costs, i64::MAX),
            None => (self.problem.classes[0].costs, self.problem.limit),
        };
        let transport = Transport::new(&self.supplies, &self.capacities, costs);
        let transport = transport.max_cost(limit).forbid(&self.forbidden);
        self.given
            .iter()
            .fold(transport, |it, given| it.given(given).charge_per_move(self.problem.charge))
    }

    /// The column here that stands for one of the problem's. Closing it closes that one for all classes,
    /// unless the problem was restated [around](Classes::restate_around) some shipments.
    pub fn column(&self, column: usize) -> usize {
        self.owners.partition_point(|owner| owner.0 < column)
    }

    /// The number of columns here.
    pub fn column_count(&self) -> usize {
        self.owners.len()
    }

    /// The problem's column for one of those here.
    pub fn owner(&self, column: usize) -> Option<usize> {
        self.owners.get(column).map(|owner| owner.0)
    }

    /// Shipments here and their unit costs, as the problem's. Those of the further rows are left out.
    pub fn shipments(
        &self,
        shipments: &[Shipment],
        unit_costs: &[i64],
    ) -> (Vec<Shipment>, Vec<i64>) {
        let own =
            shipments.iter().zip(unit_costs).filter(|(sent, _)| sent.row() < self.row_count());
        own.filter_map(|(sent, cost)| {
            let column = self.owner(sent.column())?;
            let cost = cost.saturating_sub(self.offset(self.class_of(sent.row()), column));
            Some((Shipment::new(sent.row(), column, sent.amount), cost))
        })
        .unzip()
    }

    /// The best allocation here, as the problem's. A bottleneck may be one of limits alone, so two may
    /// share a column. Prices and gains are for capacity that is not under a limit.
    ///
    /// # Errors
    /// If it is of another size, or the prices are too large to prove that priorities came first.
    pub fn interpret(&self, mut best: Allocation) -> Result<Allocation, Error> {
        let (expected, found) = (self.owners.len(), best.prices.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the list of prices", expected, found });
        } else if self.costs.is_none() {
            return Ok(best);
        } else if self.problem.charge > self.weights.small() {
            return Err(self.weights.refusal("the charge"));
        }
        let rests = best.prices.iter().map(|&price| self.weights.rest(price));
        let rests = rests.collect::<Result<Vec<_>, _>>()?;
        let mains = || (0..self.problem.capacities.len()).map(|column| self.column(column));
        // Room that serves a priority or a preference may add cost, which a gain must then show.
        let added = |at: usize| {
            let serves = best.prices[at] != rests[at] && !best.is_short[at];
            best.added_charges.get(at).unwrap_or(&0) + if serves { rests[at].min(0) } else { 0 }
        };
        best.added_charges = mains().map(added).collect();
        best.prices = mains().map(|at| rests[at]).collect();
        best.is_short = mains().map(|at| best.is_short[at]).collect();
        for Bottleneck { columns, .. } in &mut best.bottlenecks {
            columns.iter_mut().for_each(|column| *column = self.owners[*column].0);
            columns.dedup();
        }
        (best.shipments, best.unit_costs) = self.shipments(&best.shipments, &best.unit_costs);
        best.placed = best.shipments.iter().map(|sent| sent.amount).sum();
        best.cost = total(&best.shipments, &best.unit_costs);
        Ok(best)
    }
}

pub(super) fn total(shipments: &[Shipment], unit_costs: &[i64]) -> i128 {
    shipments
        .iter()
        .zip(unit_costs)
        .map(|(it, &cost)| i128::from(it.amount) * i128::from(cost))
        .sum()
}
