//! A search, from the problem to the decision.
//!
//! | module | job |
//! |---|---|
//! | `phases` | which stages run, in what order |
//! | `choice` | the stages that choose columns, and the smaller problems that lead them |
//! | `stage` | how a stage shares its budget between `root`, `branching` and its heuristics |
//! | `location`, `assignment` | the heuristics for columns, and for whole rows |
//! | `formulation`, `incumbent`, `meter` | what these share: the lists, the best plan and bounds, the work |

mod assignment;
mod branching;
mod choice;
mod formulation;
mod incumbent;
mod location;
mod meter;
mod phases;
mod root;
mod stage;

use std::rc::Rc;

use choice::Chooser;
use incumbent::Incumbent;
use meter::Meter;
use phases::Phases;

use super::instance::Instance;
use super::plan::{Plan, Priced};
use super::problem::Count;
use super::{CurvePoint, Decision, Discrete, tuning};
use crate::discrete::stop::Solved;
use crate::transport::Transport;
use crate::{Options, SolveError};

pub(super) fn solve(problem: &Discrete, options: &Options) -> Solved<Decision> {
    let mut meter = Meter::new(options, problem.effort);
    let all = problem.transport.solve_with(&meter.options())?;
    // From here on there will be a decision, so what it cannot do without is never stopped.
    let unlimited = &Options::new().threads(options.threads);
    let stated = Instance::new(problem);
    let is_whole = match problem.split_over {
        Some(supply) => stated.whole_rows(supply, unlimited)?,
        None => vec![false; stated.rows()],
    };
    let capacities = &stated.fillable(&is_whole);
    let transport = Transport { capacities, ..problem.transport };
    let instance = &Instance::new(&Discrete { transport, ..*problem });
    let chooser = match capacities == problem.transport.capacities {
        true => Chooser::new(instance, Priced::of(instance, &all)),
        false => Chooser::solve(instance, unlimited)?,
    };

    let mut phases = Phases::new(problem, chooser, &is_whole);
    let given = Plan::given(instance, &is_whole, unlimited)?;
    let outcome = match given.filter(|given| given.opened <= phases.incumbent.limit) {
        Some(given) => phases.review(Rc::new(given), &mut meter),
        None => phases.run(&mut meter),
    };
    drop(meter);
    let stopped = match outcome {
        Ok(()) => None,
        Err(SolveError::Stopped(it)) => phases.salvage(unlimited).map(|()| Some(it.reason()))?,
        Err(error) => return Err(error),
    };

    let Incumbent { mut plan, mut bounds, .. } = phases.incumbent;
    let relaxed = if stated.chooses() { stated.allocate(&plan.open, unlimited)? } else { all };
    if problem.split_over.is_none() {
        plan = Rc::new(Plan::of(instance, &relaxed));
    }
    if bounds.total(plan.placed).is_none() {
        bounds.claim(plan.placed, instance.uncapacitated_bound(plan.placed, unlimited)?);
    }
    let standing = bounds.standing(&plan).expect("a bound was just claimed");
    // A bound on the cost alone: the total's, less all that else could be in it, or the plain optimum.
    let charges = i128::from(instance.charge()) * i128::from(instance.supply);
    let others = charges + instance.opening_cost(&vec![true; instance.columns()]);
    let split = &phases.chooser.all.plan;
    let plain = match instance.charge() {
        _ if others == 0 || plan.placed < split.placed => i128::MIN,
        0 => split.cost,
        _ => Transport { given: None, ..transport }.solve_with(unlimited)?.cost(),
    };
    Ok(Decision {
        left_over: plan.left_over(instance).collect(),
        cost_bound: plain.max(standing.bound - others),
        plan: Rc::unwrap_or_clone(plan),
        is_whole: is_whole.clone(),
        standing,
        open_bound: (problem.count == Count::Fewest).then_some(bounds.opened),
        relaxed,
        stopped,
    })
}

pub(super) fn curve(
    problem: &Discrete,
    limits: &[usize],
    options: &Options,
) -> Solved<Vec<CurvePoint>> {
    let instance = Instance::new(&problem.open_at_most(0));
    let mut meter = Meter::new(options, problem.effort * tuning::CURVE_EFFORT);
    let mut chooser = Chooser::solve(&instance, &meter.options())?;
    let mut rising: Vec<_> = limits.iter().copied().enumerate().collect();
    rising.sort_by_key(|it| it.1);
    let (mut points, mut best) = (Vec::new(), None::<Rc<Plan>>);
    for (position, limit) in rising {
        let plan = chooser.sketch(limit, &mut meter)?;
        let plan = best.filter(|old| old.rank() <= plan.rank()).unwrap_or(plan);
        let Plan { opened, placed, cost, total, .. } = *plan;
        points.push((position, CurvePoint { limit, opened, placed, cost, total }));
        best = Some(plan);
    }
    points.sort_by_key(|it| it.0);
    Ok(points.into_iter().map(|it| it.1).collect())
}
