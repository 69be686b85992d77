"""Run coqc on a text, and find the proofs to try it on."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT, Outcome

#: What Coq's own real numbers rest on.
REAL_NUMBER_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}
STORED = {path.name.removesuffix("-proof.json"): path for path in sorted(ROOT.glob("lps/*/*-proof.json"))}
LAST_COMMAND = "Print Assumptions theorem.\n"

needs_coq = [pytest.mark.coq, pytest.mark.skipif(not shutil.which("coqc"), reason="coqc is not installed")]


def coqc(text):
    """The time limit only ends a hang. How long an export takes is measured in benchmarks/."""
    Path("export.v").write_text(text, encoding="utf-8")
    done = subprocess.run(["coqc", "-noglob", "export.v"], capture_output=True, text=True, timeout=300)
    return Outcome(done.returncode, done.stdout, done.stderr)


def axioms(printed):
    """The names that Print Assumptions lists. Each begins a line, and its type is indented or follows it."""
    assert printed.startswith("Axioms:\n"), printed
    return set(re.findall(r"(?m)^\S+", printed)) - {"Axioms:"}


def assert_proved(text):
    assert text.endswith(LAST_COMMAND) and "\nTheorem theorem : LP.claim.\n" in text
    outcome = coqc(text)
    assert outcome.status == 0, outcome.err[-2000:]
    assert axioms(outcome.out) <= REAL_NUMBER_AXIOMS


def assert_compiles(text):
    """Quicker, since it leaves out the list of axioms."""
    outcome = coqc(text.removesuffix(LAST_COMMAND))
    assert outcome.status == 0, outcome.err[-2000:]


def joined(texts, shared):
    """Many exports as one file, in which the `shared` paragraphs stand once for all."""
    parts = [*shared]
    for k, text in enumerate(texts):
        own = [part for part in text.removesuffix(LAST_COMMAND).split("\n\n") if part not in shared]
        parts += [f"Module Export{k}.", *own, f"End Export{k}."]
    return "\n\n".join(parts)
