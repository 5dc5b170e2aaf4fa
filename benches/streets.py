"""Times `evac plan --roads` against SciPy's Dijkstra computing the matrix of times alone.

    python benches/streets.py [--nodes 500000 --buildings 200000 --shelters 500 --seed 1]

It needs a release build, numpy, scipy and osmium. The streets are a crooked grid with gaps and a
river with few bridges. People cluster, and the shelters have 2% of room to spare. SciPy's matrix
then checks evac's answer: everyone must go where time plus price is least.
"""

import argparse
import itertools
import json
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

BLOCK_METRES = 40
# The city lies on the equator, where degrees are square to a few parts in a million.
METRES_A_DEGREE = 6_371_008.8 * np.pi / 180
METRES_A_MINUTE = 80
# evac rounds each segment up to a millimetre, and a long walk has a thousand.
TOLERANCE_METRES = 1.5


@dataclass
class Town:
    """Each building stands `setback` from a segment, `share` of the way along; shelters at nodes."""

    points: Floats
    segments: Integers
    frontage: Integers
    share: Floats
    setback: Floats
    people: Integers
    sites: Integers
    capacity: Integers

    def steps(self) -> Floats:
        return self.points[self.segments[:, 1]] - self.points[self.segments[:, 0]]

    def lengths(self) -> Floats:
        return np.asarray(np.hypot(*self.steps().T))

    def homes(self) -> Floats:
        step = self.steps()[self.frontage]
        sideways = step[:, ::-1] * [1, -1] / self.lengths()[self.frontage, None]
        start = self.points[self.segments[self.frontage, 0]]
        return np.asarray(start + step * self.share[:, None] + sideways * self.setback[:, None])


def graph_of(segments: Integers, lengths: Floats, nodes: int) -> csr_array:
    both_ways = np.concatenate([segments, segments[:, ::-1]])
    return coo_array((np.tile(lengths, 2), tuple(both_ways.T)), shape=(nodes, nodes)).tocsr()


