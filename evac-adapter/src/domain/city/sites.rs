//! A table of buildings or of shelters.

use std::sync::OnceLock;

use super::extras::{Extras, under};
use super::labels::{Labels, Lookup};
use super::limits::{MAX_COORDINATE, MAX_COUNT, MAX_SITES, MAX_TOTAL};
use super::shapes::Shapes;
use crate::Error;

/// Where a building or a shelter stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Position {
    /// On a plane, within ±10⁹: metres, or minutes for [`Travel::grid`](crate::Travel::grid).
    Planar {
        /// Eastwards.
        x: f64,
        /// Northwards.
        y: f64,
    },
    /// On the globe, in degrees of WGS 84.
    Geographic {
        /// From -90 to 90.
        latitude: f64,
        /// From -180 to 180.
        longitude: f64,
    },
}

/// One building or shelter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site<'a> {
    id: &'a str,
    name: &'a str,
    count: u64,
    position: Option<Position>,
    is_safe: bool,
}

impl<'a> Site<'a> {
    /// A building of `count` people, or a shelter of `count` places; at most 10¹².
    pub fn new(id: &'a str, count: u64) -> Self {
        Self { id, name: "", count, position: None, is_safe: false }
    }

    /// With a name to show beside the id.
    #[must_use]
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// At a [planar](Position::Planar) position.
    #[must_use]
    pub fn at_xy(self, x: f64, y: f64) -> Self {
        Self { position: Some(Position::Planar { x, y }), ..self }
    }

    /// At a [geographic](Position::Geographic) position.
    #[must_use]
    pub fn at_lat_lon(self, latitude: f64, longitude: f64) -> Self {
        Self { position: Some(Position::Geographic { latitude, longitude }), ..self }
    }

    /// A shelter that stays open within a hazard, as a tower or an upper floor does.
    #[must_use]
    pub fn safe(self, is_safe: bool) -> Self {
        Self { is_safe, ..self }
    }

    /// Whether it is [safe](Self::safe) within a hazard.
    pub fn is_safe(&self) -> bool {
        self.is_safe
    }

    /// The id, exactly as given.
    pub fn id(&self) -> &'a str {
        self.id
    }

    /// The name, if it has one.
    pub fn name(&self) -> Option<&'a str> {
        Some(self.name).filter(|name| !name.is_empty())
    }

    /// A building's people, or a shelter's capacity.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The position, if it has one.
    pub fn position(&self) -> Option<Position> {
        self.position
    }
}

/// The buildings of a city, or its shelters: up to 10⁹, in about 30 bytes each beyond their texts.
#[derive(Clone, Debug, Default)]
pub struct Sites {
    pub(crate) ids: Labels,
    /// May be shorter than `ids`; an empty name is no name.
    pub(crate) names: Labels,
    pub(crate) counts: Vec<u64>,
    /// `[x, y]` or `[longitude, latitude]`: one for each site, or none at all.
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) geographic: bool,
    /// May be shorter than `ids`; the rest are not safe.
    pub(crate) safe: Vec<bool>,
    /// The sites' own polygons, if they were kept, in the order of their owners.
    pub(crate) outlines: Shapes,
    pub(crate) extras: Extras,
    /// Built on first use. Whoever changes `ids` must reset it.
    pub(crate) lookup: OnceLock<Lookup>,
}

impl Sites {
    /// No sites yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a site at the next index, in amortised O(1).
    ///
    /// # Errors
    /// If its position is of another kind than those before it (all are planar, all geographic or
    /// all absent), or the ids or names pass 4 GB.
    pub fn push(&mut self, site: Site<'_>) -> Result<(), Error> {
        let (point, geographic) = match site.position {
            Some(Position::Planar { x, y }) => (Some([x, y]), false),
            Some(Position::Geographic { latitude, longitude }) => {
                (Some([longitude, latitude]), true)
            }
            None => (None, false),
        };
        let alike = point.is_none() == self.points.is_empty() && geographic == self.geographic;
        if !alike && !self.is_empty() {
            let reason = "its position is of another kind than those before it; give them all \
                          x and y, or all latitude and longitude, or no position";
            return Err(Error::BadSite { id: site.id.into(), reason: reason.into() });
        }
        let index = self.len();
        self.ids.push(site.id)?;
        self.counts.push(site.count);
        self.points.extend(point);
        self.geographic = geographic;
        self.lookup.take();
        if site.is_safe {
            self.safe.resize(index, false);
            self.safe.push(true);
        }
        if !site.name.is_empty() {
            (self.names.len()..index).try_for_each(|_| self.names.push(""))?;
            self.names.push(site.name)?;
        }
        Ok(())
    }

