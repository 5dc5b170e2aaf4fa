//! General networks.

use mcf_core::potentials::{Potentials, Verdict};
use mcf_core::{Algorithm, ArcId, NodeId, Problem, Solution, Solver, Supply};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::{cycle, exception, invalid, require_memory};
use crate::limits::Limits;
use crate::numbers::{Object, Outgoing, Scalar, Vector, indices, with_type_of};

/// Arrays of one length. The bounds are of the network's type of amount.
#[derive(FromPyObject)]
struct Arcs<'py> {
    tails: Vector<'py, i64>,
    heads: Vector<'py, i64>,
    lower_bounds: Option<Object<'py>>,
    capacities: Object<'py>,
    costs: Object<'py>,
}

/// A problem and its last optimum. Its number types are those of the arrays that it is made from.
#[pyclass(module = "mcf_core._native")]
pub struct Network(Box<dyn AnySolver>);

#[pymethods]
impl Network {
    #[new]
    fn new(supplies: Object<'_>, arcs: Arcs<'_>) -> PyResult<Self> {
        let mut solver: Box<dyn AnySolver> = with_type_of!(supplies, F => with_type_of!(arcs.costs, C => {
            Box::new(Solver::new(Problem::<F, C>::new()))
        }));
        require_memory(supplies.len()?, arcs.costs.len()?)?;
        solver.add_nodes(supplies)?;
        solver.add_arcs(arcs)?;
        Ok(Self(solver))
    }

    fn size(&self) -> (usize, usize) {
        self.0.size()
    }

    /// The supplies, tails, heads, capacities, costs and lower bounds.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (nodes, arcs) = self.size();
        require_memory(nodes, arcs)?;
        self.0.arrays(py)
    }

    fn add_nodes(&mut self, supplies: Object<'_>) -> PyResult<()> {
        require_memory(supplies.len()?, 0)?;
        self.0.add_nodes(supplies)
    }

    fn add_arcs(&mut self, arcs: Arcs<'_>) -> PyResult<()> {
        require_memory(0, arcs.costs.len()?)?;
        self.0.add_arcs(arcs)
    }

    fn set(&mut self, field: &str, places: Vector<'_, i64>, values: Object<'_>) -> PyResult<()> {
        self.0.set(field, places.as_slice()?, values)
    }

    fn solve<'py>(
        &mut self,
        py: Python<'py>,
        goal: &str,
        algorithm: &str,
        limits: Limits,
    ) -> PyResult<Object<'py>> {
        let Some(&algorithm) = Algorithm::ALL.iter().find(|known| known.name() == algorithm) else {
            let names: Vec<_> = Algorithm::ALL.iter().map(|known| known.name()).collect();
            return Err(invalid(format!("algorithm is {algorithm:?}; give one of {names:?}")));
        };
        self.0.solve(py, goal, algorithm, limits)
    }

    fn check<'py>(&self, flows: Object<'py>) -> PyResult<Object<'py>> {
        self.0.check(flows)
    }
}

/// A [`Solver`] of any number types.
trait AnySolver: Send + Sync {
    fn size(&self) -> (usize, usize);
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn add_nodes(&mut self, supplies: Object<'_>) -> PyResult<()>;
    fn add_arcs(&mut self, arcs: Arcs<'_>) -> PyResult<()>;
    fn set(&mut self, field: &str, places: &[i64], values: Object<'_>) -> PyResult<()>;
    fn solve<'py>(
        &mut self,
        py: Python<'py>,
        goal: &str,
        algorithm: Algorithm,
        limits: Limits,
    ) -> PyResult<Object<'py>>;
    fn check<'py>(&self, flows: Object<'py>) -> PyResult<Object<'py>>;
}

impl<F: Scalar<Total<C>: Outgoing>, C: Scalar> AnySolver for Solver<F, C> {
    fn size(&self) -> (usize, usize) {
        (self.problem().node_count(), self.problem().arc_count())
    }

    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let arcs = || self.problem().arcs();
        let supplies = self.problem().nodes().map(|(_, supply)| match supply {
            Supply::Exactly(amount) => amount,
            _ => unreachable!("Python gives only exact supplies"),
        });
        let capacities = arcs().map(|arc| arc.bounds.upper().unwrap_or(F::UNLIMITED));
        (
            F::array(py, &supplies.collect::<Vec<_>>())?,
            indices(py, arcs().map(|arc| arc.tail.index())),
            indices(py, arcs().map(|arc| arc.head.index())),
            F::array(py, &capacities.collect::<Vec<_>>())?,
            C::array(py, &arcs().map(|arc| arc.cost).collect::<Vec<_>>())?,
            F::array(py, &arcs().map(|arc| arc.bounds.lower()).collect::<Vec<_>>())?,
        )
            .into_bound_py_any(py)
    }

