//! The options that name the buildings and the shelters, and say how to read them.

use std::path::PathBuf;

use clap::Args;
use evac_adapter::read::{self, Reader, Source};

#[derive(Args, Default)]
#[command(next_help_heading = "Tables")]
pub struct Tables {
    /// The buildings, with their people: CSV, JSON, a workbook or a GIS layer (FILE#NAME picks one)
    #[arg(long, value_name = "FILE", requires = "shelters", display_order = 0)]
    pub buildings: Option<PathBuf>,

    /// The shelters, with their capacities
    #[arg(long, value_name = "FILE", requires = "buildings", display_order = 1)]
    pub shelters: Option<PathBuf>,

    /// Headers for the roles id, name, people, lat, lon, location, x, y
    #[arg(long, value_name = "ROLE=HEADER,…", requires = "buildings", display_order = 3)]
    pub building_columns: Option<read::Columns>,

    /// Headers for the roles id, name, capacity, safe, lat, lon, location, x, y
    #[arg(long, value_name = "ROLE=HEADER,…", requires = "shelters", display_order = 4)]
    pub shelter_columns: Option<read::Columns>,

    /// Every building has N people, whatever the table says
    #[arg(long, value_name = "N", requires = "buildings", display_order = 6)]
    pub people: Option<u64>,

    /// Every shelter has N places, whatever the table says
    #[arg(long, value_name = "N", requires = "shelters", display_order = 6)]
    pub capacity: Option<u64>,

    /// Use only such buildings; HEADER~TEXT means "contains". Repeat it for any of several values
    #[arg(long, value_name = "HEADER=VALUE", requires = "buildings", display_order = 6)]
    pub building_where: Vec<read::Filter>,

    /// Use only such shelters, likewise
    #[arg(long, value_name = "HEADER=VALUE", requires = "shelters", display_order = 6)]
    pub shelter_where: Vec<read::Filter>,

    /// The coordinate system of any file that has x and y and does not name its own
    #[arg(long, value_name = "EPSG:N", requires = "buildings", display_order = 6)]
    pub crs: Option<read::Crs>,

    /// Leave out rows that lack a readable count or position; --explain lists them all
    #[arg(long, display_order = 7)]
    pub skip_incomplete: bool,

    /// Use a download that its server marked as cut short
    #[arg(long, display_order = 9)]
    pub accept_partial: bool,

    /// Read a workbook's formulas that were never calculated as 0 or empty
    #[arg(long, display_order = 9)]
    pub accept_uncalculated: bool,

    /// The tables' character encoding, such as windows-1252 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", display_order = 8)]
    pub encoding: Option<read::Encoding>,

    /// What stands before the decimals, where a number reads both ways
    #[arg(long, value_name = "point|comma", display_order = 8)]
    pub decimal_mark: Option<read::DecimalMark>,
}

impl Tables {
    pub fn reader(&self) -> Reader {
        let reader = Reader::new()
            .skip_incomplete(self.skip_incomplete)
            .accept_partial(self.accept_partial)
            .accept_uncalculated(self.accept_uncalculated);
        let reader = self.encoding.into_iter().fold(reader, Reader::encoding);
        let reader = self.decimal_mark.into_iter().fold(reader, Reader::decimal_mark);
        self.crs.clone().into_iter().fold(reader, Reader::crs)
    }

    /// With the count and the filters that were given for buildings.
    pub fn of_buildings(&self, source: Source) -> Source {
        narrowed(source, self.people, &self.building_where)
    }

    /// With the count and the filters that were given for shelters.
    pub fn of_shelters(&self, source: Source) -> Source {
        narrowed(source, self.capacity, &self.shelter_where)
    }
}

fn narrowed(source: Source, count: Option<u64>, filters: &[read::Filter]) -> Source {
    filters.iter().cloned().fold(count.into_iter().fold(source, Source::count), Source::only)
}
