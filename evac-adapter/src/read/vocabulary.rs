//! Which column plays which role.

use super::columns::{Columns, Kind, ROLES, Role};
use super::file::{Row, wkt};
use super::header::{Header, columns_called, folded, formula_called};
use super::names;
use super::table::Table;
use super::value;

/// This many rows tell what a column holds.
const SAMPLE_ROWS: usize = 20;
/// Stands for the numbers of the rows, in place of a header.
const ROW_NUMBERS: &str = "#";

/// The name of a role that a header was before a Shapefile cut it. Too little of a count's name could
/// be the start of anything, as `evacuation` is.
pub(super) fn uncut(role: Role, header: &str) -> Option<&'static str> {
    let (names, share) = match role {
        Role::People => (&names::PEOPLE, 0.75),
        Role::Capacity => (&names::CAPACITY, 0.75),
        Role::Safe => (&names::SAFE, 0.5),
        _ => return None,
    };
    names.uncut(header, share).filter(|_| !names.has(&names::fold(header)))
}

/// Recognises the headers of one kind of table.
#[derive(Clone, Copy)]
pub(super) struct Vocabulary<'a> {
    pub kind: Kind,
    pub named: &'a Columns,
    /// The folded headers of the buildings' and the shelters' ids, which other tables tend to reuse.
    pub id_headers: [&'a str; 2],
    /// For a table that has both times and distances.
    pub prefers_distance: bool,
}

