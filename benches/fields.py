"""The flow networks that people in different fields solve, built from public data or simulated after it.

The data are in ../shared/data, whose README gives their sources and licences.
"""

import csv
import io
import zipfile
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import gaussian_filter, uniform_filter
from scipy.spatial.distance import cdist
from scipy.special import expit

Ints = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
UNLIMITED = -1


def whole(values: ArrayLike) -> Ints:
    return np.rint(values).astype(np.int64)


class Network:
    """Supplies and arcs, with nodes numbered from 0."""

    def __init__(self, supply: ArrayLike) -> None:
        self.supply = whole(supply).ravel()
        self.blocks: list[Ints] = []

    def add(self, tail: ArrayLike, head: ArrayLike, capacity: ArrayLike, cost: ArrayLike) -> None:
        """Adds an arc for each element of the arguments, broadcast together and rounded."""
        columns = np.broadcast_arrays(tail, head, capacity, cost)
        self.blocks.append(np.column_stack([whole(column).ravel() for column in columns]))

    def add_both_ways(self, one: ArrayLike, other: ArrayLike, cost: ArrayLike) -> None:
        self.add(one, other, UNLIMITED, cost)
        self.add(other, one, UNLIMITED, cost)

    def write(self, path: Path) -> None:
        """An unlimited arc gets the total supply as its capacity, which every peer takes."""
        arcs = np.concatenate(self.blocks)
        arcs[arcs[:, 2] == UNLIMITED, 2] = self.supply[self.supply > 0].sum()
        with path.open("w") as out:
            out.write(f"p min {len(self.supply)} {len(arcs)}\n")
            out.writelines(f"n {node + 1} {amount}\n" for node, amount in enumerate(self.supply.tolist()) if amount)
            out.writelines(f"a {u + 1} {v + 1} 0 {capacity} {cost}\n" for u, v, capacity, cost in arcs.tolist())


def transportation(supply: ArrayLike, demand: ArrayLike, cost: Floats, capacity: int) -> Network:
    network = Network(np.r_[supply, np.negative(demand)])
    rows, columns = cost.shape
    network.add(np.arange(rows)[:, None], rows + np.arange(columns), capacity, cost)
    return network


def tracking(text: str) -> Network:
    """A multi-object tracker's graph as a circulation: source and sink merged, costs times 10^7."""
    tail, head, cost = np.array([line.split()[1:] for line in text.splitlines() if line[:2] == "a "], float).T
    nodes = int(head.max()) - 1
    network = Network(np.zeros(nodes))
    network.add(tail - 1, (head - 1) % nodes, 1, cost * 1e7)
    return network


def unwrapping(phase: Floats) -> Network:
    """Costantini's phase unwrapping: residues on the dual grid, and one ground node around it."""
    right, down = ((np.diff(phase, axis=axis) + np.pi) % (2 * np.pi) - np.pi for axis in (1, 0))
    residue = whole((right[:-1] + down[:, 1:] - right[1:] - down[:, :-1]) / (2 * np.pi))
    coherence = np.hypot(uniform_filter(np.cos(phase), 5), uniform_filter(np.sin(phase), 5))
    cell = np.pad(np.arange(residue.size).reshape(residue.shape), 1, constant_values=residue.size)
    network = Network(np.r_[residue.ravel(), -residue.sum()])
    network.add_both_ways(cell[:-1, 1:-1], cell[1:, 1:-1], 1 + 50 * (coherence[:, :-1] + coherence[:, 1:]))
    network.add_both_ways(cell[1:-1, :-1], cell[1:-1, 1:], 1 + 50 * (coherence[:-1] + coherence[1:]))
    return network


def picture(png: bytes, side: int, mode: str = "L") -> Floats:
    from PIL import Image

    return np.array(Image.open(io.BytesIO(png)).convert(mode).resize((side, side), Image.Resampling.BOX), float)


def masses(png: bytes, side: int) -> Ints:
    """A photograph's brightness, with a mean of exactly 100,000."""
    grey = picture(png, side)
    return np.diff(whole(grey.cumsum() / grey.mean() * 100_000), prepend=0)


