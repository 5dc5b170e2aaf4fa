//! Reading and writing DIMACS.

use std::io::{self, Read};

use mcf_core::{Problem, Supply, dimacs};
use rand::RngExt;

use crate::generate::{SMALL, Shape, convert, for_seeds};

const TEXT: &str = "p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 -1 7\na 2 3 -2 12345678901 -3\n";

fn expected() -> Problem {
    let mut problem = Problem::new();
    let [a, b, c] = [4, 0, -4].map(|supply| problem.add_node(supply));
    problem.add_arc(a, b, 0.., 7);
    problem.add_arc(b, c, -2..=12_345_678_901, -3);
    problem
}

/// Hands over one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Read::take(&mut self.0, 1).read(buffer)
    }
}

fn refusal(input: impl Read) -> String {
    dimacs::read::<i64, i64>(input).unwrap_err().to_string()
}

#[test]
fn every_form_of_a_file_reads_the_same() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}c größe\r\n{TEXT}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let texts = [
        TEXT.trim_end().to_owned(),
        format!("\u{feff}{TEXT}\x1a"),
        TEXT.replace('\n', "\r\n"),
        TEXT.replace('\n', "\r"),
        TEXT.replace(' ', "\t"),
        TEXT.replace(' ', "  \t").replace('\n', " \n\n  "),
        TEXT.replace('\n', " c note\nc\nc--- a 1 2\n# note\n"),
        TEXT.to_uppercase().replace(" 4\n", " +4.0\n"),
        "p min 3 2\na 1 2 0 -1 7\nn 3 -4\na 2 3 -2 12345678901 -3\nn 1 4".to_owned(),
    ];
    let encoded = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    for bytes in texts.map(String::into_bytes).iter().chain(&encoded) {
        assert_eq!(dimacs::read(&bytes[..]).unwrap(), expected(), "{}", bytes.escape_ascii());
        assert_eq!(dimacs::read(Trickle(bytes)).unwrap(), expected(), "{}", bytes.escape_ascii());
    }
}

#[cfg(feature = "gzip")]
#[test]
fn gzip_is_unpacked_and_damage_is_named() {
    let mut packed = Vec::new();
    for part in [&TEXT[..20], &TEXT[20..]] {
        let mut encoder = flate2::read::GzEncoder::new(part.as_bytes(), Default::default());
        encoder.read_to_end(&mut packed).unwrap();
    }
    assert_eq!(dimacs::read(Trickle(&packed)).unwrap(), expected());
    assert!(refusal(&packed[..packed.len() - 3]).contains("damaged or cut short"));
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let cases = [
        ("", "line 1: expected the problem line `p min NODES ARCS`, found the end of the file"),
        ("c\na 1 2 0 1 1", "line 2: expected the problem line `p min NODES ARCS`, found `a`"),
        ("p max 2 1", "line 1: expected the problem type `min`, found `max`"),
        ("p min 5000000000 1", "line 1: expected a number of nodes from 0 to 268435456, found"),
        ("p min 2 -1", "line 1: expected a number of arcs from 0 to 536870912, found -1"),
        ("p min 200000000 0", "line 1: 200000000 nodes are declared, but only 0 lines use any"),
        ("p min 2 500000000\n", "line 1: the file ends after 0 of the 500000000 arcs"),
        ("p min 2 0\np min 2 0", "line 2: expected a node line `n` or an arc line `a`, found `p`"),
        ("p min 2 0\na 1 2 0 1 1", "line 2: there are more arcs than the 0 that line 1 declares"),
        ("p min 2 0\r\n\r\nn 3 1", "line 3: expected a node from 1 to 2, found 3"),
        ("p min 2 0\nn 1 1\nn 1 1", "line 3: node 1 already has a supply"),
        ("p min 2 1\na 0 2 0 1 1", "line 2: expected a tail node from 1 to 2, found 0"),
        ("p min 2 1\na 1 2 0 1", "line 2: expected a cost, found the end of the line"),
        ("p min 2 1\na 1 2 0 1 1 1", "line 2: expected the end of the line, found `1`"),
        ("p min 2 1\na 1 2 0 -2 1", "line 2: the lower bound 0 is above the upper bound -2"),
        ("p min 2 1\na 1 2 0 1 NaN", "line 2: expected a cost, found `NaN`"),
        ("p min 2 1\na 1 2 0 1 0.5", "line 2: expected a cost in whole digits, found `0.5`"),
        ("p min 2 1\na 1 2 0 1.000 1", "line 2: expected an upper bound in whole digits"),
        (
            "p min 2 1\na 1 2 0 1 9223372036854775808",
            "line 2: expected a cost within the range of i64",
        ),
        ("\x1b[2J\0", "line 1: expected a DIMACS line, which starts with one letter, found `\\x1b"),
    ];
    for (text, start) in cases {
        for message in [refusal(text.as_bytes()), refusal(Trickle(text.as_bytes()))] {
            assert!(message.starts_with(start), "{text:?} gave: {message}");
        }
    }
}

