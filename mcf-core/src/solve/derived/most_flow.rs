//! The most flow at least cost, for when not everything fits.

use crate::model::checked::{Sum, cast, sub, widen};
use crate::model::solution::Salvage;
use crate::{Error, NodeId, Number, Options, Problem, Runtime, Solution, SolveError, Supply};

/// The cheapest of the flows that deliver the most.
#[derive(Clone, Debug, PartialEq)]
pub struct MostFlow<F: Number = i64, C: Number = i64> {
    amount: F,
    solution: Solution<F, C>,
}

impl<F: Number, C: Number> MostFlow<F, C> {
    /// The total that goes from sources to sinks.
    pub fn amount(&self) -> F {
        self.amount
    }

    /// The flow and its cost. The potentials prove it optimal for the supplies that it does meet.
    pub fn solution(&self) -> &Solution<F, C> {
        &self.solution
    }
}

impl<F: Number, C: Number> Problem<F, C> {
    /// Delivers as much as fits, at least cost. Every supply and demand, exact or not, is taken as
    /// the most that its node gives or takes. It takes two solves, which share the time limit.
    ///
    /// ```
    /// # use mcf_core::{Options, Problem};
    /// let mut problem: Problem = Problem::new();
    /// let [near, far, shop] = [5, 5, -8].map(|supply| problem.add_node(supply));
    /// problem.add_arc(near, shop, 4, 1);
    /// problem.add_arc(far, shop, 9, 3);
    /// let most = problem.solve_most_flow(&Options::new())?;
    /// assert_eq!((most.amount(), most.solution().flows()), (8, &[4, 4][..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with), where only arcs' bounds can make the problem
    /// infeasible. The amount must fit in `F`. A stopped solve has a flow only once it delivers the
    /// most.
    pub fn solve_most_flow(&self, options: &Options) -> Result<MostFlow<F, C>, SolveError<F, C>> {
        let runtime = Runtime::new(options);
        self.validate()?;
        let relaxed = self.nodes().map(|(node, supply)| at_most(node, supply));
        let relaxed: Vec<_> = relaxed.collect::<Result<_, _>>()?;

        // One more node feeds all the sources. At first the only cost is a reward for doing so.
        let mut fed = self.clone();
        fed.cost.fill(C::zero());
        fed.supply.clone_from(&relaxed);
        let feeder = fed.add_node(Supply::GivesAtLeast(F::zero()));
        for (node, _) in self.nodes() {
            if let Supply::GivesAtMost(most) = relaxed[node.index()] {
                fed.set_supply(node, F::zero())?;
                fed.add_arc(feeder, node, most, -C::one());
            }
        }
        let widest = fed.solve_with(options).map_err(|error| match error {
            // The same proof, without the extra node.
            SolveError::Infeasible(_) => {
                let relaxed = Problem { supply: relaxed, ..self.clone() };
                relaxed.solve_with(&runtime.remaining()).err().unwrap_or(error)
            }
            SolveError::Stopped(stopped) => {
                SolveError::Stopped(crate::Stopped { best: None, ..stopped })
            }
            error => error,
        })?;
        let given = widest.flows[self.arc_count()..].iter().map(|&flow| widen(flow));
        let amount = given.collect::<Sum<_>>().total().and_then(cast).ok_or_else(|| {
            Error::out_of_range("the most flow", F::NAME, "use a wider type for amounts")
        })?;

        fed.set_supply(feeder, amount)?;
        fed.cost.fill(C::zero());
        fed.cost[..self.arc_count()].copy_from_slice(&self.cost);
        let mut solution = fed.solve_with(&runtime.remaining()).map_err(|mut error| {
            if let SolveError::Stopped(crate::Stopped {
                best: Some(Salvage::Flow(flows, _)), ..
            }) = &mut error
            {
                flows.truncate(self.arc_count());
            }
            error
        })?;
        solution.flows.truncate(self.arc_count());
        solution.potentials.truncate(self.node_count());
        Ok(MostFlow { amount, solution })
    }
}

fn at_most<F: Number>(node: NodeId, supply: Supply<F>) -> Result<Supply<F>, Error> {
    Ok(match supply {
        _ if supply.amount().is_zero() => Supply::Exactly(F::zero()),
        Supply::Exactly(amount) if amount < F::zero() => {
            Supply::TakesAtMost(sub(F::zero(), amount).ok_or_else(|| {
                let what = format!("the demand of node {node}");
                Error::out_of_range(what, F::NAME, "use a wider type for amounts")
            })?)
        }
        Supply::TakesAtMost(amount) | Supply::TakesAtLeast(amount) => Supply::TakesAtMost(amount),
        _ => Supply::GivesAtMost(supply.amount()),
    })
}
