"""Times evac against POT, LEMON and OR-Tools on synthetic cities, checks every optimum, and prints tables.

Run it from the repository root after a release build. docs/benchmarks-cities.md gives the method.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import city_peers
from city_data import COST_OF_A_MINUTE, UNFRIENDLY, City, make

# `check` moves nobody for a saving that rounding could explain, in millimetres.
MOVE_ALLOWANCE = {"grid": 0, "euclidean": 1, "great-circle": 1}
PARTS = ["peers", "unfriendly", "million", "options", "people", "shelters", "ten-million"]
FLAT = ["grid", "euclidean"]

# A child's peak memory starts at its parent's, so a small process stands between this one and evac.
MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss / 1024)
"""


def require(condition: bool | np.bool_, fault: str) -> None:
    if not condition:
        sys.exit(f"wrong answer: {fault}")


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def prove(city: City, metric: str, out: Path, allowance: int) -> int:
    """Checks the written plan against the written prices over every pair, and returns its cost.

    Staying where the given plan has them may cost people `allowance` more than their best.
    """
    numbered: dict[int | str, Callable[[str], int]] = dict.fromkeys([0, 1], lambda label: int(label[1:]))
    plan = np.loadtxt(out / "plan.csv", np.int64, delimiter=",", skiprows=1, usecols=(0, 1, 2), converters=numbered)
    home, shelter, people = plan[np.argsort(plan[:, 0], kind="stable")].T
    with (out / "shelters.csv").open(encoding="utf-8-sig") as table:
        prices = np.rint([float(site["price"]) * COST_OF_A_MINUTE[metric] for site in csv.DictReader(table)])
    room = city.capacity - np.bincount(shelter, people, len(prices))
    require((people > 0).all() and (room >= 0).all(), "the plan is not valid")
    require((np.bincount(home, people, len(city.people)) == city.people).all(), "not everyone is placed")
    require((prices >= 0).all() and not prices[room > 0].any(), "a price is negative, or a shelter with room has one")

    # Another arcsine may round a cost the other way, for the pair in use and for its rival.
    tolerance = max(allowance, 2 if metric == "great-circle" else 0)
    step, total = 256, 0
    for first in range(0, len(city.people), step):
        costs = city.costs(metric, slice(first, first + step))
        trips = slice(*np.searchsorted(home, [first, first + step]))
        paid = costs[home[trips] - first, shelter[trips]]
        best = (costs + prices).min(axis=1)[home[trips] - first]
        require((paid + prices[shelter[trips]] <= best + tolerance).all(), "someone has a better shelter")
        total += int(paid.astype(np.int64) @ people[trips])
    return total


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float


