//! Checks a flow over time, without expanding the network.

use super::{Flaw, require};
use crate::NodeId;
use crate::dynamic::answer::{Proof, Schedule};
use crate::dynamic::problem::Dynamic;

/// Checks that a schedule keeps to the rates, the transit times, the supplies and the sinks' limits, and
/// that its [`Proof`] shows it the best for the question that the proof names. Ties among the best are
/// not checked. The time is that of sorting the schedule, plus one look at each arc for each step of a
/// table of potentials.
///
/// # Errors
/// The first [`Flaw`] found.
pub fn check_schedule(network: &Dynamic, schedule: &Schedule) -> Result<(), Flaw> {
    check_feasible(network, schedule)?;
    let (amount, finish) = (i128::from(schedule.amount()), schedule.finish());
    let is_complete = amount == network.total_supply.into();
    match &schedule.proof {
        Proof::MostBy { deadline, cut } => {
            require(finish <= *deadline, "the schedule ends after the deadline")?;
            require(
                most_through(network, cut, *deadline)? == amount,
                "the cut passes another amount",
            )
        }
        _ if !is_complete => require(false, "the schedule does not deliver all the supply"),
        Proof::Quickest { .. } if finish == 0 => Ok(()),
        Proof::Quickest { cut } => require(
            most_through(network, cut, finish - 1)? < amount,
            "the cut passes all the supply a step sooner",
        ),
        Proof::LeastTotalTime { remaining } => require(
            least_total_time(network, remaining) == Some(schedule.total_time()),
            "the potentials do not prove this total time",
        ),
    }
}

fn check_feasible(network: &Dynamic, schedule: &Schedule) -> Result<(), Flaw> {
    let (problem, Schedule { departures, arrivals, .. }) = (network.problem, schedule);
    let is_sorted = departures.is_sorted_by(|a, b| (a.time, a.arc) < (b.time, b.arc))
        && arrivals.is_sorted_by_key(|arrival| arrival.time);
    require(is_sorted, "the schedule is out of order")?;
    // A node, a step, and what the node loses then. Gains sort first.
    let mut changes = Vec::with_capacity(2 * departures.len() + arrivals.len());
    for sent in departures {
        let arc = problem.arc(sent.arc).filter(|arc| {
            sent.amount > 0 && arc.bounds.upper().is_none_or(|rate| sent.amount <= rate)
        });
        let (arc, time) = (arc.ok_or(Flaw::OutOfBounds(sent.arc))?, i128::from(sent.time));
        changes.push((arc.tail, time, sent.amount));
        changes.push((arc.head, time + i128::from(arc.cost), -sent.amount));
    }
    let supplies: Vec<_> = network.supplies().collect();
    let mut room: Vec<_> = supplies.iter().map(|supply| (-supply).max(0)).collect();
    for taken in arrivals {
        let left = room
            .get_mut(taken.node.index())
            .filter(|left| (1..=**left).contains(&taken.amount.into()));
        *left.ok_or(Flaw::Unbalanced(taken.node))? -= i128::from(taken.amount);
        changes.push((taken.node, taken.time.into(), taken.amount));
    }
    changes.sort_unstable();
    for at_node in changes.chunk_by(|a, b| a.0 == b.0) {
        let node: NodeId = at_node[0].0;
        let own = supplies[node.index()].max(0);
        let lose = |held: i128, change: &(_, _, i64)| {
            Some(held - i128::from(change.2)).filter(|&held| held >= 0)
        };
        at_node
            .iter()
            .try_fold(own, lose)
            .filter(|&left| left <= own)
            .ok_or(Flaw::Unbalanced(node))?;
    }
    Ok(())
}

/// What a cut over time passes by the deadline. It saturates.
fn most_through(network: &Dynamic, cut: &[Option<u64>], deadline: u64) -> Result<i128, Flaw> {
    require(cut.len() == network.problem.node_count(), "the cut is of another network")?;
    let never = i128::from(deadline) + 1;
    let joins = |node: usize| cut[node].map_or(never, |time| never.min(time.into()));
    let ends = (0..).zip(network.supplies()).map(|(node, supply)| match supply > 0 {
        true => supply * i128::from(joins(node) > 0),
        false => -supply * i128::from(joins(node) < never),
    });
    let arcs = network.problem.arcs().map(|arc| {
        let steps = joins(arc.head.index()) - i128::from(arc.cost) - joins(arc.tail.index());
        steps.max(0).saturating_mul(arc.bounds.upper().map_or(i128::MAX, i128::from))
    });
    Ok(ends.chain(arcs).fold(0, i128::saturating_add))
}

/// The value of the dual solution: each unit's potential at its source, less a toll wherever a potential
/// falls by more than the time that passes. `None` if a toll is on something without a limit.
fn least_total_time(network: &Dynamic, remaining: &[Vec<i128>]) -> Option<i128> {
    let (problem, last) = (network.problem, remaining.len().checked_sub(1)?);
    remaining.iter().all(|step| step.len() == problem.node_count()).then_some(())?;
    let mut value = 0i128;
    for (node, supply) in network.supplies().enumerate() {
        let price = match supply > 0 {
            true => remaining[0][node],
            false => remaining.iter().map(|step| step[node]).fold(0, i128::max),
        };
        value = value.checked_add(supply.checked_mul(price)?)?;
    }
    for (time, now) in remaining.iter().enumerate() {
        let after = |steps: i64| &remaining[last.min(time.saturating_add(steps as usize))];
        now.iter().zip(after(1)).all(|(now, next)| *now <= next.saturating_add(1)).then_some(())?;
        for arc in problem.arcs() {
            let onward = after(arc.cost)[arc.head.index()].checked_add(arc.cost.into())?;
            let toll = now[arc.tail.index()].checked_sub(onward)?;
            if toll > 0 {
                // The last step stands for endlessly many.
                let rate = arc.bounds.upper().filter(|&rate| time < last || rate == 0)?;
                value = value.checked_sub(toll.checked_mul(rate.into())?)?;
            }
        }
    }
    Some(value)
}

#[cfg(test)]
mod tests {
    use super::{Dynamic, Proof, Schedule, check_schedule};
    use crate::{Options, Problem};

    #[test]
    fn a_changed_schedule_or_proof_is_refused() {
        let mut problem = Problem::new();
        let [from, via, to] = [6, 0, -6].map(|supply| problem.add_node(supply));
        problem.add_arc(from, via, 2, 1);
        problem.add_arc(via, to, 2, 2);
        let (network, options) = (Dynamic::new(&problem).unwrap(), &Options::new());
        let delay = |it: &mut Schedule| it.arrivals.last_mut().unwrap().time += 1;
        let changes: [&dyn Fn(&mut Schedule); 6] = [
            &delay,
            &|it| it.arrivals[0].time -= 1,
            &|it| it.departures[0].amount += 1,
            &|it| _ = it.departures.pop(),
            &|it| _ = it.arrivals.pop(),
            &|it| match &mut it.proof {
                Proof::MostBy { cut, .. } | Proof::Quickest { cut } => cut.fill(None),
                Proof::LeastTotalTime { remaining } => remaining[0][0] += 9,
            },
        ];
        for best in [
            network.most_by(4, options),
            network.quickest(options),
            network.least_total_time(options),
        ] {
            let best = best.unwrap();
            assert_eq!(check_schedule(&network, &best), Ok(()));
            for (at, change) in changes.iter().enumerate() {
                let mut changed = best.clone();
                change(&mut changed);
                assert!(check_schedule(&network, &changed).is_err(), "change {at} of {best:?}");
            }
        }
    }
}