    /// The number of sites.
    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// All sites, by index.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Site<'_>> {
        (0..self.len()).map(|index| self.site(index))
    }

    pub(crate) fn site(&self, index: usize) -> Site<'_> {
        let position = self.points.get(index).map(|&[x, y]| match self.geographic {
            true => Position::Geographic { latitude: y, longitude: x },
            false => Position::Planar { x, y },
        });
        let (id, name) = (self.ids.get(index), self.names.get(index));
        Site { id, name, count: self.counts[index], position, is_safe: self.is_safe(index) }
    }

    pub(crate) fn is_safe(&self, index: usize) -> bool {
        self.safe.get(index) == Some(&true)
    }

    pub(crate) fn has_names(&self) -> bool {
        !self.names.is_blank()
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.lookup.get_or_init(|| Lookup::new(&self.ids, |_, _| ())).find(&self.ids, id)
    }

    /// Checks the numeric limits, and returns the sum of the counts.
    pub(super) fn validate(&self, what: &str) -> Result<u64, Error> {
        if self.len() > MAX_SITES {
            return Err(Error::too_large(format!("the number of {what}"), MAX_SITES));
        }
        let bad = |index, reason| Error::BadSite { id: self.ids.get(index).into(), reason };
        if let Some(index) = self.counts.iter().position(|&count| count > MAX_COUNT) {
            return Err(bad(index, format!("its count is over the limit of {MAX_COUNT}")));
        }
        let [most_x, most_y] = if self.geographic { [180.0, 90.0] } else { [MAX_COORDINATE; 2] };
        let inside = |&[x, y]: &[f64; 2]| x.abs() <= most_x && y.abs() <= most_y;
        if let Some(index) = self.points.iter().position(|point| !inside(point)) {
            let reason = match self.geographic {
                true => "its latitude must be within ±90 and its longitude within ±180".into(),
                false => format!("its x and y must be within ±{MAX_COORDINATE}"),
            };
            return Err(bad(index, reason));
        }
        let total = self.counts.iter().fold(0_u64, |total, &count| total.saturating_add(count));
        if total > MAX_TOTAL {
            return Err(Error::too_large(format!("the total count of the {what}"), MAX_TOTAL));
        }
        Ok(total)
    }

    pub(super) fn require_distinct_ids(&self) -> Result<(), Error> {
        let mut repeated = None;
        Lookup::new(&self.ids, |_, again| repeated = repeated.or(Some(again)));
        let Some(index) = repeated else { return Ok(()) };
        let reason = "the id is used twice; give each its own".into();
        Err(Error::BadSite { id: self.ids.get(index).into(), reason })
    }
}

impl Sites {
    /// The column that `Source::keep` was given this header for.
    pub(crate) fn texts(&self, header: &str) -> Option<&Labels> {
        under(&self.extras.texts, header)
    }

    /// Likewise for `Source::keep_counts`.
    pub(crate) fn counts_of(&self, header: &str) -> Option<&[u64]> {
        under(&self.extras.counts, header).map(Vec::as_slice)
    }

    /// Likewise for `Source::keep_marks`.
    pub(crate) fn marks(&self, header: &str) -> Option<&[bool]> {
        under(&self.extras.marks, header).map(Vec::as_slice)
    }

    /// Empty if there is none.
    pub(crate) fn address(&self, index: usize) -> &str {
        self.extras.addresses.get(index)
    }

    /// Empty if there is none.
    pub(crate) fn phone(&self, index: usize) -> &str {
        self.extras.phones.get(index)
    }

    /// The people that a shelter admits in a minute: finite, and above 0.
    pub(crate) fn door(&self, index: usize) -> Option<f64> {
        *self.extras.doors.get(index)?
    }

    /// Whether a shelter has no limit. Its count is then that of all the city's people.
    pub(crate) fn is_unlimited(&self, index: usize) -> bool {
        self.extras.unlimited.get(index) == Some(&true)
    }
}
