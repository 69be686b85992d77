"""The export to Coq, as far as it can be tested without Coq. The rest is in tests/coq."""

import json
import re
from pathlib import Path

import pytest
from proof_files import changed, have, with_lemmas
from support import ROOT, cli, python, write
from sympy import Sum, symbols

import boundlab
from boundlab import Family, InputError, check_certificate, export, prove
from boundlab.coq import coq_text
from boundlab.coq.script import words

SAMPLES = ROOT / "tests" / "version-1"
DEGREE = ROOT / "lps" / "edge-arrival" / "min-index-degree-proof.json"


def statement(text):
    return text[text.index("Module LP.") : text.index("End LP.")]


def test_every_way_to_ask_gives_the_same_file(each_proof_once):
    assert cli("prove", "min-index-degree", "--coq", "a.v", "--cert", "a.json").status == 0
    assert cli("check", "a.json", "--coq", "b.v", "--model", "min-index-degree").out.endswith("wrote b.v\n")
    assert cli("export", "a.json", "--to", "c.v").status == 0
    export(proof := prove("min-index-degree"), "d.v")
    assert {Path(f"{name}.v").read_text() for name in "abcd"} == {proof.coq()}


def test_a_proof_may_come_through_a_pipe():
    outcome = python("-m", "boundlab", "check", "/dev/stdin", "--coq", "a.v", input=DEGREE.read_text())
    assert outcome.status == 0 and Path("a.v").read_text() == coq_text(json.loads(DEGREE.read_text()))


def test_the_docs_show_the_real_statement():
    (shown,) = re.findall(r"(?s)```coq\n(.*?)```", (ROOT / "docs" / "coq.md").read_text())
    assert statement(coq_text(json.loads(DEGREE.read_text()))) == f"Module LP.\n\n{shown}\n"


def test_nothing_is_assumed_and_only_the_standard_library_is_loaded():
    text = coq_text(json.loads(DEGREE.read_text()))
    assert not words(text) & {"Admitted", "admit", "Axiom", "Parameter", "Conjecture", "Checking", "Load"}
    assert re.findall(r"(?m)^.*\bRequire\b", text) == ["From Coq Require"]


@pytest.mark.parametrize(
    "claim, sense, parts",
    [
        ({"at_most": 2}, "maximize", ["objective x <= value"]),
        ({"at_least": "1/2"}, "maximize", ["objective x >= value"]),
        ({"at_most": 2}, "minimize", ["objective x <= value"]),
        ({"value": 0}, "minimize", ["objective x >= value", "objective x = value"]),
    ],
)
def test_a_claim_has_the_sides_that_were_proved(claim, sense, parts):
    family = Family("unit")
    getattr(family, sense)(family.variable("x", upper=1))
    text = statement(prove(family, **claim).coq())
    assert re.findall(r"objective x \S+ value", text) == parts
    reaches = "value" in claim or ("at_least" in claim) == (sense == "maximize")
    assert ("exists (x : R), feasible x" in text) == reaches


def test_names_stay_text():
    family, i = Family('a *) Axiom cheat : False. (* "\nb'), symbols("fun")
    x = family.variables("value", (i, 1, n := family.parameter("R", at_least=1)))
    family.require("*) True \\/ (*", x[i] <= 1, (i, 1, n))
    family.maximize(Sum(x[i], (i, 1, n)))
    text = prove(family).coq()
    assert (
        "cheat" in text
        and not words(text) & {"cheat", "Axiom"}
        and "\\/" not in re.sub(r"\(\*.*", "", statement(text))
    )
    assert "(forall fun' : Z, 1 <= fun' <= R' -> value' fun' <= 1)" in text


@pytest.mark.parametrize(
    "name, cause",
    [
        ("optimal.json", "a boundlab-certificate, not a proof file. VIPR"),
        ("compact.json", "a boundlab-compact-certificate, not"),
        ("adversary.json", "a boundlab-certificate, not"),
        ("enclosure.json", "a boundlab-enclosure, not"),
        ("table.json", "a boundlab-table, not"),
        ("edge.jsonl", "a run, not"),
    ],
)
def test_what_is_no_proof_file_is_refused_by_name(name, cause):
    outcome = cli("check", SAMPLES / name, "--coq", "out.v")
    assert outcome.status == 2 and f"{name}: this cannot be exported to Coq: it is {cause}" in outcome.err
    assert not Path("out.v").exists()


def test_a_large_lp_of_one_size_is_refused_and_its_certificate_is_kept():
    outcome = cli("prove", "growing-trees", "-p", "n=60", "--coq", "out.v", "--cert", "out.json")
    assert outcome.status == 2 and outcome.out.startswith("proved") and "VIPR" in outcome.err
    document = cli("prove", "growing-trees", "-p", "n=60", "--coq", "out.v", "--json").json
    assert document["proved"] and "cannot be exported" in document["error"]
    assert boundlab.check_file("out.json") and not Path("out.v").exists()


