//! The back end of every one-call form: counts the amounts, turns the problem the way that its
//! method likes, and states the answer in the caller's types.

use super::amounts::{self, Amounts, Counted};
use super::answer::Shipping;
use super::pairs::{Cost, Pairs, Transposed};
use super::prices::Prices;
use super::rounds::Task;
use crate::model::checked::{Sum, product, widen};
use crate::model::number::Convert;
use crate::runtime::Runtime;
use crate::transport::limits::check_count;
use crate::{Error, Number, Options, SolveError, Stopped};

/// The most that a side's counts may add up to in one solve.
const COUNT_BITS: u32 = 62;

pub(super) fn solve<F: Number, C: Number>(
    supplies: &[F],
    demands: &[F],
    pairs: &dyn Pairs,
    options: &Options,
) -> Result<Shipping<F, C>, SolveError<F, C>> {
    check_shape(supplies.len(), demands.len())?;
    let mut solver =
        Solver { pairs, has_float_costs: C::IS_FLOAT, runtime: Runtime::for_transport(options) };
    let (shipments, prices) = solver.ship(supplies, demands).map_err(|error| match error {
        SolveError::Invalid(error) => SolveError::Invalid(error),
        SolveError::Stopped(Stopped { reason, .. }) => {
            SolveError::Stopped(Stopped { reason, best: None })
        }
        _ => unreachable!("shipping nothing is feasible, and no more than the supplies is shipped"),
    })?;
    Ok(state(shipments, prices, pairs)?)
}

/// Digits are gained in each round only while the shorter side is below this.
pub(super) fn check_shape(rows: usize, columns: usize) -> Result<(), Error> {
    check_count("the list of rows", rows)?;
    check_count("the list of columns", columns)?;
    match rows.min(columns) >> 23 {
        0 => Ok(()),
        _ => Err(Error::out_of_range(
            "the matrix's shorter side",
            "2^23",
            "use Transport with sparse costs",
        )),
    }
}

fn state<F: Number, C: Number>(
    shipments: Vec<(usize, usize, F)>,
    prices: Prices,
    pairs: &dyn Pairs,
) -> Result<Shipping<F, C>, Error> {
    let too_large =
        |what, bound| Error::out_of_range(what, bound, "state amounts or costs in larger units");
    let shares = shipments.iter().map(|&(row, column, amount)| match pairs.get(row, column)? {
        Cost::Float(cost) => product(amount, cost),
        Cost::Integer(cost) => product(amount, cost),
    });
    let cost = shares.collect::<Option<Sum<F::Total<C>>>>().and_then(Sum::total);
    let placed = shipments.iter().map(|sent| widen(sent.2)).collect::<Sum<_>>().total();
    Ok(Shipping {
        cost: cost.ok_or_else(|| too_large("the total cost", <F::Total<C>>::NAME))?,
        placed: placed.ok_or_else(|| too_large("the total amount", F::Wide::NAME))?,
        prices: match prices {
            Prices::Float(prices) => prices.into_iter().map(Convert::from_float).collect(),
            Prices::Integer(prices) => {
                prices.into_iter().map(|it| Convert::from_int(it).unwrap_or_default()).collect()
            }
        },
        shipments,
    })
}

/// Rows, columns and amounts, sorted; and the prices.
type Solved<F> = Result<(Vec<(usize, usize, F)>, Prices), SolveError>;

struct Solver<'a> {
    pairs: &'a dyn Pairs,
    has_float_costs: bool,
    runtime: Runtime<'a>,
}

impl Solver<'_> {
    fn ship<F: Number>(&mut self, supplies: &[F], demands: &[F]) -> Solved<F> {
        if let Some(amount) = amounts::common(supplies, demands) {
            let ones = vec![1; supplies.len().max(demands.len())];
            let (pairs, prices) =
                self.in_words([&ones[..supplies.len()], &ones[..demands.len()]], true)?;
            return Ok((pairs.into_iter().map(|sent| (sent.0, sent.1, amount)).collect(), prices));
        }
        let amounts = Amounts::new(supplies, demands)?;
        let total = |side| amounts.counts(side).sum::<i128>();
        let (mut counted, prices) = if total(0).max(total(1)) >> COUNT_BITS == 0 {
            let [supplies, demands] =
                [0, 1].map(|side| amounts.counts(side).map(|it| it as u64).collect::<Vec<_>>());
            self.in_words([&supplies, &demands], false)?
        } else {
            self.by_scaling([0, 1].map(|side| amounts.counts(side).collect()))?
        };
        amounts.sweep_dust(&mut counted);
        Ok((
            counted.into_iter().map(|sent| (sent.0, sent.1, amounts.amount(sent))).collect(),
            prices,
        ))
    }

    /// An assignment wants few rows, since each is a search. The simplex wants few columns, since
    /// they make up its tree.
    fn in_words(&mut self, [supplies, demands]: [&[u64]; 2], is_assignment: bool) -> Solved<i128> {
        self.runtime.spend(0)?;
        let (rows, columns) = (supplies.len(), demands.len());
        let is_transposed = if is_assignment { rows > columns } else { rows < columns };
        let swapped = Transposed(self.pairs);
        let (supplies, demands, pairs) = match is_transposed {
            true => (demands, supplies, &swapped as &dyn Pairs),
            false => (supplies, demands, self.pairs),
        };
        let has_float_costs = self.has_float_costs;
        let task = Task { supplies, demands, pairs, has_float_costs, is_assignment, is_transposed };
        let best = task.solve(&mut self.runtime)?;
        let shipments = best.shipments.into_iter().map(|sent| {
            let (row, column) =
                if is_transposed { (sent.column, sent.row) } else { (sent.row, sent.column) };
            (row as usize, column as usize, sent.amount.into())
        });
        let mut shipments: Vec<Counted> = shipments.collect();
        shipments.sort_unstable_by_key(|sent| (sent.0, sent.1));
        Ok((shipments, best.prices))
    }

    /// For counts too large for a word. Rounding each one down to a coarse unit moves some optimum
    /// by less than a unit for each row and column. So all but that margin of each shipment, and of
    /// what is left unused, is final, and what remains is a smaller problem with the same prices.
    fn by_scaling(&mut self, mut counts: [Vec<i128>; 2]) -> Solved<i128> {
        let margin = (counts[0].len() + counts[1].len() + 2) as i128;
        let mut shipments = Vec::new();
        loop {
            let largest = counts.iter().map(|side| side.iter().sum::<i128>()).fold(1, i128::max);
            let places = (largest.ilog2() + 1).saturating_sub(COUNT_BITS);
            let mut unused: [Vec<u64>; 2] =
                counts.each_ref().map(|side| side.iter().map(|it| (it >> places) as u64).collect());
            let (coarse, prices) = self.in_words([&unused[0], &unused[1]], false)?;
            if places == 0 {
                shipments.extend(coarse);
                shipments.sort_unstable();
                let merged = shipments.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
                let merged =
                    merged.map(|same| (same[0].0, same[0].1, same.iter().map(|it| it.2).sum()));
                return Ok((merged.filter(|sent: &Counted| sent.2 > 0).collect(), prices));
            }
            let certain = |count: i128| (count - margin).max(0) << places;
            for (row, column, count) in coarse {
                shipments.push((row, column, certain(count)));
                for (side, index) in [(0, row), (1, column)] {
                    counts[side][index] -= certain(count);
                    unused[side][index] -= count as u64;
                }
            }
            for (count, &unused) in counts.iter_mut().flatten().zip(unused.iter().flatten()) {
                *count -= certain(unused.into());
            }
        }
    }
}
