//! Every option, declared once for all front ends.

use std::ffi::OsStr;

use super::values::{Fraction, InputName, Kind, Metric, Number, OutputName, Slot};
use crate::TimesUnit;
use crate::read::{Columns, Crs, DecimalMark, Encoding, Filter};
use crate::scenario::goal::Opening;

/// One option of a [`Request`](super::Request).
#[derive(Debug)]
pub struct Setting {
    field: &'static str,
    section: &'static str,
    help: &'static str,
    value_name: &'static str,
    kind: Kind,
    is_repeatable: bool,
    pub(super) rules: &'static [Rule],
    pub(super) fill: fn(&mut Values, &OsStr) -> Result<(), String>,
    pub(super) is_set: fn(&Values) -> bool,
}

/// When a setting is refused.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Without this other one.
    Needs(&'static str),
    /// Likewise, with the reason.
    NeedsFor(&'static str, &'static str),
    /// With this other one.
    Excludes(&'static str),
    /// When planning.
    CheckOnly,
}
use Rule::{CheckOnly, Excludes, Needs, NeedsFor};

impl Setting {
    /// All of them, section by section.
    pub fn all() -> &'static [Self] {
        SETTINGS
    }

    pub(super) fn named(name: &str) -> Option<&'static Self> {
        SETTINGS.iter().find(|setting| setting.name() == name)
    }

    /// The long name of the program's option, such as `max-time`.
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    /// The heading that it stands under.
    pub fn section(&self) -> &'static str {
        self.section
    }

    /// What it does, in a line.
    pub fn help(&self) -> &'static str {
        self.help.trim()
    }

    /// What stands for its value in help, such as `MINUTES`. Empty for a flag.
    pub fn value_name(&self) -> &'static str {
        self.value_name
    }

    /// What its value is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether its values add up. Otherwise the last one counts.
    pub fn is_repeatable(&self) -> bool {
        self.is_repeatable
    }

    /// Whether only a check takes it.
    pub fn is_check_only(&self) -> bool {
        self.rules.contains(&CheckOnly)
    }
}