def make_streets(nodes: int, rng: np.random.Generator) -> tuple[Floats, Integers]:
    side = int(np.ceil(nodes**0.5))
    grid = np.arange(side * side).reshape(side, side)
    row, column = np.divmod(grid.ravel(), side)
    metres = (np.c_[column, row] - side / 2 + rng.uniform(-0.2, 0.2, (grid.size, 2))) * BLOCK_METRES
    points = np.round(metres / METRES_A_DEGREE, 7) * METRES_A_DEGREE
    start = np.r_[grid[:, :-1].ravel(), grid.T[:, :-1].ravel()]
    end = np.r_[grid[:, 1:].ravel(), grid.T[:, 1:].ravel()]
    is_east = column > side * (0.5 + 0.15 * np.sin(7 * row / side))
    is_bridge = (row[start] == row[end]) & (row[start] % (side // 6 + 1) == side // 12)
    is_kept = np.where(is_east[start] == is_east[end], rng.random(len(start)) < 0.8, is_bridge)
    return points, np.c_[start, end][is_kept]


def make_town(nodes: int, buildings: int, shelters: int, seed: int) -> Town:
    rng = np.random.default_rng(seed)
    points, segments = make_streets(nodes, rng)
    graph = graph_of(segments, np.ones(len(segments)), len(points))
    piece = connected_components(graph, directed=False)[1]
    width = np.ptp(points[:, 0])
    crowding = np.zeros(len(points))
    for centre, spread in zip(rng.choice(points, 12), rng.uniform(0.04, 0.12, 12), strict=True):
        crowding += np.exp(-(((points - centre) / (spread * width)) ** 2).sum(1) / 2) / spread**2

    def odds(at: Integers, clustered: float) -> Floats:
        weight = clustered * crowding[at] / crowding.mean() + 1 - clustered
        weight *= piece[at] == np.bincount(piece).argmax()
        return np.asarray(weight / weight.sum())

    frontage = rng.choice(len(segments), buildings, p=odds(segments[:, 0], 0.8))
    sites = rng.choice(len(points), shelters, p=odds(np.arange(len(points)), 0.65))
    people = np.ceil(rng.lognormal(1.5, 1.0, buildings)).astype(np.int64)
    size = rng.lognormal(0, 0.6, shelters)
    capacity = np.ceil(size / size.sum() * people.sum() * 1.02).astype(np.int64)
    # So close to the middle of its segment, no other is nearer to a building.
    share, setback = rng.uniform(0.3, 0.7, buildings), rng.uniform(1, 2.5, buildings)
    return Town(points, segments, frontage, share, setback, people, sites, capacity)


def ways(segments: Integers) -> Iterator[list[int]]:
    """Joins segments that follow each other."""
    breaks = np.flatnonzero(segments[1:, 0] != segments[:-1, 1]) + 1
    for first, last in itertools.pairwise([0, *breaks, len(segments)]):
        yield [int(segments[first, 0]), *segments[first:last, 1].tolist()]


def generate(folder: Path, nodes: int, buildings: int, shelters: int, seed: int) -> None:
    town = make_town(nodes, buildings, shelters, seed)
    with osmium.SimpleWriter(folder / "streets.osm.pbf", overwrite=True) as out:
        for node, (east, north) in enumerate((town.points / METRES_A_DEGREE).tolist(), 1):
            out.add_node(osmium.osm.mutable.Node(id=node, location=(east, north)))
        for number, way in enumerate(ways(town.segments + 1), 1):
            out.add_way(osmium.osm.mutable.Way(id=number, nodes=way, tags={"highway": "road"}))
    for name, amount, points, counts in (
        ("buildings", "people", town.homes(), town.people),
        ("shelters", "capacity", town.points[town.sites], town.capacity),
    ):
        table = np.c_[np.arange(len(counts)), points / METRES_A_DEGREE, counts]
        header = f"id,lon,lat,{amount}"
        np.savetxt(folder / f"{name}.csv", table, "%d,%.9f,%.9f,%d", header=header, comments="")
    np.savez(folder / "town.npz", **vars(town))


def run_evac(folder: Path) -> tuple[float, float]:
    """Seconds and peak megabytes for the whole run, reading and writing included."""
    command = ["target/release/evac", "plan", "--json", f"--roads={folder}/streets.osm.pbf"]
    command += [f"--{table}={folder}/{table}.csv" for table in ("buildings", "shelters")]
    with (folder / "answer.json").open("w") as answer:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=answer).pid, 0)
    if status != 0:
        sys.exit("evac did not place everyone")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def run_scipy(town: Town, answer: dict[str, Any]) -> float:
    """Seconds in Dijkstra alone. Exits unless its times prove `answer` optimal."""
    lengths = town.lengths()
    graph = graph_of(town.segments, lengths, len(town.points))
    trips = [(trip["building"], trip["shelter"], trip["people"]) for trip in answer["plan"]]
    home, shelter, people = np.array(trips).astype(np.int64).T
    prices = np.array([site["price"] for site in answer["shelters"]]) * METRES_A_MINUTE
    start, end = town.segments[town.frontage].T
    before, after = lengths[town.frontage] * town.share, lengths[town.frontage] * (1 - town.share)
    walked, least = np.zeros(len(home)), np.full(len(town.people), np.inf)
    seconds = 0.0
    for first in range(0, len(town.sites), 25):
        clock = time.perf_counter()
        reached = dijkstra(graph, indices=town.sites[first : first + 25])
        seconds += time.perf_counter() - clock
        for column, to_node in enumerate(reached, first):
            metres = np.minimum(to_node[start] + before, to_node[end] + after) + town.setback
            least = np.minimum(least, metres + prices[column])
            walked[shelter == column] = metres[home[shelter == column]]

    room = town.capacity - np.bincount(shelter, people, len(town.sites))
    claimed = np.array([trip["minutes"] for trip in answer["plan"]]) * METRES_A_MINUTE
    for holds, failure in (
        (np.bincount(home, people) == town.people, "people are missing"),
        ((room >= 0) & (prices >= 0) & (room * prices == 0), "loads and prices disagree"),
        (np.abs(walked - claimed) <= TOLERANCE_METRES, "a time differs from SciPy's"),
        (walked + prices[shelter] <= least[home] + TOLERANCE_METRES, "a better shelter exists"),
    ):
        if not np.all(holds):
            sys.exit(f"evac's answer is wrong: {failure}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    defaults = {"nodes": 500_000, "buildings": 200_000, "shelters": 500, "seed": 1}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--data", type=Path, default=Path("target/streets"), help="kept for reuse")
    parser.add_argument("--no-scipy", action="store_true", help="time evac alone, unchecked")
    options = parser.parse_args()
    shape = [getattr(options, name) for name in defaults]
    folder = options.data / "-".join(map(str, shape))
    if not (folder / "town.npz").exists():
        folder.mkdir(parents=True, exist_ok=True)
        # In a process of its own, because a child's peak memory starts from its parent's.
        with multiprocessing.Pool(1) as pool:
            pool.apply(generate, (folder, *shape))

    seconds, megabytes = run_evac(folder)
    answer = json.loads((folder / "answer.json").read_text())
    print("{:,} street nodes, {:,} buildings, {:,} shelters".format(*shape))
    print(f"evac, whole run:  {seconds:6.1f} s, {megabytes:.0f} MB, total {answer['cost']:,.1f}")
    if not options.no_scipy:
        peer = run_scipy(Town(**np.load(folder / "town.npz")), answer)
        print(f"SciPy's Dijkstra: {peer:6.1f} s, {peer / seconds:.1f} times as long")
        print("SciPy's times and evac's prices prove the plan optimal")


if __name__ == "__main__":
    main()
