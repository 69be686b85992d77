"""boundlab against QSopt_ex, with HiGHS in doubles as the floor. Exits 1 if any exact values differ.

Usage: python benchmarks/solvers.py [FOLDER OF NETLIB .mps FILES]
"""

import json
import re
import shutil
import statistics
import sys
import tempfile
import warnings
from pathlib import Path

from timing import BOUNDLAB, timed

import boundlab
from boundlab.check.numbers import parse

FAMILIES = [
    ("fibonacci", "m", 400),
    ("ocs", "kmax", 400),
    ("min-index-degree", "d", 300),
    ("half-half", "levels", 127),
]
LARGE = [("fibonacci", "m", 1000), ("ocs", "kmax", 1000)]
HIGHS = "import sys, highspy; h = highspy.Highs(); h.readModel(sys.argv[1]); h.run()"
NETLIB = Path(__file__).parents[2] / "shared" / "lp-files" / "netlib"


def compare(lp: boundlab.LP, folder: Path) -> tuple[float, float, float]:
    """The seconds of boundlab and of QSopt_ex on one exported file, and of HiGHS on its decimal form."""
    exact, rounded, answer = folder / "exact.lp", folder / "rounded.lp", folder / "answer.sol"
    boundlab.export(lp, exact)
    with warnings.catch_warnings(action="ignore"):
        boundlab.export(lp, rounded, decimals=True)
    ours = timed([*BOUNDLAB, "solve", exact, "--json"])
    theirs = timed(["esolver", "-L", "-O", answer, exact])
    found = re.search(r"Value = (\S+)", answer.read_text())
    if not found or parse(found[1]) != parse(json.loads(ours.output)["value"]):
        raise SystemExit(f"{lp.name}: the exact values differ")
    return ours.seconds, theirs.seconds, timed([sys.executable, "-c", HIGHS, rounded]).seconds


def show(label: str, ours: float, theirs: float, floor: float) -> None:
    print(f"| {label} | {ours:.2f} s | {theirs:.2f} s | {theirs / ours:.2f} | {floor:.2f} s |", flush=True)


def main(netlib: Path, folder: Path) -> None:
    print("| LP | boundlab | QSopt_ex | ratio | HiGHS, in doubles |\n|---|---|---|---|---|")
    ratios = []
    for name, parameter, value in FAMILIES:
        times = compare(boundlab.load(name, {parameter: value}), folder)
        show(f"`{name}` {parameter}={value}", *times)
        ratios.append(times[1] / times[0])
    print(f"| geometric mean | | | {statistics.geometric_mean(ratios):.2f} | |")
    files = {path.stem: compare(boundlab.load(path), folder) for path in sorted(netlib.glob("*.mps"))}
    for name, times in files.items():
        show(f"`{name}`", *times)
    if files:
        show(f"the {len(files)} Netlib files", *map(sum, zip(*files.values())))
        print(f"\nQSopt_ex is faster on {sum(ours > theirs for ours, theirs, _ in files.values())} of them.")
    else:
        print(f"\nNetlib was skipped: {netlib} has no .mps files.")
    for name, parameter, value in LARGE:
        run = timed([*BOUNDLAB, "solve", name, "-p", f"{parameter}={value}"])
        print(f"`{name}` {parameter}={value}: {run.seconds:.1f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    if not shutil.which("esolver"):
        raise SystemExit("this needs QSopt_ex's esolver, from Debian's package qsopt-ex")
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]) if len(sys.argv) > 1 else NETLIB, Path(scratch))
