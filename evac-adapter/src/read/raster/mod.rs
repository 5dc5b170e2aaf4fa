//! Rasters: GeoTIFF and Esri's ASCII grid. Each is read row by row, and only under the town.

mod ascii;
mod codecs;
mod geokeys;
mod outline;
mod tags;
mod tiff;

use std::io::{BufReader, Read, Seek};
use std::ops::Range;
use std::sync::Arc;

use super::bridge::Bridge;
use super::file::Claim;
use super::files::Stream;
use super::filter::{Filter, all_hold};
use super::format::Format;
use super::note::{Error, Place, Quoted, Warnings};
use super::options::Settings;
use super::source::Source;
use super::surface::Surface;
use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::{Point, extent};
use crate::domain::words::counted;
use crate::domain::zone::raster::{Raster, Run};
use crate::{City, Zone};

/// Cells in a file, which is 300 km square at 1 m, and along one of its sides.
const MOST_CELLS: u64 = 100_000_000_000;
const LONGEST_SIDE: u64 = 2_000_000;
/// Runs of equal cells that are held, at 8 bytes each.
const MOST_RUNS: usize = 50_000_000;
/// How far beyond the sites a raster is read: an hour's walk, or without streets a map's margin.
const REACH_METRES: [f64; 2] = [5000.0, 500.0];
/// A float so large stands for no data, also where the file does not say so.
const HUGE: f64 = 1e38;
const CLIP: &str = "Clip it to the town or coarsen it, as with `gdal_translate -projwin` or `-tr`";

/// The cause and the remedy.
type Fault = String;
type Window = [Range<u32>; 2];
type Input<'a> = BufReader<Stream<'a>>;
/// Takes a row, a column and the values from there on, NaN for none. A row's come from left to right.
type Sink<'a> = &'a mut dyn FnMut(u32, u32, &[f64]) -> Result<(), Fault>;

/// What a file says before its cells.
struct Head {
    size: [u32; 2],
    /// For x and for y: its value at the first corner, and its steps with a column and with a row.
    affine: [[f64; 3]; 2],
    claim: Claim,
    /// Whether the values have only the digits of an `f32`.
    is_single: bool,
    remarks: Vec<String>,
}

