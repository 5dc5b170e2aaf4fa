"""Times `evac plan --arrival` against the same run with `--hazard`.

    python benches/arrival.py [--nodes 100000 --buildings 100000 --shelters 300 --seed 1]

The town is that of streets.py. A wavy front crosses its western half in an hour, from the tenth minute on.
The shelters there are closed, or else towers.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from streets import BLOCK_METRES, METRES_A_DEGREE, generate

CELL_METRES = 30


def write_front(path: Path, width: float) -> None:
    cells = int(1.02 * width / CELL_METRES)
    east, north = np.meshgrid(np.linspace(0, 1, cells), np.linspace(0, 1, cells))
    inland = 2 * east + 0.04 * (1 + np.sin(17 * north))
    corner, size = -cells / 2 * CELL_METRES / METRES_A_DEGREE, CELL_METRES / METRES_A_DEGREE
    head = f"ncols {cells}\nnrows {cells}\nxllcorner {corner}\nyllcorner {corner}\ncellsize {size}\nNODATA_value -1"
    np.savetxt(path, np.where(inland <= 1, 10 + 60 * inland, -1), "%.2f", header=head, comments="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    defaults = {"nodes": 100_000, "buildings": 100_000, "shelters": 300, "seed": 1}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--data", type=Path, help="keep the town in this folder")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.data or Path(scratch)
        generate(folder, *(getattr(options, name) for name in defaults))
        write_front(folder / "front.asc", options.nodes**0.5 * BLOCK_METRES)
        head, *rows = (folder / "shelters.csv").read_text().splitlines()
        (folder / "towers.csv").write_text(f"{head},safe\n" + "".join(f"{row},yes\n" for row in rows))
        print("| ways | shelters in the water | `--hazard`, s | `--arrival`, s | ratio | too late |")
        print("|---|---|--:|--:|--:|--:|")
        for ways, roads in [("streets", [f"--roads={folder}/streets.osm.pbf"]), ("straight", [])]:
            for fate, table in [("closed", "shelters"), ("towers", "towers")]:
                town = [f"--buildings={folder}/buildings.csv", f"--shelters={folder}/{table}.csv", *roads]
                seconds = []
                for option in ["hazard", "arrival"]:
                    start = time.perf_counter()
                    command = ["target/release/evac", "plan", *town, f"--{option}={folder}/front.asc", "--json"]
                    run = subprocess.run(command, capture_output=True, check=False)
                    seconds.append(time.perf_counter() - start)
                    if run.returncode not in (0, 1):
                        sys.exit(run.stderr.decode())
                late, (plain, timed) = json.loads(run.stdout)["too_late"], seconds
                print(f"| {ways} | {fate} | {plain:.2f} | {timed:.2f} | {timed / plain:.1f} | {late:,} |", flush=True)


if __name__ == "__main__":
    main()
