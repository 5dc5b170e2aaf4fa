//! Files as they are published.

use evac_adapter::read::{Error, Reader, Source};
use evac_adapter::{City, Zone};

#[test]
fn further_columns_hazards_and_joins() {
    let _: [fn(Source, String) -> Source; 3] =
        [Source::keep, Source::keep_counts, Source::keep_marks];
    type ReadZone = fn(&mut Reader, &Source, &City) -> Result<Zone, Error>;
    let _: [ReadZone; 2] = [Reader::hazard, Reader::block];
    let _: fn(Reader, f64) -> Reader = Reader::join;

    let homes = Source::bytes("b.csv", "id,x,y,people,ward\nA,0,0,1,North\n");
    let halls = Source::bytes("s.csv", "id,x,y,capacity\nS,500,0,9\n");
    assert!(Reader::new().city(&homes.clone().keep("Ward"), &halls).is_ok());
    let refusal = Reader::new().city(&homes.keep("wart"), &halls).unwrap_err().to_string();
    assert!(refusal.contains("the nearest spelling is \"ward\""), "{refusal}");
}
