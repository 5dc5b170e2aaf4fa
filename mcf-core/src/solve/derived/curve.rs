//! The least cost of every amount between two nodes, by successive shortest paths.

use super::between::{Paths, too_costly};
use crate::blocks::residual::{Edge, Residual};
use crate::model::checked::{Sum, add, product, sub};
use crate::model::fixed_point::Unit;
use crate::model::number::Convert;
use crate::model::solution::Salvage;
use crate::runtime::Runtime;
use crate::solve::paths::{HORIZON, Next, PathFinder, Way};
use crate::{Error, NodeId, Number, Options, Problem, SolveError, StopReason, Stopped};

/// Float costs are counted in a unit that grows by so many binary digits whenever a path passes the
/// horizon. The unit then stays below 2^-64 of any later slope's rise.
const DIGITS_DROPPED: i32 = 60;

/// The least total cost against the amount sent between two nodes. It is convex and piecewise
/// linear.
#[derive(Clone, Debug, PartialEq)]
pub struct CostCurve<F: Number = i64, C: Number = i64> {
    points: Vec<(F::Wide, F::Total<C>)>,
    slopes: Vec<C::Wide>,
}

impl<F: Number, C: Number> CostCurve<F, C> {
    /// The amount and the total cost at each corner, from an amount of zero upwards.
    pub fn points(&self) -> &[(F::Wide, F::Total<C>)] {
        &self.points
    }

    /// The cost of each further unit after each point; they rise strictly. The last point has one
    /// only if there is no limit to the amount.
    pub fn slopes(&self) -> &[C::Wide] {
        &self.slopes
    }

    /// The most that can be sent, or `None` if there is no limit.
    pub fn max_amount(&self) -> Option<F::Wide> {
        self.points.get(self.slopes.len()).map(|&(amount, _)| amount)
    }

    /// The least total cost of sending `amount`, by binary search. It is `None` if the amount is
    /// negative or more than can be sent, or the cost passes `i128` or `f64`.
    pub fn cost_at(&self, amount: F::Wide) -> Option<F::Total<C>> {
        let index = self.points.partition_point(|point| point.0 <= amount).checked_sub(1)?;
        let (start, cost) = self.points[index];
        if start == amount {
            return Some(cost);
        }
        add(cost, product(sub(amount, start)?, *self.slopes.get(index)?)?)
    }
}

impl<F: Number, C: Number> Problem<F, C> {
    /// The least cost of every amount that can be sent from one node to another, besides the
    /// problem's own supplies.
    ///
    /// ```
    /// # use mcf_core::{Options, Problem};
    /// let mut problem: Problem = Problem::new();
    /// let [s, t] = [0, 0].map(|supply| problem.add_node(supply));
    /// problem.add_arc(s, t, 3, 1);
    /// problem.add_arc(s, t, 2, 5);
    /// let curve = problem.cost_curve(s, t, &Options::new())?;
    /// assert_eq!(curve.points(), [(0, 0), (3, 3), (5, 13)]);
    /// assert_eq!(curve.cost_at(4), Some(8));
    ///
    /// let four = problem.solve_between(s, t, 4, &Options::new())?;
    /// assert_eq!(four.cost(), 8);
    /// assert_eq!(problem.marginal_cost(&problem.solve()?, s, t)?, Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// It takes one solve, and then a search for each path that fills, usually one or two for each
    /// corner. A search redoes only the part of the last one that its path has changed, in
    /// O(m log m) time at worst. Some networks have exponentially many corners.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with) with nothing sent. Both nodes must be known, and each
    /// point must fit in `i128` or `f64`. A stopped call keeps its [corners](Stopped::corners).
    pub fn cost_curve(
        &self,
        from: NodeId,
        to: NodeId,
        options: &Options,
    ) -> Result<CostCurve<F, C>, SolveError<F, C>> {
        let mut runtime = Runtime::new(options);
        let start = self.solve_with(options)?;
        let paths = Paths::new(self, &start, from, to)?;
        let mut curve =
            CostCurve { points: vec![(Default::default(), start.cost)], slopes: Vec::new() };
        if from == to {
            curve.slopes.push(Default::default());
            return Ok(curve);
        }
        let residual = Residual::new(self, start.flows())?;
        let link = |edge: &Edge<F, C>| {
            Ok(Link { reduced_cost: paths.reduced_cost(edge)?, ..Link::along(edge) })
        };
        let links = residual.all_edges().iter().map(link).collect::<Result<_, Error>>()?;
        let tracer = Tracer { nodes: residual.node_count(), ends: [from.0, to.0], links };
        drop(residual);
        match tracer.trace(&mut curve, &mut runtime) {
            Ok(()) => Ok(curve),
            Err(Halt::Invalid(error)) => Err(error.into()),
            Err(Halt::Stopped(reason)) => Err(SolveError::Stopped(Stopped {
                reason,
                best: Some(Salvage::Corners(curve.points)),
            })),
        }
    }
}

impl<F: Number, C: Number> CostCurve<F, C> {
    /// Sends `amount` more at `slope`; `None` stands for any amount.
    fn extend(&mut self, slope: C::Wide, amount: Option<F::Wide>) -> Result<(), Error> {
        let (sent, cost) = self.points[self.points.len() - 1];
        if self.slopes.last().is_some_and(|&last| slope <= last) {
            self.points.pop();
        } else {
            self.slopes.push(slope);
        }
        if let Some(amount) = amount {
            let cost = product(amount, slope).and_then(|more| add(cost, more));
            self.points.push(add(sent, amount).zip(cost).ok_or_else(|| {
                let what = "a point of the cost curve";
                Error::out_of_range(what, "i128 or f64", "state amounts or costs in larger units")
            })?);
        }
        Ok(())
    }
}

