"""Lints and type-checks the pages' scripts, and uses the pages in Chromium and in Firefox.

It needs Node 20, npm, `chromium` and `firefox-esr` on PATH; CHROMIUM and FIREFOX may give the browsers' paths.
The tools and the tests are in browser/.
"""

import subprocess
import sys
from pathlib import Path

TOOLS = Path("tests/checks/browser")
PROGRAMS = TOOLS / "node_modules/.bin"


def run(*command: object) -> None:
    words = [str(word) for word in command]
    if subprocess.run(words, check=False).returncode:
        sys.exit(f"FAILED: {' '.join(words)}")


def install_tools() -> None:
    run("npm", "ci", "--prefix", TOOLS, "--no-audit", "--no-fund", "--ignore-scripts")


def run_tests(folder: Path) -> None:
    run("node", "--test", "--test-concurrency=1", "--test-reporter=spec", *sorted(folder.glob("*.test.js")))


def main() -> None:
    install_tools()
    run(PROGRAMS / "oxlint", "--deny-warnings", "-c", TOOLS / "oxlintrc.json", "evac-adapter/src/report/page", TOOLS)
    for project in sorted(TOOLS.glob("tsconfig*.json")):
        run(PROGRAMS / "tsc", "-p", project)
    run_tests(TOOLS)
    print("the scripts are sound, and both pages work in both browsers")


if __name__ == "__main__":
    main()
