//! Checks that positions make sense together, in linear time.

use super::Traced;
use crate::read::note::{Error, Note, Place, Quoted};
use crate::read::options::Settings;

type Point = [f64; 2];

const METRES_PER_DEGREE: f64 = 111_195.0;
/// The middle and the radius of a city are taken from about this many points of each table.
const SAMPLE: usize = 2048;
/// A point is far if it is this many times as far out as three quarters of them all,
const FAR_RADII: f64 = 10.0;
/// and beyond a day's walk.
const FAR_METRES: f64 = 20_000.0;
const LISTED_FAR_POINTS: usize = 10;

pub(super) fn check(
    mut tables: [&mut Traced; 2],
    settings: Settings,
    warnings: &mut Vec<Note>,
) -> Result<(), Error> {
    let geographic = tables.each_ref().map(|table| table.sites.geographic);
    let is_placed = tables.each_ref().map(|table| !table.sites.points.is_empty());
    let planar = tables.iter().filter(|table| !table.sites.geographic);
    let mut doubts = Vec::new();
    if look_like_degrees(planar.flat_map(|table| &table.sites.points)) {
        doubts.extend(tables.iter().filter_map(|table| degrees_in_xy(table)));
    }
    if doubts.is_empty() && is_placed == [true; 2] && geographic[0] != geographic[1] {
        let [planar, other] = [usize::from(geographic[0]), usize::from(geographic[1])];
        doubts.push(Place::file(&tables[planar].name).note(format!(
            "it has x and y, but {} has latitude and longitude. Give both the same kind",
            tables[other].name
        )));
    }
    if doubts.is_empty() {
        warn_of_strays(tables.map(|table| &*table), geographic.contains(&true), warnings);
        Ok(())
    } else if settings.positions_optional {
        // Nothing is computed from them, so they only cost the map.
        warnings.extend(doubts);
        for table in &mut tables {
            (table.sites.points, table.sites.geographic) = (Vec::new(), false);
        }
        warnings.push(Place::file(&tables[0].name).note("the positions are not used"));
        Ok(())
    } else {
        Err(Error::of(doubts))
    }
}

/// As metres, these would be a city of a few steps across, measured to a fraction of a metre.
fn look_like_degrees<'p>(points: impl Iterator<Item = &'p Point>) -> bool {
    let (mut sample, mut has_fraction) = (Vec::new(), false);
    for &[x, y] in points {
        if !(x.abs().max(y.abs()) <= 180.0 && x.abs().min(y.abs()) <= 90.0) {
            return false;
        }
        has_fraction |= x.fract() != 0.0 || y.fract() != 0.0;
        sample.extend((sample.len() < SAMPLE).then_some([x, y]));
    }
    let plane = Surface::around(&sample, false);
    has_fraction && plane.is_some_and(|plane| plane.radius(&sample) <= 5.0)
}

fn degrees_in_xy(table: &Traced) -> Option<Note> {
    let [x, y] = table.unconfirmed_xy.as_ref()?;
    let x_is_latitude = table.sites.points.iter().any(|point| point[1].abs() > 90.0);
    let [lon, lat] = if x_is_latitude { [y, x] } else { [x, y] };
    let columns = Quoted(&format!("lon={lon},lat={lat}")).to_string();
    Some(Place::file(&table.name).note(format!(
        "x and y look like degrees, not metres. If they are, give {} {columns}; if not, give \
         --metric euclidean",
        table.kind.option()
    )))
}

/// Rough distances from the middle of some points.
struct Surface {
    middle: Point,
    /// Metres in one unit of each coordinate.
    scale: Point,
    is_globe: bool,
}

impl Surface {
    fn around(sample: &[Point], is_globe: bool) -> Option<Self> {
        let median = |axis: usize| quantile(sample.iter().map(|point| point[axis]).collect(), 2);
        let middle = [median(0)?, median(1)?];
        let scale = match is_globe {
            true => [libm::cos(middle[1].to_radians()), 1.0].map(|s| s * METRES_PER_DEGREE),
            false => [1.0; 2],
        };
        Some(Self { middle, scale, is_globe })
    }

    fn distance(&self, [x, y]: Point) -> f64 {
        let across = (x - self.middle[0]).abs();
        let across = if self.is_globe { across.min(360.0 - across) } else { across };
        let (dx, dy) = (across * self.scale[0], (y - self.middle[1]) * self.scale[1]);
        (dx * dx + dy * dy).sqrt()
    }

    /// The distance within which three quarters of the points lie.
    fn radius(&self, sample: &[Point]) -> f64 {
        quantile(sample.iter().map(|&point| self.distance(point)).collect(), 3).unwrap_or(0.0)
    }

    fn far_limit(&self, sample: &[Point]) -> f64 {
        (FAR_RADII * self.radius(sample)).max(FAR_METRES)
    }
}

fn quantile(mut values: Vec<f64>, quarters: usize) -> Option<f64> {
    let rank = values.len().checked_sub(1)? * quarters / 4;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

fn warn_of_strays(tables: [&Traced; 2], is_globe: bool, warnings: &mut Vec<Note>) {
    let samples = tables.map(|table| {
        let points = &table.sites.points;
        points.iter().copied().step_by(points.len() / SAMPLE + 1).collect::<Vec<_>>()
    });
    let surfaces = samples.each_ref().map(|sample| Surface::around(sample, is_globe));
    if let [Some(homes), Some(shelters)] = &surfaces {
        let limit = homes.far_limit(&samples[0]).max(shelters.far_limit(&samples[1]));
        let ([x, y], apart) = (shelters.middle, homes.distance(shelters.middle));
        if apart > limit {
            let hint = if homes.distance([y, x]) <= limit { swapped(is_globe) } else { "" };
            let message = format!(
                "the shelters lie about {:.0} km from the buildings of {}. {hint}Check both tables",
                apart / 1000.0,
                tables[0].name
            );
            return warnings.push(Place::file(&tables[1].name).note(message));
        }
    }
    let sample = samples.concat();
    let Some(city) = Surface::around(&sample, is_globe) else { return };
    // Hardly anybody lives further north or south.
    if is_globe && !(-56.0..=72.0).contains(&city.middle[1]) {
        let message = format!(
            "the city lies at latitude {:.0}, near a pole. {}Check both tables",
            city.middle[1],
            swapped(is_globe)
        );
        warnings.push(Place::file(&tables[0].name).note(message));
    }
    let limit = city.far_limit(&sample);
    for table in tables {
        let points = table.sites.points.iter().enumerate();
        let mut far = points.filter(|&(_, &point)| city.distance(point) > limit);
        for (index, &[x, y]) in far.by_ref().take(LISTED_FAR_POINTS) {
            let hint = if city.distance([y, x]) <= limit { swapped(is_globe) } else { "" };
            warnings.push(table.place(index).note(format!(
                "{} lies far from the rest, about {:.0} km away. {hint}Check its position",
                Quoted(table.sites.ids.get(index)),
                city.distance([x, y]) / 1000.0
            )));
        }
        if let more @ 1.. = far.count() {
            warnings
                .push(Place::file(&table.name).note(format!("{more} more lie far from the rest")));
        }
    }
}

fn swapped(is_globe: bool) -> &'static str {
    if is_globe { "Latitude and longitude look swapped. " } else { "x and y look swapped. " }
}