enum Halt {
    Invalid(Error),
    Stopped(StopReason),
}

/// An edge of the first optimum's residual graph, which later paths may take either way.
#[derive(Clone, Copy)]
struct Link<F: Number, C: Number> {
    ends: [u32; 2],
    cost: C::Wide,
    /// Never negative.
    reduced_cost: C::Wide,
    /// Forward, `None` for no limit; and backward.
    room: Option<F::Wide>,
    room_back: F::Wide,
}

impl<F: Number, C: Number> Link<F, C> {
    fn along(edge: &Edge<F, C>) -> Self {
        let (reduced_cost, room_back) = Default::default();
        Self {
            ends: [edge.from.0, edge.to.0],
            cost: edge.cost,
            reduced_cost,
            room: edge.room,
            room_back,
        }
    }

    fn room(&self, is_backward: bool) -> Option<F::Wide> {
        if is_backward { Some(self.room_back) } else { self.room }
    }

    /// `amount` is at most the room, and no room ever passes the total sent or its first size.
    fn send(&mut self, amount: F::Wide, is_backward: bool) {
        let amount = if is_backward { -amount } else { amount };
        self.room = self.room.and_then(|room| sub(room, amount));
        self.room_back = self.room_back + amount;
    }

    /// The directions that have room, once its reduced cost has changed by `change`.
    fn open_directions(self, change: C::Wide) -> impl Iterator<Item = Self> {
        let (zero, reduced) = (C::Wide::default(), self.reduced_cost + change);
        let not_negative = |cost: C::Wide| if cost > zero { cost } else { zero };
        let forward =
            Self { reduced_cost: not_negative(reduced), room_back: Default::default(), ..self };
        let backward = Self {
            ends: [self.ends[1], self.ends[0]],
            cost: -self.cost,
            reduced_cost: not_negative(-reduced),
            room: Some(self.room_back),
            ..forward
        };
        [forward, backward].into_iter().filter(|link| link.room != Some(Default::default()))
    }
}

struct Tracer<F: Number, C: Number> {
    nodes: usize,
    ends: [u32; 2],
    links: Vec<Link<F, C>>,
}

impl<F: Number, C: Number> Tracer<F, C> {
    fn trace(mut self, curve: &mut CostCurve<F, C>, runtime: &mut Runtime) -> Result<(), Halt> {
        let costs = self.links.iter().map(|link| link.cost.as_float());
        let mut unit = Unit::dividing(costs).filter(|_| C::IS_FLOAT).unwrap_or(Unit(0));
        loop {
            let mut finder = self.finder(unit, runtime).map_err(Halt::Stopped)?;
            loop {
                match finder.next(HORIZON - 1, runtime).map_err(Halt::Stopped)? {
                    Next::Path(path) if self.fill(&path, curve).map_err(Halt::Invalid)? => {
                        finder.use_path(|(link, is_backward)| {
                            self.links[link].room(is_backward) == Some(Default::default())
                        });
                    }
                    Next::Path(_) | Next::NoPath => return Ok(()),
                    Next::Beyond if C::IS_FLOAT && unit.times(HORIZON).is_finite() => break,
                    Next::Beyond => return Err(Halt::Invalid(too_costly::<C>())),
                }
            }
            let potentials = finder.potentials();
            let change = |[from, to]: [u32; 2]| {
                Convert::from_float(unit.times(potentials[from as usize] - potentials[to as usize]))
            };
            self.links = self
                .links
                .iter()
                .flat_map(|link| link.open_directions(change(link.ends)))
                .collect();
            unit = Unit(unit.0 + DIGITS_DROPPED);
        }
    }

    fn finder(&self, unit: Unit, runtime: &mut Runtime) -> Result<PathFinder, StopReason> {
        let count = |cost: C::Wide| match cost.as_float() {
            _ if !C::IS_FLOAT => cost.as_int().min(HORIZON),
            cost if cost >= unit.times(HORIZON) => HORIZON,
            cost => unit.count(cost),
        };
        let [tail, head] =
            [0, 1].map(|end| self.links.iter().map(|link| link.ends[end]).collect::<Vec<_>>());
        let costs =
            runtime.collect(self.links.len(), |link| count(self.links[link].reduced_cost))?;
        PathFinder::new(self.nodes, (&tail, &head, costs), self.ends, runtime)
    }

    /// Sends all that fits along a path. Returns false if there is no limit to that.
    fn fill(&mut self, path: &[Way], curve: &mut CostCurve<F, C>) -> Result<bool, Error> {
        let mut slope = Sum::default();
        for &(link, is_backward) in path {
            let cost = self.links[link].cost;
            if is_backward { slope.subtract(cost) } else { slope.add(cost) }
        }
        let rooms =
            path.iter().filter_map(|&(link, is_backward)| self.links[link].room(is_backward));
        let amount = rooms.reduce(|least, room| if room < least { room } else { least });
        curve.extend(slope.total().ok_or_else(too_costly::<C>)?, amount)?;
        let Some(amount) = amount else { return Ok(false) };
        path.iter().for_each(|&(link, is_backward)| self.links[link].send(amount, is_backward));
        Ok(true)
    }
}
