"""Time the export to Coq, and coqc, on the papers' proofs and the gallery's."""

import re
import shlex
import tempfile
from pathlib import Path

from timing import BOUNDLAB, timed

ROOT = Path(__file__).parents[1]


def measure(name: str, proof: Path, folder: Path) -> None:
    target = folder / "export.v"
    export, coq = timed([*BOUNDLAB, "check", proof, "--coq", target]), timed(["coqc", target])
    size = target.stat().st_size // 1000
    print(f"| `{name}` | {size} kB | {export.seconds:.1f} s | {coq.seconds:.1f} s |", flush=True)


def main(folder: Path) -> None:
    print("| proof | Coq file | `check --coq` | `coqc` |\n|---|---|---|---|")
    for path in sorted(ROOT.glob("lps/*/*-proof.json")):
        measure(path.name.removesuffix("-proof.json"), path, folder)
    for path in sorted(ROOT.glob("examples/*.py")):
        # A long command in a docstring goes on after a backslash.
        for command in re.findall(r"\$ boundlab prove (.*)\nproved", path.read_text().replace("\\\n", "")):
            model, *options = shlex.split(command)
            timed([*BOUNDLAB, "prove", ROOT / model, *options, "--cert", folder / "proof.json"])
            measure(path.stem, folder / "proof.json", folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
