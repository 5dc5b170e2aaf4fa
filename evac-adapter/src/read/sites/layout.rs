//! Where a table of sites keeps its ids, counts and positions.

use crate::read::columns::{Header, Kind, Role, Vocabulary};
use crate::read::file::{Geometry, Origin};
use crate::read::names::{self, fold, words};
use crate::read::note::Quoted;
use crate::read::options::{Settings, XyUnit};
use crate::read::table::Table;
use crate::read::value;

pub(super) struct Layout {
    pub id: Option<usize>,
    /// The header only hints at ids, so the column serves only if its cells are distinct.
    pub is_id_guessed: bool,
    pub name: Option<usize>,
    pub count: usize,
    pub position: Position,
    pub unconfirmed_xy: Option<[usize; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Absent,
    Degrees { lat: usize, lon: usize },
    Location { column: usize, longitude_first: bool },
    Plane { x: usize, y: usize },
}

impl Position {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Absent => vec![],
            Self::Location { column, .. } => vec![column],
            Self::Degrees { lat: a, lon: b } | Self::Plane { x: a, y: b } => vec![a, b],
        }
    }
}

const FORMS: [&[Role]; 3] = [&[Role::Lat, Role::Lon], &[Role::X, Role::Y], &[Role::Location]];

pub(super) fn has_position(header: &Header<'_>) -> bool {
    FORMS.iter().any(|form| form.iter().all(|&role| header.has(role)))
}

impl Layout {
    pub fn new(
        table: &Table<'_>,
        vocabulary: Vocabulary<'_>,
        count: Role,
        settings: Settings,
    ) -> Result<Self, Vec<String>> {
        let header = vocabulary.apply(&table.header);
        let misnamed = vocabulary.check(&header);
        if !misnamed.is_empty() {
            return Err(misnamed);
        }
        let found = (header.optional(Role::Id), header.required(count));
        let (id, count, position) =
            match (found, position(table, &header, settings, vocabulary.kind)) {
                ((Ok(id), Ok(count)), Ok(position)) => (id, count, position),
                ((id, count), position) => {
                    return Err([id.err(), count.err(), position.err()]
                        .into_iter()
                        .flatten()
                        .collect());
                }
            };
        // GIS programs export an `id` column whether or not anybody filled it in.
        let id =
            id.filter(|&id| header.is_named(Role::Id) || any_cell(table, id, |t| !t.is_empty()));
        let name = header.first(Role::Name);
        let is_taken = name == Some(0) || count == 0 || position.columns().contains(&0);
        let is_id_guessed = id.is_none() && !is_taken && hints_at_ids(table.header.text(0));
        let is_confirmed = settings.xy.is_some() || header.is_named(Role::X);
        let unconfirmed_xy = match position {
            Position::Plane { x, y } if !is_confirmed => Some([x, y]),
            _ => None,
        };
        let id = id.or(is_id_guessed.then_some(0));
        Ok(Self { id, is_id_guessed, name, count, position, unconfirmed_xy })
    }
}

fn hints_at_ids(header: &str) -> bool {
    let folded = fold(header);
    let is_postal = folded.contains("zip") || folded.contains("post");
    (folded.ends_with("code") && !is_postal)
        || names::SHELTER.has(&folded)
        || words(header).iter().any(|word| word == "id")
}

fn any_cell(table: &Table<'_>, column: usize, test: impl Fn(&str) -> bool) -> bool {
    let mut found = false;
    table.peek(|row| {
        found = test(row.text(column));
        !found
    });
    found
}

/// What the user named comes first, then the geometry, and then the forms in their order.
fn position(
    table: &Table<'_>,
    header: &Header<'_>,
    settings: Settings,
    kind: Kind,
) -> Result<Position, String> {
    let named = FORMS.into_iter().find(|form| form.iter().any(|&role| header.is_named(role)));
    match table.origin {
        _ if named.is_some() => {}
        Origin::GeoJson(Geometry::LonLat) => return Ok(Position::Degrees { lat: 1, lon: 0 }),
        Origin::GeoJson(Geometry::Metres) => return Ok(Position::Plane { x: 0, y: 1 }),
        _ => {}
    }
    let is_present = |form: &&[Role]| match form {
        // A column called "location" may just as well hold addresses.
        [Role::Location] => header.first(Role::Location).is_some_and(|column| {
            !settings.positions_optional
                || any_cell(table, column, |text| value::location(text, false).is_some())
        }),
        _ => form.iter().all(|&role| header.has(role)),
    };
    let planar = Some(FORMS[1]).filter(|_| settings.xy == Some(XyUnit::Metres)).filter(is_present);
    match named.or(planar).or_else(|| FORMS.into_iter().find(is_present)) {
        Some([Role::Lat, _]) => Ok(Position::Degrees {
            lat: header.required(Role::Lat)?,
            lon: header.required(Role::Lon)?,
        }),
        Some([Role::X, _]) => {
            let (x, y) = (header.required(Role::X)?, header.required(Role::Y)?);
            if settings.xy == Some(XyUnit::Degrees) {
                return Ok(Position::Degrees { lat: y, lon: x });
            }
            let other_units = ["km", "ft", "feet", "mi", "miles"];
            let title = table.header.text(x);
            if named.is_none() && words(title).iter().any(|word| other_units.contains(&&**word)) {
                let (title, option) = (Quoted(title), kind.option());
                return Err(format!(
                    "{title} is not in metres. Convert it, or take it as it is with {option} \
                     x=HEADER,y=HEADER"
                ));
            }
            Ok(Position::Plane { x, y })
        }
        Some(_) => {
            let column = header.required(Role::Location)?;
            // The order may stand in brackets, which folding would drop.
            let order = words(table.header.text(column)).concat();
            let longitude_first = names::LONGITUDE_FIRST.ends(&order);
            Ok(Position::Location { column, longitude_first })
        }
        None if settings.positions_optional => Ok(Position::Absent),
        None => Err(header.missing(
            "position",
            "lat=HEADER,lon=HEADER (or x and y, or location), or give --times",
        )),
    }
}
