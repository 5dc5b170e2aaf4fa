//! Streets from OpenStreetMap, as XML or PBF. Whatever is accepted and near the town must solve.
#![no_main]

use evac_adapter::read::Source;
use evac_adapter::roads::Streets;
use evac_adapter::{Scenario, Travel};
use fuzz::{file, reader};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let sites = file(b"id,lat,lon\nA,0,10\nB,0.001,10.002\n").count(3);
    let city = reader(0).city(&sites, &sites).unwrap();
    let streets = Streets::open(&mut reader(0), &Source::bytes("town.osm.pbf", data), &city);
    if let Ok(walks) = streets.and_then(|streets| streets.connect(&city)) {
        let outcome =
            Scenario::new(&city).threads(1).travel(Travel::streets(walks)).plan().unwrap();
        assert_eq!(outcome.best().people() + outcome.people_unplaced(), city.people());
    }
});
