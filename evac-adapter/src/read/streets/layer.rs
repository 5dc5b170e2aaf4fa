//! Streets from a layer of lines, which meet where they share a vertex.

use hashbrown::HashMap;

use super::osm::tags::Tags;
use crate::City;
use crate::domain::city::shapes::Point;
use crate::domain::streets::map::{MAX_STREET_POINTS, Names, Segment, StreetMap};
use crate::domain::streets::surface::Surface;
use crate::domain::words::counted;
use crate::read::streets::fault::Fault;
use crate::read::{Reader, Source};

/// The name is first, as it alone keeps its case.
const ATTRIBUTES: [&str; 7] = ["name", "highway", "foot", "access", "sidewalk", "bridge", "tunnel"];

/// A town's own codes for access are unknown here, and must not close a street.
fn is_tag(key: &str, value: &str) -> bool {
    let known = ["yes", "designated", "permissive", "no", "private", "customers", "use_sidepath"];
    !matches!(key, "foot" | "access") || known.contains(&value)
}

pub(super) fn read(reader: &mut Reader, source: &Source, city: &City) -> Result<StreetMap, Fault> {
    let (shapes, mut attributes) = reader.shapes_with(source, city, &ATTRIBUTES)?;
    for values in &mut attributes {
        values[1..].iter_mut().for_each(|value| value.make_ascii_lowercase());
    }
    let tags = |feature: usize| {
        let pairs = ATTRIBUTES.iter().zip(&attributes[feature]).filter(|it| is_tag(it.0, it.1));
        pairs.map(|(key, value)| (key.as_bytes(), value.as_bytes())).collect()
    };
    let surface = if city.is_geographic() { Surface::Globe } else { Surface::Plane };
    join(shapes.owned_lines().map(|(feature, line)| (line, tags(feature))), surface)
}

/// Each line comes with its attributes, as the OpenStreetMap tags of the same names.
fn join<'a>(
    lines: impl Iterator<Item = (&'a [Point], Tags<'a>)>,
    surface: Surface,
) -> Result<StreetMap, Fault> {
    // Vertices are the same if they round to the same millimetre or so.
    let steps = if surface == Surface::Globe { 1e8 } else { 1e3 };
    let (mut points, mut segments, mut names) = (Vec::new(), Vec::new(), Names::default());
    let mut numbers = HashMap::new();
    let (mut closed, mut length) = (0, 0);
    for (line, tags) in lines {
        let Some(street) = tags.street_of_layer(&mut names) else {
            closed += 1;
            continue;
        };
        length += line.len();
        if length > MAX_STREET_POINTS {
            return Err(Fault::TooLarge);
        }
        let mut number = |&[x, y]: &Point| {
            let x = if surface == Surface::Globe && x == -180.0 { 180.0 } else { x };
            *numbers.entry([x, y].map(|it| (it * steps).round() as i64)).or_insert_with(|| {
                points.push([x, y]);
                points.len() as u32 - 1
            })
        };
        let line: Vec<_> = line.iter().map(&mut number).collect();
        let steps = line.array_windows().filter(|[from, to]| from != to);
        segments.extend(steps.map(|&[from, to]| Segment { from, to, street }));
    }
    if segments.is_empty() {
        return Err(if closed > 0 { Fault::AllClosed } else { Fault::NoLines });
    }
    let warning = (closed > 0).then(|| {
        let lines = counted(closed, "line of the streets is", "lines of the streets are");
        format!("{lines} not walked, because of attributes such as highway, foot or access.")
    });
    let (names, warnings) = (names.into_list(), warning.into_iter().collect());
    Ok(StreetMap { surface, points, segments, names, extract: None, warnings })
}
