//! Dense cost matrices, alone or in a stack.

use mcf_core::transport::{Matrix, Shipping};
use mcf_core::{Error, SolveError};
use numpy::{PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::{exception, invalid, require_memory};
use crate::limits::Limits;
use crate::numbers::{Object, Outgoing, Scalar, Vector, indices, with_type_of};

/// A stack with fewer costs than this is solved sooner than threads start.
const COSTS_WORTH_THREADS: usize = 10_000;

/// Gives `None` unless `costs` can be read in place, so that a small solve pays for no check in Python.
#[pyfunction]
pub fn assign<'py>(costs: &Object<'py>, limits: Limits) -> PyResult<Option<Object<'py>>> {
    if let Ok(floats) = costs.cast_exact::<PyArray2<f64>>() {
        assign_in_place(floats, limits)
    } else if let Ok(integers) = costs.cast_exact::<PyArray2<i64>>() {
        assign_in_place(integers, limits)
    } else {
        Ok(None)
    }
}

fn assign_in_place<'py, C: Scalar>(
    costs: &Bound<'py, PyArray2<C>>,
    limits: Limits,
) -> PyResult<Option<Object<'py>>> {
    let (py, costs) = (costs.py(), costs.try_readonly()?);
    if costs.as_slice().is_err() {
        return Ok(None);
    }
    let matrix = borrow(&costs)?;
    let best = limits.run(py, |options| matrix.assign(&options))?;
    fields(py, &best.map_err(|error| exception(py, error))?).map(Some)
}

#[pyfunction]
pub fn ship<'py>(
    supplies: &Object<'py>,
    demands: &Object<'py>,
    costs: &Object<'py>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let py = costs.py();
    with_type_of!(supplies, F => with_type_of!(costs, C => {
        let (supplies, demands): (Vector<F>, Vector<F>) = (supplies.extract()?, demands.extract()?);
        let costs: PyReadonlyArray2<C> = costs.extract()?;
        let (supplies, demands) = (supplies.as_slice()?, demands.as_slice()?);
        let matrix = borrow(&costs)?;
        let best = limits.run(py, |options| matrix.ship(supplies, demands, &options))?;
        fields(py, &best.map_err(|error| exception(py, error))?)
    }))
}

/// The problems' supplies, demands and row-major costs each come end to end, as do their answers.
#[pyfunction]
pub fn ship_stack<'py>(
    shapes: PyReadonlyArray2<'py, i64>,
    supplies: &Object<'py>,
    demands: &Object<'py>,
    costs: &Object<'py>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let (shapes, _) = shapes.as_slice()?.as_chunks();
    require_memory(shapes.len(), supplies.len()? + demands.len()?)?;
    with_type_of!(supplies, F => with_type_of!(costs, C => {
        solve_stack::<F, C>(shapes, supplies.extract()?, demands.extract()?, costs.extract()?, limits)
    }))
}

fn solve_stack<'py, F: Scalar<Total<C>: Outgoing>, C: Scalar>(
    shapes: &[[i64; 2]],
    supplies: Vector<'py, F>,
    demands: Vector<'py, F>,
    costs: Vector<'py, C>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let py = costs.py();
    let (mut supplies, mut demands, mut costs) =
        (supplies.as_slice()?, demands.as_slice()?, costs.as_slice()?);
    let is_worth_threads = costs.len() >= COSTS_WORTH_THREADS;
    let next = |shape: &[i64; 2]| {
        let [rows, columns] = shape.map(|length| length as usize);
        let own = costs.split_off(..rows.checked_mul(columns)?)?;
        let matrix = Matrix::row_major(rows, columns, own).ok()?;
        Some((supplies.split_off(..rows)?, demands.split_off(..columns)?, matrix))
    };
    let problems: Option<Vec<_>> = shapes.iter().map(next).collect();
    let problems = problems.ok_or_else(|| invalid("the stack does not match its shapes"))?;

    let answers = limits.run_each(py, problems.len(), is_worth_threads, |at, options| {
        let (supplies, demands, matrix) = problems[at];
        matrix.ship(supplies, demands, options)
    })?;
    let named = answers.into_iter().enumerate().map(|(at, answer)| {
        answer.map_err(|error| match error {
            SolveError::Invalid(error) => invalid(format!("problem {at} of the stack: {error}")),
            error => exception(py, error),
        })
    });
    let answers: Vec<_> = named.collect::<PyResult<_>>()?;

    let shipments = answers.iter().flat_map(Shipping::shipments);
    let prices: Vec<_> = answers.iter().flat_map(Shipping::prices).copied().collect();
    (
        indices(py, shipments.clone().map(|sent| sent.0)),
        indices(py, shipments.clone().map(|sent| sent.1)),
        F::array(py, &shipments.map(|sent| sent.2).collect::<Vec<_>>())?,
        Outgoing::array(py, &answers.iter().map(Shipping::cost).collect::<Vec<_>>())?,
        Outgoing::array(py, &answers.iter().map(Shipping::placed).collect::<Vec<_>>())?,
        Outgoing::array(py, &prices)?,
        indices(py, answers.iter().map(|answer| answer.shipments().len())),
    )
        .into_bound_py_any(py)
}

fn borrow<'a, C: Scalar>(array: &'a PyReadonlyArray2<'_, C>) -> PyResult<Matrix<'a, C>> {
    let (rows, columns) = (array.shape()[0], array.shape()[1]);
    require_memory(rows.saturating_add(columns), 0)?;
    let matrix: Result<_, Error> = match array.is_c_contiguous() {
        true => Matrix::row_major(rows, columns, array.as_slice()?),
        false => Matrix::column_major(rows, columns, array.as_slice()?),
    };
    matrix.map_err(invalid)
}

pub fn fields<'py, F: Scalar<Total<C>: Outgoing>, C: Scalar>(
    py: Python<'py>,
    best: &Shipping<F, C>,
) -> PyResult<Object<'py>> {
    (
        indices(py, best.shipments().map(|sent| sent.0)),
        indices(py, best.shipments().map(|sent| sent.1)),
        F::array(py, &best.shipments().map(|sent| sent.2).collect::<Vec<_>>())?,
        best.cost().object(py)?,
        best.placed().object(py)?,
        Outgoing::array(py, best.prices())?,
    )
        .into_bound_py_any(py)
}
