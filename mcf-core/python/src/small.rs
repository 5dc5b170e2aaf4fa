//! Small matrices, for which checks in Python, borrowing and giving up the interpreter's lock would
//! take longer than the solve.
//!
//! Whatever is not a plain array of `int64` or `float64`, or has no answer, gives `None`. The usual
//! way then takes it, and names any fault.

use mcf_core::Options;
use mcf_core::transport::{Matrix, Shipping};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::matrix::fields;
use crate::numbers::{Object, Outgoing, Scalar, indices};

/// So many costs keep the lock for well under a millisecond.
const MOST_COSTS: usize = 1024;

/// A copy of a matrix, negated if it is to be maximised.
struct Costs<C> {
    values: Vec<C>,
    shape: [usize; 2],
    is_row_major: bool,
}

impl<C: Scalar> Costs<C> {
    fn read(costs: &Object<'_>, maximize: bool) -> Option<Self> {
        let array = costs.cast_exact::<PyArray2<C>>().ok()?;
        let shape = [array.shape()[0], array.shape()[1]];
        let mut values = (1..=MOST_COSTS).contains(&array.len()).then(|| array.to_vec())?.ok()?;
        if maximize {
            for value in &mut values {
                // The least integer has no negative.
                *value = (*value >= -C::UNLIMITED).then(|| -*value)?;
            }
        }
        Some(Self { values, shape, is_row_major: array.is_c_contiguous() })
    }

    fn matrix(&self) -> Option<Matrix<'_, C>> {
        let new = if self.is_row_major { Matrix::row_major } else { Matrix::column_major };
        new(self.shape[0], self.shape[1], &self.values).ok()
    }

    fn assign(&self) -> Option<Shipping<i64, C>> {
        self.matrix()?.assign(&Options::new()).ok()
    }

    fn full_assignment<'py>(&self, py: Python<'py>) -> Option<(Object<'py>, Object<'py>)> {
        let best = self.assign()?;
        let pairs = best.shipments();
        (pairs.len() == self.shape[0].min(self.shape[1])).then(|| {
            (indices(py, pairs.clone().map(|sent| sent.0)), indices(py, pairs.map(|sent| sent.1)))
        })
    }

    fn ship<'py, F: Scalar<Total<C>: Outgoing>>(
        &self,
        sides: [&Object<'py>; 2],
    ) -> Option<Object<'py>> {
        let read = |side: usize| {
            let array = sides[side].cast_exact::<PyArray1<F>>().ok()?;
            (array.len() == self.shape[side]).then(|| array.to_vec())?.ok()
        };
        let best = self.matrix()?.ship(&read(0)?, &read(1)?, &Options::new()).ok()?;
        fields(sides[0].py(), &best).ok()
    }
}

/// Evaluates `$body` with `$costs` as a copy of the matrix, in whichever type it has.
macro_rules! with_copy_of {
    ($costs:ident, $maximize:expr => $body:expr) => {
        match Costs::<f64>::read($costs, $maximize) {
            Some($costs) => $body,
            None => Costs::<i64>::read($costs, $maximize).and_then(|$costs| $body),
        }
    };
}

/// The rows and columns of a best assignment, if it is full.
#[pyfunction]
pub fn pair_small<'py>(costs: &Object<'py>, maximize: bool) -> Option<(Object<'py>, Object<'py>)> {
    let py = costs.py();
    with_copy_of!(costs, maximize => costs.full_assignment(py))
}

#[pyfunction]
pub fn assign_small<'py>(costs: &Object<'py>, maximize: bool) -> Option<Object<'py>> {
    let py = costs.py();
    with_copy_of!(costs, maximize => fields(py, &costs.assign()?).ok())
}

#[pyfunction]
pub fn ship_small<'py>(
    supplies: &Object<'py>,
    demands: &Object<'py>,
    costs: &Object<'py>,
    maximize: bool,
) -> Option<Object<'py>> {
    let sides = [supplies, demands];
    with_copy_of!(costs, maximize => costs.ship::<f64>(sides).or_else(|| costs.ship::<i64>(sides)))
}
