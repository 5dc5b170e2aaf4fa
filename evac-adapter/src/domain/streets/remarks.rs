//! Names the buildings and shelters whose walks deserve a second look.

use std::collections::BTreeSet;

use super::map::Bounds;
use super::snap::Snap;
use crate::domain::city::shapes::Point;
use crate::domain::words;
use crate::{Building, City, Shelter};

/// A straight walk to the street that is longer than this may well cross something.
const FAR_METRES: f64 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Trouble {
    OutsideAndOutOfReach,
    OutOfReach,
    /// On streets that lead to no site of the other table.
    CutOff,
    Outside,
    Far,
}

/// One sentence for each site in trouble: shelters first, and then the gravest and farthest.
/// `places` and `snaps` hold the buildings and then the shelters, and `matters` takes their index.
pub(super) fn remarks(
    city: &City,
    extract: Option<Bounds>,
    places: &[Point],
    snaps: &[Option<Snap>],
    matters: impl Fn(usize) -> bool,
    has_blocks: bool,
) -> Vec<String> {
    let buildings = city.buildings.len();
    let pieces = |snaps: &[Option<Snap>]| {
        let mut pieces = BTreeSet::new();
        pieces.extend(snaps.iter().flatten().map(|snap| snap.piece));
        pieces
    };
    let (lived_on, sheltered) = (pieces(&snaps[..buildings]), pieces(&snaps[buildings..]));
    let mut found = Vec::new();
    for (index, (&place, snap)) in places.iter().zip(snaps).enumerate().filter(|it| matters(it.0)) {
        let is_covered = extract.is_none_or(|bounds| bounds.contains(place));
        let is_building = index < buildings;
        let wanted = if is_building { &sheltered } else { &lived_on };
        let trouble = match snap {
            None if is_covered => Trouble::OutOfReach,
            None => Trouble::OutsideAndOutOfReach,
            Some(snap) if !wanted.contains(&snap.piece) => Trouble::CutOff,
            Some(snap) if snap.metres > FAR_METRES && is_covered => Trouble::Far,
            Some(_) if is_covered => continue,
            Some(_) => Trouble::Outside,
        };
        found.push((is_building, trouble, snap.map_or(0, |it| it.metres.round() as u64), index));
    }
    found.sort_by_key(|&(is_building, trouble, metres, _)| (is_building, trouble, !metres));

    let sentence = |(is_building, trouble, metres, index): (bool, Trouble, u64, usize)| {
        let (site, other) = match is_building {
            true => {
                (format!("Building {}", words::building(city, Building::new(index))), "shelter")
            }
            false => {
                let shelter = Shelter::new(index - buildings);
                (format!("Shelter {}", words::shelter(city, shelter)), "building")
            }
        };
        let walk = format!("{metres} m from the streets; that stretch counts as a straight line");
        match trouble {
            Trouble::OutsideAndOutOfReach => {
                format!("{site} lies outside the street extract, so it has no route.")
            }
            Trouble::OutOfReach if has_blocks => {
                format!("{site} can reach no open street within 1 km, so it has no route.")
            }
            Trouble::OutOfReach => {
                format!("{site} is over 1 km from any street, so it has no route.")
            }
            Trouble::CutOff => format!("{site} is on streets that lead to no {other}."),
            Trouble::Outside => format!("{site} lies outside the street extract, {walk}."),
            Trouble::Far => format!("{site} is {walk}."),
        }
    };
    found.into_iter().map(sentence).collect()
}
