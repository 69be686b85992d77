from fractions import Fraction
from pathlib import Path

import pytest
from support import ROOT, cli, python

import boundlab
from boundlab import papers


def stored(pattern):
    """Only the papers' folders are `write.py`'s."""
    return sorted(path for key in papers.KEYS for path in (ROOT / "lps" / key).glob(pattern))


def behaviour(path):
    """A table's states may be numbered in any order, so it is compared by its class and by what it does."""
    table = boundlab.verify(path)
    run = boundlab.run(table.algorithm(), "random", {"edges": 300}).state
    return table.statement.partition(" is ")[2], [run.fraction(edge) for edge in run.edges]


@pytest.mark.slow
def test_the_folder_is_current():
    """An LP may have several optimal solutions, so its certificate is checked and not compared."""
    assert python(ROOT / "lps" / "write.py", "fresh").status == 0
    names = sorted(path.relative_to("fresh") for path in Path("fresh").glob("*/*"))
    assert names == [path.relative_to(ROOT / "lps") for path in stored("*")], "make lps"
    for path in stored("*-table.json*"):
        assert behaviour(path) == behaviour("fresh" / path.relative_to(ROOT / "lps")), "make lps"
    for name in (name for name in names if name.suffix == ".lp"):
        assert (ROOT / "lps" / name).read_text() == Path("fresh", name).read_text(), "make lps"
        assert boundlab.check_file(
            ROOT / "lps" / name.with_suffix(".json"), boundlab.load(name.stem).to_dict()
        )


def test_each_stored_table_holds():
    tables = stored("*-table.json*")
    assert len(tables) >= 7 and all(map(boundlab.check_file, tables))


def test_each_stored_proof_holds_and_is_about_its_family():
    proofs = stored("*-proof.json")
    assert len(proofs) >= 8
    for path in proofs:
        assert cli("check", path, "--model", path.name.removesuffix("-proof.json")).status == 0, path


def test_each_stored_table_proves_its_ratio():
    tables = {path.name.partition("-table")[0]: boundlab.verify(path) for path in stored("*-table.json*")}
    assert all(table.proved for table in tables.values())
    assert {name for name, table in tables.items() if table.lossless} == {"growing-tree", "forest"}
    assert {name: table.ratio for name, table in tables.items()} == {
        "min-index": Fraction(2, 3),
        "bounded-degree": Fraction(4, 7),
        "half-half": boundlab.solve("half-half-capped").value,
        "water-level": Fraction(3, 4),
        "growing-tree": Fraction(2, 3),
        "forest": Fraction(5, 8),
        "perfect-correlation": Fraction(5, 9),
    }
    assert cli("check", ROOT / "lps" / "free-disposal" / "forest-table.json.gz").status == 0
