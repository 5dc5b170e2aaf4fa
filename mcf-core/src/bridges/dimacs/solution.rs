//! Reads a solution, and matches its lines to a problem's arcs.

use std::collections::HashMap;
use std::io::Read;

use super::Error;
use super::lines::{self, Line, malformed};
use crate::model::checked::{add, sub};
use crate::{ArcData, NodeId, Number, Problem};

/// What a solution file says. Nothing in it has been checked for feasibility or cost.
#[derive(Clone, Debug, PartialEq)]
pub struct StatedSolution<F: Number = i64, C: Number = i64> {
    cost: Option<F::Total<C>>,
    flows: Vec<F>,
}

impl<F: Number, C: Number> StatedSolution<F, C> {
    /// The cost on the `s` line, if there is one.
    pub fn cost(&self) -> Option<F::Total<C>> {
        self.cost
    }

    /// What each arc of the problem carries.
    pub fn flows(&self) -> &[F] {
        &self.flows
    }
}

/// Reads any solver's solution to `problem`: an optional `s COST`, and lines `f TAIL HEAD FLOW`.
/// A price line (`p` or `d`) for each node is skipped. It takes O(m log m) time at most.
///
/// One `f` line for each arc, in the problem's order, is taken as it stands. Otherwise arcs without
/// a line carry zero, and since the lines then cannot tell parallel arcs apart, these share their
/// total at least cost.
///
/// # Errors
/// [`Error::Io`] if reading fails. [`Error::Malformed`] if a line breaks the format or a
/// [limit](super#limits), or names an arc that the problem lacks, or the file states no solution.
pub fn read_solution<F: Number, C: Number>(
    mut input: impl Read,
    problem: &Problem<F, C>,
) -> Result<StatedSolution<F, C>, Error> {
    let mut matching = Matching { problem, in_order: Vec::new(), pairs: None };
    let (mut cost, mut has_cost_line, mut has_flows, mut price_lines) = (None, false, false, 0);
    let last_line = lines::for_each(&mut input, |kind, line| match kind {
        b'f' => {
            has_flows = true;
            matching.flow(line)
        }
        b's' if std::mem::replace(&mut has_cost_line, true) => {
            Err(line.error("this is a second `s` line; keep one solution"))
        }
        b's' => match line.field() {
            b"stopped" => Ok(()),
            field => line.parse(field, "the cost of a flow").map(|stated| cost = Some(stated)),
        },
        b'p' | b'd' if price_lines <= problem.node_count() => {
            price_lines += 1;
            line.skip_rest();
            Ok(())
        }
        _ => Err(line.expected("a cost line `s` or a flow line `f`", &[kind])),
    })?;
    if cost.is_none() && !has_flows {
        let reason = "expected `s COST` or `f TAIL HEAD FLOW`, found the end of the file";
        return Err(malformed(last_line, reason));
    }
    Ok(StatedSolution { cost, flows: matching.finish(last_line)? })
}

struct Matching<'a, F, C> {
    problem: &'a Problem<F, C>,
    /// The flows read while the lines have followed the problem's order.
    in_order: Vec<F>,
    /// Made once they stop doing so.
    pairs: Option<Pairs<F>>,
}

type Pairs<F> = HashMap<(NodeId, NodeId), Pair<F>>;

/// All the arcs from one node to another.
#[derive(Default)]
struct Pair<F> {
    total: F,
    arcs_without_line: u32,
}

impl<F: Number, C: Number> Matching<'_, F, C> {
    fn flow(&mut self, line: &mut Line) -> Result<(), Error> {
        let Self { problem, in_order, pairs } = self;
        let tail = line.node("a tail node", problem.node_count())?;
        let head = line.node("a head node", problem.node_count())?;
        let flow = line.value("a flow")?;
        let next = problem.arc(crate::ArcId::new(in_order.len()));
        let pairs = match pairs {
            Some(pairs) => pairs,
            None if next.is_some_and(|arc| (arc.tail, arc.head) == (tail, head)) => {
                in_order.push(flow);
                return Ok(());
            }
            None => pairs.insert(group(problem, in_order, line.number)?),
        };
        let ends = || format!("from node {} to node {}", tail.0 + 1, head.0 + 1);
        match pairs.get_mut(&(tail, head)) {
            None => Err(line.error(format!("the problem has no arc {}", ends()))),
            Some(Pair { arcs_without_line: 0, .. }) => {
                Err(line.error(format!("every arc {} already has a flow", ends())))
            }
            Some(pair) => {
                pair.arcs_without_line -= 1;
                pair.total = add(pair.total, flow).ok_or_else(|| too_large::<F>(line.number))?;
                Ok(())
            }
        }
    }

    fn finish(self, last_line: u64) -> Result<Vec<F>, Error> {
        let pairs = match self.pairs {
            Some(pairs) => pairs,
            None if self.in_order.len() == self.problem.arc_count() => return Ok(self.in_order),
            None => group(self.problem, &self.in_order, last_line)?,
        };
        let mut arcs: Vec<_> = self.problem.arcs().collect();
        arcs.sort_by(|a, b| {
            let by_cost = || a.cost.as_int().cmp(&b.cost.as_int());
            let by_fraction = || a.cost.as_float().total_cmp(&b.cost.as_float());
            (a.tail, a.head).cmp(&(b.tail, b.head)).then_with(by_cost).then_with(by_fraction)
        });
        let mut flows = vec![F::zero(); arcs.len()];
        for parallel in arcs.chunk_by(|a, b| (a.tail, a.head) == (b.tail, b.head)) {
            let total = pairs[&(parallel[0].tail, parallel[0].head)].total;
            share(total, parallel, &mut flows).ok_or_else(|| too_large::<F>(last_line))?;
        }
        Ok(flows)
    }
}

/// Groups the arcs by their ends, given the flows of the first few.
fn group<F: Number, C: Number>(
    problem: &Problem<F, C>,
    flows: &[F],
    line: u64,
) -> Result<Pairs<F>, Error> {
    let mut pairs = Pairs::<F>::new();
    for arc in problem.arcs() {
        let pair = pairs.entry((arc.tail, arc.head)).or_default();
        match flows.get(arc.id.index()) {
            Some(&flow) => {
                pair.total = add(pair.total, flow).ok_or_else(|| too_large::<F>(line))?
            }
            None => pair.arcs_without_line += 1,
        }
    }
    Ok(pairs)
}

/// Fills parallel arcs in the order given, from their lower bounds. The last takes what is left,
/// even if that breaks its bounds, so that a check will name it.
fn share<F: Number, C>(total: F, arcs: &[ArcData<F, C>], flows: &mut [F]) -> Option<()> {
    let (last, others) = arcs.split_last()?;
    let mut left = others.iter().try_fold(total, |left, arc| sub(left, arc.bounds.lower))?;
    for arc in others {
        let spare =
            if left > last.bounds.lower { sub(left, last.bounds.lower)? } else { F::zero() };
        let (flow, taken) = match arc
            .bounds
            .upper
            .zip(arc.bounds.upper.and_then(|upper| sub(upper, arc.bounds.lower)))
        {
            Some((upper, room)) if room <= spare => (upper, room),
            _ => (add(arc.bounds.lower, spare)?, spare),
        };
        flows[arc.id.index()] = flow;
        left = left - taken;
    }
    flows[last.id.index()] = left;
    Some(())
}

fn too_large<F: Number>(line: u64) -> Error {
    let reason = format!(
        "the flow on parallel arcs adds up beyond {}; give one line for each arc, in order",
        F::NAME
    );
    malformed(line, reason)
}
