//! The proof of a transportation optimum: complementary slackness on the columns' residual graph.
//!
//! The stated prices must leave no edge a negative reduced cost, which proves that most is placed at
//! least cost. Only the edges of reduced cost zero are then kept. A cycle of them that saved moves
//! would be negative, and their shortest paths are the gains.

use super::tight::{self, TightEdge};
use super::{Flaw, require};
use crate::runtime::Runtime;
use crate::transport::limits::{BIG_M, NONE};
use crate::transport::residual::{Holding, Ledger, Move, MoveSink};
use crate::transport::{Allocation, Transport};
use crate::{Options, SolveError};

/// No path costs more, and prices within it cannot outweigh [`BIG_M`].
const MOST_PRICE: i64 = 1 << 59;

/// Checks an allocation against a problem, with every figure that it states: it keeps every rule,
/// places the most, at the least total of costs and charges, with the fewest moves. Its prices and
/// gains are right, and no row can leave its bottleneck.
///
/// It looks up every pair once, on all the threads that `options` allow, and uses none of the
/// solver's pruning. In a network that is one search from each column. Memory is linear in the
/// shipments and in the pairs of columns between which some row is indifferent.
///
/// ```
/// use mcf_core::transport::{Costs, Transport};
/// use mcf_core::{Options, certificate};
///
/// let costs = Costs::from_fn(2, 2, |row, column| Some([[1, 4], [3, 2]][row][column]));
/// let problem = Transport::new(&[5, 3], &[4, 5], &costs);
/// let best = problem.solve()?;
/// certificate::check_allocation(&problem, &best, &Options::new())?;
///
/// let roomier = Transport::new(&[5, 3], &[5, 5], &costs);
/// assert!(certificate::check_allocation(&roomier, &best, &Options::new()).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The first [`Flaw`] found, or [`Flaw::Stopped`] if a limit in `options` is reached.
pub fn check_allocation(
    problem: &Transport,
    allocation: &Allocation,
    options: &Options,
) -> Result<(), Flaw> {
    let runtime = &mut Runtime::for_transport(options);
    let ledger = &Ledger::new(*problem, allocation.shipments(), runtime).map_err(flaw)?;
    check_figures(ledger, allocation)?;
    let classes = Classes::new(ledger, allocation)?;
    let new_sink = || TightEdges { classes: &classes, edges: Vec::new(), offending: None };
    let found = ledger.cheapest_moves(classes.prices.len(), |it| classes.of(it), new_sink, runtime);
    let found = found.map_err(flaw)?;
    if let Some(it) = found.iter().find_map(|it| it.offending) {
        let row = ledger.holdings[it.holding as usize].row;
        return Err(Flaw::Unproven(match it.to {
            NONE => format!("at these prices row {row} is better left over"),
            to if classes.escapes(it) => {
                format!("row {row} can use column {to}, outside its bottleneck")
            }
            to => format!("at these prices row {row} is better off in column {to}"),
        }));
    }

    let mut found = found.into_iter().map(|it| it.edges);
    let mut edges = found.next().unwrap_or_default();
    found.for_each(|more| edges.extend(more));
    let gains = tight::gains(ledger, &classes.prices, edges, runtime)?;
    match (0..gains.len()).find(|&column| allocation.gain(column) != Some(gains[column])) {
        Some(column) => Err(Flaw::Unproven(format!("the gain of column {column} is wrong"))),
        None => Ok(()),
    }
}

fn flaw(error: SolveError) -> Flaw {
    match error {
        SolveError::Stopped(stopped) => Flaw::Stopped(stopped.reason()),
        error => Flaw::Unproven(error.to_string()),
    }
}

fn check_figures(ledger: &Ledger, allocation: &Allocation) -> Result<(), Flaw> {
    let placed = || ledger.holdings.iter().filter(|it| it.column != NONE);
    let stated = allocation.shipments().iter().map(|it| (it.row, it.column, it.amount));
    let is_in_order = stated.eq(placed().map(|it| (it.row, it.column, it.amount)));
    require(is_in_order, "the shipments are not positive, distinct and sorted")?;
    let unit_costs = allocation.unit_costs().iter().copied();
    require(unit_costs.eq(placed().map(|it| it.cost)), "a unit cost is wrong")?;
    let left = ledger.holdings.iter().filter(|it| it.column == NONE).map(|it| (it.row, it.amount));
    let stated = allocation.left_over().iter().map(|it| (it.row, it.amount));
    require(stated.eq(left), "what is left over is not what the shipments leave")?;

    let cost: i128 = placed().map(|it| i128::from(it.amount) * i128::from(it.cost)).sum();
    require(allocation.cost() == cost, "the cost is not that of the shipments")?;
    let amount: u64 = placed().map(|it| it.amount).sum();
    require(allocation.placed() == amount, "the amount placed is not that of the shipments")?;
    let moved: u64 = ledger.holdings.iter().map(|it| it.moved).sum();
    require(allocation.moved() == moved, "the amount moved is not that of the shipments")
}

