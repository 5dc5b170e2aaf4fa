"""Holds evac's time to clear to an independent simulation, and its bound to the known ones, on a small town."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

SHARED = Path("../shared")
EVAC = "target/release/evac"
# The judge's own proven bound for this town, and the most that our plan may take, in minutes.
TOWN, KNOWN_BOUND, TO_REACH = "seaside-600", 51.18, 51.7


def printed(*command: str | Path) -> Any:
    return json.loads(subprocess.run([str(it) for it in command], stdout=subprocess.PIPE, check=True).stdout)


def faults(folder: Path) -> list[str]:
    judge = [sys.executable, "-B", str(SHARED / "bench/clear/through_evac.py"), EVAC, str(SHARED / "data/towns" / TOWN)]
    walking = printed(*judge, "--whole")
    soonest = printed(*judge, "--aim", "clear", "--keep", folder)
    files = [f"--{name}={folder / name}.csv" for name in ("buildings", "shelters")]
    streets = [f"--roads={folder}/streets.geojson", "--road-columns=length=metres,flow=per_minute", "--join=0"]
    checked = printed(EVAC, "check", *files, *streets, f"--plan={folder}/out/routes.geojson", "--aim=clear", "--json")
    ours, bound = soonest["evac"]["clear"]["minutes"], soonest["evac"]["clear_bound"]
    claims = {
        "the times are the judge's": all(
            abs(run["evac"]["clear"][own] / run["judge"][theirs] - 1) <= 0.005
            for run in (walking, soonest)
            for own, theirs in [("minutes", "clear"), ("p95_minutes", "p95"), ("mean_minutes", "mean")]
        ),
        "no shelter is overfull": soonest["judge"]["overfull"] == 0,
        "the plan is quick": ours <= TO_REACH,
        "the bound is close, and true": 0.995 * KNOWN_BOUND <= bound <= ours,
        "a check lets the plan stand": checked["verdict"] in ("optimal", "unproven") and not checked["edits"],
    }
    print(f"{TOWN}: {ours} minutes, over a bound of {bound}")
    return [claim for claim, holds in claims.items() if not holds]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        found = faults(Path(scratch))
    sys.exit(f"it is not so that {'; '.join(found)}" if found else 0)
