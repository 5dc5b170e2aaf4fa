"""Times the Python package, set-up included, against Rust and against its peers; see docs/python.md.

Every cost is compared with the other side's. Each time is the fastest of the runs that fit in a second.
"""

import argparse
import importlib
import math
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from matrices import KINDS

# By name, so that the other benchmarks can be type-checked without these.
mcf_core, compat, networkx, optimize, ot = map(
    importlib.import_module, ("mcf_core", "mcf_core.compat", "networkx", "scipy.optimize", "ot")
)

# Seconds and a cost.
Timing = tuple[float, float]
Side = Callable[[], Timing]


def timed(solve: Callable[[], Any], cost: Callable[[Any], float]) -> Timing:
    began = time.perf_counter()
    answer = solve()
    return time.perf_counter() - began, cost(answer)


def race(name: str, ours: Side, theirs: Side, enough: float) -> tuple[float, float]:
    """The sides take turns, so that both meet the same machine."""
    started, runs = time.perf_counter(), [(ours(), theirs())]
    while time.perf_counter() - started < enough:
        runs.append((ours(), theirs()))
    own, other = (min(side) for side in zip(*runs, strict=True))
    if not math.isclose(own[1], other[1], rel_tol=1e-9 if isinstance(own[1], float) else 0):
        raise SystemExit(f"{name}: the costs are {own[1]} and {other[1]}")
    return own[0], other[0]


def read_dimacs(path: Path) -> list[Any]:
    """The arguments of `solve`, from a file whose arcs come last and have no lower bounds."""
    head, _, rest = path.read_text().partition("\na ")
    lines = [line.split() for line in head.splitlines()]
    [supplies] = [np.zeros(int(words[2]), np.int64) for words in lines if words[0] == "p"]
    for _, node, amount in (words for words in lines if words[0] == "n"):
        supplies[int(node) - 1] = int(amount)
    tails, heads, _, capacities, costs = np.fromstring(rest.replace("a", ""), np.int64, sep=" ").reshape(-1, 5).T.copy()
    return [tails - 1, heads - 1, capacities, costs, supplies]


def in_rust(program: Path, path: Path, solves: list[float]) -> Timing:
    """Also notes the time of the solve alone."""
    set_up, solve, cost = subprocess.check_output([program, path]).split()
    solves.append(float(solve))
    return float(set_up) + float(solve), int(cost)


def against_rust(program: Path, folder: Path) -> None:
    print("| network | Python, s | Rust, s | ratio | Rust without set-up, s | ratio |\n|---|--:|--:|--:|--:|--:|")
    ratios = []
    for path in sorted(folder.glob("*.min")):
        solves: list[float] = []
        ours = partial(timed, partial(mcf_core.solve, *read_dimacs(path)), lambda best: best.cost)
        own, other = race(path.stem, ours, partial(in_rust, program, path, solves), 1)
        ratios.append((own / other, own / min(solves)))
        cells = f"{own:.3g} | {other:.3g} | {ratios[-1][0]:.2f} | {min(solves):.3g} | {ratios[-1][1]:.2f}"
        print(f"| {path.stem} | {cells} |", flush=True)
    whole, alone = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"| geometric mean | | | {whole:.2f} | | {alone:.2f} |")


