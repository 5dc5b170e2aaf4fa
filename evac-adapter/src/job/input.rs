//! Reads everything that a request names.

use std::fmt::Display;
use std::io::Read;
use std::path::PathBuf;

use super::messages::{Error, Warnings};
use super::request::Request;
use super::settings::Values;
use super::values::{InputName, Metric};
use crate::domain::streets::Streets;
use crate::read::{self, Columns, Files, Filter, Reader, Source, XyUnit};
use crate::scenario::control::Controls;
use crate::{Building, City, Plan, Shelter, Travel, Zone, contest};

/// So many of the rows that are left out of a file are listed, without `--explain`.
const LISTED_SKIPS: usize = 5;

#[derive(Debug)]
pub(super) struct Input {
    pub city: City,
    pub plan: Option<Plan>,
    pub candidates: Option<Vec<Shelter>>,
    /// By a table of times.
    pub table: Option<Travel>,
    pub streets: Option<Streets>,
    pub forbidden: Vec<(Building, Shelter)>,
    pub closed: Vec<Shelter>,
    pub hazards: Vec<Zone>,
    /// The rows that were left out.
    pub skipped: usize,
    /// Every file read.
    pub names: Vec<PathBuf>,
}

pub(super) fn read(
    request: &Request,
    files: &Files,
    standard_input: impl Read,
    warnings: &mut Warnings,
) -> Result<Input, Error> {
    let (reader, names) = (reader(&request.values), Vec::new());
    let mut loader = Loader { request, files, reader, names };
    let input = loader.all(standard_input);
    warnings.add(loader.reader.warnings());
    input
}

fn reader(values: &Values) -> Reader {
    let mut reader = Reader::new()
        .skip_incomplete(values.reading.skip_incomplete)
        .accept_partial(values.reading.accept_partial)
        .accept_uncalculated(values.reading.accept_uncalculated)
        .positions_optional(values.reading.times.is_some())
        .keep_outlines(values.asking.out.is_some() || values.asking.report.is_some());
    reader = values.reading.encoding.into_iter().fold(reader, Reader::encoding);
    reader = values.reading.decimal_mark.into_iter().fold(reader, Reader::decimal_mark);
    reader = values.reading.crs.clone().into_iter().fold(reader, Reader::crs);
    if !values.asking.explain {
        reader = reader.listed_skips(LISTED_SKIPS);
    }
    match values.reading.metric {
        Some(Metric::Grid | Metric::Euclidean) => reader.xy(XyUnit::Metres),
        Some(Metric::GreatCircle) => reader.xy(XyUnit::Degrees),
        None if values.reading.roads.is_some() => reader.xy(XyUnit::Either),
        None => reader,
    }
}

struct Loader<'a> {
    request: &'a Request,
    files: &'a Files,
    reader: Reader,
    names: Vec<PathBuf>,
}

