//! What a plan means for each building. Both pages answer from here, so they cannot disagree.

use crate::outcome::destinations;
use crate::{Building, Outcome, Shelter, Trips, UnplacedReason};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fate {
    Goes(Shelter),
    /// Without a reason where an invalid plan just leaves them out.
    Unplaced(Option<UnplacedReason>),
    /// Outside the hazard.
    Stays,
}

/// A building's people who share a fate. Where a share rounds to nobody, they count as 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Party {
    pub building: Building,
    pub fate: Fate,
    pub people: u64,
    /// Of the slowest among them. `None` without a route.
    pub minutes: Option<f64>,
}

/// Under the given plan if there is one and `of_given` asks for it, and else under the best. By
/// building: each has at least one party, and no fate twice.
pub(super) fn parties(outcome: &Outcome, of_given: bool) -> Vec<Party> {
    let city = outcome.city();
    let leaving = outcome.destinations(of_given).into_iter().map(|it| {
        let (fate, minutes) = match it.fate {
            destinations::Fate::Goes { shelter, minutes } => (Fate::Goes(shelter), minutes),
            destinations::Fate::Unplaced { reason, .. } => (Fate::Unplaced(reason), None),
        };
        Party { building: it.party.building, fate, people: it.people, minutes }
    });
    let staying =
        (0..city.buildings.len()).map(Building::new).filter(|&it| !outcome.must_leave(it));
    let staying = staying.map(|building| {
        let people = city.buildings.counts[building.index()];
        Party { building, fate: Fate::Stays, people, minutes: None }
    });
    let parties = leaving.chain(staying).collect();
    merged(parties)
}

/// Groups of one building may share a fate.
fn merged(mut parties: Vec<Party>) -> Vec<Party> {
    parties.sort_by_key(|party| match party.fate {
        Fate::Goes(shelter) => (party.building, shelter.index(), ""),
        Fate::Unplaced(reason) => (party.building, usize::MAX, reason.map_or("", |it| it.name())),
        Fate::Stays => (party.building, 0, ""),
    });
    parties.dedup_by(|next, kept| {
        let is_same = (next.building, next.fate) == (kept.building, kept.fate);
        if is_same {
            kept.people += next.people;
            kept.minutes = kept.minutes.zip(next.minutes).map(|(a, b)| a.max(b));
        }
        is_same
    });
    parties
}

/// For each building, the people who need a place and get none from `plan`.
fn lacking(outcome: &Outcome, plan: &Trips) -> Vec<u64> {
    let buildings = (0..outcome.city().buildings.len()).map(Building::new);
    let mut left: Vec<_> = buildings.map(|building| outcome.evacuees(building)).collect();
    for trip in plan.iter() {
        let left = &mut left[trip.building.index()];
        *left = left.saturating_sub(trip.people);
    }
    left
}

/// The people to whom the given plan promises a place, and the best plan does not. Their trips
/// leave the total time, which must not pass for a saving.
pub(super) fn losing_a_place(outcome: &Outcome) -> u64 {
    let Some(audit) = outcome.audit().filter(|_| outcome.people_unplaced() > 0) else { return 0 };
    let [before, after] = [audit.given(), outcome.best()].map(|plan| lacking(outcome, plan));
    after.iter().zip(before).map(|(after, before)| after.saturating_sub(before)).sum()
}
