//! Headers that are missing, doubled, in other units or not recognised, and rows that are left out.

use super::*;

const ROW: &str = "A,48.85,2.35,10\n";

#[test]
fn a_count_in_another_unit_is_refused_until_it_is_named() {
    let titles = [
        "Population (thousands)",
        "Population ('000)",
        "Population [x 1,000]",
        "population (in 1000s)",
        "Einwohner (Tsd.)",
        "Población (miles)",
        "人口（千人）",
        "인구(천명)",
        "Population (%)",
        "Population %",
        "Population (per km²)",
        "Residents (households)",
        "Occupants (sq ft)",
        "人数(世帯)",
        "人口(人/㎢)",
        "Population (k)",
    ];
    for title in titles {
        let text = format!("id,lat,lon,\"{title}\"\n{ROW}");
        assert_says(refusal(&text), &[title, "--building-columns"]);
        let mut reader = Reader::new();
        let read = reader.city(&with_columns(&text, "people=4"), &file(SHELTERS)).unwrap();
        assert_eq!(read.people(), 10);
        assert_says(warnings(&reader), &["as you asked"]);
    }
    assert_says(refusal(format!("id,lat,lon,people\n,,,(thousands)\n{ROW}")), &["multiples"]);
}

#[test]
fn a_unit_may_stand_in_a_row_of_its_own() {
    let read = |header: &str| {
        let mut reader = Reader::new().skip_incomplete(true);
        city(&mut reader, format!("{header}\n{ROW}")).map(|_| warnings(&reader))
    };
    for unit in ["households", "m²", "1000s"] {
        assert_says(read(&format!("id,lat,lon,people\n,deg,deg,{unit}")).unwrap_err(), &[unit]);
    }
    assert_says(read("id,lat,lon,people\n,,,persons").unwrap(), &["second row of headers"]);
    assert_says(
        read(",Position,,Households\nid,lat,lon,count").unwrap(),
        &["\"Households\" stands above"],
    );
}

#[test]
fn a_remark_on_a_count_is_no_unit() {
    let told = |title: &str| {
        let mut reader = Reader::new();
        assert_eq!(city(&mut reader, format!("{title}\n{ROW}")).unwrap().people(), 10);
        warnings(&reader)
    };
    for title in ["Population (2000)", "People (persons)", "人口(人)", "Residents (est. total)"]
    {
        assert_eq!(told(&format!("id,lat,lon,{title}")), "", "{title}");
    }
    assert!(!told("id,lat,lon,人数(2㎡/人)").contains("area"));
    assert_says(told("id,lat,lon,People (bushels)"), &["Check that it is one"]);
    assert_says(told("Population in thousands\nid,lat,lon,people"), &["stands above the table"]);
}

#[test]
fn capacities_are_known_in_more_languages() {
    for title in [
        "최대수용인원",
        "可容納人數",
        "容纳人数",
        "Kapacitet",
        "Antall plasser",
        "Capienza",
        "Posti letto",
    ] {
        let shelters = file(format!("id,lat,lon,{title}\n{ROW}"));
        let read = Reader::new().city(&file(format!("id,lat,lon,people\n{ROW}")), &shelters);
        assert_eq!(read.unwrap().capacity(), 10, "{title}");
    }
}

#[test]
fn a_message_fills_in_its_best_guess() {
    let text = "id,floors,Y_LATI,X_LONGI,No of lodgers\nA,2,48.85,2.35,10\n";
    assert_says(
        refusal(text),
        &["\"people=No of lodgers\"", "--people N", "lat=Y_LATI,lon=X_LONGI"],
    );
    let misspelt = Reader::new().city(&with_columns(text, "people=flors"), &file(SHELTERS));
    assert_says(misspelt.unwrap_err(), &["nearest spelling is \"floors\""]);
}

#[test]
fn columns_by_number_keep_the_first_row_unless_it_is_a_header() {
    let people = |text: &str, columns| {
        Reader::new().city(&with_columns(text, columns), &file(SHELTERS)).unwrap().people()
    };
    let columns = "name=1,lat=2,lon=3,people=4";
    assert_eq!(people("School,48.85,2.35,2\nInn,48.85,2.35,3\n", columns), 5);
    assert_eq!(people("Homes\nA,48.85,2.35,20\nB,48.85,2.35,30\n", columns), 50);
    assert_eq!(people("a,b,c,d\nSchool,48.85,2.35,20\n", columns), 20);
    assert_eq!(people("id,lat,lon,2020\nA,48.85,2.35,20\n", "people=4"), 20);

    let mut reader = Reader::new();
    let town = town(&mut reader);
    let plan = with_columns("A,Gym,10\nB,Hall,20\n", "building=1,shelter=2,people=3");
    assert_eq!(reader.plan(&plan, &town).unwrap().assignments().len(), 2);
}

#[test]
fn a_header_may_take_two_rows() {
    let expected = [record("A", 10, [48.85, 2.35])];
    for header in ["id,Where,,people\n,lat,lon,\n", "Site,Where,,people\nid,lat,lon,night\n"] {
        assert_eq!(buildings(format!("{header}{ROW}")), expected, "{header}");
    }
    assert_says(refusal(format!("id,lat,lon,people\nMill,,,\n{ROW}")), &["row 2", "missing"]);
}