impl Vocabulary<'_> {
    /// How well a folded header suits a role; lower is better.
    fn rank(&self, role: Role, folded: &str) -> Option<usize> {
        const WEAKEST: usize = 100;
        let of_buildings = self.kind == Kind::Buildings;
        let reused = |own: usize| {
            let [own, other] = [self.id_headers[own], self.id_headers[1 - own]];
            (own == folded && own != other && !own.is_empty()).then_some(WEAKEST)
        };
        match role {
            // Layers give lengths and widths in any unit, and may call a flow of water so.
            Role::Length | Role::Width | Role::Flow => None,
            Role::Id if of_buildings => names::BUILDING_ID.rank(folded),
            Role::Id => names::SHELTER_ID.rank(folded),
            Role::Name if of_buildings => names::BUILDING_NAME.rank(folded),
            Role::Name => names::SHELTER_NAME.rank(folded),
            Role::People if of_buildings => names::PEOPLE.rank(folded),
            // On a par with `population`, which in a plan may be the whole building's.
            Role::People if names::ALLOCATION.has(folded) => Some(0),
            Role::People => names::PEOPLE.rank(folded),
            Role::Capacity => names::CAPACITY.rank(folded),
            Role::Safe => names::SAFE.rank(folded),
            Role::Address => names::ADDRESS.rank(folded),
            Role::Phone => names::PHONE.rank(folded),
            Role::Door => names::DOOR.rank(folded),
            Role::Group => (folded == "group").then_some(0),
            Role::Lat => names::LATITUDE.rank(folded),
            Role::Lon => names::LONGITUDE.rank(folded),
            Role::Location => names::LOCATION.rank(folded),
            Role::X => names::X.rank(folded),
            Role::Y => names::Y.rank(folded),
            Role::Building => names::BUILDING.rank(folded).or_else(|| reused(0)).or_else(|| {
                // A table of buildings with a column for the shelter is a plan too.
                (folded == "id" && self.id_headers[0] == "id").then_some(WEAKEST + 1)
            }),
            Role::Shelter => names::SHELTER.rank(folded).or_else(|| reused(1)),
            Role::Time => {
                let units = ["", "minutes", "mins", "min", "seconds", "secs", "sec", "s"];
                let mut units = units
                    .into_iter()
                    .chain(["metres", "meters", "m", "km", "miles", "ft", "hours", "h", "ms"]);
                units.find_map(|unit| {
                    let stem = folded.strip_suffix(unit)?;
                    let of_distance = if self.prefers_distance { 0 } else { WEAKEST };
                    let of_time = names::TIME.rank(stem).map(|rank| rank + 1);
                    of_time.or(names::DISTANCE.has(stem).then_some(of_distance))
                })
            }
        }
    }

    /// Finds the roles in a row that may be the header.
    pub fn apply<'h>(&self, header: &'h Row<'h>) -> Header<'h> {
        let folded: Vec<_> = folded(header);
        let mut columns: [Vec<usize>; ROLES.len()] = Default::default();
        let mut named = [false; ROLES.len()];
        let mut count_formula = None;
        for (role, wanted) in &self.named.0 {
            columns[*role as usize] = columns_called(header, &folded, wanted.trim());
            if *role == self.kind.count() && wanted.contains(['+', '*', '/']) {
                count_formula = formula_called(header, &folded, wanted).ok();
                columns[*role as usize] = count_formula.iter().map(|it| it.columns[0]).collect();
            }
            named[*role as usize] = true;
        }
        let taken = columns.concat();
        for &role in self.kind.roles().iter().filter(|&&role| !named[role as usize]) {
            let free = folded.iter().enumerate().filter(|(column, _)| !taken.contains(column));
            let ranked: Vec<_> = free.filter_map(|(c, f)| Some((self.rank(role, f)?, c))).collect();
            let best = ranked.iter().map(|&(rank, _)| rank).min();
            let equals = ranked.iter().filter(|&&(rank, _)| Some(rank) == best);
            columns[role as usize] = equals.map(|&(_, column)| column).collect();
        }
        for &role in self.kind.roles().iter().filter(|&&role| !named[role as usize]) {
            let is_cut = |&column: &usize| {
                uncut(role, header.text(column)).is_some() && !taken.contains(&column)
            };
            if columns[role as usize].is_empty() {
                columns[role as usize] = (0..folded.len()).filter(is_cut).collect();
            }
        }
        Header { kind: self.kind, row: header, columns, named, count_formula, sample: Vec::new() }
    }

    /// As [`Self::apply`], with some rows at hand to guess from.
    pub fn apply_to<'h>(&self, table: &'h Table<'h>) -> Header<'h> {
        Header { sample: table.first_rows(SAMPLE_ROWS), ..self.apply(&table.header) }
    }

    /// The columns that the user gave by their numbers.
    pub fn numbered(&self) -> impl Iterator<Item = (Role, usize)> {
        let column = |wanted: &str| wanted.trim().parse::<usize>().ok()?.checked_sub(1);
        self.named.0.iter().filter_map(move |(role, wanted)| Some((*role, column(wanted)?)))
    }

    /// How many roles a row has under their common names.
    pub fn known_count(&self, row: &Row<'_>) -> usize {
        Vocabulary { named: &Columns::default(), ..*self }.apply(row).role_count()
    }

    /// Whether a row holds a site, and so is no header, in the columns given by their numbers.
    pub fn is_data(&self, row: &Row<'_>) -> bool {
        self.numbered().any(|(role, column)| match (role, row.text(column)) {
            (Role::Lat | Role::Lon | Role::X | Role::Y, text) => {
                value::degrees(text, value::Axis::Latitude).is_some() || value::is_number(text)
            }
            (Role::Location, text) => wkt::is_wkt(text) || value::location(text, false).is_some(),
            // A year may head a column of people, and a site may be called School.
            (Role::People | Role::Capacity, text) if value::is_number(text) => {
                let header = self.apply(row);
                let is_by_name = |role: &&Role| {
                    **role != Role::Name
                        && header.has(**role)
                        && self.numbered().all(|(r, _)| r != **role)
                };
                self.kind.roles().iter().find(is_by_name).is_none()
            }
            _ => false,
        })
    }

    /// How much a row looks like the header of a table of sites, or the first row of one without.
    pub fn score(&self, row: &Row<'_>) -> usize {
        match self.is_data(row) {
            true => self.numbered().filter(|&(_, column)| column < row.cells.len()).count(),
            false => {
                let has_squares = folded(row).iter().any(|title| names::MESH.has(title));
                self.apply(row).role_count() + usize::from(has_squares)
            }
        }
    }

    /// Checks that every column that the user named exists and has a use here.
    pub fn check(&self, header: &Header<'_>) -> Vec<String> {
        let option = self.kind.option();
        let fault = |(role, wanted): &(Role, String)| {
            if !self.kind.roles().contains(role) {
                let roles: Vec<_> = self.kind.roles().iter().map(|role| role.name()).collect();
                Some(format!("{option} has no role {}. Use {}", role.name(), roles.join(", ")))
            } else if !header.has(*role) && (*role, wanted.trim()) != (Role::Id, ROW_NUMBERS) {
                let lacking = header.formula(wanted, option).err();
                lacking
                    .filter(|_| *role == self.kind.count())
                    .or(Some(header.unknown(wanted, option)))
            } else {
                None
            }
        };
        self.named.0.iter().filter_map(fault).collect()
    }
}
