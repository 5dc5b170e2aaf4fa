"""The cases of discrete.py: cities, the OR-Library's location problems, and capacitated p-medians."""

import csv
import gzip
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

import city_data

Floats = NDArray[np.float64]
ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
MATRIX, PLANE, SPHERE = range(3)
# Millimetres in a minute's walk.
MINUTE = 80_000


@dataclass(frozen=True)
class Case:
    """`data` is the matrix of unit costs, or the rows' points and then the columns'."""

    name: str
    kind: int
    supplies: Floats
    capacities: Floats
    data: Floats
    # What the driver's totals are divided by.
    unit: float
    opening: Floats | None = None
    settings: list[str] = field(default_factory=list)
    # The published optimum.
    optimum: float | None = None

    def write(self, path: Path) -> None:
        opening = np.zeros(len(self.capacities)) if self.opening is None else self.opening
        head = [self.kind, len(self.supplies), len(self.capacities)]
        np.concatenate([head, self.supplies, self.capacities, opening, self.data.ravel()]).astype("<f8").tofile(path)

    def setting(self, name: str) -> str | None:
        return next((it.partition("=")[2] for it in self.settings if it.partition("=")[0] == name), None)

    def unit_costs(self) -> Floats:
        if self.kind == MATRIX:
            return self.data
        distances = np.asarray(cdist(*np.split(self.data, [len(self.supplies)])))
        return np.asarray(1000 * distances if self.kind == PLANE else 2 * 6_371_008_800 * np.arcsin(distances / 2))


def city(buildings: int, shelters: int, seed: int = 1, slack: float = 0.02) -> Case:
    made = city_data.make(buildings, shelters, seed, slack)
    points = np.vstack([made.homes, made.sites]).astype(float)
    name = f"city-{buildings}x{shelters}-{seed}-{slack}"
    return Case(name, PLANE, made.people.astype(float), made.capacity.astype(float), points, MINUTE, settings=["whole"])


def choice(buildings: int, shelters: int, places: int, opened: int, seed: int = 1) -> Case:
    name = f"open-{opened}-of-{buildings}x{shelters}-{seed}-{places}"
    base = city(buildings, shelters, seed)
    return replace(base, name=name, capacities=np.full(shelters, float(places)), settings=[f"open={opened}"])


def hard_cities(seed: int) -> Iterator[Case]:
    """Ordinary cities that are hard for a search: little room, little reach, or rows of one size."""

    def made(name: str, size: tuple[int, int], slack: float, room: int, *settings: str) -> Case:
        base = city(*size, seed, slack)
        inside = np.clip(base.data, 0, int(600 * size[1] ** 0.5))
        return replace(
            base, name=f"{name}-{seed}", data=inside, capacities=room * base.capacities, settings=[*settings]
        )

    yield made("fewest-in-reach", (20_000, 200), 0.02, 3, f"max-cost={15 * MINUTE}", "open=fewest")
    yield made("few-of-many", (20_000, 2000), 0.02, 10, "open=65")
    yield made("whole-tight", (20_000, 2000), 0.01, 1, "whole")
    equal = made("whole-equal", (2000, 200), 0.001, 1, "whole")
    room = np.ceil(equal.capacities / equal.capacities.sum() * 7 * 2000 * 1.001)
    yield replace(equal, supplies=np.full(2000, 7.0), capacities=room)


def real(name: str, buildings: Path, people: str, shelters: Path, settings: list[str]) -> Case:
    def read(path: Path, count: str) -> tuple[Floats, Floats]:
        with path.open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))
        lat, lon = np.radians([(float(row["lat"]), float(row.get("lon") or row["long"])) for row in rows]).T
        vectors = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        return vectors, np.array([row[count] for row in rows], float)

    (homes, supplies), (sites, capacities) = read(buildings, people), read(shelters, "capacity")
    return Case(name, SPHERE, supplies, capacities, np.vstack([homes, sites]), MINUTE, settings=settings)


def real_cities() -> Iterator[Case]:
    town, kathmandu, porto = ROOT / "docs" / "example", DATA / "kathmandu", DATA / "porto-alegre"
    yield real("town", town / "buildings.csv", "people", town / "shelters.csv", ["whole"])
    yield real("kathmandu", kathmandu / "schools.tsv", "count", kathmandu / "centres.tsv", ["split-over=200"])
    yield real("porto-alegre", porto / "cells.csv", "population", porto / "shelters.csv", ["whole"])


def warehouses(name: str, words: list[str], capacity: str, optimum: float) -> Case:
    """The file gives the cost of serving all of a customer, and the solver takes that of a unit."""
    unit = 1e6
    numbers = np.array([capacity if word == "capacity" else word for word in words], float)
    columns = int(numbers[0])
    capacities, opening = numbers[2 : 2 + 2 * columns].reshape(-1, 2).T
    customers = numbers[2 + 2 * columns :].reshape(-1, 1 + columns)
    costs = np.round(unit * customers[:, 1:] / customers[:, :1])
    name += f"-{capacity}" if capacity else ""
    return Case(name, MATRIX, customers[:, 0], capacities, costs, unit, np.round(unit * opening), [], optimum)


def medians(name: str, words: list[str], optimum: float) -> Case:
    nodes, _, opened = map(int, words[:3])
    edges = {(min(a, b) - 1, max(a, b) - 1): length for a, b, length in np.array(words[3:], int).reshape(-1, 3)}
    graph = sparse.csr_array((list(edges.values()), tuple(np.array(list(edges)).T)), shape=(nodes, nodes))
    costs = shortest_path(graph, directed=False)
    return Case(name, MATRIX, np.ones(nodes), np.full(nodes, float(nodes)), costs, 1, None, [f"open={opened}"], optimum)


def or_library() -> Iterator[Case]:
    with (DATA / "or-library" / "optima.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            name, optimum = row["file"], float(row["optimum"])
            words = gzip.decompress((DATA / "or-library" / f"{name}.txt.gz").read_bytes()).decode().split()
            is_median = name.startswith("pmed")
            yield medians(name, words, optimum) if is_median else warehouses(name, words, row["capacity"], optimum)


def capacitated_medians(points: int, opened: int, seed: int, load: float) -> Case:
    """Random points with demands of 1 to 20, each served whole. A point costs its distance, whatever its demand."""
    unit = 232_792_560  # Every demand divides it.
    rng = np.random.default_rng(seed)
    places, demands = rng.integers(1, 101, (points, 2)), rng.integers(1, 21, points).astype(float)
    costs = np.floor(cdist(places, places)) * unit / demands[:, None]
    capacities = np.full(points, np.ceil(demands.sum() / opened / load))
    name = f"cpmp-{points}-{opened}-{seed}-{load}"
    return Case(name, MATRIX, demands, capacities, costs, unit, None, ["whole", f"open={opened}"])
