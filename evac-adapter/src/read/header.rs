//! A header with its roles found, and the messages for those that are not.

use std::cmp::Reverse;

use super::columns::{Kind, ROLES, Role};
use super::count_words::mentions_area;
use super::counts::Formula;
use super::file::{Row, wkt};
use super::guess::{Likelihood, likelihood};
use super::names::fold;
use super::note::{Quoted, list};
use super::value;

/// Headers past this many columns are not looked at for a role.
const SEARCHED_COLUMNS: usize = 4096;

/// A cell that holds a shape must not pass for the header "point".
pub(super) fn folded(header: &Row<'_>) -> Vec<String> {
    let fold = |text| if wkt::is_wkt(text) { String::new() } else { fold(text) };
    header.texts().take(SEARCHED_COLUMNS).map(fold).collect()
}

/// The columns that match most exactly.
pub(super) fn columns_called(header: &Row<'_>, folded: &[String], wanted: &str) -> Vec<usize> {
    let (lower, loose) = (wanted.to_lowercase(), fold(wanted));
    let tests: [&dyn Fn(usize) -> bool; 4] = [
        &|column| header.text(column) == wanted,
        &|column| header.text(column).to_lowercase() == lower,
        &|column| !loose.is_empty() && folded[column] == loose && !wanted.contains(['(', '[']),
        &|column| wanted.parse() == Ok(column + 1),
    ];
    let matches = tests.map(|test| (0..folded.len()).filter(|&c| test(c)).collect::<Vec<_>>());
    matches.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// The columns of a count that the user named: a header spelt just so, or else a formula, or else
/// a header spelt loosely. `Err` is the header that is lacking.
pub(super) fn formula_called<'w>(
    header: &Row<'_>,
    folded: &[String],
    wanted: &'w str,
) -> Result<Formula, &'w str> {
    let find = |text: &str| {
        let is_exact = |&column: &usize| header.text(column).to_lowercase() == text.to_lowercase();
        let found = Some(columns_called(header, folded, text)).filter(|found| found.len() == 1)?;
        // Folding drops the signs, and would take `area/2` for `area2`.
        Some(found[0]).filter(|column| is_exact(column) || !text.contains(['+', '*', '/']))
    };
    Formula::parse(wanted, find)
}

/// A header row, with the columns that suit each role best.
pub(super) struct Header<'h> {
    pub kind: Kind,
    /// The first rows below it, if a whole table was at hand.
    pub sample: Vec<Row<'h>>,
    pub row: &'h Row<'h>,
    pub columns: [Vec<usize>; ROLES.len()],
    pub named: [bool; ROLES.len()],
    /// That of the count, if the user gave one. Its first column then stands in `columns`.
    pub count_formula: Option<Formula>,
}

