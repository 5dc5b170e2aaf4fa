//! Large neighbourhood search: the best plan is solved again, a few neighbouring columns at a time.
//!
//! Columns are neighbours if the relaxation would rather have one's rows in the other. A region
//! grows while branching can finish it, and shrinks when it cannot. Split rows can carry a surplus
//! far away, so some regions have one more column, the *outside*, which takes them at today's prices.
//! Most regions reach further by fixing rows on which the plan and the relaxation agree, as in
//! relaxation induced neighbourhood search (Danna, Rothberg and Le Pape, 2005).

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use super::ledger::Meter;
use super::relax;
use super::root::Root;
use super::stage::{Role, Stage};
use crate::SolveError;
use crate::discrete::bound::Goal;
use crate::discrete::instance::Status;
use crate::discrete::model::Model;
use crate::discrete::plan::{Plan, allocate_split_rows};
use crate::transport::limits::cost_bound;
use crate::transport::{Costs, Shipment, Transport};

/// The budget of one region. Many small ones gain more than a few large ones.
const REGION_WORK: u64 = 3_000_000;

/// The relaxation agrees with a shipment if it sends more than this share of the row there.
const AGREEMENT: f64 = 0.92;
/// The shares of the regions that fix agreed rows, and of those rows that they fix. The others are
/// needed to fill the last places.
const FIXING: [f64; 2] = [0.9, 0.75];

/// What the search has learnt of its regions.
pub(super) struct Regions {
    /// The number of shipments that a region should hold.
    size: f64,
    /// The columns and shipments of those that are known to be optimal.
    solved: HashSet<(Vec<usize>, Vec<Shipment>)>,
}

impl Default for Regions {
    fn default() -> Self {
        Self { size: 25.0, solved: HashSet::new() }
    }
}

/// A plan as seen from the columns.
struct Survey {
    plan: Rc<Plan>,
    /// For each column, the positions of its shipments.
    shipments: Vec<Vec<usize>>,
    /// For each column, the rows with supply left over that want it most, and those amounts.
    queues: Vec<Vec<(usize, u64)>>,
    /// For each column, its neighbours and how strongly they are tied.
    ties: Vec<BTreeMap<usize, f64>>,
    /// For each column that split rows can have room in, its price to them. Empty if they lack room.
    prices: Vec<Option<i64>>,
    /// For each column, the split rows that are in it or might be.
    suitors: Vec<Vec<usize>>,
    /// For each shipment, whether it is of a whole row, and the relaxation agrees with it.
    is_agreed: Vec<bool>,
}

/// A part of the problem: some columns, and the parts of rows that they hold or might.
struct Region {
    columns: Vec<usize>,
    /// Rows of the full problem, in increasing order, and their amounts here.
    rows: Vec<(usize, u64)>,
    /// In order, by the numbers of the full problem.
    shipments: Vec<Shipment>,
    /// The other shipments in its columns, which stay as they are.
    fixed: Vec<Shipment>,
}

