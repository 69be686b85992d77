"""The report for a referee: one HTML page that needs no network, with its certificates beside it."""

import base64
import re
from collections import Counter
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup

from .. import __version__
from ..check import check_certificate
from ..check.errors import printable
from ..check.text import FilePath, load_document
from ..claims import Decision
from ..claims.claim import MEANINGS
from ..coq import coq_text
from ..errors import InputError
from ..markup import with_unicode
from ..model.lp import fresh_name
from ..output import write_text
from . import mathml, overview, plots
from .canvas import image

#: The files that prove something for all sizes, and what their links say.
_PROOF_ENDINGS = {"-proof.json": "proof file", "-proof.tex": "proof in LaTeX", "-table.json": "table of {}"}

_TEXT = re.compile(r"\\text\{((?:\\text[a-z]+\{\}|\\.|[^{}\\])*)\}")
_SPELLED = {"backslash": "\\", "asciicircum": "^", "asciitilde": "~", "less": "<", "greater": ">", "bar": "|"}


def _file_name(name: str, taken: set[str]) -> str:
    stem, dot, ending = (re.sub(r"[^A-Za-z0-9=-]+", "-", part).strip("-") for part in name.rpartition("."))
    stem, ending = (stem, "." + ending) if "." in name else (ending, "")
    # Some file systems do not tell upper case from lower.
    stem = fresh_name(stem[:80].lower() or "file", {known.removesuffix(ending) for known in taken})
    taken.add(stem + ending)
    return stem + ending


def _mathml(latex: str) -> Markup:
    """Names bypass the converter, which would pass their markup through."""
    texts: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        texts.append(re.sub(r"\\text([a-z]+)\{\}|\\(.)", lambda m: m[2] or _SPELLED[m[1]], match[1]))
        return rf"\text{{NAME{len(texts) - 1}X}}"

    markup = convert(rf"\displaystyle {_TEXT.sub(set_aside, with_unicode(latex))}")
    markup = markup.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    return Markup(re.sub(r"NAME(\d+)X", lambda m: escape(texts[int(m[1])]).replace(" ", "&nbsp;"), markup))


def _typeset(latex: str) -> list[list[Markup]]:
    """An aligned display as the cells of a table, which every browser aligns."""
    lines = " ".join(latex.splitlines()[1:-1]).split(r" \\ ")
    return [
        [_mathml(cell) if cell.strip() else Markup() for cell in re.split(r"(?<!\\)&+", line)]
        for line in lines
    ]


def _picture(figure: Any, description: str) -> dict[str, str]:
    return {"data": base64.b64encode(image(figure, "svg")).decode(), "description": description}


@lru_cache(maxsize=16)
def _coq(proof: str) -> str | None:
    """Several claims may rest on one proof. One that cannot be exported gets no link."""
    try:
        document = load_document(proof)
        return coq_text(document) if check_certificate(document) else None
    except InputError:
        return None


def _section(decision: Decision, folder: Path, anchors: set[str]) -> dict[str, Any]:
    anchor, evidence, names = (
        _file_name(decision.id.replace(".", "-"), anchors),
        decision.evidence,
        set[str](),
    )
    files, proofs = [], []
    for name, text in evidence.files.items():
        files.append(own := _file_name(name, names))
        write_text(folder / anchor / own, text)
        # A second file of one name has a number after its stem.
        plain = re.sub(r"(?<=-proof|-table)_\d+(?=\.\w+$)", "", name)
        proofs += [
            (label.format(plain.removesuffix(ending)), own)
            for ending, label in _PROOF_ENDINGS.items()
            if plain.endswith(ending)
        ]
        if plain.endswith("-proof.json") and (translation := _coq(text)):
            # Coq makes a module's name of the file's, so that must be an identifier.
            stem = "proof_" + re.sub(r"\W", "_", own.removesuffix(".json").replace("-proof", ""))
            files.append(coq := fresh_name(stem, {known.removesuffix(".v") for known in names}) + ".v")
            names.add(coq)
            write_text(folder / anchor / coq, translation)
            proofs.append(("proof in Coq", coq))
    pictures = [
        _picture(plots.curve_figure(c), f"{c.y_label} against {c.x_label}")
        for c in evidence.curves
        if c.points
    ]
    pictures += [_picture(plots.drawing_figure(drawing), drawing.title) for drawing in evidence.drawings]
    programs = {name: _typeset(latex) for name, latex in evidence.latex.items()}
    return {
        "decision": decision,
        "anchor": anchor,
        "files": files,
        "proofs": sorted(proofs),
        "headline": overview.headline_row(decision) if decision.headline else None,
        "pictures": pictures,
        "programs": programs,
    }


def write_report(decisions: list[Decision], folder: FilePath) -> None:
    anchors: set[str] = set()
    groups = {
        title: [_section(decision, Path(folder), anchors) for decision in group]
        for title, group in overview.by_paper(decisions).items()
    }
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("boundlab.report", "."),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters["values"] = lambda text: mathml.typeset_values(printable(text))
    environment.filters["marked"] = lambda text: mathml.typeset_marked(printable(text))
    headlines = [section for group in groups.values() for section in group if section["headline"]]
    counts = Counter(decision.verdict for decision in decisions)
    page = environment.get_template("report.html").render(
        groups=groups, headlines=headlines, float_note=overview.FLOAT_NOTE, counts=counts, meanings=MEANINGS,
        version=__version__,
    )  # fmt: skip
    write_text(Path(folder) / "index.html", page)
