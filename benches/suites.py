"""The networks of the general benchmark, by suite and name."""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import fields
import shapes
from families import assignment, circulation, grid, netgen, road, shuffle, sparse, torus, transport


@dataclass(frozen=True)
class Instance:
    build: Callable[[Path], None]
    shuffle_seed: int | None = None

    def write(self, path: Path) -> None:
        draft = path.with_suffix(".part")
        self.build(draft)
        if self.shuffle_seed is not None:
            shuffle(draft, self.shuffle_seed)
        draft.rename(path)


def family(build: Callable[..., None], sizes: tuple[int, ...], seed: int = 1, shuffled: bool = False) -> Instance:
    return Instance(lambda path: build(path, seed, *sizes), seed if shuffled else None)


def field(build: Callable[[], fields.Network], shuffle_seed: int | None = None) -> Instance:
    return Instance(lambda path: build().write(path), shuffle_seed)


def shape(build: Callable[[int, np.random.Generator], fields.Network]) -> Instance:
    return field(lambda: build(100_000, np.random.default_rng(1)))


def photographs() -> tuple[bytes, bytes]:
    return fields.source("camera.png"), fields.source("astronaut.png")


def tracks() -> fields.Network:
    return fields.tracking(gzip.decompress(fields.source("mot-07.txt.gz")).decode())


def packed(name: str, shuffle_seed: int | None = None) -> Instance:
    def unpack(path: Path) -> None:
        path.write_bytes(gzip.decompress(fields.source(f"{name}.min.gz")))

    return Instance(unpack, shuffle_seed)


# Networks from real data on which the likeliest algorithm is not the best.
MISLEADING = ["isotonic", "trip-rounding", "social", "placement"]

SUITES = {
    "fields": {
        "tracking": field(tracks),
        "unwrapping": field(lambda: fields.unwrapping(fields.simulated_phase(600, 1))),
        "image-transport": field(lambda: fields.image_transport(*photographs(), 32)),
        "image-grid": field(lambda: fields.image_grid(*photographs(), 256)),
        "pixel-assignment": field(lambda: fields.pixel_assignment(*photographs(), 32)),
        "clustering": field(lambda: fields.colours(photographs()[1], 140, 26)),
        "over-time": field(lambda: fields.seaside(450, 10)),
        "buses": field(lambda: fields.buses(fields.source("buses.zip"))),
        "cache": field(lambda: fields.cache_bound(fields.simulated_trace(80_000, 1))),
        "full-matching": field(lambda: fields.full_matching(*fields.simulated_study(5700, 1))),
        "gate-levels": field(lambda: fields.gate_levels(fields.source("divider.aig"))),
    },
    "fields-shuffled": {
        "tracking-shuffled": field(tracks, 2),
        "unwrapping-450": field(lambda: fields.unwrapping(fields.simulated_phase(450, 3)), 3),
        "image-transport-36": field(lambda: fields.image_transport(*photographs()[::-1], 36), 4),
        "image-grid-180": field(lambda: fields.image_grid(*photographs()[::-1], 180), 5),
        "pixel-assignment-38": field(lambda: fields.pixel_assignment(*photographs()[::-1], 38), 6),
        "clustering-160": field(lambda: fields.colours(photographs()[1], 160, 18), 7),
        "over-time-330": field(lambda: fields.seaside(330, 7), 8),
        "buses-shuffled": field(lambda: fields.buses(fields.source("buses.zip")), 9),
        "cache-50k": field(lambda: fields.cache_bound(fields.simulated_trace(50_000, 10)), 10),
        "full-matching-4500": field(lambda: fields.full_matching(*fields.simulated_study(4500, 11)), 11),
        "gate-levels-shuffled": field(lambda: fields.gate_levels(fields.source("divider.aig")), 12),
    },
    "misleading": {
        **{name: packed(name) for name in MISLEADING},
        "payments": field(lambda: fields.payments(6000, 5000, 1)),
    },
    "misleading-shuffled": {
        **{f"{name}-shuffled": packed(name, seed) for seed, name in enumerate(MISLEADING, 2)},
        "payments-7000": field(lambda: fields.payments(7000, 9000, 6), 6),
    },
    "shapes": {
        "two-way-path": shape(shapes.two_way_path),
        "one-source-path": shape(shapes.one_source_path),
        "lot-sizing": shape(shapes.lot_sizing),
        "parallel-arcs": shape(shapes.parallel_arcs),
        "wide-costs": shape(shapes.wide_costs),
    },
    "standard": {
        "netgen-8-12": family(netgen, (12, 8)),
        "netgen-sr-13": family(netgen, (13, 90)),
        "sparse-17": family(sparse, (2**17, 1000)),
        "sparse-lo-17": family(sparse, (2**17, 10)),
        "grid-square": family(grid, (256, 256)),
        "grid-long": family(grid, (16, 4096)),
        "torus": family(torus, (512, 32, 4)),
        "road": family(road, (200_000, 200)),
        "transport": family(transport, (2000,)),
        "assignment": family(assignment, (50_000, 10)),
        "circulation": family(circulation, (400,)),
    },
    "varied": {
        "netgen-8-10": family(netgen, (10, 8), 2),
        "netgen-sr-11-shuffled": family(netgen, (11, 45), 3, True),
        "sparse-15": family(sparse, (2**15, 1000), 4),
        "sparse-lo-16-shuffled": family(sparse, (2**16, 10), 5, True),
        "grid-wide": family(grid, (4096, 16), 6),
        "grid-160-shuffled": family(grid, (160, 160), 7, True),
        "grid-long-8": family(grid, (8, 3000), 8),
        "torus-256-shuffled": family(torus, (256, 48, 6), 9, True),
        "road-60k-few-ends": family(road, (60_000, 20), 10),
        "road-50k-shuffled": family(road, (50_000, 100), 11, True),
        "transport-900-shuffled": family(transport, (900,), 12, True),
        "assignment-20k": family(assignment, (20_000, 20), 13),
        "circulation-180": family(circulation, (180,), 14),
    },
    "tenfold": {
        "sparse-tenfold": family(sparse, (10 * 2**17, 1000)),
        "road-tenfold": family(road, (2_000_000, 200)),
        "grid-tenfold": family(grid, (810, 810)),
        "unwrapping-tenfold": field(lambda: fields.unwrapping(fields.simulated_phase(1897, 1))),
    },
}
