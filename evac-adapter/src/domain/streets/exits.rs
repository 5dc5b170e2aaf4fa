//! Where the streets leave a hazard.

use petgraph::unionfind::UnionFind;

use super::Walks;
use super::surface::Surface;
use crate::domain::city::shapes::Point;
use crate::{City, Zone};

/// Dry streets that add up to less are an island, unless they hold a shelter.
const DRY_MILLIMETRES: f64 = 500_000.0;
/// Streets are sampled so often, which is finer than a hazard is drawn.
const STEP_MILLIMETRES: f64 = 5_000.0;
/// Bounds the samples of a line whose file gives it an absurd length.
const MOST_STEPS: f64 = 10_000.0;
/// So many halvings of a step find a border to 2 cm.
const HALVINGS: usize = 8;

pub(crate) struct Exit<'a> {
    /// On the dry side of the border.
    pub point: Point,
    /// Empty if it has no name.
    pub street: &'a str,
}

/// Two neighbouring samples.
struct Link {
    ends: [usize; 2],
    millimetres: f64,
    stretch: u32,
}

impl Walks {
    /// `city` is the one that these walks are of.
    pub(crate) fn exits(&self, city: &City, hazards: &[Zone]) -> Vec<Exit<'_>> {
        let (surface, (points, links)) = (self.map.surface, self.samples());
        let is_wet =
            |points: &[Point]| Zone::any_covers(hazards, points, surface == Surface::Globe);
        let (wet, mut pieces) = (is_wet(&points), UnionFind::new(points.len()));
        let dry_links = || links.iter().filter(|link| link.ends.iter().all(|&end| !wet[end]));
        dry_links().for_each(|link| _ = pieces.union(link.ends[0], link.ends[1]));
        let mut lengths = vec![0.0; points.len()];
        dry_links().for_each(|link| lengths[pieces.find_mut(link.ends[0])] += link.millimetres);
        let doors = &self.network.doors[city.buildings.len()..];
        for (door, _) in doors.iter().zip(is_wet(&city.shelters.points)).filter(|it| !it.1) {
            door.iter()
                .for_each(|door| lengths[pieces.find_mut(door.node as usize)] = f64::INFINITY);
        }

        let leaving =
            links.iter().filter(|link| wet[link.ends[0]] != wet[link.ends[1]]).filter_map(|link| {
                let [inside, outside] =
                    if wet[link.ends[0]] { link.ends } else { [link.ends[1], link.ends[0]] };
                let is_safe = lengths[pieces.find_mut(outside)] >= DRY_MILLIMETRES;
                is_safe.then_some(([points[inside], points[outside]], link.stretch))
            });
        let (mut borders, stretches): (Vec<_>, Vec<_>) = leaving.unzip();
        for _ in 0..HALVINGS {
            let middles: Vec<_> = borders.iter().map(|&ends| surface.between(ends, 0.5)).collect();
            for ((ends, &middle), is_wet) in borders.iter_mut().zip(&middles).zip(is_wet(&middles))
            {
                ends[usize::from(!is_wet)] = middle;
            }
        }
        let exits = borders.iter().zip(stretches);
        exits
            .map(|(ends, stretch)| Exit { point: ends[1], street: self.name_of(stretch) })
            .collect()
    }

    /// The nodes, and after them points along every stretch.
    fn samples(&self) -> (Vec<Point>, Vec<Link>) {
        let mut points: Vec<_> =
            self.node_points().into_iter().map(Option::unwrap_or_default).collect();
        let mut links = Vec::new();
        for (ends, stretch) in self.network.stretches.iter().map(|it| it.ends).zip(0..) {
            let mut last = ends[0] as usize;
            for (part, [from, to]) in self.parts_of(stretch) {
                let steps = ((to - from) / STEP_MILLIMETRES).ceil().clamp(1.0, MOST_STEPS);
                for step in 1..=steps as u32 {
                    links.push(Link {
                        ends: [last, points.len()],
                        millimetres: (to - from) / steps,
                        stretch,
                    });
                    last = points.len();
                    points.push(self.map.surface.between(part, f64::from(step) / steps));
                }
            }
            points.pop();
            links.last_mut().into_iter().for_each(|link| link.ends[1] = ends[1] as usize);
        }
        (points, links)
    }
}
