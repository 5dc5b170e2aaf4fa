"""Times whole runs of `evac check` against `cat`, on contest files of 100 buildings and 100 shelters.

Run it from the repository root after a release build. It needs GNU time, for the peak memory.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EVAC = ["target/release/evac", "check"]
SIDE = 100


def contest_file(rng: random.Random) -> list[str]:
    """The lines of a city with little spare room, and of a plan that sends people to random shelters."""
    capacity = [rng.randint(500, 1000) for _ in range(SIDE)]
    people = [count - rng.randint(0, 30) for count in rng.sample(capacity, SIDE)]
    room, plan = capacity.copy(), []
    for left in people:
        sent = [0] * SIDE
        for shelter in rng.sample(range(SIDE), SIDE):
            sent[shelter] = min(left, room[shelter])
            left -= sent[shelter]
            room[shelter] -= sent[shelter]
        plan.append(" ".join(map(str, sent)))
    sites = [f"{rng.randint(-1000, 1000)} {rng.randint(-1000, 1000)} {count}" for count in people + capacity]
    return [f"{SIDE} {SIDE}", *sites, *plan]


def seconds(command: list[str]) -> float:
    """Spawns directly, since what `subprocess` adds to both times would flatter their ratio."""
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawn(command[0], command, {}, file_actions=silence), 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start


def measure(path: Path, lines: list[str], runs: int) -> list[str]:
    """Prints a row of the table, and returns evac's answer."""
    path.write_text("\n".join(lines) + "\n")
    commands = [[shutil.which("cat") or "cat", str(path)], [*EVAC, str(path)]]
    turns = [[seconds(command) for command in commands] for _ in range(runs)]
    cat, evac = (1000 * statistics.median(times) for times in zip(*turns, strict=True))
    done = subprocess.run(["time", "-f", "%M", *commands[1]], capture_output=True, text=True, check=True)
    answer = done.stdout.splitlines()
    print(f"| {answer[0].lower()} | {cat:.2f} | {evac:.2f} | **{evac / cat:.1f}** | {int(done.stderr) / 1024:.1f} |")
    return answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=1000)
    args = parser.parse_args()
    print("| given plan | cat, ms | evac, ms | evac / cat | MB |\n|---|--:|--:|--:|--:|")
    lines = contest_file(random.Random(args.seed))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "contest.txt"
        _, *best = measure(path, lines, args.runs)
        if measure(path, lines[:-SIDE] + best, args.runs) != ["OPTIMAL"]:
            sys.exit("evac does not call its own plan optimal")


if __name__ == "__main__":
    main()
