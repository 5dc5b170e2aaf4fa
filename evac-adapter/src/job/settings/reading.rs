//! The settings that say what to read, and how.

use super::Rule::{CheckOnly, Excludes, Needs, NeedsFor};
use crate::TimesUnit;
use crate::domain::zone::Rule as HazardRule;
use crate::job::values::{InputName, Metric, Number};
use crate::read::{Amount, Columns, Crs, DecimalMark, Encoding, Filter};

settings! {
    Reading, reading;
    "Tables" {
        /// The buildings, with their people: CSV, JSON, a workbook or a GIS layer (FILE#NAME picks one)
        buildings: Option<InputName>, "FILE";
        /// The shelters, with their capacities
        shelters: Option<InputName>, "FILE", Needs("buildings");
        /// The plan: rows of building, shelter and people, or a matrix
        plan: Option<InputName>, "FILE", CheckOnly, Needs("buildings");
        /// Headers for the roles id, name, people, lat, lon, location, x, y
        building_columns: Option<Columns>, "ROLE=HEADER,…", Needs("buildings");
        /// Headers for the roles id, name, capacity, safe, address, phone, door, lat, lon, location, x, y
        shelter_columns: Option<Columns>, "ROLE=HEADER,…", Needs("shelters");
        /// Headers for the roles building, shelter, people
        plan_columns: Option<Columns>, "ROLE=HEADER,…", CheckOnly, Needs("plan");
        /// Every building has N people, whatever the table says
        people: Option<u64>, "N", Needs("buildings");
        /// Every shelter has N places, whatever the table says; candidates keep their own
        capacity: Option<Amount>, "N|unlimited", Needs("buildings");
        /// The places of each shelter whose capacity is blank
        blank_capacity: Option<Amount>, "N|unlimited", Needs("buildings");
        /// Use only such buildings; also ~ (contains), !=, <, <=, > and >=. Repeat = for any of several values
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
        /// Travel times from another tool, as a matrix or as pairs; positions are then optional
        times: Option<InputName>, "FILE", Excludes("roads");
        /// The unit of those times, where the file does not say
        times_unit: Option<TimesUnit>, "minutes|seconds|metres", Needs("times");
        /// Headers for the roles building, shelter, time
        times_columns: Option<Columns>, "ROLE=HEADER,…", Needs("times");
        /// Walk along the streets of this OpenStreetMap extract, or of a layer of lines
        roads: Option<InputName>, "FILE";
        /// Headers for a street layer's name, length (m), width (m) and flow (people a minute)
        road_columns: Option<Columns>, "ROLE=HEADER,…", Needs("roads");
        /// Walk only such lines of a street layer
        road_where: Vec<Filter>, "HEADER=VALUE", Needs("roads");
        /// A line of a street layer that ends so near another joins it [default: 0.5]
        join: Option<Number>, "METRES", Needs("roads");
    }
    "Rules" {
        /// Building and shelter pairs that may not be used; repeatable
        forbid: Vec<InputName>, "FILE";
        /// Headers for the roles building, shelter
        forbid_columns: Option<Columns>, "ROLE=HEADER,…", Needs("forbid");
    }
    "Hazards" {
        /// Evacuate only inside these polygons or raster cells, and close the shelters there that are not safe; repeatable
        hazard: Vec<InputName>, "LAYER";
        /// Only such polygons or cells are the hazard, as in depth>=0.5; a cell's header is value
        hazard_where: Vec<Filter>, "HEADER=VALUE", Needs("hazard");
        /// Who leaves a building that is a polygon: all if its centre is inside, all if touched, or by area
        hazard_rule: Option<HazardRule>, "centre|touch|area", Needs("hazard");
        /// When each place becomes unsafe, in minutes: a raster, or polygons with a column minutes
        arrival: Option<InputName>, "FILE", Needs("buildings");
        /// No street that touches these polygons, lines or raster cells can be walked; repeatable
        block: Vec<InputName>, "LAYER", NeedsFor("roads", "since it cuts streets. Without streets, \
            list the buildings and shelters that it parts with --forbid");
        /// Only such shapes or cells block
        block_where: Vec<Filter>, "HEADER=VALUE", Needs("block");
    }
    "Whole buildings, and choosing shelters" {
        /// More shelters, for --open to choose among; those of --shelters then all stay open
        candidates: Option<InputName>, "FILE", Needs("buildings"),
            NeedsFor("open", "to say how many to open: a number, or fewest");
        /// Headers for the candidates' roles [default: those of --shelter-columns]
        candidate_columns: Option<Columns>, "ROLE=HEADER,…", Needs("candidates");
        /// Use only such candidates [default: those of --shelter-where]
        candidate_where: Vec<Filter>, "HEADER=VALUE", Needs("candidates");
    }
}
