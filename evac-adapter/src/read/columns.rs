//! Which column plays which role.

use std::str::FromStr;

use super::file::Row;
use super::names::{self, fold};
use super::note::{Error, Quoted, list};
use super::options::unknown;

/// Headers past this many columns are not looked at for a role.
const SEARCHED_COLUMNS: usize = 4096;

/// Headers for the roles whose columns are not recognised, parsed from `role=header,…`.
///
/// The roles are `id name people capacity lat lon location x y building shelter time`. A header
/// matches in any case, and a number that is no header means that column, counted from 1.
///
/// ```
/// use evac_adapter::read::Columns;
///
/// assert!("id=School code,people=Enrolled".parse::<Columns>().is_ok());
/// assert!("pupils=Enrolled".parse::<Columns>().is_err());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(Vec<(Role, String)>);

impl Columns {
    pub(super) fn names(&self, role: Role) -> bool {
        self.0.iter().any(|&(named, _)| named == role)
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut named: Vec<(Role, String)> = Vec::new();
        for part in text.split(',').filter(|part| !part.trim().is_empty()) {
            let Some((name, header)) = part.split_once('=') else {
                // The comma is part of a header, as in `location=lat,lon`.
                let (_, header) = named.last_mut().ok_or_else(|| unknown(part, "role=header"))?;
                header.extend([",", part]);
                continue;
            };
            let role = ROLES.iter().find(|(_, known)| known.eq_ignore_ascii_case(name.trim()));
            let roles = || format!("one of the roles {}", ROLES.map(|(_, name)| name).join(" "));
            let &(role, _) = role.ok_or_else(|| unknown(name, &roles()))?;
            if header.trim().is_empty() || named.iter().any(|&(earlier, _)| earlier == role) {
                return Err(unknown(part, "one header for each role"));
            }
            named.push((role, header.to_owned()));
        }
        Ok(Self(named))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Name,
    People,
    Capacity,
    Lat,
    Lon,
    Location,
    X,
    Y,
    Building,
    Shelter,
    Time,
}

/// In the order of declaration.
const ROLES: [(Role, &str); 12] = [
    (Role::Id, "id"),
    (Role::Name, "name"),
    (Role::People, "people"),
    (Role::Capacity, "capacity"),
    (Role::Lat, "lat"),
    (Role::Lon, "lon"),
    (Role::Location, "location"),
    (Role::X, "x"),
    (Role::Y, "y"),
    (Role::Building, "building"),
    (Role::Shelter, "shelter"),
    (Role::Time, "time"),
];

impl Role {
    pub fn name(self) -> &'static str {
        ROLES[self as usize].1
    }
}

/// What a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Buildings,
    Shelters,
    Plan,
    Forbidden,
    Times,
}

impl Kind {
    pub fn option(self) -> &'static str {
        match self {
            Self::Buildings => "--building-columns",
            Self::Shelters => "--shelter-columns",
            Self::Plan => "--plan-columns",
            Self::Forbidden => "--forbid-columns",
            Self::Times => "--times-columns",
        }
    }

    fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Buildings => &[Id, Name, People, Lat, Lon, Location, X, Y],
            Self::Shelters => &[Id, Name, Capacity, Lat, Lon, Location, X, Y],
            Self::Plan => &[Building, Shelter, People],
            Self::Forbidden => &[Building, Shelter],
            Self::Times => &[Building, Shelter, Time],
        }
    }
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
            Role::Id if of_buildings => names::BUILDING_ID.rank(folded),
            Role::Id => names::SHELTER_ID.rank(folded),
            Role::Name if of_buildings => names::BUILDING_NAME.rank(folded),
            Role::Name => names::SHELTER_NAME.rank(folded),
            Role::People if of_buildings => names::PEOPLE.rank(folded),
            // On a par with `population`, which in a plan may be the whole building's.
            Role::People if names::ALLOCATION.has(folded) => Some(0),
            Role::People => names::PEOPLE.rank(folded),
            Role::Capacity => names::CAPACITY.rank(folded),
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
                let mut units = units.into_iter().chain(["metres", "meters", "m"]);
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
        let folded: Vec<_> = header.texts().take(SEARCHED_COLUMNS).map(fold).collect();
        let mut columns: [Vec<usize>; ROLES.len()] = Default::default();
        let mut named = [false; ROLES.len()];
        for (role, wanted) in &self.named.0 {
            columns[*role as usize] = columns_called(header, &folded, wanted.trim());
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
        Header { kind: self.kind, row: header, columns, named }
    }

    /// Checks that every column that the user named exists and has a use here.
    pub fn check(&self, header: &Header<'_>) -> Vec<String> {
        let option = self.kind.option();
        let fault = |(role, wanted): &(Role, String)| {
            if !self.kind.roles().contains(role) {
                let roles: Vec<_> = self.kind.roles().iter().map(|role| role.name()).collect();
                Some(format!("{option} has no role {}. Use {}", role.name(), roles.join(", ")))
            } else if !header.has(*role) {
                let (wanted, headers) = (Quoted(wanted), header.listed());
                Some(format!("{option} names {wanted}, but the headers are {headers}"))
            } else {
                None
            }
        };
        self.named.0.iter().filter_map(fault).collect()
    }
}

/// The columns that match most exactly.
fn columns_called(header: &Row<'_>, folded: &[String], wanted: &str) -> Vec<usize> {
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

/// A header row, with the columns that suit each role best.
pub(super) struct Header<'h> {
    kind: Kind,
    row: &'h Row<'h>,
    columns: [Vec<usize>; ROLES.len()],
    named: [bool; ROLES.len()],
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
        self.columns.iter().filter(|columns| !columns.is_empty()).count()
    }

    /// The role's column, if any; a fault if several suit it equally.
    pub fn optional(&self, role: Role) -> Result<Option<usize>, String> {
        let columns = &self.columns[role as usize];
        if columns.len() < 2 {
            return Ok(self.first(role));
        }
        let (option, role) = (self.kind.option(), role.name());
        let headers = list(columns.iter().map(|&column| self.row.text(column)));
        let twins = self.row.text(columns[0]) == self.row.text(columns[1]);
        let choice =
            if twins { format!("{}, its number", columns[0] + 1) } else { "HEADER".into() };
        Err(format!("{headers} could each be the {role}. Choose with {option} {role}={choice}"))
    }

    pub fn required(&self, role: Role) -> Result<usize, String> {
        let name = role.name();
        self.optional(role)?.ok_or_else(|| self.missing(name, &format!("{name}=HEADER")))
    }

    pub fn missing(&self, what: &str, remedy: &str) -> String {
        let (headers, option) = (self.listed(), self.kind.option());
        format!("no column for the {what} among {headers}. Name it with {option} {remedy}")
    }

    fn listed(&self) -> String {
        list(self.row.texts().filter(|text| !text.is_empty()))
    }
}
