//! A request and its input as a scenario, with warnings about what has no effect.

use super::input::Input;
use super::messages::{Error, Warnings};
use super::request::Request;
use super::settings::Values;
use super::values::{Fraction, Metric, Number};
use crate::scenario::control::Controls;
use crate::{Outcome, Scenario, Travel};

/// So many of the warnings about streets are listed, without `--explain` or `--json`.
const LISTED_ABOUT_STREETS: usize = 10;

pub(super) fn scenario<'a>(
    request: &Request,
    input: &'a Input,
    warnings: &mut Warnings,
) -> Result<Scenario<'a>, Error> {
    let values = &request.values;
    let number = |value: Option<Number>| value.map(|number| number.0).into_iter();
    let travel = number(values.speed).fold(travel(request, input, warnings)?, Travel::speed_kmh);
    if values.speed.is_some() && !travel.uses_speed() {
        warnings.add(["--speed has no effect, since the trips are given as times, not distances"]);
    }
    let mut scenario = Scenario::new(&input.city)
        .travel(travel)
        .forbid(input.forbidden.iter().copied())
        .skipped_rows(input.skipped)
        .try_other_counts(values.report.is_some())
        .threads(request.threads());
    scenario = input.closed.iter().copied().fold(scenario, Scenario::close);
    scenario = input.hazards.iter().cloned().fold(scenario, Scenario::hazard);
    scenario = input.candidates.iter().cloned().fold(scenario, Scenario::candidates);
    scenario = values.share.iter().map(|share| share.0).fold(scenario, Scenario::share);
    scenario = number(values.max_time).fold(scenario, Scenario::max_minutes);
    scenario = number(values.min_saving).fold(scenario, Scenario::min_saving);
    scenario = number(values.effort).fold(scenario, Scenario::effort);
    scenario = if values.whole { scenario.whole_buildings() } else { scenario };
    scenario = values.split_over.into_iter().fold(scenario, Scenario::split_over);
    scenario.goal.opening = values.open;
    Ok(if values.verify { scenario.verify(true) } else { scenario })
}

fn travel(request: &Request, input: &Input, warnings: &mut Warnings) -> Result<Travel, Error> {
    let values = &request.values;
    Ok(match (&input.streets, &input.table, values.metric) {
        (Some(streets), ..) => {
            let connect = || streets.connect_within(&input.city, &input.hazards);
            let walks = Controls::with(request.threads()).install(connect).map_err(Error::new)?;
            let shown =
                if values.explain || values.json { usize::MAX } else { LISTED_ABOUT_STREETS };
            warnings.add(walks.warnings().take(shown));
            if let more @ 1.. = walks.warnings().len().saturating_sub(shown) {
                warnings
                    .add([format!("and {more} more about the streets; --explain lists them all")]);
            }
            Travel::streets(walks)
        }
        (_, Some(table), _) => table.clone(),
        (.., Some(Metric::Grid)) => Travel::grid(),
        (.., Some(Metric::Euclidean)) => Travel::euclidean(),
        (.., Some(Metric::GreatCircle)) => Travel::great_circle(),
        (.., None) if request.is_contest() => Travel::grid(),
        (.., None) => Travel::default(),
    })
}

pub(super) fn warn_of_idle_options(
    values: &Values,
    outcome: &Outcome<'_>,
    warnings: &mut Warnings,
) {
    if values.min_saving.is_some() && outcome.audit().is_none() {
        warnings.add(["--min-saving has no effect without a plan to change; use evac check"]);
    }
    if values.effort.is_some() && outcome.bounds().is_none() {
        warnings.add(["--effort has no effect without --whole or --open: the plan is the best"]);
    }
    let spares_everyone = outcome.people_evacuated() == 0 && outcome.people_staying() > 0;
    if spares_everyone && !values.hazard.is_empty() && values.share != Some(Fraction(0.0)) {
        warnings.add(["nobody is evacuated; check that the hazard lies on this town, and that \
                       both are in the coordinate systems that they name"]);
    }
}
