//! The least longest trip, and of such plans the least total time.

use super::statement::Statement;
use super::{Found, exact, total};
use crate::outcome::aims::Longest;
use crate::outcome::bounds::Totals;
use crate::{Error, Stage};

/// Each is a whole search, and together they narrow the limit to a sixty-fourth of its range.
const SEARCHES: usize = 7;

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    let goal = &statement.scenario.goal;
    let is_exact = !goal.needs_search() && statement.most_moved.is_none();
    let unbound = Statement { given: None, charge: 0, most_moved: None, ..*statement };
    let (rules, options) = (unbound.rules(unbound.places), statement.run.options(Stage::Solving));
    let split = statement.solve(rules)?;
    let least = rules.least_max_cost(&split, &options).map_err(|error| statement.explain(error))?;
    let free = total::solve(if is_exact { &unbound } else { statement })?;
    let (merit, quickest) = (free.outcome.merit(&free.outcome.best), free.outcome.best.clone());
    let most = free.outcome.merit(&statement.trips(split.shipments(), split.unit_costs()));
    let (unplaced, bottlenecks) = (free.outcome.unplaced.clone(), free.outcome.bottlenecks.clone());

    // The bound holds for plans that place as many as can be placed at all.
    let bound = least.filter(|_| merit == most).unwrap_or(0);
    let mut best = match is_exact {
        true => total::solve(&Statement { limit: least.or(statement.limit), ..*statement })?,
        false => narrow(statement, free, bound)?,
    };
    if is_exact && best.outcome.is_verified && bound > 0 {
        let lower = exact::solve(&Statement { limit: Some(bound - 1), ..unbound })?.outcome;
        if lower.merit(&lower.best) >= merit || best.outcome.merit(&best.outcome.best) != merit {
            return Err(Error::Unverified { reason: "the longest trip is not the least".into() });
        }
    }

    // The limit is an aim and no rule, so it is nobody's reason for having no place.
    let outcome = &mut best.outcome;
    (outcome.unplaced, outcome.bottlenecks) = (unplaced, bottlenecks);
    outcome.replace_best((*outcome.best).clone());
    if outcome.best.longest > bound {
        best.is_proven = false;
        outcome.search.iter_mut().for_each(|search| search.bounds.is_proven = false);
    }
    let totals = Totals { placed: quickest.people(), total: quickest.total };
    outcome.longest =
        Some(Longest { bound, quickest: totals, longest_of_quickest: quickest.longest });
    Ok(best)
}

/// Bisects on the limit, from `low`, for a plan that is otherwise as good as `best`.
fn narrow<'a>(
    statement: &Statement<'_, 'a>,
    mut best: Found<'a>,
    mut low: i64,
) -> Result<Found<'a>, Error> {
    let worth = |found: &Found<'_>| {
        let choice = found.outcome.search.as_ref().and_then(|search| search.choice.as_ref());
        let is_fewest =
            statement.scenario.goal.opening == Some(crate::scenario::goal::Opening::Fewest);
        let opened = choice.filter(|_| is_fewest).map(|choice| choice.opened.len());
        (found.outcome.merit(&found.outcome.best), std::cmp::Reverse(opened))
    };
    let tries = if statement.scenario.goal.needs_search() { SEARCHES } else { usize::MAX };
    let mut limit = low;
    for _ in 0..tries {
        if low >= best.outcome.best.longest {
            break;
        }
        match total::solve(&Statement { limit: Some(limit), ..*statement }) {
            Err(Error::Stopped { reason }) => {
                best.outcome.search.iter_mut().for_each(|it| it.bounds.stopped = Some(reason));
                break;
            }
            Err(error) => return Err(error),
            Ok(found) if is_usable(statement, &found, &best) && worth(&found) >= worth(&best) => {
                best = found
            }
            Ok(_) => low = limit + 1,
        }
        limit = low + (best.outcome.best.longest - low) / 2;
    }
    Ok(best)
}

/// A lower limit must not pass the budget, nor excuse splitting what fits a shelter within the true one.
fn is_usable(statement: &Statement<'_, '_>, found: &Found<'_>, best: &Found<'_>) -> bool {
    let rules =
        [found, best].map(|it| it.outcome.search.as_ref().map(|it| (&it.may_split, &it.units)));
    statement.most_moved.is_none_or(|most| found.moved <= most) && rules[0] == rules[1]
}
