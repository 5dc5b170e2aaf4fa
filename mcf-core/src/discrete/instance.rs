//! A validated problem, and the questions that it passes on to `transport`.

use super::Discrete;
use super::cheapest::Cheapest;
use super::stop::Solved;
use super::tuning::PAIRS;
use crate::Options;
use crate::transport::given::Given;
use crate::transport::{Allocation, Shipment, Transport};

/// What is decided about a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Open,
    Closed,
    Free,
}

pub(super) struct Instance<'a> {
    pub(super) transport: Transport<'a>,
    pub(super) supplies: &'a [u64],
    /// The sum of the supplies.
    pub(super) supply: u64,
    /// At most the total supply.
    pub(super) capacities: Vec<u64>,
    /// Open if always so; closed if it could be chosen but has no room.
    pub(super) statuses: Vec<Status>,
    pub(super) opening_costs: Vec<i64>,
    pub(super) given: Option<Given<'a>>,
}

impl<'a> Instance<'a> {
    pub(super) fn new(problem: &Discrete<'a>) -> Self {
        let transport = problem.transport;
        let (supplies, columns) = (transport.supplies, transport.capacities.len());
        let supply = supplies.iter().sum();
        let status = |&capacity: &u64| match (problem.chooses(), capacity) {
            (false, _) => Status::Open,
            (true, 0) => Status::Closed,
            (true, _) => Status::Free,
        };
        let mut statuses: Vec<_> = transport.capacities.iter().map(status).collect();
        problem.always_open.iter().for_each(|&column| statuses[column] = Status::Open);
        Self {
            transport,
            supplies,
            supply,
            capacities: transport.capacities.iter().map(|&it| it.min(supply)).collect(),
            statuses,
            opening_costs: problem.opening_costs.map_or(vec![0; columns], <[_]>::to_vec),
            given: transport.given.map(|given| Given::new(supplies.len(), given)),
        }
    }

