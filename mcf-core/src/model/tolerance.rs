//! How far a float flow may miss its supplies through rounding alone. The checker and the building
//! blocks agree on it; the solvers do not use it.
//!
//! A flow cannot widen its own tolerance. It counts only up to the size that the problem can call
//! for, and its rounding excuses only the two ends of its arc, by equal and opposite amounts.

use petgraph::unionfind::UnionFind;

use crate::model::checked::Sum;
use crate::{NodeId, Number, Problem, Supply};

/// 2^-40.
const RELATIVE: f64 = 1.0 / (1u64 << 40) as f64;
/// Flows within this factor of each other count as of one size.
const ALIKE: f64 = 16.0;

/// The relative spacing of `F`'s values; zero for integers.
pub(crate) fn epsilon<F: Number>() -> f64 {
    match (F::IS_FLOAT, size_of::<F>()) {
        (false, _) => 0.0,
        (true, 4) => f32::EPSILON.into(),
        (true, _) => f64::EPSILON,
    }
}

/// How far supplies that are meant to balance may fail to; zero for integers.
pub(crate) fn of_input<F: Number, C: Number>(problem: &Problem<F, C>) -> f64 {
    if F::IS_FLOAT { (RELATIVE + 8.0 * epsilon::<F>()) * forced(problem) } else { 0.0 }
}

/// The sum of the exact supplies' sizes and of the flows that bounds force.
fn forced<F: Number, C: Number>(problem: &Problem<F, C>) -> f64 {
    let arcs = problem.arcs().chain(problem.outside_arcs()).map(|arc| {
        let backward = arc.bounds.upper.map_or(0.0, |upper| -upper.as_float());
        arc.bounds.lower.as_float().max(backward).max(0.0)
    });
    problem.exact_supplies().map(|supply| supply.as_float().abs()).chain(arcs).sum()
}

/// All zero for integers.
#[derive(Default)]
pub(crate) struct Tolerance {
    /// What every sum may be off by.
    overall: f64,
    /// The share of a flow that may be rounding.
    share: f64,
    /// No arc of a least optimum carries more than this.
    most_needed: f64,
}

impl Tolerance {
    /// The problem must be valid, and the flows finite.
    pub(crate) fn of<F: Number, C: Number>(problem: &Problem<F, C>, flows: &[F]) -> Self {
        if !F::IS_FLOAT {
            return Self::default();
        }
        // A profitable cycle passes an arc in a direction that gains, and one that has a limit.
        let (mut gaining, mut limits, mut smallest) = (0.0, 0.0, f64::MAX);
        for arc in problem.arcs().chain(problem.outside_arcs()) {
            let (lower, upper) = (arc.bounds.lower.as_float(), arc.bounds.upper.map(F::as_float));
            match arc.cost.as_float() {
                ..0.0 => gaining += upper.unwrap_or(f64::INFINITY).max(0.0),
                0.0 => {}
                _ => gaining += (-lower).max(0.0),
            }
            for limit in upper.into_iter().chain([lower]).filter(|&limit| limit != 0.0) {
                (limits, smallest) = (limits + limit.abs(), smallest.min(limit.abs()));
            }
        }
        let forced = forced(problem);
        let scale = if forced > 0.0 || limits == 0.0 { forced } else { smallest };
        let counted = flows.iter().map(|flow| RELATIVE * flow.as_float().abs().min(scale));
        Self {
            overall: of_input(problem) + counted.sum::<f64>(),
            share: 4.0 * epsilon::<F>(),
            most_needed: scale + if gaining.is_finite() { gaining } else { limits },
        }
    }

    /// How far a flow may be from a bound that it should be at.
    pub(crate) fn on_arc<F: Number>(&self, flow: F) -> f64 {
        self.overall + self.rounding_of(flow)
    }

    /// How far each node's balance may be off.
    pub(crate) fn at_nodes<F: Number, C: Number>(
        &self,
        problem: &Problem<F, C>,
        flows: &[F],
    ) -> Vec<f64> {
        let mut slacks = vec![self.overall; problem.node_count()];
        for (arc, &flow) in problem.arcs().zip(flows).take_while(|_| F::IS_FLOAT) {
            if arc.tail != arc.head {
                slacks[arc.tail.index()] += self.rounding_of(flow);
                slacks[arc.head.index()] += self.rounding_of(flow);
            }
        }
        slacks
    }

    fn rounding_of<F: Number>(&self, flow: F) -> f64 {
        self.share * flow.as_float().abs().min(self.most_needed)
    }

    /// A node of a group that misses its supplies as a whole. Groups grow along the largest flows,
    /// whose rounding then cancels, until what is left is too small to excuse anything.
    pub(crate) fn unbalanced_group<F: Number, C: Number>(
        &self,
        problem: &Problem<F, C>,
        flows: &[F],
    ) -> Option<NodeId> {
        let is_large = |flow: F| self.rounding_of(flow) > self.overall;
        let mut large: Vec<usize> = (0..flows.len()).filter(|&arc| is_large(flows[arc])).collect();
        let size = |arc: usize| flows[arc].as_float().abs();
        let mut groups = None;
        while !large.is_empty() {
            let groups = groups.get_or_insert_with(|| UnionFind::<u32>::new(problem.node_count()));
            let largest = large.iter().map(|&arc| size(arc)).fold(0.0, f64::max);
            let mut has_grown = false;
            for arc in large.extract_if(.., |arc| size(*arc) >= largest / ALIKE) {
                has_grown |= groups.union(problem.tail[arc], problem.head[arc]);
            }
            if has_grown && let Some(node) = self.unbalanced(problem, flows, groups) {
                return Some(node);
            }
        }
        None
    }

    fn unbalanced<F: Number, C: Number>(
        &self,
        problem: &Problem<F, C>,
        flows: &[F],
        groups: &mut UnionFind<u32>,
    ) -> Option<NodeId> {
        // For each group: its net outflow above the least allowed, and below the most allowed.
        let mut margins = vec![[Some(Sum::<f64>::default()); 2]; problem.node_count()];
        let mut slacks = vec![self.overall; problem.node_count()];
        let mut add = |group: usize, terms: [Option<f64>; 2]| {
            for (margin, term) in margins[group].iter_mut().zip(terms) {
                match (margin.as_mut(), term) {
                    (Some(sum), Some(term)) => sum.add(term),
                    _ => *margin = None,
                }
            }
        };
        for (node, supply) in problem.nodes() {
            let amount = supply.amount().as_float();
            let terms = match supply {
                Supply::Exactly(_) => [Some(-amount), Some(amount)],
                Supply::GivesAtMost(_) => [Some(0.0), Some(amount)],
                Supply::GivesAtLeast(_) => [Some(-amount), None],
                Supply::TakesAtMost(_) => [Some(amount), Some(0.0)],
                Supply::TakesAtLeast(_) => [None, Some(-amount)],
            };
            add(groups.find_mut(node.0) as usize, terms);
        }
        for (arc, &flow) in problem.arcs().zip(flows) {
            let [tail, head] = [arc.tail, arc.head].map(|end| groups.find_mut(end.0) as usize);
            for (group, out) in [(tail, flow.as_float()), (head, -flow.as_float())] {
                if tail != head {
                    add(group, [Some(out), Some(-out)]);
                    slacks[group] += self.rounding_of(flow);
                }
            }
        }
        let misses = |(margins, slack): (&[Option<Sum<f64>>; 2], &f64)| {
            margins.iter().flatten().any(|margin| margin.saturated() < -slack)
        };
        margins.iter().zip(&slacks).position(misses).map(NodeId::new)
    }
}
