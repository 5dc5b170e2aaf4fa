//! Catchments with their colours, and the zones of hazards and blocks.

use super::InBothPlans;
use super::frame::{Frame, Spot};
use super::lines::{Area, fit};
use crate::maps::catchment::Catchments;
use crate::{City, Shelter, Zone};

/// The tints that the page has. It makes up more if a plan needs them.
const TINTS: usize = 8;

/// For each shelter.
pub(super) fn catchments(
    city: &City,
    all: &Catchments,
    frame: &Frame,
    most: usize,
) -> Vec<Vec<Area>> {
    let polygons = |shelter| {
        let rings = |rings: &Vec<Vec<_>>| rings.iter().map(|ring| frame.spots(ring)).collect();
        all.polygons(shelter).iter().map(rings).collect()
    };
    fit(&city.all_shelters().map(polygons).collect::<Vec<_>>(), most)
}

/// The polygons that lie near the city.
pub(in crate::report) fn zones(zones: &[Zone], frame: &Frame, most: usize) -> Vec<Area> {
    let polygons = zones.iter().flat_map(|zone| zone.shapes.polygons());
    let polygons = polygons.map(|it| it.rings().map(|ring| frame.spots(ring)).collect());
    fit(&[polygons.filter(|rings: &Vec<Vec<Spot>>| frame.is_near(&rings[0])).collect()], most)
        .concat()
}

/// A colour for each shelter in each plan, such that neighbouring catchments differ. A shelter has
/// the same in both where it can, so that switching plans moves only the borders.
pub(super) fn colours(
    shelters: usize,
    pairs: InBothPlans<&[[Shelter; 2]]>,
) -> Vec<InBothPlans<usize>> {
    let mut neighbours = vec![[Vec::new(), Vec::new()]; shelters];
    for (plan, pairs) in pairs.into_iter().enumerate() {
        for [a, b] in pairs.iter().map(|pair| pair.map(Shelter::index)) {
            neighbours[a][plan].push(b);
            neighbours[b][plan].push(a);
        }
    }
    // Greedy, with the most constrained first, as in Welsh and Powell's method.
    let mut order: Vec<_> = (0..shelters).collect();
    order.sort_by_key(|&shelter| !neighbours[shelter][1].len());
    let mut colours = vec![[usize::MAX; 2]; shelters];
    let mut uses = [0; TINTS];
    for &shelter in &order {
        let [given, best] = [0, 1].map(|plan| {
            let mut taken: Vec<_> =
                neighbours[shelter][plan].iter().map(|&it| colours[it][plan]).collect();
            taken.sort_unstable();
            move |colour: &usize| taken.binary_search(colour).is_err()
        });
        let free = |is_free: &dyn Fn(&usize) -> bool| {
            let tint = (0..TINTS).filter(is_free).min_by_key(|it| (!given(it), uses[*it]));
            tint.or_else(|| (TINTS..).find(is_free)).unwrap_or(0)
        };
        let colour = free(&best);
        colours[shelter] = [if given(&colour) { colour } else { free(&given) }, colour];
        if let Some(uses) = uses.get_mut(colour) {
            *uses += 1;
        }
    }
    colours
}
