//! Flows over time.

use mcf_core::certificate::{Flaw, check_schedule};
use mcf_core::dynamic::{Arrival, Departure, Dynamic, Proof, Schedule};
use mcf_core::{ArcId, Error, NodeId, Options, Problem, SolveError};

use crate::{Test, pin};

#[test]
fn flows_over_time() -> Test {
    let (mut problem, options) = (Problem::new(), &Options::new());
    let [from, to] = [4, -4].map(|supply| problem.add_node(supply));
    let line = problem.add_arc(from, to, 2, 3);
    let network: Result<Dynamic, Error> = Dynamic::new(&problem);
    let network = network?;
    let answers: [Result<Schedule, SolveError>; 3] =
        [network.most_by(4, options), network.quickest(options), network.least_total_time(options)];
    for best in answers {
        let best = best?;
        pin!(check_schedule(&network, &best) => Result<(), Flaw> = Ok(()));
        pin!((best.amount(), best.finish(), best.total_time()) => (i64, u64, i128) = (4, 4, 14));
        let Departure { time, arc, amount, .. } = best.departures()[1];
        pin!((time, arc, amount) => (u64, ArcId, i64) = (1, line, 2));
        let Arrival { time, node, amount, .. } = best.arrivals()[0];
        pin!((time, node, amount) => (u64, NodeId, i64) = (3, to, 2));
        match best.proof().clone() {
            Proof::MostBy { deadline, cut, .. } => {
                pin!((deadline, cut) => (u64, Vec<Option<u64>>) = (4, vec![None, None]));
            }
            Proof::Quickest { cut, .. } => {
                pin!(cut => Vec<Option<u64>> = vec![Some(0), None]);
            }
            Proof::LeastTotalTime { remaining, .. } => {
                pin!(remaining[0][0] >= 4_i128 => bool = true);
            }
            _ => unreachable!(),
        }
    }
    Ok(())
}
