//! A valid solution, measured exactly.

use std::cmp::Reverse;
use std::rc::Rc;

use super::instance::{Instance, Status};
use super::stop::Solved;
use super::tuning::PENALTIES;
use crate::Options;
use crate::transport::{Allocation, Shipment, Transport};

/// A shipment, and the cost of one unit of it without any charge.
pub(super) type Costed = (Shipment, i64);

/// Lower is better: the amount placed, the total, and the units moved.
pub(super) type Rank = (Reverse<u64>, i128, u64);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    /// Sorted by row and column.
    pub(super) shipments: Vec<Shipment>,
    pub(super) unit_costs: Vec<i64>,
    /// The columns that are in use or always open.
    pub(super) open: Vec<bool>,
    pub(super) opened: usize,
    pub(super) placed: u64,
    pub(super) moved: u64,
    pub(super) cost: i128,
    pub(super) total: i128,
}

impl Plan {
    /// The shipments must be valid and sorted.
    pub(super) fn new(instance: &Instance, shipments: Vec<Shipment>, unit_costs: Vec<i64>) -> Self {
        let open = instance.opening(shipments.iter().map(|sent| sent.column()));
        let priced = shipments.iter().zip(&unit_costs);
        let cost = priced.map(|(sent, &cost)| i128::from(sent.amount()) * i128::from(cost)).sum();
        let mut plan = Self {
            opened: instance.choosable().filter(|&column| open[column]).count(),
            placed: shipments.iter().map(|sent| sent.amount()).sum(),
            moved: 0,
            total: cost + instance.opening_cost(&open),
            cost,
            open,
            shipments,
            unit_costs,
        };
        if let Some(given) = &instance.given {
            let had = |sent: &Shipment| given.amount(sent.row() as u32, sent.column() as u32);
            let shipped = plan.shipments.iter().map(|sent| sent.amount().saturating_sub(had(sent)));
            let left = plan.left_over(instance).map(|(row, amount)| {
                amount.saturating_sub(given.left_over(row as u32, instance.supplies[row]))
            });
            plan.moved = shipped.chain(left).sum();
            plan.total += i128::from(plan.moved) * i128::from(instance.charge());
        }
        plan
    }

    pub(super) fn of(instance: &Instance, allocation: &Allocation) -> Self {
        Self::new(instance, allocation.shipments().to_vec(), allocation.unit_costs().to_vec())
    }

    /// The same shipments, with the charges of this instance.
    pub(super) fn measured_on(&self, instance: &Instance) -> Self {
        Self::new(instance, self.shipments.clone(), self.unit_costs.clone())
    }

    pub(super) fn costed(&self) -> impl Iterator<Item = Costed> {
        self.shipments.iter().copied().zip(self.unit_costs.iter().copied())
    }

    /// The best plan on the `open` columns in which the whole rows make just these shipments.
    /// `transport` is the instance's, but may forbid more.
    pub(super) fn around(
        instance: &Instance,
        transport: Transport,
        is_whole: &[bool],
        open: &[bool],
        mut fixed: Vec<Costed>,
        options: &Options,
    ) -> Solved<Self> {
        let supplies = instance.supplies.iter().zip(is_whole);
        let supplies: &Vec<_> = &supplies.map(|(&it, &whole)| if whole { 0 } else { it }).collect();
        if supplies.iter().any(|&supply| supply > 0) {
            let mut room = instance.capacities_of(open);
            fixed.iter().for_each(|(sent, _)| room[sent.column()] -= sent.amount());
            let rest =
                Transport { supplies, capacities: &room, ..transport }.solve_with(options)?;
            fixed.extend(rest.shipments().iter().copied().zip(rest.unit_costs().iter().copied()));
        }
        fixed.sort_by_key(|(sent, _)| (sent.row(), sent.column()));
        let (shipments, unit_costs) = fixed.into_iter().unzip();
        Ok(Self::new(instance, shipments, unit_costs))
    }

