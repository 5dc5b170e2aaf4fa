//! Where a table of sites keeps its positions, and in which coordinate system.

use super::mesh;
use crate::TimesUnit;
use crate::domain::city::limits::MAX_COORDINATE;
use crate::domain::city::shapes::Point;
use crate::read::columns::Role;
use crate::read::file::{Claim, Geometry, Origin, Row, wkt};
use crate::read::header::Header;
use crate::read::names::{self, fold, words};
use crate::read::note::{Quoted, Warnings};
use crate::read::options::{Settings, XyUnit};
use crate::read::system::System;
use crate::read::table::Table;
use crate::read::value::{self, Axis, Flaw, Numbers, Unreadable};

/// This many rows tell what kind of coordinates a table has.
const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Absent,
    Degrees {
        lat: usize,
        lon: usize,
    },
    /// Both degrees in one cell, perhaps as well-known text.
    Location {
        column: usize,
        longitude_first: bool,
    },
    Plane {
        x: usize,
        y: usize,
    },
    /// The code of one of Japan's grid squares.
    Mesh {
        column: usize,
    },
    /// Well-known text that is not in degrees.
    Shape {
        column: usize,
    },
}

const FORMS: [&[Role]; 3] = [&[Role::Lat, Role::Lon], &[Role::X, Role::Y], &[Role::Location]];

pub(super) fn is_present(header: &Header<'_>) -> bool {
    FORMS.iter().any(|form| form.iter().all(|&role| header.has(role)))
}

/// Finds the positions of a table.
pub(super) struct Search<'a> {
    pub table: &'a Table<'a>,
    pub header: &'a Header<'a>,
    pub settings: &'a Settings,
    pub warnings: &'a mut Warnings,
}

type Found = Result<(Position, System), String>;

