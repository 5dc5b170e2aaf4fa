//! Transport with integer costs that need no matrix, and its discrete forms.

use mcf_core::discrete::Discrete;
use mcf_core::transport::{Costs, Distance, Shipment, Transport};
use mcf_core::{Error, Options, SolveError};
use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::{exception, require_memory};
use crate::limits::Limits;
use crate::numbers::{Object, Outgoing, Vector, indices};

/// Matrices and points are in row-major order.
#[derive(FromPyObject)]
pub enum CostArrays<'py> {
    /// `i64::MAX` is a pair that cannot be used.
    Dense(PyReadonlyArray2<'py, i64>),
    /// Rows, columns and costs.
    Pairs(Vector<'py, i64>, Vector<'py, i64>, Vector<'py, i64>),
    /// The rows' points, the columns' points, the metric and the scale.
    Points(PyReadonlyArray2<'py, f64>, PyReadonlyArray2<'py, f64>, String, f64),
}

/// Builds the costs, which takes long enough to be done without the interpreter's lock.
type Recipe<'a> = Box<dyn FnOnce() -> Result<Costs<'a>, Error> + Send + 'a>;

impl CostArrays<'_> {
    fn recipe(&self, rows: usize, columns: usize) -> PyResult<Recipe<'_>> {
        let pair_count = if let Self::Pairs(_, _, costs) = self { costs.len() } else { 0 };
        require_memory(rows + columns, pair_count)?;
        Ok(match self {
            Self::Dense(matrix) => {
                let matrix = matrix.as_slice()?;
                let cost = move |row, column| {
                    Some(matrix[row * columns + column]).filter(|&it| it != i64::MAX)
                };
                Box::new(move || Ok(Costs::from_fn(rows, columns, cost)))
            }
            Self::Pairs(from, to, costs) => {
                let pairs = from.as_slice()?.iter().zip(to.as_slice()?).zip(costs.as_slice()?);
                let pairs = pairs.map(|((&row, &column), &cost)| (row as _, column as _, cost));
                Box::new(move || Costs::from_pairs(rows, columns, pairs))
            }
            Self::Points(from, to, metric, scale) => {
                let (dimension, from, to) = (from.shape()[1], from.as_slice()?, to.as_slice()?);
                let distance = match metric.as_str() {
                    "cityblock" => Distance::Manhattan,
                    "euclidean" => Distance::Euclidean,
                    "sqeuclidean" => Distance::SquaredEuclidean,
                    _ => {
                        let (from, to) = (from.as_chunks().0, to.as_chunks().0);
                        return Ok(Box::new(|| Costs::great_circle(from, to, *scale)));
                    }
                };
                Box::new(move || Costs::points(from, to, dimension, distance, *scale))
            }
        })
    }
}

fn run<T: Send>(
    supplies: &Vector<'_, u64>,
    capacities: &Vector<'_, u64>,
    costs: &CostArrays<'_>,
    limits: Limits,
    solve: impl FnOnce(Transport<'_>, &Options) -> Result<T, SolveError> + Send,
) -> PyResult<T> {
    let (py, supplies, capacities) = (supplies.py(), supplies.as_slice()?, capacities.as_slice()?);
    let recipe = costs.recipe(supplies.len(), capacities.len())?;
    let answer = limits
        .run(py, |options| solve(Transport::new(supplies, capacities, &recipe()?), &options))?;
    answer.map_err(|error| exception(py, error))
}

/// Rows, columns and amounts.
fn arrays<'py>(py: Python<'py>, shipments: &[Shipment]) -> PyResult<[Object<'py>; 3]> {
    // The supplies add up to no more than `i64::MAX`.
    let amounts: Vec<_> = shipments.iter().map(|sent| sent.amount() as i64).collect();
    Ok([
        indices(py, shipments.iter().map(|sent| sent.row())),
        indices(py, shipments.iter().map(|sent| sent.column())),
        i64::array(py, &amounts)?,
    ])
}

#[pyfunction]
pub fn transport<'py>(
    supplies: Vector<'py, u64>,
    capacities: Vector<'py, u64>,
    costs: CostArrays<'py>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let py = supplies.py();
    let best = run(&supplies, &capacities, &costs, limits, |it, options| it.solve_with(options))?;
    let [rows, columns, amounts] = arrays(py, best.shipments())?;
    (rows, columns, amounts, best.cost(), i64::array(py, best.prices())?).into_bound_py_any(py)
}

#[derive(FromPyObject)]
pub struct Rules {
    split_over: Option<u64>,
    open_at_most: Option<usize>,
    open_fewest: bool,
    always_open: Vec<usize>,
    opening_costs: Option<Vec<i64>>,
    effort: f64,
}

impl Rules {
    /// About the most pairs that the search lists. The figures are those of docs/discrete.md.
    fn listed_pairs(&self, rows: usize, columns: usize) -> usize {
        let chooses = self.open_fewest || self.opening_costs.is_some();
        let width = match self.open_at_most {
            Some(count) => 8 * (columns / count.max(1)) + 8,
            None if chooses => columns,
            None => 4,
        };
        let most = rows.saturating_mul(8).max(24_000_000);
        rows.saturating_mul(width).clamp(4_000_000, most).min(rows.saturating_mul(columns))
    }

    fn apply<'a>(&'a self, transport: Transport<'a>) -> Discrete<'a> {
        let mut problem = Discrete::new(transport).effort(self.effort);
        problem = problem.always_open(&self.always_open);
        problem = self.split_over.map_or(problem, |supply| problem.split_over(supply));
        problem = self.open_at_most.map_or(problem, |count| problem.open_at_most(count));
        problem = self.opening_costs.as_ref().map_or(problem, |costs| problem.opening_costs(costs));
        if self.open_fewest { problem.open_fewest() } else { problem }
    }
}

#[pyfunction]
pub fn decide<'py>(
    supplies: Vector<'py, u64>,
    capacities: Vector<'py, u64>,
    costs: CostArrays<'py>,
    rules: Rules,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let py = supplies.py();
    let (rows, columns) = (supplies.len(), capacities.len());
    // It holds several plans, beside those that it is solving for.
    require_memory(3 * (rows + columns), rules.listed_pairs(rows, columns))?;
    let best = run(&supplies, &capacities, &costs, limits, |transport, options| {
        rules.apply(transport).solve_with(options)
    })?;
    (
        arrays(py, best.shipments())?,
        indices(py, (0..capacities.len()).filter(|&column| best.is_open(column))),
        [best.cost(), best.total(), best.bound()],
        [best.placed(), best.placed_bound()],
        best.open_bound(),
        best.is_proven(),
        best.stopped().is_some(),
    )
        .into_bound_py_any(py)
}
