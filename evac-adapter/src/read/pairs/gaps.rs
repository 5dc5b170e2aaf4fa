//! Notices routes that a tool has left out.

use crate::domain::city::shapes::Point;
use crate::domain::travel::times::{Entries, UNREACHABLE};
use crate::read::note::Quoted;
use crate::read::surface::{self, Surface};
use crate::{City, Sites};

/// A shelter without a route is remarked on if it is at most this share as far as any with one.
const NEARER: f64 = 0.8;

/// Metres on a plane that suits the city, if it has positions.
pub(super) fn flattener(city: &City) -> Option<impl Fn(Point) -> Point> {
    let sample = surface::sample(&city.buildings().points);
    let surface =
        Surface::around(&sample, city.is_geographic()).filter(|_| city.has_positions())?;
    Some(move |point| surface.offset(point))
}

pub(super) fn distance([x0, y0]: Point, [x1, y1]: Point) -> f64 {
    ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)).sqrt()
}

/// A warning if buildings have routes, but none to the shelter that is plainly their nearest.
/// QNEAT3 and pgRouting give none between two points that share a vertex.
pub(super) fn nearest_without_route(city: &City, entries: &Entries) -> Option<String> {
    let flat = flattener(city)?;
    let shelters: Vec<_> = city.shelters().points.iter().map(|&point| flat(point)).collect();
    let mut west_to_east: Vec<_> = (0..shelters.len()).collect();
    west_to_east.sort_by(|&a, &b| shelters[a][0].total_cmp(&shelters[b][0]));
    let (mut first, mut count) = (None, 0);
    let mut check = |building: usize, routes: &mut dyn Iterator<Item = usize>| {
        let home = flat(city.buildings().points[building]);
        let reach =
            NEARER * routes.map(|shelter| distance(home, shelters[shelter])).reduce(f64::min)?;
        let start = west_to_east.partition_point(|&s| shelters[s][0] < home[0] - reach);
        let mut band =
            west_to_east[start..].iter().take_while(|&&s| shelters[s][0] <= home[0] + reach);
        let nearer = *band.find(|&&shelter| distance(home, shelters[shelter]) < reach)?;
        (first, count) = (first.or(Some((building, nearer))), count + 1);
        Some(())
    };
    match entries {
        Entries::Matrix(ticks) => {
            let rows = ticks.chunks(shelters.len().max(1)).enumerate();
            for (building, row) in rows.filter(|(_, row)| row.contains(&UNREACHABLE)) {
                check(building, &mut (0..row.len()).filter(|&shelter| row[shelter] != UNREACHABLE));
            }
        }
        Entries::Pairs(pairs) => {
            for row in pairs.chunk_by(|a, b| a.0 == b.0).filter(|row| row.len() < shelters.len()) {
                check(row[0].0.index(), &mut row.iter().map(|pair| pair.1.index()));
            }
        }
    }
    let (building, shelter) = first?;
    let id = |sites: &Sites, index| Quoted(sites.ids.get(index)).to_string();
    let more =
        if count > 1 { format!(", and likewise for {} more", count - 1) } else { String::new() };
    Some(format!(
        "there is no route from {} to its nearest shelter, {}, though there is one to another{more}. \
         Some tools give none between two points at one vertex: if so, add those trips",
        id(city.buildings(), building),
        id(city.shelters(), shelter)
    ))
}
