//! A GeoTIFF, an ASCII grid, KML, or a table with well-known text.
#![no_main]

use evac_adapter::Scenario;
use evac_adapter::read::Reader;
use fuzz::{accepted, file};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let sites = file(b"id,lat,lon\nS,48.0005,2.0005\n").count(9);
    let city = Reader::new().city(&sites, &sites).unwrap();
    if let Some(hazard) = accepted(Reader::new().hazard(&file(data), &city)) {
        assert!(
            [0, 9]
                .contains(&Scenario::new(&city).hazard(hazard).plan().unwrap().people_evacuated())
        );
    }
});
