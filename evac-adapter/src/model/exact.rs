//! The best plan where buildings may be split, with its prices and its proof.

use std::cmp::Reverse;

use mcf_core::SolveError;
use mcf_core::transport::Allocation;

use super::Found;
use super::statement::Statement;
use crate::{Bottleneck, Error, Gain, Outcome, Stage};

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    let transport = statement.transport();
    let allocation = transport.solve_with(&statement.run.options(Stage::Solving));
    let allocation = allocation.map_err(|error| statement.explain(error))?;
    let is_verified = statement.verify(&transport, &allocation)?;
    let outcome = Outcome { is_verified, ..interpret(statement, &statement.places, &allocation)? };
    Ok(Found { outcome, moved: allocation.moved(), is_proven: true })
}

/// `allocation` is the best for these `places`.
pub(super) fn interpret<'a>(
    statement: &Statement<'_, 'a>,
    places: &[u64],
    allocation: &Allocation,
) -> Result<Outcome<'a>, Error> {
    let Statement { instance, scenario, order, .. } = *statement;
    let best = statement.trips(allocation.shipments(), allocation.unit_costs());
    let left = allocation.left_over().iter();
    let unplaced = statement
        .unplaced(left.map(|left| (left.row(), left.amount(), left.bottleneck().is_some())));

    let bottlenecks = allocation.bottlenecks().iter().map(|group| Bottleneck {
        shelters: group.columns().iter().map(|&column| order.shelter(column)).collect(),
        lacking: group.lacking(),
    });
    let mut bottlenecks: Vec<_> = bottlenecks.collect();
    bottlenecks.iter_mut().for_each(|group| group.shelters.sort_unstable());
    bottlenecks.sort_by_key(|group| Reverse(group.lacking));

    let columns = scenario.city.all_shelters().map(|shelter| order.columns.number(shelter.index()));
    let uncharged = without_rounding_charge(statement, places, allocation)?;
    let priced = uncharged.as_ref().unwrap_or(allocation);
    let gains = columns.clone().filter_map(|column| priced.gain(column));
    let prices = unplaced.is_empty().then(|| columns.map(|at| priced.prices()[at]).collect());
    let minutes = |ticks: i64| best.clock.minutes(ticks);
    let gains =
        gains.map(|gain| Gain { people: gain.placed(), minutes: minutes(gain.saving()) }).collect();
    Ok(Outcome { prices, gains, bottlenecks, ..Outcome::new(instance.clone(), best, unplaced) })
}

/// An optimum's prices prove every plan that is as good. So where a charge that only stands for
/// rounding has cost no time, this has prices that are free of it. Otherwise those with the charge are
/// the ones that prove the plan, each person to within the charge.
fn without_rounding_charge(
    statement: &Statement<'_, '_>,
    places: &[u64],
    charged: &Allocation,
) -> Result<Option<Allocation>, Error> {
    if statement.charge == 0 || statement.scenario.charge() > 0 || !statement.is_small() {
        return Ok(None);
    }
    match statement.rules_with(places).solve_with(&statement.run.options(Stage::Solving)) {
        Ok(best) => Ok((best.cost() == charged.cost()).then_some(best)),
        Err(SolveError::Stopped(_)) => Ok(None),
        Err(error) => Err(statement.explain(error)),
    }
}
