"""Holds the source to docs/architecture.md: its floors, its list of modules, and no loop of imports."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
Module = tuple[str, ...]

# Within a floor that it stands on, the checker may import these alone: answers, and their residual graphs.
CHECKER_MAY_USE = {
    "blocks": {"adjacency"},
    "solve": set[str](),
    "transport": {"allocation", "costs", "limits", "problem", "residual"},
    "matrix": {"answer"},
    "discrete": set[str](),
    "dynamic": {"answer", "problem"},
}
# Writers solve nothing.
WRITERS, SOLVERS = {"write", "report"}, {"model", "audit"}


def leaves(tree: str) -> Iterator[str]:
    """The paths of a `use` tree."""
    nested = re.fullmatch(r"([^{]*)\{(.*)\}", tree.strip(), re.DOTALL)
    if not nested:
        yield tree.strip()
        return
    depth, start = 0, 0
    for at, letter in enumerate(nested[2] + ","):
        depth += (letter == "{") - (letter == "}")
        if letter == "," and depth == 0:
            yield from (nested[1] + leaf for leaf in leaves(nested[2][start:at]) if leaf)
            start = at + 1


@dataclass
class Crate:
    code: dict[Module, str]

    @staticmethod
    def read(source: Path) -> "Crate":
        code = {}
        for file in source.rglob("*.rs"):
            parts = file.relative_to(source).with_suffix("").parts
            if parts[0] != "bin" and parts[-1] != "tests":
                text = re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0]
                code[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = re.sub(r"(?m)^\s*//.*", "", text)
        return Crate(code)

    def uses(self, module: Module, visibility: str) -> Iterator[str]:
        for tree in re.findall(rf"(?m)^\s*{visibility}use ([^;]*);", self.code[module]):
            yield from leaves(tree)

    def home(self, module: Module, path: str) -> Module | None:
        """The module that defines what `path` names, through any re-exports. `None` for another crate."""
        words = path.split(" as ")[0].split("::")
        if words[0] not in ("crate", "super", "self") and (*module, words[0]) not in self.code:
            return None
        for at, word in enumerate(words):
            if word in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[word]
            elif (*module, word) in self.code:
                module = (*module, word)
            else:
                for alias in self.uses(module, r"(?:pub\S* |pub\(in \S+ )?"):
                    if re.split("::| as ", alias)[-1] == word and alias != path:
                        return self.home(module, "::".join([alias.split(" as ")[0], *words[at + 1 :]]))
                break
        return module

    def imports(self) -> Iterator[tuple[Module, Module]]:
        """Who imports from whom. A public re-export only keeps a released path, and is no import."""
        for module, text in self.code.items():
            body = re.sub(r"(?m)^\s*(pub\S* |pub\(in \S+ )?use [^;]*;|pub\(in [^)]*\)", "", text)
            inline = re.findall(r"\b(?:crate|super)(?:::\w+)+", body)
            for path in [*self.uses(module, r"(?:pub\([^)]*\) )?"), *inline]:
                if module and (home := self.home(module, path)):
                    yield module, home


def faults(crate: Crate, plan: dict[str, str]) -> Iterator[str]:
    """`plan` has the text about each floor, from the top down."""
    for module in sorted(crate.code):
        if len(module) in (1, 2) and f"`{module[-1]}`" not in plan.get(module[0], ""):
            yield f"architecture.md does not list {'/'.join(module)}"
    yield from (f"architecture.md lists {floor}, which is not there" for floor in plan if (floor,) not in crate.code)

    depth = {floor: at for at, floor in enumerate(plan)}
    siblings: dict[Module, set[Module]] = defaultdict(set)
    for user, used in sorted(set(crate.imports())):
        what = f"{'/'.join(user)} imports {'/'.join(used)}"
        if depth.get(used[0], len(plan)) < depth.get(user[0], 0):
            yield f"{what}, from a higher floor"
        elif user[0] == "certificate" and not set(used[1:2]) <= CHECKER_MAY_USE.get(used[0], set(used)):
            yield f"{what}, which the solvers use"
        elif user[0] in WRITERS and used[0] in SOLVERS:
            yield f"{what}, but writers solve nothing"
        elif fork := next((at + 1 for at, (a, b) in enumerate(zip(user, used, strict=False)) if a != b), 0):
            siblings[user[:fork]].add(used[:fork])
    while True:
        try:
            TopologicalSorter(siblings).prepare()
            return
        except CycleError as error:
            loop = error.args[1][::-1]
            yield "a loop of imports: " + " → ".join("/".join(module) for module in loop)
            siblings[loop[0]].remove(loop[1])


def floors(page: str, crate: str) -> dict[str, str]:
    section = page.split(f"\n## {crate}\n")[1].split("\n## ")[0]
    return {match[1]: match[0] for match in re.finditer(r"(?ms)^### `(\w+)`.*?(?=^### |\Z)", section)}


def finds_planted_faults() -> bool:
    code: dict[Module, str] = {(): "pub use top::Item;", ("top",): "", ("low",): ""}
    code |= {("low", "a"): "use crate::Item;\nuse super::b::B;", ("low", "b"): "fn f() { super::a::g() }"}
    found = "\n".join(faults(Crate(code), {"top": "`top`", "low": "`low` `a`"}))
    return all(fault in found for fault in ("not list low/b", "low/a imports top, from a higher", "a loop"))


def main() -> None:
    if not finds_planted_faults():
        sys.exit("the check itself is broken")
    page = (ROOT / "docs/architecture.md").read_text()
    found = [
        f"{name}: {fault}"
        for name in ("mcf-core", "evac-adapter")
        for fault in faults(Crate.read(ROOT / name / "src"), floors(page, name))
    ]
    sys.exit("\n".join(found) or print("the source follows architecture.md"))


if __name__ == "__main__":
    main()
