"""Installs, packages and depends on the crates as users would, then runs the results with the source gone.

All builds are unoptimised and share one new target folder: in an old one, Cargo would take an earlier
package of the same version for this one.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

CRATES = ("mcf-core", "evac-adapter")
README = Path("README.md").read_text()
SHELLS = ("bash", "elvish", "fish", "powershell", "zsh")


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"failed: {complaint}")


def run(folder: Path, *command: str | Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    require(done.returncode == 0, f"{shlex.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done.stdout


def copy_checkout(checkout: Path) -> None:
    """Makes a repository of the files as they stand here, committed or not."""
    for name in run(Path(), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if Path(name).is_file():
            (checkout / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(name, checkout / name, follow_symlinks=False)
    run(checkout, "git", "init")
    run(checkout, "git", "add", ".")
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    run(checkout, "git", *identity, "commit", "--message", "Copy")


def install_as_the_readme_says(checkout: Path, root: Path) -> None:
    commands = re.findall(r"^cargo install .*--path .*", README, re.MULTILINE)
    require(len(commands) == len(CRATES), "the README should install each crate")
    for command in commands:
        run(checkout, *shlex.split(command), "--debug", "--root", root)


def install_from_git(checkout: Path, root: Path) -> None:
    for crate in CRATES:
        source = ("--git", checkout.as_uri(), crate)
        run(root.parent, "cargo", "install", "--locked", *source, "--features", "cli", "--debug", "--root", root)


def package(checkout: Path, target: Path) -> None:
    run(checkout, "cargo", "package", "--all-features", *(f"--package={crate}" for crate in CRATES))
    for crate in CRATES:
        [path] = (target / "package").glob(f"{crate}-*.crate")
        with tarfile.open(path) as archive:
            for name in ("LICENSE-APACHE", "LICENSE-MIT", "README.md"):
                packed = archive.extractfile(f"{path.stem}/{name}")
                require(packed and packed.read() == Path(name).read_bytes(), f"{path.name} has another {name}")


def run_the_readme_example(checkout: Path, crate: Path) -> None:
    examples = re.findall(r"^```rust\n(.*?)^```", README, re.MULTILINE | re.DOTALL)
    require(examples, "the README has no Rust example")
    run(crate.parent, "cargo", "new", "--vcs", "none", crate.name)
    with (crate / "Cargo.toml").open("a") as manifest:
        manifest.write(f'mcf-core = {{ git = "{checkout.as_uri()}" }}\n[profile.dev]\ndebug = false\n')
    # The same versions as ours, so that another crate's new release cannot fail this check.
    shutil.copy("Cargo.lock", crate)
    for example in examples:
        body = re.sub(r"^# ", "", example, flags=re.MULTILINE)
        (crate / "src/main.rs").write_text(f"fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{body}}}\n")
        run(crate, "cargo", "run")


def use_programs(root: Path) -> None:
    evac, mcf, desk = root / "bin/evac", root / "bin/mcf", root / "desk"
    shutil.copytree("docs/example", desk)
    shutil.copy("mcf-core/examples/data/depots.min", desk)
    require(run(desk, mcf, "solve", "depots.min").startswith("s 47\n"), "mcf's optimum")
    require(json.loads(run(desk, evac, "check", "contest.txt", "--json"))["cost"] == 54, "evac's optimum")

    tables = [f"--{table}={table}.csv" for table in ("buildings", "shelters", "plan")]
    run(desk, evac, "check", *tables, "--roads=streets.osm.pbf", "--report=report.html", "--out=out")
    report = (desk / "report.html").read_text()
    require(all(part in report for part in ("<style", "<script", "Town Hall")), "the report is incomplete")
    require((desk / "out/plan.geojson").stat().st_size, "plan.geojson is empty")

    for program, option in ((evac, "buildings"), (mcf, "algorithm")):
        require("Examples:" in run(desk, program, "--help"), f"{program.name} --help has no examples")
        for shell in SHELLS:
            require(option in run(desk, program, "completions", shell), f"{program.name}'s completions for {shell}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        checkout, target = work / "checkout", work / "target"
        os.environ["CARGO_TARGET_DIR"] = str(target)
        copy_checkout(checkout)
        install_as_the_readme_says(checkout, work / "by-path")
        install_from_git(checkout, work / "by-git")
        print("installed from a checkout and from a git URL", flush=True)
        package(checkout, target)
        print("both packages verify, and hold the licences and the README", flush=True)
        run_the_readme_example(checkout, work / "dependent")
        print("a new crate runs the README's example", flush=True)
        shutil.rmtree(checkout)
        shutil.rmtree(target)
        use_programs(work / "by-path")
        use_programs(work / "by-git")
        print("the installed programs work without the checkout")


if __name__ == "__main__":
    main()
