"""Runs the small inputs that once went wrong, which are kept in ../shared/cases with their runner."""

import subprocess
import sys

EVAC = sys.argv[1] if len(sys.argv) > 1 else "target/release/evac"

if __name__ == "__main__":
    sys.exit(subprocess.run([sys.executable, "../shared/check/cases.py", EVAC], check=False).returncode)