    fn add_nodes(&mut self, supplies: Object<'_>) -> PyResult<()> {
        for &supply in supplies.extract::<Vector<F>>()?.as_slice()? {
            self.add_node(supply);
        }
        Ok(())
    }

    fn add_arcs(&mut self, arcs: Arcs<'_>) -> PyResult<()> {
        let py = arcs.costs.py();
        let lower_bounds = arcs.lower_bounds.map(|it| it.extract::<Vector<F>>());
        let lower_bounds = lower_bounds.transpose()?;
        let lower_bounds = lower_bounds.as_ref().map_or(Ok(&[][..]), Vector::as_slice)?;
        let (capacities, costs): (Vector<F>, Vector<C>) =
            (arcs.capacities.extract()?, arcs.costs.extract()?);
        let ends = arcs.tails.as_slice()?.iter().zip(arcs.heads.as_slice()?);
        let terms = capacities.as_slice()?.iter().zip(costs.as_slice()?);
        py.detach(|| {
            for (at, ((&tail, &head), (&capacity, &cost))) in ends.zip(terms).enumerate() {
                let bounds = F::bounds(lower_bounds.get(at).copied().unwrap_or_default(), capacity);
                self.add_arc(NodeId::new(tail as usize), NodeId::new(head as usize), bounds, cost);
            }
        });
        Ok(())
    }

    fn set(&mut self, field: &str, places: &[i64], values: Object<'_>) -> PyResult<()> {
        let places = places.iter().map(|&place| place as usize);
        if field == "costs" {
            let costs: Vector<C> = values.extract()?;
            let mut changes = places.zip(costs.as_slice()?);
            return changes
                .try_for_each(|(arc, &cost)| self.set_cost(ArcId::new(arc), cost))
                .map_err(invalid);
        }
        let amounts: Vector<F> = values.extract()?;
        let change = |(place, &amount): (usize, &F)| {
            if field == "supplies" {
                return self.set_supply(NodeId::new(place), amount);
            }
            let arc = ArcId::new(place);
            let old = self.problem().arc(arc).ok_or(mcf_core::Error::UnknownArc(arc))?.bounds;
            match field {
                "capacities" => self.set_bounds(arc, F::bounds(old.lower(), amount)),
                _ => self.set_bounds(arc, mcf_core::Bounds::new(amount, old.upper())),
            }
        };
        places.zip(amounts.as_slice()?).try_for_each(change).map_err(invalid)
    }

    fn solve<'py>(
        &mut self,
        py: Python<'py>,
        goal: &str,
        algorithm: Algorithm,
        limits: Limits,
    ) -> PyResult<Object<'py>> {
        let failed = |error| exception(py, error);
        match goal {
            "warm" => {
                let best = limits.run(py, |it| self.solve_with(&it.algorithm(algorithm)))?;
                fields(py, best.map_err(failed)?, None)
            }
            "most" => {
                let problem = self.problem();
                let most =
                    limits.run(py, |it| problem.solve_most_flow(&it.algorithm(algorithm)))?;
                let most = most.map_err(failed)?;
                fields(py, most.solution(), Some(most.amount()))
            }
            _ => {
                let problem = self.problem();
                let best = limits.run(py, |it| problem.solve_with(&it.algorithm(algorithm)))?;
                fields(py, &best.map_err(failed)?, None)
            }
        }
    }

    fn check<'py>(&self, flows: Object<'py>) -> PyResult<Object<'py>> {
        let (py, flows) = (flows.py(), flows.extract::<Vector<F>>()?);
        let flows = flows.as_slice()?;
        let verdict = py.detach(|| Potentials::from_flow(self.problem(), flows));
        match verdict.map_err(invalid)? {
            Verdict::Optimal(proof) => (Some(Outgoing::array(py, proof.values())?), None),
            Verdict::Improvable(found) => (None, Some(cycle(py, &found)?)),
        }
        .into_bound_py_any(py)
    }
}

fn fields<'py, F: Scalar<Total<C>: Outgoing>, C: Scalar>(
    py: Python<'py>,
    best: &Solution<F, C>,
    amount: Option<F>,
) -> PyResult<Object<'py>> {
    (
        best.cost().object(py)?,
        F::array(py, best.flows())?,
        Outgoing::array(py, best.potentials())?,
        best.algorithm().name(),
        amount.map(|amount| amount.object(py)).transpose()?,
    )
        .into_bound_py_any(py)
}
