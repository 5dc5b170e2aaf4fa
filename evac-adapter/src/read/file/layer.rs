//! A layer as a sheet: two columns of geometry, the feature's id, and then its properties.

use std::collections::HashMap;
use std::fmt::Display;

use super::geometry::Geometry;
use super::request::Keep;
use super::sheet::{Claim, Origin, Sheet, SheetWriter, Unused, Unwritable};
use crate::domain::city::shapes::{PartKind, Shapes};
use crate::read::limits;

pub(super) const ID_COLUMN: usize = 2;

/// The features so far. Each is written out as it is parsed, and then dropped.
pub(in crate::read) struct LayerWriter<'k> {
    keep: Keep<'k>,
    body: SheetWriter,
    count: usize,
    columns: HashMap<String, usize>,
    has_ids: bool,
    has_geometry: bool,
    shapes: Shapes,
    unused: Unused,
}

impl<'k> LayerWriter<'k> {
    pub fn new(keep: Keep<'k>) -> Self {
        let body = SheetWriter::with_limit(limits::UNPACKED_BYTES);
        let (columns, shapes, unused) = Default::default();
        Self { keep, body, count: 0, columns, has_ids: false, has_geometry: false, shapes, unused }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The column of a property, unless it is not wanted.
    pub fn column(&mut self, name: &str) -> Result<Option<usize>, Unwritable> {
        if matches!(self.keep, Keep::Shapes(Some(wanted)) if !wanted.iter().any(|w| w.eq_ignore_ascii_case(name)))
        {
            return Ok(None);
        } else if let Some(&column) = self.columns.get(name) {
            return Ok(Some(column));
        } else if self.columns.len() == limits::PROPERTIES {
            return Err(Unwritable::ManyProperties);
        }
        let column = ID_COLUMN + 1 + self.columns.len();
        self.columns.insert(name.to_owned(), column);
        Ok(Some(column))
    }

    /// Starts the next feature. `Err` names a geometry that could not be read.
    pub fn feature(&mut self, geometry: Result<&Geometry, &str>) -> Result<(), Unwritable> {
        if self.count + 1 >= limits::ROWS as usize {
            return Err(Unwritable::ManyFeatures);
        }
        self.count += 1;
        let (number, is_of_shapes) = (self.count, matches!(self.keep, Keep::Shapes(_)));
        if geometry.is_ok_and(Geometry::is_empty) {
            self.unused.empty.extend(is_of_shapes.then_some(number));
            return Ok(());
        }
        self.has_geometry = true;
        if let Ok(geometry) = geometry {
            self.keep_shapes(geometry)?;
        }
        if is_of_shapes {
            self.unused.unreadable.extend(geometry.err().map(|kind| (number, kind.to_owned())));
            // A point beside a polygon is its label.
            self.unused
                .points
                .extend(geometry.is_ok_and(|it| it.vertices.is_empty()).then_some(number));
            return Ok(());
        }
        let Some(centre) = geometry.ok().and_then(Geometry::centre) else {
            let is_line = |g: &Geometry| g.parts().any(|(kind, _)| kind == PartKind::Line);
            let kind =
                geometry.map_or_else(|k| k, |g| if is_line(g) { "LineString" } else { "a shape" });
            let text = format!("{kind} without a usable point or area");
            return self.text(0, &text).and_then(|()| self.text(1, &text));
        };
        let mut digits = zmij::Buffer::new();
        (0..2).try_for_each(|axis| self.number(axis, digits.format_finite(centre[axis])))
    }

    /// Passes over a feature that was deleted, so that the others keep their numbers.
    #[cfg(feature = "layers")]
    pub fn skip(&mut self) {
        self.count += 1;
    }

    fn keep_shapes(&mut self, geometry: &Geometry) -> Result<(), Unwritable> {
        let is_kept = |&(kind, _): &(PartKind, _)| match self.keep {
            Keep::Table => false,
            Keep::Outlines => kind != PartKind::Line,
            Keep::Lines => kind == PartKind::Line,
            Keep::Shapes(_) => true,
        };
        for (kind, points) in geometry.parts().filter(is_kept) {
            if self.shapes.points().len() + points.len() > limits::SHAPE_POINTS {
                return Err(Unwritable::ManyPoints);
            }
            self.shapes.push(kind, self.count as u32 - 1, points);
        }
        Ok(())
    }

    /// A feature's cells are written in the order of their columns.
    pub fn number(&mut self, column: usize, number: impl Display) -> Result<(), Unwritable> {
        self.has_ids |= column == ID_COLUMN;
        self.body.number((self.count - 1, column), number)
    }

    pub fn text(&mut self, column: usize, text: &str) -> Result<(), Unwritable> {
        self.has_ids |= column == ID_COLUMN;
        self.body.text((self.count - 1, column), text)
    }

    pub fn finish(self, name: String, claim: Claim) -> Result<Sheet<'static>, Unwritable> {
        let mut headers = Vec::new();
        headers
            .extend([(0, "geometry"), (1, "geometry")].into_iter().filter(|_| self.has_geometry));
        headers.extend(self.has_ids.then_some((ID_COLUMN, "feature id")));
        headers.extend(self.columns.iter().map(|(key, &column)| (column, key.as_str())));
        headers.sort_unstable();
        let mut header = SheetWriter::with_limit(limits::UNPACKED_BYTES);
        headers.into_iter().try_for_each(|(column, key)| header.text((0, column), key))?;
        let mut text = self.body.finish();
        text.insert_str(0, &header.finish());
        let text = if self.count == 0 { String::new() } else { text };
        let sheet = Sheet::new(name, text, Origin::Layer { has_geometry: self.has_geometry });
        Ok(Sheet { claim, shapes: self.shapes, unused: self.unused, features: self.count, ..sheet })
    }
}
