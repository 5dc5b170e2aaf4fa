use evac_adapter::{Scenario, Travel, contest};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const SAMPLE: &str =
    "3 4\n-3 3 5\n-2 -2 6\n2 2 5\n-1 1 3\n1 1 4\n-2 -2 7\n0 -1 3\n3 1 1 0\n0 0 6 0\n0 3 0 2\n";
const ANSWER: &str = "SUBOPTIMAL\n3 0 1 1\n0 0 6 0\n0 4 0 1\n";

fn answer(file: impl AsRef<[u8]>) -> String {
    let (city, plan) = contest::read(file.as_ref()).unwrap();
    let outcome = Scenario::new(&city).travel(Travel::grid()).check(&plan).unwrap();
    let mut answer = Vec::new();
    contest::write_answer(&outcome, &mut answer).unwrap();
    String::from_utf8(answer).unwrap()
}

fn fault(file: impl AsRef<[u8]>) -> String {
    contest::read(file.as_ref()).unwrap_err().to_string()
}

#[test]
fn any_white_space_gives_the_same_answer() {
    // The long gaps put words across the edges of the reader's window.
    let wide = [" ".repeat(4095), "\u{a0}".repeat(5461)];
    for gap in [" ", "\t", "\r\n", "\r", "\n\n \x0b\x0c", "\u{a0}", "\u{3000}", &wide[0], &wide[1]]
    {
        let text = SAMPLE.split_whitespace().collect::<Vec<_>>().join(gap);
        assert_eq!(answer(&text), ANSWER);
        let marked = format!("\u{feff}{text}{gap}\x1a");
        assert_eq!(answer(&marked), ANSWER);
        assert_eq!(
            answer(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            ANSWER
        );
        assert_eq!(
            answer(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
            ANSWER
        );
    }
}

#[test]
fn verdicts() {
    assert_eq!(
        answer(SAMPLE.replace("3 1 1 0", "3 0 1 1").replace("0 3 0 2", "0 4 0 1")),
        "OPTIMAL\n"
    );
    assert_eq!(answer(SAMPLE.replace("3 1 1 0", "4 0 1 0")), "INVALID\n");
    assert_eq!(answer(SAMPLE.replace("0 0 6 0", "0 0 5 0")), "INVALID\n");
    assert_eq!(answer("1 1  0 0 5  0 0 3  3"), "INVALID\n", "the statement places everyone");
    assert_eq!(answer("0 0"), "OPTIMAL\n");
    assert_eq!(answer("0 1  0 0 3"), "OPTIMAL\n");
    assert_eq!(answer("1 0  0 0 3"), "INVALID\n");
}

#[test]
fn the_largest_values_are_exact() {
    let many = 1_000_000_000_000_u64;
    let file = format!(
        "1 2  -1000000000 -1000000000 {many}  1000000000 1000000000 {many}  1000000000 999999999 1  {many} 0"
    );
    assert_eq!(answer(file), format!("SUBOPTIMAL\n{} 1\n", many - 1));
}

#[test]
fn a_fault_names_the_line_what_was_expected_and_what_was_found() {
    let cases = [
        (String::new(), "line 1: expected the number of buildings", "the end of the file"),
        ("4000000000 5".into(), "line 1: expected the number of buildings", "\"4000000000\""),
        (
            "999999999 999999999\n1 2 3\n".into(),
            "line 2: expected the x coordinate of building 2 of",
            "the end of the file",
        ),
        (
            SAMPLE.replace("-2 -2 6", "-2 -2 NaN"),
            "line 3: expected the number of people of building 2",
            "\"NaN\"",
        ),
        (
            SAMPLE.replace("1 1 4", "1 1 -4").replace('\n', "\r\n"),
            "line 6: expected the capacity of shelter 2",
            "\"-4\"",
        ),
        (
            SAMPLE.replace("0 0 6 0", "0 0 6.5 0").replace('\n', "\r"),
            "line 10: expected the people sent from building 2 to shelter 3",
            "\"6.5\"",
        ),
        (
            SAMPLE.replace("0 2\n", "0\n\n"),
            "line 11: expected the people sent from building 3 to shelter 4",
            "the end of the file",
        ),
        (format!("{SAMPLE}7"), "line 12: expected the end of the file", "\"7\""),
        (format!("{}1 1", "0".repeat(60)), "line 1: expected the number of buildings", "0\"…"),
        ("\0".repeat(100), "line 1: expected the number of buildings", "bytes that are not text"),
    ];
    for (file, start, found) in cases {
        let message = fault(file);
        assert!(message.starts_with(start) && message.ends_with(found), "{message}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for length in 0..SAMPLE.trim_end().len() {
        assert!(fault(&SAMPLE[..length]).starts_with("line "));
    }
}

#[test]
fn runs_of_zeros_are_counted_in_any_layout() {
    let mut rng = StdRng::seed_from_u64(1);
    for (n, m) in [(1, 1), (9, 3), (7, 4), (7, 5), (300, 170)] {
        let mut file = format!("{n} {m}{}", "\n-1 0 0".repeat(n + m));
        let mut expected = Vec::new();
        for (building, shelter) in (0..n * m).map(|at| (at / m, at % m)) {
            let is_odd = rng.random_bool(0.1);
            let space = if is_odd { rng.random_range(0..5) } else { 0 };
            let (word, people) = match rng.random_bool(0.1) {
                true => [("10", 10), ("00", 0), ("07", 7), ("-0", 0)][rng.random_range(0..4)],
                false => ("0", 0),
            };
            file.extend([[" ", "\n", "\r\n", "  ", " \n"][space], word]);
            expected.extend((people > 0).then_some((building, shelter, people)));
        }
        let (_, plan) = contest::read(file.as_bytes()).unwrap();
        let sent = plan.assignments().iter();
        let sent = sent.map(|it| (it.building.index(), it.shelter.index(), it.people));
        assert_eq!(sent.collect::<Vec<_>>(), expected);

        let message = fault(format!("{file} 0 0 0 0 0 0 "));
        let start = format!("line {}: expected the end of the file", file.lines().count());
        assert!(message.starts_with(&start), "{message}");
    }
}
