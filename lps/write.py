"""Rewrite the papers' folders: each family with its certificate, the proofs, and the algorithms' tables."""

import sys
from pathlib import Path
from typing import Any

import boundlab
from boundlab import papers

INFINITE = {"ocs-infinite"}
PROVED = (
    "min-index-paths", "min-index-forest", "min-index-degree", "fibonacci", "growing-trees", "ocs",
    "ocs-infinite", "departure",
)  # fmt: skip
#: Each algorithm that has a table, at its default parameters, with what `verify` needs beside its name.
TABLES: dict[str, dict[str, Any]] = {
    "min-index": {"algorithm": "min-index-on-paths"},
    "bounded-degree": {},
    "half-half": {},
    "water-level": {},
    "growing-tree": {},
    "forest": {},
    "perfect-correlation": {"online_degree": 3},
}
LARGEST_PLAIN = 100_000


def write_all(folder: Path) -> None:
    for name, paper in papers.offered("programs").items():
        if name not in INFINITE:
            lp = boundlab.load(name)
            boundlab.export(lp, folder / paper / f"{name}.lp")
            boundlab.solve(lp).save(folder / paper / f"{name}.json")
        if name in PROVED:
            boundlab.prove(name).save(folder / paper / f"{name}-proof.json")
    for name, options in TABLES.items():
        table = boundlab.verify(**{"algorithm": name} | options)
        ending = ".json.gz" if len(table.text()) > LARGEST_PLAIN else ".json"
        table.save(folder / papers.offered("algorithms")[name] / f"{name}-table{ending}")


if __name__ == "__main__":
    write_all(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
