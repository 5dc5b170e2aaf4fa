//! A first basis from a source's own method for the problem without rules.

use super::basis::Basis;
use super::boxstep::PriceBox;
use super::start;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::level::Level;
use crate::transport::pricing::Direct;
use crate::transport::rules::Pair;

/// `None` if the optimum breaks a rule, or the amounts are too large.
pub(super) fn basis(
    level: &Level,
    method: &dyn Direct,
    runtime: &mut Runtime,
) -> Result<Option<Basis>, SolveError> {
    // Perturbed as the simplex does it, so that the optimum is one of its bases, with the least prices.
    let (unit, total) = (u64::from(level.root()) + 1, level.amounts.iter().sum::<u64>());
    if u128::from(total + 1) * u128::from(unit).pow(2) >= 1 << 62 {
        return Ok(None);
    }
    let amounts: Vec<_> = level.amounts.iter().map(|&amount| (amount * unit) as i64).collect();
    let capacities: Vec<_> =
        level.capacities.iter().map(|&capacity| (capacity.min(total) * unit + 1) as i64).collect();
    let Some(shipments) = method.solve(&amounts, &capacities, runtime)? else { return Ok(None) };
    let rules = &level.rules;
    if !shipments.iter().all(|&(pair, _)| rules.allows(pair) && rules.is_in_range(pair.cost)) {
        return Ok(None);
    }
    let pairs = from_leaves(&shipments, [amounts, capacities]);
    Ok(Some(start::in_order(level, pairs, &PriceBox::open(level))))
}

/// The pairs of a forest, each once it is the last of a row or column that it uses up. Any on a cycle
/// come at the end.
fn from_leaves(shipments: &[(Pair, i64)], limits: [Vec<i64>; 2]) -> Vec<Pair> {
    let (rows, mut unused) = (limits[0].len(), limits.concat());
    let ends = |pair: Pair| [pair.row as usize, rows + pair.column as usize];
    // For each row and column, how many shipments are left, and the XOR of their positions.
    let mut left = vec![(0u32, 0); unused.len()];
    for (position, &(pair, amount)) in shipments.iter().enumerate() {
        for end in ends(pair) {
            unused[end] -= amount;
            left[end] = (left[end].0 + 1, left[end].1 ^ position);
        }
    }
    let (mut order, mut is_listed) = (Vec::new(), vec![false; shipments.len()]);
    for mut leaf in 0..left.len() {
        while let ((1, position), 0) = (left[leaf], unused[leaf]) {
            let [row, column] = ends(shipments[position].0);
            [row, column]
                .into_iter()
                .for_each(|end| left[end] = (left[end].0 - 1, left[end].1 ^ position));
            order.push(shipments[position].0);
            (is_listed[position], leaf) = (true, row ^ column ^ leaf);
        }
    }
    order.extend(shipments.iter().zip(is_listed).filter(|it| !it.1).map(|it| it.0.0));
    order
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use crate::Options;
    use crate::runtime::Runtime;
    use crate::transport::parts::Parts;
    use crate::transport::simplex::solve_within;
    use crate::transport::{Costs, Transport};

    /// The least prices are unique, so a basis that has them needs no pivot. The networks fall into
    /// parts, some short of room, and leave some rows and columns unattached.
    #[test]
    fn the_basis_has_the_prices_that_scans_end_at() {
        for seed in 0..300 {
            let (rng, options) = (&mut StdRng::seed_from_u64(seed), Options::new());
            let [nodes, rows, columns] = [30, 40, 12].map(|most| rng.random_range(1..most));
            let most_room = rng.random_range(1..30);
            let [supplies, capacities] = [(rows, 4), (columns, most_room)].map(|(count, most)| {
                (0..count).map(|_| rng.random_range(0..most)).collect::<Vec<_>>()
            });
            let mut place = || (rng.random_range(0..nodes), rng.random_range(1..1 << 30));
            let edges: Vec<_> = (0..nodes)
                .map(|_| (place().0, place()))
                .map(|(a, (b, length))| (a, b, length))
                .collect();
            let [from, to] = [rows, columns].map(|count| {
                (0..count).map(|at| Some(place()).filter(|_| at % 9 != 5)).collect::<Vec<_>>()
            });
            let costs = Costs::network(nodes, edges, from, to).unwrap();
            let (problem, runtime) =
                (Transport::new(&supplies, &capacities, &costs), &mut Runtime::new(&options));
            let level =
                Parts::new(&problem, None, &problem.validate().unwrap(), runtime).unwrap().level;
            let direct =
                super::basis(&level, level.source.direct().unwrap(), runtime).unwrap().unwrap();
            let scanned = solve_within(&level, usize::MAX, runtime).unwrap().unwrap().basis;
            assert_eq!(direct.prices(), scanned.prices(), "seed {seed}");
        }
    }
}
