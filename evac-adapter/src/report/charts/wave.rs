//! Where a hazard is at each minute, and the pace that each building needs.

#![cfg_attr(not(feature = "roads"), allow(dead_code))]

use crate::maps::Mapped;

/// The cells along the figure's longer side, and the positions of its slider.
const CELLS: f64 = 200.0;
const STEPS: f64 = 30.0;
/// The most km/h of each class of those who are in time. The last class is for those who are not.
const PACES: [f64; 3] = [2.0, 3.6, f64::INFINITY];
const LABELS: [&str; 4] = [
    "A slow walk will do, up to 2 km/h",
    "A walk, up to 3.6 km/h",
    "A brisk walk, or faster",
    "Cannot escape",
];

pub(in crate::report) struct Wave {
    pub size: [usize; 2],
    /// For each position of the slider, its minute and the cells that are first reached by then, for SVG.
    pub fronts: Vec<(String, String)>,
    /// Each with its label and its dots.
    pub classes: Vec<(String, String)>,
    pub streets: String,
    /// The shelters in use, with the names of those that a search chose.
    pub goals: Vec<([String; 2], String)>,
}

impl Wave {
    #[cfg(not(feature = "roads"))]
    pub fn new(_: &Mapped) -> Option<Self> {
        None
    }

    /// `None` without an arrival, or if nobody leaves.
    #[cfg(feature = "roads")]
    pub fn new(outcome: &Mapped) -> Option<Self> {
        use std::collections::BTreeMap;
        use std::fmt::Write;

        use crate::domain::city::shapes::extent;
        use crate::domain::streets::surface::Surface;
        use crate::domain::words::{minutes, people};
        use crate::{Building, UnplacedReason};

        let (city, arrival) = (outcome.city(), outcome.scenario().arrival.as_ref()?);
        let homes =
            || (0..city.buildings.len()).filter(|&at| outcome.evacuees(Building::new(at)) > 0);
        let used = || city.all_shelters().filter(|&at| outcome.best().load(at) > 0);
        homes().next()?;
        let points = homes().map(|at| city.buildings.points[at]);
        let [low, high] = extent(points.chain(used().map(|at| city.shelters.points[at.index()])));
        let scale = Surface::of(city).scale(low);
        let metres = [0, 1].map(|axis| (high[axis] - low[axis]) * scale[axis]);
        let cell = 1.1 * metres[0].max(metres[1]).max(100.0) / CELLS;
        let size = metres.map(|side| (side / cell + 0.09 * CELLS).ceil().max(0.4 * CELLS));
        let step = [cell / scale[0], -cell / scale[1]];
        let origin =
            [0, 1].map(|axis| low[axis].midpoint(high[axis]) - step[axis] * size[axis] / 2.0);
        let place = |point: [f64; 2]| [0, 1].map(|axis| (point[axis] - origin[axis]) / step[axis]);

        let reached = |[x, y]: [usize; 2]| {
            arrival.minutes_at([
                origin[0] + (x as f64 + 0.5) * step[0],
                origin[1] + (y as f64 + 0.5) * step[1],
            ])
        };
        let size = size.map(|side| side as usize);
        let rows: Vec<Vec<_>> =
            (0..size[1]).map(|y| (0..size[0]).map(|x| reached([x, y])).collect()).collect();
        let [first, last] =
            extent(rows.iter().flatten().filter(|it| it.is_finite()).map(|&it| [it; 2]));
        let interval = super::round_step(((last[0] - first[0]) / STEPS).max(0.5));
        let mut fronts = BTreeMap::<_, String>::new();
        for (y, row) in rows.iter().enumerate() {
            let (row, mut x): (Vec<_>, _) =
                (row.iter().map(|it| (it / interval).ceil() as u64).collect(), 0);
            for run in row.chunk_by(|a, b| a == b) {
                if run[0] < u64::MAX {
                    _ = write!(fronts.entry(run[0]).or_default(), "M{x} {y}.5h{}", run.len());
                }
                x += run.len();
            }
        }

        let mut late = vec![0; city.buildings.len()];
        for left in outcome.unplaced().iter().filter(|left| left.reason == UnplacedReason::TooLate)
        {
            late[left.building.index()] += left.people;
        }
        // A dot shows the worst of its cell.
        let (mut counts, mut dots) = ([0; LABELS.len()], BTreeMap::new());
        for at in homes() {
            let building = Building::new(at);
            let needed = outcome.pace_needed(building);
            let class = PACES
                .iter()
                .position(|&most| needed.is_some_and(|it| it <= most))
                .unwrap_or(PACES.len());
            counts[class] += outcome.evacuees(building) - late[at];
            counts[PACES.len()] += late[at];
            let dot =
                dots.entry(place(city.buildings.points[at]).map(|it| it as usize)).or_insert(0);
            *dot = if late[at] > 0 { PACES.len() } else { class.max(*dot) };
        }
        let class = |(class, label): (usize, &&str)| {
            let own = dots
                .iter()
                .filter(|dot| *dot.1 == class)
                .map(|([x, y], _)| format!("M{x}.5 {y}.5h0"));
            (format!("{label}: {}", people(counts[class])), own.collect())
        };

        let mut streets = String::new();
        if let Some(walks) = outcome.walks() {
            let spot = |point| place(point).map(|it| it.round() as i64);
            let lines = outcome.traffic().iter().map(|it| it.points(walks));
            let mut steps: Vec<_> = lines
                .flat_map(|line| Vec::from_iter(line.array_windows().map(|ends| ends.map(spot))))
                .collect();
            steps.retain(|[from, to]| from != to);
            steps.sort_unstable();
            steps.dedup();
            steps.iter().for_each(|[[a, b], [x, y]]| _ = write!(streets, "M{a} {b}L{x} {y}"));
        }
        let goal = |shelter: crate::Shelter| {
            let (at, site) = (shelter.index(), city.shelters.site(shelter.index()));
            let name =
                if outcome.is_candidate(shelter) { site.name().unwrap_or(site.id()) } else { "" };
            (place(city.shelters.points[at]).map(|it| format!("{it:.1}")), name.into())
        };
        Some(Self {
            size,
            fronts: fronts
                .into_iter()
                .map(|(at, cells)| (minutes(at as f64 * interval).to_string(), cells))
                .collect(),
            classes: LABELS.iter().enumerate().map(class).collect(),
            streets,
            goals: used().map(goal).collect(),
        })
    }
}
