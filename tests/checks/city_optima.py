"""Runs the city benchmark at a small size, for its checks: OR-Tools' optima, and the proof by prices."""

import subprocess
import sys

if __name__ == "__main__":
    options = ["--shrink=50", "--repeats=1", "--peers", "OR-Tools"]
    sys.exit(subprocess.run([sys.executable, "-B", "benches/cities.py", *options], check=False).returncode)
