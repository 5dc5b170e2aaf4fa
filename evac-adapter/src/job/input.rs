//! Reads everything that a request names.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use super::compounds::Resize;
use super::messages::{Error, Warnings};
use super::request::Request;
use super::settings::Values;
use super::values::{InputName, Metric};
use crate::domain::streets::Streets;
use crate::domain::words::{self, counted};
use crate::domain::zone::Rule;
use crate::domain::zone::cut::{Cut, cuts};
use crate::read::{self, Columns, Files, Filter, Reader, Source, XyUnit};
use crate::scenario::control::Controls;
use crate::scenario::crowds::Lines;
use crate::scenario::question::Vanished;
use crate::{Arrival, Assignment, Building, City, Group, Plan, Shelter, Travel, Zone, contest};

/// So many of the rows that are left out of a file are listed, without `--explain`.
const LISTED_SKIPS: usize = 5;

#[derive(Debug)]
pub(super) struct Input {
    pub city: City,
    pub plan: Option<Plan>,
    /// The routes that it has.
    pub lines: Arc<Lines>,
    /// What the plan names that the tables lack.
    pub vanished: Arc<Vanished>,
    pub candidates: Option<Vec<Shelter>>,
    /// By a table of times.
    pub table: Option<Travel>,
    pub streets: Option<Streets>,
    pub forbidden: Vec<(Building, Shelter)>,
    pub closed: Vec<Shelter>,
    /// With only an arrival, where it arrives.
    pub hazards: Vec<Zone>,
    pub arrival: Option<Arrival>,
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
    let mut of_exits = Warnings::new();
    let mut loader = Loader { request, files, reader, names, admitted: BTreeSet::new() };
    let input = loader.all(standard_input, &mut of_exits);
    warnings.add_folded(loader.reader.warnings(), request.values.asking.explain);
    warnings.add(of_exits.iter());
    if let (Ok(Input { city, .. }), excluded @ [_, ..]) =
        (&input, &loader.reader.admitted().collect::<Vec<_>>()[..])
    {
        let shelters = words::shelters(city, excluded, 3);
        warnings.add([format!("the plan uses shelters that --shelter-where excludes, which count as closed: {shelters}")]);
    }
    if let Ok(Input { city, hazards, candidates, .. }) = &input {
        let doubts = || {
            hazard_doubts(city, hazards, candidates.as_deref(), request.values.reading.hazard_rule)
        };
        warnings.add(Controls::with(request.threads()).install(doubts));
    }
    input
}

fn reader(values: &Values) -> Reader {
    let mut reader = Reader::new()
        .skip_incomplete(values.reading.skip_incomplete)
        .accept_partial(values.reading.accept_partial)
        .accept_uncalculated(values.reading.accept_uncalculated)
        .positions_optional(values.reading.times.is_some())
        .without_streets(values.reading.roads.is_none())
        .keep_outlines(
            values.asking.out.is_some()
                || values.asking.report.is_some()
                || !values.reading.hazard.is_empty(),
        );
    reader = values.reading.join.into_iter().fold(reader, |reader, metres| reader.join(metres.0));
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
    /// Shelters that the filters exclude, but that the plan uses.
    admitted: BTreeSet<String>,
}

