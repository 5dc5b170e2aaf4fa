//! The transfers between columns, as a circulation.

use crate::blocks::cycle::balance::Cycles;
use crate::blocks::cycle::decompose::{Arc, Circulation};

/// Splits distinct `((from, to), amount)`, between columns of any numbering, into cycles and paths to
/// spare room. Each is a list of positions with an amount. The paths come first.
pub(super) fn cycles(
    given: &[((u32, u32), u64)],
    budget: u64,
) -> impl Iterator<Item = (Vec<usize>, u64)> {
    let mut columns: Vec<u32> = given.iter().flat_map(|&((from, to), _)| [from, to]).collect();
    columns.sort_unstable();
    columns.dedup();
    let node = |column| columns.partition_point(|&other| other < column) as u32;
    let (outside, nodes) = (columns.len() as u32, columns.len() + 1);

    // Amounts are below 2^63 on each side of any column.
    let mut growth = vec![0; nodes];
    let mut arcs = Vec::with_capacity(given.len() + nodes);
    for &((from, to), amount) in given {
        let arc = Arc { tail: node(from), head: node(to), amount: amount as i64, dust: 0 };
        growth[arc.tail as usize] -= arc.amount;
        growth[arc.head as usize] += arc.amount;
        arcs.push(arc);
    }
    for (node, &growth) in (0..).zip(&growth).filter(|&(_, &growth)| growth != 0) {
        let (tail, head) = if growth > 0 { (node, outside) } else { (outside, node) };
        arcs.push(Arc { tail, head, amount: growth.abs(), dust: 0 });
    }

    let mut cycles = Cycles::new(nodes, &arcs);
    Circulation::new(nodes, arcs.clone()).split(budget, |cycle, amount| {
        cycles.push(cycle.iter().map(|&arc| arc as u32).collect(), amount);
    });
    let mut cycles = cycles.balanced(budget / 8);
    let start = |cycle: &[u32]| cycle.iter().position(|&arc| arcs[arc as usize].tail == outside);
    cycles.sort_by_cached_key(|(cycle, _)| start(cycle).is_none());
    for (cycle, _) in &mut cycles {
        let first = start(cycle).unwrap_or_default();
        cycle.rotate_left(first);
    }
    cycles.into_iter().map(|(cycle, amount)| {
        let positions = cycle.into_iter().map(|arc| arc as usize);
        (positions.filter(|&arc| arc < given.len()).collect(), amount as u64)
    })
}