impl Loader<'_> {
    fn source(&mut self, name: &InputName, columns: Option<&Columns>) -> Source {
        let source = self.files.source(&name.0).columns(columns.cloned().unwrap_or_default());
        self.names.extend(source.parts());
        source
    }

    fn all(&mut self, standard_input: impl Read) -> Result<Input, Error> {
        let values = &self.request.values;
        let ((city, candidates), mut plan) =
            match (&values.reading.buildings, &values.reading.shelters) {
                (Some(buildings), Some(shelters)) => (self.city(buildings, shelters)?, None),
                _ => self.contest(standard_input).map(|(city, plan)| ((city, None), Some(plan)))?,
            };

        // The rest only depends on the city, so the faults of all of it are reported together.
        let mut faults = Faults::default();
        if let Some(name) = &values.reading.plan {
            let source = self.source(name, values.reading.plan_columns.as_ref());
            plan = faults.note(self.reader.plan(&source, &city));
        }
        let times = values.reading.times.as_ref().and_then(|name| {
            let source = self.source(name, values.reading.times_columns.as_ref());
            faults.note(self.reader.times(&source, &city, values.reading.times_unit))
        });
        let mut forbidden = Vec::new();
        for name in &values.reading.forbid {
            let source = self.source(name, values.reading.forbid_columns.as_ref());
            forbidden
                .extend(faults.note(self.reader.forbidden(&source, &city)).unwrap_or_default());
        }
        let find = |id| read::find_shelter(&city, id).map_err(|error| format!("--close: {error}"));
        let closed = values.asking.close.iter().filter_map(|id| faults.note(find(id))).collect();
        let hazards =
            values.reading.hazard.iter().filter_map(|it| faults.note(self.hazard(it, &city)));
        let hazards = hazards.collect();
        let blocks = values.reading.block.iter().filter_map(|it| faults.note(self.zone(it, &city)));
        let blocks: Vec<_> = blocks.collect();
        faults.finish()?;

        // The streets take longest, so they wait until all else is known to be right.
        let streets =
            values.reading.roads.as_ref().map(|name| self.streets(name, &city)).transpose()?;
        Ok(Input {
            streets: streets.map(|streets| blocks.into_iter().fold(streets, Streets::block)),
            table: times.map(Travel::table),
            skipped: self.reader.skipped(),
            names: std::mem::take(&mut self.names),
            city,
            plan,
            candidates,
            forbidden,
            closed,
            hazards,
        })
    }

    /// With the candidates, if there is a table of them.
    fn city(
        &mut self,
        buildings: &InputName,
        shelters: &InputName,
    ) -> Result<(City, Option<Vec<Shelter>>), Error> {
        let (values, kept) = (&self.request.values.reading, self.request.kept_columns());
        let buildings = self.source(buildings, values.building_columns.as_ref());
        let buildings = values.people.into_iter().fold(buildings, Source::count);
        let buildings = kept.buildings.of(narrowed(buildings, &values.building_where));
        let mut of_shelters = |name, columns, filters| {
            let source = kept.shelters.of(narrowed(self.source(name, columns), filters));
            values.blank_capacity.into_iter().fold(source, Source::amount_if_blank)
        };
        let shelters =
            of_shelters(shelters, values.shelter_columns.as_ref(), &values.shelter_where);
        let shelters = values.capacity.into_iter().fold(shelters, Source::amount);
        let Some(candidates) = &values.candidates else {
            return Ok((self.reader.city(&buildings, &shelters).map_err(Error::new)?, None));
        };
        let columns = values.candidate_columns.as_ref().or(values.shelter_columns.as_ref());
        let own = Some(&values.candidate_where).filter(|filters| !filters.is_empty());
        let more = of_shelters(candidates, columns, own.unwrap_or(&values.shelter_where));
        let more = values.capacity.into_iter().fold(more, Source::amount_without_column);
        let read = self.reader.city_with_candidates(&buildings, &shelters, &more);
        read.map(|(city, candidates)| (city, Some(candidates))).map_err(Error::new)
    }

    fn contest(&mut self, standard_input: impl Read) -> Result<(City, Plan), Error> {
        let (name, read) = match self.request.contest_file() {
            None => ("standard input".into(), contest::read(standard_input)),
            Some(name) => {
                self.names.push(name.to_owned());
                let stream = self.files.open(name).map_err(contest::Error::from);
                (name.display().to_string(), stream.and_then(contest::read))
            }
        };
        read.map_err(|error| match error {
            contest::Error::Malformed { line: 1, .. } => Error::new(format_args!(
                "{name}, {error}. A table goes with --buildings, --shelters or --plan"
            )),
            contest::Error::Malformed { .. } => Error::new(format_args!("{name}, {error}")),
            _ => Error::new(format_args!("{name}: {error}")),
        })
    }

    fn zone(&mut self, name: &InputName, city: &City) -> Result<Zone, Error> {
        let source = self.source(name, None);
        self.reader.shapes(&source, city).map(Zone::new).map_err(Error::new)
    }

    fn hazard(&mut self, name: &InputName, city: &City) -> Result<Zone, Error> {
        Some(self.zone(name, city)?).filter(Zone::has_area).ok_or_else(|| {
            let cause = "--hazard needs polygons, and it has only lines; --block takes those";
            Error::new(format_args!("{}: {cause}", name.0.display()))
        })
    }

    fn streets(&mut self, name: &InputName, city: &City) -> Result<Streets, Error> {
        let (source, controls) = (self.source(name, None), Controls::with(self.request.threads()));
        controls.install(|| Streets::open(&mut self.reader, &source, city)).map_err(Error::new)
    }
}

fn narrowed(source: Source, filters: &[Filter]) -> Source {
    filters.iter().cloned().fold(source, Source::only)
}

/// The further columns that a request needs.
#[derive(Default)]
pub(super) struct KeptColumns {
    pub buildings: Headers,
    /// Of the candidates too.
    pub shelters: Headers,
}

#[derive(Default)]
pub(super) struct Headers {
    pub texts: Vec<String>,
    pub counts: Vec<String>,
    pub marks: Vec<String>,
}

impl Headers {
    fn of(&self, source: Source) -> Source {
        let source = self.texts.iter().fold(source, Source::keep);
        let source = self.counts.iter().fold(source, Source::keep_counts);
        self.marks.iter().fold(source, Source::keep_marks)
    }
}

impl Request {
    pub(super) fn kept_columns(&self) -> KeptColumns {
        KeptColumns::default()
    }
}

#[derive(Default)]
struct Faults(Vec<String>);

impl Faults {
    fn note<T>(&mut self, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.0.push(error.to_string())).ok()
    }

    fn finish(self) -> Result<(), Error> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::new(self.0.join("\n"))) }
    }
}
