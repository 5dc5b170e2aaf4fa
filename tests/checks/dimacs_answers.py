"""Runs every `mcf` algorithm on the public DIMACS files, and verifies each proof here in Python."""

import json
import resource
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MCF = "target/release/mcf"
DATA = Path("../shared/data/dimacs")
ALGORITHMS = ["auto", "simplex", "cost-scaling", "shortest-paths", "cycle-cancelling"]
MEMORY_CAP = 2 << 30


@dataclass(frozen=True)
class Arc:
    tail: int
    head: int
    lower: int
    upper: int | None
    cost: int


@dataclass(frozen=True)
class Problem:
    supply: dict[int, int]
    arcs: list[Arc]


def read(path: Path) -> Problem:
    problem = Problem({}, [])
    for line in path.read_text().splitlines():
        match line.split():
            case ["p", "min", nodes, _]:
                problem.supply.update(dict.fromkeys(range(1, int(nodes) + 1), 0))
            case ["n", node, supply]:
                problem.supply[int(node)] = int(supply)
            case ["a", *fields]:
                tail, head, lower, upper, cost = map(int, fields)
                unlimited = upper == -1 and lower >= 0
                problem.arcs.append(Arc(tail, head, lower, None if unlimited else upper, cost))
    return problem


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")


def verify_optimum(problem: Problem, answer: dict[str, Any]) -> None:
    potential = dict(zip(problem.supply, answer["potentials"], strict=True))
    unsent = dict(problem.supply)
    cost = 0
    for arc, flow in zip(problem.arcs, answer["flows"], strict=True):
        reduced = arc.cost + potential[arc.tail] - potential[arc.head]
        require(arc.lower <= flow and (arc.upper is None or flow <= arc.upper), f"{arc} carries {flow}")
        require(reduced <= 0 or flow == arc.lower, f"{arc} should carry less")
        require(reduced >= 0 or flow == arc.upper, f"{arc} should carry more")
        unsent[arc.tail] -= flow
        unsent[arc.head] += flow
        cost += flow * arc.cost
    require(not any(unsent.values()), "the flow does not meet the supplies")
    require(cost == answer["cost"], f"the flow costs {cost}")


def verify_cut(problem: Problem, answer: dict[str, Any]) -> None:
    inside = set(answer["cut"])
    is_surplus = answer["cut_kind"] == "surplus"
    stuck = sum(problem.supply[node] for node in inside) * (1 if is_surplus else -1)
    for arc in problem.arcs:
        if (arc.tail in inside) == (arc.head in inside):
            continue
        if (arc.tail in inside) == is_surplus:
            require(arc.upper is not None, f"{arc} relieves the cut without limit")
            stuck -= arc.upper or 0
        else:
            stuck += arc.lower
    require(0 < stuck == answer["cut_amount"], f"the cut is short by {stuck}")


def mcf(*args: str, given: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([MCF, *args], input=given, capture_output=True, text=True, timeout=120, check=False)


def check_file(path: Path, expected: str) -> None:
    problem = read(path)
    for algorithm in ALGORITHMS:
        print(path.name, algorithm, end=" ")
        done = mcf("solve", str(path), "--json", "--algorithm", algorithm)
        require(
            done.returncode == int(expected == "infeasible"),
            f"exit code {done.returncode}: {done.stderr}",
        )
        answer = json.loads(done.stdout)
        if expected == "infeasible":
            require(answer["status"] == "infeasible", answer["status"])
            verify_cut(problem, answer)
        else:
            require(
                (answer["status"], answer["cost"]) == ("optimal", int(expected)),
                f"it costs {answer['cost']}",
            )
            require(algorithm in ("auto", answer["algorithm"]), f"{answer['algorithm']} ran instead")
            verify_optimum(problem, answer)
        print("ok")

    if expected != "infeasible":
        # As other solvers print it: in another order, and without the empty arcs.
        cost_line, *flow_lines = mcf("solve", str(path)).stdout.splitlines()
        require(cost_line == f"s {expected}", cost_line)
        sparse = [line for line in reversed(flow_lines) if not line.endswith(" 0")]
        for lines in (flow_lines, sparse):
            checked = mcf("check", str(path), "-", given="\n".join([cost_line, *lines]))
            require(checked.returncode == 0, f"mcf check says {checked.stdout}{checked.stderr}")


def check_refusals() -> None:
    whole = (DATA / "netgen-8-13a.min").read_text()
    headers = [
        "p min 4000000000 4000000000\n",
        "p min 268435456 536870912\n",
        "p min 268435456 0\n",
    ]
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    for text in ["", whole[: len(whole) // 2], "\0" * 1_000_000, "p min 1 0\nn 1 NaN\n", *headers]:
        done = mcf("solve", "-", given=text)
        require(done.returncode == 2 and "line" in done.stderr, f"{text[:40]!r} gave {done.stderr}")


def main() -> None:
    answers = [line.split("\t") for line in (DATA / "answers.tsv").read_text().splitlines()]
    require(bool(answers), "answers.tsv is empty")
    for name, expected in answers:
        check_file(DATA / name, expected)
    check_refusals()
    print(f"{len(answers)} files, {len(ALGORITHMS)} algorithms: every answer and proof holds")


if __name__ == "__main__":
    main()
