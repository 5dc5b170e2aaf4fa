//! A DIMACS problem. Whatever is read must be written and read back unchanged.
#![no_main]

use mcf_core::{Number, Problem, dimacs};

fn round_trip<N: Number>(data: &[u8]) {
    let Ok(problem) = dimacs::read::<N, N>(data) else { return };
    // A header may claim a million nodes, which would only slow the search.
    if problem.node_count() > 1000 {
        return;
    }
    let mut text = Vec::new();
    dimacs::write(&mut text, &problem).unwrap();
    let again: Problem<N, N> = dimacs::read(text.as_slice()).unwrap();
    assert!(again.nodes().eq(problem.nodes()) && again.arcs().eq(problem.arcs()));
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    round_trip::<i64>(data);
    round_trip::<f64>(data);
});
