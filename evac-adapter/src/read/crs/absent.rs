//! Stands in for `geodesy` without the `layers` feature. Its types have no values.

use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::Point;

const NEEDS: &str = "that needs the `layers` feature";

#[derive(Debug)]
pub(super) enum Definition {}

pub(super) fn from_code(_: u32) -> Result<Definition, String> {
    Err(NEEDS.into())
}

pub(super) fn from_wkt(_: &str) -> Result<Definition, String> {
    Err(NEEDS.into())
}

impl Definition {
    pub fn is_plain_degrees(&self) -> bool {
        match *self {}
    }

    pub fn metres_per_unit(&self) -> Option<f64> {
        match *self {}
    }

    pub fn is_north_first(&self) -> bool {
        match *self {}
    }

    pub fn is_same_as(&self, _: &Self) -> bool {
        match *self {}
    }
}

#[derive(Debug)]
pub(in crate::read) enum Conversion {}

impl Conversion {
    pub(super) fn new(
        definition: &Definition,
        _: Point,
        _: &std::sync::OnceLock<Point>,
    ) -> Result<Self, String> {
        match *definition {}
    }

    pub(super) fn stray(definition: &Definition, _: Point) -> Option<super::Stray> {
        match *definition {}
    }

    pub fn local(_: Point) -> Result<Self, String> {
        Err(NEEDS.into())
    }

    pub fn doubt(&self) -> Option<&str> {
        match *self {}
    }
}

impl Projection for Conversion {
    fn unproject(&self, _: Point) -> Option<Point> {
        match *self {}
    }

    fn project(&self, _: Point) -> Option<Point> {
        match *self {}
    }
}
