"""Checks `evac --roads` on Porto Alegre against pyosmium, SciPy and OR-Tools.

The streets are read, snapped and searched again here, from the rules in docs/streets.md.
"""

import csv
import itertools
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from numpy.typing import NDArray
from ortools.graph.python import min_cost_flow
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

DATA = Path("../shared/data/porto-alegre")
EARTH_RADIUS = 6_371_008.8
METRES_A_MINUTE = 80.0
ROADS = ("trunk", "primary", "secondary", "tertiary")
FOR_WALKING = {
    *ROADS,
    *(f"{road}_link" for road in ROADS),
    *("residential", "unclassified", "living_street", "pedestrian", "road", "service", "track"),
    *("footway", "path", "steps", "corridor", "platform", "elevator", "crossing", "cycleway", "bridleway"),
}
BY_PERMISSION = {"motorway", "motorway_link", "busway"}
PUBLIC = {"yes", "designated", "official", "public", "permissive", "destination", "discouraged"}


@dataclass
class Sites:
    ids: list[str]
    degrees: Floats
    amounts: Integers

    @staticmethod
    def read(name: str, amount: str) -> "Sites":
        with (DATA / name).open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        degrees = np.array([[float(row["lat"]), float(row["lon"])] for row in rows])
        return Sites([row["id"] for row in rows], degrees, np.array([int(r[amount]) for r in rows]))


@dataclass
class Snap:
    segment: int
    along: float
    walk: float


def haversine(a: Floats, b: Floats) -> Floats:
    a, b = np.radians(a), np.radians(b)
    half = np.sin((b - a) / 2) ** 2
    share = half[..., 0] + np.cos(a[..., 0]) * np.cos(b[..., 0]) * half[..., 1]
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(share)))


def is_street(tags: dict[str, str]) -> bool:
    return tags.get("highway") in FOR_WALKING | BY_PERMISSION or tags.get("man_made") == "pier"


def is_walkable(tags: dict[str, str]) -> bool:
    if "foot" in tags:
        return tags["foot"] in PUBLIC and is_street(tags)
    by_kind = tags.get("highway") not in BY_PERMISSION and tags.get("motorroad") != "yes"
    has_sidewalk = tags.get("sidewalk") in ("yes", "both", "left", "right")
    return is_street(tags) and tags.get("access", "yes") in PUBLIC and (by_kind or has_sidewalk)


def is_joinable(tags: dict[str, str]) -> bool:
    return tags.get("bridge", "no") in ("no", "boardwalk") and tags.get("tunnel", "no") in ("no", "building_passage")


def is_barrier(tags: dict[str, str]) -> bool:
    """Porto Alegre has no lock or wall on a way."""
    is_beside = "barrier" not in tags and ("amenity" in tags or tags.get("highway", "elevator") != "elevator")
    return not is_beside and tags.get("foot", tags.get("access", "yes")) not in PUBLIC


class Streets:
    def __init__(self, path: Path) -> None:
        degrees: dict[int, tuple[float, float]] = {}
        barriers: set[int] = set()
        ways: dict[int, tuple[list[int], dict[str, str]]] = {}
        for item in osmium.FileProcessor(path):
            tags = {tag.k: tag.v for tag in item.tags}
            if isinstance(item, osmium.osm.Node):
                degrees[item.id] = (item.location.lat, item.location.lon)
                barriers.update([item.id] * is_barrier(tags))
            elif isinstance(item, osmium.osm.Way):
                ways[item.id] = ([node.ref for node in item.nodes], tags)
            elif isinstance(item, osmium.osm.Relation) and tags.get("type") == "multipolygon" and is_walkable(tags):
                for way in (member.ref for member in item.members if member.type == "w" and member.ref in ways):
                    ways[way] = ways[way] if is_street(ways[way][1]) else (ways[way][0], tags)

        def passed(node: int) -> int:
            """Each segment at a barrier ends on a copy of its own."""
            copy = -len(degrees) if node in barriers else node
            degrees[copy] = degrees[node]
            return copy

        pairs: dict[tuple[int, int], bool] = {}
        for nodes, tags in ways.values():
            for step in itertools.pairwise(nodes if is_walkable(tags) else []):
                pair = (passed(min(step)), passed(max(step)))
                pairs[pair] = pairs.get(pair, False) or is_joinable(tags)
        self.is_joinable = np.array([pairs[pair] for pair in sorted(pairs)])
        ids, ends = np.unique(np.array(sorted(pairs)), return_inverse=True)
        self.ends = ends.reshape(-1, 2)
        self.start, self.end = np.array([degrees[node] for node in ids])[self.ends.T]
        self.lengths = haversine(self.start, self.end)
        # SciPy takes a length of zero for a missing edge.
        edges = (self.lengths + 1e-9, tuple(self.ends.T))
        self.graph = coo_array(edges, shape=(len(ids), len(ids))).tocsr()
        piece = connected_components(self.graph, directed=False)[1][self.ends[:, 0]]
        totals = np.bincount(piece, self.lengths)
        self.is_tiny = totals[piece] < min(3000, totals.max() / 4)

    def snap(self, place: Floats) -> Snap | None:
        """Tries every segment, on a flat map centred on the place."""
        stretch = np.radians([1, np.cos(np.radians(place[0]))]) * EARTH_RADIUS
        start, step = (self.start - place) * stretch, (self.end - self.start) * stretch
        share = np.clip(-(start * step).sum(1) / np.maximum((step * step).sum(1), 1e-12), 0, 1)
        gap = np.where(self.is_joinable, np.hypot(*(start + share[:, None] * step).T), np.inf)
        best = int(np.argmin(np.where(gap <= 1000, gap + 300 * self.is_tiny, np.inf)))
        if gap[best] > 1000:
            return None
        foot = self.start[best] + share[best] * (self.end[best] - self.start[best])
        return Snap(best, share[best] * self.lengths[best], float(haversine(place, foot)))

    def metres(self, origin: Snap | None, targets: list[Snap | None]) -> Floats:
        if origin is None:
            return np.full(len(targets), np.inf)

        def to_ends(snap: Snap) -> Floats:
            return np.array([snap.along, self.lengths[snap.segment] - snap.along])

        from_ends = dijkstra(self.graph, directed=False, indices=self.ends[origin.segment])
        reached = (from_ends + to_ends(origin)[:, None]).min(0)

        def route(target: Snap) -> float:
            along = (reached[self.ends[target.segment]] + to_ends(target)).min()
            if target.segment == origin.segment:
                along = min(along, abs(target.along - origin.along))
            return float(origin.walk + along + target.walk)

        return np.array([route(target) if target else np.inf for target in targets])


