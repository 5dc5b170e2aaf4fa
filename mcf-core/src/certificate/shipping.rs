//! The proof of a [`Shipping`]: no augmenting path, and complementary slackness for that amount.

use super::tally::Tally;
use super::{Flaw, TOLERANCE, agree, require};
use crate::Number;
use crate::blocks::adjacency::Adjacency;
use crate::model::flow::epsilon;
use crate::transport::Shipping;

/// Checks what [`ship`](crate::transport::ship) or its like returned for this input: it keeps the
/// supplies, demands and usable pairs, no more can be shipped, and its prices prove that no way to
/// ship as much is cheaper. An infinite cost is an unusable pair.
///
/// It looks up every pair at most twice, and takes memory linear in rows, columns and shipments.
///
/// Integers are checked exactly. A float amount may be off by 2^-40 + 16ε of the total shipped,
/// plus 4ε of its own size.
///
/// A float reduced cost may be off by 2^-40 of its own terms, and of the mean size of a
/// shipment's cost; so a huge cost that is not used widens nothing.
///
/// ```
/// use mcf_core::{Options, certificate, transport};
///
/// let (from, to) = ([0.5, 0.5, 0.0], [0.0, 0.25, 0.75]);
/// let cost = |i: usize, j: usize| Some(i.abs_diff(j).pow(2) as f64);
/// let moved = transport::ship(&from, &to, cost, &Options::new())?;
/// certificate::check_shipping(&from, &to, cost, &moved)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The first [`Flaw`] found.
pub fn check_shipping<F: Number, C: Number>(
    supplies: &[F],
    demands: &[F],
    cost: impl Fn(usize, usize) -> Option<C>,
    shipping: &Shipping<F, C>,
) -> Result<(), Flaw> {
    let cost = |row, column| cost(row, column).filter(|it| it.as_float() != f64::INFINITY);
    let claim = Claim::new(supplies, demands, &cost, shipping)?;
    claim.check_most_placed(&cost)?;
    claim.check_least_cost(&cost, shipping.prices())
}

/// Valid shipments.
struct Claim<C> {
    /// Row, column and unit cost.
    used: Vec<(usize, usize, C)>,
    /// Whether each of those carries more than rounding could account for.
    is_firm: Vec<bool>,
    has_supply_left: Vec<bool>,
    has_room: Vec<bool>,
}

impl<C: Number> Claim<C> {
    fn new<F: Number>(
        supplies: &[F],
        demands: &[F],
        cost: &impl Fn(usize, usize) -> Option<C>,
        shipping: &Shipping<F, C>,
    ) -> Result<Self, Flaw> {
        let unspent = |amounts: &[F]| -> Vec<_> {
            amounts.iter().map(|&it| Tally::default().plus(it)).collect()
        };
        let (mut left, mut room) = (unspent(supplies), unspent(demands));
        let (mut used, mut placed, mut total) = (Vec::new(), Tally::default(), Tally::default());
        for (row, column, amount) in shipping.shipments() {
            let is_known = row < left.len() && column < room.len() && amount > F::zero();
            let Some(cost) = is_known.then(|| cost(row, column)).flatten() else {
                return Err(Flaw::Unproven(format!(
                    "row {row} cannot ship {amount} to column {column}"
                )));
            };
            (left[row], room[column]) = (left[row].minus(amount), room[column].minus(amount));
            placed = placed.plus(amount);
            total = match F::IS_FLOAT || C::IS_FLOAT {
                true => total.plus(amount.as_float() * cost.as_float()),
                false => total.plus(
                    amount
                        .as_int()
                        .checked_mul(cost.as_int())
                        .ok_or_else(|| Flaw::Unproven("the cost is beyond i128".into()))?,
                ),
            };
            used.push((row, column, cost));
        }
        agree("amount placed", shipping.placed(), placed).or_else(|flaw| {
            let gap = placed.minus(shipping.placed()).rounded().abs();
            if gap <= 4.0 * epsilon::<F>() * placed.size { Ok(()) } else { Err(flaw) }
        })?;
        agree("cost", shipping.cost(), total)?;

        let dust = (TOLERANCE + 16.0 * epsilon::<F>()) * placed.size;
        let has_rest = |noun: &str, rests: Vec<Tally>| {
            let rests = rests.into_iter().enumerate().map(|(index, rest)| {
                let slack = dust + 4.0 * epsilon::<F>() * rest.size;
                match rest.is_at_least(slack) {
                    true => Ok(!rest.is_at_most(slack)),
                    false => Err(Flaw::Unproven(format!(
                        "the shipments of {noun} {index} exceed its amount"
                    ))),
                }
            });
            rests.collect::<Result<Vec<_>, _>>()
        };
        let is_firm = shipping.shipments().map(|it| it.2.as_float() > dust).collect();
        Ok(Self {
            used,
            is_firm,
            has_supply_left: has_rest("row", left)?,
            has_room: has_rest("column", room)?,
        })
    }