def image_transport(one: bytes, other: bytes, side: int) -> Network:
    """Between two photographs with squared distances, as DOTmark poses it."""
    pixels = np.indices((side, side)).reshape(2, -1).T
    return transportation(masses(one, side), masses(other, side), cdist(pixels, pixels, "sqeuclidean"), UNLIMITED)


def image_grid(one: bytes, other: bytes, side: int) -> Network:
    """Between two photographs with L1 distances, on Ling and Okada's grid."""
    network = Network(masses(one, side) - masses(other, side))
    pixel = np.arange(side * side).reshape(side, side)
    network.add_both_ways(pixel[:, :-1], pixel[:, 1:], 1)
    network.add_both_ways(pixel[:-1], pixel[1:], 1)
    return network


def pixel_assignment(one: bytes, other: bytes, side: int) -> Network:
    """Pairs the pixels of two photographs by position and colour."""
    place = np.indices((side, side)).reshape(2, -1).T * 255 / side
    left, right = (np.c_[place, picture(png, side, "RGB").reshape(-1, 3)] for png in (one, other))
    return transportation(np.ones(side**2), np.ones(side**2), cdist(left, right), 1)


def clustering(points: Floats, centres: Floats) -> Network:
    """One step of k-means whose clusters stay within a tenth of the mean size."""
    n, k = len(points), len(centres)
    for _ in range(5):
        label = cdist(points, centres).argmin(axis=1)
        centres = np.array([points[label == cluster].mean(axis=0) for cluster in range(k)])
    least, most = int(0.9 * n / k), int(1.1 * n / k)
    gate, centre, rest = n + np.arange(k), n + k + np.arange(k), n + 2 * k
    network = Network(np.r_[np.ones(n), np.zeros(k), np.full(k, -least), k * least - n])
    network.add(np.arange(n)[:, None], gate, 1, 1000 * cdist(points, centres))
    network.add(gate, centre, most, 0)
    network.add(centre, rest, n, 0)
    return network


def over_time(people: Ints, tail: Ints, head: Ints, capacity: Ints, delay: Ints, exits: Ints, steps: int) -> Network:
    """Roads expanded in time, for the least total time until everyone is at an exit."""
    nodes = len(people)
    safety = nodes * steps
    network = Network(np.r_[people, np.zeros(safety - nodes), -people.sum()])
    for time in range(steps):
        now, fits = time * nodes, time + delay < steps
        network.add(now + tail[fits], now + delay[fits] * nodes + head[fits], capacity[fits], delay[fits])
        network.add(now + exits, safety, UNLIMITED, 0)
        if time + 1 < steps:
            network.add(now + np.arange(nodes), now + nodes + np.arange(nodes), UNLIMITED, 1)
    return network


def table(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text)))


def buses(gtfs: bytes) -> Network:
    """Single-depot vehicle scheduling of a timetable, with empty runs in straight lines at 15 km/h."""
    feed = zipfile.ZipFile(io.BytesIO(gtfs))
    stops, calls = (table(feed.read(name).decode("utf-8-sig")) for name in ("stops.txt", "stop_times.txt"))
    metres = {s["stop_id"]: (111_200 * float(s["stop_lat"]), 96_300 * float(s["stop_lon"])) for s in stops}
    trips: dict[str, list[dict[str, str]]] = {}
    for call in sorted(calls, key=lambda call: int(call["stop_sequence"])):
        trips.setdefault(call["trip_id"], []).append(call)

    def ends(which: int, column: str) -> tuple[Floats, Floats]:
        clock = np.array([trip[which][column].split(":") for trip in trips.values()], dtype=np.int64)
        return np.array([metres[trip[which]["stop_id"]] for trip in trips.values()]), clock @ [3600, 60, 1]

    (origin, leaves), (destination, arrives) = ends(0, "departure_time"), ends(-1, "arrival_time")
    n, speed, depot = len(trips), 15 / 3.6, origin.mean(axis=0, keepdims=True)
    drive = cdist(destination, origin) / speed
    wait = leaves - arrives[:, None] - drive
    before, after = np.nonzero(wait >= 0)
    network = Network(np.r_[np.ones(n), -np.ones(n), 0])
    network.add(before, n + after, 1, 10 * drive[before, after] + 2 * wait[before, after])
    network.add(2 * n, n + np.arange(n), 1, 300_000 + 10 * cdist(depot, origin)[0] / speed)
    network.add(np.arange(n), 2 * n, 1, 300_000 + 10 * cdist(depot, destination)[0] / speed)
    return network


