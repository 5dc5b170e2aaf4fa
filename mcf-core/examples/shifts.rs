//! Staff to shifts, on a petgraph graph of names. When no rota exists, the proof says why.
//!
//! Run it with `cargo run -p mcf-core --example shifts`.

use mcf_core::Supply;
use mcf_core::graph::GraphProblem;
use petgraph::graphmap::DiGraphMap;

/// Who can work which shift, and how much they dislike it.
const OFFERS: [(&str, &str, i32); 7] = [
    ("baker", "early", 0),
    ("baker", "midday", 2),
    ("cook", "early", 4),
    ("cook", "midday", 0),
    ("cook", "late", 1),
    ("waiter", "midday", 1),
    ("waiter", "late", 3),
];

fn main() {
    for needed_late in [1, 3] {
        println!("With {needed_late} on the late shift: {}", rota(needed_late));
    }
}

fn rota(needed_late: i32) -> String {
    let graph = DiGraphMap::<_, i32>::from_edges(OFFERS);
    let shifts = |name| match name {
        "early" => Supply::Exactly(-1),
        "midday" => Supply::Exactly(-2),
        "late" => Supply::Exactly(-needed_late),
        _person => Supply::GivesAtMost(2),
    };
    match GraphProblem::new(&graph, shifts, |_| 1, |(_, _, &dislike)| dislike).solve() {
        Ok(best) => {
            let worked = best.flows().filter(|&(_, flow)| flow == 1);
            let worked: Vec<_> = worked.map(|((who, when), _)| format!("{who} {when}")).collect();
            worked.join(", ")
        }
        Err(why) => why.to_string(),
    }
}

#[test]
fn the_late_shift_has_only_two_takers() {
    assert_eq!(rota(1), "baker early, cook midday, cook late, waiter midday");
    assert!(rota(3).ends_with(r#"node "late" must take in 1 more than the edges allow"#));
}