/// The classes of holdings that the proof speaks of: those in each column, those that are left over
/// in each bottleneck, and last those that are left over in none.
struct Classes<'a> {
    allocation: &'a Allocation,
    capacities: &'a [u64],
    /// For each class, the dual of its column; being left over is a column that costs [`BIG_M`].
    prices: Vec<i64>,
    /// For each class, its bottleneck or [`NONE`].
    bottlenecks: Vec<u32>,
}

impl<'a> Classes<'a> {
    fn new(ledger: &'a Ledger, allocation: &'a Allocation) -> Result<Self, Flaw> {
        let (problem, columns) = (ledger.problem, ledger.loads.len());
        require(allocation.prices().len() == columns, "there is not one price for each column")?;
        let mut prices = Vec::with_capacity(columns);
        for (column, (&price, &load)) in allocation.prices().iter().zip(&ledger.loads).enumerate() {
            require((-MOST_PRICE..=MOST_PRICE).contains(&price), "a price is out of range")?;
            let price = price + BIG_M * i64::from(allocation.is_short(column));
            if (price > 0 && load < problem.capacities[column])
                || (price < 0 && load > problem.min_load(column))
            {
                return Err(Flaw::Unproven(format!(
                    "the price of column {column} does not agree with its load"
                )));
            }
            prices.push(price);
        }

        let groups = allocation.bottlenecks();
        let mut bottlenecks = vec![NONE; columns];
        let mut lacking: Vec<_> = groups.iter().map(|it| i128::from(it.lacking())).collect();
        for (number, group) in (0..).zip(groups) {
            for &column in group.columns() {
                require(bottlenecks.get(column) == Some(&NONE), "the bottlenecks overlap")?;
                bottlenecks[column] = number;
            }
        }
        let is_open = |column| allocation.is_short(column) && problem.capacities[column] > 0;
        let is_whole = (0..columns).all(|column| is_open(column) == (bottlenecks[column] != NONE));
        require(is_whole, "the bottlenecks are not the short columns")?;
        for left in allocation.left_over() {
            if let Some(number) = left.bottleneck() {
                require(number < groups.len(), "a row names a bottleneck that is not there")?;
                lacking[number] -= i128::from(left.amount());
            }
        }
        require(lacking.iter().all(|&rest| rest == 0), "a bottleneck lacks another amount")?;
        bottlenecks.extend((0..groups.len() as u32).chain([NONE]));
        prices.resize(bottlenecks.len(), BIG_M);
        Ok(Self { allocation, capacities: problem.capacities, prices, bottlenecks })
    }

    fn of(&self, holding: &Holding) -> usize {
        if holding.column != NONE {
            return holding.column as usize;
        }
        let left_over = self.allocation.left_over();
        let left = left_over[left_over.partition_point(|it| it.row < holding.row)];
        left.bottleneck().map_or(self.prices.len() - 1, |number| self.capacities.len() + number)
    }

    /// Whether it takes a row that competes for a bottleneck to an open column outside it.
    #[inline]
    fn escapes(&self, it: Move) -> bool {
        self.prices[it.class as usize] > BIG_M / 2
            && self.capacities.get(it.to as usize).is_some_and(|&capacity| capacity > 0)
            && self.bottlenecks[it.to as usize] != self.bottlenecks[it.class as usize]
    }
}

/// Sorts moves by their reduced costs.
struct TightEdges<'a> {
    classes: &'a Classes<'a>,
    edges: Vec<TightEdge>,
    /// The first move that improves on the prices, or that escapes.
    offending: Option<Move>,
}

