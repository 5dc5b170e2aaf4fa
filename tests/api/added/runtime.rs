//! The runtime, and Dijkstra's search.

use std::time::Duration;

use mcf_core::dijkstra::Dijkstra;
use mcf_core::{Options, Runtime, SolveError, StopReason};

use crate::{pin, rail_and_road};

#[test]
fn a_runtime_hands_on_its_limits() {
    let options = Options::new().time_limit(Duration::ZERO).threads(1);
    let runtime: Runtime<'_> = Runtime::new(&options);
    let (_, remaining): (Duration, Options) = (runtime.elapsed(), runtime.remaining());
    let stopped: SolveError<i32, i64> = StopReason::TimeLimit.into();
    assert_eq!(rail_and_road().0.solve_with(&remaining), Err(stopped));
    pin!(runtime.install(|| 7) => u8 = 7);
}

#[test]
fn a_search_can_be_cleared() {
    let mut search: Dijkstra<u8> = Dijkstra::new(2_usize, 99);
    pin!([(1_u32, 5), (1, 6), (2, 0)].map(|it| search.relax(it.0, it.1)) => [bool; 3] = [true, false, false]);
    pin!(search.clone().settle() => Option<(u32, u8)> = Some((1, 5)));
    search.settle();
    pin!(search.settled() => &[u32] = [1]);
    search.clear();
    pin!(search.labels() => &[u8] = [99, 99]);
}
