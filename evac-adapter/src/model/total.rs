//! The least total time.

use super::statement::Statement;
use super::{Found, budget, exact, search, together};
use crate::Error;

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    match statement.most_moved {
        Some(most) => budget::solve(statement, most, whatever_it_moves),
        None => whatever_it_moves(statement),
    }
}

fn whatever_it_moves<'a>(statement: &Statement<'_, 'a>) -> Result<Found<'a>, Error> {
    match &statement.scenario.goal {
        goal if goal.together.is_some() => search::solve(statement, together::decide),
        goal if goal.needs_search() => search::solve(statement, search::decide),
        _ => exact::solve(statement),
    }
}
