"""Builds evac.html, lints and type-checks its code, and uses it from file:// in Chromium and in Firefox.

It needs what evac-adapter/web/build and pages.py need. WASM_RUST may name a folder whose bin/ has a Rust with
the WebAssembly target. The tests are in browser/web/.
"""

import os
import sys
from pathlib import Path

from pages import PROGRAMS, TOOLS, install_tools, run, run_tests

WEB = Path("evac-adapter/web")
MOST_BYTES = 6_000_000


def main() -> None:
    if "WASM_RUST" in os.environ:
        os.environ["PATH"] = f"{Path(os.environ['WASM_RUST'], 'bin').resolve()}{os.pathsep}{os.environ['PATH']}"
    run(WEB / "build")
    size = Path("target/evac.html").stat().st_size
    if size > MOST_BYTES:
        sys.exit(f"FAILED: evac.html has {size:,} bytes")
    install_tools()
    run("cargo", "fmt", "--all", "--check", "--manifest-path", WEB / "Cargo.toml")
    run(PROGRAMS / "oxlint", "--deny-warnings", "-c", TOOLS / "oxlintrc.json", WEB / "page", WEB / "pack.js")
    run(PROGRAMS / "tsc", "-p", WEB)
    os.environ["PYTHON"] = sys.executable
    run_tests(TOOLS / "web")
    print(f"evac.html has {size:,} bytes, and gives the program's answers in both browsers")


if __name__ == "__main__":
    main()