def cache_bound(trace: Sequence[tuple[Hashable, int]]) -> Network:
    """Berger's FOO bound on a cache's misses, from (item, bytes) requests: a chain, and a bypass for each reuse."""
    last = {item: time for time, item in enumerate(trace)}
    room = sum(size for _, size in last) // 10
    stored_at: dict[tuple[Hashable, int], int] = {}
    arcs: list[tuple[int, int, int, float]] = []
    supply = [0]
    for time, item in enumerate(trace):
        node, size = len(supply) - 1, item[1]
        if item in stored_at:
            arcs.append((stored_at[item], node, size, 2**30 / size))
            supply[stored_at[item]] += size
            supply[node] -= size
        if time < last[item]:
            stored_at[item] = node
            arcs.append((node, node + 1, room, 0))
            supply.append(0)
    network = Network(supply)
    network.add(*np.array(arcs).T)
    return network


def full_matching(traits: Floats, treated: NDArray[np.bool_]) -> Network:
    """Statisticians' full matching: Mahalanobis distance, within half a deviation of the propensity logit."""
    basis, spread, _ = np.linalg.svd((traits - traits.mean(axis=0)) / traits.std(axis=0), full_matrices=False)
    white = basis[:, spread > 1e-6] * np.sqrt(len(traits))
    design, logit = np.column_stack([np.ones(len(traits)), white]), np.zeros(len(traits))
    for _ in range(10):  # Newton's method for a logistic regression.
        p = expit(logit)
        logit += design @ np.linalg.solve(design.T * (p * (1 - p)) @ design, design.T @ (treated - p))
    near = np.abs(logit[treated, None] - logit[~treated]) <= 0.5 * logit.std()
    cases, controls = near.any(axis=1), near.any(axis=0)
    distance = cdist(white[treated][cases], white[~treated][controls])
    case, control = np.nonzero(near[cases][:, controls])
    n, m = distance.shape
    end, sink = n + m, n + m + 1
    network = Network(np.r_[np.full(n, m), np.zeros(m), m - n * m, -m])
    network.add(case, n + control, 1, 1 + 1000 * distance[case, control])
    network.add(np.arange(n), end, m - 1, 0)
    network.add(n + np.arange(m), end, n - 1, 0)
    network.add(n + np.arange(m), sink, 1, 0)
    return network