trait Cells {
    fn read(&mut self, window: &Window, sink: Sink<'_>) -> Result<(), Fault>;
}

fn checked_size(size @ [columns, rows]: [u64; 2]) -> Result<[u32; 2], Fault> {
    if columns.min(rows) == 0 {
        return Err("the raster has no cells. Export it again".into());
    } else if columns.max(rows) > LONGEST_SIDE || columns * rows > MOST_CELLS {
        return Err(format!(
            "{columns} by {rows} cells are over the limit of {MOST_CELLS}, or of {LONGEST_SIDE} a side. {CLIP}"
        ));
    }
    Ok(size.map(|side| side as u32))
}

/// `None` if the file is no raster.
pub(super) fn values(
    source: &Source,
    city: &City,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Option<Raster>, Error> {
    let Some(file) = File::open(source)? else { return Ok(None) };
    file.read(city, |value| value as f32, settings, warnings).map(Some)
}

/// The cells that pass the filters, or else those above 0. `None` if the file is no raster.
pub(super) fn zone(
    source: &Source,
    city: &City,
    option: &str,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Option<Zone>, Error> {
    let Some(file) = File::open(source)? else { return Ok(None) };
    let number = |filter: &Filter| match filter.number() {
        // 0.7 must equal a cell of 0.7, whatever the digits that it was stored with.
        Some(number) if filter.header.eq_ignore_ascii_case("value") => {
            Ok(if file.head.is_single { f64::from(number as f32) } else { number })
        }
        _ => Err(Error::new(
            &source.name,
            format!(
                "{option} tests {}, but a raster's cell has only a number, as in value>=0.5",
                Quoted(&filter.header)
            ),
        )),
    };
    let numbers = source.filters.iter().map(number).collect::<Result<Vec<_>, _>>()?;
    let is_covered = |value: f64| match numbers[..] {
        [] => value > 0.0,
        _ => all_hold(source.filters.iter().zip(&numbers), |filter, &own| filter.holds(value, own)),
    };
    let mark = |value| if is_covered(value) { 1.0 } else { f32::NAN };
    let raster = file.read(city, mark, settings, warnings)?;
    if raster.rows.iter().all(Vec::is_empty) {
        let test =
            if numbers.is_empty() { "is above 0".into() } else { format!("passes {option}") };
        warnings.push(Place::file(&source.name).note(format!("no cell near the town {test}")));
    }
    let outline = Zone::new(outline::of(&raster));
    Ok(Some(Zone { raster: Some(Arc::new(raster)), ..outline }))
}

struct File<'a> {
    name: &'a str,
    head: Head,
    cells: Box<dyn Cells + 'a>,
}

impl<'a> File<'a> {
    /// A file that cannot be opened is left to the reader of layers, which says why.
    fn open(source: &'a Source) -> Result<Option<Self>, Error> {
        let started = || {
            let (mut stream, mut start) =
                (source.can_rewind().ok()?.then(|| source.open().ok())??, Vec::new());
            stream.by_ref().take(64).read_to_end(&mut start).and_then(|_| stream.rewind()).ok()?;
            Some((Format::of(&start), BufReader::new(stream)))
        };
        let opened = match started() {
            Some((Format::Tiff, input)) => tiff::open(input, source),
            Some((Format::AsciiGrid, input)) => ascii::open(input),
            _ => return Ok(None),
        };
        let (mut head, cells) = opened.map_err(|fault| Error::new(&source.name, fault))?;
        if let (Claim::Nothing, Some(text)) = (&head.claim, text_beside(source, "prj")) {
            head.claim = Claim::Named(vec![text]);
        }
        Ok(Some(Self { name: &source.name, head, cells }))
    }

    /// `keep` makes of each value what is held.
    fn read(
        mut self,
        city: &City,
        keep: impl Fn(f64) -> f32,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Raster, Error> {
        let (Head { size, affine, claim, remarks, .. }, place) =
            (self.head, Place::file(self.name));
        remarks.into_iter().for_each(|remark| warnings.push(place.note(remark)));
        let frame = Frame { bridge: Bridge::default(), affine };
        let [columns, rows] = size.map(f64::from);
        let corners =
            [[0.0, 0.0], [columns / 2.0, rows / 2.0], [columns, rows]].map(|it| frame.position(it));
        if !frame.determinant().is_normal()
            || !corners.as_flattened().iter().all(|it| it.is_finite())
        {
            return Err(place
                .note("its cells have no size, or no position. Export it again")
                .into());
        }
        let frame = Frame {
            bridge: Bridge::new((&claim, &corners), city, settings, place, warnings)?,
            affine,
        };
        let window = frame.window(size, city, settings).ok_or_else(|| {
            place.note("the raster lies nowhere near the town. Check its coordinate system, and that it is the right tile")
        })?;

        let (mut rows, mut count) = (vec![Vec::<Run>::new(); window[1].len()], 0);
        let mut sink = |row: u32, column: u32, values: &[f64]| {
            let runs = &mut rows[(row - window[1].start) as usize];
            let (mut last, before) = (runs.last().map_or(f32::NAN, |run| run.value), runs.len());
            for (start, &value) in (column..).zip(values) {
                let value = if value.abs() < HUGE { keep(value) } else { f32::NAN };
                if value.to_bits() != last.to_bits() {
                    runs.push(Run { start, value });
                    last = value;
                }
            }
            count += runs.len() - before;
            match count <= MOST_RUNS {
                true => Ok(()),
                false => Err(format!(
                    "under the town its value changes over {MOST_RUNS} times, which is the limit. {CLIP}"
                )),
            }
        };
        self.cells.read(&window, &mut sink).map_err(|fault| place.note(fault))?;
        for runs in
            rows.iter_mut().filter(|runs| runs.last().is_some_and(|run| !run.value.is_nan()))
        {
            runs.push(Run { start: window[0].end, value: f32::NAN });
        }
        let raster = Raster { frame: Arc::new(frame), size, window, rows: rows.into() };
        let beyond =
            city.buildings.points.iter().filter(|&&point| !raster.extends_to(point)).count();
        if beyond > 0 {
            let buildings = counted(beyond as u64, "building lies", "buildings lie");
            warnings
                .push(place.note(format!(
                    "{buildings} beyond the raster's edge, where it covers nothing"
                )));
        }
        Ok(raster)
    }
}

fn text_beside(source: &Source, extension: &str) -> Option<String> {
    let text = String::from_utf8_lossy(&source.beside(extension).ok()??).into_owned();
    Some(text.trim_matches(['\u{feff}', '\0', ' ', '\r', '\n']).to_owned())
        .filter(|it| !it.is_empty())
}

/// Projects the city's coordinates to a column and a row.
#[derive(Debug)]
struct Frame {
    bridge: Bridge,
    affine: [[f64; 3]; 2],
}

impl Frame {
    fn position(&self, [column, row]: Point) -> Point {
        self.affine.map(|[first, across, down]| first + across * column + down * row)
    }

    fn determinant(&self) -> f64 {
        let [[_, a, b], [_, c, d]] = self.affine;
        a * d - b * c
    }

    /// The cells around the city, if there are any, and the shorter side of one in metres.
    fn window(&self, size: [u32; 2], city: &City, settings: &Settings) -> Option<Window> {
        let sites =
            [&city.buildings.points[..], &city.shelters.points, city.buildings.outlines.points()];
        let [low, high] = extent(sites.into_iter().flatten().filter_map(|&it| self.project(it)));
        let [x, y] =
            [0, 1].map(|axis| low[axis].midpoint(high[axis]).clamp(0.0, size[axis].into()));
        // Half a step inwards stays on the globe, also at the edge of a raster of all of it.
        let [dx, dy] = [(x, size[0]), (y, size[1])]
            .map(|(at, side)| 0.5_f64.copysign(f64::from(side) / 2.0 - at));
        let ground = Surface::around(&[self.unproject([x, y])?], city.is_geographic())?;
        let side = |cell| Some(2.0 * ground.distance(self.unproject(cell)?));
        let sides = [side([x + dx, y])?, side([x, y + dy])?];
        let reach = REACH_METRES[usize::from(settings.is_without_streets)];
        let window = [0, 1].map(|axis| {
            let margin = reach / sides[axis];
            (low[axis] - margin) as u32..((high[axis] + margin + 1.0) as u32).min(size[axis])
        });
        window.iter().all(|range| !range.is_empty()).then_some(window)
    }
}

impl Projection for Frame {
    fn unproject(&self, cell: Point) -> Option<Point> {
        self.bridge.unproject(self.position(cell))
    }

    fn project(&self, point: Point) -> Option<Point> {
        let ([x, y], [[x0, a, b], [y0, c, d]]) = (self.bridge.project(point)?, self.affine);
        let (x, y) = (x - x0, y - y0);
        // The plain quotient puts a point on a cell's edge exactly there.
        let cell = match b == 0.0 && c == 0.0 {
            true => [x / a, y / d],
            false => [d * x - b * y, a * y - c * x].map(|it| it / self.determinant()),
        };
        (cell[0] + cell[1]).is_finite().then_some(cell)
    }
}