@pytest.mark.parametrize(
    "document, cause",
    [
        (
            with_lemmas(have("10**4000 > 0", "any(10**4000 - 1)*0 + 10**4000")),
            "a number of over 4,000 digits",
        ),
        (with_lemmas(have("Sum(1, (k, 1, 9000)) == 9000", "0")), "a sum of fixed length is too long"),
    ],
)
def test_a_proof_past_a_limit_is_refused_by_name(document, cause):
    assert check_certificate(document)
    with pytest.raises(InputError, match=f"cannot be exported to Coq: .*{cause}"):
        coq_text(document)


def test_a_translation_that_grows_too_long_is_refused(monkeypatch):
    monkeypatch.setattr("boundlab.coq.scope.MAX_CHARACTERS", 5000)
    with pytest.raises(InputError, match="over 5,000 characters"):
        export(DEGREE, "out.v")


def test_a_long_file_gets_a_warning(monkeypatch):
    monkeypatch.setattr("boundlab.coq._LONG", 5000)
    with pytest.warns(UserWarning, match="coqc may take minutes"):
        export(DEGREE, "out.v")


def test_a_long_number_gets_a_warning():
    family = Family("long")
    family.maximize(family.variable("x", upper=10**600))
    with pytest.warns(UserWarning, match="long numbers"):
        export(prove(family), "out.v")


def test_a_name_cannot_look_like_the_end_of_its_comment():
    family = Family("a ∗)" + " " * 200 + "Module LP.")
    x = family.variable("x")
    family.require("floor ⁎) (x >= 1) /\\ (⁎ row spare", x <= 1)
    family.maximize(x)
    text = prove(family).coq()
    assert text.startswith("(* A theorem on the LP a ?? Module LP.. *)\n")
    assert "  (* row floor ?? ?x ?= 1? ?? ?? row spare *)\n" in text


def test_the_proof_file_is_never_written_over():
    write("proof.v", DEGREE.read_text())
    assert cli("check", "proof.v", "--coq", "./proof.v").status == 2
    assert cli("export", "proof.v", "--to", "proof.v").status == 2
    assert Path("proof.v").read_text() == DEGREE.read_text()


def test_no_file_is_written_without_a_valid_proof():
    write("out.v", "earlier work")
    forged = write("forged.json", json.dumps(changed(json.loads(DEGREE.read_text()), {"claim/value": "1"})))
    assert cli("check", forged, "--coq", "out.v").status == 1
    assert cli("export", forged, "--to", "out.v").status == 1
    assert cli("check", DEGREE, "--coq", "out.v", "--model", "fibonacci").status == 1
    assert cli("prove", "min-index-degree", "--value", "1/2", "--coq", "out.v").status == 1
    assert Path("out.v").read_text() == "earlier work"


@pytest.mark.parametrize(
    "arguments, advice",
    [
        (["prove", DEGREE, "--coq", "out.v"], "use `check "),
        (["export", "fibonacci", "--to", "out.v"], "use `prove --coq`"),
        (["export", DEGREE, "--to", "out.v", "--dual"], "no parameters or options"),
        (["check", DEGREE, "--coq", "out.json"], "must end in .v"),
        (["prove", "fibonacci", "--coq", ""], "must end in .v"),
        (["prove", "fibonacci", "--coq", "out.v", "--cert", "out.v"], "named for two outputs"),
        (["export", ROOT / "lps/ocs/ocs.lp", "--to", "out.v"], "it is not a proof file"),
        (["export", "missing.json", "--to", "out.v"], "missing.json: No such file"),
    ],
)
def test_a_wrong_request_says_what_to_do(arguments, advice):
    outcome = cli(*arguments)
    assert outcome.status == 2 and advice in outcome.err and not Path("out.v").exists()


@pytest.mark.parametrize("name, warned", [("min-index.v", True), ("8.v", True), ("a-b/c_8.v", False)])
def test_a_name_that_coq_would_refuse_gets_a_warning(name, warned):
    outcome = cli("check", ROOT / "lps/edge-arrival/min-index-paths-proof.json", "--coq", name)
    assert outcome.status == 0 and Path(name).is_file() and ("coqc refuses" in outcome.err) == warned


def test_the_report_links_a_coq_file_for_each_proof():
    family = Family("2 small-ones")
    family.maximize(family.variable("x", upper=1))

    @boundlab.claim("mine/a", published="1")
    def twice(evidence):
        """It is 1."""
        evidence.prove(family, 1)
        evidence.prove(family, at_most=2)
        evidence.attach(
            "forged-proof.json", json.dumps(changed(prove(family).certificate(), {"claim/value": "2"}))
        )
        evidence.scope("all", complete=True)

    boundlab.reproduce(twice, out="out")
    links = re.findall(r'href="([^"]*)"[^>]*>proof in Coq<', Path("out/index.html").read_text())
    assert sorted(links) == ["mine-a/proof_2_small_ones.v", "mine-a/proof_2_small_ones_2.v"]
    assert {Path("out", link).read_text() for link in links} == {
        prove(family, 1).coq(),
        prove(family, at_most=2).coq(),
    }
