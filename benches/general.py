"""Times mcf against LEMON and OR-Tools, checks that the costs agree, and prints a table for each suite.

Start it through general.sh. docs/benchmarks.md gives the method.
"""

import argparse
import json
import math
import signal
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from suites import SUITES

WORK = Path("target/bench")
# The steadiest comes first, since the others get only as long as the fastest so far took.
PEERS = ["LEMON cost-scaling", "LEMON simplex", "OR-Tools", "LEMON capacity-scaling"]
# Cycle cancelling is never the fastest.
ALGORITHMS = ["cost-scaling", "simplex", "shortest-paths"]


@dataclass(frozen=True)
class Run:
    """`cost` is None, and `seconds` at least the limit, for a run that was cut off."""

    cost: int | None
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Row:
    name: str
    peer: str | None
    peer_seconds: float
    seconds: float
    one_thread_seconds: float
    algorithm: str
    algorithm_seconds: float
    megabytes: float
    lemon_megabytes: float

    @property
    def ratio(self) -> float:
        return self.peer_seconds / self.seconds

    @property
    def regret(self) -> float:
        """The time of `auto` over that of our fastest named algorithm."""
        return self.seconds / self.algorithm_seconds

    def __str__(self) -> str:
        over = "" if self.peer else "> "
        ratio = f"**{over}{self.ratio:.1f}**" + (" (lost)" if self.peer and self.ratio < 1 else "")
        times = f"{over}{self.peer_seconds:.3g} | {self.seconds:.3g} | {self.one_thread_seconds:.3g}"
        memory = f"{self.megabytes:.0f} / {self.lemon_megabytes:.0f}"
        named = f"{self.algorithm} | {self.regret:.2f}"
        return f"| {self.name} | {self.peer or 'none finished'} | {times} | {ratio} | {named} | {memory} |"


def measure(command: list[str], limit: int) -> Run:
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=False)
    megabytes = int(done.stderr.split()[-1]) / 1024
    if done.returncode == 128 + signal.SIGALRM:
        return Run(None, limit, megabytes)
    if done.stdout.startswith("{"):
        status, cost, seconds = (json.loads(done.stdout)[key] for key in ("status", "cost", "solve_seconds"))
    else:
        status, cost, seconds = done.stdout.split() or ("failed", 0, 0)
    if status == "stopped":
        return Run(None, math.inf, megabytes)
    if status != "optimal":
        sys.exit(f"{' '.join(command)}: {status}\n{done.stderr}")
    return Run(int(cost), float(seconds), megabytes)


def run_peer(peer: str, path: Path, limit: int) -> Run:
    if peer == "OR-Tools":
        return measure([sys.executable, "benches/ortools_peer.py", str(path), str(limit)], limit)
    return measure([str(WORK / "lemon_peer"), str(path), peer.split()[1], str(limit)], limit)


def run_mcf(path: Path, *options: str) -> Run:
    return measure(["target/release/mcf", "solve", str(path), "--json", "--no-flows", *options], 0)


def fastest_algorithm(path: Path) -> tuple[str, Run]:
    """Each is cut off when it is slower than the fastest so far."""
    best = ALGORITHMS[0], run_mcf(path, "--algorithm", ALGORITHMS[0])
    for algorithm in ALGORITHMS[1:]:
        run = run_mcf(path, "--algorithm", algorithm, "--time-limit", f"{best[1].seconds:f}")
        best = (algorithm, run) if run.seconds < best[1].seconds else best
    return best


def compare(path: Path, runs: int, limit: int) -> Row:
    trials: dict[str, Run] = {}
    for peer in PEERS:
        trials[peer] = run_peer(peer, path, min([limit, *(math.ceil(run.seconds) for run in trials.values())]))
    finished = [peer for peer in PEERS if trials[peer].cost is not None]
    fastest = min(finished, key=lambda peer: trials[peer].seconds, default=None)
    theirs, ours, one_thread = [trials[fastest or PEERS[0]]], [], []
    algorithm, first = fastest_algorithm(path)
    named = [first]
    for turn in range(runs):
        if turn and fastest:
            theirs.append(run_peer(fastest, path, limit))
        if turn:
            named.append(run_mcf(path, "--algorithm", algorithm))
        ours.append(run_mcf(path))
        one_thread.append(run_mcf(path, "--threads", "1"))
    costs = {run.cost for run in [*trials.values(), *theirs, *ours, *one_thread, *named]} - {None}
    if len(costs) != 1:
        sys.exit(f"{path}: the solvers disagree: {costs}")
    peer_seconds, seconds, alone, by_name = (
        statistics.median(run.seconds for run in of) for of in (theirs, ours, one_thread, named)
    )
    leanest = min(run.megabytes for peer, run in trials.items() if peer.startswith("LEMON"))
    megabytes = max(run.megabytes for run in ours)
    return Row(path.stem, fastest, peer_seconds, seconds, alone, algorithm, by_name, megabytes, leanest)


def draw(rows: list[Row], path: Path) -> None:
    from matplotlib import pyplot, rc_context

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "chart", "font.family": "sans-serif"}):
        figure, axes = pyplot.subplots(figsize=(7, 0.3 * len(rows) + 1), layout="constrained")
        bars = axes.barh([row.name for row in rows], [row.ratio for row in rows], color="#0072b2")
        axes.bar_label(bars, fmt="%.1f", padding=3)
        axes.axvline(1, color="#d55e00")
        axes.invert_yaxis()
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_xlabel("fastest peer's time / mcf's time (the line is a tie)")
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suites", nargs="+", choices=list(SUITES), default=["fields"])
    parser.add_argument("--only", nargs="+", metavar="NETWORK", help="just these networks of the suites")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--limit", type=int, default=60, help="seconds that a peer may solve for")
    parser.add_argument("--chart", type=Path, help="draw the first suite's ratios in this SVG file")
    args = parser.parse_args()
    for suite in args.suites:
        print(f"\n{suite}\n\n| network | fastest peer | its time | mcf | one thread | ratio ", end="")
        print("| our fastest | `auto` / that | MB, mcf / LEMON |\n|---|---|--:|--:|--:|--:|---|--:|--:|")
        rows = []
        for name, instance in SUITES[suite].items():
            if args.only is None or name in args.only:
                path = WORK / f"{name}.min"
                if not path.exists():
                    instance.write(path)
                rows.append(compare(path, args.runs, args.limit))
                print(rows[-1], flush=True)
        if ratios := [row.ratio for row in rows]:
            print(f"\nGeometric mean {statistics.geometric_mean(ratios):.1f}, worst {min(ratios):.1f}.")
            print(f"`auto` takes at most {max(row.regret for row in rows):.2f} times our fastest algorithm's time.")
        if args.chart and suite == args.suites[0]:
            draw(rows, args.chart)


if __name__ == "__main__":
    main()