impl Search<'_> {
    /// What the user named comes first, then the geometry, and then the forms in their order.
    pub fn run(mut self) -> Found {
        let Self { table, header, settings, .. } = self;
        let named = FORMS.into_iter().find(|form| form.iter().any(|&role| header.is_named(role)));
        if named.is_none() && table.origin == (Origin::Layer { has_geometry: true }) {
            return self.geometry();
        }
        let is_present = |form: &&[Role]| match form {
            // A column called "location" may just as well hold addresses.
            [Role::Location] => header.first(Role::Location).is_some_and(|column| {
                let is_place =
                    |text: &str| wkt::is_wkt(text) || value::location(text, false).is_some();
                (!settings.positions_optional && self.column_of_shapes().is_none())
                    || table.any_cell(column, is_place)
            }),
            _ => form.iter().all(|&role| header.has(role)),
        };
        let planar =
            Some(FORMS[1]).filter(|_| settings.xy == Some(XyUnit::Metres)).filter(is_present);
        match named.or(planar).or_else(|| FORMS.into_iter().find(is_present)) {
            Some([Role::Lat, _]) => self.degrees(),
            Some([Role::X, _]) => self.xy(named.is_some()),
            Some(_) => self.location(header.required(Role::Location)?),
            None => match self.column_of_shapes() {
                Some(column) => self.location(column),
                None if let Some(column) = mesh::column(table) => {
                    let title = Quoted(table.header.text(column));
                    self.warn(format!("{title} is read as Japan's grid squares, with each row at its square's centre"));
                    Ok((Position::Mesh { column }, System::Degrees))
                }
                None if settings.positions_optional => Ok((Position::Absent, System::Unnamed)),
                None => Err(header.missing_position()),
            },
        }
    }

    /// Well-known text cannot be mistaken, whatever its header.
    fn column_of_shapes(&self) -> Option<usize> {
        self.header.sample.iter().find_map(|row| row.texts().position(wkt::is_wkt))
    }

    fn sample(&self, mut point: impl FnMut(&Row<'_>) -> Option<Point>) -> Vec<Point> {
        let (mut sample, mut rows) = (Vec::new(), 0);
        self.table.peek(|row| {
            // Zeros stand for a position that is missing.
            sample.extend(point(row).filter(|&point| point != [0.0; 2]));
            rows += 1;
            sample.len() < SAMPLE_ROWS && rows < 100 * SAMPLE_ROWS
        });
        sample
    }

    fn settle(&mut self, claim: &Claim, sample: &[Point]) -> Result<System, String> {
        let system =
            System::settle(claim, sample, self.settings, self.table.whole(), self.warnings);
        system.map_err(|fault| fault.message().to_owned())
    }

    fn settle_columns(&mut self, claim: &Claim, [x, y]: [usize; 2]) -> Found {
        let number = |row: &Row<'_>, column| value::rough_number(row.text(column));
        let system =
            self.settle(claim, &self.sample(|row| Some([number(row, x)?, number(row, y)?])))?;
        Ok(match system {
            System::Degrees => (Position::Degrees { lat: y, lon: x }, system),
            _ => (Position::Plane { x, y }, system),
        })
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(self.table.whole().note(message));
    }

    fn geometry(mut self) -> Found {
        let claim = &self.table.sheet.claim;
        let (position, system) = self.settle_columns(claim, [0, 1])?;
        if *claim == Claim::Nothing && self.settings.crs.is_none() {
            let taken = if matches!(system, System::Degrees) { "WGS 84" } else { "x and y" };
            self.warn(format!(
                "the layer names no coordinate system, so it is read as {taken}. Name it with --crs"
            ));
        }
        Ok((position, system))
    }

    fn degrees(&mut self) -> Found {
        let (lat, lon) = (self.header.required(Role::Lat)?, self.header.required(Role::Lon)?);
        let is_old_datum =
            |crs: &&crate::read::Crs| !crs.is_plain_degrees() && crs.metres_per_unit().is_none();
        if let Some(crs) = self.settings.crs.as_ref().filter(is_old_datum) {
            let [x, y] = [lon, lat].map(|column| self.table.header.text(column));
            self.warn(format!(
                "latitude and longitude are read as WGS 84. If they are in {}, give {} {}",
                crs.name,
                self.header.kind.option(),
                Quoted(&format!("x={x},y={y}"))
            ));
        }
        Ok((Position::Degrees { lat, lon }, System::Degrees))
    }

    fn xy(&mut self, is_named: bool) -> Found {
        let (x, y) = (self.header.required(Role::X)?, self.header.required(Role::Y)?);
        let (position, system) = match (&self.settings.crs, self.settings.xy) {
            (None, None | Some(XyUnit::Metres | XyUnit::Either))
                if self.is_web_mercator([x, y]) =>
            {
                self.warn("x and y are read as Web Mercator, EPSG:3857, as the degrees in the same rows show");
                (
                    Position::Plane { x, y },
                    crate::read::Crs::parse("3857").map_or_else(System::Unknown, System::of),
                )
            }
            (None, None | Some(XyUnit::Metres)) => (Position::Plane { x, y }, System::Unnamed),
            _ => self.settle_columns(&Claim::Nothing, [x, y])?,
        };
        let (title, option) = (self.table.header.text(x), self.header.kind.option());
        let has_unit = |units: &[&str]| words(title).iter().any(|word| units.contains(&&**word));
        let is_in_feet = system.projected().is_some_and(|(_, metres)| metres < 0.5);
        let is_other_unit =
            has_unit(&["km", "mi", "miles"]) || (has_unit(&["ft", "feet"]) && !is_in_feet);
        if is_named || matches!(system, System::Degrees) {
            return Ok((position, system));
        } else if is_other_unit {
            return Err(format!(
                "{} is not in metres. Convert it, or take it as it is with {option} x=HEADER,y=HEADER",
                Quoted(title)
            ));
        }
        let north_first = system.projected().filter(|(crs, _)| crs.is_north_first());
        if let Some((crs, _)) = north_first.filter(|_| !names::EASTING.has(&fold(title))) {
            let swapped = format!("x={},y={title}", self.table.header.text(y));
            self.warn(format!(
                "{} is read as the easting, but surveyors call the northing of {} X. If it is the \
                 northing, give {option} {}",
                Quoted(title),
                crs.name,
                Quoted(&swapped)
            ));
        }
        Ok((position, system))
    }

    /// Whether other cells of the first rows hold the degrees that x and y are on a web map. Its
    /// metres are too long, by 58% at 51° north.
    fn is_web_mercator(&self, columns: [usize; 2]) -> bool {
        const RADIUS: f64 = 6_378_137.0;
        let agrees = |row: &Row<'_>| {
            let [x, y] =
                columns.map(|it| value::rough_number(row.text(it)).unwrap_or(0.0) / RADIUS);
            let has = |angle: f64| {
                row.texts()
                    .filter_map(value::rough_number)
                    .any(|it| (it - angle.to_degrees()).abs() < 1e-3)
            };
            x.abs().min(y.abs()) > 1e-3 && has(x) && has(libm::atan(libm::sinh(y)))
        };
        2 * self.header.sample.iter().filter(|row| agrees(row)).count() > self.header.sample.len()
    }

    fn location(&mut self, column: usize) -> Found {
        // The order may stand in brackets, which folding would drop.
        let order = words(self.table.header.text(column)).concat();
        let degrees =
            Position::Location { column, longitude_first: names::LONGITUDE_FIRST.ends(&order) };
        let mut geometry = Geometry::default();
        let sample =
            self.sample(|row| wkt::parse(row.text(column), &mut geometry).and(geometry.centre()));
        let code = self.header.sample.iter().find_map(|row| wkt::srid(row.text(column)));
        let claim = code.map_or(Claim::Nothing, |code| Claim::Named(vec![code.to_owned()]));
        Ok(match if sample.is_empty() { System::Degrees } else { self.settle(&claim, &sample)? } {
            System::Degrees => (degrees, System::Degrees),
            system => (Position::Shape { column }, system),
        })
    }
}

