//! A Shapefile: shapes in the .shp, properties in the .dbf, and the coordinate system in the .prj.

use std::io::Cursor;

use shapefile::record::traits::HasXY;
use shapefile::{Shape, ShapeReader};

use super::code_page;
use super::dbf::Dbf;
use crate::domain::city::shapes::{PartKind, Point};
use crate::read::file::archive::Damage;
use crate::read::file::geometry::Geometry;
use crate::read::file::layer::LayerWriter;
use crate::read::file::request::{Keep, Request};
use crate::read::file::rings;
use crate::read::file::sheet::{Claim, Sheet};
use crate::read::note::{Error, Place, Warnings, shortened};

/// Loads the file that has the same name and this extension, if there is one.
pub(super) type Beside<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>, Damage>;

pub(super) fn read(
    name: &str,
    shp: &[u8],
    beside: Beside<'_>,
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Result<Sheet<'static>, Error> {
    read_parts(name, shp, beside, request, warnings).map_err(|cause| {
        let remedy = "Copy all of its files again, or export the layer again";
        Error::new(name, format!("cannot be read as a Shapefile: {}. {remedy}", shortened(cause)))
    })
}

fn read_parts(
    name: &str,
    shp: &[u8],
    beside: Beside<'_>,
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Result<Sheet<'static>, Damage> {
    let text = |bytes: Vec<u8>| {
        encoding_rs::UTF_8.decode(&bytes).0.trim_matches(['\0', ' ', '\r', '\n']).to_owned()
    };
    let [prj, cpg] =
        [beside("prj")?, beside("cpg")?].map(|b| b.map(text).filter(|t| !t.is_empty()));
    // Unless a filter reads them, the texts of a hazard are only shown.
    let is_lenient = request.keep == Keep::Shapes(None)
        && request.source.filters.is_empty()
        && request.source.columns == Default::default();
    let dbf = beside("dbf")?;
    if dbf.is_none() && !matches!(request.keep, Keep::Shapes(_)) && request.source.count.is_none() {
        return Err("the .dbf, which holds its columns, is not beside the .shp".into());
    }
    let mut layer = LayerWriter::new(request.keep);
    let mut table = dbf.as_deref().map(Dbf::new).transpose()?;
    if let Some(table) = table.as_mut() {
        let (given, place) = (request.settings.encoding, Place::file(name));
        let warnings = if is_lenient { &mut Warnings::default() } else { warnings };
        let code_page = code_page::settle(table, cpg.as_deref(), given, place, warnings);
        table.start(code_page, is_lenient, &mut layer)?;
    }

    // Programs that edit a layer in place leave old shapes behind, which only the index passes over.
    let mut shapes = match beside("shx")? {
        Some(index) => ShapeReader::with_shx(Cursor::new(shp), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(shp)),
    }?;
    let claimed = u64::try_from(shapes.header().file_length).unwrap_or(0) * 2;
    if claimed > shp.len() as u64 {
        return Err(format!("the .shp is cut short after {} of {claimed} bytes", shp.len()).into());
    }
    let mut geometry = Geometry::default();
    let mut add = |shape: Result<Shape, shapefile::Error>| -> Result<(), Damage> {
        let index = layer.count();
        let shape = shape.map_err(|cause| format!("shape {} is damaged: {cause}", index + 1))?;
        geometry.clear();
        let record = table.as_ref().and_then(|table| Some((table, table.record(index)?)));
        if record.is_some_and(|(_, record)| Dbf::is_deleted(record)) {
            layer.skip();
            return Ok(());
        }
        add_shape(&shape, &mut geometry);
        layer.feature(Ok(&geometry))?;
        record.map_or(Ok(()), |(table, record)| table.write(record, &mut layer))
    };
    match shapes.shape_count() {
        Ok(count) => {
            (0..count).map_while(|index| shapes.read_nth_shape(index)).try_for_each(&mut add)
        }
        Err(_) => shapes.iter_shapes().try_for_each(&mut add),
    }?;
    if let Some(rows) = table.map(|table| table.len()).filter(|&rows| rows != layer.count()) {
        return Err(
            format!("the .shp has {} shapes, but the .dbf {rows} rows", layer.count()).into()
        );
    }
    Ok(layer.finish(name.to_owned(), prj.map_or(Claim::Nothing, |prj| Claim::Named(vec![prj])))?)
}

fn xy(points: &[impl HasXY]) -> impl Iterator<Item = Point> {
    points.iter().map(|point| [point.x(), point.y()])
}

fn add_shape(shape: &Shape, geometry: &mut Geometry) {
    fn lines(parts: &[Vec<impl HasXY>], geometry: &mut Geometry) {
        for part in parts {
            geometry.vertices.extend(xy(part));
            geometry.end_part(PartKind::Line);
        }
    }
    fn polygon(parts: &[shapefile::PolygonRing<impl HasXY>], geometry: &mut Geometry) {
        rings::add(
            &parts.iter().map(|ring| xy(ring.points()).collect()).collect::<Vec<_>>(),
            geometry,
        );
    }
    match shape {
        Shape::NullShape => {}
        Shape::Point(point) => geometry.points.push([point.x, point.y]),
        Shape::PointM(point) => geometry.points.push([point.x, point.y]),
        Shape::PointZ(point) => geometry.points.push([point.x, point.y]),
        Shape::Multipoint(shape) => geometry.points.extend(xy(shape.points())),
        Shape::MultipointM(shape) => geometry.points.extend(xy(shape.points())),
        Shape::MultipointZ(shape) => geometry.points.extend(xy(shape.points())),
        Shape::Polyline(shape) => lines(shape.parts(), geometry),
        Shape::PolylineM(shape) => lines(shape.parts(), geometry),
        Shape::PolylineZ(shape) => lines(shape.parts(), geometry),
        Shape::Polygon(shape) => polygon(shape.rings(), geometry),
        Shape::PolygonM(shape) => polygon(shape.rings(), geometry),
        Shape::PolygonZ(shape) => polygon(shape.rings(), geometry),
        // A building in three dimensions stands amid its corners.
        Shape::Multipatch(shape) => {
            geometry.points.extend(shape.patches().iter().flat_map(|patch| xy(patch.points())));
        }
    }
}
