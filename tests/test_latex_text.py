"""Users' names and text in LaTeX that pdfTeX compiles."""

import shutil
import subprocess
import unicodedata
from pathlib import Path

import pytest
from support import cli, write

from boundlab.markup import latex_letter, latex_text, with_unicode
from boundlab.model.expression import Call, Name
from boundlab.model.latex import document
from boundlab.model.typesetting import math

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
FAMILY = """
from sympy import Sum, symbols
from boundlab import Family
i = symbols("ι")
F = Family("Erdős–Rényi 模型")
n = F.parameter("ν", at_least=1, default=3)
a, b = F.variables("α", (i, 1, n)), F.variable("größe", upper=1)
F.maximize(Sum(a[i], (i, 1, n)) + b)
F.require("предел ≤ 1", a[i] <= 1, (i, 1, n))
"""


def assert_compiles(name):
    assert Path(name).read_bytes().isascii()
    done = subprocess.run(["pdflatex", "-halt-on-error", name], input=b"", capture_output=True, timeout=300)
    assert done.returncode == 0, done.stdout[-1000:]


@pytest.mark.parametrize(
    "text, written",
    [
        ("α_1", r"\ensuremath{\alpha}\_1"),
        ("Erdős", r"Erd\H{o}s"),
        ("e\u0301", r"\'{e}"),
        ("maß", r"ma{\ss}"),
        ("x₁²", r"x\textsubscript{1}\textsuperscript{2}"),
        ("n ≥ 1", r"n \ensuremath{\ge} 1"),
        ("中", "{[U+4E2D]}"),
    ],
)
def test_text_is_written_in_ascii(text, written):
    assert latex_text(text) == written
    assert with_unicode(written) == unicodedata.normalize("NFC", text).replace("_", r"\_")


def test_the_report_shows_names_in_their_own_script():
    claim = "@boundlab.claim('c', published=1)\ndef c(e):\n    e.holds(e.optimum(F) == 4, 'it is 4')\n"
    write("names.py", f"import boundlab{FAMILY.replace('größe', 'größe<i>中')}{claim}    e.scope('ν = 3')\n")
    assert cli("reproduce", "names.py", "--out", "report").status == 0
    page = Path("report/index.html").read_text(encoding="utf-8")
    assert "größe&lt;i&gt;中" in page and "ensuremath" not in page


def test_only_a_greek_letter_has_a_command():
    assert [latex_letter(c) for c in "αΩΑ"] == [r"\alpha", r"\Omega", r"\mathrm{A}"]
    assert [latex_letter(text) for text in ("a", "é", "≤", "αβ", "")] == [None] * 5


@needs_latex
def test_every_character_compiles_as_text_and_within_mathematics():
    characters = [chr(k) for k in (*range(0x500), *range(0x1D00, 0x2300), 0x4E2D, 0xFB01, 0x1F600)]
    lines = [rf"{text} $\text{{{text}}}_1$\par" for text in map(latex_text, characters)]
    lines += [rf"${letter}_1$\par" for letter in map(latex_letter, characters) if letter]
    assert_compiles(write("all.tex", document("\n".join(lines))))


@needs_latex
@pytest.mark.parametrize(
    "command, flags", [("export", ["--to"]), ("prove", ["--tex"]), ("table", ["--decimals", "2", "--to"])]
)
def test_a_family_with_names_in_any_script_compiles(command, flags):
    write("names.py", FAMILY)
    assert cli(command, "names.py:F", *flags, "names.tex").status == 0
    assert r"\alpha" in Path("names.tex").read_text()
    assert_compiles("names.tex")


def test_a_polynomial_nested_thirty_deep_is_typeset():
    nested, expected = Name("n"), "i n + j"
    for _ in range(30):
        nested = Call("+", (Call("*", (Name("i"), nested)), Name("j")))
    for _ in range(29):
        expected = rf"i \left({expected}\right) + j"
    assert math(nested) == expected