impl Position {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Absent => vec![],
            Self::Location { column, .. } | Self::Shape { column } | Self::Mesh { column } => {
                vec![column]
            }
            Self::Degrees { lat: a, lon: b } | Self::Plane { x: a, y: b } => vec![a, b],
        }
    }

    /// `[x, y]` or `[longitude, latitude]`. `geometry` is room to work in.
    #[inline]
    pub fn of(
        self,
        row: &Row<'_>,
        numbers: &Numbers<'_>,
        geometry: &mut Geometry,
    ) -> Result<Option<Point>, Flaw> {
        const LATITUDE: &str = "a latitude from -90 to 90";
        const LONGITUDE: &str = "a longitude from -180 to 180";
        const SWAPPED: &str = "a latitude from -90 to 90 (are latitude and longitude swapped?)";
        const PROJECTED: &str = "a latitude from -90 to 90 (projected x and y need --crs)";
        const COORDINATE: &str = "a coordinate within ±1,000,000,000";
        let malformed = |column, expected| Flaw { column, why: Unreadable::Malformed, expected };
        let outside = |column, expected| Flaw { column, why: Unreadable::OutOfRange, expected };
        let mut centre = |column| {
            let centre = wkt::parse(row.text(column), geometry).and(geometry.centre());
            centre.ok_or(malformed(column, "a point or a polygon"))
        };
        let ([lat, lon], [lat_column, lon_column]) = match self {
            Self::Absent => return Ok(None),
            Self::Plane { x, y } => {
                let coordinate = |column| match numbers.measure(row, column, TimesUnit::Metres) {
                    Ok(value) if value.abs() <= MAX_COORDINATE => Ok(value),
                    Ok(_) => Err(outside(column, COORDINATE)),
                    Err(why) => Err(Flaw { column, why, expected: "a coordinate" }),
                };
                return Ok(Some([coordinate(x)?, coordinate(y)?]));
            }
            Self::Mesh { column } => {
                return mesh::centre(row.text(column))
                    .map(Some)
                    .ok_or(malformed(column, "a grid square"));
            }
            Self::Shape { column } => {
                let point = centre(column)?;
                let is_inside = point.iter().all(|value| value.abs() <= MAX_COORDINATE);
                return if is_inside { Ok(Some(point)) } else { Err(outside(column, COORDINATE)) };
            }
            Self::Degrees { lat, lon } => {
                let angle = |column, axis, expected| {
                    value::degrees(row.text(column), axis).ok_or(malformed(column, expected))
                };
                let latitude = angle(lat, Axis::Latitude, LATITUDE)?;
                ([latitude, angle(lon, Axis::Longitude, LONGITUDE)?], [lat, lon])
            }
            Self::Location { column, longitude_first } => {
                let angles = centre(column).ok().map(|[lon, lat]| [lat, lon]);
                let angles = angles.or_else(|| value::location(row.text(column), longitude_first));
                (angles.ok_or(malformed(column, "a latitude and a longitude"))?, [column; 2])
            }
        };
        if lat.abs() > 360.0 {
            Err(outside(lat_column, PROJECTED))
        } else if lat.abs() > 90.0 {
            let fits_swapped = lat.abs() <= 180.0 && lon.abs() <= 90.0;
            Err(outside(lat_column, if fits_swapped { SWAPPED } else { LATITUDE }))
        } else if lon.abs() > 180.0 {
            Err(outside(lon_column, LONGITUDE))
        } else {
            Ok(Some([lon, lat]))
        }
    }
}
