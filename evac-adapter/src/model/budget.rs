//! The best plan within a budget of moves. Where this one is still over it, the audit takes the edits
//! that fit.

use super::statement::Statement;
use super::{Found, search};
use crate::outcome::aims::Budget;
use crate::outcome::bounds::{Search, Totals};
use crate::{Bounds, Error, Stage};

/// With whole buildings, a charge four times as high is tried up to so often.
const RAISES: usize = 2;

/// A day on foot for each move outweighs any saving, and is far within what the core takes.
const MOST_CHARGE: i64 = 100_000_000;

type Solve = for<'a> fn(&Statement<'_, 'a>) -> Result<Found<'a>, Error>;

pub(super) fn solve<'a>(
    statement: &Statement<'_, 'a>,
    most: u64,
    solve: Solve,
) -> Result<Found<'a>, Error> {
    let Statement { scenario, order, run, .. } = *statement;
    let split =
        statement.problem(statement.places).solve_within_moves(most, &run.options(Stage::Solving));
    let split = split.map_err(|error| statement.explain(error))?;
    let within = statement.trips(split.shipments(), split.unit_costs());
    let mut found = solve(statement)?;
    let (is_improvable, is_over) = (found.moved > 0, found.moved > most);
    let unlimited = Totals { placed: found.outcome.best.people(), total: found.outcome.best.total };

    if is_over && scenario.goal.needs_search() {
        // Below the split plan's charge, so that there are edits enough to fill the budget from.
        let mut charge = split.charge() / 2;
        for _ in 0..=RAISES {
            let charged = Statement {
                charge: charge.clamp(statement.charge, MOST_CHARGE.max(statement.charge)),
                ..*statement
            };
            found = solve(&charged)?;
            if found.moved / 2 <= most {
                break;
            }
            charge = charge.saturating_mul(4).saturating_add(1);
        }
    } else if is_over {
        found.outcome = search::without_prices(found.outcome, within.clone());
        found.moved = split.bound().map_or(u64::MAX, |_| most);
    }

    let outcome = &mut found.outcome;
    let is_as_good = outcome.merit(&outcome.best) == outcome.merit(&within);
    let total = split.bound().filter(|_| is_as_good).unwrap_or(0).clamp(0, outcome.best.total);
    let clock = scenario.travel.clock();
    let exact = Search {
        split_longest: i64::MAX,
        bounds: Bounds {
            placed: unlimited.placed,
            total,
            clock,
            open: None,
            is_proven: true,
            stopped: None,
        },
        split: unlimited,
        choice: None,
        may_split: vec![true; order.rows.len()],
        units: Vec::new(),
    };
    let bounds = &mut outcome.search.get_or_insert(exact).bounds;
    if is_over {
        (bounds.total, bounds.is_proven) =
            (total, total == outcome.best.total && split.bound().is_some());
        found.is_proven = bounds.is_proven;
    } else if !scenario.goal.needs_search() && scenario.charge() == 0 {
        bounds.total = outcome.best.total;
    } else {
        bounds.is_proven &= bounds.total == outcome.best.total;
    }
    outcome.budget = Some(Budget { unlimited, is_improvable, corners: split.corners().to_vec() });
    Ok(found)
}
