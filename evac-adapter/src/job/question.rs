//! A request and its input as a scenario, with warnings about what has no effect.

use std::time::Duration;

use super::input::Input;
use super::messages::{Error, Warnings};
use super::people;
use super::request::Request;
use super::settings::Values;
use super::travel::travel;
use super::values::{Fraction, Number};
use crate::{Outcome, Scenario, Travel};

pub(super) fn scenario<'a>(
    request: &Request,
    input: &'a Input,
    warnings: &mut Warnings,
) -> Result<Scenario<'a>, Error> {
    let values = &request.values;
    let number = |value: Option<Number>| value.map(|number| number.0).into_iter();
    let travel =
        number(values.asking.speed).fold(travel(request, input, warnings)?, Travel::speed_kmh);
    if values.asking.speed.is_some() && !travel.uses_speed() {
        warnings.add(["--speed has no effect, since the trips are given as times, not distances"]);
    }
    let mut scenario = Scenario::new(&input.city)
        .travel(travel)
        .forbid(input.forbidden.iter().copied())
        .skipped_rows(input.skipped)
        .try_other_counts(values.asking.report.is_some())
        .threads(request.threads());
    scenario = input.closed.iter().copied().fold(scenario, Scenario::close);
    scenario = input.hazards.iter().cloned().fold(scenario, Scenario::hazard);
    scenario = input.candidates.iter().cloned().fold(scenario, Scenario::candidates);
    scenario = values.asking.share.iter().map(|share| share.0).fold(scenario, Scenario::share);
    scenario = number(values.asking.max_time).fold(scenario, Scenario::max_minutes);
    scenario = number(values.asking.min_saving).fold(scenario, Scenario::min_saving);
    scenario = number(values.asking.effort).fold(scenario, Scenario::effort);
    scenario = if values.asking.whole { scenario.whole_buildings() } else { scenario };
    scenario = values.asking.split_over.into_iter().fold(scenario, Scenario::split_over);
    scenario = input.arrival.iter().cloned().fold(scenario, Scenario::arrival);
    scenario = number(values.asking.delay).fold(scenario, Scenario::delay);
    scenario = values.asking.aim.into_iter().fold(scenario, Scenario::aim);
    scenario = values.asking.max_moved.into_iter().fold(scenario, Scenario::max_moved);
    scenario = if values.asking.crowds { scenario.crowds() } else { scenario };
    scenario = number(values.asking.flow).fold(scenario, Scenario::flow);
    scenario = number(values.asking.door).fold(scenario, Scenario::door);
    scenario = number(values.asking.straggle).fold(scenario, Scenario::straggle);
    scenario.goal.crowds.given_lines = input.lines.clone();
    scenario = people::add(scenario, request, warnings)?;
    scenario.goal.opening = values.asking.open;
    scenario.update = values.asking.update.then(|| input.vanished.clone());
    let limit = values.asking.time_limit.and_then(|it| Duration::try_from_secs_f64(it.0).ok());
    scenario = limit.into_iter().fold(scenario, Scenario::time_limit);
    Ok(if values.asking.verify { scenario.verify(true) } else { scenario })
}

pub(super) fn warn_of_idle_options(
    values: &Values,
    outcome: &Outcome<'_>,
    warnings: &mut Warnings,
) {
    if values.asking.min_saving.is_some() && outcome.audit().is_none() {
        warnings.add(["--min-saving has no effect without a plan to change; use evac check"]);
    }
    if values.asking.effort.is_some() && outcome.bounds().is_none() {
        warnings.add(["--effort has no effect without --whole or --open: the plan is the best"]);
    }
    let asking = &values.asking;
    for (name, value) in
        [("flow", asking.flow), ("door", asking.door), ("straggle", asking.straggle)]
    {
        let is_idle = value.is_some() && outcome.crowds.is_none();
        warnings.add(is_idle.then(|| format!("--{name} has no effect without --crowds")));
    }
    let spares_everyone = outcome.people_evacuated() == 0 && outcome.people_staying() > 0;
    if spares_everyone
        && !outcome.scenario().hazards.is_empty()
        && values.asking.share != Some(Fraction(0.0))
    {
        warnings.add(["nobody is evacuated; check that the hazard lies on this town, and that \
                       both are in the coordinate systems that they name"]);
    }
}
