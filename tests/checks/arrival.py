"""A hazard that arrives: Seaside's known answers, its routes walked again, and small towns by brute force."""

import csv
import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.warp
import shapely

SEASIDE = Path("../shared/data/seaside")
TOWN = [
    *("--buildings", SEASIDE / "population_distribution.shp", "--people", "1"),
    *("--roads", SEASIDE / "road_network.shp", "--arrival", SEASIDE / "arrival.asc"),
]
SHELTERS: list[object] = ["--shelters", SEASIDE / "shelter_locations.shp", "--capacity", "unlimited"]
# The pace, the delay, whether the bridges are down, and the people who are too late.
KNOWN = [
    (4.4, 10, False, 0),
    (4.4, 10, True, 701),
    (3.6, 15, False, 375),
    (3.6, 15, True, 2833),
    (1.8, 10, False, 3114),
]
# Small towns begin at this x and y, which no one would take for degrees.
CORNER, SIDE, BLOCK, CELL = 1000, 3, 200, 50

Point = tuple[float, float]


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {failure}")


def evac(*options: object) -> dict[str, Any]:
    command = ["target/release/evac", *map(str, options), "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    require(run.returncode in (0, 1), f"evac gave no answer: {run.stderr}")
    return dict(json.loads(run.stdout))


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def walk_again(out: Path, answer: dict[str, Any], kmh: float, delay: float) -> None:
    """Each written route, in steps of 2 m on the raster's own plane, whose metres differ by up to 0.3%."""
    spare = {trip["building"]: trip["spare_minutes"] for trip in answer["plan"]}
    routes = json.loads((out / "routes.geojson").read_text(encoding="utf-8"))["features"]
    require(len(routes) == len(spare), "not one route for each trip")
    with rasterio.open(SEASIDE / "arrival.asc") as raster:
        minutes, to_cell = (
            np.pad(raster.read(1, masked=True).astype(float).filled(np.inf), 1, constant_values=np.inf),
            ~raster.transform,
        )
        lines = [np.array(route["geometry"]["coordinates"]) for route in routes]
        plane = np.array(rasterio.warp.transform("EPSG:4326", raster.crs, *np.concatenate(lines).T)).T
    for route, line in zip(routes, np.split(plane, np.cumsum([len(line) for line in lines])), strict=False):
        along = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
        steps = np.arange(0, along[-1] + 1e-9, 2)
        cells = np.floor(to_cell * tuple(np.interp(steps, along, axis) for axis in line.T)).astype(int) + 1
        water = minutes[cells[1].clip(0, minutes.shape[0] - 1), cells[0].clip(0, minutes.shape[1] - 1)]
        lead = (water - delay - 0.997 * steps / (kmh * 1000 / 60)).min()
        building = route["properties"]["building"]
        require(lead > 0, f"the water overtakes building {building} by {-lead} minutes")
        require(lead == np.inf or (spare[building] or 0) <= lead + 1e-3, f"building {building} has less to spare")


def check_seaside(out: Path) -> None:
    goals: list[list[object]] = [SHELTERS, ["--to-safety"]]
    for (kmh, delay, is_cut, known), goal in itertools.product(KNOWN, goals):
        bridges = ["--block", SEASIDE / "bridges.geojson"] if is_cut else []
        options = [*TOWN, *goal, *bridges, "--speed", kmh, "--delay", delay]
        answer = evac("plan", *options, "--out", out)
        print(f"{kmh} km/h after {delay} minutes, {goal[0]}: {answer['too_late']} too late, known {known}")
        require(
            answer["verified"] and answer["placed"] + answer["unplaced"] == 4107, "not everyone in the water leaves"
        )
        require(
            abs(answer["unplaced"] - known) <= 100 and answer["too_late"] == answer["unplaced"], "not the known count"
        )
        walk_again(out, answer, kmh, delay)
        for row in rows(out / "destinations.csv"):
            needed = float(row["kmh_needed"] or "inf")
            require(needed <= kmh * 1.003 + 0.01 if row["shelter"] else needed >= kmh, f"the pace needed: {row}")
    require(
        evac("check", *options, "--plan", out / "plan.csv")["verdict"] == "optimal", "a plan to exits is not optimal"
    )


def simple_paths(streets: list[tuple[Point, Point]], path: list[Point]) -> Iterator[list[Point]]:
    yield path
    for a, b in itertools.chain(streets, ((b, a) for a, b in streets)):
        if a == path[-1] and b not in path:
            yield from simple_paths(streets, [*path, b])


def samples(path: list[Point], water: Callable[[Point], float]) -> list[tuple[float, float]]:
    """The metres walked and the water's minutes, every 25 cm."""
    found, walked = [(0.0, water(path[0]))], 0.0
    for a, b in itertools.pairwise(path):
        steps = math.ceil(4 * math.dist(a, b))
        for share in (step / steps for step in range(1, steps + 1)):
            point = (a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]))
            found.append((walked + share * math.dist(a, b), water(point)))
        walked += math.dist(a, b)
    return found


