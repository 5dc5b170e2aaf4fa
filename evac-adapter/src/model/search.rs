//! The plan with whole buildings or chosen shelters, from the core's discrete search.

use mcf_core::discrete::{Decision, Discrete, Standing};

use super::statement::Statement;
use super::{Found, exact};
use crate::outcome::bounds::{Choice, Search, Totals};
use crate::scenario::goal::Opening;
use crate::{Bounds, Building, Error, Outcome, Shelter, Stage, Trips};

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    let Statement { scenario, order, run, .. } = *statement;
    // First, so that a time limit that ends the search costs nothing but its gap.
    let baseline = scenario.goal.opening.map(|_| baseline(statement)).transpose()?;
    let always_open = statement.always_open();
    let watch = |standing: Standing| run.report_gap(standing.gap());
    let search = problem(statement, &always_open);
    let search = if scenario.controls.progress.is_some() { search.watch(&watch) } else { search };
    let decision = search.solve_with(&run.options(Stage::Searching));
    let decision = decision.map_err(|error| statement.explain(error))?;

    let places = statement.places_where(|column| decision.is_open(column));
    let mut outcome = exact::interpret(statement, &places, decision.relaxed())?;
    if scenario.goal.is_whole() {
        outcome = with_whole_buildings(statement, &decision, outcome);
    }
    let is_open = |&shelter: &Shelter| decision.is_open(order.columns.number(shelter.index()));
    let candidates = scenario.city.all_shelters().filter(|&at| scenario.goal.is_candidate(at));
    let opened = candidates.filter(is_open).collect();
    let rows = (0..scenario.city.buildings.len()).map(|building| order.rows.number(building));
    outcome.search = Some(Search {
        bounds: bounds(statement, &decision),
        split: Totals { placed: decision.relaxed().placed(), total: decision.relaxed().cost() },
        choice: baseline.map(|baseline| Choice { opened, baseline, others: None }),
        may_split: rows.map(|row| decision.may_split(row)).collect(),
    });
    outcome.is_verified = match verify(statement, &decision, &outcome.best) {
        // Unless the check was asked for, a plan in time is worth more.
        Err(Error::Stopped { .. }) if scenario.verify.is_none() => false,
        verified => verified?,
    };
    Ok(Found { outcome, moved: decision.moved(), is_proven: decision.is_proven() })
}

fn problem<'p>(statement: &'p Statement<'_, '_>, always_open: &'p [usize]) -> Discrete<'p> {
    let goal = &statement.scenario.goal;
    let search = Discrete::new(statement.transport()).effort(goal.effort);
    let search = goal.whole_up_to.map_or(search, |people| search.split_over(people.max(1)));
    match goal.opening {
        Some(Opening::AtMost(count)) => search.always_open(always_open).open_at_most(count),
        Some(Opening::Fewest) => search.always_open(always_open).open_fewest(),
        None => search,
    }
}

fn baseline(statement: &Statement<'_, '_>) -> Result<Totals, Error> {
    let Statement { scenario, order, run, .. } = *statement;
    let goal = &scenario.goal;
    let places = statement.places_where(|column| {
        goal.candidates.is_none() || !goal.is_candidate(order.shelter(column))
    });
    let allocation = statement.rules_with(&places).solve_with(&run.options(Stage::Solving));
    let allocation = allocation.map_err(|error| statement.explain(error))?;
    Ok(Totals { placed: allocation.placed(), total: allocation.cost() })
}

/// Prices belong to the plan with buildings split. Its bottlenecks hold for any plan.
fn with_whole_buildings<'a>(
    statement: &Statement<'_, 'a>,
    decision: &Decision,
    split: Outcome<'a>,
) -> Outcome<'a> {
    let best = statement.trips(decision.shipments(), decision.unit_costs());
    let left = decision.left_over().iter();
    let unplaced = left.map(|&(row, people)| (statement.order.building(row), people));
    let unplaced = split.with_reasons(unplaced.collect::<Vec<(Building, u64)>>());
    Outcome { bottlenecks: split.bottlenecks, ..Outcome::new(split.instance, best, unplaced) }
}

fn bounds(statement: &Statement<'_, '_>, decision: &Decision) -> Bounds {
    // A charge that only stands for rounding takes nothing from a proof.
    let is_exact = decision.is_proven() && statement.scenario.charge() == 0;
    let total = if is_exact { decision.cost() } else { decision.cost_bound() };
    Bounds {
        placed: decision.placed_bound(),
        total,
        clock: statement.scenario.travel.clock(),
        open: decision.open_bound(),
        is_proven: decision.is_proven() && total == decision.cost(),
        stopped: decision.stopped(),
    }
}

/// Checks the optimum with buildings split on the open shelters, and the times of the plan.
fn verify(statement: &Statement<'_, '_>, decision: &Decision, best: &Trips) -> Result<bool, Error> {
    let places = statement.places_where(|column| decision.is_open(column));
    if !statement.verify(&statement.transport_with(&places), decision.relaxed())? {
        return Ok(false);
    }
    if statement.scenario.goal.is_whole() && statement.time(best.plan().clone())? != *best {
        return Err(Error::Unverified { reason: "a trip's time is not that of its pair".into() });
    }
    Ok(true)
}
