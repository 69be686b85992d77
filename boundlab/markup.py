"""Users' text and exact numbers, made safe for HTML, LaTeX and CSV."""

import html
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

from .check.errors import printable
from .check.numbers import Number, brief, show

_ROWS_SHOWN = 40
_LATEX = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATEX |= {c: "\\" + c for c in "#$%&_{}"}
_LATEX |= {"\u2013": "--", "\u2014": "---", "\u2018": "`", "\u2019": "'", "“": "``", "”": "''"}


def _commands(characters: str, names: str) -> dict[str, str]:
    return {character: f"\\{name}" for character, name in zip(characters, names.split(), strict=True)}


# These tables hold only what LaTeX knows with no package and in its default font encoding.
_GREEK = _commands(
    "αβγδεζηθικλμνξπρςστυφχψωϵϑϕϖϱµΓΔΘΛΞΠΣΥΦΨΩ",
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau "
    "upsilon varphi chi psi omega epsilon vartheta phi varpi varrho mu "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
)
_GREEK |= {greek: rf"\mathrm{{{twin}}}" for greek, twin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")}
_MATH = _GREEK | _commands(
    "≤≥≠≈∞×·±→←↔⇒∈∉⊂⊆∪∩∅∀∃∑∏∂ℓ",
    "le ge ne approx infty times cdot pm to gets leftrightarrow Rightarrow in notin subset subseteq cup cap "
    "emptyset forall exists sum prod partial ell",
)
_MATH |= {"\N{MINUS SIGN}": "-", "\N{PRIME}": r"{}^\prime"}
_TEXT = _commands("ßæÆœŒøØłŁı§…", "ss ae AE oe OE o O l L i S dots")
_ACCENTS = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
    "` ' ^ ~ = u . \" r H v d c",
)
_RAISED_OR_LOWERED = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_SPELLED_OUT = re.compile(
    r"\{\[U\+(?P<code>[0-9A-F]{4,5})\]\}"
    r"|\\(?:ensuremath|textsuperscript|textsubscript)\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\[`'^~=u.\"rHvdc]\{[A-Za-z]\}"
    r"|(?<!\\text)\{\\[A-Za-z]+\}"
)


def cell(value: object) -> str:
    """The text of one table cell."""
    if type(value) in (int, Fraction):
        return brief(value)  # type: ignore[arg-type]
    return "" if value is None else printable(str(value))


def fixed_point(value: Number, decimals: int) -> str:
    """An exact number rounded to this many decimals, as text."""
    units = round(Fraction(value) * 10**decimals)
    digits = show(abs(units)).rjust(decimals + 1, "0")
    return "-" * (units < 0) + (f"{digits[:-decimals]}.{digits[-decimals:]}" if decimals else digits)


def latex_letter(character: str) -> str | None:
    """The command that sets one Greek letter in math mode, or None for anything else."""
    return _GREEK.get(character)


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    if character in _MATH:
        return rf"\ensuremath{{{_MATH[character]}}}"
    if character in _TEXT:
        return f"{{{_TEXT[character]}}}"
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"{_ACCENTS[parts[1:]]}{{{_latex_character(parts[0])}}}"
    if command := _RAISED_OR_LOWERED.get(unicodedata.decomposition(character).partition(" ")[0]):
        return f"{command}{{{latex_text(unicodedata.normalize('NFKC', character))}}}"
    # The braces keep a command before it from taking the bracket for an optional argument.
    return f"{{[U+{ord(character):04X}]}}"


def latex_text(text: str) -> str:
    """Text for LaTeX's text mode, in ASCII. A character that pdfTeX cannot set is shown by its number."""
    composed = unicodedata.normalize("NFC", printable(text).replace("\n", " "))
    return "".join(map(_latex_character, composed))


@cache
def _characters_by_latex() -> dict[str, str]:
    # Going down, the plainest of two characters with one spelling is entered last.
    return {_latex_character(chr(code)): chr(code) for code in (*range(0x22FF, 0xA0, -1), ord("μ"))}


def with_unicode(latex: str) -> str:
    """LaTeX for a browser, which shows any character but knows few commands: `latex_text` partly undone."""

    def restored(match: re.Match[str]) -> str:
        return (
            chr(int(match["code"], 16)) if match["code"] else _characters_by_latex().get(match[0], match[0])
        )

    return _SPELLED_OUT.sub(restored, latex)


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet will not take for a formula, and that cannot steer a terminal."""
    text = printable(text)
    return "'" + text if re.match(r"\s*[=+\-@]", text) else text


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A small table for a notebook."""

    def line(tag: str, cells: Sequence[object]) -> str:
        # The class stops Jupyter from reading a name such as $x$ as mathematics.
        start = f'<{tag} class="tex2jax_ignore mathjax_ignore" style="text-align:left">'
        return "<tr>" + "".join(f"{start}{html.escape(cell(value))}</{tag}>" for value in cells) + "</tr>"

    rows = list(rows)
    body = [line("td", row) for row in rows[:_ROWS_SHOWN]]
    if len(rows) > _ROWS_SHOWN:
        body.append(line("td", [f"and {len(rows) - _ROWS_SHOWN:,} more"]))
    return f"<p><b>{html.escape(cell(caption))}</b></p><table>{line('th', header)}{''.join(body)}</table>"
