//! The plan with whole buildings or chosen shelters, from the core's discrete search.

use mcf_core::classes::Restated;
use mcf_core::discrete::{Discrete, Standing};
use mcf_core::transport::{Allocation, Shipment};

use super::statement::Statement;
use super::{Found, exact};
use crate::outcome::bounds::{Choice, Search, Totals};
use crate::scenario::goal::Opening;
use crate::{Bounds, Error, Outcome, Shelter, Stage, Trips};

/// What the core decided, in the statement's rows and columns.
pub(super) struct Decided {
    pub(super) shipments: Vec<Shipment>,
    pub(super) unit_costs: Vec<i64>,
    pub(super) is_open: Vec<bool>,
    pub(super) may_split: Vec<bool>,
    /// The rows that go together, each numbered by the first of them; or none at all.
    pub(super) units: Vec<u32>,
    pub(super) bounds: Bounds,
    pub(super) moved: u64,
    /// With the charges for moving counted.
    pub(super) is_proven: bool,
    /// The optimum with rows split on the open columns, if the problem is a plain one.
    pub(super) relaxed: Option<Allocation>,
}

pub(super) type Decide = fn(&Statement<'_, '_>) -> Result<Decided, Error>;

pub(super) fn solve<'a>(statement: &Statement<'_, 'a>, decide: Decide) -> Result<Found<'a>, Error> {
    // First, so that a time limit that ends the search costs nothing but its gap.
    let baseline = statement.scenario.goal.opening.map(|_| baseline(statement)).transpose()?;
    let decided = decide(statement)?;
    let is_stopped = decided.bounds.stopped.is_some();
    statement.unhurried(|it| interpret(&Statement { is_stopped, ..*it }, decided, baseline))
}

fn interpret<'a>(
    statement: &Statement<'_, 'a>,
    decided: Decided,
    baseline: Option<Totals>,
) -> Result<Found<'a>, Error> {
    let Statement { scenario, order, .. } = *statement;
    let places = statement.places_where(|column| decided.is_open[column]);
    // A charge that keeps a search within a budget is no part of the prices.
    let own = Statement { charge: statement.charge.min(super::charge(scenario)), ..*statement };
    let known = decided.relaxed.as_ref().filter(|_| own.charge == statement.charge);
    let mut outcome = exact::on(&own, &places, known)?.outcome;
    let split = Totals { placed: outcome.best.people(), total: outcome.best.total };
    let split_longest = outcome.best.longest;
    let (mut bounds, mut is_proven, most) =
        (decided.bounds, decided.is_proven, outcome.merit(&outcome.best));
    if scenario.goal.is_whole() || own.charge != statement.charge {
        let best = statement.trips(&decided.shipments, &decided.unit_costs);
        if outcome.is_verified && statement.time(best.plan().clone())? != best {
            return Err(Error::Unverified {
                reason: "a trip's time is not that of its pair".into(),
            });
        }
        outcome = without_prices(outcome, best);
    }
    // The core puts the number placed before the priorities.
    let merit = outcome.merit(&outcome.best);
    let is_chosen = scenario.goal.opening.is_some() && outcome.people_unplaced() > 0;
    if merit.placed.len() > 1 && (merit.placed != most.placed || is_chosen) {
        (is_proven, bounds.is_proven) = (false, false);
    }
    bounds.total = bounds.total.clamp(0, outcome.best.total);

    let is_open = |&shelter: &Shelter| decided.is_open[order.column(shelter)];
    let candidates = scenario.city.all_shelters().filter(|&at| scenario.goal.is_candidate(at));
    let opened = candidates.filter(is_open).collect();
    let choice =
        baseline.map(|baseline| Choice { opened, baseline, runner_up: None, others: None });
    let opened = choice.as_ref().map(|choice| choice.opened.len());
    bounds.is_proven |= !has_weights(statement)
        && (bounds.placed, bounds.total) == (outcome.best.people(), outcome.best.total)
        && (bounds.open.is_none() || bounds.open == opened);
    let Decided { may_split, units, moved, .. } = decided;
    outcome.search = Some(Search { bounds, split, split_longest, choice, may_split, units });
    Ok(Found { outcome, moved, is_proven })
}

/// Prices belong to the optimum with buildings split. Its bottlenecks hold for any plan.
pub(super) fn without_prices<'a>(split: Outcome<'a>, best: Trips) -> Outcome<'a> {
    let mut outcome = Outcome { prices: None, gains: Vec::new(), ..split };
    outcome.replace_best(best);
    outcome
}

fn baseline(statement: &Statement<'_, '_>) -> Result<Totals, Error> {
    let (goal, order) = (&statement.scenario.goal, statement.order);
    let places = statement.places_where(|column| {
        goal.candidates.is_none() || !goal.is_candidate(order.shelter(column))
    });
    let allocation = statement.solve(statement.rules(&places))?;
    Ok(Totals { placed: allocation.placed(), total: allocation.cost() })
}

