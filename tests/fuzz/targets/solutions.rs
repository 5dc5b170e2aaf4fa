//! A solution to a fixed problem. A feasible flow must be called optimal exactly if it is.
#![no_main]

use mcf_core::potentials::{Potentials, Verdict};
use mcf_core::{Problem, certificate, dimacs};

const PROBLEM: &str = "p min 3 5\nn 1 4\nn 3 -4\n\
                       a 1 2 0 3 1\na 1 2 0 -1 2\na 2 3 1 9 1\na 1 3 -2 2 5\na 3 3 0 2 -1\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let problem: Problem = dimacs::read(PROBLEM.as_bytes()).unwrap();
    let Ok(stated) = dimacs::read_solution(data, &problem) else { return };
    assert_eq!(stated.flows().len(), problem.arc_count());
    let Ok(cost) = certificate::check_flow(&problem, stated.flows()) else { return };
    let verdict = Potentials::from_flow(&problem, stated.flows()).unwrap();
    assert_eq!(matches!(verdict, Verdict::Optimal(_)), cost == problem.solve().unwrap().cost());
});
