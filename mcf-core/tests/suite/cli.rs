//! Runs the real `mcf` program. `SNAPSHOTS=overwrite` rewrites the files in `snapshots/`.

use std::process::Stdio;

use snapbox::cmd::{Command, OutputAssert};
use snapbox::{file, str};

const MCF: &str = env!("CARGO_BIN_EXE_mcf");
const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data");

fn mcf(args: &str, input: &str) -> OutputAssert {
    Command::new(MCF).current_dir(DATA).args(args.split_whitespace()).stdin(input).assert()
}

#[test]
fn help() {
    mcf("--help", "").success().stdout_eq(file!["snapshots/help.txt"]);
    mcf("solve --help", "").success().stdout_eq(file!["snapshots/help-solve.txt"]);
    mcf("check --help", "").success().stdout_eq(file!["snapshots/help-check.txt"]);
    mcf("completions bash", "").success().stdout_eq("...\n[..]--time-limit[..]\n...");
}

#[test]
fn an_optimum() {
    let solution = "s 47\nf 1 2 4\nf 1 3 3\nf 2 3 1\nf 2 4 3\nf 3 4 4\n";
    mcf("solve depots.min", "").code(0).stdout_eq(solution).stderr_eq("");
    mcf("solve depots.min --start depots.sol --threads 1", "").code(0).stdout_eq(solution);
    for algorithm in mcf_core::Algorithm::ALL {
        let args = format!("solve depots.min --no-flows --algorithm {algorithm}");
        mcf(&args, "").code(0).stdout_eq("s 47\n");
    }
    mcf("solve depots.min --json --algorithm simplex", "").code(0).stdout_eq(str![[r#"
{"status":"optimal","cost":47,"algorithm":"simplex","solve_seconds":[..],"flows":[4,3,1,3,4],"potentials":[[..]]}

"#]]);
    mcf("check depots.min -", solution)
        .code(0)
        .stdout_eq("optimal: the flow costs 47, and none costs less\n");
}

#[test]
fn a_cost_past_64_bits_is_exact() {
    let problem = format!("p min 1 1\na 1 1 {0} {0} {0}\n", i64::MAX);
    mcf("solve - --json --no-flows --algorithm simplex", &problem).code(0).stdout_eq(str![[r#"
{"status":"optimal","cost":85070591730234615847396907784232501249,"algorithm":"simplex","solve_seconds":[..]}

"#]]);
}

#[test]
fn no_optimum() {
    let infeasible = "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 3 1\n";
    mcf("solve -", infeasible)
        .code(1)
        .stdout_eq("s infeasible\nc node 2 must take in 2 more than the arcs can bring\n");
    mcf("solve - --json", infeasible).code(1).stdout_eq(str![[r#"
{"status":"infeasible","cost":null,"algorithm":"auto","solve_seconds":[..],"message":"[..]","cut":[2],"cut_kind":"deficit","cut_amount":2}

"#]]);
    let unbounded = "p min 1 1\na 1 1 0 -1 -3\n";
    mcf("solve -", unbounded).code(1).stdout_eq(str![[r#"
s unbounded
c any amount can be sent around a cycle that costs -3 a unit
c   more on arc 1 (1 -> 1), at -3 a unit

"#]]);
    mcf("solve - --json", unbounded).code(1).stdout_eq(str![[r#"
{"status":"unbounded","cost":null,"algorithm":"auto","solve_seconds":[..],"message":"[..]","cycle":[{"arc":1,"tail":1,"head":1,"change":1,"cost":-3}],"cycle_cost":-3,"bottleneck":null}

"#]]);
}

#[test]
fn a_stopped_solve_can_be_taken_up_again() {
    let args = "solve depots.min --start depots.sol --time-limit 0";
    mcf(&format!("{args} --json"), "").code(1).stdout_eq(str![[r#"
{"status":"stopped","cost":[..],"algorithm":"auto","solve_seconds":[..],"message":"[..]","flows":[[..]]}

"#]]);
    let stopped = mcf(args, "").code(1).stdout_eq("s stopped\nf 1 2 [..]\n...");
    let stopped = str::from_utf8(&stopped.get_output().stdout).unwrap();
    mcf("solve depots.min --start - --no-flows", stopped).code(0).stdout_eq("s 47\n");
}

#[test]
fn check_says_what_is_wrong() {
    mcf("check depots.min depots.sol", "").code(1).stdout_eq(file!["snapshots/improvable.txt"]);
    mcf("check depots.min depots.sol --json", "")
        .code(1)
        .stdout_eq(file!["snapshots/improvable-json.txt"]);
    for (solution, verdict) in [
        ("f 1 2 7", "infeasible: arc 1 (1 -> 2) carries 7, above its upper bound of 4"),
        ("f 2 3 -1", "infeasible: arc 3 (2 -> 3) carries -1, below its lower bound of 0"),
        ("f 1 2 4\nf 1 3 3", "infeasible: node 2 sends out 0 and takes in 4, but its supply is 0"),
        (
            "s 46\nf 3 4 4\nf 1 2 4\nf 1 3 3\nf 2 3 1\nf 2 4 3",
            "misstated: the flow costs 47, not 46 as its `s` line says, and none costs less",
        ),
    ] {
        mcf("check depots.min -", solution).code(1).stdout_eq(format!("{verdict}\n"));
    }
}

#[test]
fn bad_input_gets_a_message_and_no_answer() {
    for (args, message) in [
        ("solve -", "mcf: standard input: line 1: expected the problem line [..]\n"),
        ("solve missing.min", "mcf: missing.min: [..]\n"),
        ("solve depots.sol", "mcf: depots.sol: line 2: expected the problem line [..]\n"),
        ("check - -", "mcf: only one of the two files can be standard input\n"),
        ("solve - --time-limit -1", "error: [..]give a number of seconds, 0 or more\n..."),
        ("solve - --time-limit NaN", "error: [..]give a number of seconds, 0 or more\n..."),
    ] {
        mcf(args, "").code(2).stdout_eq("").stderr_eq(message);
    }
}

fn solve_into(output: impl Into<Stdio>) -> OutputAssert {
    let mut command = std::process::Command::new(MCF);
    let command = command.current_dir(DATA).args(["solve", "depots.min"]).stdout(output);
    OutputAssert::new(command.output().unwrap())
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    solve_into(writer).code(0).stderr_eq("");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_a_message() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    solve_into(full).code(2).stderr_eq("mcf: cannot write the result: No space left[..]\n");
}