/// Each entry is its help, then `name: Type, "VALUE NAME"`, then its rules.
macro_rules! settings {
    ($($section:literal {
        $(#[doc = $help:literal] $field:ident: $type:ty, $value:literal $(, $rule:expr)*;)+
    })+) => {
        #[derive(Clone, Debug, Default)]
        pub(super) struct Values {
            $($(pub(super) $field: $type,)+)+
        }

        static SETTINGS: &[Setting] = &[$($(Setting {
            field: stringify!($field),
            section: $section,
            help: $help,
            value_name: $value,
            kind: <$type>::KIND,
            is_repeatable: <$type>::IS_REPEATABLE,
            rules: &[$($rule),*],
            fill: |values, text| Slot::fill(&mut values.$field, text),
            is_set: |values| values.$field.is_set(),
        },)+)+];
    };
}

settings! {
    "Tables" {
        /// The buildings, with their people: CSV, JSON, a workbook or a GIS layer (FILE#NAME picks one)
        buildings: Option<InputName>, "FILE", Needs("shelters");
        /// The shelters, with their capacities
        shelters: Option<InputName>, "FILE", Needs("buildings");
        /// The plan: rows of building, shelter and people, or a matrix
        plan: Option<InputName>, "FILE", CheckOnly, Needs("buildings");
        /// Headers for the roles id, name, people, lat, lon, location, x, y
        building_columns: Option<Columns>, "ROLE=HEADER,…", Needs("buildings");
        /// Headers for the roles id, name, capacity, safe, lat, lon, location, x, y
        shelter_columns: Option<Columns>, "ROLE=HEADER,…", Needs("shelters");
        /// Headers for the roles building, shelter, people
        plan_columns: Option<Columns>, "ROLE=HEADER,…", CheckOnly, Needs("plan");
        /// Every building has N people, whatever the table says
        people: Option<u64>, "N", Needs("buildings");
        /// Every shelter has N places, whatever the table says
        capacity: Option<u64>, "N", Needs("shelters");
        /// Use only such buildings; HEADER~TEXT means "contains". Repeat it for any of several values
        building_where: Vec<Filter>, "HEADER=VALUE", Needs("buildings");
        /// Use only such shelters, likewise
        shelter_where: Vec<Filter>, "HEADER=VALUE", Needs("shelters");
        /// The coordinate system of any file that has x and y and does not name its own
        crs: Option<Crs>, "EPSG:N", Needs("buildings");
        /// Leave out rows that lack a readable count or position; --explain lists them all
        skip_incomplete: bool, "";
        /// What stands before the decimals, where a number reads both ways
        decimal_mark: Option<DecimalMark>, "point|comma";
        /// The tables' character encoding, such as windows-1252 or shift_jis [default: detected]
        encoding: Option<Encoding>, "NAME";
        /// Use a download that its server marked as cut short
        accept_partial: bool, "";
        /// Read a workbook's formulas that were never calculated as 0 or empty
        accept_uncalculated: bool, "";
    }
    "Travel" {
        /// grid is |dx| + |dy| + 1 minutes. Latitudes imply great-circle; x and y, euclidean metres
        metric: Option<Metric>, "METRIC", Excludes("times"), Excludes("roads");
        /// The walking speed [default: 4.8]
        speed: Option<Number>, "KMH";
        /// Travel times from another tool, as a matrix or as pairs; positions are then optional
        times: Option<InputName>, "FILE", Excludes("roads");
        /// The unit of those times, where the file does not say
        times_unit: Option<TimesUnit>, "minutes|seconds|metres", Needs("times");
        /// Headers for the roles building, shelter, time
        times_columns: Option<Columns>, "ROLE=HEADER,…", Needs("times");
        /// Walk along the streets of this OpenStreetMap extract, or of a layer of lines
        roads: Option<InputName>, "FILE";
    }
    "Rules" {
        /// Nobody travels longer
        max_time: Option<Number>, "MINUTES";
        /// Building and shelter pairs that may not be used; repeatable
        forbid: Vec<InputName>, "FILE";
        /// Headers for the roles building, shelter
        forbid_columns: Option<Columns>, "ROLE=HEADER,…", Needs("forbid");
        /// This shelter is unavailable; repeatable
        close: Vec<String>, "ID";
        /// Charge this much for each person moved, so that only worthwhile edits remain
        min_saving: Option<Number>, "MINUTES";
    }
    "Hazards" {
        /// Evacuate only inside these polygons, and close the shelters there that are not safe; repeatable
        hazard: Vec<InputName>, "LAYER";
        /// No street that touches these polygons or lines can be walked; repeatable
        block: Vec<InputName>, "LAYER", NeedsFor("roads", "since it cuts streets. Without streets, \
            list the buildings and shelters that it parts with --forbid");
        /// Only this part of the people need a shelter, such as 0.3 or 30%
        share: Option<Fraction>, "FRACTION";
    }
    "Whole buildings, and choosing shelters" {
        /// Send each building to one shelter. One that fits no shelter within its reach may be split
        whole: bool, "";
        /// As --whole, but buildings with more people may be split too
        split_over: Option<u64>, "PEOPLE";
        /// Open at most N shelters, or the fewest that place as many people as all would
        open: Option<Opening>, "N|fewest";
        /// More shelters, for --open to choose among; those of --shelters then all stay open
        candidates: Option<InputName>, "FILE", Needs("shelters"),
            NeedsFor("open", "to say how many to open: a number, or fewest");
        /// Headers for the candidates' roles [default: those of --shelter-columns]
        candidate_columns: Option<Columns>, "ROLE=HEADER,…", Needs("candidates");
        /// Search N times as long. It counts work and not time, so results repeat [default: 1]
        effort: Option<Number>, "N";
    }
    "Output" {
        /// Print the summary and every edit, in words
        explain: bool, "";
        /// Print one JSON object instead
        json: bool, "";
        /// Write plan.csv, edits.csv, shelters.csv, unplaced.csv and, for a city on the globe, GeoJSON layers
        out: Option<OutputName>, "DIR";
        /// Write the report with its map
        report: Option<OutputName>, "FILE.html";
        /// Write the time of every building and shelter pair, in a form that --times reads
        export_times: Option<OutputName>, "FILE.csv";
    }
    "The run" {
        /// Check the answer against every pair, at any size [default: up to ten million pairs]
        verify: bool, "";
        /// Use at most N threads; the result is the same for every N [default: one for each core]
        threads: Option<u64>, "N";
    }
}

#[cfg(test)]
mod tests {
    use super::{Rule, Setting};

    #[test]
    fn rules_name_settings_that_exist() {
        for rule in Setting::all().iter().flat_map(|setting| setting.rules) {
            if let Rule::Needs(other) | Rule::NeedsFor(other, _) | Rule::Excludes(other) = rule {
                assert!(Setting::named(other).is_some(), "{other}");
            }
        }
    }
}
