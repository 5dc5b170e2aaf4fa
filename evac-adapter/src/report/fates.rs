//! What a plan means for each building. Both pages answer from here, so they cannot disagree.

use std::collections::BTreeMap;

use crate::outcome::destinations;
use crate::{Building, Group, Outcome, Shelter, Unplaced, UnplacedReason};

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
    /// Only where the building's groups go different ways.
    pub group: Option<Group>,
    /// The group whose route they take: the slowest, since only that is safe for all under an arrival.
    pub walker: Option<Group>,
    pub fate: Fate,
    pub people: u64,
    /// Of the slowest among them. `None` without a route.
    pub minutes: Option<f64>,
}

/// Under the given plan if there is one and `of_given` asks for it, and else under the best. By
/// building: each has at least one party, and no group a fate twice.
pub(super) fn parties(outcome: &Outcome, of_given: bool) -> Vec<Party> {
    let city = outcome.city();
    let leaving = outcome.destinations(of_given).into_iter().map(|it| {
        let (fate, minutes) = match it.fate {
            destinations::Fate::Goes { shelter, minutes } => (Fate::Goes(shelter), minutes),
            destinations::Fate::Unplaced { reason, .. } => (Fate::Unplaced(reason), None),
        };
        Party {
            building: it.party.building,
            group: it.party.group,
            walker: it.party.group,
            fate,
            people: it.people,
            minutes,
        }
    });
    let staying =
        (0..city.buildings.len()).map(Building::new).filter(|&it| !outcome.must_leave(it));
    let staying = staying.map(|building| {
        let people = city.buildings.counts[building.index()];
        Party { building, group: None, walker: None, fate: Fate::Stays, people, minutes: None }
    });
    let parties = leaving.chain(staying).collect();
    merged(parties)
}

/// Groups that fare alike become one.
fn merged(mut parties: Vec<Party>) -> Vec<Party> {
    let rank = |party: &Party| match party.fate {
        Fate::Goes(shelter) => (shelter.index(), ""),
        Fate::Unplaced(reason) => (usize::MAX, reason.map_or("", |it| it.name())),
        Fate::Stays => (0, ""),
    };
    parties.sort_by_key(|party| (party.building, party.group, rank(party)));
    for own in parties.chunk_by_mut(|a, b| a.building == b.building) {
        let groups = || own.chunk_by(|a, b| a.group == b.group);
        let is_alike = |(a, b): (&[Party], &[Party])| a.iter().map(rank).eq(b.iter().map(rank));
        if groups().zip(groups().skip(1)).all(is_alike) {
            own.iter_mut().for_each(|party| party.group = None);
            own.sort_by_key(rank);
        }
    }
    parties.dedup_by(|next, kept| {
        let is_same =
            (next.building, next.group, next.fate) == (kept.building, kept.group, kept.fate);
        if is_same {
            kept.people += next.people;
            if next.minutes > kept.minutes {
                kept.walker = next.walker;
            }
            kept.minutes = kept.minutes.zip(next.minutes).map(|(a, b)| a.max(b));
        }
        is_same
    });
    parties
}

/// The people to whom the given plan promises a place, and the best plan does not. Their trips
/// leave the total time, which must not pass for a saving.
pub(super) fn losing_a_place(outcome: &Outcome) -> u64 {
    if outcome.audit().is_none() || outcome.people_unplaced() == 0 {
        return 0;
    }
    let given = outcome.destinations(true).into_iter();
    let left = given.filter(|it| matches!(it.fate, destinations::Fate::Unplaced { .. }));
    let before: BTreeMap<_, _> = left.map(|it| (it.party, it.people)).collect();
    let more =
        |left: &Unplaced| left.people.saturating_sub(*before.get(&left.party()).unwrap_or(&0));
    outcome.unplaced().iter().map(more).sum()
}
