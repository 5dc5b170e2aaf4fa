//! The best plan where buildings may be split, with its prices and its proof.

use std::cmp::Reverse;

use mcf_core::SolveError;
use mcf_core::transport::Allocation;

use super::statement::Statement;
use super::{Found, destinations};
use crate::{Bottleneck, Error, Gain, Outcome, Scenario, Stage};

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    on(statement, statement.places, None)
}

/// With these places. `known` is the optimum of the restated problem, if a search has found it.
pub(super) fn on<'a>(
    statement: &Statement<'_, 'a>,
    places: &[u64],
    known: Option<&Allocation>,
) -> Result<Found<'a>, Error> {
    let Statement { scenario, run, .. } = *statement;
    let restated = statement.problem(places).restate().map_err(|error| statement.explain(error))?;
    let transport = restated.transport();
    let solve = || transport.solve_with(&run.options(Stage::Solving));
    let mut best =
        known.cloned().map_or_else(solve, Ok).map_err(|error| statement.explain(error))?;
    if scenario.is_on_streets() && !scenario.goal.is_whole() {
        let spread = |row, column| {
            let sites = restated.owner(column).filter(|_| row < statement.order.rows.len());
            sites.map_or(0, |column| squared_metres(statement, row, column))
        };
        let tidy = transport.break_ties(best, spread, &run.options(Stage::Solving));
        best = tidy.map_err(|error| statement.explain(error))?;
    }
    let is_verified = statement.verify(&transport, &best)?;
    let bystanders = destinations::of_bystanders(statement, &restated, &best)?;
    let allocation = restated.interpret(best).map_err(|error| statement.explain(error))?;
    let outcome = Outcome { is_verified, bystanders, ..interpret(statement, places, &allocation)? };
    Ok(Found { outcome, moved: allocation.moved(), is_proven: true })
}

/// Along streets, all who cross one bridge tie for the shelters beyond it. The least sum of squared
/// distances then shares them out in convex pieces, as in a power diagram.
fn squared_metres(statement: &Statement<'_, '_>, row: usize, column: usize) -> i64 {
    const METRES_PER_DEGREE: f64 = 111_195.0;
    let Statement { scenario: Scenario { city, .. }, order, .. } = *statement;
    let from = city.buildings.points[order.party(row).building.index()];
    let to = city.shelters.points[order.columns.site(column)];
    let [mut east, mut north] = [0, 1].map(|axis| to[axis] - from[axis]);
    if city.is_geographic() {
        east =
            ((east + 540.0) % 360.0 - 180.0) * METRES_PER_DEGREE * libm::cos(from[1].to_radians());
        north *= METRES_PER_DEGREE;
    }
    // Within what the core takes for any number of shelters that can be solved.
    (east * east + north * north).min(1e11) as i64
}

/// `allocation` is the best for these `places`.
fn interpret<'a>(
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
        groups: Vec::new(),
    });
    let mut bottlenecks: Vec<_> = bottlenecks.collect();
    for left in allocation.left_over() {
        let short = left.bottleneck().zip(order.party(left.row()).group);
        short.into_iter().for_each(|(at, group)| bottlenecks[at].groups.push(group));
    }
    bottlenecks.iter_mut().for_each(|group| group.groups.dedup());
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
    match statement.rules(places).solve_with(&statement.run.options(Stage::Solving)) {
        Ok(best) => Ok((best.cost() == charged.cost()).then_some(best)),
        Err(SolveError::Stopped(_)) => Ok(None),
        Err(error) => Err(statement.explain(error)),
    }
}
