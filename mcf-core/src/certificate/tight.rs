//! The last step in the proof of a transportation optimum: a cycle search on the edges of reduced cost
//! zero. Their costs follow from the prices, so only the units moved are left to weigh.

use super::Flaw;
use crate::control::Control;
use crate::cycle::search::{Edge, Found, search};
use crate::transport::Gain;
use crate::transport::residual::Ledger;

/// Over twice the moves of any path, as there are at most 10^9 columns.
const HEAD_START: i32 = i32::MIN;

/// Between two columns, or a column and the outside, which is the node after them. It is small, since
/// ties can make an edge of every pair.
#[derive(Clone, Copy)]
pub(super) struct TightEdge {
    pub(super) tail: u32,
    pub(super) head: u32,
    pub(super) moved: i32,
}

impl From<TightEdge> for Edge {
    #[inline]
    fn from(TightEdge { tail, head, moved }: TightEdge) -> Self {
        Self { tail, head, cost: moved.into() }
    }
}

/// What one more unit of capacity gains in each column: its price, if a tight path leads to it from the
/// outside, less the charges on the path of fewest moves. `edges` are those that move a row.
pub(super) fn gains(
    ledger: &Ledger,
    prices: &[i64],
    mut edges: Vec<TightEdge>,
    control: &mut Control,
) -> Result<Vec<Gain>, Flaw> {
    let (problem, outside) = (ledger.problem, ledger.loads.len() as u32);
    for (from, to, _) in ledger.slack_edges() {
        let [tail, head] = [from, to].map(|node| node.min(outside));
        if prices[tail.min(head) as usize] == 0 {
            edges.push(TightEdge { tail, head, moved: 0 });
        }
    }
    // The search starts everywhere. One more node gives the outside a head start on the rest.
    edges.push(TightEdge { tail: outside + 1, head: outside, moved: HEAD_START });
    let found = search(outside as usize + 2, &edges, control).map_err(Flaw::Stopped)?;
    let Found::Distances(distances) = found else {
        return Err(Flaw::Unproven("an allocation as good moves fewer units".into()));
    };
    let gain = |(&distance, &price): (&i128, &i64)| {
        let is_reached = distance < i128::from(HEAD_START / 2);
        let moves = (distance - i128::from(HEAD_START)) as i64;
        match is_reached && (price, -moves) > (0, 0) {
            true => Gain::of_path(price, moves, problem.charge),
            false => Gain::default(),
        }
    };
    Ok(distances[..outside as usize].iter().zip(prices).map(gain).collect())
}