def check_small_town(folder: Path, seed: int) -> int:
    """Shelters have no limit, so each building takes its quickest route. Returns how many are too late."""
    rng, is_straight, is_raster = random.Random(seed), seed % 3 == 0, seed % 2 == 0
    nodes = {
        (i, j): (CORNER + BLOCK * i + rng.uniform(10, 90), CORNER + BLOCK * j + rng.uniform(10, 90))
        for i in range(SIDE)
        for j in range(SIDE)
    }
    streets = [(nodes[i, j], nodes[to]) for i, j in nodes for to in [(i + 1, j), (i, j + 1)] if to in nodes]
    size = SIDE * BLOCK // CELL
    cells = [
        [round(rng.uniform(1, 14), 2) if rng.random() < 0.6 else math.inf for _ in range(size)] for _ in range(size)
    ]

    def water(point: Point) -> float:
        return cells[int(point[1] - CORNER) // CELL][int(point[0] - CORNER) // CELL]

    def write(name: str, lines: list[str]) -> Path:
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return folder / name

    homes, halls = list(nodes.values()), rng.sample(list(nodes.values()), 2)
    grid = [" ".join(str(it if it < math.inf else -9999) for it in row) for row in reversed(cells)]
    head = [
        f"ncols {size}",
        f"nrows {size}",
        f"xllcorner {CORNER}",
        f"yllcorner {CORNER}",
        f"cellsize {CELL}",
        "NODATA_value -9999",
    ]
    wet = [(i, j) for i, j in itertools.product(range(size), repeat=2) if cells[j][i] < math.inf]
    boxes = [shapely.box(*(CORNER + CELL * it for it in (i, j, i + 1, j + 1))) for i, j in wet]
    squares = [f'{cells[j][i]},"{box}"' for (i, j), box in zip(wet, boxes, strict=True)]
    lines = [f'{n},"LINESTRING({a[0]} {a[1]},{b[0]} {b[1]})"' for n, (a, b) in enumerate(streets)]
    answer = evac(
        *(
            "plan",
            "--buildings",
            write("b.csv", ["id,people,x,y", *(f"{n},1,{x},{y}" for n, (x, y) in enumerate(homes))]),
        ),
        *(
            "--shelters",
            write("s.csv", ["id,capacity,safe,x,y", *(f"{n},99,yes,{x},{y}" for n, (x, y) in enumerate(halls))]),
        ),
        *("--arrival", write("a.asc", head + grid) if is_raster else write("a.csv", ["minutes,WKT", *squares])),
        *([] if is_straight else ["--roads", write("r.csv", ["id,WKT", *lines])]),
        *("--delay", 0.5, "--out", folder / "out"),
    )
    told = {int(row["building"]): row for row in rows(folder / "out/destinations.csv")}
    require(set(told) == {n for n, home in enumerate(homes) if water(home) < math.inf}, f"seed {seed}: who leaves")
    for number, row in told.items():
        home = homes[number]
        paths = (
            [[home, hall] for hall in halls]
            if is_straight
            else [it for it in simple_paths(streets, [home]) if it[-1] in halls]
        )
        # For each route its minutes, its lead, and the pace that it needs.
        walks = [
            (
                walk[-1][0] / 80,
                min(it - 0.5 - metres / 80 for metres, it in walk),
                max(0.06 * metres / (it - 0.5) for metres, it in walk),
            )
            for walk in (samples(path, water) for path in paths)
        ]
        needed = min(walk[2] for walk in walks)
        require(abs(float(row["kmh_needed"]) - needed) <= 0.05 + 0.005 * needed, f"seed {seed}: {row} needs {needed}")
        if all(abs(lead) > 0.01 for _, lead, _ in walks):
            quickest = min((walk for walk in walks if walk[1] > 0), default=None)
            require((quickest is None) == (row["reason"] == "too-late"), f"seed {seed}: {row} against {quickest}")
            if quickest:
                found = [float(row["minutes"]), float(row["spare_minutes"])]
                require(np.allclose(found, quickest[:2], atol=0.01), f"seed {seed}: {row} against {quickest}")
    return int(answer["too_late"])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        late = sum(check_small_town(Path(scratch), seed) for seed in range(24))
        require(late > 0, "no small town has anyone too late")
        print(f"24 small towns agree with brute force; {late} buildings are too late")
        check_seaside(Path(scratch) / "seaside")


if __name__ == "__main__":
    main()
