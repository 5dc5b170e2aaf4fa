//! Who cannot get out ahead of a hazard that arrives.

use super::{Outcome, UnplacedReason};
use crate::domain::plan::Party;
use crate::domain::words::{counted, in_minutes};
use crate::scenario::costs::has_route;

impl Outcome<'_> {
    pub(crate) fn has_arrival(&self) -> bool {
        self.scenario().has_arrival()
    }

    /// The people for whom no route to any open shelter stays ahead of the hazard.
    pub fn people_too_late(&self) -> u64 {
        self.unplaced
            .iter()
            .filter(|it| it.reason == UnplacedReason::TooLate)
            .map(|it| it.people)
            .sum()
    }

    /// With the pace and the delay, on which all of it rests. `None` without an arrival.
    pub(crate) fn escape_in_words(&self) -> Option<String> {
        let who = match self.people_too_late() {
            0 if self.crowds.is_some() => "But for queues, nobody with a place is overtaken".into(),
            0 => "Nobody with a place is overtaken by the hazard".into(),
            late => format!("{} escape in time", counted(late, "person cannot", "people cannot")),
        };
        let scenario = self.scenario();
        let (speed, delay) = (scenario.travel.speed_kmh, in_minutes(scenario.delay));
        let own = if scenario.groups.iter().any(|it| it.speed_kmh.is_some()) {
            " or their group's pace"
        } else {
            ""
        };
        self.has_arrival().then(|| {
            format!("{who}, at {speed} km/h{own} and setting out {delay} after the alarm.")
        })
    }

    /// The indices of the shelters that can take anyone.
    #[cfg(feature = "roads")]
    pub(crate) fn destinations_open(&self) -> Vec<usize> {
        self.city().all_shelters().filter(|&it| self.places(it) > 0).map(|it| it.index()).collect()
    }

    /// For each of these parties, none of which can use any shelter, why not.
    pub(crate) fn why_out_of_reach(&self, parties: &[Party]) -> Vec<UnplacedReason> {
        let reason = |party: &Party| match has_route(&self.scenario().travel.way, party.building) {
            true => UnplacedReason::OutOfReach,
            false => UnplacedReason::NoRoute,
        };
        #[cfg_attr(not(feature = "roads"), expect(unused_mut))]
        let mut reasons: Vec<_> = parties.iter().map(reason).collect();
        #[cfg(feature = "roads")]
        if let Some(front) = self.instance.front.as_ref().filter(|_| !parties.is_empty()) {
            let open = self.destinations_open();
            for (group, &pace) in front.paces.iter().enumerate() {
                let own = parties.iter().enumerate().filter(|(_, party)| party.rank() == group);
                let (positions, sites): (Vec<_>, Vec<_>) =
                    own.map(|(at, it)| (at, it.building.index())).unzip();
                let escapes =
                    self.scenario().controls.install(|| front.escapes(&sites, &open, pace));
                for ((at, site), escapes) in positions.into_iter().zip(sites).zip(escapes) {
                    if !escapes && open.iter().any(|&shelter| front.connects(site, shelter)) {
                        reasons[at] = UnplacedReason::TooLate;
                    }
                }
            }
        }
        reasons
    }

    /// Tells those who are too late from the others who reach no shelter.
    pub(crate) fn mark_too_late(&mut self) {
        let is_cut_off = |reason| self.has_arrival() && reason == UnplacedReason::OutOfReach;
        let cut_off = self.unplaced.iter().enumerate().filter(|(_, left)| is_cut_off(left.reason));
        let (positions, parties): (Vec<_>, Vec<_>) =
            cut_off.map(|(at, left)| (at, left.party())).unzip();
        for (at, reason) in positions.into_iter().zip(self.why_out_of_reach(&parties)) {
            self.unplaced[at].reason = reason;
        }
    }
}
