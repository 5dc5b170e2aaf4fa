//! Answers a scenario: solves it, and compares a given plan with the result.

mod compare;
mod edits;
mod queues;
mod sheet;
mod steps;
mod trim;
mod violations;

use std::sync::Arc;

use violations::Faults;

use crate::model::Found;
use crate::outcome::edits::LazyEdits;
use crate::scenario::goal::Opening;
use crate::scenario::instance::Instance;
use crate::{Audit, Error, Outcome, Plan, Scenario, model};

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
            self.controls.run(|run| queues::solve(self, Instance::settle(self)?, None, run))?;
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
        let (mut found, timed, new_buildings) = self.controls.run(|run| {
            let instance = Instance::settle(self)?;
            let given = instance.adopt(given)?;
            let new_buildings = given.new_buildings.clone();
            queues::solve(self, instance, Some(given), run)
                .map(|(found, timed)| (found, timed, new_buildings))
        })?;
        confirm_search(&found.outcome)?;
        if let Some(given) = timed {
            let audit = Audit {
                given: Arc::new(given),
                violations: Vec::new(),
                edits: LazyEdits::new(Default::default),
                people_moved: found.moved,
                is_proven: found.is_proven,
                is_improvable: found.outcome.budget.as_ref().is_some_and(|it| it.is_improvable),
                remaining: Vec::new(),
                new_buildings,
            };
            let searched = Arc::clone(&found.outcome.best);
            let audit = compare::plans(&mut found.outcome, audit)?;
            // The edits may stop short of the search's plan, whose queues then are not the answer's.
            let is_other =
                !Arc::ptr_eq(&searched, &found.outcome.best) && found.outcome.best != audit.given;
            if is_other && found.outcome.crowds.is_some() {
                queues::renew(&mut found.outcome)?;
            }
            found.outcome.audit = Some(audit);
        }
        Ok(found.outcome)
    }

    /// The plan in which everyone goes to the nearest shelter that is open to them, however far or full.
    /// It is one to [check](Self::check).
    ///
    /// # Errors
    /// As [`plan`](Self::plan).
    pub fn nearest(&self) -> Result<Plan, Error> {
        self.controls.run(|run| model::nearest(Instance::settle(self)?, run))
    }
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
