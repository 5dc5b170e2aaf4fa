//! Answers a scenario: solves it, and compares a given plan with the result.

mod edits;
mod sheet;
mod steps;
mod violations;

use std::sync::Arc;

use violations::Faults;

use crate::model::Found;
use crate::outcome::edits::LazyEdits;
use crate::scenario::goal::Opening;
use crate::scenario::instance::Instance;
use crate::{Audit, Error, Outcome, Plan, Scenario, Trips, model};

impl<'a> Scenario<'a> {
    /// The plan that places the most people, in the least total time.
    ///
    /// Memory is linear in the buildings plus the shelters, beyond any table of times. The time is
    /// that of [`mcf_core::transport`]: about linear in the buildings for real cities.
    ///
    /// # Errors
    /// If a setting is out of range, the city lacks the positions that the way of travel needs, a
    /// rule or a table belongs to another city, or the longest trip in ticks (see
    /// [`Travel`](crate::Travel)) times the number of shelters passes about 2⁵⁸. Also if the
    /// run is [stopped](Error::Stopped).
    pub fn plan(&self) -> Result<Outcome<'a>, Error> {
        let (Found { outcome, .. }, _) =
            self.controls.run(|run| model::solve(Instance::settle(self)?, None, run))?;
        confirm_search(&outcome)?;
        Ok(outcome)
    }

    /// Audits `given`, which may be invalid in any way. Of the best plans, the outcome holds the
    /// one that moves the fewest people, and its [`audit`](Outcome::audit) is always present.
    /// Under a [hazard](Self::hazard) or a [share](Self::share), the plan's trips for people who
    /// stay are passed over.
    ///
    /// Takes a small multiple of the time of [`plan`](Self::plan), and memory for the edits.
    ///
    /// # Errors
    /// As [`plan`](Self::plan), or if `given` names a building or a shelter that the city lacks,
    /// or either plan has over 10⁹ assignments.
    pub fn check(&self, given: &Plan) -> Result<Outcome<'a>, Error> {
        given.assignments.iter().try_for_each(|a| self.city.require(a.building, a.shelter))?;
        let (mut found, given) = self.controls.run(|run| {
            let instance = Instance::settle(self)?;
            let given = match &instance.exposure {
                Some(exposure) => exposure.pass_over(self.city, given, &instance.order.columns),
                None => given.clone(),
            };
            model::solve(instance, Some(given), run)
        })?;
        found.outcome.audit = given.map(|given| audit(&mut found, Arc::new(given))).transpose()?;
        confirm_search(&found.outcome)?;
        Ok(found.outcome)
    }
}

fn audit(found: &mut Found<'_>, given: Arc<Trips>) -> Result<Audit, Error> {
    let Found { ref mut outcome, moved, is_proven } = *found;
    if given.ticks.len().max(outcome.best.ticks.len()) > edits::MAX_TRIPS {
        return Err(Error::too_large("the number of trips in a plan", edits::MAX_TRIPS));
    }
    let mut faults = Faults::of(outcome, &given);
    let is_whole = outcome.scenario().goal.is_whole();
    if faults.violations.is_empty() && given.people() == outcome.best.people() && !is_whole {
        // The verdict of a valid plan needs no edits, so they wait until someone asks.
        let (trips, best) = (given.clone(), outcome.best.clone());
        let order = outcome.instance.order.clone();
        let edits = LazyEdits::new(move || edits::between(&trips, &best, &faults, &order));
        return Ok(Audit { given, violations: Vec::new(), edits, people_moved: moved, is_proven });
    }

    let charge = model::charge(outcome.scenario());
    let mut edits = if is_whole {
        let (edits, reached) = steps::between(&given, outcome, &faults, charge)?;
        reached.into_iter().for_each(|reached| outcome.replace_best(reached));
        edits
    } else {
        edits::between(&given, &outcome.best, &faults, &outcome.instance.order)
    };
    faults.add_left_out(&given, &outcome.best, &edits);
    let was_invalid = !faults.violations.is_empty();
    faults.allow_own_choice(outcome, &given);
    if was_invalid && faults.violations.is_empty() {
        // Halfway through a change of shelters, too many would be open.
        edits = edits.with_repairs_joined(charge, given.clock);
    }
    // Unlike the core's count, this includes people whom a building sends but does not have.
    let people_moved = edits.moves.iter().map(|step| step.people).sum();
    let (violations, edits) = (faults.violations, LazyEdits::new(|| edits));
    Ok(Audit { given, violations, edits, people_moved, is_proven })
}

/// Holds a search's plan to the rules, as a given plan is held, and to its own bounds.
fn confirm_search(outcome: &Outcome<'_>) -> Result<(), Error> {
    let Some(search) = outcome.search.as_ref().filter(|_| outcome.is_verified) else {
        return Ok(());
    };
    let (best, bounds) = (&outcome.best, &search.bounds);
    let opened = search.choice.as_ref().map_or(0, |choice| choice.opened.len());
    let reason =
        match (Faults::of(outcome, best).violations.first(), outcome.scenario().goal.opening) {
            (Some(violation), _) => violation.describe(outcome.city()).to_string(),
            (_, Some(Opening::AtMost(most))) if opened > most => {
                "too many shelters are open".into()
            }
            _ if best.people() > bounds.placed || best.total < bounds.total => {
                "the plan is better than its bounds allow".into()
            }
            _ => return Ok(()),
        };
    Err(Error::Unverified { reason })
}
