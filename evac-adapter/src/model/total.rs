//! The least total time.

use super::statement::Statement;
use super::{Found, exact, other_counts, search};
use crate::Error;

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    if !statement.scenario.goal.needs_search() {
        return exact::solve(statement);
    }
    let mut found = search::solve(statement)?;
    let choice = found.outcome.search.as_mut().and_then(|search| search.choice.as_mut());
    if let Some(choice) = choice.filter(|_| statement.scenario.goal.tries_other_counts) {
        choice.others = other_counts::try_around(choice.opened.len(), statement)?;
    }
    Ok(found)
}
