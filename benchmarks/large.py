"""The LPs that papers publish, each beside a hand-written floating model, and two hard public LPs.

Usage: python benchmarks/large.py [PART ...], where a part is exact, enclose, hard or rough. Exits 1 if a
value differs from its baseline's. Every certificate is also checked by a process of its own.
"""

import json
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from timing import BOUNDLAB, Timed, timed

HERE = Path(__file__).parent
EXAMPLES, HARD = HERE.parent / "examples", HERE.parents[1] / "shared" / "lp-files" / "hard"
SIZES = [("tang_zhang", "n", 100), ("jms", "k", 200), ("mahdian_yan", "n", 30)]


def certified(folder: Path, model: object, *options: object) -> tuple[dict, Timed, Timed]:
    """The certificate's fields, the solve that wrote it, and the check of it alone."""
    path = folder / "certificate.json"
    solve = timed([*BOUNDLAB, "solve", model, *options, "--cert", path])
    check = timed([sys.executable, "-S", "-m", "boundlab.check", path])
    with path.open() as file:
        # The LP is left unread, since a child's peak memory counts what this process holds.
        lines = [line.strip(" ,\n") for line in file if line.startswith((' "value"', ' "lower"', ' "upper"'))]
    return json.loads(f"{{{','.join(lines)}}}") | {"size": path.stat().st_size / 1e6}, solve, check


def exact(folder: Path) -> None:
    print("| LP | optimum | solve | peak memory | check | baseline | (solve + check) / baseline | size |")
    for name, parameter, size in SIZES:
        baseline = timed([sys.executable, HERE / "baselines.py", name, size])
        found, solve, check = certified(folder, f"{EXAMPLES / name}.py:F", "-p", f"{parameter}={size}")
        if abs((value := float(Fraction(found["value"]))) - float(baseline.output)) > 1e-7:
            raise SystemExit(f"{name}: the value differs from the baseline's")
        print(
            f"| `{name}` {parameter}={size} | {value:.10f} | {solve.seconds:.0f} s "
            f"| {solve.megabytes:,.0f} MB | {check.seconds:.0f} s | {baseline.seconds:.0f} s "
            f"| {(solve.seconds + check.seconds) / baseline.seconds:.2f} | {found['size']:.0f} MB |",
            flush=True,
        )


def _enclosed(folder: Path, name: str, *options: str) -> None:
    found, solve, check = certified(folder, f"{EXAMPLES / name}.py:F", "--enclose", *options)
    low, high = (
        f"{float(Fraction(found[side])):.15f}" if side in found else "" for side in ("lower", "upper")
    )
    cost = f"{solve.seconds:.0f} s | {solve.megabytes:,.0f} MB | {check.seconds:.1f} s"
    print(f"| `{name}` {' '.join(options)} | {low} | {high} | {cost} |", flush=True)


def enclose(folder: Path) -> None:
    _enclosed(folder, "fhtz_irrational")
    _enclosed(folder, "tang_zhang", "-p", "n=100")


def rough(folder: Path) -> None:
    _enclosed(folder, "mahdian_yan", "-p", "n=50", "--side", "lower", "--tolerance", "3e-4")


def hard(folder: Path) -> None:
    for path in sorted(HARD.glob("*.mps.gz")):
        run = timed([*BOUNDLAB, "solve", path])
        print(f"`{path.name}`: {run.seconds:.1f} s, {run.output.splitlines()[0]}", flush=True)
    if not HARD.is_dir():
        print(f"The hard LPs were skipped: there is no {HARD}.")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (exact, enclose, hard, rough)}
    with tempfile.TemporaryDirectory() as scratch:
        for wanted in sys.argv[1:] or parts:
            parts[wanted](Path(scratch))
