//! The transportation problem as a flow along the network's own edges (a *transshipment*).
//!
//! Where the columns lie together, the paths from far rows to many of them share all but their ends.
//! Those pairs tie, and no short list of them holds an optimum. A flow on the edges never asks whose
//! units it carries, so ties cost it nothing; the pairs are read from it afterwards.

use super::model::{Attachment, Network};
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::limits::NONE;
use crate::transport::rules::Pair;
use crate::{Algorithm, NodeId, Problem, SolveError, Stopped};

/// Some of a row's units on their way.
#[derive(Clone, Copy)]
struct Parcel {
    row: u32,
    amount: i64,
}

/// A way out of a node: to another, or to a column, numbered after the nodes.
#[derive(Clone, Copy, Default)]
struct Outflow {
    to: usize,
    amount: i64,
}

impl Network {
    /// What [`Direct::solve`](crate::transport::pricing::Direct::solve) promises.
    pub(super) fn transship(
        &self,
        rows: &[Attachment],
        [amounts, capacities]: [&[i64]; 2],
        runtime: &mut Runtime,
    ) -> Result<Option<Vec<(Pair, i64)>>, SolveError> {
        let nodes = self.graph.nodes();
        let mut supplies = vec![0; nodes];
        let part_of = self.graph.components();
        // Within a connected part every pair is usable, so its balance says what stays unused.
        let mut spare = vec![0; nodes];
        for (at, amount) in attached(rows, amounts) {
            supplies[at.node as usize] += amount;
            spare[part_of[at.node as usize] as usize] -= amount;
        }
        for (at, capacity) in attached(&self.columns, capacities) {
            supplies[at.node as usize] -= capacity;
            spare[part_of[at.node as usize] as usize] += capacity;
        }
        let mut problem = Problem::<i64, i64>::new();
        supplies.iter().for_each(|&supply| _ = problem.add_node(supply));
        let node = |node: u32| NodeId::new(node as usize);
        let edges = || self.graph.edges().filter(|&(from, to, _)| from < to);
        for (from, to, length) in edges() {
            problem.add_arc(NodeId::new(from), NodeId::new(to), .., length);
            problem.add_arc(NodeId::new(to), NodeId::new(from), .., length);
        }
        // One more node for each part takes back the supply, or the room, that is not used, and
        // refunds its extra cost.
        let unused: Vec<_> =
            spare.iter().map(|&spare| (spare != 0).then(|| problem.add_node(spare))).collect();
        let mut refunds = Vec::new();
        for (places, amounts, sign) in [(rows, amounts, -1), (&self.columns, capacities, 1)] {
            let highest = places.iter().map(|at| at.extra).fold(0, i64::max);
            let refund = |(at, &amount): (&Attachment, &i64)| {
                let part = *part_of.get(at.node as usize)? as usize;
                let other = unused[part].filter(|_| spare[part].signum() == sign)?;
                let [tail, head] =
                    if sign < 0 { [node(at.node), other] } else { [other, node(at.node)] };
                Some(problem.add_arc(tail, head, amount, highest - at.extra))
            };
            refunds.push(places.iter().zip(amounts).map(refund).collect::<Vec<_>>());
        }
        runtime.spend(self.graph.size())?;
        let solution = match problem.solve_with(&runtime.remaining().algorithm(Algorithm::Auto)) {
            Ok(solution) => solution,
            Err(SolveError::Stopped(stopped)) => {
                return Err(SolveError::Stopped(Stopped { best: None, ..stopped }));
            }
            // Its total cost is out of range, though the pairs' need not be.
            Err(_) => return Ok(None),
        };
        drop(problem);
        let (flows, potentials) = (solution.flows(), solution.potentials());
        let [sent, taken] = [(0, amounts), (1, capacities)].map(|(side, amounts)| {
            let refunded = refunds[side].iter().map(|arc| arc.map_or(0, |arc| flows[arc.index()]));
            amounts.iter().zip(refunded).map(|(amount, back)| amount - back).collect::<Vec<_>>()
        });
        let along = edges().zip(flows.as_chunks().0).map(|((from, to, _), [ahead, back])| {
            let (from, to) = if ahead > back { (from, to) } else { (to, from) };
            (from, Outflow { to, amount: (ahead - back).abs() })
        });
        let exits =
            (nodes..).zip(self.columns.iter().zip(taken)).filter(|(_, (at, _))| at.node != NONE);
        let exits = exits.map(|(to, (at, amount))| (at.node as usize, Outflow { to, amount }));
        let outflows: Vec<_> = along.chain(exits).filter(|(_, out)| out.amount > 0).collect();
        let mut held = vec![Vec::new(); nodes + self.columns.len()];
        for (row, (at, amount)) in (0..).zip(rows.iter().zip(sent)) {
            if at.node != NONE && amount > 0 {
                held[at.node as usize].push(Parcel { row, amount });
            }
        }
        carry(&mut held, &outflows);
        runtime.spend(self.graph.size())?;

        let mut shipments = Vec::with_capacity(rows.len() + self.columns.len());
        for ((column, to), parcels) in (0..).zip(&self.columns).zip(&held[nodes..]) {
            shipments.extend(parcels.iter().map(|&Parcel { row, amount }| {
                // A path that carries flow is a shortest one, and the potentials rise by its length.
                let from = rows[row as usize];
                let length = potentials[to.node as usize] - potentials[from.node as usize];
                (Pair { row, column, cost: from.extra + length as i64 + to.extra }, amount)
            }));
        }
        Ok(Some(shipments))
    }
}

fn attached<'a>(
    places: &'a [Attachment],
    amounts: &'a [i64],
) -> impl Iterator<Item = (&'a Attachment, i64)> {
    places.iter().zip(amounts.iter().copied()).filter(|(at, _)| at.node != NONE)
}

/// Moves parcels down a flow in topological order, splitting one at most for each further way out of a
/// node. Those upstream of a cycle, which only edges of no length allow, stop there.
fn carry(held: &mut [Vec<Parcel>], outflows: &[(usize, Outflow)]) {
    let mut inflows = vec![0u32; held.len()];
    outflows.iter().for_each(|(_, out)| inflows[out.to] += 1);
    let (by_node, mut outflows) = Groups::collect(held.len(), outflows.iter().copied());
    let mut ready: Vec<_> = (0..held.len()).filter(|&node| inflows[node] == 0).collect();
    while let Some(node) = ready.pop() {
        let ways = &mut outflows[by_node.get(node)];
        // The largest takes what is left, and the shorter of two lists is the one copied.
        ways.sort_by_key(|out| out.amount);
        for (index, &Outflow { to, amount }) in ways.iter().enumerate() {
            let mut parcels = match index + 1 == ways.len() {
                true => std::mem::take(&mut held[node]),
                false => split_off(&mut held[node], amount),
            };
            if parcels.len() > held[to].len() {
                std::mem::swap(&mut parcels, &mut held[to]);
            }
            held[to].extend(parcels);
            inflows[to] -= 1;
            ready.extend((inflows[to] == 0).then_some(to));
        }
    }
}

fn split_off(parcels: &mut Vec<Parcel>, mut wanted: i64) -> Vec<Parcel> {
    let mut taken = Vec::new();
    while let Some(last) = parcels.last_mut().filter(|_| wanted > 0) {
        let amount = wanted.min(last.amount);
        taken.push(Parcel { amount, ..*last });
        (last.amount, wanted) = (last.amount - amount, wanted - amount);
        parcels.pop_if(|last| last.amount == 0);
    }
    taken
}
