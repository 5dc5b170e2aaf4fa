//! Sites that can still be traced to their rows.

use super::provenance::Provenance;
use crate::Sites;
use crate::read::columns::Kind;
use crate::read::file::Origin;
use crate::read::note::Place;
use crate::read::system::System;

#[derive(Clone)]
pub(super) struct Traced {
    pub sites: Sites,
    pub name: String,
    pub origin: Origin,
    pub rows: Vec<u32>,
    pub kind: Kind,
    pub system: System,
    /// Of a table that has x and y as columns of its own.
    pub xy_headers: Option<[String; 2]>,
    /// Whether somebody has said that x and y are metres.
    pub is_xy_confirmed: bool,
    pub provenance: Provenance,
}

impl Traced {
    pub fn place(&self, index: usize) -> Place<'_> {
        Place { row: Some(self.origin.line(self.rows[index])), ..Place::file(&self.name) }
    }
}
