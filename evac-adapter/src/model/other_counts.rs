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

#[cfg(test)]
mod tests {
    use super::numbers;

    #[test]
    fn few_numbers_are_all_tried_and_many_are_sampled() {
        assert_eq!(numbers(0, 2, 3, 4), [0, 1, 2, 3]);
        assert_eq!(numbers(1, 500, 2000, 4), [1, 500, 1000, 2000]);
    }
}
