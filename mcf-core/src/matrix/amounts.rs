//! Supplies and demands of any type as whole counts, and shipments back in that type.

use crate::model::fixed_point::Unit;
use crate::{Error, Number};

/// The digits given to the sum of all float amounts.
const BITS: u32 = 61;

/// A row, a column and a count.
pub(super) type Counted = (usize, usize, i128);

pub(super) struct Amounts<'a, F> {
    sides: [&'a [F]; 2],
    /// More than the other side's total is as good as no limit, so each side is cut to twice that.
    ceilings: [f64; 2],
    unit: Unit,
    total: f64,
}

impl<'a, F: Number> Amounts<'a, F> {
    pub(super) fn new(supplies: &'a [F], demands: &'a [F]) -> Result<Self, Error> {
        validate("the supply of row", supplies)?;
        validate("the demand of column", demands)?;
        let sides = [supplies, demands];
        let floats = |side: usize| sides[side].iter().map(|amount| amount.as_float());
        let ceilings =
            [1, 0].map(|other| (2.0 * floats(other).sum::<f64>()).max(f64::MIN_POSITIVE));
        let cut =
            [0, 1].into_iter().flat_map(|side| floats(side).map(move |it| it.min(ceilings[side])));
        let total: f64 = cut.clone().sum();
        if total.is_infinite() {
            let what = "the sum of the supplies and demands";
            return Err(Error::out_of_range(
                what,
                "the range of f64",
                "state amounts in larger units",
            ));
        }
        let exact = F::IS_FLOAT.then(|| Unit::dividing(cut)).flatten();
        let unit = exact.map_or(Unit(0), |exact| exact.max(Unit::holding(total, BITS)));
        Ok(Self { sides, ceilings, unit, total })
    }

    /// The supplies, for side 0, or the demands, for side 1.
    pub(super) fn counts(&self, side: usize) -> impl Iterator<Item = i128> + Clone {
        (0..self.sides[side].len()).map(move |index| self.count(side, index))
    }

    fn count(&self, side: usize, index: usize) -> i128 {
        let (amount, ceiling) = (self.sides[side][index], self.ceilings[side]);
        match F::IS_FLOAT {
            true => self.unit.count(amount.as_float().min(ceiling)),
            false if amount.as_float() > ceiling => (ceiling as i128).max(1),
            false => amount.as_int(),
        }
    }

    /// A shipment of all that a row or column has comes back as that very number.
    pub(super) fn amount(&self, (row, column, count): Counted) -> F {
        if !F::IS_FLOAT {
            return F::from_int(count).expect("no shipment exceeds its supply");
        }
        let (supply, demand) = (self.sides[0][row], self.sides[1][column]);
        let (most, side, index) =
            if supply <= demand { (supply, 0, row) } else { (demand, 1, column) };
        let amount = F::from_float(self.unit.times(count));
        if count >= self.count(side, index) || amount > most { most } else { amount }
    }

    /// Drops the shipments that exist only because float amounts do not add up as they were meant
    /// to: the smallest of those that are a trifle to both their ends, up to the input's rounding.
    pub(super) fn sweep_dust(&self, shipments: &mut Vec<Counted>) {
        if !F::IS_FLOAT {
            return;
        }
        let (relative, trifle) = if size_of::<F>() == 4 { (-20, -10) } else { (-45, -20) };
        let is_trifle = |&(row, column, count): &Counted| {
            let ends = self.sides[0][row].as_float().min(self.sides[1][column].as_float());
            self.unit.times(count) <= Unit(trifle).times(1) * ends
        };
        let mut dust: Vec<usize> =
            (0..shipments.len()).filter(|&it| is_trifle(&shipments[it])).collect();
        dust.sort_by_key(|&position| shipments[position].2);
        let placed = self.unit.times(shipments.iter().map(|sent| sent.2).sum());
        let mut allowance = Unit(relative).times(1) * self.total.min(2.0 * placed);
        for position in dust {
            allowance -= self.unit.times(shipments[position].2);
            if allowance < 0.0 {
                break;
            }
            shipments[position].2 = 0;
        }
        shipments.retain(|sent| sent.2 > 0);
    }
}

/// The amount that every row and column has, if they have the same valid one and it is not zero.
pub(super) fn common<F: Number>(supplies: &[F], demands: &[F]) -> Option<F> {
    let (&first, _) = supplies.first().zip(demands.first())?;
    let is_common = |side: &[F]| side.iter().fold(true, |all, &amount| all & (amount == first));
    let is_valid = first > F::zero() && validate("", &[first]).is_ok();
    (is_valid && is_common(supplies) && is_common(demands)).then_some(first)
}

fn validate<F: Number>(what: &str, amounts: &[F]) -> Result<(), Error> {
    let (limit, bound) = match F::IS_FLOAT {
        true => (f64::MAX, "the finite numbers from zero up"),
        false => ((1u128 << 95) as f64, "the numbers from zero to 2^95"),
    };
    let is_bad = |amount: &F| !(0.0..=limit).contains(&amount.as_float());
    let Some(index) = amounts.iter().position(is_bad) else { return Ok(()) };
    let what = format!("{what} {index}, {},", amounts[index]);
    Err(Error::out_of_range(what, bound, "give one of those"))
}
