//! What a plan tells each building that must leave.

use super::{Outcome, Trips, UnplacedReason, Verdict};
use crate::Shelter;
use crate::domain::plan::Party;
use crate::domain::travel::times::UNREACHABLE;

/// Some of a party who share a fate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Destination {
    pub party: Party,
    /// 0 where a share rounds to nobody.
    pub people: u64,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fate {
    /// Without minutes where an invalid plan uses a pair with no route.
    Goes { shelter: Shelter, minutes: Option<f64> },
    /// Without a reason where an invalid plan just leaves them out.
    Unplaced { reason: Option<UnplacedReason>, nearest: Option<(Shelter, f64)> },
}

impl Outcome<'_> {
    /// By party, under the given plan if there is one and `of_given` asks for it, and else under the best.
    pub(crate) fn destinations(&self, of_given: bool) -> Vec<Destination> {
        let audit = self.audit().filter(|_| of_given);
        let has_reasons = audit.is_none_or(|audit| audit.verdict() != Verdict::Invalid);
        let left = audit.map_or_else(|| self.unplaced.clone(), |it| self.left_out_by(&it.given));
        let unplaced = |party, people, reason| {
            let fate = Fate::Unplaced { reason, nearest: self.first_trip(&self.nearest, party) };
            Destination { party, people, fate }
        };

        let trips =
            audit.map_or(&self.best, |audit| &audit.given).iter().chain(self.bystanders.iter());
        let mut all: Vec<_> = trips
            .map(|trip| Destination {
                party: Party { building: trip.building, group: trip.group },
                people: trip.people,
                fate: Fate::Goes { shelter: trip.shelter, minutes: trip.minutes },
            })
            .collect();
        all.extend(
            left.iter().map(|it| unplaced(it.party(), it.people, has_reasons.then_some(it.reason))),
        );
        let untold: Vec<_> = self.without_destination().skip(self.unplaced.len()).collect();
        let untold = untold.iter().zip(self.why_out_of_reach(&untold));
        all.extend(untold.map(|(&party, reason)| unplaced(party, 0, Some(reason))));
        all.sort_by_key(|destination| destination.party);
        all
    }

    fn first_trip(&self, trips: &Trips, party: Party) -> Option<(Shelter, f64)> {
        let assignments = trips.plan().assignments();
        let at = assignments.binary_search_by_key(&party, |trip| trip.party()).ok()?;
        (trips.ticks[at] != UNREACHABLE)
            .then(|| (assignments[at].shelter, trips.clock.minutes(trips.ticks[at])))
    }
}
