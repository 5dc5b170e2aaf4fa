//! The plain rule for whole rows: largest first, each to the cheapest column that it fits. It is bin
//! packing's first fit decreasing.

use std::cmp::Reverse;

use super::cheapest::Cheapest;
use super::instance::Instance;
use super::plan::{Costed, Plan};
use super::stop::Solved;
use super::tuning::{LEAST_WIDTH, PAIRS};
use crate::Options;
use crate::transport::Shipment;

/// The plan on the `open` columns in which the whole rows make the `kept` shipments, the other whole
/// rows follow the rule with costs raised by `prices`, and the rows that may be split do their best.
///
/// In a large problem, a row whose few best columns have filled waits until others of about its size
/// have had their turn.
pub(super) fn first_fit(
    instance: &Instance,
    is_whole: &[bool],
    (open, prices): (&[bool], &[f64]),
    mut kept: Vec<Costed>,
    options: &Options,
) -> Solved<Plan> {
    let supply = |row: &u32| instance.supplies[*row as usize];
    let (mut room, mut is_waiting) = (instance.capacities_of(open), is_whole.to_vec());
    for (sent, _) in &kept {
        room[sent.column()] -= sent.amount();
        is_waiting[sent.row()] = false;
    }
    let waits = |row: &u32| is_waiting[*row as usize] && supply(row) > 0;
    let mut rows: Vec<_> = (0..instance.rows() as u32).filter(waits).collect();
    rows.sort_by_key(|row| Reverse(supply(row)));

    let prices = instance.listing_prices(prices);
    let width = (PAIRS / rows.len().max(1)).max(LEAST_WIDTH).min(room.len()).max(1);
    let mut is_stuck = false;
    while let Some(largest) = rows.first().map(supply) {
        // With one size alone, every listed column fits the first row, so the loop ends.
        let least = if is_stuck { largest } else { largest / 2 + 1 };
        let alike = &rows[..rows.partition_point(|row| supply(row) >= least)];
        let price = |(price, &room): (&Option<i64>, &u64)| price.filter(|_| room >= least);
        let prices: Vec<_> = prices.iter().zip(&room).map(price).collect();
        let usable = prices.iter().flatten().count();
        let lists = Cheapest::new(&instance.transport, alike, &prices, width, options)?;
        let mut deferred = Vec::new();
        for (at, row) in alike.iter().enumerate() {
            match lists.of(at).iter().find(|it| room[it.0 as usize] >= supply(row)) {
                Some(&(column, cost)) => {
                    room[column as usize] -= supply(row);
                    kept.push((Shipment::new(*row as usize, column as usize, supply(row)), cost));
                }
                None if lists.of(at).len() == width && width < usable => deferred.push(*row),
                None => {}
            }
        }
        is_stuck = deferred.len() == alike.len();
        rows.splice(..alike.len(), deferred);
    }
    Plan::around(instance, instance.transport, is_whole, open, kept, options)
}