impl MoveSink for TightEdges<'_> {
    #[inline(always)]
    fn may_want(&self, class: u32, first: usize, least_costs: &[i64]) -> bool {
        let prices = self.classes.prices.as_slice();
        let Some(targets) = prices.get(first..first + least_costs.len()) else { return true };
        let own_price = prices[class as usize];
        let values = least_costs.iter().zip(targets).map(|(cost, price)| cost + price);
        own_price > BIG_M / 2 || values.fold(i64::MAX, i64::min) <= own_price
    }

    #[inline]
    fn take(&mut self, class: u32, moves: impl Iterator<Item = Move>) {
        let (classes, prices) = (self.classes, self.classes.prices.as_slice());
        let (outside, own_price) = (classes.capacities.len() as u32, prices[class as usize]);
        let may_escape = own_price > BIG_M / 2;
        moves.for_each(|it| {
            let price = prices.get(it.to as usize).copied().unwrap_or(BIG_M);
            let reduced_cost = it.cost() + price - own_price;
            if reduced_cost < 0 || (may_escape && classes.escapes(it)) {
                self.offending.get_or_insert(it);
            } else if reduced_cost == 0 && class.min(outside) != it.to.min(outside) {
                let [tail, head] = [class, it.to].map(|node| node.min(outside));
                self.edges.push(TightEdge { tail, head, moved: it.moved().into() });
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transport::{Costs, Shipment};

    #[test]
    fn any_one_pair_that_saves_a_unit_is_found() {
        // Enough columns for whole vectors and a remainder, and too little room in the second case.
        let cost =
            |row: usize, column: usize| ((row * 31 + column * 17) * (row + column) % 101) as i64;
        for capacities in [[4; 19], [3; 19]] {
            let costs = Costs::from_fn(21, 19, |row, column| Some(cost(row, column)));
            let best = Transport::new(&[3; 21], &capacities, &costs).solve().unwrap();
            let value = |row, column: usize| cost(row, column) + best.prices()[column];
            for (sent, to) in best.shipments().iter().flat_map(|it| (0..19).map(move |to| (it, to)))
            {
                let pair = (sent.row(), to);
                if best.shipments().iter().any(|it| (it.row(), it.column()) == pair) {
                    continue;
                }
                let lower = value(sent.row(), sent.column()) - best.prices()[to] - 1;
                let costs = Costs::from_fn(21, 19, |row, column| {
                    Some(if (row, column) == pair { lower } else { cost(row, column) })
                });
                let problem = Transport::new(&[3; 21], &capacities, &costs);
                let flaw = check_allocation(&problem, &best, &Options::new()).unwrap_err();
                assert!(flaw.to_string().contains(&format!("better off in column {to}")), "{flaw}");
            }
        }
    }

    #[test]
    fn every_spoiled_figure_is_found() {
        // Row 0 ties between two columns. Rows 2 and 3 each fill a bottleneck, and row 4 has no pair.
        let pairs = [(0, 0, 1), (0, 1, 1), (1, 1, 2), (1, 2, 7), (2, 3, 4), (3, 4, 4)];
        let (costs, given) = (Costs::from_pairs(5, 5, pairs).unwrap(), [Shipment::new(0, 1, 1)]);
        let problem = Transport::new(&[1, 1, 3, 3, 1], &[2, 2, 2, 2, 2], &costs).given(&given);
        let best = problem.solve().unwrap();
        assert_eq!(check_allocation(&problem, &best, &Options::new()), Ok(()));
        type Spoiler = fn(&mut Allocation);
        let spoilers: [(Spoiler, &str); 12] = [
            (|it| it.cost -= 1, "the cost is"),
            (|it| it.placed += 1, "amount placed"),
            (|it| it.moved -= 1, "amount moved"),
            (|it| it.unit_costs[0] = 0, "unit cost"),
            (|it| it.shipments.swap(0, 1), "sorted"),
            (|it| it.left_over.truncate(2), "left over"),
            (|it| it.prices[0] = 1, "price of column 0"),
            (|it| it.prices[1] = 1, "row 0 is better off in column 0"),
            (|it| it.added_charges = vec![1], "gain of column 0"),
            (|it| it.bottlenecks[0].lacking += 1, "lacks"),
            (
                |it| (it.left_over[0].bottleneck, it.left_over[1].bottleneck) = (Some(1), Some(0)),
                "outside",
            ),
            (|it| (it.shipments[0].column, it.moved) = (0, it.moved + 1), "moves fewer"),
        ];
        for (spoil, words) in spoilers {
            let mut spoiled = best.clone();
            spoil(&mut spoiled);
            let flaw = check_allocation(&problem, &spoiled, &Options::new()).unwrap_err();
            assert!(flaw.to_string().contains(words), "{words}: {flaw}");
        }
    }
}
