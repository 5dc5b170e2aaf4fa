//! Reads a problem.

use std::collections::TryReserveError;
use std::io::Read;

use super::Error;
use super::lines::{self, Line, malformed};
use crate::{Bounds, NodeId, Number, Problem, Supply};

const MAX_NODES: usize = 1 << 28;
const MAX_ARCS: usize = 1 << 29;
/// Nodes need no line of their own, so these tie their number to the length of the file.
const FREE_NODES: usize = 1 << 20;
const NODES_PER_LINE: usize = 8;
const PROBLEM_LINE: &str = "the problem line `p min NODES ARCS`";

/// Reads a `p min` problem, in linear time and little memory beyond the problem's own. The input
/// needs no buffering.
///
/// # Errors
/// [`Error::Io`] if reading fails. [`Error::Malformed`] if a line breaks the format or a
/// [limit](super#limits), a number does not fit its type, a node has two lines, a lower bound is
/// above its upper bound, or the arcs are more or fewer than the header says.
pub fn read<F: Number, C: Number>(mut input: impl Read) -> Result<Problem<F, C>, Error> {
    let mut reading: Option<Reading<F, C>> = None;
    let last_line = lines::for_each(&mut input, |kind, line| match (kind, &mut reading) {
        (b'a', Some(reading)) => reading.arc(line),
        (b'n', Some(reading)) => reading.node(line),
        (b'p', None) => Reading::start(line).map(|started| reading = Some(started)),
        (_, None) => Err(line.expected(PROBLEM_LINE, &[kind])),
        (_, Some(_)) => Err(line.expected("a node line `n` or an arc line `a`", &[kind])),
    })?;
    let missing = || format!("expected {PROBLEM_LINE}, found the end of the file");
    reading.ok_or_else(|| malformed(last_line, missing()))?.finish(last_line)
}

struct Reading<F, C> {
    header_line: u64,
    node_count: usize,
    arc_count: usize,
    /// Each node line with its number. Nodes are made last, once the file has shown its length.
    supplies: Vec<(NodeId, F, u64)>,
    problem: Problem<F, C>,
}

impl<F: Number, C: Number> Reading<F, C> {
    fn start(line: &mut Line) -> Result<Self, Error> {
        let kind = line.field();
        if !kind.eq_ignore_ascii_case(b"min") {
            return Err(line.expected("the problem type `min`", kind));
        }
        let mut count = |what, most| {
            let count: i128 = line.value(what)?;
            let within = usize::try_from(count).ok().filter(|&count| count <= most);
            within.ok_or_else(|| {
                line.error(format!("expected {what} from 0 to {most}, found {count}"))
            })
        };
        Ok(Self {
            node_count: count("a number of nodes", MAX_NODES)?,
            arc_count: count("a number of arcs", MAX_ARCS)?,
            header_line: line.number,
            supplies: Vec::new(),
            problem: Problem::new(),
        })
    }

    fn node(&mut self, line: &mut Line) -> Result<(), Error> {
        let node = line.node("a node", self.node_count)?;
        if self.supplies.len() == self.node_count {
            return Err(line.error("there are more node lines than nodes; give each node one"));
        }
        self.supplies.try_reserve(1).map_err(|_| out_of_memory(line.number))?;
        self.supplies.push((node, line.value("a supply")?, line.number));
        Ok(())
    }

    #[inline(always)]
    fn arc(&mut self, line: &mut Line) -> Result<(), Error> {
        let tail = line.node("a tail node", self.node_count)?;
        let head = line.node("a head node", self.node_count)?;
        let lower: F = line.value("a lower bound")?;
        let upper: F = line.value("an upper bound")?;
        let cost = line.value("a cost")?;
        let unlimited = upper == -F::one() && lower >= F::zero();
        if lower > upper && !unlimited {
            return Err(line.error(format!(
                "the lower bound {lower} is above the upper bound {upper}; correct either"
            )));
        }
        if self.problem.arc_count() == self.arc_count {
            return Err(line.error(format!(
                "there are more arcs than the {} that line {} declares; correct its count",
                self.arc_count, self.header_line
            )));
        }
        if self.problem.arc_count() == self.problem.tail.capacity() {
            self.grow().map_err(|_| out_of_memory(line.number))?;
        }
        self.problem.add_arc(tail, head, Bounds::new(lower, (!unlimited).then_some(upper)), cost);
        Ok(())
    }

    /// Doubles the room for arcs, but not past the declared count, so that none is left over.
    #[cold]
    fn grow(&mut self) -> Result<(), TryReserveError> {
        let read = self.problem.arc_count();
        let more = read.max(1024).min(self.arc_count - read);
        self.problem.tail.try_reserve_exact(more)?;
        self.problem.head.try_reserve_exact(more)?;
        self.problem.upper.try_reserve_exact(more)?;
        self.problem.cost.try_reserve_exact(more)
    }

    fn finish(self, last_line: u64) -> Result<Problem<F, C>, Error> {
        let Self { header_line, node_count, arc_count, supplies, mut problem } = self;
        if problem.arc_count() < arc_count {
            let reason = format!(
                "the file ends after {} of the {arc_count} arcs that line {header_line} declares; \
                 is it cut short?",
                problem.arc_count()
            );
            return Err(malformed(last_line, reason));
        }
        let data_lines = supplies.len() + arc_count;
        if node_count.saturating_sub(FREE_NODES).div_ceil(NODES_PER_LINE) > data_lines {
            let reason = format!(
                "{node_count} nodes are declared, but only {data_lines} lines use any; number the \
                 nodes without large gaps"
            );
            return Err(malformed(header_line, reason));
        }
        problem.supply.try_reserve_exact(node_count).map_err(|_| out_of_memory(header_line))?;
        problem.supply.resize(node_count, Supply::Exactly(F::zero()));
        let mut stated = vec![false; node_count];
        for (node, supply, line) in supplies {
            if std::mem::replace(&mut stated[node.index()], true) {
                let reason = format!("node {} already has a supply; keep one line", node.0 + 1);
                return Err(malformed(line, reason));
            }
            problem.supply[node.index()] = Supply::Exactly(supply);
        }
        Ok(problem)
    }
}

fn out_of_memory(line: u64) -> Error {
    malformed(line, "the problem does not fit in the memory available")
}
