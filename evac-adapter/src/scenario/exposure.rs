//! Who needs a shelter, and which shelters a hazard takes.

use crate::domain::zone::Rule;
use crate::domain::zone::cut::{Cut, cuts};
use crate::scenario::order::Numbering;
use crate::{Building, City, Error, Shelter, Sites, Zone};

#[derive(Clone, Debug)]
pub(crate) struct Exposure {
    /// For each building, its people in the hazards, or all of them if there is none.
    pub(crate) evacuees: Vec<u64>,
    pub(crate) all_evacuees: u64,
    /// Before any share is taken.
    people_inside: u64,
    /// For each building, whether it is in a hazard zone; empty if there is no hazard.
    is_inside: Vec<bool>,
    /// The shelters in a zone that are not safe, in order.
    pub(crate) lost: Vec<Shelter>,
    /// The number of those that are.
    pub(crate) refuges: usize,
}

impl Exposure {
    pub(crate) fn new(city: &City, hazards: &[Zone], rows: &Numbering) -> Result<Self, Error> {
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
            // Each remainder is carried to the next, so the sum is the nearest to the exact one.
            let mut carried = 0.5;
            for site in rows.sites().filter(|&site| is_inside[site] && shares[site] < 1.0) {
                let exact = carried + shares[site] * evacuees[site] as f64;
                (evacuees[site], carried) = ((exact as u64).min(evacuees[site]), exact.fract());
            }
        }
        evacuees.iter_mut().zip(&is_inside).for_each(|(people, &is)| *people *= u64::from(is));

        let covered = city.all_shelters().zip(inside(&city.shelters)).filter(|it| it.1);
        let (refuges, lost): (Vec<_>, _) =
            covered.map(|it| it.0).partition(|shelter| city.shelters.is_safe(shelter.index()));
        let all_evacuees = evacuees.iter().sum();
        Ok(Self {
            evacuees,
            all_evacuees,
            people_inside: all_evacuees,
            is_inside,
            lost,
            refuges: refuges.len(),
        })
    }

    /// The buildings in a hazard zone, and their people who are in it.
    pub(crate) fn covered(&self) -> (u64, u64) {
        (self.is_inside.iter().filter(|&&it| it).count() as u64, self.people_inside)
    }

    pub(crate) fn is_outside(&self, building: Building) -> bool {
        self.is_inside.get(building.index()) == Some(&false)
    }
}
