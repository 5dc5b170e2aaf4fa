"""Whole rows and choosing columns: quality, bounds and time, beside HiGHS on the plain model.

    cargo build --release -p benches --bin discrete
    python benches/discrete.py or-library|whole|choice|medians|hard [--only PATTERN ...] [--highs SECONDS]

Needs numpy and scipy, whose HiGHS is used. It fails if a bound passes a published optimum or one of HiGHS's
answers, or if an answer is more than 0.1% above a published optimum.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean, mean

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import discrete_cases as cases
from discrete_cases import Case

DRIVER = cases.ROOT / "target" / "release" / "discrete"
# Published optima are rounded, and so are the unit costs made from them.
ROUNDING = 1e-7
# Beyond this many pairs, HiGHS is not tried.
MOST_PAIRS = 1_000_000


def whole() -> Iterator[Case]:
    yield from cases.real_cities()
    for buildings, shelters, seed, slack in [
        (2000, 40, 1, 0.02),
        (300, 8, 6, 0.0),
        (500, 20, 2, 0.02),
        (1000, 100, 3, 0.02),
        (2000, 40, 5, 0.1),
        (2000, 40, 8, -0.2),
        (5000, 100, 4, 0.005),
        (20_000, 200, 7, 0.02),
        (1_000_000, 1000, 1, 0.02),
    ]:
        yield cases.city(buildings, shelters, seed, slack)


def choice() -> Iterator[Case]:
    for opened, seed in [(100, 1), (100, 2), (85, 3), (50, 4)]:
        yield cases.choice(50_000, 300, 5000, opened, seed)
    yield cases.choice(1_000_000, 2000, 20_000, 500)


def medians() -> Iterator[Case]:
    for points in (50, 100):
        for seed, load in [(1, 0.82), (2, 0.88), (3, 0.94), (4, 0.96)]:
            yield cases.capacitated_medians(points, points // 10, seed, load)


SETS: dict[str, Callable[[], Iterator[Case]]] = {
    "or-library": cases.or_library,
    "whole": whole,
    "choice": choice,
    "medians": medians,
    "hard": lambda: (case for seed in (1, 2, 3) for case in cases.hard_cities(seed)),
}


@dataclass(frozen=True)
class Result:
    total: float
    bound: float
    proven: bool
    short: int
    opened: str
    seconds: float
    plain_cost: float
    plain_seconds: float
    megabytes: int


def ours(case: Case) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        case.write(path := Path(folder) / "case")
        with subprocess.Popen([str(DRIVER), str(path), *case.settings], stdout=subprocess.PIPE) as process:
            assert process.stdout
            found = json.load(process.stdout)
            usage = os.wait4(process.pid, 0)[2]
    total, bound, plain = (found[key] / case.unit for key in ("total", "bound", "plain_cost"))
    short, megabytes = found["placed_bound"] - found["placed"], usage.ru_maxrss >> 10
    opened = f"{found['opened']}, at least {found['open_bound']}" if found["open_bound"] else ""
    seconds, plain_seconds = found["seconds"], found["plain_seconds"]
    return Result(total, bound, found["proven"], short, opened, seconds, plain, plain_seconds, megabytes)


def highs(case: Case, seconds: float) -> tuple[float, float]:
    """The best total and the time, with a share x for each pair and, in a choice, x <= y for each."""
    costs = case.unit_costs() * case.supplies[:, None] / case.unit
    rows, columns = costs.shape
    opening = np.zeros(columns) if case.opening is None else case.opening / case.unit
    limit, split_over = case.setting("open"), case.setting("split-over")
    chooses = limit is not None or case.opening is not None
    whole_up_to = float(split_over) if split_over else case.capacities.max() if "whole" in case.settings else -1

    eye, ones = sparse.eye_array, np.ones
    sends = sparse.hstack([sparse.kron(eye(rows), ones((1, columns))), sparse.csr_array((rows, columns))])
    loads = sparse.hstack([sparse.kron(case.supplies[None], eye(columns)), -sparse.diags_array(case.capacities)])
    constraints = [LinearConstraint(sends, 1, 1)]
    if case.capacities.min() < case.supplies.sum():
        constraints.append(LinearConstraint(loads, ub=0))
    if chooses:
        links = sparse.hstack([eye(rows * columns), -sparse.kron(ones((rows, 1)), eye(columns))])
        constraints.append(LinearConstraint(links, ub=0))
    if limit is not None:
        constraints.append(LinearConstraint(np.r_[np.zeros(costs.size), ones(columns)], ub=int(limit)))
    start = time.perf_counter()
    found = milp(
        np.r_[costs.ravel(), opening],
        constraints=constraints,
        integrality=np.r_[np.repeat(case.supplies <= whole_up_to, columns), ones(columns)],
        bounds=Bounds(np.r_[np.zeros(costs.size), np.full(columns, float(not chooses))], 1),
        options={"time_limit": seconds},
    )
    return np.inf if found.fun is None else float(found.fun), min(time.perf_counter() - start, seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--only", nargs="+", default=["*"], metavar="PATTERN", help="cases to run, such as 'cap4*'")
    parser.add_argument("--highs", type=float, default=60, metavar="SECONDS", help="its cut-off; 0 leaves it out")
    args = parser.parse_args()

    print("| case | total | to bound | to optimum | to plain | unplaced | fewest | s | x plain | MB | HiGHS | its s |")
    gaps, ratios, equal, faults = [], [], 0, []
    for case in SETS[args.set]():
        if not any(fnmatch(case.name, pattern) for pattern in args.only):
            continue
        found, optimum = ours(case), case.optimum
        gaps.append(1 - found.bound / found.total)
        cells = [case.name, f"{found.total:.1f}", "proven" if found.proven else f"{gaps[-1]:.3%}"]
        cells.append(f"{max(found.total / optimum - 1, 0):.3%}" if optimum else "")
        is_plain = case.setting("open") is None and case.opening is None
        cells.append(f"{found.total / found.plain_cost - 1:.3%}" if is_plain else "")
        cells += [str(found.short), found.opened, f"{found.seconds:.4f}", f"{found.seconds / found.plain_seconds:.1f}"]
        cells.append(str(found.megabytes))
        if optimum:
            equal += abs(found.total / optimum - 1) <= ROUNDING
            is_right = found.bound <= optimum * (1 + ROUNDING) and 1 - ROUNDING <= found.total / optimum <= 1.001
            faults += [] if is_right and not found.short else [case.name]
        if args.highs and len(case.supplies) * len(case.capacities) <= MOST_PAIRS:
            total, seconds = highs(case, args.highs)
            cells += [f"{total:.1f}", f"{seconds:.3f}"]
            ratios.append(seconds / found.seconds)
            faults += [case.name] if found.bound > total * (1 + 1e-5) else []
        print("|", " | ".join(cells), "|", flush=True)

    print(f"{len(gaps)} cases, {equal} at a published optimum; mean gap to the bound {mean(gaps):.3%}")
    if ratios:
        print(f"HiGHS, cut off at {args.highs:g} s, takes {geometric_mean(ratios):.1f} times as long (geometric mean)")
    if faults:
        print("wrong:", *faults)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
