"""Lints and type-checks the pages' scripts, and uses the pages in Chromium and in Firefox.

It needs Node 20, npm, `chromium` and `firefox-esr` on PATH; CHROMIUM and FIREFOX may give the browsers' paths.
The tools and the tests are in browser/.
"""

import subprocess
import sys
from pathlib import Path

TOOLS = Path("tests/checks/browser")
PROGRAMS = TOOLS / "node_modules/.bin"


def main() -> None:
    tests = sorted(TOOLS.glob("*.test.js"))
    commands: list[list[object]] = [
        ["npm", "ci", "--prefix", TOOLS, "--no-audit", "--no-fund", "--ignore-scripts"],
        [PROGRAMS / "oxlint", "--deny-warnings", "-c", TOOLS / "oxlintrc.json", "evac-adapter/src/report/page", TOOLS],
        *([PROGRAMS / "tsc", "-p", project] for project in sorted(TOOLS.glob("tsconfig*.json"))),
        ["node", "--test", "--test-concurrency=1", "--test-reporter=spec", *tests],
    ]
    for command in commands:
        words = [str(word) for word in command]
        if subprocess.run(words, check=False).returncode:
            sys.exit(f"FAILED: {' '.join(words)}")
    print("the scripts are sound, and both pages work in both browsers")


if __name__ == "__main__":
    main()
