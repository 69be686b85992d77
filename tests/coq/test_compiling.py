"""Coq accepts the exports, and refuses them once they state something else."""

import json
import re
from pathlib import Path

import pytest
from coq_runs import (
    REAL_NUMBER_AXIOMS,
    STORED,
    assert_compiles,
    assert_proved,
    axioms,
    coqc,
    joined,
    needs_coq,
)
from gallery import PROVED
from proof_files import changed
from random_families import SEEDS, random_family
from support import ROOT, cli, slow
from sympy import Eq, Ne, Piecewise, Sum, symbols

from boundlab import Family, check_certificate, prove
from boundlab.coq import coq_text
from boundlab.coq.script import LEMMAS, Piece, library
from boundlab.coq.steps import Translator

pytestmark = needs_coq

LIBRARY = "vocabulary", *LEMMAS
UNUSUAL = sorted(Path(__file__).with_name("proofs").glob("*.json"))


def stored(name):
    return json.loads(STORED[name].read_text())


@pytest.mark.parametrize("name", STORED)
def test_the_papers_proofs(name):
    assert cli("check", STORED[name], "--coq", "stored.v").status == 0
    assert_proved(Path("stored.v").read_text())


@pytest.mark.parametrize("name", PROVED)
def test_the_gallerys_statements(name):
    model, *options = PROVED[name]
    assert cli("prove", ROOT / model, *options, "--coq", "fresh.v").status == 0
    assert_proved(Path("fresh.v").read_text())


def test_no_list_is_empty():
    assert {"fibonacci", "growing-trees", "min-index-degree", "ocs"} <= STORED.keys()
    assert len(PROVED) >= 9


@pytest.mark.parametrize("start", [0, 5, slow(10), slow(15)])
def test_the_random_families(start):
    proofs = [prove(random_family(seed)) for seed in SEEDS[start : start + 5]]
    assert sum(map(bool, proofs)) >= 3
    for proof in filter(None, proofs):
        assert_compiles(proof.coq())


@pytest.mark.parametrize("part", range(2))
def test_unusual_proofs(part, monkeypatch):
    """They use each rule and axiom in ways that the prover does not, and most prove only their lemmas."""
    keep = Translator._keep

    def keep_even_if_unused(self, name, lemma, proof):
        keep(self, name, lemma, proof)
        use = "Check" if self.scope is self.scope.root else "pose proof"
        self.scope.pieces.append(Piece((), f"{use} {self.names[name]}."))

    monkeypatch.setattr(Translator, "_keep", keep_even_if_unused)
    documents = [json.loads(path.read_text()) for path in UNUSUAL[part::2]]
    assert len(documents) > 15 and all(map(check_certificate, documents))
    assert_compiles(joined(map(coq_text, documents), [piece.text for piece in library(*LIBRARY)]))


def test_rows_with_conditions():
    family, (i, j, k) = Family("conditions"), symbols("i j k")
    n = family.parameter("n", at_least=2)
    x, pairs = family.variables("x", (i, 1, n)), ((i, 1, n), (j, 1, n))
    y = family.variables("y", *pairs, where=Ne(i, j))
    family.maximize(Sum(x[i], (i, 1, n)))
    family.require("pair", x[i] + x[j] <= 1, *pairs, Ne(i, j))
    family.require("either", x[i] + y[i, j] <= 3, *pairs, Ne(i, j) & ((i < 3) | (j > 1)))
    sums = Sum(y[i, k], (k, 1, n)) + Piecewise((x[i], i < j), (2 * x[j], True))
    family.require("sums", sums >= -n, *pairs, (i < j) & Ne(j, 3))
    family.require("large", Eq(y[1, 2], 0), where=n > 4)
    dual = dict.fromkeys(family.rows, 0) | {"pair": "1/(2*(n - 1))"}
    proof = prove(family, "n/2", primal={"x": "1/2", "y": 0}, dual=dual)
    assert "1 <= j <= n -> i <> j :> R -> x i + x j <= 1)" in (text := proof.coq())
    assert_compiles(text)
    assert coqc(text.replace("i <> j :> R -> x i + x j", "i < j -> x i + x j")).status == 1


def test_the_whole_library_compiles_and_an_admitted_lemma_would_be_seen():
    parts = library(*LIBRARY)
    cheat = "Lemma cheat : 1 < 0. Admitted.\nPrint Assumptions cheat.\n"
    outcome = coqc("\n".join([*(piece.text for piece in parts), cheat]))
    assert outcome.status == 0, outcome.err
    assert axioms(outcome.out) - REAL_NUMBER_AXIOMS == {"cheat"}


@pytest.mark.parametrize(
    "old, new",
    [
        (r"(Definition value .*)\.\n", r"\1 + 1 / 1000.\n"),
        (r"(Definition value .*)\(d - 1\)", r"\1d"),
        (r"d >= 1\.", "d >= 0."),
        (r"p i / 2", "p i / 3"),
    ],
    ids=["a larger value", "another exponent", "more parameters", "another row"],
)
def test_an_edited_statement_fails(old, new):
    text, count = re.subn(old, new, coq_text(stored("min-index-degree")), count=1)
    outcome = coqc(text)
    assert count == 1 and outcome.status == 1
    # The statement itself is well formed; it is its proof that fails.
    assert int(re.findall(r"line (\d+)", outcome.err)[-1]) > text[: text.index("End LP.")].count("\n") + 1


@pytest.mark.parametrize("changes", [{"claim/value": "3/4"}, {"claim/value": "1/2", "primal/c": "1/2"}])
def test_coq_refuses_a_false_theorem_even_if_our_checker_is_skipped(changes):
    outcome = coqc(coq_text(changed(stored("min-index-paths"), changes)))
    assert outcome.status == 1 and "Error" in outcome.err