    /// The given assignment, if it breaks no rule on rows, pairs or capacities.
    pub(super) fn given(
        instance: &Instance,
        is_whole: &[bool],
        options: &Options,
    ) -> Solved<Option<Self>> {
        let Some(given) = &instance.given else { return Ok(None) };
        let shipments: Vec<_> = given.all().iter().copied().filter(|it| it.amount() > 0).collect();
        let (mut unsent, mut room) = (instance.supplies.to_vec(), instance.capacities.clone());
        for sent in &shipments {
            let (row, column, amount) = (sent.row(), sent.column(), sent.amount());
            let is_split = is_whole[row] && amount != instance.supplies[row];
            let is_closed = instance.statuses[column] == Status::Closed;
            if is_split || is_closed || amount > unsent[row].min(room[column]) {
                return Ok(None);
            }
            unsent[row] -= amount;
            room[column] -= amount;
        }
        let pairs = shipments.iter().map(|sent| (sent.row() as u32, sent.column() as u32));
        let costs: Option<_> =
            instance.usable_costs(pairs.collect(), options)?.into_iter().collect();
        Ok(costs.map(|costs| Self::new(instance, shipments, costs)))
    }

    pub(super) fn rank(&self) -> Rank {
        (Reverse(self.placed), self.total, self.moved)
    }

    /// The rows with supply that is not shipped, and that amount.
    pub(super) fn left_over(&self, instance: &Instance) -> impl Iterator<Item = (usize, u64)> {
        let mut unsent = instance.supplies.to_vec();
        self.shipments.iter().for_each(|sent| unsent[sent.row()] -= sent.amount());
        unsent.into_iter().enumerate().filter(|&(_, amount)| amount > 0)
    }
}

/// A plan with rows split that is optimal on its columns.
#[derive(Clone)]
pub(super) struct Priced {
    pub(super) plan: Rc<Plan>,
    pub(super) prices: Prices,
}

impl Priced {
    pub(super) fn of(instance: &Instance, allocation: &Allocation) -> Self {
        let prices = Prices::of(allocation, instance.charge());
        Self { plan: Rc::new(Plan::of(instance, allocation)), prices }
    }

    pub(super) fn on(instance: &Instance, open: &[bool], options: &Options) -> Solved<Self> {
        Ok(Self::of(instance, &instance.allocate(open, options)?))
    }
}

/// The dual prices of a plan with rows split.
#[derive(Clone)]
pub(super) struct Prices {
    finite: Vec<f64>,
    is_short: Vec<bool>,
    /// What the dearest unit adds to the total, and at least 1.
    pub(super) dearest: f64,
    /// Whether rows compete for full columns.
    pub(super) is_shortage: bool,
}

impl Prices {
    fn of(allocation: &Allocation, charge: i64) -> Self {
        let prices = allocation.prices();
        let marginal = |(sent, &cost): (&Shipment, &i64)| match allocation.is_short(sent.column()) {
            true => cost.max(-prices[sent.column()]),
            false => cost + prices[sent.column()],
        };
        let marginals = allocation.shipments().iter().zip(allocation.unit_costs()).map(marginal);
        Self {
            finite: prices.iter().map(|&price| price as f64).collect(),
            is_short: (0..prices.len()).map(|column| allocation.is_short(column)).collect(),
            dearest: (marginals.fold(1, i64::max) + charge) as f64,
            is_shortage: !allocation.bottlenecks().is_empty(),
        }
    }

    /// The prices when leaving a unit over costs `penalty`.
    pub(super) fn at(&self, penalty: f64) -> Vec<f64> {
        let price = |(&price, &is_short): (&f64, &bool)| match is_short {
            true => (price + penalty).max(0.0),
            false => price,
        };
        self.finite.iter().zip(&self.is_short).map(price).collect()
    }

    /// A penalty for a unit left over that puts placing first, for all that a heuristic can tell.
    pub(super) fn overriding(&self, instance: &Instance) -> f64 {
        let largest = instance.supplies.iter().copied().fold(1, u64::max) as f64;
        let opening = instance.opening_costs.iter().copied().fold(0, i64::max) as f64;
        PENALTIES[0] * (self.dearest * largest + opening)
    }
}
