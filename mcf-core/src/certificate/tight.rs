//! The last step in the proof of a transportation optimum: a cycle search on the edges of reduced cost
//! zero. Their costs follow from the prices, so only the units moved are left to weigh.

use std::collections::VecDeque;

use super::{Flaw, require};
use crate::Runtime;
use crate::blocks::adjacency::Adjacency;
use crate::transport::Gain;
use crate::transport::residual::Ledger;

/// Over twice the moves of any path, as there are at most 10^9 columns.
const HEAD_START: i64 = -(1 << 31);

/// Between two columns, or a column and the outside, which is the node after them. It is small, since
/// ties can make an edge of every pair.
#[derive(Clone, Copy)]
pub(super) struct TightEdge {
    pub(super) tail: u32,
    pub(super) head: u32,
    pub(super) moved: i32,
}

/// What one more unit of capacity gains in each column: its price, if a tight path leads to it from the
/// outside, less the charges on the path of fewest moves. `edges` are those that move a row.
pub(super) fn gains(
    ledger: &Ledger,
    prices: &[i64],
    mut edges: Vec<TightEdge>,
    runtime: &mut Runtime,
) -> Result<Vec<Gain>, Flaw> {
    let (problem, outside) = (ledger.problem, ledger.loads.len() as u32);
    for (from, to, _) in ledger.slack_edges() {
        let [tail, head] = [from, to].map(|node| node.min(outside));
        if prices[tail.min(head) as usize] == 0 {
            edges.push(TightEdge { tail, head, moved: 0 });
        }
    }
    // The search starts everywhere, and the outside has a head start on the rest.
    let mut distances = vec![0; outside as usize + 1];
    distances[outside as usize] = HEAD_START;
    lower_along(&edges, &mut distances, runtime)?;
    let gain = |(&distance, &price): (&i64, &i64)| {
        let is_reached = distance < HEAD_START / 2;
        let moves = distance - HEAD_START;
        match is_reached && (price, -moves) > (0, 0) {
            true => Gain::of_path(price, moves, problem.charge),
            false => Gain::default(),
        }
    };
    Ok(distances[..outside as usize].iter().zip(prices).map(gain).collect())
}

/// Lowers `distances` until no edge improves one: Bellman and Ford's method with a queue, in O(nm).
/// A walk of improvements with an edge for each node repeats a node, and so holds a negative cycle.
fn lower_along(
    edges: &[TightEdge],
    distances: &mut [i64],
    runtime: &mut Runtime,
) -> Result<(), Flaw> {
    let nodes = distances.len();
    let leaving = Adjacency::new(nodes, edges.iter().map(|edge| edge.tail));
    let (mut walked, mut is_queued) = (vec![0; nodes], vec![true; nodes]);
    let mut queue: VecDeque<_> = (0..nodes).rev().collect();
    while let Some(tail) = queue.pop_front() {
        is_queued[tail] = false;
        runtime.spend(1 + leaving.of(tail as u32).len()).map_err(Flaw::Stopped)?;
        for edge in leaving.of(tail as u32).iter().map(|&at| edges[at as usize]) {
            let (head, reached) = (edge.head as usize, distances[tail] + i64::from(edge.moved));
            if reached < distances[head] {
                (distances[head], walked[head]) = (reached, walked[tail] + 1);
                require(walked[head] < nodes, "an allocation as good moves fewer units")?;
                queue.extend((!std::mem::replace(&mut is_queued[head], true)).then_some(head));
            }
        }
    }
    Ok(())
}