#[test]
fn endless_input_is_refused() {
    assert!(refusal(io::repeat(b'7')).contains("over 65,536 bytes"));
    let comments = format!("c{}\n", " ".repeat(999)).repeat(70_000);
    assert!(refusal(comments.as_bytes()).contains("over 64 MiB"));
}

#[test]
fn what_is_written_reads_back() {
    let shape = Shape { inexact: false, ..SMALL };
    for_seeds(400, |rng| {
        let drawn = shape.any(rng);
        // Numbers of every length, for the reader's fast and slow ways.
        let problem = convert(&drawn, |x| x, |_| rng.random::<i64>() >> rng.random_range(0..64));
        let mut text = Vec::new();
        if dimacs::write(&mut text, &problem).is_err() {
            assert!(drawn.arcs().any(|arc| arc.bounds.upper().is_none() && arc.bounds.lower() < 0));
            return assert!(text.is_empty());
        }
        assert_eq!(dimacs::read(&text[..]).unwrap(), problem);

        let floats = convert(&drawn, |x| x as f64 / 3.0, |x| x as f64 * 1e-7);
        text.clear();
        dimacs::write(&mut text, &floats).unwrap();
        assert_eq!(dimacs::read(&text[..]).unwrap(), floats);

        let flows: Vec<i64> = problem.arcs().map(|arc| arc.cost).collect();
        text.clear();
        dimacs::write_solution(&mut text, &problem, i128::MIN, &flows).unwrap();
        let stated = dimacs::read_solution(&text[..], &problem).unwrap();
        assert_eq!((stated.cost(), stated.flows()), (Some(i128::MIN), &flows[..]));
    });
}

#[test]
fn an_inexact_supply_cannot_be_written() {
    let mut problem: Problem = Problem::new();
    problem.add_node(Supply::GivesAtMost(1));
    assert!(matches!(dimacs::write(io::sink(), &problem), Err(dimacs::Error::Unwritable(_))));
}

#[test]
fn an_optimum_stays_optimal_with_its_lines_reordered_and_zeros_left_out() {
    for_seeds(500, |rng| {
        let (problem, _) = SMALL.feasible(rng);
        let Ok(best) = problem.solve() else { return };
        let mut lines: Vec<_> = problem.arcs().filter(|arc| best.flow(arc.id) != 0).collect();
        lines.reverse();
        let ends = |arc: &mcf_core::ArcData<i64, i64>| (arc.tail, arc.head);
        if lines.iter().map(ends).eq(problem.arcs().map(|arc| ends(&arc))) {
            return;
        }
        let text = lines.iter().fold("s 0\n".to_owned(), |text, arc| {
            let (tail, head) = (arc.tail.index() + 1, arc.head.index() + 1);
            text + &format!("f {tail} {head} {}\n", best.flow(arc.id))
        });
        let stated = dimacs::read_solution(text.as_bytes(), &problem).unwrap();
        assert_eq!(mcf_core::certificate::check_flow(&problem, stated.flows()), Ok(best.cost()));
    });
}

#[test]
fn a_solution_that_fits_no_arcs_is_refused() {
    for (text, message) in [
        ("c\n", "line 1: expected `s COST` or `f TAIL HEAD FLOW`, found the end of the file"),
        ("s infeasible", "line 1: expected the cost of a flow, found `infeasible`"),
        ("s 1\ns 1", "line 2: this is a second `s` line; keep one solution"),
        ("f 1 3 1", "line 1: the problem has no arc from node 1 to node 3"),
        ("f 1 2 1\nf 1 2 1", "line 2: every arc from node 1 to node 2 already has a flow"),
        (TEXT, "line 2: expected a cost line `s` or a flow line `f`, found `n`"),
    ] {
        let error = dimacs::read_solution(text.as_bytes(), &expected()).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}
