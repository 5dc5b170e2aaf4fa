//! Plans and forbidden pairs.

use super::*;

/// Each assignment as building index, shelter index and people.
fn assignments(reader: &mut Reader, city: &City, source: Source) -> Result<Vec<[u64; 3]>, Error> {
    let plan = reader.plan(&source, city)?;
    let triples = plan.assignments().iter();
    Ok(triples.map(|a| [a.building.index() as u64, a.shelter.index() as u64, a.people]).collect())
}

fn plan(text: &str) -> Result<Vec<[u64; 3]>, Error> {
    let mut reader = Reader::new();
    let town = town(&mut reader);
    assignments(&mut reader, &town, file(text))
}

#[test]
fn lists_and_matrices_give_the_same_plan() {
    let forms = [
        "building,shelter,people\nA,Gym,10\nB,Gym,5\nB,Hall,15\n",
        "\u{FEFF}building,shelter,people,minutes\r\nB,Hall,15,2.5\r\nA,Gym,10,1\r\nB,Gym,5,3\r\n",
        "Plan 2025\nTo;From;Allocation\nGym;A;10\nGym;B;5,0\nHall;B;15\n;C;30\nHall;A;0\n",
        "building,shelter,people\nA,Gym,4\nB,Gym,5\nB,Hall,15\nA,Gym,6\n",
        "building,shelter,people\nE\u{301}cole,Gym,10\nTown\u{A0}hall,Gym,5\nB,Hall,15\n",
        ",Gym,Hall\nA,10,\nB,5,15\nC,-,0\n",
        "Who goes where\nbuilding\tname\tHall\tGym\nB\tTown hall\t15\t5\nA\tÉcole\t0\t10\n",
        "HALL,GYM,Building,Residents,Remarks,\n0,10,A,10,checked,\n15,5,B,20,,\n",
        "shelter,A,B,C\nGym,10,5,0\nHall,0,15,0\n",
        "10,0\n5,15\n0,0\n",
    ];
    for text in forms {
        assert_eq!(plan(text), Ok(vec![[0, 0, 10], [1, 0, 5], [1, 1, 15]]), "{text}");
    }
}

#[test]
fn without_people_a_row_sends_its_whole_building_once() {
    assert_eq!(plan("building,shelter\nC,Gym\nA,Hall\n"), Ok(vec![[0, 1, 10], [2, 0, 30]]));
    assert_eq!(plan("id,shelter\nB,Gym\n"), Ok(vec![[1, 0, 20]]));
    let twice = plan("building,shelter,n\nA,Gym,4\nA,Hall,6\n").unwrap_err();
    assert_says(twice, &["row 3", "also in row 2", "--plan-columns people="]);
    assert_eq!(plan("building,shelter,people,minutes\n"), Ok(vec![]));
}

#[test]
fn a_plan_may_reuse_the_headers_of_the_ids_or_name_its_own() {
    let mut reader = Reader::new();
    let homes = file("scode,lat,lon,count\n7,48.85,2.35,9\n");
    let town = reader.city(&homes, &file(SHELTERS.replace("id", "cscode"))).unwrap();
    let reused = file("cscode,scode,allocation\nHall,7,8\n");
    assert_eq!(assignments(&mut reader, &town, reused), Ok(vec![[0, 1, 8]]));
    let named = with_columns("a,b,c\n7,Hall,8\n", "building=a,shelter=b,people=c");
    assert_eq!(assignments(&mut reader, &town, named), Ok(vec![[0, 1, 8]]));
}

#[test]
fn a_matrix_with_numbered_ids_is_oriented_by_its_shape() {
    let mut reader = Reader::new().positions_optional(true);
    let (homes, shelters) = (file("people\n5\n6\n"), file("capacity\n9\n9\n9\n"));
    let town = reader.city(&homes, &shelters).unwrap();
    for text in
        [",1,2,3\n1,0,0,5\n2,6,0,0\n", ",1,2\n1,0,6\n2,0,0\n3,5,0\n", ",1,3\n1,0,5\n2,6,0\n"]
    {
        let read = assignments(&mut reader, &town, file(text));
        assert_eq!(read, Ok(vec![[0, 2, 5], [1, 0, 6]]), "{text}");
    }
}

#[test]
fn unknown_ids_are_reported_once_with_the_nearest_spelling() {
    let error = plan("building,shelter\nA,Hal\nB,Hal\nc,Gym\n").unwrap_err();
    assert_eq!(error.faults().len(), 2);
    assert_says(&error.faults()[0], &["row 2, column \"shelter\"", "\"Hal\"", "is \"Hall\""]);
    assert_says(&error.faults()[1], &["row 4, column \"building\"", "is \"C\""]);

    let mut reader = Reader::new();
    let town = city(&mut reader, "id,lat,lon,people\n8,48.85,2.35,1\n007,48.85,2.35,1\n").unwrap();
    assert_says(reader.plan(&file("building,shelter\n7,Gym\n"), &town).unwrap_err(), &["\"007\""]);
}

#[test]
fn malformed_plans_are_refused() {
    let cases = [
        ("building,shelter,people\nA,Gym,\n", "row 2, column \"people\""),
        ("building,shelter,people\nA,Gym,-1\n", "negative"),
        ("building,shelter,people\nA,Gym,1\nTotal,,1\n", "holds totals"),
        (",Gym,Hall,Total\nA,1,1,2\n", "holds totals"),
        (",Gym,Hal\nA,1,1\n", "nearest spelling is \"Hall\""),
        (",Gym,Hall,\nA,1,1,1\n", "the shelter is missing"),
        ("a,b\nÉcole,Gym\nB,Hall\n", "--plan-columns building=HEADER"),
        (",Gym,Gym\nA,1,1\n", "heads two columns"),
        (",Gym,Hall\nA,1\nB,1,1\n", "row 2: 2 cells, but 3 columns"),
        ("10,0\n5,15\n", "a matrix of 2 rows, for 3 buildings"),
        ("A,Gym\nB,Hall\n", "--plan-columns building=HEADER"),
    ];
    for (text, cause) in cases {
        assert_says(plan(text).unwrap_err(), &[cause]);
    }
}

#[test]
fn a_plan_may_name_buildings_that_were_left_out() {
    let mut reader = Reader::new().skip_incomplete(true);
    let town = city(&mut reader, "id,lat,lon,people\nA,,,1\nB,48.85,2.35,2\n").unwrap();
    for text in ["building,shelter\nA,Gym\nB,Hall\n", "1,0\n0,2\n"] {
        assert_eq!(assignments(&mut reader, &town, file(text)), Ok(vec![[0, 1, 2]]));
    }
    assert_says(warnings(&reader), &["left out: all entries for the incomplete building \"A\""]);
}

#[test]
fn forbidden_pairs_are_read_with_or_without_a_header() {
    let mut reader = Reader::new();
    let town = town(&mut reader);
    let mut read = |text: &str| {
        let pairs = reader.forbidden(&file(text), &town)?;
        Ok::<Vec<_>, Error>(pairs.iter().map(|(b, s)| (b.index(), s.index())).collect())
    };
    assert_eq!(read("Shelter;Building;Why\nHall;C;river\nGym;A;\n"), Ok(vec![(2, 1), (0, 0)]));
    assert_eq!(read("C,Hall\nA,Gym\n"), Ok(vec![(2, 1), (0, 0)]));
    assert_says(read("building,shelter\nA,Gim\n").unwrap_err(), &["row 2", "is \"Gym\""]);
    assert_says(read("building,shelter\nA,\n").unwrap_err(), &["the shelter is missing"]);
}