impl Loader<'_> {
    fn source(&mut self, name: &InputName, columns: Option<&Columns>) -> Source {
        let source = self.files.source(&name.0).columns(columns.cloned().unwrap_or_default());
        self.names.extend(source.parts());
        source
    }

    fn all(
        &mut self,
        mut standard_input: impl Read,
        of_exits: &mut Warnings,
    ) -> Result<Input, Error> {
        let values = &self.request.values;
        let ((mut city, candidates), mut plan) = match &values.reading.buildings {
            Some(buildings) => (self.city(buildings, values.reading.shelters.as_ref())?, None),
            _ => {
                self.contest(&mut standard_input).map(|(city, plan)| ((city, None), Some(plan)))?
            }
        };

        // The rest only depends on the city, so the faults of all of it are reported together.
        let (mut faults, mut vanished) = (Faults::default(), None);
        let hazards =
            values.reading.hazard.iter().filter_map(|it| faults.note(self.hazard(it, &city)));
        let mut hazards: Vec<_> = hazards.collect();
        let arrival =
            values.reading.arrival.as_ref().and_then(|it| faults.note(self.arrival(it, &city)));
        hazards.extend(
            arrival.iter().filter(|_| values.reading.hazard.is_empty()).map(|it| it.zone.clone()),
        );
        let blocks =
            values.reading.block.iter().filter_map(|it| faults.note(self.block(it, &city)));
        let (blocks, mut streets): (Vec<_>, _) = (blocks.collect(), None);
        if values.asking.to_safety {
            // Plans and rules may name the exits.
            std::mem::take(&mut faults).finish()?;
            streets = self.open_streets(&city, &blocks)?;
        }
        if let Some(streets) = &streets {
            let add = || super::safety::with_exits(city, streets, &hazards, of_exits);
            city = Controls::with(self.request.threads()).install(add)?;
        }
        for Resize(id, places) in &values.asking.resize {
            let fail = |error: &dyn Display| Error::new(format_args!("--resize: {error}"));
            let shelter = read::find_shelter(&city, id).map_err(|error| fail(&error))?;
            let places =
                if let read::Amount::Exactly(places) = *places { Some(places) } else { None };
            city = city.resized(shelter, places).map_err(|error| fail(&error))?;
        }
        let mut lines = Lines::new();
        if let Some(name) = &values.reading.plan {
            let source = self.source(name, values.reading.plan_columns.as_ref());
            let read = faults.note(self.plan(&source, &city));
            if let Some(read) = read {
                (plan, vanished, lines) = (Some(read.0), Some(read.1), read.2);
            }
        }
        // To leave out a plan's trips to an excluded shelter would hide that it is unsafe. So the
        // tables are read again with those shelters, which are then closed.
        if self.admitted.is_empty() && !self.reader.excluded_in_plans().is_empty() {
            self.admitted = self.reader.excluded_in_plans().clone();
            (self.reader, self.names) = (reader(values), Vec::new());
            *of_exits = Warnings::new();
            return self.all(standard_input, of_exits);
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
        let closed = values.asking.close.iter().filter_map(|id| faults.note(find(id)));
        let closed = closed.chain(self.reader.admitted()).collect();
        faults.finish()?;

        // The streets take longest, so they wait until all else is known to be right.
        let streets =
            streets.map_or_else(|| self.open_streets(&city, &blocks), |it| Ok(Some(it)))?;
        Ok(Input {
            streets,
            table: times.map(Travel::table),
            skipped: self.reader.skipped(),
            names: std::mem::take(&mut self.names),
            city,
            plan,
            lines: Arc::new(lines),
            vanished: Arc::new(vanished.unwrap_or_default()),
            candidates,
            forbidden,
            closed,
            hazards,
            arrival,
        })
    }

    /// With the candidates, if there is a table of them.
    fn city(
        &mut self,
        buildings: &InputName,
        shelters: Option<&InputName>,
    ) -> Result<(City, Option<Vec<Shelter>>), Error> {
        let (values, kept) = (&self.request.values.reading, self.request.kept_columns());
        let buildings = self.source(buildings, values.building_columns.as_ref());
        let buildings = values.people.into_iter().fold(buildings, Source::count);
        let buildings = kept.buildings.of(narrowed(buildings, &values.building_where));
        let mut of_shelters = |name, columns, filters| {
            let source = kept.shelters.of(narrowed(self.source(name, columns), filters));
            let source = source.admit(self.admitted.clone());
            values.blank_capacity.into_iter().fold(source, Source::amount_if_blank)
        };
        let shelters = shelters.map(|name| {
            let source = of_shelters(name, values.shelter_columns.as_ref(), &values.shelter_where);
            values.capacity.into_iter().fold(source, Source::amount)
        });
        let more = values.candidates.as_ref().map(|name| {
            let columns = values.candidate_columns.as_ref().or(values.shelter_columns.as_ref());
            let own = Some(&values.candidate_where).filter(|filters| !filters.is_empty());
            let more = of_shelters(name, columns, own.unwrap_or(&values.shelter_where));
            let more = own.into_iter().fold(more, |more, _| more.filtered_by("--candidate-where"));
            values.capacity.into_iter().fold(more, Source::amount_without_column)
        });
        let read = self.reader.tables(&buildings, shelters.as_ref(), more.as_ref());
        read.map(|(city, candidates)| (city, more.map(|_| candidates))).map_err(Error::new)
    }

    fn plan(&mut self, source: &Source, city: &City) -> Result<(Plan, Vanished, Lines), Error> {
        let (groups, is_outdated) = (self.request.group_names(), self.request.values.asking.update);
        // The groups' columns are kept in their order, and the others come last.
        let headers = self.request.kept_columns().buildings.counts;
        let group = |(at, name): (usize, _)| read::PlanGroup {
            name,
            people: headers.get(at).map(String::as_str),
        };
        let groups: Vec<_> = groups.into_iter().enumerate().map(group).collect();
        let read =
            self.reader.plan_by_group(source, city, &groups, is_outdated).map_err(Error::new)?;
        let trips = read
            .rows
            .iter()
            .map(|&(trip, group)| Assignment { group: group.map(Group::new), ..trip });
        let (buildings, shelters) = (read.vanished_buildings, read.vanished_shelters);
        Ok((
            Plan::new(trips.clone()).map_err(Error::new)?,
            Vanished { buildings, shelters, people: read.lost },
            trips.map(|trip| trip.key()).zip(read.routes).filter(|it| it.1.len() > 1).collect(),
        ))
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

    fn block(&mut self, name: &InputName, city: &City) -> Result<Zone, Error> {
        let source = narrowed(self.source(name, None), &self.request.values.reading.block_where);
        self.reader.block(&source, city).map_err(Error::new)
    }

    fn hazard(&mut self, name: &InputName, city: &City) -> Result<Zone, Error> {
        let values = &self.request.values.reading;
        let source = narrowed(self.source(name, None), &values.hazard_where);
        let zone = self.reader.hazard(&source, city).map_err(Error::new)?;
        Ok(Zone { rule: values.hazard_rule.unwrap_or_default(), ..zone })
    }

    fn arrival(&mut self, name: &InputName, city: &City) -> Result<Arrival, Error> {
        let source = self.source(name, None);
        let arrival = match self.reader.raster(&source, city).map_err(Error::new)? {
            Some(raster) => {
                let reached = source.only("value>=0".parse().map_err(Error::new)?);
                Arrival::of_raster(raster, self.reader.hazard(&reached, city).map_err(Error::new)?)
            }
            None => {
                let read = self.reader.shapes_with_numbers(&source, city, "minutes", "--arrival");
                let ((all, numbers), mut timed) = (read.map_err(Error::new)?, read::Shapes::new());
                for (kind, owner, points) in
                    all.parts().filter(|part| numbers[part.1 as usize].is_some())
                {
                    timed.push(kind, owner, points);
                }
                let minutes: Vec<_> =
                    timed.polygons().filter_map(|it| numbers[it.owner()]).collect();
                match timed.lines().next() {
                    Some(_) => Err(crate::Error::mismatch(
                        "it has lines, which have no inside; give polygons or a raster",
                    )),
                    None => Arrival::new(&timed, &minutes),
                }
            }
        };
        arrival.map_err(|error| Error::new(format_args!("{}: {error}", name.0.display())))
    }

    fn open_streets(&mut self, city: &City, blocks: &[Zone]) -> Result<Option<Streets>, Error> {
        let Some(name) = &self.request.values.reading.roads else { return Ok(None) };
        Ok(Some(blocks.iter().cloned().fold(self.streets(name, city)?, Streets::block)))
    }

    fn streets(&mut self, name: &InputName, city: &City) -> Result<Streets, Error> {
        let (values, controls) =
            (&self.request.values.reading, Controls::with(self.request.threads()));
        let source = narrowed(self.source(name, values.road_columns.as_ref()), &values.road_where);
        controls.install(|| Streets::open(&mut self.reader, &source, city)).map_err(Error::new)
    }
}

/// What the hazards do that their user may not expect.
fn hazard_doubts(
    city: &City,
    hazards: &[Zone],
    candidates: Option<&[Shelter]>,
    rule: Option<Rule>,
) -> Vec<String> {
    let (buildings, mut doubts) = (&city.buildings, Vec::new());
    let outside = |points: Vec<_>| {
        Zone::any_covers(hazards, &points, city.is_geographic()).into_iter().map(|it| !it)
    };
    if hazards.is_empty() {
        return doubts;
    } else if rule.is_none() {
        let mut cut = cuts(hazards, buildings);
        cut.retain(|cut| cut.share > 0.0 && buildings.counts[cut.site] > 0);
        let mut is_dry = outside(cut.iter().map(|cut| buildings.points[cut.site]).collect());
        cut.retain(|_| is_dry.next() == Some(true));
        let people = |cut: &Cut| cut.share * buildings.counts[cut.site] as f64;
        doubts.extend((!cut.is_empty()).then(|| format!(
            "the hazard cuts {} outside it, so their people stay, though by area it covers about {}. \
             Give --hazard-rule area or --hazard-rule touch",
            counted(cut.len() as u64, "polygon whose centre is", "polygons whose centres are"),
            words::people(cut.iter().map(people).sum::<f64>().ceil() as u64),
        )));
    } else if rule != Some(Rule::Centre) && buildings.outlines.is_empty() {
        doubts.push("--hazard-rule has no effect, since the buildings are not polygons".into());
    }
    let mut lost = candidates.unwrap_or_default().to_vec();
    let mut is_dry = outside(lost.iter().map(|it| city.shelters.points[it.index()]).collect());
    lost.retain(|it| is_dry.next() == Some(false) && !city.shelters.is_safe(it.index()));
    doubts.extend((!lost.is_empty()).then(|| format!(
        "the hazard closes {}: {}. If they are towers or upper floors, give them a column safe that says yes",
        counted(lost.len() as u64, "candidate", "candidates"),
        words::shelters(city, &lost, 3),
    )));
    doubts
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