@dataclass
class Bench:
    evac: Path
    folder: Path
    seed: int
    repeats: int
    shrink: int
    peers: list[str]

    def city(self, buildings: int, shelters: int) -> City:
        return make(buildings // self.shrink, shelters, self.seed)

    def command(self, verb: str, metric: str, *more: str) -> list[str]:
        tables = ["buildings", "shelters", "plan"] if verb == "check" else ["buildings", "shelters"]
        return [str(self.evac), verb, "--metric", metric, *(f"--{t}={self.folder / t}.csv" for t in tables), *more]

    def solve(self, city: City, metric: str) -> tuple[int, float]:
        """The optimum, and the least `solve_seconds`."""
        city.write(self.folder, metric)
        command = self.command("plan", metric, "--json")
        runs = [subprocess.run(command, stdout=subprocess.PIPE, check=False) for _ in range(self.repeats)]
        require(all(run.returncode in (0, 1) for run in runs), "evac failed")
        answers = [json.loads(run.stdout) for run in runs]
        return round(answers[0]["cost"] * COST_OF_A_MINUTE[metric]), min(it["solve_seconds"] for it in answers)

    def whole_run(self, verb: str, metric: str, *more: str) -> Run:
        """The quickest run from reading the tables to writing those of `--out`."""
        runs = []
        for _ in range(self.repeats):
            command = self.command(verb, metric, f"--out={self.folder / 'out'}", *more)
            code, seconds, megabytes = subprocess.check_output([sys.executable, "-c", MEASURE, *command]).split()
            require(int(code) in (0, 1), "evac failed")
            runs.append(Run(float(seconds), float(megabytes)))
        return min(runs, key=lambda run: run.seconds)

    def proven_run(self, verb: str, city: City, metric: str) -> tuple[Run, int]:
        allowance = MOVE_ALLOWANCE[metric] if verb == "check" else 0
        return self.whole_run(verb, metric), prove(city, metric, self.folder / "out", allowance)

    def write_plan(self, city: City) -> None:
        with (self.folder / "plan.csv").open("w") as out:
            out.write("building,shelter,people\n")
            out.writelines(f"B{home},S{shelter},{people}\n" for home, shelter, people in city.first_come())

    def race(self, name: str, city: City, metric: str, peers: list[str]) -> float:
        """Prints a row of times, and returns the fastest peer's."""
        optimum, ours = self.solve(city, metric)
        answers = [city_peers.run(peer, city, metric) for peer in peers]
        require(all(cost == optimum for cost, _ in answers), f"{name}: {optimum} against {answers}")
        times = [seconds for _, seconds in answers]
        minutes = f"{optimum / COST_OF_A_MINUTE[metric]:,.2f}"
        row(name, metric, minutes, f"{ours:.3f}", *(f"{it:.2f}" for it in times), f"{min(times) / ours:.1f}")
        return min(times)


def size(city: City) -> str:
    return f"{len(city.people):,} x {len(city.capacity):,}"


def against_peers(bench: Bench) -> dict[str, float]:
    heading("Against the peers, in seconds", "city", "metric", "optimum", "evac", *bench.peers, "fastest peer / evac")
    city = bench.city(50_000, 300)
    return {metric: bench.race(size(city), city, metric, bench.peers) for metric in FLAT}


def unfriendly(bench: Bench) -> None:
    city, square = bench.city(50_000, 300), bench.city(3000, 3000 // bench.shrink)
    peer = bench.peers[0]
    columns = ["city", "metric", "optimum", "evac", peer, f"{peer} / evac"]
    heading(f"Unfriendly cities of {size(city)}, in seconds", *columns)
    for name, changed in {**{name: change(city) for name, change in UNFRIENDLY.items()}, size(square): square}.items():
        for metric in FLAT:
            bench.race(name, changed, metric, [peer])


def million(bench: Bench, fastest_peer: dict[str, float]) -> dict[str, Run]:
    city = bench.city(1_000_000, 1000)
    columns = ["plan, s", "plan, MB", "plan / fastest peer above", "check, s", "check, MB", "check / plan"]
    heading(f"Whole runs on {size(city)}", "metric", "optimum", *columns)
    bench.write_plan(city)
    plans = {}
    for metric in [*FLAT, "great-circle"]:
        city.write(bench.folder, metric)
        (plan, cost), (check, checked) = (bench.proven_run(verb, city, metric) for verb in ["plan", "check"])
        rounding = 100 if metric == "great-circle" else 0
        most = rounding + MOVE_ALLOWANCE[metric] * int(city.people.sum())
        require(-rounding <= checked - cost <= most, "plan and check disagree")
        share = f"{plan.seconds / fastest_peer[metric]:.2f}" if metric in fastest_peer else ""
        planning = [f"{plan.seconds:.2f}", f"{plan.megabytes:.0f}", share]
        checking = [f"{check.seconds:.2f}", f"{check.megabytes:.0f}", f"{check.seconds / plan.seconds:.2f}"]
        row(metric, f"{cost / COST_OF_A_MINUTE[metric]:,.2f}", *planning, *checking)
        plans[metric] = plan
    return plans


def options(bench: Bench) -> None:
    city = bench.city(1_000_000, 1000)
    heading(f"Whole runs of check with options on {size(city)}", "options", "metric", "seconds", "MB")
    city.write(bench.folder, "grid")
    bench.write_plan(city)
    forbidden = bench.folder / "forbidden.csv"
    pairs = (bench.folder / "plan.csv").read_text().splitlines()[::10]
    forbidden.write_text("".join(pair.rsplit(",", 1)[0] + "\n" for pair in pairs))
    for metric, kilometre in zip(FLAT, [1000, 12.5], strict=True):
        chosen = {
            "`--max-time` of 1 km": [f"--max-time={kilometre}"],
            "`--forbid` every tenth trip of the plan": [f"--forbid={forbidden}"],
            "`--close` ten shelters": [f"--close=S{shelter}" for shelter in range(10)],
            "`--min-saving` of 100 m": [f"--min-saving={kilometre / 10}"],
        }
        chosen["all four"] = [word for words in chosen.values() for word in words]
        for name, more in chosen.items():
            run = bench.whole_run("check", metric, *more)
            row(name, metric, f"{run.seconds:.2f}", f"{run.megabytes:.0f}")


def people(bench: Bench) -> None:
    """A tenth are frail and a fifth have pets. Two in three shelters take either."""
    city = bench.city(1_000_000, 1000)
    heading(f"Whole runs of plan with groups and aims on {size(city)}", "options", "seconds", "MB", "time / the first")
    city.write(bench.folder, "euclidean")
    rng = np.random.default_rng(bench.seed)
    frail = rng.binomial(city.people, 0.1)
    marks = np.where(rng.random((2, len(city.capacity))) < 2 / 3, "yes", "no")
    columns = {
        "buildings": {"frail": frail, "pets": rng.binomial(city.people - frail, 0.22)},
        "shelters": {"step_free": marks[0], "kennel": marks[1], "beds": city.capacity // 5},
    }
    for name, more in columns.items():
        table = bench.folder / f"{name}.csv"
        cells = zip(table.read_text().splitlines(), *([key, *it.tolist()] for key, it in more.items()), strict=True)
        table.write_text("".join(",".join(map(str, line)) + "\n" for line in cells))
    groups = ["--group=frail:people=frail,speed=2.4,needs=step_free", "--group=pets:people=pets,needs=kennel"]
    chosen = {
        "none": [],
        "three groups": groups,
        "three groups, with places and a priority": [f"{groups[0]},places=beds,priority=1", groups[1]],
        "`--aim longest`": ["--aim=longest"],
    }
    runs = []
    for name, words in chosen.items():
        runs.append(run := bench.whole_run("plan", "euclidean", *words))
        row(name, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", f"{run.seconds / runs[0].seconds:.1f}")


def shelters(bench: Bench) -> None:
    """NumPy's proof would take hours here, so evac's own checker looks at every pair, in a run that is not timed."""
    columns = ["city", "plan, s", "plan, MB", "plan / the first", "check, s", "check, MB", "check / plan"]
    heading("Whole runs with many shelters", *columns)
    plans = []
    for count in [1000, 10_000, 100_000]:
        city = bench.city(1_000_000, max(count // bench.shrink, 1))
        city.write(bench.folder, "euclidean")
        bench.write_plan(city)
        plan, check = (bench.whole_run(verb, "euclidean") for verb in ["plan", "check"])
        answer = subprocess.check_output(bench.command("plan", "euclidean", "--json", "--verify"))
        require(json.loads(answer)["verified"], "the plan was not verified")
        plans.append(plan)
        planning = [f"{plan.seconds:.2f}", f"{plan.megabytes:.0f}", f"{plan.seconds / plans[0].seconds:.1f}"]
        checking = [f"{check.seconds:.2f}", f"{check.megabytes:.0f}", f"{check.seconds / plan.seconds:.2f}"]
        row(size(city), *planning, *checking)


def ten_million(bench: Bench, smaller: dict[str, Run]) -> None:
    city = bench.city(10_000_000, 1000)
    columns = ["seconds", "MB", "time / that above", "memory / that above"]
    heading(f"Whole runs of plan on {size(city)}", "metric", "optimum", *columns)
    city.write(bench.folder, "grid")
    for metric in FLAT:
        (run, cost), base = bench.proven_run("plan", city, metric), smaller.get(metric)
        ratios = [f"{run.seconds / base.seconds:.1f}", f"{run.megabytes / base.megabytes:.1f}"] if base else ["", ""]
        row(metric, f"{cost / COST_OF_A_MINUTE[metric]:,.2f}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", *ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--peers", nargs="+", choices=list(city_peers.PEERS), default=list(city_peers.PEERS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3, help="runs of evac, of which the quickest counts")
    parser.add_argument("--shrink", type=int, default=1, help="divide the numbers of buildings by this")
    parser.add_argument("--evac", type=Path, default=Path("target/release/evac"))
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.evac, Path(folder), args.seed, args.repeats, args.shrink, args.peers)
        fastest_peer = against_peers(bench) if "peers" in args.parts else {}
        if "unfriendly" in args.parts:
            unfriendly(bench)
        plans = million(bench, fastest_peer) if "million" in args.parts else {}
        if "options" in args.parts:
            options(bench)
        if "people" in args.parts:
            people(bench)
        if "shelters" in args.parts:
            shelters(bench)
        if "ten-million" in args.parts:
            ten_million(bench, plans)


if __name__ == "__main__":
    main()
