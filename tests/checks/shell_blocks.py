"""Accounts for every command in the docs' `sh` blocks: runs it, runs a small size of it, or says why not.

A command that no rule covers fails the check.
"""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """Runs the command with these arguments added, and with this Python for the one that it names."""

    arguments: str = ""


@dataclass(frozen=True)
class Skip:
    reason: str


RULES: dict[str, Run | Skip] = {
    r"cargo build --release -p benches ": Skip("it needs another optimised build; clippy compiles the benchmarks"),
    r"cargo (run|build) --release ": Run(),
    r"\S*python3? benches/discrete\.py": Skip("its cases take minutes; or_library.py runs the small ones"),
    r"\S*python3? benches/matrices\.py": Skip("it needs lap and POT, which only the benchmarks install"),
    r"target/release/cliffs$": Skip("it only takes times; the tests solve each of its kinds of problem"),
    r"\S*python3? benches/cities\.py": Run("--shrink 100 --repeats 1 --peers OR-Tools --parts peers million"),
    r"\S*python3? benches/streets\.py": Run("--nodes 2000 --buildings 500 --shelters 10 --data {scratch}"),
    r"\S*python3? benches/arrival\.py": Run("--nodes 2000 --buildings 500 --shelters 10"),
    r"python3 benches/contest\.py": Run("--runs 3"),
    r"target/release/resolve ": Skip("it reads the networks that general.sh writes"),
    r"cargo test --workspace --all-features$": Skip(".ci/run has run it"),
    r"(bash )?\.ci/run": Skip("it runs this check"),
    r"cargo install --locked --path ": Skip("installation.py runs it, unoptimised"),
    r"pip (install|wheel) .*mcf-core/python": Skip("python_package.py runs it"),
    r"\S*python3? benches/from_python\.py": Skip("it needs the package; python_package.py runs a small size"),
    r"rustup target add |evac-adapter/web/build$": Skip("web.py builds the page"),
    r"python3 -m venv ": Skip("it installs the peers of a benchmark"),
    r"(bash )?benches/general\.sh": Skip("it installs and compiles peers, and its smallest suite takes minutes"),
    r"cargo bench": Skip("it needs another optimised build; clippy compiles the benchmarks"),
    r"cargo install cargo-fuzz$|cd tests/fuzz$|mkdir -p corpus/|cargo fuzz ": Skip(
        "it needs an instrumented build; clippy compiles the targets"
    ),
}


def commands(page: Path) -> list[str]:
    blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    return [command for line in lines if (command := re.sub(r"(^|\s)#.*", "", line).strip())]


def passes(command: str) -> bool:
    rule = next((rule for pattern, rule in RULES.items() if re.match(pattern, command)), None)
    if rule is None:
        print("  FAILED: no rule covers it")
        return False
    if isinstance(rule, Skip):
        print(f"  not run: {rule.reason}")
        return True
    with tempfile.TemporaryDirectory() as scratch:
        line = re.sub(r"^\S*python3? ", '"$0" ', command) + " " + rule.arguments.format(scratch=scratch)
        done = subprocess.run(["bash", "-c", line, sys.executable], capture_output=True, text=True, check=False)
    if done.returncode:
        print(f"  FAILED with exit code {done.returncode}\n{done.stdout}{done.stderr}")
    else:
        print(f"  ran with {rule.arguments}" if rule.arguments else "  ran as written")
    return done.returncode == 0


def main() -> None:
    results: dict[str, bool] = {}
    for page in [Path("README.md"), *sorted(Path("docs").rglob("*.md"))]:
        for command in commands(page):
            if command not in results:
                print(f"{page}: {command}", flush=True)
                results[command] = passes(command)
    sys.exit(not results or not all(results.values()))


if __name__ == "__main__":
    main()
