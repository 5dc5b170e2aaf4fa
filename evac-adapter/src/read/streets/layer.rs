//! Streets from a layer of lines.

use hashbrown::{HashMap, HashSet};

use super::attributes::{Attributes, COLUMNS, Given, Way};
use super::fault::Fault;
use super::join::{Line, join};
use crate::City;
use crate::domain::city::shapes::Point;
use crate::domain::streets::map::{MAX_STREET_POINTS, Names, Segment, StreetMap};
use crate::domain::streets::surface::Surface;
use crate::domain::words::counted;
use crate::read::Source;
use crate::read::columns::Role;
use crate::read::note::{Error, Quoted, Warnings};
use crate::read::options::Settings;
use crate::read::shapes::{self, Layer, Purpose};

const JOIN_METRES: f64 = 0.5;
const LONGEST_METRES: f64 = 1e7;

pub(super) fn read(
    source: &Source,
    city: &City,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<StreetMap, Fault> {
    let purpose = Purpose { option: "--road-where", wanted: Some(COLUMNS), for_points: None };
    let layer = Layer::read(source, city, purpose, settings, warnings)?;
    let table = layer.table()?;
    let header = shapes::header(&table, source);
    let misnamed = shapes::vocabulary(source).check(&header);
    if !misnamed.is_empty() {
        return Err(Error::all(table.whole(), misnamed).into());
    }
    let mut numbers = |role, expected| {
        let column = header.first(role);
        column.map_or(Ok(Vec::new()), |column| layer.numbers(column, expected, settings, warnings))
    };
    let lengths = numbers(Role::Length, "a length in metres")?;
    let (widths, flows) =
        (numbers(Role::Width, "a width in metres")?, numbers(Role::Flow, "people a minute")?);
    if let Some(index) = lengths.iter().position(|&length| length > Some(LONGEST_METRES)) {
        let cause = format!("its length is over the limit of {LONGEST_METRES} m. Correct it");
        return Err(Error::from(shapes::at(table.whole(), index + 1).note(cause)).into());
    }
    let of = |numbers: &[Option<f64>], feature: usize| numbers.get(feature).copied().flatten();

    let (mut attributes, mut names, mut ways) =
        (Attributes::new(&table.header), Names::default(), Vec::new());
    let name = header.first(Role::Name).filter(|_| header.is_named(Role::Name));
    layer.each_feature(&table, |index, row| {
        let given = Given {
            name: name.map(|it| row.text(it)),
            width: of(&widths, index),
            flow: of(&flows, index),
        };
        ways.resize(index, None);
        ways.push(attributes.way(row, given, &mut names));
    });
    let surface = Surface::of(city);
    let mut vertices = Vertices { surface, points: Vec::new(), numbers: HashMap::new() };
    let (mut lines, mut closed, mut count) = (Vec::new(), 0, 0);
    let mut reversed = (attributes.is_directed() && flows.is_empty()).then(HashSet::new);
    for (feature, points) in layer.shapes.owned_lines() {
        let Some(way) = ways[feature] else {
            closed += 1;
            continue;
        };
        count += points.len();
        if count > MAX_STREET_POINTS {
            return Err(Fault::TooLarge);
        }
        let mut points: Vec<_> = points.iter().map(|&point| vertices.number(point)).collect();
        points.dedup();
        let is_repeat = reversed.as_mut().is_some_and(|reversed| {
            reversed.contains(&points)
                || !reversed.insert(points.iter().rev().copied().collect::<Vec<_>>())
        });
        if points.len() > 1 && !is_repeat {
            lines.push(Line { points, way, feature: Some(feature) });
        }
    }
    if lines.is_empty() {
        return Err(if closed > 0 { Fault::AllClosed } else { Fault::NoLines });
    }
    let mut points = vertices.points;
    join(&mut lines, &mut points, surface, settings.join_metres.unwrap_or(JOIN_METRES));
    let (segments, given_lengths) = cut(&lines, &points, surface, &lengths);
    let warnings =
        remarks(closed, layer.shapes.polygons().count() as u64, attributes.unknown_access);
    let (names, profiles) = names.into_lists();
    Ok(StreetMap {
        surface,
        points,
        segments,
        names,
        profiles,
        given_lengths,
        extract: None,
        warnings,
    })
}

struct Vertices {
    surface: Surface,
    points: Vec<Point>,
    numbers: HashMap<[i64; 2], u32>,
}

impl Vertices {
    /// Vertices are the same if they round to the same millimetre or so.
    fn number(&mut self, [x, y]: Point) -> u32 {
        let steps = if self.surface == Surface::Globe { 1e8 } else { 1e3 };
        let x = if self.surface == Surface::Globe && x == -180.0 { 180.0 } else { x };
        *self.numbers.entry([x, y].map(|it| (it * steps).round() as i64)).or_insert_with(|| {
            self.points.push([x, y]);
            self.points.len() as u32 - 1
        })
    }
}

/// The segments, and their shares of the `lengths` in metres that some features are given.
fn cut(
    lines: &[Line],
    points: &[Point],
    surface: Surface,
    lengths: &[Option<f64>],
) -> (Vec<Segment>, Vec<Option<u64>>) {
    let (mut segments, mut given) = (Vec::<Segment>::new(), Vec::new());
    for parts in lines.chunk_by(|a, b| a.feature == b.feature) {
        let first = segments.len();
        for &Line { ref points, way: Way { street, .. }, .. } in parts {
            let steps = points.array_windows().enumerate();
            segments.extend(steps.map(|(at, &[from, to])| Segment {
                from,
                to,
                street,
                starts_line: at == 0,
            }));
        }
        let Some(metres) = parts[0].feature.and_then(|feature| *lengths.get(feature)?) else {
            continue;
        };
        let own = |it: &Segment| {
            let [from, to] = [it.from, it.to].map(|end| surface.vector(points[end as usize]));
            surface.metres(from, to).max(f64::MIN_POSITIVE)
        };
        let (total, mut walked, mut shared) =
            (segments[first..].iter().map(own).sum::<f64>(), 0.0, 0);
        given.resize(first, None);
        for segment in &segments[first..] {
            walked += own(segment);
            let reached = (walked / total * metres * 1000.0).round() as u64;
            given.push(Some(reached - std::mem::replace(&mut shared, reached)));
        }
    }
    given.resize(if given.is_empty() { 0 } else { segments.len() }, None);
    (segments, given)
}

fn remarks(closed: u64, polygons: u64, unknown_access: Option<(String, u64)>) -> Vec<String> {
    let closed = (closed > 0).then(|| {
        let lines = counted(closed, "line of the streets is", "lines of the streets are");
        format!("{lines} not walked, because of attributes such as highway, foot or access.")
    });
    let polygons = (polygons > 0).then(|| {
        let polygons =
            counted(polygons, "polygon among the streets is", "polygons among the streets are");
        format!("{polygons} not walked, as only lines are.")
    });
    let unknown = unknown_access.map(|(code, count)| {
        format!(
            "{} walked although access or foot has a code that is not known, such as {}; \
             leave out closed ones with --road-where.",
            counted(count, "line of the streets is", "lines of the streets are"),
            Quoted(&code)
        )
    });
    [closed, polygons, unknown].into_iter().flatten().collect()
}
