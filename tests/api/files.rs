//! The planner's files, in and out.

use std::io;
use std::path::Path;
use std::time::Duration;

use evac_adapter::read::{self, Columns, DecimalMark, Encoding, Note, Reader, Source, XyUnit};
use evac_adapter::report::Report;
use evac_adapter::roads::{self, Streets, Walks};
use evac_adapter::{Building, City, Plan, Scenario, Shelter, Times, TimesUnit, Travel};
use evac_adapter::{contest, write};

use crate::{Test, pin};

fn example(name: &str) -> Source {
    Source::file(Path::new("../docs/example").join(name))
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn tables_are_read() -> Test {
    let columns: Columns = "people=heads".parse()?;
    let encoding: Encoding = "windows-1252".parse()?;
    let buildings: Source = Source::bytes("b", "id,heads,x,y\nM,3,1,1\nN,,2,2\n").columns(columns);
    let shelters: Source = Source::bytes("s", "id,capacity,x,y\nH,5,1,2\n");
    let reader: Reader = Reader::new().skip_incomplete(true).positions_optional(false);
    let mut reader = reader.encoding(encoding).decimal_mark(DecimalMark::Point).xy(XyUnit::Metres);
    let city: City = reader.city(&buildings, &shelters)?;
    let (mill, hall) = (Building::new(0), Shelter::new(0));
    let skipped: &Note = reader.warnings().iter().find(|note| note.row().is_some()).unwrap();
    pin!((skipped.file(), skipped.row(), skipped.column()) => (&str, Option<usize>, Option<&str>) = ("b", Some(3), Some("heads")));
    assert!(skipped.to_string().contains(skipped.message()));

    let pairs = Source::bytes("p", "building,shelter\nM,H\n");
    let plan: Plan = reader.plan(&pairs, &city)?;
    assert_eq!(plan.people(mill, hall), 3);
    pin!(reader.forbidden(&pairs, &city)? => Vec<(Building, Shelter)> = [(mill, hall)]);
    let (table, unit) = (Source::bytes("t", "building,shelter,time\nM,H,2\n"), "minutes".parse()?);
    let expected = Times::from_fn(&city, TimesUnit::Minutes, |_, _| Some(2.0))?;
    let total = |times: Times| {
        Scenario::new(&city).travel(Travel::table(times)).plan().unwrap().best().total_minutes()
    };
    assert_eq!(total(reader.times(&table, &city, Some(unit))?), total(expected));

    pin!(read::find_shelter(&city, "H") => Result<Shelter, read::Error> = Ok(hall));
    pin!(<[Note]>::len(read::find_shelter(&city, "h").unwrap_err().faults()) => usize = 1);
    assert_eq!("comma".parse(), Ok(DecimalMark::Comma));
    assert!(
        Reader::new()
            .xy(XyUnit::Degrees)
            .city(&example("buildings.csv"), &shelters)?
            .is_geographic()
    );
    let sheet: Source = Source::file("town.xlsx").sheet("Schools");
    pin!(sheet.path() => Option<&Path> = Some(Path::new("town.xlsx")));
    Ok(())
}

#[test]
fn a_walk_along_streets_is_written_in_every_form() -> Test {
    let city = Reader::default().city(&example("buildings.csv"), &example("shelters.csv"))?;
    let streets: Streets = Streets::read("../docs/example/streets.osm.pbf")?;
    let walks: Walks = streets.connect(&city)?;
    pin!(walks.warnings().next() => Option<&str> = None);
    let error: roads::Error = Streets::read("missing.pbf").unwrap_err();
    pin!(error.path() => &Path = Path::new("missing.pbf"));

    let outcome = &Scenario::new(&city).travel(Travel::streets(walks)).plan()?;
    let report: Report<'_> = Report::new(outcome);
    let forms = [
        (written(|out| report.write(out)), "<html"),
        (written(|out| write::summary(outcome, out)), "2,888 people"),
        (written(|out| write::explanation(outcome, out)), "Town Hall"),
        (written(|out| write::json(outcome, Duration::ZERO, out)), "\"solve_seconds\""),
        (written(|out| write::geojson(outcome, out)), "FeatureCollection"),
        (written(|out| write::plan_csv(outcome, out)), "building,shelter,people,minutes"),
        (written(|out| write::edits_csv(outcome, out)), "edit,building,from,to,people"),
        (written(|out| write::shelters_csv(outcome, out)), "id,capacity,load,price"),
        (written(|out| write::unplaced_csv(outcome, out)), "building,people,reason"),
        (written(|out| write::times_csv(outcome, out)), "building,shelter,minutes"),
    ];
    for (text, expected) in forms {
        assert!(text.contains(expected), "{expected}");
    }
    Ok(())
}

#[test]
fn a_contest_file_is_answered() -> Test {
    let (city, plan): (City, Plan) = contest::read(&b"1 1\n0 0 2\n1 1 2\n2\n"[..])?;
    let outcome = Scenario::new(&city).travel(Travel::grid()).check(&plan)?;
    assert_eq!(written(|out| contest::write_answer(&outcome, out)), "OPTIMAL\n");

    let fault: (u64, String, String) = match contest::read(&b"1\nmany\n"[..]).unwrap_err() {
        contest::Error::Malformed { line, expected, found, .. } => (line, expected, found),
        contest::Error::Io(error) => panic!("{}", io::Error::kind(&error)),
        contest::Error::Limit(error) => panic!("{}", evac_adapter::Error::to_string(&error)),
        other => panic!("{other}"),
    };
    assert!(fault.0 == 2 && fault.1.contains("shelters") && fault.2.contains("many"), "{fault:?}");
    Ok(())
}
