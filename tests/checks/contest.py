"""Runs the independent judge of the contest format against `evac check`, on several seeds."""

import subprocess
import sys

JUDGE = "../shared/check/contest_judge.py"
SEEDS = (1, 2, 3, 4)


def passes(seed: int) -> bool:
    print(f"seed {seed}: ", end="", flush=True)
    judge = [sys.executable, JUDGE, "--best", "--seed", str(seed)]
    command = [*judge, "--", "target/release/evac", "check"]
    return subprocess.run(command, check=False).returncode == 0


if __name__ == "__main__":
    results = [passes(seed) for seed in SEEDS]
    sys.exit(not all(results))
