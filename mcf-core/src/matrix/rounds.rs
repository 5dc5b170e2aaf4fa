//! The exact optimum for whole amounts and costs of any kind: solves the [rounded](super::digits)
//! problem, and takes on further digits for as long as they could change the answer.

use super::assignment::{self, Memory, Start};
use super::contested::Contested;
use super::digits::Digits;
use super::near::NearPairs;
use super::pairs::{FloatsAmong, Pairs};
use super::plan::{CostRows, Duals, Plan, Sent};
use super::prices::{self, Prices};
use super::{scale, simplex, small};
use crate::runtime::Runtime;
use crate::{Error, SolveError};

/// Amounts add up to less than 2^63 on either side.
pub(super) struct Task<'a> {
    pub(super) supplies: &'a [u64],
    pub(super) demands: &'a [u64],
    pub(super) pairs: &'a dyn Pairs,
    pub(super) has_float_costs: bool,
    /// Whether all amounts are 1, and there are no more rows than columns.
    pub(super) is_assignment: bool,
    /// Whether the caller's rows and columns are swapped here.
    pub(super) is_transposed: bool,
}

pub(super) struct Optimum {
    pub(super) shipments: Vec<Sent>,
    /// Those of the caller's columns. The lowest is zero.
    pub(super) prices: Prices,
}

/// A round's optimum, and what an assignment remembers of its costs.
type Round = (Plan, Option<Memory>);

/// What the digits that a round left out mean for its optimum.
enum Review {
    /// Nothing. Its duals may need [corrections](NearPairs::exact_corrections).
    Exact(Plan, Option<Vec<f64>>),
    /// They may move the rows that have a choice.
    InDoubt(Plan, Vec<bool>),
}