def evac_plan(*options: str | Path) -> dict[str, Any]:
    tables = ["--buildings", DATA / "cells.csv", "--shelters", DATA / "shelters.csv"]
    command = ["target/release/evac", "plan", *map(str, [*tables, *options]), "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    require(run.returncode in (0, 1), f"evac gave no answer: {run.stderr}")
    return dict(json.loads(run.stdout))


def read_metres(path: Path, cells: Sites, shelters: Sites) -> Floats:
    row_of, column_of = ({key: at for at, key in enumerate(it.ids)} for it in (cells, shelters))
    metres = np.full((len(cells.ids), len(shelters.ids)), np.inf)
    with path.open(encoding="utf-8-sig") as file:
        for pair in csv.DictReader(file):
            minutes = float(pair["minutes"] or "inf")
            metres[row_of[pair["building"]], column_of[pair["shelter"]]] = minutes * METRES_A_MINUTE
    return metres


def or_tools(metres: Floats, cells: Sites, shelters: Sites) -> tuple[int, float]:
    """The most people that can be placed, and the least person-minutes for them."""
    rows, columns = np.nonzero(np.isfinite(metres))
    millimetres = np.rint(metres[rows, columns] * 1000).astype(np.int64)
    flow = min_cost_flow.SimpleMinCostFlow()
    heads = columns + len(cells.ids)
    flow.add_arcs_with_capacity_and_unit_cost(rows, heads, cells.amounts[rows], millimetres)
    supplies = np.concatenate([cells.amounts, -shelters.amounts])
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    require(flow.solve_max_flow_with_min_cost() == flow.OPTIMAL, "OR-Tools found no optimum")
    return flow.maximum_flow(), flow.optimal_cost() / 1000 / METRES_A_MINUTE


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {failure}")


def check_routes(metres: Floats, cells: Sites, shelters: Sites) -> None:
    streets = Streets(DATA / "roads.osm.pbf")
    doors = [streets.snap(place) for place in cells.degrees]
    sample = np.random.default_rng(1).choice(len(shelters.ids), 40, replace=False)
    routes = [streets.metres(streets.snap(shelters.degrees[column]), doors) for column in sample]
    expected, found = np.array(routes).T, metres[:, sample]
    routed = np.isfinite(expected)
    require(np.array_equal(routed, np.isfinite(found)), "evac and SciPy route different pairs")
    gap = np.abs(found[routed] - expected[routed])
    # evac rounds each segment up to a millimetre, and a long route has several hundred.
    require(np.all(gap <= 0.05 + 1e-4 * expected[routed]), f"a route is {gap.max():.2f} m off")
    print(f"{expected.size} sampled pairs agree with SciPy, within {gap.max():.2f} m")

    straight = haversine(cells.degrees[:, None], shelters.degrees[None, :])
    require(np.all(metres >= straight), "a street time is below the straight line's")
    print(f"none of {metres.size} street times is below the straight line's")


def check_optimum(times: Path, answer: dict[str, Any], best: tuple[int, float], *limit: str) -> None:
    placed, cost = best
    # A table of times is rounded to the millisecond as it is read.
    read_back = ("--times", evac_plan("--times", times, *limit), placed * 0.5 / 60_000)
    for name, found, slack in (("--roads", answer, 1e-6), read_back):
        agrees = found["placed"] == placed and abs(found["cost"] - cost) <= slack
        require(agrees, f"{name} gives {found['placed']} at {found['cost']}; OR-Tools {best}")
    print(f"--roads, --times and OR-Tools all place {placed} at {cost:.1f}", *limit)


def main() -> None:
    cells, shelters = Sites.read("cells.csv", "population"), Sites.read("shelters.csv", "capacity")
    roads = ("--roads", DATA / "roads.osm.pbf")
    with tempfile.TemporaryDirectory() as folder:
        times = Path(folder, "times.csv")
        answer = evac_plan(*roads, "--export-times", times)
        metres = read_metres(times, cells, shelters)
        check_routes(metres, cells, shelters)
        check_optimum(times, answer, or_tools(metres, cells, shelters))
        limit = ("--max-time", "15")
        near = np.where(metres <= 15 * METRES_A_MINUTE + 1e-6, metres, np.inf)
        check_optimum(times, evac_plan(*roads, *limit), or_tools(near, cells, shelters), *limit)


if __name__ == "__main__":
    main()
