//! Answers a scenario: solves it, and compares a given plan with the result.

mod edits;
mod violations;

use violations::Faults;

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
    /// [`Travel`](crate::Travel)) times the number of shelters passes about 2⁵⁸.
    pub fn plan(&self) -> Result<Outcome<'a>, Error> {
        Ok(model::solve(self.settled()?, None)?.0)
    }

    /// Audits `given`, which may be invalid in any way. Of the best plans, the outcome holds the
    /// one that moves the fewest people, and its [`audit`](Outcome::audit) is always present.
    ///
    /// Takes a small multiple of the time of [`plan`](Self::plan), and memory for the edits.
    ///
    /// # Errors
    /// As [`plan`](Self::plan), or if `given` names a building or a shelter that the city lacks.
    pub fn check(&self, given: &Plan) -> Result<Outcome<'a>, Error> {
        given.assignments.iter().try_for_each(|a| self.city.require(a.building, a.shelter))?;
        let (mut outcome, given) = model::solve(self.settled()?, Some(given))?;
        if let Some(given) = given {
            let mut faults = Faults::of(&outcome.scenario, &given);
            let edits = edits::between(&given, &outcome.best, &faults)?;
            faults.add_left_out(&given, &outcome.best, &edits);
            let people_moved = edits.moves.iter().map(|step| step.people).sum();
            outcome.audit =
                Some(Audit { given, violations: faults.violations, edits, people_moved });
        }
        Ok(outcome)
    }
}