    /// Searches from the rows with supply left, through full columns and the rows in them.
    fn check_most_placed(&self, cost: &impl Fn(usize, usize) -> Option<C>) -> Result<(), Flaw> {
        let in_column = Adjacency::new(self.has_room.len(), self.used.iter().map(|it| it.1 as u32));
        let mut is_reached = self.has_supply_left.clone();
        let mut pending: Vec<_> = (0..is_reached.len()).filter(|&row| is_reached[row]).collect();
        let mut unseen: Vec<_> = (0..self.has_room.len()).collect();
        while let Some(row) = pending.pop() {
            for column in unseen.extract_if(.., |&mut column| cost(row, column).is_some()) {
                if self.has_room[column] {
                    return Err(Flaw::Unproven(format!("more can be shipped to column {column}")));
                }
                for &at in
                    in_column.of(column as u32).iter().filter(|&&at| self.is_firm[at as usize])
                {
                    let row = self.used[at as usize].0;
                    pending.extend((!std::mem::replace(&mut is_reached[row], true)).then_some(row));
                }
            }
        }
        Ok(())
    }

    fn check_least_cost(
        &self,
        cost: &impl Fn(usize, usize) -> Option<C>,
        prices: &[C::Wide],
    ) -> Result<(), Flaw> {
        require(prices.len() == self.has_room.len(), "there is not one price for each column")?;
        let size: f64 = self.used.iter().map(|it| it.2.as_float().abs()).sum();
        let floor =
            if C::IS_FLOAT { TOLERANCE * size / self.used.len().max(1) as f64 } else { 0.0 };
        // Prices are the answer's own, so their size may widen the tolerance only by their rounding.
        let is_at_most = |(a, j): (C, usize), (b, k): (C, usize)| {
            let costs = Tally::default().plus(a).minus(b);
            let gap = costs.plus(prices[j]).minus(prices[k]);
            let rounding = (4.0 * f64::EPSILON * gap.size).min(TOLERANCE * size);
            gap.is_at_most(floor + TOLERANCE * costs.size + rounding)
        };

        let loaded = self.used.iter().zip(&self.is_firm).filter(|it| *it.1).map(|it| it.0.1);
        let lowest = loaded.reduce(|j, k| if prices[k] < prices[j] { k } else { j });
        let is_lowest = |j| lowest.is_none_or(|k| is_at_most((C::zero(), j), (C::zero(), k)));
        if let Some(column) = (0..prices.len()).find(|&j| self.has_room[j] && !is_lowest(j)) {
            return Err(Flaw::Unproven(format!(
                "column {column} has room, but not the lowest price"
            )));
        }

        let lesser = |a, b| if Self::excess(a, prices, b) <= 0.0 { a } else { b };
        let mut used =
            self.used.iter().zip(&self.is_firm).filter(|it| *it.1).map(|it| it.0).peekable();
        let (mut dearest_shipped, mut cheapest_left) = (None, None);
        for (row, &has_supply_left) in self.has_supply_left.iter().enumerate() {
            let offers = (0..prices.len()).filter_map(|column| Some((cost(row, column)?, column)));
            let Some(best) = offers.reduce(lesser) else { continue };
            while let Some(&(_, column, cost)) = used.next_if(|it| it.0 == row) {
                if !is_at_most((cost, column), best) {
                    return Err(Flaw::Unproven(format!(
                        "at these prices row {row} is better off in column {}",
                        best.1
                    )));
                }
                let is_dearer =
                    dearest_shipped.is_none_or(|it| Self::excess(best, prices, it) > 0.0);
                dearest_shipped = if is_dearer { Some(best) } else { dearest_shipped };
            }
            if has_supply_left {
                cheapest_left = Some(cheapest_left.map_or(best, |it| lesser(it, best)));
            }
        }
        require(used.next().is_none(), "the shipments are not sorted")?;
        let is_right = dearest_shipped.zip(cheapest_left).is_none_or(|(a, b)| is_at_most(a, b));
        require(is_right, "a row with supply left is cheaper to ship than one that ships")
    }

    /// The first cost plus its column's price, less the same for the second. Its sign is exact for
    /// integers.
    #[inline]
    fn excess((a, j): (C, usize), prices: &[C::Wide], (b, k): (C, usize)) -> f64 {
        Tally::default().plus(a).minus(b).plus(prices[j]).minus(prices[k]).rounded()
    }
}
