//! What is wanted from a file, and the choice among its sheets or layers.

use super::sheet::Sheet;
use crate::read::note::{Error, Place, Quoted, Warnings, list};
use crate::read::options::Settings;
use crate::read::source::Source;

/// A file with more sheets or layers is not searched.
const MOST_TABLES: usize = 32;

#[derive(Clone, Copy)]
pub(in crate::read) struct Request<'a> {
    pub source: &'a Source,
    pub settings: &'a Settings,
    pub keep: Keep<'a>,
    /// Whether a sheet is of the kind that is wanted.
    pub fits: &'a dyn Fn(&Sheet<'_>) -> bool,
}

/// What is kept of a layer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Keep<'a> {
    /// All properties, and a point for each feature.
    Table,
    /// Those, and the polygons.
    Outlines,
    /// All properties, and the lines.
    Lines,
    /// The polygons and lines, and these properties, or else all.
    Shapes(Option<&'a [&'a str]>),
}

impl Request<'_> {
    /// Reads the table that the user chose, or else the only one that fits. `noun` is what the
    /// format calls a table, and `tables` has the name of each and whether it is visible.
    #[cfg_attr(not(any(feature = "xlsx", feature = "layers")), expect(dead_code))]
    pub(super) fn choose(
        self,
        noun: &str,
        tables: &[(String, bool)],
        warnings: &mut Warnings,
        mut read: impl FnMut(&str, &mut Warnings) -> Result<Sheet<'static>, Error>,
    ) -> Result<Sheet<'static>, Error> {
        let file = self.source.name.as_str();
        let names = self.candidates(noun, tables)?;
        let (mut filled, mut fitting, mut chosen) = (Vec::new(), Vec::new(), None);
        for &name in &names {
            // Nobody needs the warnings of a table that is not used.
            let mut own = Warnings::default();
            let sheet = read(name, &mut own)?;
            if sheet.is_blank() {
                continue;
            }
            filled.push(name);
            if names.len() == 1 || (self.fits)(&sheet) {
                fitting.push(name);
                chosen = Some((sheet, own));
            } else {
                chosen = chosen.or(Some((sheet, own)));
            }
        }
        let Some((sheet, own)) = chosen else {
            let contents = if noun == "sheet" { "cells" } else { "features" };
            return Err(Error::new(file, format!("the file has no {contents}. Save it again")));
        };
        if filled.len() > 1 && fitting.len() != 1 {
            let names = if fitting.is_empty() { filled } else { fitting };
            let (example, names) = (format!("{file}#{}", names[0]), list(names));
            let message =
                format!("which {noun} of {names}? Choose one, as in {}", Quoted(&example));
            return Err(Error::new(file, message));
        } else if filled.len() > 1 {
            let what = if matches!(self.keep, Keep::Shapes(_)) { "shapes" } else { "columns" };
            let message =
                format!("of the file's {noun}s, only this one has the {what}, so it is read");
            warnings.push(Place::file(&sheet.name).note(message));
        }
        own.notes().iter().for_each(|note| warnings.push(note.clone()));
        Ok(sheet)
    }

    fn candidates<'t>(
        self,
        noun: &str,
        tables: &'t [(String, bool)],
    ) -> Result<Vec<&'t str>, Error> {
        let fault = |message| Error::new(&self.source.name, message);
        let Some(wanted) = &self.source.sheet else {
            let visible = tables.iter().filter(|(_, is_visible)| *is_visible);
            let names: Vec<_> = visible.map(|(name, _)| name.as_str()).collect();
            if names.len() > MOST_TABLES {
                let names = list(names);
                return Err(fault(format!(
                    "there are over {MOST_TABLES} {noun}s: {names}. Choose one, as in FILE#NAME"
                )));
            }
            return Ok(names);
        };
        let names = tables.iter().map(|(name, _)| name.as_str());
        let loose = |name: &str| name.trim().to_lowercase();
        let found = names.clone().find(|name| name == wanted);
        let found = found.or_else(|| names.clone().find(|name| loose(name) == loose(wanted)));
        found.map(|name| vec![name]).ok_or_else(|| {
            fault(format!("there is no {noun} {}. Choose one of {}", Quoted(wanted), list(names)))
        })
    }
}