impl Stage<'_> {
    pub(super) fn improve_regions(
        &mut self,
        regions: &mut Regions,
        root: &Root,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        let mut survey = self.survey(root, meter)?;
        while meter.work < deadline && !self.is_settled(goal) {
            if !Rc::ptr_eq(&survey.plan, self.record.best()) {
                survey = self.survey(root, meter)?;
            }
            let region = self.pick_region(&survey, regions.size as usize);
            let key = (region.columns.clone(), region.shipments.clone());
            let is_everything = 4 * region.shipments.len() > 3 * survey.plan.shipments.len();
            meter.spend(5000 + 100 * region.rows.len())?;
            if is_everything {
                regions.size *= 0.8;
                break;
            } else if regions.solved.contains(&key) {
                regions.size *= 1.05;
            } else if self.solve_region(&region, &survey, root, meter)? {
                regions.size *= 1.03;
                regions.solved.insert(key);
            } else {
                regions.size = (regions.size * 0.995).max(12.0);
            }
        }
        Ok(())
    }

    fn survey(&self, root: &Root, meter: &mut Meter) -> Result<Survey, SolveError> {
        /// A row also ties its column to so many of its best, whatever the relaxation does.
        const BEST: usize = 3;
        let (model, plan, columns) =
            (&self.model, self.record.best().clone(), self.instance.columns());
        let mut survey = Survey {
            plan: plan.clone(),
            shipments: vec![Vec::new(); columns],
            queues: vec![Vec::new(); columns],
            ties: vec![BTreeMap::new(); columns],
            prices: Vec::new(),
            suitors: vec![Vec::new(); columns],
            is_agreed: Vec::new(),
        };
        let (instance, shipments) = (self.instance, plan.shipments.iter().copied());
        let rest = allocate_split_rows(
            instance,
            instance.transport,
            &model.is_whole,
            &plan.open,
            shipments,
            &meter.options(),
        )?;
        if let Some((rest, room)) = rest.filter(|it| it.0.left_over().is_empty()) {
            survey.prices = rest
                .prices()
                .iter()
                .zip(room)
                .map(|(&price, room)| (room > 0).then_some(price))
                .collect();
            meter.spend(1000 * rest.shipments().len())?;
        }
        for (at, sent) in plan.shipments.iter().enumerate() {
            survey.shipments[sent.column()].push(at);
            let favourites = &root.favourites[sent.row()];
            let agrees = |it: &(usize, f64)| it.0 == sent.column() && it.1 > AGREEMENT;
            survey.is_agreed.push(model.is_whole[sent.row()] && favourites.iter().any(agrees));
            if !model.is_whole[sent.row()] {
                let wanted = favourites.iter().take(BEST).map(|it| it.0).chain([sent.column()]);
                wanted.for_each(|column| survey.suitors[column].push(sent.row()));
            }
            for (rank, &(column, usage)) in favourites.iter().enumerate() {
                let strength = usage + if rank < BEST { 0.1 } else { 0.0 };
                if column != sent.column() {
                    *survey.ties[sent.column()].entry(column).or_default() += strength;
                    *survey.ties[column].entry(sent.column()).or_default() += strength;
                }
            }
        }
        for (row, amount) in plan.left_over(self.instance) {
            let is_wanted =
                |pair: usize| (model.costs[pair] as f64) < 2.0 * root.node.multipliers[row];
            let is_hopeful =
                !self.split.prices.is_shortage || model.pairs(row).take(1).any(is_wanted);
            let open = root.favourites[row].iter().find(|it| plan.open[it.0]);
            if let Some(&(column, _)) = open.or(root.favourites[row].first()).filter(|_| is_hopeful)
            {
                survey.queues[column].push((row, amount));
            }
        }
        meter.spend(200 * self.instance.rows()).map(|()| survey)
    }

    /// Grows a region from a random shipment, towards the columns that it is most tied to.
    fn pick_region(&mut self, survey: &Survey, size: usize) -> Region {
        let (plan, mut queued) = (&survey.plan, 0);
        let seed = plan.shipments.get(self.random.below(plan.shipments.len()));
        let (mut next, mut columns) = (seed.map(|sent| sent.column()), Vec::new());
        let mut pull: BTreeMap<usize, f64> = BTreeMap::new();
        // A column with a fixed row could not close.
        let fixes =
            self.instance.choosable().next().is_none() && self.random.fraction() < FIXING[0];
        let (mut positions, mut fixed) = (Vec::new(), Vec::new());
        while let Some(column) = next {
            columns.push(column);
            for &at in &survey.shipments[column] {
                match fixes && survey.is_agreed[at] && self.random.fraction() < FIXING[1] {
                    true => fixed.push(plan.shipments[at]),
                    false => positions.push(at),
                }
            }
            queued += survey.queues[column].len().min(8);
            pull.remove(&column);
            for (&other, &tie) in survey.ties[column].iter().filter(|it| !columns.contains(it.0)) {
                *pull.entry(other).or_default() += tie * self.random.fraction();
            }
            let is_in_use = |column: &usize| !survey.shipments[*column].is_empty();
            let is_large = positions.len() + queued >= size
                && columns.iter().filter(|it| is_in_use(it)).count() >= 3;
            next =
                pull.iter().max_by(|a, b| a.1.total_cmp(b.1)).map(|it| *it.0).filter(|_| !is_large);
        }
        // Closed columns next to it bring no rows, and might replace its own.
        let mut closed: Vec<_> = pull.into_iter().filter(|it| !plan.open[it.0]).collect();
        closed.sort_by(|a, b| b.1.total_cmp(&a.1));
        columns.extend(closed.iter().take(4 * columns.len()).map(|it| it.0));
        columns.sort_unstable();

        positions.sort_unstable();
        let mut shipments: Vec<_> = positions.into_iter().map(|at| plan.shipments[at]).collect();
        let mut amounts: BTreeMap<usize, u64> = BTreeMap::new();
        shipments.iter().for_each(|sent| *amounts.entry(sent.row()).or_default() += sent.amount());
        for queue in columns.iter().map(|&column| &survey.queues[column]) {
            let first = self.random.below(queue.len());
            for &(row, amount) in queue[first..].iter().chain(&queue[..first]).take(8) {
                *amounts.entry(row).or_default() += amount;
            }
        }
        if !survey.prices.is_empty() && self.random.fraction() < 0.6 {
            let outside = self.instance.columns();
            for &row in columns.iter().flat_map(|&column| &survey.suitors[column]) {
                let supply = self.instance.supplies[row];
                let elsewhere = supply - amounts.insert(row, supply).unwrap_or(0);
                shipments.extend((elsewhere > 0).then(|| Shipment::new(row, outside, elsewhere)));
            }
            shipments.sort_by_key(|sent| sent.row());
            columns.push(outside);
        }
        Region { columns, rows: amounts.into_iter().collect(), shipments, fixed }
    }

    /// Offers the plan with the region improved, if it can be. Returns whether the search finished.
    fn solve_region(
        &mut self,
        region: &Region,
        survey: &Survey,
        root: &Root,
        meter: &mut Meter,
    ) -> Result<bool, SolveError> {
        let (instance, model, plan) = (self.instance, self.model.clone(), &survey.plan);
        let local = |column: usize| region.columns.binary_search(&column).ok();
        let pairs = region.rows.iter().enumerate().flat_map(|(at, &(row, _))| {
            let model = &model;
            model.pairs(row).filter_map(move |pair| {
                let cost = model.costs[pair] - model.left_costs[row] as i64;
                Some((at, local(model.columns[pair] as usize)?, cost))
            })
        });
        let exits =
            region.rows.iter().enumerate().filter(|(_, it)| !model.is_whole[it.0]).filter_map(
                |(at, &(row, _))| {
                    let outside = local(instance.columns())?;
                    let elsewhere = model
                        .pairs(row)
                        .filter(|&pair| local(model.columns[pair] as usize).is_none());
                    let values = elsewhere.filter_map(|pair| {
                        Some(model.costs[pair] + survey.prices[model.columns[pair] as usize]?)
                    });
                    let cost = values.min()? - model.left_costs[row] as i64;
                    Some((at, outside, cost))
                },
            );
        let is_in_range =
            |pair: &(usize, usize, i64)| pair.2.abs() <= cost_bound(region.columns.len());
        let costs = Costs::from_pairs(
            region.rows.len(),
            region.columns.len(),
            pairs.chain(exits).filter(is_in_range),
        )?;
        let supplies: Vec<_> = region.rows.iter().map(|it| it.1).collect();
        let mut capacities: Vec<_> = region
            .columns
            .iter()
            .map(|&it| *instance.capacities.get(it).unwrap_or(&u64::MAX))
            .collect();
        let fixed = region.fixed.iter().filter_map(|it| Some((local(it.column())?, it.amount())));
        fixed.for_each(|(column, amount)| capacities[column] -= amount);
        let part = instance.part(Transport::new(&supplies, &capacities, &costs), &region.columns);
        let options = meter.options();
        let is_whole = region.rows.iter().map(|it| model.is_whole[it.0]).collect();
        let listed =
            Model::new(&part, is_whole, &vec![0.0; part.columns()], part.columns(), &options)?;
        meter.spend(100_000 + 3000 * part.rows())?;

        let renumber = |sent: &Shipment| {
            let row = region.rows.binary_search_by_key(&sent.row(), |it| it.0).ok()?;
            let column = local(sent.column())?;
            let cost = listed.costs[listed.find(row, column as u32)?];
            Some((Shipment::new(row, column, sent.amount()), cost))
        };
        let Some((shipments, unit_costs)) = region.shipments.iter().map(renumber).collect() else {
            return Ok(false);
        };
        let old = Rc::new(Plan::new(&part, shipments, unit_costs));
        let limit = old.opened + self.limit - plan.opened;
        let start = relax(&part, &part.transport.solve_with(&options)?);
        let mut stage = Stage::new(&part, Rc::new(listed), limit, start, self.record.preference);
        stage.multipliers = region
            .rows
            .iter()
            .map(|it| root.node.multipliers[it.0] - model.left_costs[it.0])
            .collect();
        stage.role = Role::Region;
        stage.offer(&old);
        let goal = Goal::Total { placed: old.placed };
        stage.pursue(goal, meter, meter.work + REGION_WORK)?;

        let new = stage.record.best();
        if stage.record.prefers(new, &old) {
            let mut open = plan.open.clone();
            for (&column, &is_open) in
                region.columns.iter().zip(&new.open).filter(|it| *it.0 < instance.columns())
            {
                open[column] = is_open || instance.statuses[column] == Status::Open;
            }
            let outside = plan.shipments.iter().filter(|sent| local(sent.column()).is_none());
            let outside = outside.chain(&region.fixed).map(|sent| (sent.row(), sent.column()));
            let inside = new
                .shipments
                .iter()
                .map(|it| (region.rows[it.row()].0, region.columns[it.column()]));
            let seated = outside.chain(inside).filter(|it| model.is_whole[it.0]).filter_map(
                |(row, column)| {
                    Some(model.shipment(instance, row, model.find(row, column as u32)?))
                },
            );
            self.complete(&open, seated.collect(), meter)?;
        }
        Ok(stage.is_settled(goal))
    }
}