    /// The same choice of columns for another problem, which has no given assignment.
    pub(super) fn with<'b>(&self, transport: Transport<'b>) -> Instance<'b> {
        let mut other = Instance::new(&Discrete::new(transport));
        for (column, status) in other.statuses.iter_mut().enumerate() {
            let is_useless =
                self.statuses[column] == Status::Free && transport.capacities[column] == 0;
            *status = if is_useless { Status::Closed } else { self.statuses[column] };
        }
        Instance { opening_costs: self.opening_costs.clone(), ..other }
    }

    pub(super) fn without_given(&self) -> Self {
        self.with(Transport { given: None, charge: 0, ..self.transport })
    }

    pub(super) fn rows(&self) -> usize {
        self.supplies.len()
    }

    pub(super) fn columns(&self) -> usize {
        self.capacities.len()
    }

    /// The columns that can be chosen.
    pub(super) fn choosable(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.columns()).filter(|&column| self.statuses[column] == Status::Free)
    }

    pub(super) fn chooses(&self) -> bool {
        self.choosable().next().is_some()
    }

    /// Marks these columns, and those that are always open.
    pub(super) fn opening(&self, chosen: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut open: Vec<_> = self.statuses.iter().map(|&it| it == Status::Open).collect();
        chosen.into_iter().for_each(|column| open[column] = true);
        open
    }

    pub(super) fn opening_cost(&self, open: &[bool]) -> i128 {
        self.opening_costs.iter().zip(open).filter(|it| *it.1).map(|it| i128::from(*it.0)).sum()
    }

    pub(super) fn capacities_of(&self, open: &[bool]) -> Vec<u64> {
        let capacities = self.transport.capacities.iter().zip(open);
        capacities.map(|(&capacity, &is_open)| if is_open { capacity } else { 0 }).collect()
    }

    /// The optimum on these columns, with rows split.
    pub(super) fn allocate(&self, open: &[bool], options: &Options) -> Solved<Allocation> {
        Transport { capacities: &self.capacities_of(open), ..self.transport }.solve_with(options)
    }

    /// These prices as whole numbers, for the columns that have room and a finite price.
    pub(super) fn listing_prices(&self, prices: &[f64]) -> Vec<Option<i64>> {
        let price = |(&price, &room): (&f64, &u64)| {
            (room > 0 && price.is_finite()).then(|| (price as i64).clamp(0, 1 << 60))
        };
        prices.iter().zip(&self.capacities).map(price).collect()
    }

    /// The charge for moving, if there is anything to move from.
    pub(super) fn charge(&self) -> i64 {
        if self.given.is_some() { self.transport.charge } else { 0 }
    }

    /// The cost of each pair, unless the limit or a prohibition rules it out.
    pub(super) fn usable_costs(
        &self,
        pairs: Vec<(u32, u32)>,
        options: &Options,
    ) -> Solved<Vec<Option<i64>>> {
        let pairs = pairs.iter().map(|&(row, column)| (row as usize, column as usize));
        let mut forbidden = self.transport.forbidden.to_vec();
        forbidden.sort_unstable();
        let costs = self.transport.costs.of_pairs(pairs.clone(), options)?;
        let usable = pairs.zip(costs).map(|(pair, cost)| {
            cost.filter(|&it| it <= self.transport.limit && forbidden.binary_search(&pair).is_err())
        });
        Ok(usable.collect())
    }

    /// For each row, whether it must stay whole: it is small enough, and fits a usable column or
    /// has none.
    pub(super) fn whole_rows(&self, split_over: u64, options: &Options) -> Solved<Vec<bool>> {
        let mut is_whole: Vec<_> =
            self.supplies.iter().map(|&supply| supply <= split_over).collect();
        let mut sizes: Vec<_> = self.capacities.iter().copied().filter(|&it| it > 0).collect();
        sizes.sort_unstable();
        sizes.dedup();
        let smallest = sizes.first().copied().unwrap_or(u64::MAX);
        let is_doubtful =
            |&row: &u32| is_whole[row as usize] && self.supplies[row as usize] > smallest;
        let doubtful: Vec<_> = (0..self.rows() as u32).filter(is_doubtful).collect();
        if doubtful.is_empty() {
            return Ok(is_whole);
        }
        // Prices that outweigh any difference of costs make the largest column the cheapest.
        let step = (1 << 60) / (self.columns() as i64 + 1);
        let price =
            |capacity| Some(step * (sizes.len() - sizes.binary_search(capacity).ok()?) as i64);
        let prices: Vec<_> = self.capacities.iter().map(price).collect();
        let largest = Cheapest::new(&self.transport, &doubtful, &prices, 1, options)?;
        for (at, &row) in doubtful.iter().enumerate() {
            let fits = |&(column, _): &(u32, i64)| {
                self.supplies[row as usize] <= self.capacities[column as usize]
            };
            is_whole[row as usize] = largest.of(at).iter().all(fits);
        }
        Ok(is_whole)
    }

    /// The capacities, rounded down to the greatest common divisor of the supplies if all rows are
    /// whole. With rows of one size, the optimum with rows split is then whole.
    pub(super) fn fillable(&self, is_whole: &[bool]) -> Vec<u64> {
        let step =
            |(&supply, &is_whole): (&u64, &bool)| if is_whole { supply } else { supply.min(1) };
        let steps = self.supplies.iter().zip(is_whole).map(step);
        let divisor =
            steps.map(i128::from).try_fold(0, |all, it| Some(gcd(all, it)).filter(|&it| it != 1));
        let divisor = divisor.unwrap_or(1).max(1) as u64;
        self.transport.capacities.iter().map(|capacity| capacity - capacity % divisor).collect()
    }

    /// If these shipments split a whole row over columns that are too small for it, the optimum without
    /// such pairs. It is still a relaxation, and its prices are a far better guide.
    pub(super) fn without_misfits(
        &self,
        is_whole: &[bool],
        shipments: &[Shipment],
        options: &Options,
    ) -> Solved<Option<Allocation>> {
        let is_misfit = |row: usize, column: usize| {
            is_whole[row] && self.capacities[column] < self.supplies[row]
        };
        if !shipments.iter().any(|sent| is_misfit(sent.row(), sent.column())) {
            return Ok(None);
        }
        let mut rising: Vec<_> =
            (0..self.columns()).filter(|&it| self.capacities[it] > 0).collect();
        rising.sort_by_key(|&column| self.capacities[column]);
        let too_small = |row| &rising[..rising.partition_point(|&column| is_misfit(row, column))];
        if (0..self.rows()).map(|row| too_small(row).len() as u64).sum::<u64>() > 4 * PAIRS as u64 {
            return Ok(None);
        }
        let misfits =
            (0..self.rows()).flat_map(|row| too_small(row).iter().map(move |&it| (row, it)));
        let forbidden: &Vec<_> = &misfits.chain(self.transport.forbidden.iter().copied()).collect();
        Transport { forbidden, ..self.transport }.solve_with(options).map(Some)
    }

    /// No plan that places at least so much has a lower total, even if every unit goes to its cheapest
    /// column.
    pub(super) fn uncapacitated_bound(&self, mut placed: u64, options: &Options) -> Solved<i128> {
        let rows: Vec<_> = (0..self.rows() as u32).collect();
        let prices = self.listing_prices(&vec![0.0; self.columns()]);
        let lists = Cheapest::new(&self.transport, &rows, &prices, 1, options)?;
        let cheapest = |row: usize| Some((lists.of(row).first()?.1, self.supplies[row]));
        let mut units: Vec<_> = (0..self.rows()).filter_map(cheapest).collect();
        units.sort_unstable();
        let total = |(cost, supply): (i64, u64)| {
            let amount = if cost < 0 { supply } else { supply.min(placed) };
            placed = placed.saturating_sub(amount);
            i128::from(cost) * i128::from(amount)
        };
        Ok(units.into_iter().map(total).sum())
    }
}

pub(super) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
