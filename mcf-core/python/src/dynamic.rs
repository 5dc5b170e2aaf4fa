//! Flows over time.

use mcf_core::certificate::check_schedule;
use mcf_core::dynamic::{Dynamic, Proof, Schedule};
use mcf_core::{NodeId, Problem};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::{exception, invalid, require_memory};
use crate::limits::Limits;
use crate::numbers::{Object, Outgoing, Scalar, Vector, indices};

/// `arcs` are the tails, heads, rates and transit times. Without a deadline, everything is to be
/// delivered. The answer has been checked.
#[pyfunction]
pub fn over_time<'py>(
    supplies: Vector<'py, i64>,
    arcs: [Vector<'py, i64>; 4],
    deadline: Option<u64>,
    is_quickest: bool,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let (py, supplies) = (supplies.py(), supplies.as_slice()?);
    let [tails, heads, rates, times] = arcs.each_ref().map(|column| column.as_slice());
    let (ends, terms) = (tails?.iter().zip(heads?), rates?.iter().zip(times?));
    require_memory(supplies.len(), ends.len())?;
    let mut problem = Problem::new();
    supplies.iter().for_each(|&supply| _ = problem.add_node(supply));
    for ((&tail, &head), (&rate, &time)) in ends.zip(terms) {
        let [tail, head] = [tail, head].map(|node| NodeId::new(node as usize));
        problem.add_arc(tail, head, i64::bounds(0, rate), time);
    }
    let network = Dynamic::new(&problem).map_err(invalid)?;
    let answer = limits.run(py, |options| {
        let best = match deadline {
            Some(deadline) => network.most_by(deadline, &options),
            None if is_quickest => network.quickest(&options),
            None => network.least_total_time(&options),
        };
        best.map(|best| check_schedule(&network, &best).map(|()| best))
    })?;
    let checked = answer.map_err(|error| exception(py, error))?;
    fields(py, &checked.map_err(|flaw| PyRuntimeError::new_err(flaw.to_string()))?)
}

fn fields<'py>(py: Python<'py>, best: &Schedule) -> PyResult<Object<'py>> {
    let (sent, taken) = (best.departures().iter(), best.arrivals().iter());
    let array = |values: Vec<i64>| i64::array(py, &values);
    let (cut, remaining) = match best.proof() {
        Proof::MostBy { cut, .. } | Proof::Quickest { cut, .. } => {
            let steps = cut.iter().map(|step| step.map_or(i64::UNLIMITED, |step| step as i64));
            (Some(array(steps.collect())?), None)
        }
        Proof::LeastTotalTime { remaining, .. } => {
            let shape = (remaining.len(), remaining.first().map_or(0, Vec::len));
            (None, Some(i128::array(py, &remaining.concat())?.call_method1("reshape", shape)?))
        }
        _ => (None, None),
    };
    (
        best.amount(),
        best.finish(),
        best.total_time(),
        array(sent.clone().map(|it| it.time as i64).collect())?,
        indices(py, sent.clone().map(|it| it.arc.index())),
        array(sent.map(|it| it.amount).collect())?,
        array(taken.clone().map(|it| it.time as i64).collect())?,
        indices(py, taken.clone().map(|it| it.node.index())),
        array(taken.map(|it| it.amount).collect())?,
        cut,
        remaining,
    )
        .into_bound_py_any(py)
}