def random_graph(arcs: int) -> Any:
    """Ten arcs for each node, a dear ring that makes it feasible, and a tenth of the nodes as sources or sinks."""
    rng, nodes, graph = np.random.default_rng(1), arcs // 10, networkx.DiGraph()
    graph.add_edges_from(((node, (node + 1) % nodes) for node in range(nodes)), weight=10_000)
    for tail, head, capacity, weight in rng.integers(1, [nodes, nodes, 100, 1000], (arcs - nodes, 4)).tolist():
        if not graph.has_edge(tail, head):
            graph.add_edge(tail, head, capacity=capacity, weight=weight)
    for source, sink in rng.permutation(nodes)[: nodes // 20 * 2].reshape(-1, 2).tolist():
        graph.nodes[source]["demand"], graph.nodes[sink]["demand"] = -50, 50
    return graph


def assigning(solve: Callable[[Any], Any], costs: Any) -> Side:
    return partial(timed, partial(solve, costs), lambda pairs: float(costs[pairs].sum()))


def cost_of_plan(costs: Any, plan: Any) -> float:
    return float(np.vdot(costs, plan))


def matches(shrink: int) -> Iterator[tuple[str, Side, Side]]:
    graph = random_graph(100_000 // shrink)
    ours, theirs = (
        partial(timed, partial(module.network_simplex, graph), lambda answer: answer[0])
        for module in (compat, networkx)
    )
    yield f"`network_simplex`, {100_000 // shrink:,} arcs | NetworkX", ours, theirs

    n = 1000 // shrink
    for kind in "uniform", "clear match", "distances", "int, uniform":
        costs = KINDS[kind](np.random.default_rng(1), n).costs
        one, other = (assigning(module.linear_sum_assignment, costs) for module in (compat, optimize))
        yield f"`linear_sum_assignment`, {n} × {n}, {kind} | SciPy", one, other
    for kind in "weighted clouds", "weighted uniform":
        case = KINDS[kind](np.random.default_rng(1), n)
        emds = (partial(module.emd, *case.amounts, case.costs, numItermax=10**9) for module in (compat, ot))
        ours, theirs = (partial(timed, emd, partial(cost_of_plan, case.costs)) for emd in emds)
        yield f"`emd`, {n} × {n}, {kind} | POT", ours, theirs

    # Different matrices, since a processor learns the branches of one that is solved over and over.
    stack = np.random.default_rng(1).random((10_000 // shrink, 10, 10))
    small = list(stack)

    def total(answers: list[Any]) -> float:
        return float(sum(costs[pairs].sum() for costs, pairs in zip(small, answers, strict=True)))

    theirs = partial(timed, lambda: list(map(optimize.linear_sum_assignment, small)), total)
    ours = partial(timed, lambda: list(map(mcf_core.assign, small)), lambda each: sum(best.cost for best in each))
    yield f"`assign`, 10 × 10, {len(small):,} calls | SciPy", ours, theirs
    ours = partial(timed, lambda: mcf_core.assign(stack), lambda best: float(best.costs.sum()))
    yield "`assign`, the same as one stack | SciPy", ours, theirs


def small_transport(rows: int, columns: int, count: int) -> tuple[Side, Side]:
    """As in a graph's curvature: two neighbourhoods, with half the mass at each centre and costs from 0 to 3."""
    stack = np.random.default_rng(1).choice(4, (count, rows, columns), p=[0.05, 0.1, 0.35, 0.5])
    supplies, demands = np.full(rows, columns), np.full(columns, rows)
    supplies[0] += rows * columns
    demands[0] += rows * columns
    matrices, lists = list(stack), list(stack.reshape(count, -1))
    tails, heads = np.divmod(np.arange(rows * columns), columns)
    graph = np.r_[supplies, -demands], tails, rows + heads, np.full(rows * columns, supplies.sum())
    ship, lemon = mcf_core.ship, importlib.import_module("pylmcf.pylmcf_cpp").lmcf
    return (
        partial(timed, lambda: [ship(supplies, demands, costs).cost for costs in matrices], sum),
        partial(timed, lambda: [lemon(*graph, costs) for costs in lists], lambda flows: int(np.vdot(flows, lists))),
    )


def small_assignments(maximize: bool, count: int) -> tuple[Side, Side]:
    matrices = list(np.random.default_rng(1).random((count, 5, 5)))

    def total(answers: list[Any]) -> float:
        return float(sum(costs[pairs].sum() for costs, pairs in zip(matrices, answers, strict=True)))

    def side(solve: Callable[[Any, bool], Any]) -> Side:
        return partial(timed, lambda: [solve(costs, maximize) for costs in matrices], total)

    return side(compat.linear_sum_assignment), side(optimize.linear_sum_assignment)


def small_and_wide(shrink: int) -> Iterator[tuple[str, Side, Side]]:
    count = 1000 // shrink
    for rows, columns in (7, 7), (24, 25), (70, 71):
        yield f"`ship`, {rows} × {columns}, {count:,} calls | pylmcf", *small_transport(rows, columns, count)
    for maximize in False, True:
        name = f"`linear_sum_assignment`, 5 × 5, {'most' if maximize else 'least'}, {count:,} calls"
        yield f"{name} | SciPy", *small_assignments(maximize, count)
    few, many = (np.random.default_rng(size).random((size, 2)) for size in (100, 100_000 // shrink))
    wide, tall = (
        partial(timed, partial(mcf_core.ship, len(to), len(start), mcf_core.Points(start, to)), lambda best: best.cost)
        for start, to in ((few, many), (many, few))
    )
    yield f"`Points`, 100 × {len(many):,} | its transpose", wide, tall


def against_peers(cases: Iterator[tuple[str, Side, Side]], shrink: int) -> None:
    print("| problem | peer | its ms | ours, ms | ratio |\n|---|---|--:|--:|--:|")
    for name, ours, theirs in cases:
        own, other = race(name, ours, theirs, 1 / shrink)
        print(f"| {name} | {1000 * other:.4g} | {1000 * own:.3g} | {other / own:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(dest="part", required=True)
    rust = parts.add_parser("rust", help="solve against the crate")
    rust.add_argument("folder", type=Path, help="of the DIMACS files that fields.py writes")
    rust.add_argument("--program", type=Path, default=Path("mcf-core/python/target/release/examples/rust_time"))
    for part, about in ("peers", "the stand-ins against their originals"), ("small", "small and wide problems"):
        peers = parts.add_parser(part, help=about)
        peers.add_argument("--shrink", type=int, default=1, help="divide the sizes by this")
    args = parser.parse_args()
    if args.part == "rust":
        against_rust(args.program, args.folder)
    else:
        against_peers((matches if args.part == "peers" else small_and_wide)(args.shrink), args.shrink)


if __name__ == "__main__":
    main()
