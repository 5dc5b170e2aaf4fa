//! A byte of options, then travel times for a fixed town. Whatever is accepted must solve.
#![no_main]

use evac_adapter::{Scenario, TimesUnit, Travel};
use fuzz::{accepted, file, reader};

const BUILDINGS: &[u8] = b"id,name,lat,lon,people\nA,Mill,48,2,3\nB,,48,2,-\n1,Inn,48,2,5\n";
const SHELTERS: &[u8] = b"id,lat,lon,capacity\nS,48,2,4\n1,48,2,3\n";
const UNITS: [Option<TimesUnit>; 4] =
    [Some(TimesUnit::Minutes), None, Some(TimesUnit::Seconds), Some(TimesUnit::Metres)];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&options, text)) = data.split_first() else { return };
    let mut reader = reader(options).skip_incomplete(true);
    let city = reader.city(&file(BUILDINGS), &file(SHELTERS)).unwrap();
    let mut reader = reader.skip_incomplete(options & 1 == 1);
    let unit = UNITS[usize::from(options >> 6)];
    if let Some(times) = accepted(reader.times(&file(text), &city, unit)) {
        let outcome = Scenario::new(&city).threads(1).travel(Travel::table(times)).plan().unwrap();
        assert_eq!(outcome.best().people() + outcome.people_unplaced(), city.people());
    }
});
