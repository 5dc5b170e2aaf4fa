//! The roles that columns play, and the headers that the user names for them.

use std::str::FromStr;

use super::note::Error;
use super::options::unknown;

/// Headers for the roles whose columns are not recognised, parsed from `role=header,…`.
///
/// The roles are `id name people capacity safe address phone door lat lon location x y building
/// shelter group time length width flow`. A header matches in any case, and a number that is no header means that column, counted from 1.
/// `id=#` numbers the rows.
///
/// ```
/// use evac_adapter::read::Columns;
///
/// assert!("id=School code,people=Enrolled".parse::<Columns>().is_ok());
/// assert!("pupils=Enrolled".parse::<Columns>().is_err());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(pub(super) Vec<(Role, String)>);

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
    Safe,
    Address,
    Phone,
    Door,
    Group,
    Length,
    Width,
    Flow,
}

/// In the order of declaration.
pub(super) const ROLES: [(Role, &str); 20] = [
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
    (Role::Safe, "safe"),
    (Role::Address, "address"),
    (Role::Phone, "phone"),
    (Role::Door, "door"),
    (Role::Group, "group"),
    (Role::Length, "length"),
    (Role::Width, "width"),
    (Role::Flow, "flow"),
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
    /// Of shapes. Only streets have roles.
    Layer,
}

impl Kind {
    pub fn option(self) -> &'static str {
        match self {
            Self::Buildings => "--building-columns",
            Self::Shelters => "--shelter-columns",
            Self::Plan => "--plan-columns",
            Self::Forbidden => "--forbid-columns",
            Self::Times => "--times-columns",
            Self::Layer => "--road-columns",
        }
    }

    /// For buildings or shelters.
    pub fn filter_option(self) -> &'static str {
        if self == Self::Buildings { "--building-where" } else { "--shelter-where" }
    }

    /// The role of the table's counts.
    pub fn count(self) -> Role {
        if self == Self::Shelters { Role::Capacity } else { Role::People }
    }

    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Buildings => &[Id, Name, People, Lat, Lon, Location, X, Y],
            Self::Shelters => {
                &[Id, Name, Capacity, Lat, Lon, Location, X, Y, Safe, Address, Phone, Door]
            }
            Self::Plan => &[Building, Shelter, People, Group],
            Self::Forbidden => &[Building, Shelter],
            Self::Times => &[Building, Shelter, Time],
            Self::Layer => &[Name, Length, Width, Flow],
        }
    }
}
