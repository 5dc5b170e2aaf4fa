"""Gives evac seeded small cities with groups, aims, districts and hazards, and judges its answers with HiGHS.

Times, routes and rules are worked out here from the interface alone. Usage: people.py [EVAC] [CITIES] [FIRST SEED].
"""

import heapq
import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

EVAC = str(Path(sys.argv[1] if len(sys.argv) > 1 else "target/release/evac").resolve())
STEP = 100
"""Metres between junctions, and along the side of a raster's cell, whose middle is a junction."""
CORNER = 1000
SLACK = 0.001
"""Minutes for each person, since evac rounds each stretch up to a millimetre."""

Node = tuple[int, int]
Answer = dict[str, Any]


@dataclass
class Group:
    name: str
    speed: float = 4.8
    priority: int = 0
    rules: set[str] = field(default_factory=set)
    """Of needs, places and prefers."""


@dataclass
class Site:
    id: str
    node: Node
    count: int
    ward: str
    columns: dict[str, Any]


@dataclass(frozen=True)
class Trip:
    building: str
    group: str
    shelter: str


class City:
    def __init__(self, seed: int, side: int, buildings: int, shelters: int) -> None:
        self.random = draw = random.Random(seed)
        self.nodes = list(itertools.product(range(side), range(side)))
        self.side = side
        self.homes = [self.home(f"B{at}") for at in range(buildings)]
        places = sum(home.count for home in self.homes) * draw.choice([0.7, 1.2, 2]) / shelters
        self.halls = [self.hall(f"S{at}", node, places) for at, node in enumerate(draw.sample(self.nodes, shelters))]
        self.groups = [Group("others")]
        self.streets: list[tuple[Node, Node]] = []
        self.arrival: dict[Node, float] = {}
        self.flooded: set[Node] = set(self.nodes)
        self.has_hazard = self.is_within = self.is_longest = False
        self.max_time, self.delay = math.inf, 0.0
        self.options: list[str] = []
        self.files: dict[str, str] = {}

    def home(self, name: str) -> Site:
        draw = self.random
        columns: dict[str, Any] = {"a": draw.randint(0, 4), "b": draw.randint(0, 4), "club": draw.choice("pqrst")}
        count = columns["a"] + columns["b"] + draw.randint(0, 9)
        return Site(name, draw.choice(self.nodes), count, draw.choice("NNS"), columns)

    def hall(self, name: str, node: Node, places: float) -> Site:
        draw = self.random
        columns: dict[str, Any] = {"safe": int(draw.random() < 0.5)}
        for group in ("a", "b", "others"):
            columns |= {f"{rule}_{group}": int(draw.random() < 0.6) for rule in ("needs", "prefers")}
            columns[f"places_{group}"] = draw.randint(0, round(places))
        return Site(name, node, round(places * draw.uniform(0.6, 1.4)), draw.choice("NNS"), columns)

    def add_groups(self) -> None:
        draw = self.random
        self.groups = [Group(name) for name in ["a", "b"][: draw.randint(1, 2)]] + self.groups
        for group in self.groups[: len(self.groups) - draw.randint(0, 1)]:
            group.speed, group.priority = draw.choice([1.9, 3.1, 4.8]), draw.choice([-1, 0, 0, 1, 2])
            group.rules = {rule for rule in ("needs", "places", "prefers") if draw.random() < 0.4}
            keys = [f"speed={group.speed}", f"priority={group.priority}"]
            keys += [f"{rule}={rule}_{group.name}" for rule in sorted(group.rules)]
            keys += [] if group.name == "others" else [f"people={group.name}"]
            self.options += ["--group", f"{group.name}:{','.join(keys)}"]

    def add_streets(self) -> None:
        """Every street to the east, so that each site stands on one, and half of those to the north."""
        self.streets = [((x, y), (x + 1, y)) for x, y in self.nodes if x + 1 < self.side]
        north = [((x, y), (x, y + 1)) for x, y in self.nodes if y + 1 < self.side]
        self.streets += [(a, b) for a, b in north if a[0] == a[1] % 3 or self.random.random() < 0.4]
        lines = [",".join(f"{CORNER + STEP * x} {CORNER + STEP * y}" for x, y in ends) for ends in self.streets]
        self.files["roads.csv"] = "wkt\n" + "".join(f'"LINESTRING ({line})"\n' for line in lines)
        self.options += ["--roads", "roads.csv"]

    def add_hazard(self, arrives: bool) -> None:
        self.has_hazard = True
        self.flooded = {node for node in self.nodes if node[0] + self.random.randint(0, 2) < self.side * 0.8}
        times = {node: round(2 + 2.5 * node[0] + self.random.uniform(0, 12), 3) for node in sorted(self.flooded)}
        rows = [" ".join(str(times.get((x, y), -9)) for x in range(self.side)) for y in reversed(range(self.side))]
        head = f"ncols {self.side}\nnrows {self.side}\nxllcenter {CORNER}\nyllcenter {CORNER}\ncellsize {STEP}\n"
        self.files["flood.asc"] = head + "nodata_value -9\n" + "\n".join(rows) + "\n"
        self.options += ["--arrival" if arrives else "--hazard", "flood.asc"]
        if arrives:
            self.arrival, self.delay = times, self.random.choice([0, 2.5])
            self.options += ["--delay", str(self.delay)]

    def add_rules(self) -> None:
        draw = self.random
        if draw.random() < 0.75:
            self.add_groups()
        if draw.random() < 0.5:
            self.add_streets()
        if draw.random() < 0.6:
            self.add_hazard(arrives=draw.random() < 0.5)
        self.is_within, self.is_longest = draw.random() < 0.25, draw.random() < 0.35
        self.max_time = draw.choice([math.inf, math.inf, 6.123, 11.017])
        self.options += ["--within", "ward=ward"] * self.is_within + ["--aim", "longest"] * self.is_longest
        self.options += ["--max-time", str(self.max_time)] * (self.max_time < math.inf)

    def write(self, folder: Path) -> None:
        for name, count, sites in (("b.csv", "people", self.homes), ("s.csv", "capacity", self.halls)):
            rows: list[list[Any]] = [["id", "x", "y", count, "ward", *sites[0].columns]]
            for site in sites:
                place = [CORNER + STEP * it for it in site.node]
                rows.append([site.id, *place, site.count, site.ward, *site.columns.values()])
            (folder / name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        for name, text in self.files.items():
            (folder / name).write_text(text)

    def people(self, home: Site, group: Group) -> int:
        own = {it.name: home.columns[it.name] for it in self.groups[:-1]}
        return int(own.get(group.name, home.count - sum(own.values()))) * (home.node in self.flooded)

    def is_ahead(self, cell: Node, minutes: float) -> bool:
        return self.delay + minutes < self.arrival.get(cell, math.inf)

    def straight(self, start: Node, end: Node, step_minutes: float) -> float:
        minutes = math.dist(start, end) * step_minutes
        cuts = {0.0, 1.0}
        for a, b in zip(start, end, strict=True):
            cuts |= {(edge + 0.5 - a) / (b - a) for edge in range(min(a, b), max(a, b))}
        for before, after in itertools.pairwise(sorted(cuts)):
            x, y = (round(a + (b - a) * (before + after) / 2) for a, b in zip(start, end, strict=True))
            if not self.is_ahead((x, y), after * minutes):
                return math.inf
        return minutes

    def along_streets(self, start: Node, step_minutes: float) -> dict[Node, float]:
        """To be earlier is never worse, so Dijkstra's search finds the quickest usable routes."""
        beside = defaultdict(list)
        for a, b in self.streets:
            beside[a].append(b)
            beside[b].append(a)
        found: dict[Node, float] = {}
        heap = [(0.0, start)]
        while heap:
            minutes, node = heapq.heappop(heap)
            if node not in found and self.is_ahead(node, minutes):
                found[node] = minutes
                if self.is_ahead(node, minutes + step_minutes / 2):
                    for other in beside[node]:
                        heapq.heappush(heap, (minutes + step_minutes, other))
        return found

    def trips(self) -> Iterator[tuple[Trip, float]]:
        """Those that the rules allow, with their minutes."""
        for home, group in itertools.product(self.homes, self.groups):
            step_minutes = STEP * 60 / 1000 / group.speed
            walks = self.along_streets(home.node, step_minutes) if self.streets else {}
            for hall in self.halls if self.people(home, group) else []:
                straight = self.straight(home.node, hall.node, step_minutes)
                minutes = walks.get(hall.node, math.inf) if self.streets else straight
                is_lost = self.has_hazard and hall.node in self.flooded and not hall.columns["safe"]
                is_unfit = "needs" in group.rules and not hall.columns[f"needs_{group.name}"]
                is_foreign = self.is_within and home.ward != hall.ward
                if minutes < self.max_time and not (is_lost or is_unfit or is_foreign):
                    yield Trip(home.id, group.name, hall.id), minutes


class Program:
    """The people on each trip are its first variables. A row is its terms, and the range of their sum."""

    def __init__(self, city: City) -> None:
        self.city, self.minutes = city, dict(city.trips())
        self.index = {trip: at for at, trip in enumerate(self.minutes)}
        self.size = len(self.index) + 1
        self.rows: list[tuple[dict[int, float], float, float]] = []
        self.parties = {(h.id, g.name): city.people(h, g) for h in city.homes for g in city.groups}
        by_party, by_hall = defaultdict(list), defaultdict(list)
        for trip, at in self.index.items():
            by_party[trip.building, trip.group].append(at)
            by_hall[trip.shelter, trip.group].append(at)
        self.rows += [(dict.fromkeys(own, 1), 0, self.parties[party]) for party, own in by_party.items()]
        for hall in city.halls:
            self.rows.append(({at: 1 for it in city.groups for at in by_hall[hall.id, it.name]}, 0, hall.count))
            for name in (group.name for group in city.groups if "places" in group.rules):
                self.rows.append((dict.fromkeys(by_hall[hall.id, name], 1), 0, hall.columns[f"places_{name}"]))
        groups, halls = {it.name: it for it in city.groups}, {it.id: it for it in city.halls}
        levels = sorted({group.priority for group in city.groups}, reverse=True)
        self.stages = [[t for t in self.index if groups[t.group].priority == level] for level in levels]
        preferring = (trip for trip in self.index if "prefers" in groups[trip.group].rules)
        self.stages.append([trip for trip in preferring if halls[trip.shelter].columns[f"prefers_{trip.group}"]])

    def variable(self) -> int:
        self.size += 1
        return self.size - 1

    def terms(self, trips: Any) -> dict[int, float]:
        return {self.index[trip]: 1 for trip in trips}

    def solve(self, costs: dict[int, float], longest: float = math.inf) -> tuple[float, Any]:
        """The least cost, which is infinite if there is no plan, and the variables."""
        rows = [*self.rows, (self.terms(t for t, minutes in self.minutes.items() if minutes > longest), 0, 0)]
        entries = [(row, at, factor) for row, (terms, _, _) in enumerate(rows) for at, factor in terms.items()]
        row, column, factor = zip(*entries, (0, 0, 0), strict=True)
        matrix = coo_matrix((factor, (row, column)), (len(rows), self.size))
        limits = LinearConstraint(matrix, [it[1] for it in rows], [it[2] for it in rows])
        objective, whole = [costs.get(at, 0) for at in range(self.size)], np.ones(self.size)
        found = milp(objective, integrality=whole, bounds=Bounds(0), constraints=limits, options={"mip_rel_gap": 0})
        assert found.status in (0, 2), found.message
        return (found.fun, found.x) if found.status == 0 else (math.inf, None)

    def least_total(self, longest: float = math.inf) -> float:
        return self.solve(dict(enumerate(self.minutes.values())), longest)[0]

    def hold(self, scores: list[int]) -> None:
        self.rows += [(self.terms(stage), score, score) for stage, score in zip(self.stages, scores, strict=True)]

    def best_scores(self) -> list[int]:
        """The most at each stage in turn."""
        scores, before = [], len(self.rows)
        for stage in self.stages:
            scores.append(round(-self.solve(dict.fromkeys(self.terms(stage), -1))[0]))
            self.rows.append((self.terms(stage), scores[-1], math.inf))
        del self.rows[before:]
        return scores

    def least_longest(self) -> float:
        limits = sorted({0.0, *self.minutes.values()})
        return next(limit for limit in limits if self.solve({}, limit + 1e-9)[0] < math.inf)

    def keep_whole(self, unit_of: dict[str, str]) -> None:
        units = defaultdict(list)
        for building, group in (party for party, people in self.parties.items() if people):
            units[unit_of[building], group].append(building)
        for (_, name), members in units.items():
            self.keep_unit(members, next(group for group in self.city.groups if group.name == name))

    def keep_unit(self, members: list[str], group: Group) -> None:
        """All go to one shelter, or none is placed. If no shelter could take them, each building counts by itself."""
        people = {building: self.parties[building, group.name] for building in members}
        choices = {
            hall.id: self.variable()
            for hall in self.city.halls
            if all(Trip(building, group.name, hall.id) in self.index for building in members)
            and sum(people.values()) <= hall.count
            and ("places" not in group.rules or sum(people.values()) <= hall.columns[f"places_{group.name}"])
        }
        if not choices:
            for building in members if len(members) > 1 else []:
                self.keep_unit([building], group)
            return
        self.rows.append((dict.fromkeys(choices.values(), 1), 0, 1))
        for trip in (trip for trip in self.index if trip.group == group.name and trip.building in people):
            chosen = {choices[trip.shelter]: -people[trip.building]} if trip.shelter in choices else {}
            self.rows.append((self.terms([trip]) | chosen, 0, 0))

    def open_at_most(self, count: int) -> None:
        choices = {hall.id: self.variable() for hall in self.city.halls}
        self.rows.append((dict.fromkeys(choices.values(), 1), 0, count))
        for hall in self.city.halls:
            own = self.terms(trip for trip in self.index if trip.shelter == hall.id)
            self.rows.append((own | {choices[hall.id]: -hall.count}, -math.inf, 0))

    def move_at_most(self, given: dict[Trip, int], count: int) -> None:
        leaving = {trip: self.variable() for trip in given}
        self.rows += [({self.index[trip]: 1, leaving[trip]: 1}, people, math.inf) for trip, people in given.items()]
        # To get a place is a change of shelter too.
        arriving = {party: self.variable() for party in self.parties}
        for party, more in arriving.items():
            own = [trip for trip in self.index if (trip.building, trip.group) == party]
            self.rows.append((self.terms(own) | {more: -1}, -math.inf, sum(given.get(trip, 0) for trip in own)))
        self.rows.append((dict.fromkeys([*leaving.values(), *arriving.values()], 1), 0, count))

    def valid_plan(self, answer: Answer) -> Counter[Trip]:
        """The answer's plan, which must obey every rule so far, and have the times that it states."""
        plan: Counter[Trip] = Counter()
        for row in (row for row in answer["plan"] if row["people"]):
            trip = Trip(row["building"], row.get("group", "others"), row["shelter"])
            assert trip in self.minutes, f"{trip} is not allowed"
            assert abs(row["minutes"] - self.minutes[trip]) < SLACK, f"{row} takes {self.minutes[trip]}"
            plan[trip] += row["people"]
        before = len(self.rows)
        self.rows += [({at: 1}, plan[trip], plan[trip]) for trip, at in self.index.items()]
        total = self.least_total()
        del self.rows[before:]
        assert total < math.inf, "the plan breaks a rule"
        assert abs(total - answer["cost"]) <= SLACK * (1 + plan.total()), f"cost {answer['cost']}, not {total}"
        assert answer["placed"] + answer["unplaced"] == sum(self.parties.values()), "people are lost"
        return plan

    def scores(self, plan: Counter[Trip]) -> list[int]:
        return [sum(plan[trip] for trip in stage) for stage in self.stages]

    def longest(self, plan: Counter[Trip]) -> float:
        """As far as the aim minds it."""
        return max((self.minutes[trip] for trip in plan), default=0) + 1e-9 if self.city.is_longest else math.inf


def evac(folder: Path, command: str, options: list[str]) -> Answer:
    plane = [] if "--roads" in options else ["--metric", "euclidean"]
    line = [command, "--buildings", "b.csv", "--shelters", "s.csv", "--threads", "1", "--json", *plane, *options]
    run = subprocess.run([EVAC, *line], cwd=folder, capture_output=True, text=True, timeout=120)
    assert run.returncode in (0, 1), f"evac {' '.join(line)}: {run.stderr}"
    answer: Answer = json.loads(run.stdout)
    return answer


def judge_plan(folder: Path, program: Program, more: list[str]) -> None:
    options = program.city.options + more
    answer = evac(folder, "plan", [*options, "--out", "out"])
    plan = program.valid_plan(answer)
    is_exact, slack = not more or answer["proven"], SLACK * (1 + plan.total())
    best = program.best_scores() if is_exact else program.scores(plan)
    assert program.scores(plan) == best, f"{more}: placed and preferred {program.scores(plan)}, not {best}"
    program.hold(best)
    if is_exact and program.city.is_longest:
        least = program.least_longest()
        assert program.longest(plan) < least + SLACK, f"{more}: longest {program.longest(plan)}, not {least}"
    least = program.least_total(program.longest(plan))
    assert not is_exact or answer["cost"] <= least + slack, f"{more}: cost {answer['cost']}, not {least}"
    assert not more or answer["bound"] <= least + slack, f"{more}: bound {answer['bound']} is over {least}"
    checked = evac(folder, "check", [*options, "--plan", "out/plan.csv"])
    assert checked["verdict"] != "invalid", f"{more}: check refuses the plan: {checked['violations']}"
    assert not is_exact or checked["verdict"] == "optimal", f"{more}: check calls the plan {checked['verdict']}"


def judge_budget(folder: Path, program: Program, share: float, tolerance: float | None) -> None:
    """The given plan is as good as any, but for its times."""
    city = program.city
    program.hold(program.best_scores())
    _, people = program.solve({at: it * city.random.uniform(0.1, 2) for at, it in enumerate(program.minutes.values())})
    given = {trip: round(people[at]) for trip, at in program.index.items() if people[at] > 0.5}
    rows = [f"{trip.building},{trip.shelter},{count},{trip.group}\n" for trip, count in given.items()]
    (folder / "p.csv").write_text("building,shelter,people,group\n" + "".join(rows))
    budget = round(sum(given.values()) * share)
    program.move_at_most(given, budget)
    answer = evac(folder, "check", [*city.options, "--plan", "p.csv", "--max-moved", str(budget)])
    plan = program.valid_plan(answer)
    least, slack = program.least_total(program.longest(plan)), SLACK * (1 + plan.total())
    assert answer["verdict"] != "invalid" and answer["people_moved"] <= budget, f"--max-moved {budget}: {answer}"
    assert answer["bound"] <= least + slack, f"--max-moved {budget}: bound {answer['bound']} is over {least}"
    if tolerance is not None:
        print(f"--max-moved {budget}: {answer['cost'] / least - 1:.3%} over the optimum")
        assert answer["cost"] <= least * (1 + tolerance), f"--max-moved {budget}: cost {answer['cost']}, not {least}"


def judge_small(folder: Path, city: City, question: str) -> None:
    program = Program(city)
    if question == "--max-moved":
        if program.index:
            judge_budget(folder, program, 0.2, None)
        return
    if question in ("--whole", "--together club"):
        program.keep_whole({it.id: it.id if question == "--whole" else it.columns["club"] for it in city.homes})
    elif question:
        program.open_at_most(2)
    judge_plan(folder, program, question.split())


def main() -> int:
    count, first = (int(sys.argv[at]) if len(sys.argv) > at else default for at, default in ((2, 200), (3, 0)))
    questions, faults = ["--whole", "--together club", "--open 2", "--max-moved"], 0
    for seed in range(first, first + count):
        city = City(seed, side=7, buildings=2 + seed % 7, shelters=2 + seed % 3)
        city.add_rules()
        for question in ("", questions[seed % 4]):
            with tempfile.TemporaryDirectory() as folder:
                city.write(Path(folder))
                try:
                    judge_small(Path(folder), city, question)
                except AssertionError as fault:
                    faults += 1
                    print(f"seed {seed} {question}: {str(fault)[:400]}\n  {' '.join(city.options)}", flush=True)
    for seed, share in ((first, 0.03), (first + 1, 0.1)):
        city = City(seed, side=40, buildings=300, shelters=8)
        with tempfile.TemporaryDirectory() as folder:
            city.write(Path(folder))
            judge_budget(Path(folder), Program(city), share, 0.002)
    print(f"{count} cities, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
