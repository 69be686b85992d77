"""Runs of a million edges, the searches, and `reproduce`, each as a whole process."""

import json
import random
import sys
import tempfile
from pathlib import Path

from timing import BOUNDLAB, timed

PARSE = "import json, sys\nfor line in open(sys.argv[1]): json.loads(line)"
PARENTS = {"path": lambda k: k - 1, "star": lambda k: 0, "random tree": random.Random(0).randrange}
COMMANDS = [
    "reproduce",
    "prove min-index-degree",
    "prove ocs-infinite",
    "prove fibonacci",
    "attack forest --edges 7",
    "verify forest",
    "verify bounded-degree -p d=8",
    "design --graphs growing-tree --grid 100",
    "adversary --graphs growing-tree --edges 7 --max-degree 3",
]


def main(folder: Path) -> None:
    edges, trace = folder / "edges.txt", folder / "run.jsonl"
    print("| shape | edges | run | peak | check | peak | check / `json` |\n|---|---|---|---|---|---|---|")
    for shape, parent in PARENTS.items():
        for size in (10**5, 10**6):
            edges.write_text("".join(f"{parent(k)} {k}\n" for k in range(1, size + 1)))
            run = timed([*BOUNDLAB, "run", "growing-tree", edges, "--trace", trace, "--json"])
            check = timed([*BOUNDLAB, "check", trace, "--json"])
            if json.loads(run.output)["certified"] != json.loads(check.output)["certified"]:
                raise SystemExit("the run and its check disagree")
            parsing = timed([sys.executable, "-c", PARSE, trace])
            cells = [f"{t.seconds:.1f} s | {t.megabytes:,.0f} MB" for t in (run, check)]
            print(
                f"| {shape} | {size:,} | {' | '.join(cells)} | {check.seconds / parsing.seconds:.1f} |",
                flush=True,
            )
    print()
    for command in COMMANDS:
        print(f"`{command}`: {timed([*BOUNDLAB, *command.split()]).seconds:.1f} s", flush=True)
    failing = "attack forest -p repair=false --edges 12"
    print(f"`{failing}`: {timed([*BOUNDLAB, *failing.split()], status=1).seconds:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