impl Header<'_> {
    pub fn has(&self, role: Role) -> bool {
        self.first(role).is_some()
    }

    pub fn first(&self, role: Role) -> Option<usize> {
        self.columns[role as usize].first().copied()
    }

    pub fn is_named(&self, role: Role) -> bool {
        self.named[role as usize]
    }

    pub fn role_count(&self) -> usize {
        // A title block has an address and a telephone too.
        let is_telling =
            |role| ![Role::Address, Role::Phone, Role::Door, Role::Group].contains(role);
        ROLES.iter().filter(|(role, _)| is_telling(role) && self.has(*role)).count()
    }

    /// The role's column, if any; a fault if several suit it equally.
    pub fn optional(&self, role: Role) -> Result<Option<usize>, String> {
        let columns = &self.columns[role as usize];
        if columns.len() < 2 {
            return Ok(self.first(role));
        }
        // Whole degrees may stand beside their minutes and seconds, and then the angle in full.
        let has_decimals = |&&column: &&usize| {
            self.sample.iter().any(|row| {
                value::rough_number(row.text(column)).is_some_and(|it| it.fract() != 0.0)
            })
        };
        let is_angle = |&&column: &&usize| {
            has_decimals(&&column)
                && !["초", "분", "秒", "分", "sec", "min"]
                    .iter()
                    .any(|it| self.row.text(column).to_lowercase().contains(it))
        };
        if let ([column], Role::Lat | Role::Lon) =
            (&columns.iter().filter(is_angle).collect::<Vec<_>>()[..], role)
        {
            return Ok(Some(**column));
        }
        let (option, role) = (self.kind.option(), role.name());
        let headers = list(columns.iter().map(|&column| self.row.text(column)));
        let samples = self.shown(columns.iter().copied());
        let twins = self.row.text(columns[0]) == self.row.text(columns[1]);
        let choice = if twins {
            format!("{role}={}, its number", columns[0] + 1)
        } else {
            format!("{role}=HEADER")
        };
        Err(format!(
            "{headers} could each be the {role}. Choose one, as with {option} {choice}{samples}"
        ))
    }

    pub fn required(&self, role: Role) -> Result<usize, String> {
        self.optional(role)?.ok_or_else(|| {
            let (name, ranked) = (role.name(), self.ranked(&[role]));
            let guess = self.guess(role).unwrap_or("HEADER");
            let or = match (self.kind, role) {
                (Kind::Buildings, Role::People) => {
                    ", or give each building the same with --people N"
                }
                (_, Role::Capacity) => ", or give each shelter the same with --capacity N",
                _ => "",
            };
            let remedy = format!("{}{or}", argument(&format!("{name}={guess}")));
            self.missing(name, &ranked, &remedy) + &self.samples(role, &ranked)
        })
    }

    /// The people or the capacity.
    pub fn count(&self) -> Result<Formula, String> {
        self.count_formula
            .clone()
            .map_or_else(|| self.required(self.kind.count()).map(Formula::of), Ok)
    }

    pub fn missing_position(&self) -> String {
        let pair = |roles: [Role; 2]| {
            let [a, b] = roles.map(|role| self.guess(role));
            let (a, b) = a.zip(b).filter(|(a, b)| a != b)?;
            Some(argument(&format!("{}={a},{}={b}", roles[0].name(), roles[1].name())))
        };
        let guess = pair([Role::Lat, Role::Lon]).or_else(|| pair([Role::X, Role::Y]));
        let guess =
            guess.unwrap_or_else(|| "lat=HEADER,lon=HEADER (or x and y, or location)".into());
        let ranked = self.ranked(&[Role::Lat, Role::Lon, Role::X, Role::Y]);
        self.missing("position", &ranked, &format!("{guess}, or give --times"))
    }

    /// The one column that `option` names.
    pub fn called(&self, wanted: &str, option: &str) -> Result<usize, String> {
        match columns_called(self.row, &folded(self.row), wanted)[..] {
            [] => Err(self.unknown(wanted, option)),
            [column] => Ok(column),
            [first, ..] => Err(format!(
                "{option} names {}, which heads several columns. Give its number, such as {}",
                Quoted(wanted),
                first + 1
            )),
        }
    }

    /// The count that `option` names.
    pub fn formula(&self, wanted: &str, option: &str) -> Result<Formula, String> {
        formula_called(self.row, &folded(self.row), wanted).or_else(|lacking| {
            self.called(lacking, option).and_then(|_| Err(self.unknown(wanted, option)))
        })
    }

    pub fn unknown(&self, wanted: &str, option: &str) -> String {
        let (mut columns, loose): (Vec<_>, _) = (self.titled().collect(), fold(wanted));
        let distance = |&column: &usize| strsim::osa_distance(&fold(self.row.text(column)), &loose);
        columns.sort_by_cached_key(distance);
        let nearest =
            columns.first().filter(|column| 2 * distance(column) <= loose.chars().count());
        let nearest = nearest.map_or(String::new(), |&column| {
            format!("; the nearest spelling is {}", Quoted(self.row.text(column)))
        });
        format!(
            "{option} names {}, but the headers are {}{nearest}",
            Quoted(wanted),
            self.listed(&columns)
        )
    }

    fn missing(&self, what: &str, ranked: &[usize], remedy: &str) -> String {
        let (headers, option) = (self.listed(ranked), self.kind.option());
        let is_data = self.row.texts().filter(|text| value::is_number(text)).count() >= 2;
        let or = if is_data { ". If there is no header, give the columns' numbers" } else { "" };
        format!("no column for the {what} among {headers}. Name it with {option} {remedy}{or}")
    }

    fn titled(&self) -> impl Iterator<Item = usize> {
        (0..self.row.cells.len().min(SEARCHED_COLUMNS)).filter(|&c| !self.row.text(c).is_empty())
    }

    fn likelihood(&self, role: Role, column: usize) -> Likelihood {
        let title = self.row.text(column);
        match title == "geometry" || self.columns.iter().any(|taken| taken.contains(&column)) {
            true => Likelihood::None,
            false => likelihood(role, title, column, &self.sample),
        }
    }

    /// The columns that have a header, the likeliest for any of these roles first.
    fn ranked(&self, roles: &[Role]) -> Vec<usize> {
        let mut columns: Vec<_> = self.titled().collect();
        columns
            .sort_by_cached_key(|&c| Reverse(roles.iter().map(|&r| self.likelihood(r, c)).max()));
        columns
    }

    /// The one column whose header and cells both suit the role. People type what they are offered.
    fn guess(&self, role: Role) -> Option<&str> {
        let mut likely =
            self.titled().filter(|&it| self.likelihood(role, it) == Likelihood::Likely);
        let only = likely.next().filter(|_| likely.next().is_none());
        only.map(|column| self.row.text(column)).filter(|title| !value::is_number(title))
    }

    /// A sentence on what the columns hold that could be a count or a time, if there are any.
    fn samples(&self, role: Role, ranked: &[usize]) -> String {
        let is_numeric =
            |&column: &usize| self.sample.iter().any(|row| value::is_number(row.text(column)));
        let is_free = |column: &usize| {
            self.row.text(*column) != "geometry"
                && !self.columns.iter().any(|it| it.contains(column))
        };
        let is_wanted = matches!(role, Role::People | Role::Capacity | Role::Time);
        let columns: Vec<_> = ranked
            .iter()
            .copied()
            .filter(is_free)
            .filter(is_numeric)
            .filter(|_| is_wanted)
            .collect();
        let area = columns
            .iter()
            .map(|&it| self.row.text(it))
            .find(|it| role == Role::Capacity && mentions_area(it));
        let by_area = area.map(|title| {
            format!(
                ". For 3.5 of an area to each person, give {}",
                Quoted(&format!("capacity={title}/3.5"))
            )
        });
        self.shown(columns.into_iter()) + &by_area.unwrap_or_default()
    }

    /// A sentence with the first cells of the first of these columns, or nothing.
    fn shown(&self, columns: impl Iterator<Item = usize>) -> String {
        let show = |column: usize| {
            let cells = self.sample.iter().map(|row| row.text(column)).filter(|it| !it.is_empty());
            Some(list(cells.take(3)))
                .filter(|it| !it.is_empty())
                .map(|it| format!("{} holds {it}", Quoted(self.row.text(column))))
        };
        let shown: Vec<_> = columns.filter_map(show).take(6).collect();
        if shown.is_empty() { String::new() } else { format!(". {}", shown.join("; ")) }
    }

    /// All headers in their own order, or if they are many the first of these.
    fn listed(&self, ranked: &[usize]) -> String {
        let mut columns = ranked.to_vec();
        if columns.len() <= 12 {
            columns.sort_unstable();
        }
        columns.dedup_by_key(|column| self.row.text(*column));
        list(columns.into_iter().map(|column| self.row.text(column)))
    }
}

/// An option's value as it would be typed.
fn argument(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "=,_-.".contains(letter);
    if text.len() <= 60 && text.chars().all(is_plain) {
        text.into()
    } else {
        Quoted(text).to_string()
    }
}
