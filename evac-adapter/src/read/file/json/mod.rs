//! JSON as a sheet: GeoJSON, Esri JSON, and plain records, in a list or one on each line.

mod envelope;
mod nested;
mod records;
mod shape;
mod syntax;

use envelope::{Envelope, Members};
use records::{Records, Style};
use serde::Deserialize;
use serde_json::Value;
pub(in crate::read) use syntax::{fault, is_json, mended, without_script};

use super::request::Request;
use super::sheet::{Claim, Origin, Sheet, SheetWriter};
use crate::read::limits;
use crate::read::note::{Error, Place, Quoted, Warnings, list, shortened};

pub(super) fn read(
    json: &str,
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Result<Sheet<'static>, Error> {
    let (file, trimmed) = (request.source.name.as_str(), json.trim_start());
    if trimmed.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('[')) {
        return rows(file, json);
    }
    let mut reading =
        Reading { request, records: Records::new(request.keep), claim: None, last: None };
    if trimmed.starts_with('[') {
        serde_json::from_str::<serde::de::IgnoredAny>(json).map_err(|e| fault(file, "JSON", &e))?;
        match request.source.sheet.as_deref() {
            Some(wanted) => reading.within(trimmed, wanted)?,
            None => reading.list(trimmed)?,
        }
    } else {
        reading.objects(json)?;
    }
    reading.finish(warnings)
}

struct Reading<'a> {
    request: Request<'a>,
    records: Records<'a>,
    claim: Option<Claim>,
    /// Of pages that were joined into one file, only the last can tell that more are missing.
    last: Option<Envelope<'a>>,
}

impl<'a> Reading<'a> {
    fn error(&self, message: impl Into<String>) -> Error {
        Error::new(&self.request.source.name, message)
    }

    /// Collections, or else records, one after another.
    fn objects(&mut self, json: &'a str) -> Result<(), Error> {
        let file = &self.request.source.name;
        let mut objects = serde_json::Deserializer::from_str(json).into_iter::<Members<'_>>();
        while let Some(members) = objects.next() {
            let members = members.map_err(|error| fault(file, "GeoJSON", &error))?;
            let (style, is_collection) = (Style::of(&members), members.contains_key("features"));
            let is_geometry = members.contains_key("type")
                && ["coordinates", "geometries"].iter().any(|&key| members.contains_key(key));
            let is_alone = json[objects.byte_offset()..].trim().is_empty();
            let is_record = style == Style::Feature || (!is_alone && self.last.is_none());
            let envelope = Envelope::new(members);
            if let Some(claim) = envelope.claim() {
                if self.claim.as_ref().is_some_and(|first| *first != claim) {
                    return Err(
                        self.error("its parts differ in coordinate system. Export it again")
                    );
                }
                self.claim = Some(claim);
            }
            if is_geometry && is_alone && self.last.is_none() {
                let feature = format!("{{\"geometry\":{json}}}");
                return self.records.add_sequence(&feature).map_err(|e| fault(file, "GeoJSON", &e));
            } else if is_record && !is_collection {
                self.records.style = style;
                return self.records.add_sequence(json).map_err(|e| fault(file, "GeoJSON", &e));
            }
            self.collection(&envelope, json)?;
            self.last = Some(envelope);
        }
        Ok(())
    }

