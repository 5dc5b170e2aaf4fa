//! Reads the files named on the command line, and names them in errors.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use mcf_core::Problem;
use mcf_core::dimacs::{self, StatedSolution};

use crate::Failure;

pub fn problem(path: &Path) -> Result<Problem, Failure> {
    read(path, |input| dimacs::read(input))
}

pub fn problem_and_solution(
    path: &Path,
    solution_path: &Path,
) -> Result<(Problem, StatedSolution), Failure> {
    if is_stdin(path) && is_stdin(solution_path) {
        return Err("only one of the two files can be standard input".into());
    }
    let problem = problem(path)?;
    let solution = read(solution_path, |input| dimacs::read_solution(input, &problem))?;
    Ok((problem, solution))
}

fn read<T>(
    path: &Path,
    parse: impl FnOnce(&mut dyn Read) -> Result<T, dimacs::Error>,
) -> Result<T, Failure> {
    if is_stdin(path) {
        return parse(&mut io::stdin()).map_err(|error| format!("standard input: {error}").into());
    }
    let parsed = File::open(path).map_err(Into::into).and_then(|mut file| parse(&mut file));
    parsed.map_err(|error| format!("{}: {error}", path.display()).into())
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}
