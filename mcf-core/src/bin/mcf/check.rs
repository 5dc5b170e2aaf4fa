//! `mcf check`.

use std::io::Write;

use mcf_core::certificate::{self, Flaw};
use mcf_core::dimacs::StatedSolution;
use mcf_core::potentials::{Potentials, Verdict};
use mcf_core::{NodeId, Problem, Supply};
use serde::Serialize;

use crate::proof::NegativeCycle;
use crate::{Failure, args, files, print, print_json};

/// Returns whether the solution is optimal.
pub fn run(args: &args::Check) -> Result<bool, Failure> {
    let (problem, stated) = files::problem_and_solution(&args.file, &args.solution)?;
    let report = match certificate::check_flow(&problem, stated.flows()) {
        Ok(cost) => judge_feasible(&problem, &stated, cost)?,
        Err(flaw) => explain_infeasible(&problem, stated.flows(), flaw)?,
    };
    let report = Report { stated_cost: stated.cost(), ..report };
    if args.json {
        print_json(&report)?;
    } else {
        print(|out| {
            writeln!(out, "{}: {}", report.status, report.message)?;
            report.cycle.iter().try_for_each(|cycle| cycle.write_steps(out, "  "))
        })?;
    }
    Ok(report.status == "optimal")
}

#[derive(Default, Serialize)]
struct Report {
    status: &'static str,
    cost: Option<i128>,
    stated_cost: Option<i128>,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    arc: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    node: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    potentials: Option<Vec<i128>>,
    #[serde(flatten)]
    cycle: Option<NegativeCycle>,
}

fn judge_feasible(
    problem: &Problem,
    stated: &StatedSolution,
    cost: i128,
) -> Result<Report, Failure> {
    let wrong_cost = stated.cost().filter(|&stated| stated != cost);
    let message = match wrong_cost {
        Some(stated) => format!("the flow costs {cost}, not {stated} as its `s` line says"),
        None => format!("the flow costs {cost}"),
    };
    let report = Report { cost: Some(cost), ..Report::default() };
    Ok(match Potentials::from_flow(problem, stated.flows())? {
        Verdict::Optimal(potentials) => {
            certificate::check_optimal(problem, stated.flows(), potentials.values())?;
            Report {
                status: if wrong_cost.is_some() { "misstated" } else { "optimal" },
                message: message + ", and none costs less",
                potentials: Some(potentials.values().to_vec()),
                ..report
            }
        }
        Verdict::Improvable(cycle) => {
            let cycle = NegativeCycle::new(&cycle);
            let message = format!("{message}, and {}", cycle.sentence());
            Report { status: "improvable", message, cycle: Some(cycle), ..report }
        }
    })
}

fn explain_infeasible(problem: &Problem, flows: &[i64], flaw: Flaw) -> Result<Report, Failure> {
    let report = Report { status: "infeasible", ..Report::default() };
    match flaw {
        Flaw::OutOfBounds(id) if let Some(arc) = problem.arc(id) => {
            let flow = flows[id.index()];
            let bound = match arc.bounds.upper() {
                Some(upper) if flow > upper => format!("above its upper bound of {upper}"),
                _ => format!("below its lower bound of {}", arc.bounds.lower()),
            };
            let [arc, tail, head] = [id.index(), arc.tail.index(), arc.head.index()].map(|i| i + 1);
            let message = format!("arc {arc} ({tail} -> {head}) carries {flow}, {bound}");
            Ok(Report { message, arc: Some(arc), ..report })
        }
        Flaw::Unbalanced(id) if let Some(Supply::Exactly(supply)) = problem.supply(id) => {
            let (node, (outflow, inflow)) = (id.index() + 1, flow_at(problem, flows, id));
            let message = format!(
                "node {node} sends out {outflow} and takes in {inflow}, but its supply is {supply}"
            );
            Ok(Report { message, node: Some(node), ..report })
        }
        _ => Err(flaw.into()),
    }
}

fn flow_at(problem: &Problem, flows: &[i64], node: NodeId) -> (i128, i128) {
    problem.arcs().zip(flows).fold((0, 0), |(outflow, inflow), (arc, &flow)| {
        let if_at = |end| if end == node { i128::from(flow) } else { 0 };
        (outflow + if_at(arc.tail), inflow + if_at(arc.head))
    })
}
