//! Writes problems and solutions.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use super::Error;
use crate::{NodeId, Number, Problem, Supply};

/// Writes a problem that [`read`](super::read()) gives back unchanged, in linear time. The output
/// needs no buffering.
///
/// # Errors
/// [`Error::Io`] if writing fails. [`Error::Unwritable`], before anything is written, if the problem
/// is invalid or has what DIMACS cannot state: an inexact supply, or an unlimited arc with a
/// negative lower bound.
pub fn write<F: Number, C: Number>(
    output: impl Write,
    problem: &Problem<F, C>,
) -> Result<(), Error> {
    problem.validate()?;
    if let Some((node, _)) = problem.nodes().find(|node| !matches!(node.1, Supply::Exactly(_))) {
        let reason = "DIMACS has only exact supplies; state the slack as an arc".into();
        return Err(crate::Error::BadNode { node, reason }.into());
    }
    let mut unlimited = problem.arcs().filter(|arc| arc.bounds.upper.is_none());
    if let Some(arc) = unlimited.find(|arc| arc.bounds.lower < F::zero()) {
        let reason = "DIMACS has no unlimited arc below zero; give an upper bound".into();
        return Err(crate::Error::BadArc { arc: arc.id, reason }.into());
    }

    let mut output = BufWriter::new(output);
    writeln!(output, "p min {} {}", problem.node_count(), problem.arc_count())?;
    for (node, supply) in problem.nodes().filter(|node| !node.1.amount().is_zero()) {
        start_line(&mut output, b"n", &[node])?;
        field(&mut output, supply.amount(), b"\n")?;
    }
    for arc in problem.arcs() {
        start_line(&mut output, b"a", &[arc.tail, arc.head])?;
        field(&mut output, arc.bounds.lower, b" ")?;
        field(&mut output, arc.bounds.upper.unwrap_or(-F::one()), b" ")?;
        field(&mut output, arc.cost, b"\n")?;
    }
    Ok(output.flush()?)
}

/// Writes `s COST`, then `f TAIL HEAD FLOW` for every arc in order, in linear time. `cost` is
/// written as given. The output needs no buffering.
///
/// # Errors
/// [`Error::Io`] if writing fails. [`Error::Unwritable`], before anything is written, unless there
/// is one flow for each arc.
pub fn write_solution<F: Number, C: Number>(
    output: impl Write,
    problem: &Problem<F, C>,
    cost: impl Display,
    flows: &[F],
) -> Result<(), Error> {
    problem.validate_flow_count(flows)?;
    let mut output = BufWriter::with_capacity(1 << 16, output);
    writeln!(output, "s {cost}")?;
    for (arc, &flow) in problem.arcs().zip(flows) {
        start_line(&mut output, b"f", &[arc.tail, arc.head])?;
        field(&mut output, flow, b"\n")?;
    }
    Ok(output.flush()?)
}

fn start_line(output: &mut impl Write, kind: &[u8], nodes: &[NodeId]) -> io::Result<()> {
    output.write_all(kind)?;
    output.write_all(b" ")?;
    nodes.iter().try_for_each(|node| field(output, i64::from(node.0) + 1, b" "))
}

fn field<T: Number>(output: &mut impl Write, value: T, end: &[u8]) -> io::Result<()> {
    match i64::try_from(value.as_int()) {
        Ok(small) if !T::IS_FLOAT => output.write_all(itoa::Buffer::new().format(small).as_bytes()),
        _ => write!(output, "{value}"),
    }?;
    output.write_all(end)
}