/// `fits` says whether a row can go anywhere whole.
pub(super) fn decide_rows(
    statement: &Statement<'_, '_>,
    fits: &dyn Fn(usize) -> Result<bool, Error>,
) -> Result<Decided, Error> {
    let (goal, explain) = (&statement.scenario.goal, |error| statement.explain(error));
    let restated = statement.problem(statement.places).restate().map_err(explain)?;
    if !(goal.is_whole() && statement.instance.has_limits()) {
        return search(statement, &restated, goal.whole_up_to, goal.opening);
    }

    // A search for whole rows cannot keep the core's surplus rows placed. So shelters are chosen with rows
    // split, which also gives the bounds, and their places are then divided among the groups for good.
    let split = search(statement, &restated, None, goal.opening)?;
    let places = statement.places_where(|column| split.is_open[column]);
    let around = statement.unhurried(|statement| statement.solve(statement.rules(&places)))?;
    let restated =
        statement.problem(&places).restate_around(around.shipments()).map_err(explain)?;
    let mut whole = search(statement, &restated, goal.whole_up_to, None)?;
    let mut is_dropped = vec![false; whole.may_split.len()];
    for (row, may_split) in whole.may_split.iter_mut().enumerate().filter(|it| *it.1) {
        is_dropped[row] = fits(row)?;
        *may_split = !is_dropped[row];
    }
    let kept = whole.shipments.iter().zip(&whole.unit_costs).filter(|it| !is_dropped[it.0.row()]);
    (whole.shipments, whole.unit_costs) = kept.map(|(&sent, &cost)| (sent, cost)).unzip();
    let placed: u64 = whole.shipments.iter().map(|sent| sent.amount()).sum();
    let total =
        if placed == around.placed() && !has_weights(statement) { split.bounds.total } else { 0 };
    let bounds = Bounds { total, is_proven: false, stopped: whole.bounds.stopped, ..split.bounds };
    Ok(Decided { bounds, is_proven: false, is_open: split.is_open, ..whole })
}

pub(super) fn has_weights(statement: &Statement<'_, '_>) -> bool {
    let groups = &statement.scenario.groups;
    groups.iter().any(|it| it.prefers.is_some() || it.priority != groups[0].priority)
}

/// Each party is a row.
pub(super) fn decide(statement: &Statement<'_, '_>) -> Result<Decided, Error> {
    decide_rows(statement, &|row| {
        let people = statement.instance.people(statement.order.party(row));
        if people > statement.scenario.goal.whole_up_to.unwrap_or(0) {
            return Ok(false);
        }
        let pairs = (0..statement.places.len()).map(|column| (row, column));
        let pairs: Vec<_> = pairs.filter(|&pair| statement.room(pair) >= people).collect();
        let ticks = statement.unhurried(|statement| statement.ticks(&pairs))?;
        Ok(pairs
            .iter()
            .zip(ticks)
            .any(|(&pair, it)| it.is_some_and(|it| statement.allows(pair, it))))
    })
}

/// The columns of a restated problem that a search may not close.
pub(super) fn always_open(statement: &Statement<'_, '_>, restated: &Restated<'_>) -> Vec<usize> {
    let is_choosable = |at: usize| {
        let owner = restated.owner(at).filter(|&owner| restated.column(owner) == at);
        owner.is_some_and(|it| statement.scenario.goal.is_candidate(statement.order.shelter(it)))
    };
    (0..restated.column_count()).filter(|&at| !is_choosable(at)).collect()
}

fn search(
    statement: &Statement<'_, '_>,
    restated: &Restated<'_>,
    whole_up_to: Option<u64>,
    opening: Option<Opening>,
) -> Result<Decided, Error> {
    let Statement { scenario, order, run, .. } = *statement;
    let (always_open, watch) =
        (always_open(statement, restated), |it: Standing| run.report_gap(it.gap()));
    let search = Discrete::new(restated.transport()).effort(scenario.goal.effort);
    let search = whole_up_to.map_or(search, |people| search.split_over(people.max(1)));
    let search = match opening {
        Some(Opening::AtMost(count)) => search.always_open(&always_open).open_at_most(count),
        Some(Opening::Fewest) => search.always_open(&always_open).open_fewest(),
        None => search,
    };
    let search = if scenario.controls.progress.is_some() { search.watch(&watch) } else { search };
    let decision = search.solve_with(&run.options(Stage::Searching));
    let decision = decision.map_err(|error| statement.explain(error))?;

    let (shipments, unit_costs) = restated.shipments(decision.shipments(), decision.unit_costs());
    let timed = shipments.iter().zip(&unit_costs);
    let cost: i128 = timed.map(|(sent, &cost)| i128::from(sent.amount()) * i128::from(cost)).sum();
    let surplus = decision.placed() - shipments.iter().map(|sent| sent.amount()).sum::<u64>();
    // A charge that only stands for rounding takes nothing from a proof.
    let is_exact = decision.is_proven()
        && statement.charge <= crate::scenario::costs::rounding(scenario)
        && scenario.charge() == 0;
    let gap = if is_exact { 0 } else { decision.cost() - decision.cost_bound() };
    let bounds = Bounds {
        placed: decision.placed_bound() - surplus,
        total: cost - gap,
        clock: scenario.travel.clock(),
        open: decision.open_bound(),
        is_proven: decision.is_proven() && gap == 0,
        stopped: decision.stopped(),
    };
    let is_plain = statement.instance.is_plain() && scenario.goal.together.is_none();
    Ok(Decided {
        is_open: (0..order.columns.len()).map(|at| decision.is_open(restated.column(at))).collect(),
        may_split: (0..order.rows.len()).map(|row| decision.may_split(row)).collect(),
        units: Vec::new(),
        moved: decision.moved(),
        is_proven: decision.is_proven(),
        relaxed: is_plain.then(|| decision.relaxed().clone()),
        shipments,
        unit_costs,
        bounds,
    })
}
