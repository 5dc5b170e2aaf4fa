//! A solved study.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Study;
use crate::Outcome;
use crate::domain::words::{count, minutes, plain};
use crate::job::{Answer, Request};
use crate::outcome::destinations::Fate;
use crate::report::public::{self, Wording};
use crate::report::study;
use crate::write::number::Number;
use crate::write::table::text_cell;

/// The answers to a study's scenarios.
#[derive(Debug)]
pub struct Comparison<'a> {
    pub(super) study: &'a Study,
    pub(super) answers: Vec<Answer<'a>>,
}

type Writer = fn(&Comparison<'_>, &mut dyn Write) -> io::Result<()>;

pub(super) fn outputs(request: &Request) -> impl Iterator<Item = (PathBuf, Writer)> {
    let asking = &request.values.asking;
    let all: [(_, Writer); _] = [
        (request.out_folder().map(|out| out.join("comparison.csv")), |it, out| it.csv(out)),
        (asking.report.clone().map(|name| name.0), |it, out| it.report(out)),
        (asking.public.clone().map(|name| name.0), |it, out| it.public(out)),
    ];
    all.into_iter().filter_map(|(path, writer)| Some((path?, writer)))
}

enum Cell {
    Blank,
    Text(String),
    Count(u64),
    Minutes(f64),
}

/// Its header in the CSV, and for people.
const COLUMNS: [[&str; 2]; 10] = [
    ["scenario", "Scenario"],
    ["verdict", "Given plan"],
    ["placed", "Placed"],
    ["unplaced", "Without a place"],
    ["cost", "Total time, person-minutes"],
    ["mean_minutes", "Mean trip, minutes"],
    ["longest_minutes", "Longest trip, minutes"],
    ["clear_minutes", "Time to clear, minutes"],
    ["opened", "Sites chosen"],
    ["buildings_differing", "Buildings with another shelter than in the first"],
];

impl<'a> Comparison<'a> {
    /// In the study's order.
    pub fn answers(&self) -> &[Answer<'a>] {
        &self.answers
    }

    /// Whether any scenario [has trouble](Answer::has_trouble).
    pub fn has_trouble(&self) -> bool {
        self.answers.iter().any(Answer::has_trouble)
    }

    /// Writes one of the study's [outputs](Study::outputs).
    ///
    /// # Errors
    /// Those of `out`, or if there is no such output.
    pub fn write(&self, output: &Path, mut out: impl Write) -> io::Result<()> {
        for (job, answer) in self.study.jobs().zip(&self.answers) {
            if let Some(own) = job.outputs().iter().find(|own| own.path() == output) {
                return answer.write(own, out);
            }
        }
        let found = outputs(&self.study.request).find(|(path, _)| path == output);
        found.ok_or(io::ErrorKind::NotFound)?.1(self, &mut out)
    }

    /// Writes what the program prints: each scenario's first line and the table, or JSON.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn print(&self, mut out: impl Write) -> io::Result<()> {
        let asking = &self.study.request.values.asking;
        if asking.json {
            for (index, answer) in self.answers.iter().enumerate() {
                out.write_all(if index == 0 { b"{\"scenarios\": [\n" } else { b"," })?;
                answer.json(&mut out)?;
            }
            return out.write_all(b"]}\n");
        }
        let table = self.table();
        for (answer, row) in self.answers.iter().zip(&table.rows) {
            writeln!(out, "{}", plain(&row[0]))?;
            if asking.explain {
                answer.print(&mut out)?;
            } else {
                writeln!(out, "  {}", answer.outcome().verdict_in_words())?;
            }
            for (label, cell) in table.columns.iter().zip(row).skip(1).filter(|it| !it.1.is_empty())
            {
                writeln!(out, "  {label:<50} {:>12}", plain(cell).to_string())?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn rows(&self) -> Vec<[Cell; COLUMNS.len()]> {
        let first = self
            .answers
            .first()
            .map(|answer| shelters_by_building(answer.outcome()))
            .unwrap_or_default();
        let row = |(index, (answer, (name, ..))): (usize, (&Answer<'_>, &(String, _, _)))| {
            let (outcome, best) = (answer.outcome(), answer.outcome().best());
            let choice = outcome.search.as_ref().and_then(|search| search.choice.as_ref());
            let opened = choice.map(|it| it.opened.iter().map(|&it| outcome.city().shelter_id(it)));
            let own = shelters_by_building(outcome);
            let differing =
                own.iter().filter(|(id, own)| first.get(*id).is_some_and(|it| it != *own));
            [
                Cell::Text(name.clone()),
                outcome.audit().map_or(Cell::Blank, |it| Cell::Text(it.verdict().name().into())),
                Cell::Count(best.people()),
                Cell::Count(outcome.people_unplaced()),
                Cell::Minutes(best.total_minutes()),
                Cell::Minutes(best.mean_minutes()),
                Cell::Minutes(best.longest_minutes()),
                outcome.time_to_clear().map_or(Cell::Blank, |it| Cell::Minutes(it.minutes)),
                opened.map_or(Cell::Blank, |ids| Cell::Text(ids.collect::<Vec<_>>().join("; "))),
                if index == 0 { Cell::Blank } else { Cell::Count(differing.count() as u64) },
            ]
        };
        self.answers.iter().zip(&self.study.jobs).enumerate().map(row).collect()
    }

    /// Without the columns that no scenario fills.
    fn table(&self) -> study::Comparison {
        let rows = self.rows();
        let is_filled = |&at: &usize| rows.iter().any(|row| !matches!(row[at], Cell::Blank));
        let filled: Vec<_> = (0..COLUMNS.len()).filter(is_filled).collect();
        let text = |cell: &Cell| match cell {
            Cell::Blank => String::new(),
            Cell::Text(text) => text.clone(),
            Cell::Count(number) => count(*number).to_string(),
            Cell::Minutes(number) => minutes(*number).to_string(),
        };
        study::Comparison {
            columns: filled.iter().map(|&at| COLUMNS[at][1].into()).collect(),
            rows: rows
                .iter()
                .map(|row| filled.iter().map(|&at| text(&row[at])).collect())
                .collect(),
        }
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut bytes =
            format!("\u{feff}{}\n", COLUMNS.map(|column| column[0]).join(",")).into_bytes();
        for (at, cell) in self.rows().iter().flat_map(|row| row.iter().enumerate()) {
            match cell {
                Cell::Blank => {}
                Cell::Text(text) => text_cell(&mut bytes, text)?,
                Cell::Count(number) => write!(bytes, "{number}")?,
                Cell::Minutes(number) => Number::from(*number).write(&mut bytes)?,
            }
            bytes.push(if at + 1 == COLUMNS.len() { b'\n' } else { b',' });
        }
        out.write_all(&bytes)
    }

    fn report(&self, out: &mut dyn Write) -> io::Result<()> {
        let pages: Vec<_> = self.answers.iter().map(Answer::page).collect();
        study::write(self.study.pages.about.title.as_deref(), &self.table(), &pages, out)
    }

    fn public(&self, out: &mut dyn Write) -> io::Result<()> {
        let pages: Vec<_> = self.answers.iter().map(Answer::page).collect();
        public::write(
            &pages,
            &self.study.pages.wording.clone().unwrap_or_else(Wording::english),
            out,
        )
    }
}

/// By ids, since scenarios may have different tables. `None` is no place.
fn shelters_by_building<'a>(outcome: &Outcome<'a>) -> HashMap<&'a str, Vec<Option<&'a str>>> {
    let (city, mut all) = (outcome.city(), HashMap::<_, Vec<_>>::new());
    for destination in outcome.destinations(false) {
        let shelter = match destination.fate {
            Fate::Goes { shelter, .. } => Some(city.shelter_id(shelter)),
            Fate::Unplaced { .. } => None,
        };
        let own = all.entry(city.building_id(destination.party.building)).or_default();
        if let Err(at) = own.binary_search(&shelter) {
            own.insert(at, shelter);
        }
    }
    all
}
