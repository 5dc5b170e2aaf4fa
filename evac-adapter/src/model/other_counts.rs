//! What opening other numbers of shelters would achieve, from short searches with buildings split.

use mcf_core::SolveError;
use mcf_core::discrete::Discrete;

use super::search::always_open;
use super::statement::Statement;
use crate::outcome::bounds::Totals;
use crate::{Error, Outcome, Stage};

pub(super) fn add(outcome: &mut Outcome<'_>, statement: &Statement<'_, '_>) -> Result<(), Error> {
    let choice = outcome.search.as_mut().and_then(|search| search.choice.as_mut());
    if let Some(choice) = choice.filter(|_| statement.scenario.goal.tries_other_counts) {
        choice.others = try_around(choice.opened.len(), statement)?;
    }
    Ok(())
}

/// `None` if there is nothing to choose among, or if a limit stops the searches.
fn try_around(
    chosen: usize,
    statement: &Statement<'_, '_>,
) -> Result<Option<Vec<(usize, Totals)>>, Error> {
    let Statement { instance, scenario, run, .. } = *statement;
    let goal = &scenario.goal;
    let is_usable = |&at: &_| goal.is_candidate(at) && !instance.is_closed(at);
    let all @ 1.. = scenario.city.all_shelters().filter(is_usable).count() else { return Ok(None) };
    // The core's totals would hold the groups' weights.
    if statement.instance.has_limits() || super::search::has_weights(statement) {
        return Ok(None);
    }
    let most = if statement.is_small() { 12 } else { 4 };
    let mut numbers = numbers(usize::from(goal.candidates.is_none()), chosen, all, most);
    // The plan is itself a point of the curve, unless it keeps buildings whole.
    numbers.retain(|&number| number != chosen || goal.is_whole());

    let restated =
        statement.rules(statement.places).restate().map_err(|it| statement.explain(it))?;
    let always_open = always_open(statement, &restated);
    let search = Discrete::new(restated.transport()).effort(goal.effort);
    let points =
        match search.always_open(&always_open).curve(&numbers, &run.options(Stage::Searching)) {
            Err(SolveError::Stopped(_)) => return Ok(None),
            points => points.map_err(|error| statement.explain(error))?,
        };
    let totals = points.iter().map(|point| Totals { placed: point.placed(), total: point.cost() });
    Ok(Some(numbers.into_iter().zip(totals).collect()))
}

/// `chosen`, and up to `most` others from `first` to `all`. They lie closest around `chosen`.
fn numbers(first: usize, chosen: usize, all: usize, most: usize) -> Vec<usize> {
    let mut numbers = vec![chosen];
    if all - first <= most {
        numbers.extend(first..=all);
    } else {
        let far = (chosen * 2).max(first + most).min(all);
        numbers.extend((0..most - 1).map(|step| first + (far - first) * step / (most - 2)));
        numbers.push(all);
    }
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Tries each candidate that stays shut beside those that open, with buildings split.
pub(super) fn add_runner_up(
    outcome: &mut Outcome<'_>,
    statement: &Statement<'_, '_>,
) -> Result<(), Error> {
    /// Each try is a solve, and together they read about so many pairs.
    const MOST_PAIRS: usize = 100_000_000;

    let (order, city) = (statement.order, outcome.city());
    let shut: Vec<_> = city
        .all_shelters()
        .filter(|&it| outcome.is_candidate(it) && !outcome.is_open(it))
        .collect();
    let pairs = order.rows.len().saturating_mul(order.columns.len()).saturating_mul(shut.len());
    if !outcome.has_arrival() || shut.is_empty() || pairs > MOST_PAIRS {
        return Ok(());
    }
    let with = |extra| {
        let places = statement.places_where(|at| {
            outcome.is_open(order.shelter(at)) || Some(order.shelter(at)) == extra
        });
        statement.solve(statement.rules(&places)).map(|it| (it.placed(), -it.cost()))
    };
    let tries = shut.iter().copied().map(Some).chain([None]).map(with);
    let tries = match tries.collect::<Result<Vec<_>, _>>() {
        Err(Error::Stopped { .. }) => return Ok(()),
        tries => tries?,
    };
    let base = tries[shut.len()];
    let best = shut
        .into_iter()
        .zip(tries)
        .filter(|it| it.1 > base)
        .max_by_key(|it| (it.1, std::cmp::Reverse(order.column(it.0))));
    if let Some(choice) = outcome.search.as_mut().and_then(|search| search.choice.as_mut()) {
        choice.runner_up =
            best.map(|(site, (placed, saving))| (site, placed - base.0, saving - base.1));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::numbers;

    #[test]
    fn few_numbers_are_all_tried_and_many_are_sampled() {
        assert_eq!(numbers(0, 2, 3, 4), [0, 1, 2, 3]);
        assert_eq!(numbers(1, 500, 2000, 4), [1, 500, 1000, 2000]);
    }
}
