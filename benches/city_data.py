"""The synthetic cities of the city benchmark, and their costs worked out without evac."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

EARTH_RADIUS = 6_371_008.8
# Costs are whole minutes on the grid, and otherwise millimetres, walked at 4.8 km/h.
COST_OF_A_MINUTE = {"grid": 1, "euclidean": 80_000, "great-circle": 80_000}


@dataclass(frozen=True)
class City:
    """Coordinates are whole metres."""

    homes: Ints
    people: Ints
    sites: Ints
    capacity: Ints

    def costs(self, metric: str, buildings: slice = slice(None)) -> Floats:
        """The whole-numbered costs of some buildings to every shelter."""
        homes, sites = self.homes[buildings], self.sites
        if metric == "grid":
            return np.asarray(cdist(homes, sites, "cityblock") + 1)
        if metric == "euclidean":
            return np.asarray(np.rint(cdist(homes, sites) * 1000))
        chords = cdist(unit_vectors(homes), unit_vectors(sites))
        return np.asarray(np.rint(np.arcsin(chords / 2) * (2000 * EARTH_RADIUS)))

    def write(self, folder: Path, metric: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for name, prefix, amount, points, amounts in [
            ("buildings", "B", "people", self.homes, self.people),
            ("shelters", "S", "capacity", self.sites, self.capacity),
        ]:
            axes, placed = ("lon,lat", degrees(points)) if metric == "great-circle" else ("x,y", points)
            rows = zip(placed[:, 0].tolist(), placed[:, 1].tolist(), amounts.tolist(), strict=True)
            with (folder / f"{name}.csv").open("w") as out:
                out.write(f"id,{axes},{amount}\n")
                out.writelines(f"{prefix}{i},{x},{y},{n}\n" for i, (x, y, n) in enumerate(rows))

    def first_come(self) -> Iterator[tuple[int, int, int]]:
        """A valid plan, as building, shelter and people: each takes the nearest room that is left."""
        room = self.capacity.tolist()
        start = 0
        # For the buildings from `start` on, the nearest few shelters that had room by then.
        nearest: list[list[int]] = []
        for building, waiting in enumerate(self.people.tolist()):
            while waiting:
                listed = nearest[building - start] if building - start < len(nearest) else []
                shelter = next((it for it in listed if room[it]), None)
                if shelter is None:
                    free = np.flatnonzero(room)
                    ranks = range(1, min(len(free), 24) + 1)
                    found = cKDTree(self.sites[free]).query(self.homes[building : building + 1024], ranks)[1]
                    start, nearest = building, free[found].tolist()
                    continue
                taken = min(waiting, room[shelter])
                room[shelter] -= taken
                waiting -= taken
                yield building, shelter, taken


def degrees(points: Ints) -> Floats:
    """Longitude and latitude, with the city laid out near 45° north."""
    return np.asarray(np.round(points / [78_600, 111_200] + [15, 45], 7))


def unit_vectors(points: Ints) -> Floats:
    lon, lat = np.radians(degrees(points)).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def make(buildings: int, shelters: int, seed: int, slack: float = 0.02) -> City:
    """People cluster. Shelters follow them loosely and have little to spare, so the nearest is often full."""
    rng = np.random.default_rng(seed)
    side = 600 * shelters**0.5
    centres, spread = rng.random((12, 2)) * side, rng.uniform(0.04, 0.12, 12) * side

    def scatter(count: int, clustered: float) -> Ints:
        district = rng.integers(0, 12, count)
        near = centres[district] + rng.normal(size=(count, 2)) * spread[district, None]
        points = np.where(rng.random((count, 1)) < clustered, near, rng.random((count, 2)) * side)
        return np.asarray(points, np.int64)

    homes, sites = scatter(buildings, 0.8), scatter(shelters, 0.65)
    people = np.ceil(rng.lognormal(1.5, 1.0, buildings)).astype(np.int64)
    share = rng.lognormal(0, 0.6, shelters)
    return City(homes, people, sites, np.ceil(share / share.sum() * people.sum() * (1 + slack)).astype(np.int64))


def with_room(city: City, total: int, largest: float = 0) -> City:
    """Scales the capacities to a total, after giving a share of it to the largest shelter."""
    capacity = (city.capacity / city.capacity.sum() * total * (1 - largest)).astype(np.int64)
    capacity[city.capacity.argmax()] += total - capacity.sum()
    return replace(city, capacity=capacity)


UNFRIENDLY: dict[str, Callable[[City], City]] = {
    "no spare room": lambda city: with_room(city, int(city.people.sum())),
    "half the room": lambda city: with_room(city, int(city.people.sum()) // 2),
    "buildings on one spot": lambda city: replace(city, homes=city.homes * 0 + city.homes[0]),
    "buildings on one line": lambda city: replace(city, homes=city.homes[:, [0, 0]]),
    "shelters in one corner": lambda city: replace(city, sites=city.sites // 20),
    "one huge shelter": lambda city: with_room(city, int(city.capacity.sum()), largest=0.9),
}
