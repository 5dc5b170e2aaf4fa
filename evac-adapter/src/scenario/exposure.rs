//! Who needs a shelter, and which shelters a hazard takes.

use crate::domain::zone::Rule;
use crate::domain::zone::cut::{Cut, cuts};
use crate::scenario::order::Numbering;
use crate::{Assignment, Building, City, Error, Plan, Shelter, Sites, Zone};

/// A share is taken to this many parts, so that a decimal fraction is exact.
const WHOLE_SHARE: u128 = 1_000_000_000_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Exposure {
    /// For each building, the people who need a shelter.
    pub(crate) evacuees: Vec<u64>,
    pub(crate) all_evacuees: u64,
    /// For each building, whether it is in a hazard zone; empty if there is no hazard.
    is_inside: Vec<bool>,
    people_inside: u64,
    /// The shelters in a zone that are not safe, in order.
    pub(crate) lost: Vec<Shelter>,
    /// The number of those that are.
    pub(crate) refuges: usize,
}

impl Exposure {
    pub(crate) fn new(
        city: &City,
        hazards: &[Zone],
        share: f64,
        rows: &Numbering,
    ) -> Result<Self, Error> {
        if !hazards.iter().all(Zone::has_area) {
            return Err(Error::mismatch("a hazard has no polygon, so nothing can lie inside it"));
        }
        if !hazards.is_empty() && !city.has_positions() {
            return Err(Error::mismatch(
                "a hazard needs the position of every building and shelter; give them positions",
            ));
        }
        let inside = |sites: &Sites| match hazards {
            [] => Vec::new(),
            _ => Zone::any_covers(hazards, &sites.points, sites.geographic),
        };
        let mut is_inside = inside(&city.buildings);
        let mut evacuees = city.buildings.counts.clone();
        let rule = hazards.iter().map(|zone| zone.rule).max().unwrap_or_default();
        if rule != Rule::Centre {
            let mut shares = vec![1.0; evacuees.len()];
            for Cut { site, share, is_touched } in cuts(hazards, &city.buildings) {
                shares[site] = if rule == Rule::Area { share } else { f64::from(is_touched) };
                is_inside[site] = shares[site] > 0.0;
            }
            let mut carry = Share::new(0, WHOLE_SHARE);
            for site in rows.sites().filter(|&site| is_inside[site]) {
                carry.part = (shares[site] * WHOLE_SHARE as f64).round() as u128;
                evacuees[site] = carry.of(evacuees[site]);
            }
        }
        evacuees.iter_mut().zip(&is_inside).for_each(|(people, &is)| *people *= u64::from(is));
        let people_inside = if hazards.is_empty() { 0 } else { evacuees.iter().sum() };
        if share < 1.0 {
            let mut share = Share::new((share * WHOLE_SHARE as f64).round() as u128, WHOLE_SHARE);
            rows.sites().for_each(|site| evacuees[site] = share.of(evacuees[site]));
        }

        let covered = city.all_shelters().zip(inside(&city.shelters)).filter(|it| it.1);
        let (refuges, lost): (Vec<_>, _) =
            covered.map(|it| it.0).partition(|shelter| city.shelters.is_safe(shelter.index()));
        let all_evacuees = evacuees.iter().sum();
        Ok(Self { evacuees, all_evacuees, is_inside, people_inside, lost, refuges: refuges.len() })
    }

    /// The buildings in a hazard zone, and their people who are in it.
    pub(crate) fn covered(&self, _: &City) -> (u64, u64) {
        (self.is_inside.iter().filter(|&&it| it).count() as u64, self.people_inside)
    }

    pub(crate) fn is_outside(&self, building: Building) -> bool {
        self.is_inside.get(building.index()) == Some(&false)
    }

    /// `plan` without the people who stay. A plan may have been made for everyone or for the
    /// evacuees alone, so a building's trips shrink, in proportion, only where they hold more than
    /// its evacuees. What it sends beyond all of its people remains a violation.
    pub(crate) fn pass_over(&self, city: &City, plan: &Plan, columns: &Numbering) -> Plan {
        let mut assignments = plan.assignments.clone();
        assignments.retain(|assignment| !self.is_outside(assignment.building));
        for trips in assignments.chunk_by_mut(|a, b| a.building == b.building) {
            let building = trips[0].building.index();
            let (has, evacuees) = (city.buildings.counts[building], self.evacuees[building]);
            let sent: u64 = trips.iter().map(|trip| trip.people).sum();
            let staying = sent.min(has).saturating_sub(evacuees);
            if staying > 0 {
                let mut share = Share::new((sent - staying).into(), sent.into());
                trips.sort_unstable_by_key(|trip| columns.number(trip.shelter.index()));
                trips.iter_mut().for_each(|trip| trip.people = share.of(trip.people));
                trips.sort_unstable_by_key(Assignment::pair);
            }
        }
        assignments.retain(|assignment| assignment.people > 0);
        Plan { assignments }
    }
}

/// Takes a fraction of one count after another, and carries each remainder to the next. So each
/// result is its exact value rounded up or down, and their sum is always the nearest to the exact
/// one. Rounding up the largest remainders would pick one end of a town of equal buildings.
struct Share {
    part: u128,
    whole: u128,
    carried: u128,
}

impl Share {
    fn new(part: u128, whole: u128) -> Self {
        Self { part, whole, carried: whole / 2 }
    }

    fn of(&mut self, count: u64) -> u64 {
        // Both factors are at most 10¹⁵.
        let exact = self.carried + self.part * u128::from(count);
        self.carried = exact % self.whole;
        (exact / self.whole) as u64
    }
}