def varints(data: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in data:
        value |= (byte & 127) << shift
        shift += 7
        if byte < 128:
            yield value
            value = shift = 0


def gate_levels(aiger: bytes) -> Network:
    """Levels for a circuit's gates that need the fewest buffers: the dual of retiming, and of graph ranking."""
    header, rest = aiger.split(b"\n", 1)
    _, inputs, _, outputs, gates = map(int, header.split()[1:])
    *results, body = rest.split(b"\n", outputs)
    deltas = varints(body)
    wires = [(int(literal) // 2, inputs + gates + 1) for literal in results]
    for gate in range(inputs + 1, inputs + gates + 1):
        first = 2 * gate - next(deltas)
        wires += [(first // 2, gate), ((first - next(deltas)) // 2, gate)]
    tail, head = np.maximum(np.array(wires).T - inputs, 0)
    network = Network(np.bincount(tail, minlength=gates + 2) - np.bincount(head))
    network.add(tail, head, UNLIMITED, -1)
    return network


def source(name: str) -> bytes:
    return (DATA / "networks" / name).read_bytes()


def simulated_phase(side: int, seed: int) -> Floats:
    """Fringes over smooth terrain, with patches of noise where the signal is lost."""
    rng = np.random.default_rng(seed)
    terrain, loss = (gaussian_filter(rng.normal(size=(side, side)), width) for width in (40, 15))
    noise = (rng.normal(size=(side, side)) + 1j * rng.normal(size=(side, side))) * 1.2 * np.exp(loss / loss.std())
    phase: Floats = np.angle(np.exp(15j * terrain / terrain.std()) + noise)
    return phase


def simulated_study(patients: int, seed: int) -> tuple[Floats, NDArray[np.bool_]]:
    rng = np.random.default_rng(seed)
    traits = np.c_[rng.normal(size=(patients, 25)), rng.random((patients, 40)) < rng.uniform(0.01, 0.4, 40)]
    return traits, rng.random(patients) < expit(traits[:, :6].sum(axis=1) * 0.55 - 0.6)


def simulated_trace(requests: int, seed: int) -> list[tuple[Hashable, int]]:
    """Popularity follows Zipf's law, and sizes run from 512 bytes to 64 KiB."""
    rng = np.random.default_rng(seed)
    weight = np.arange(1, requests // 2) ** -0.7
    size = 512 * 2 ** rng.integers(0, 8, len(weight))
    return [(item, int(size[item])) for item in rng.choice(len(weight), requests, p=weight / weight.sum()).tolist()]


def colours(png: bytes, side: int, count: int) -> Network:
    points = picture(png, side, "RGB").reshape(-1, 3) / 16
    distinct = np.unique(points, axis=0)
    return clustering(points, distinct[:: len(distinct) // count][:count])


def seaside(steps: int, people_each: int) -> Network:
    """Seaside's roads, walked at 1.3 m/s in steps of 20 s, with 26 people a step on each."""
    import shapefile

    homes, roads, shelters = (
        [shape.points for shape in shapefile.Reader(str(DATA / "seaside" / name)).shapes()]
        for name in ("population_distribution", "road_network", "shelter_locations")
    )
    place, ends = np.unique(whole([(road[0], road[-1]) for road in roads]).reshape(-1, 2), axis=0, return_inverse=True)
    one, other = ends.reshape(-1, 2).T
    delay = np.maximum(1, whole([np.hypot(*np.diff(road, axis=0).T).sum() / 26 for road in roads]))
    start, exits = (cdist(np.concatenate(sites), place).argmin(axis=1) for sites in (homes, shelters))
    people, capacity = people_each * np.bincount(start, minlength=len(place)), np.full(2 * len(roads), 26)
    return over_time(people, np.r_[one, other], np.r_[other, one], capacity, np.r_[delay, delay], exits, steps)


def payments(nodes: int, amount: int, seed: int) -> Network:
    """One payment split over a network of channels, after Pickhardt and Richter (2021).

    Channels attach to nodes that have many already. The risk that one fails is convex in its load, in five pieces.
    """
    rng, pieces = np.random.default_rng(seed), 5
    weight = 1 / np.arange(1, nodes + 1) ** 0.9
    opener = np.repeat(np.arange(nodes), np.minimum(rng.zipf(1.9, nodes), 200))
    partner = rng.choice(nodes, len(opener), p=weight / weight.sum())
    one, other = np.unique(np.sort([opener, partner], axis=0)[:, opener != partner], axis=1)
    tail, head = np.r_[one, other], np.r_[other, one]
    size = np.tile(np.clip(rng.lognormal(5.5, 1.5, len(one)), 2 * pieces, 50_000), 2)
    payer, payee = rng.choice(np.flatnonzero(np.bincount(tail, size) > 3 * amount), 2, replace=False)
    network = Network(np.zeros(nodes))
    network.supply[[payer, payee]] = amount, -amount
    risk = np.arange(1, pieces + 1) * (150_000 // size)[:, None]
    fee = rng.lognormal(3, 1.5, len(tail))[:, None]
    network.add(tail[:, None], head[:, None], (size // pieces)[:, None], risk + fee)
    return network