impl Task<'_> {
    pub(super) fn solve(&self, runtime: &mut Runtime) -> Result<Optimum, SolveError> {
        let (amounts, is_float) = ([self.supplies, self.demands], self.has_float_costs);
        if let Some((plan, unit)) =
            small::solve_exactly(amounts, self.pairs, is_float, self.is_assignment)
        {
            let rounds = [(unit, side(&plan.duals, self.is_transposed))];
            let prices =
                if is_float { prices::floats(&rounds, None) } else { prices::integers(&rounds) }?;
            return Ok(Optimum { shipments: plan.shipments, prices });
        }
        let (mut costs, mut round) = self.first_round(runtime)?;
        let (plan, corrections) = loop {
            let (mut plan, has_choice) = match self.review(&costs, round, runtime)? {
                Review::Exact(plan, corrections) => break (plan, corrections),
                Review::InDoubt(plan, has_choice) => (plan, has_choice),
            };
            if self.has_fine_prices(&costs, &plan.shipments)
                && let Some(part) = self.small_contest(&costs, &plan, runtime)?
                && let shipments = self.settle(part, runtime)?
                && self.has_fine_prices(&costs, &shipments)
            {
                plan.shipments = shipments;
                break (plan, None);
            }
            round = self.next_round(&mut costs, plan, &has_choice, runtime)?;
        };
        let prices = self.prices(&costs, &plan.duals, corrections.as_deref())?;
        Ok(Optimum { shipments: plan.shipments, prices })
    }

    fn review(
        &self,
        costs: &Digits,
        (plan, memory): Round,
        runtime: &mut Runtime,
    ) -> Result<Review, SolveError> {
        if !costs.has_rest() {
            return Ok(Review::Exact(plan, None));
        }
        let near = NearPairs::find(costs, (&plan, memory), [self.supplies, self.demands], runtime)?;
        // Integer prices must be exact, which takes every digit.
        Ok(match self.has_float_costs.then(|| near.exact_corrections(costs)).flatten() {
            None => Review::InDoubt(plan, near.into_choices()),
            corrections => Review::Exact(plan, corrections),
        })
    }

    fn next_round(
        &self,
        costs: &mut Digits,
        Plan { shipments, duals }: Plan,
        has_choice: &[bool],
        runtime: &mut Runtime,
    ) -> Result<Round, SolveError> {
        if self.is_assignment && shipments.len() == self.demands.len() {
            return self.match_again(costs, &shipments, duals, runtime);
        }
        let prices = costs.descend(duals);
        self.later_round(costs, shipments, prices, has_choice, runtime)
    }

    /// Whether further digits would change float prices by less than the last place of half the
    /// costs in use.
    fn has_fine_prices(&self, costs: &Digits, shipments: &[Sent]) -> bool {
        let least = costs.unit().times(i128::from(costs.window()) << 55);
        let is_large = |sent: &&Sent| {
            let cost = self.pairs.get(sent.row as usize, sent.column as usize);
            cost.is_some_and(|cost| cost.as_float().abs() >= least)
        };
        self.has_float_costs
            && costs.settled().next().is_some()
            && 2 * shipments.iter().filter(is_large).count() >= shipments.len()
    }

    /// What is still contested, if that is at most half of the pairs.
    fn small_contest(
        &self,
        costs: &Digits,
        plan: &Plan,
        runtime: &mut Runtime,
    ) -> Result<Option<Contested>, SolveError> {
        let part = Contested::find(costs, plan, [self.supplies, self.demands], runtime)?;
        let pairs = |rows: usize, columns: usize| rows as u64 * columns as u64;
        let all = pairs(self.supplies.len(), self.demands.len());
        Ok((pairs(part.members[0].len(), part.members[1].len()) <= all / 2).then_some(part))
    }

    /// The exact optimum's shipments. No prices are wanted, so the part shrinks whenever it can.
    fn settle(&self, part: Contested, runtime: &mut Runtime) -> Result<Vec<Sent>, SolveError> {
        let ([rows, columns], [supplies, demands]) = (&part.members, &part.amounts);
        let pairs = &FloatsAmong { pairs: self.pairs, rows, columns };
        let is_assignment = self.is_assignment && rows.len() <= columns.len();
        let task = Task { supplies, demands, pairs, is_assignment, ..*self };
        let (mut costs, mut round) = task.first_round(runtime)?;
        let shipments = loop {
            let (plan, has_choice) = match task.review(&costs, round, runtime)? {
                Review::Exact(plan, _) => break plan.shipments,
                Review::InDoubt(plan, has_choice) => (plan, has_choice),
            };
            if let Some(smaller) = task.small_contest(&costs, &plan, runtime)? {
                break task.settle(smaller, runtime)?;
            }
            round = task.next_round(&mut costs, plan, &has_choice, runtime)?;
        };
        Ok(part.complete(shipments))
    }

    /// Solves in a unit guessed from a sample, and again if the answer shows the guess to be bad.
    fn first_round(&self, runtime: &mut Runtime) -> Result<(Digits<'_>, Round), SolveError> {
        let shape = (self.supplies.len(), self.demands.len());
        let mut size = scale::guess(self.pairs, shape, self.has_float_costs);
        let (mut deepest, mut may_shrink) = (None, self.has_float_costs);
        loop {
            let costs = Digits::new(self.pairs, shape, self.has_float_costs, size);
            let (plan, memory) = self.solve_rounded(&costs, runtime)?;
            let is_cut = plan.shipments.iter().any(|sent| sent.cost >= costs.cap());
            let is_coarse = may_shrink && self.is_coarse(&costs, &plan);
            if !is_cut && !is_coarse && !costs.has_outlier() {
                return Ok((costs, (plan, memory)));
            }
            if deepest.is_none() {
                deepest = Some(scale::deepest(
                    self.pairs,
                    shape,
                    self.has_float_costs,
                    self.is_transposed,
                    runtime,
                )?);
            }
            let used = plan.shipments.iter().filter_map(|sent| {
                self.pairs
                    .get(sent.row as usize, sent.column as usize)
                    .map(|it| it.as_float().abs())
            });
            let needed = scale::HEADROOM * used.chain(deepest).fold(0.0, f64::max);
            if !is_cut && !costs.has_outlier() && (needed == 0.0 || needed > size / 256.0) {
                return Ok((costs, (plan, memory)));
            }
            may_shrink &= needed > size;
            size = needed;
        }
    }

    /// Whether the costs in use are lost in the unit, or would be in the rounding of the prices.
    fn is_coarse(&self, costs: &Digits, plan: &Plan) -> bool {
        let used: i64 =
            plan.shipments.iter().fold(0, |sum, sent| sum.saturating_add(sent.cost.abs()));
        let prices = side(&plan.duals, self.is_transposed);
        let (lowest, highest) =
            prices.iter().fold((i64::MAX, 0), |(lo, hi), &it| (lo.min(it), hi.max(it)));
        costs.has_rest() && used < costs.cap() >> 24 || highest.saturating_sub(lowest) >> 10 > used
    }

    fn solve_rounded(&self, costs: &Digits, runtime: &mut Runtime) -> Result<Round, SolveError> {
        match self.is_assignment {
            true => assignment::solve(costs, None, runtime).map(|(plan, it)| (plan, Some(it))),
            false => Ok((simplex::solve(self.supplies, self.demands, costs, runtime)?, None)),
        }
    }

    /// The next round after a perfect matching. Each column's price takes up the new digits of its
    /// pair, so that no row's value changes and most rows keep their columns.
    fn match_again(
        &self,
        costs: &mut Digits,
        shipments: &[Sent],
        duals: Duals,
        runtime: &mut Runtime,
    ) -> Result<Round, SolveError> {
        let pairs = shipments.iter().map(|sent| (sent.row as usize, sent.column as usize));
        let rests =
            if self.has_float_costs { costs.rests(&pairs.collect::<Vec<_>>()) } else { Vec::new() };
        let old_unit = costs.unit();
        let mut prices = costs.descend(duals);
        let scale = (1u64 << (old_unit.0 - costs.unit().0)) as f64;
        for (sent, rest) in shipments.iter().zip(rests) {
            prices[sent.column as usize] +=
                (scale - (rest.clamp(-1.0, 1.0) * scale).round_ties_even()) as i64;
        }
        let start = Start { shipments, prices: &prices };
        assignment::solve(costs, Some(start), runtime).map(|(plan, it)| (plan, Some(it)))
    }

    /// Tries the last round's answer, then moving only the rows that have a choice, and then all.
    fn later_round(
        &self,
        costs: &Digits,
        shipments: Vec<Sent>,
        prices: Vec<i64>,
        has_choice: &[bool],
        runtime: &mut Runtime,
    ) -> Result<Round, SolveError> {
        if let Some(plan) =
            Plan::if_proven(shipments.clone(), prices, self.supplies, costs, runtime)?
        {
            return Ok((plan, None));
        }
        let rows: Vec<u32> = (0..).zip(has_choice).filter(|it| *it.1).map(|it| it.0).collect();
        if !self.is_assignment && 2 * rows.len() < has_choice.len() {
            let (mut shipments, mut room) = (shipments, self.demands.to_vec());
            shipments.retain(|sent| !has_choice[sent.row as usize]);
            shipments.iter().for_each(|sent| room[sent.column as usize] -= sent.amount);
            let supplies: Vec<u64> = rows.iter().map(|&row| self.supplies[row as usize]).collect();
            let part = simplex::solve(&supplies, &room, &SomeRows(costs, &rows), runtime)?;
            shipments.extend(
                part.shipments.iter().map(|&sent| Sent { row: rows[sent.row as usize], ..sent }),
            );
            shipments.sort_by_key(|sent| sent.row);
            let prices = part.duals.column_prices;
            if let Some(plan) = Plan::if_proven(shipments, prices, self.supplies, costs, runtime)? {
                return Ok((plan, None));
            }
        }
        self.solve_rounded(costs, runtime)
    }

    /// Adds up the rounds' prices.
    fn prices(
        &self,
        costs: &Digits,
        last: &Duals,
        corrections: Option<&[f64]>,
    ) -> Result<Prices, Error> {
        let rounds = costs.settled().chain([(costs.unit(), last)]);
        let rounds: Vec<_> =
            rounds.map(|(unit, duals)| (unit, side(duals, self.is_transposed))).collect();
        let first = if self.is_transposed { 0 } else { self.supplies.len() };
        match self.has_float_costs {
            true => prices::floats(&rounds, corrections.map(|it| &it[first..])),
            false => prices::integers(&rounds),
        }
    }
}

/// The prices of the caller's columns.
fn side(duals: &Duals, is_transposed: bool) -> &[i64] {
    if is_transposed { &duals.row_prices } else { &duals.column_prices }
}

struct SomeRows<'a>(&'a dyn CostRows, &'a [u32]);

impl CostRows for SomeRows<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.1.len(), self.0.shape().1)
    }

    fn fill(&self, row: usize, costs: &mut [i64]) {
        self.0.fill(self.1[row] as usize, costs);
    }
}