#[test]
fn filters_on_one_column_add_up_and_on_several_narrow_down() {
    let text = "id,lat,lon,people,use,open\nA,48.85,2.35,1,Home,1.0\nB,48.85,2.35,2,care home,1\n\
                C,,,-,works,1\nD,48.85,2.35,8,Flats,0\n";
    let read = |filters: &[&str]| {
        let source = filters.iter().fold(file(text), |source, f| source.only(f.parse().unwrap()));
        let mut reader = Reader::new();
        let people = reader.city(&source, &file(SHELTERS)).map(|city| city.people());
        assert_eq!(reader.skipped(), 0);
        people
    };
    assert_eq!(read(&["use=home"]), Ok(1));
    assert_eq!(read(&["USE~home"]), Ok(3));
    assert_eq!(read(&["use=home", "use=flats"]), Ok(9));
    assert_eq!(read(&["use~home", "use=flats", "open=1"]), Ok(3));
    assert_says(
        read(&["use=hut"]).unwrap_err(),
        &["no row passes --building-where", "\"care home\""],
    );
    assert_says(read(&["usage=hut"]).unwrap_err(), &["--building-where names \"usage\""]);
    for malformed in ["use", "=home", "use>home", "floors<"] {
        assert!(malformed.parse::<evac_adapter::read::Filter>().is_err());
    }
}

#[test]
fn rows_that_are_left_out_are_counted_and_a_few_are_listed() {
    let gaps: String = (0..40).map(|row| format!("{row},,,\n")).collect();
    let mut reader = Reader::new().skip_incomplete(true).listed_skips(3);
    city(&mut reader, format!("id,lat,lon,people\n{ROW}{gaps}")).unwrap();
    assert_eq!((reader.skipped(), reader.warnings().len()), (40, 4));
    assert_says(warnings(&reader), &["37 more rows were left out, 40 in all"]);

    let mut reader = Reader::new().skip_incomplete(true);
    let none_left = city(&mut reader, format!("id,lat,lon,people\n{gaps}")).unwrap_err();
    assert_says(none_left, &["would leave out all 40", "row 2"]);
    assert_eq!(warnings(&reader), "");
}

#[test]
fn only_a_plain_yes_makes_a_shelter_safe() {
    let cells = ["Yes", "", "no", "1", "TRUE", "0", "○", "maybe"];
    let rows: String =
        cells.iter().enumerate().map(|(id, safe)| format!("{id},48.85,2.35,9,{safe}\n")).collect();
    let mut reader = Reader::new();
    let homes = file(format!("id,lat,lon,people\n{ROW}"));
    let read = reader.city(&homes, &file(format!("id,lat,lon,capacity,safe\n{rows}"))).unwrap();
    let safe: Vec<_> =
        read.shelters().iter().filter(|site| site.is_safe()).map(|site| site.id()).collect();
    assert_eq!(safe, ["0", "3", "4", "6"]);
    assert_says(warnings(&reader), &["\"maybe\" is neither yes nor no"]);
}

#[test]
fn candidates_follow_the_shelters() {
    let read = |shelters: &str, candidates: &str| {
        let homes = file(format!("id,lat,lon,people\n{ROW}"));
        let (city, added) =
            Reader::new().city_with_candidates(&homes, &file(shelters), &file(candidates))?;
        let ids: Vec<_> = city.shelters().iter().map(|site| site.id()).collect();
        Ok::<_, Error>((
            ids.join(" "),
            added.iter().map(|shelter| shelter.index()).collect::<Vec<_>>(),
        ))
    };
    let (park, unnamed) = ("id,lat,lon,beds\nPark,48.85,2.35,5\n", "lat,lon,beds\n48.85,2.35,5\n");
    assert_eq!(read(SHELTERS, park), Ok(("Gym Hall Park".into(), vec![2])));
    assert_eq!(read("id,lat,lon,capacity\n", park), Ok(("Park".into(), vec![0])));
    assert_eq!(read(unnamed, unnamed), Ok(("1 C1".into(), vec![1])));
    assert_says(read(park, park).unwrap_err(), &["row 2", "\"Park\" is also in"]);
}

#[test]
fn numbers_that_could_be_rows_or_a_column_are_not_guessed() {
    let shelters = "Hall no,lat,lon,capacity\n2,48.85,2.35,50\n1,48.86,2.35,50\n";
    let chosen = |columns: &str, plan: &str| {
        let mut reader = Reader::new();
        let city = reader
            .city(&file(format!("id,lat,lon,people\n{ROW}")), &with_columns(shelters, columns))?;
        Ok::<_, Error>(reader.plan(&file(plan), &city)?.assignments()[0].shelter.index())
    };
    let plan = "building,shelter\nA,2\n";
    assert_says(chosen("", plan).unwrap_err(), &["id=Hall no", "id=#"]);
    assert_eq!((chosen("id=Hall no", plan), chosen("id=#", plan)), (Ok(0), Ok(1)));
    // The program's own plans have the ids that it gave.
    assert_eq!(chosen("", "building,shelter,people,minutes\nA,2,10,3.5\n"), Ok(1));
}