    fn collection(&mut self, envelope: &Envelope<'_>, json: &str) -> Result<(), Error> {
        let wanted = self.request.source.sheet.as_deref();
        match (envelope.lists(wanted).as_slice(), envelope.complaint()) {
            _ if envelope.is_topology() => Err(self.error(
                "this is TopoJSON. Export the layer as GeoJSON, or run `ogr2ogr new.gpkg FILE`",
            )),
            _ if envelope.is_quantised() => Err(self.error(
                "its coordinates are quantised for drawing. Download the layer again with f=geojson",
            )),
            ([(key, records)], _) if wanted.is_none_or(|w| w.eq_ignore_ascii_case(key)) => {
                self.list(records.get())
            }
            ([], None) if let Some(list) = nested::keyed(json, wanted) => self.list(&list),
            ([(_, records)], _) if let Some(wanted) = wanted && let Some(list) = nested::within(records.get(), wanted) => self.list(&list),
            ([], Some(complaint)) => Err(self.error(format!(
                "the server answered {} and no table. Download it again",
                Quoted(&complaint)
            ))),
            ([], None) => Err(self.error(
                "this JSON has no \"features\" and no list of records. Export the layer as GeoJSON",
            )),
            (lists, _) => {
                let example = format!("{}#{}", self.request.source.name, lists[0].0);
                let (keys, example) = (list(lists.iter().map(|&(key, _)| key)), Quoted(&example));
                Err(self.error(format!("which list of {keys}? Choose one, as in {example}")))
            }
        }
    }

    fn within(&mut self, list: &str, wanted: &str) -> Result<(), Error> {
        let lacking =
            || self.error(format!("its records hold no list {}. Leave that out", Quoted(wanted)));
        self.list(&nested::within(list, wanted).ok_or_else(lacking)?)
    }

    /// `list` is well-formed JSON.
    fn list(&mut self, list: &str) -> Result<(), Error> {
        let first = Members::deserialize(&mut serde_json::Deserializer::from_str(&list[1..]));
        self.records.style = first.map_or(Style::Feature, |first| Style::of(&first));
        self.records.add_list(list).map_err(|error| {
            // The parser counts lines from the start of the list, which would mislead.
            let cause = error.to_string();
            let cause = shortened(cause.rsplit_once(" at line ").map_or(&*cause, |c| c.0));
            let number = self.records.layer.count() + 1;
            self.error(format!("feature {number} cannot be read: {cause}. Export the file again"))
        })
    }

    fn finish(self, warnings: &mut Warnings) -> Result<Sheet<'static>, Error> {
        let (file, count) = (&self.request.source.name, self.records.layer.count());
        if count == 0 {
            return Err(self.error("the collection has no features. Export the layer again"));
        }
        if let Some(mark) = self.last.as_ref().and_then(|envelope| envelope.cut_off(count)) {
            let cause = format!("the server cut this download short: {mark}, and it holds {count}");
            if !self.request.settings.accept_partial {
                return Err(self.error(format!(
                    "{cause}. Download all of it, or use it as it is with --accept-partial"
                )));
            }
            warnings.push(Place::file(file).note(cause));
        }
        if let Some(key) = &self.records.inner_list {
            warnings.push(Place::file(file).note(format!(
                "each record counts as one row, though some hold a list {}. To read those lists, give {}",
                Quoted(key), Quoted(&format!("{file}#{key}"))
            )));
        }
        let claim = self.claim.or(self.records.claim).unwrap_or(Claim::Degrees);
        let sheet = self.records.layer.finish(file.clone(), claim);
        sheet.map_err(|cause| Error::new(file, cause.to_string()))
    }
}

/// A list of rows, the first of which is the header, as the US Census's service writes.
fn rows(file: &str, json: &str) -> Result<Sheet<'static>, Error> {
    let rows: Vec<&serde_json::value::RawValue> =
        serde_json::from_str(json).map_err(|error| fault(file, "JSON", &error))?;
    let mut sheet = SheetWriter::with_limit(limits::UNPACKED_BYTES);
    for (row, cells) in rows.into_iter().enumerate() {
        let cells: Vec<Value> =
            serde_json::from_str(cells.get()).map_err(|e| fault(file, "a list of rows", &e))?;
        for (column, cell) in cells.into_iter().enumerate() {
            match cell {
                Value::Number(number) => sheet.number((row, column), number),
                Value::String(text) => sheet.text((row, column), &text),
                Value::Null => sheet.text((row, column), ""),
                other => sheet.text((row, column), &other.to_string()),
            }
            .map_err(|cause| Error::new(file, cause.to_string()))?;
        }
    }
    Ok(Sheet::new(file.to_owned(), sheet.finish(), Origin::Workbook))
}
