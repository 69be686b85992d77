import ast
import re
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest
from support import ROOT, python, write

import boundlab
from boundlab import papers

# A module may import only from its own part and from lower layers.
LAYERS = [
    ["check"],
    ["alarms", "errors", "importing", "process_state"],
    ["limits", "shipping", "stops"],
    ["workers"],
    ["markup", "output", "parallel"],
    ["coq", "model", "settings"],
    ["instance"],
    ["formats"],
    ["solvers"],
    ["auditing", "online", "proofs"],
    ["adversaries", "explore", "tabular"],
    ["claims"],
    ["papers"],
    ["lookup", "report"],
    ["api"],
    ["cli"],
    ["__init__", "__main__"],
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
SOURCES = sorted((ROOT / "boundlab").rglob("*.py"))


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def part_of(path):
    return path.relative_to(ROOT / "boundlab").parts[0].removesuffix(".py")


def test_imports_point_one_way():
    for path in (path for path in SOURCES if part_of(path) != "papers"):
        used = {name.split(".")[1] for name in imports(path) if name.startswith("boundlab.")}
        assert all(LEVEL[other] < LEVEL[part_of(path)] for other in used - {part_of(path), "__version__"}), (
            path
        )


def file_of(name):
    """The file that an imported name comes from."""
    stem = ROOT.joinpath(*name.split("."))
    found = [path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()]
    return found[0] if found else file_of(name.rpartition(".")[0])


def test_no_files_import_each_other_in_a_circle():
    """An import counts even within a function, or for the type checker alone."""
    graph = {
        path: {file_of(name) for name in imports(path) if name.partition(".")[0] == "boundlab"}
        for path in SOURCES
    }
    assert ROOT / "boundlab/model/program.py" in graph[ROOT / "boundlab/model/family.py"]
    TopologicalSorter(graph).prepare()


def test_the_checker_imports_only_the_standard_library():
    names = {name for path in SOURCES if part_of(path) == "check" for name in imports(path)}
    assert all(
        name.startswith("boundlab.check.") or name.split(".")[0] in sys.stdlib_module_names for name in names
    )


def test_a_paper_uses_only_the_public_api():
    public = {"boundlab", *(f"boundlab.{name}" for name in boundlab.__all__)}
    for key in papers.KEYS:
        own = papers.paper(key).__name__
        for path in ROOT.joinpath(*own.split(".")).rglob("*.py"):
            used = {name for name in imports(path) if name.startswith("boundlab")}
            assert {name for name in used if not name.startswith(own + ".")} <= public, path


def test_every_paper_has_the_same_names():
    folders = {path.parent for path in (ROOT / "boundlab" / "papers").glob("*/*.py")}
    assert {folder.name.replace("_", "-") for folder in folders} == set(papers.KEYS)
    for folder in folders:
        names = {path.relative_to(folder).parts[0] for path in folder.rglob("*.py")}
        assert sorted(name.removesuffix(".py") for name in names) == [
            "__init__", "algorithms", "claims", "instances", "lemmas", "programs"
        ], folder  # fmt: skip


def test_every_public_name_and_every_offered_name_loads():
    assert all(getattr(boundlab, name).__doc__ for name in boundlab.__all__)
    for part in ("programs", "algorithms", "instances"):
        offered = [name for key in papers.KEYS for name in getattr(papers.paper(key), part.upper())]
        assert len(set(offered)) == len(offered) and all(papers.find(part, name) for name in offered)


@pytest.mark.parametrize("command", ["--help", "check c.json", "solve a.lp"])
def test_quick_commands_import_nothing_heavy(command):
    boundlab.solve(write("a.lp", "max\n x\nst\n x <= 1\nend\n")).save("c.json")
    outcome = python("-X", "importtime", "-m", "boundlab", *command.split())
    loaded = {line.split("|")[-1].strip() for line in outcome.err.splitlines()}
    assert outcome.status == 0 and "typer" in loaded
    assert not loaded & {"sympy", "scipy", "matplotlib", "pydantic"}


def imported_files(path, seen):
    """The file, and every file of boundlab that it imports on loading, apart from the packages' own."""
    if path not in seen:
        seen.add(path)
        package = ".".join(path.relative_to(ROOT).parts[:-1])
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.ImportFrom) and node.level:
                stem = ROOT.joinpath(
                    *resolve_name("." * node.level + (node.module or ""), package).split(".")
                )
                imported_files(stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py"), seen)
    return seen


def test_the_docs_list_every_line_that_a_proof_trusts():
    rows = re.findall(r"(?m)^\| `([\w/]+\.py)` \| (\d+) \|", (ROOT / "docs" / "trust.md").read_text())
    listed, home = {name: int(lines) for name, lines in rows}, ROOT / "boundlab"
    trusted = imported_files(
        home / "check/proof/__init__.py", {home / "check/files.py", home / "check/__main__.py"}
    )
    # These can only leave an expression as it was written, warn or refuse.
    safeguards = {home / "model/assumptions.py", home / "model/sympy_guard.py"}
    for name in ("model/family.py", "proofs/statement.py"):
        trusted = imported_files(home / name, trusted | safeguards) - safeguards
    assert listed == {
        path.relative_to(home).as_posix(): len(path.read_text().splitlines()) for path in trusted
    }
