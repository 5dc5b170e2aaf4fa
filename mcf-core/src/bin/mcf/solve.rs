//! `mcf solve`.

use std::io::{self, Write};
use std::time::Instant;

use mcf_core::{Options, Problem, Solution, SolveError, dimacs};
use serde::Serialize;

use crate::proof::{Cut, NegativeCycle, cut_sentence};
use crate::{Failure, args, files, print, print_json};

/// Returns whether the answer is an optimum.
pub fn run(args: &args::Solve) -> Result<bool, Failure> {
    let (problem, start) = match &args.start {
        Some(start) => files::problem_and_solution(&args.file, start)
            .map(|(problem, start)| (problem, Some(start)))?,
        None => (files::problem(&args.file)?, None),
    };

    let started = Instant::now();
    let mut options = Options::new().algorithm(args.algorithm).threads(args.threads.unwrap_or(0));
    if let Some(limit) = args.time_limit {
        options = options.time_limit(limit);
    }
    let result = match &start {
        Some(start) => problem.solve_from(start.flows(), &options),
        None => problem.solve_with(&options),
    };
    let solve_seconds = started.elapsed().as_secs_f64();

    let blank = Report { algorithm: args.algorithm.name(), solve_seconds, ..Report::default() };
    let mut report = blank.filled(&result)?;
    if args.no_flows {
        (report.flows, report.potentials) = (None, None);
    }
    if args.json {
        print_json(&report)?;
    } else {
        print(|out| report.write_dimacs(out, &problem))?;
    }
    Ok(result.is_ok())
}

#[derive(Default, Serialize)]
struct Report<'a> {
    status: &'static str,
    cost: Option<i128>,
    algorithm: &'static str,
    solve_seconds: f64,
    /// Why the status is not `optimal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flows: Option<&'a [i64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    potentials: Option<&'a [i128]>,
    #[serde(flatten)]
    cut: Option<Cut>,
    #[serde(flatten)]
    cycle: Option<NegativeCycle>,
}

impl<'a> Report<'a> {
    fn filled(self, result: &'a Result<Solution, SolveError>) -> Result<Self, Failure> {
        Ok(match result {
            Ok(solution) => Self {
                status: "optimal",
                cost: Some(solution.cost()),
                algorithm: solution.algorithm().name(),
                flows: Some(solution.flows()),
                potentials: Some(solution.potentials()),
                ..self
            },
            Err(SolveError::Infeasible(proof)) => Self {
                status: "infeasible",
                message: Some(cut_sentence(proof)),
                cut: Some(Cut::new(proof)),
                ..self
            },
            Err(SolveError::Unbounded(cycle)) => {
                let cycle = NegativeCycle::new(cycle);
                let message = Some(cycle.sentence());
                Self { status: "unbounded", message, cycle: Some(cycle), ..self }
            }
            Err(SolveError::Stopped(stopped)) => Self {
                status: "stopped",
                message: Some(stopped.to_string()),
                cost: stopped.feasible_cost(),
                flows: stopped.feasible_flows(),
                ..self
            },
            Err(invalid) => return Err(invalid.to_string().into()),
        })
    }

    /// Only an optimum has a number on its `s` line, so nothing else can be taken for one.
    fn write_dimacs(&self, out: &mut impl Write, problem: &Problem) -> io::Result<()> {
        let headline = match (&self.message, self.cost) {
            (None, Some(cost)) => cost.to_string(),
            _ => self.status.to_owned(),
        };
        match self.flows.map(|flows| dimacs::write_solution(&mut *out, problem, &headline, flows)) {
            None => writeln!(out, "s {headline}")?,
            Some(Ok(())) => {}
            Some(Err(dimacs::Error::Io(error))) => return Err(error),
            Some(Err(error)) => return Err(io::Error::other(error)),
        }
        if let Some(message) = &self.message {
            writeln!(out, "c {message}")?;
        }
        self.cycle.iter().try_for_each(|cycle| cycle.write_steps(out, "c   "))
    }
}
