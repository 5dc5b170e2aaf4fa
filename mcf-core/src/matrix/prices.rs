//! The columns' prices, as the sum of what each round found in its own unit.

use crate::Error;
use crate::model::error::costs_too_large;
use crate::model::fixed_point::Unit;

/// The lowest is zero.
pub(super) enum Prices {
    Float(Vec<f64>),
    Integer(Vec<i128>),
}

/// The unit and the prices of each round, coarsest first. There is at least one.
type Rounds<'a> = [(Unit, &'a [i64])];

pub(super) fn integers(rounds: &Rounds) -> Result<Prices, Error> {
    if let [(Unit(0), prices)] = rounds {
        let lowest = prices.iter().copied().fold(i64::MAX, i64::min);
        return Ok(Prices::Integer(prices.iter().map(|price| (price - lowest).into()).collect()));
    }
    let exact = differences(rounds, cheapest(rounds)).map(|(sum, unit)| {
        sum.checked_mul(1 << unit.0).filter(|price| price.unsigned_abs() < 1 << 126)
    });
    let mut prices: Vec<i128> =
        exact.collect::<Option<_>>().ok_or_else(|| costs_too_large("a price", "2^126"))?;
    let lowest = prices.iter().copied().fold(0, i128::min);
    prices.iter_mut().for_each(|price| *price -= lowest);
    Ok(Prices::Integer(prices))
}

/// The corrections are in the last round's unit.
pub(super) fn floats(rounds: &Rounds, corrections: Option<&[f64]>) -> Result<Prices, Error> {
    let (origin, unit) = (cheapest(rounds), rounds[rounds.len() - 1].0.times(1));
    let mut prices: Vec<f64> = match rounds {
        [(_, prices)] => {
            prices.iter().map(|price| (price - prices[origin]) as f64 * unit).collect()
        }
        _ => differences(rounds, origin).map(|(sum, unit)| unit.times(sum)).collect(),
    };
    if let Some(corrections) = corrections {
        for (price, correction) in prices.iter_mut().zip(corrections) {
            *price += (correction - corrections[origin]) * unit;
        }
    }
    let lowest =
        prices.iter().fold(0.0, |lowest, &price| if price < lowest { price } else { lowest });
    prices.iter_mut().for_each(|price| *price -= lowest);
    match prices.iter().all(|price| price.is_finite()) {
        true => Ok(Prices::Float(prices)),
        false => Err(costs_too_large("a price", "the range of f64")),
    }
}

/// A column of about the lowest price. Counting from it cancels exactly what all prices share.
fn cheapest(rounds: &Rounds) -> usize {
    let columns = 0..rounds[0].1.len();
    let digits = |column: usize| rounds.iter().map(move |(_, prices)| prices[column]);
    match rounds {
        [(_, prices)] => columns.min_by_key(|&column| prices[column]),
        _ => columns.min_by(|&a, &b| digits(a).cmp(digits(b))),
    }
    .unwrap_or(0)
}

/// Each column's price less that of `origin`, with as many digits as 128 bits hold.
fn differences(rounds: &Rounds, origin: usize) -> impl Iterator<Item = (i128, Unit)> {
    (0..rounds[0].1.len()).map(move |column| {
        let (mut sum, mut last) = (0i128, rounds[0].0);
        for &(unit, prices) in rounds {
            let term = i128::from(prices[column] - prices[origin]);
            match sum.checked_mul(1 << (last.0 - unit.0)).and_then(|sum| sum.checked_add(term)) {
                Some(finer) => (sum, last) = (finer, unit),
                None => break,
            }
        }
        (sum, last)
    })
}
