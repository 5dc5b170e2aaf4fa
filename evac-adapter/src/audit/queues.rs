//! Solving with crowds, and the audit under the aim to clear.

use mcf_core::{Options, Runtime};

use crate::crowds::{self, Means};
use crate::model::{self, Found};
use crate::scenario::control::Run;
use crate::scenario::given::Given;
use crate::scenario::instance::Instance;
use crate::{Aim, Error, Outcome, Scenario, StopReason, Trips};

/// The effort on the plan whose longest walk is least, which takes several searches.
const FIRST_PLAN_EFFORT: f64 = 0.2;

/// As [`model::solve`], and then works out the queues if they are wanted.
pub(super) fn solve<'a>(
    scenario: &Scenario<'a>,
    instance: Instance<'a>,
    given: Option<Given>,
    run: &Run<'_>,
) -> Result<(Found<'a>, Option<Trips>), Error> {
    if !instance.scenario.goal.crowds.is_wanted {
        return model::solve(instance, given, run);
    }
    crowds::admit(instance.evacuees().iter().sum())?;
    let options = Options::new();
    let (clock, controls) = (Runtime::new(&options), &scenario.controls);
    let stop = || match (&controls.cancel, controls.time_limit) {
        (Some(token), _) if token.is_cancelled() => Some(StopReason::Cancelled),
        (_, limit) => limit.filter(|&it| clock.elapsed() >= it).map(|_| StopReason::TimeLimit),
    };
    let whole =
        |aim, effort| Instance::settle(&scenario.clone().whole_buildings().aim(aim).effort(effort));
    let (mut found, mut timed) = if scenario.goal.aim == Aim::Clear {
        require_support(&instance.scenario)?;
        // The given plan is only timed. It does not steer the search, whose own result must stand.
        let time = |given| model::solve(whole(Aim::Total, 0.0)?, Some(given), run);
        let timed = given.map(time).transpose()?.and_then(|it| it.1);
        (model::solve(instance, None, run)?.0, timed)
    } else {
        model::solve(instance, given, run)?
    };
    let least_longest = || {
        let instance = whole(Aim::Longest, FIRST_PLAN_EFFORT * scenario.goal.effort).ok()?;
        Some((*model::solve(instance, None, run).ok()?.0.outcome.best).clone())
    };
    let means = Means { run, stop: &stop, least_longest: &least_longest };
    crowds::route(&mut found.outcome, timed.as_mut(), &means)?;
    if scenario.goal.aim == Aim::Clear {
        found.is_proven = found.outcome.bounds().is_some_and(|it| it.is_proven);
    }
    Ok((found, timed))
}

fn require_support(scenario: &Scenario<'_>) -> Result<(), Error> {
    let (goal, groups) = (&scenario.goal, &scenario.groups);
    let refusals = [
        (!scenario.is_on_streets(), "chooses routes, so it needs streets (--roads)"),
        (goal.opening.is_some(), "does not choose shelters; choose first, and close the others"),
        (
            goal.together.is_some(),
            "routes each building by itself, so it cannot keep them together",
        ),
        (
            goal.most_moved.is_some() || scenario.min_saving > 0.0,
            "gives all its moves as one edit, so it cannot limit or charge them",
        ),
        (
            scenario.has_arrival(),
            "does not keep its routes ahead of an arrival; use --crowds to count who is caught",
        ),
        (
            groups.iter().any(|it| it.places.is_some() || it.prefers.is_some()),
            "knows neither a group's own places nor its preferences",
        ),
    ];
    match refusals.into_iter().find(|it| it.0) {
        Some((_, reason)) => Err(Error::mismatch(format!("the aim to clear {reason}"))),
        None => Ok(()),
    }
}

/// Puts the given plan in the place of the best, with its routes and queues.
pub(super) fn adopt_given(outcome: &mut Outcome<'_>, given: &Trips) {
    let was_proven = outcome.bounds().is_some_and(|it| it.is_proven);
    let is_clear = outcome.scenario().goal.aim == Aim::Clear;
    outcome.replace_best(given.clone());
    outcome.search.iter_mut().filter(|_| is_clear).for_each(|it| it.bounds.is_proven = was_proven);
    if let Some(crowds) = &mut outcome.crowds
        && let Some(given) = &crowds.given
    {
        crowds.at_half_flow.take_if(|_| given.paths != crowds.best.paths);
        crowds.best = given.clone();
    }
}

/// Works out the queues again, for another best plan on the quickest routes.
pub(super) fn renew(outcome: &mut Outcome<'_>) -> Result<(), Error> {
    let given = outcome.crowds.take().and_then(|crowds| crowds.given);
    outcome.scenario().controls.without_limits().run(|run| {
        crowds::route(outcome, None, &Means { run, stop: &|| None, least_longest: &|| None })
    })?;
    outcome.crowds.iter_mut().zip([given]).for_each(|(crowds, given)| crowds.given = given);
    Ok(())
}
