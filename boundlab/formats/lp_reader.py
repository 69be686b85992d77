"""Read the CPLEX LP format with exact numbers, p/q included."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice

from ..check.numbers import Number, parse, simplest
from ..errors import InputError, quote
from ..model.linear import Constraint
from ..model.lp import LP, fresh_name
from .columns import Columns

_SECTIONS = {
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?",
    "bounds": r"bounds?",
    "integer": r"gen(?:erals?)?|int(?:egers?)?",
    "binary": r"bin(?:ary|aries)?",
    "other": r"semi-continuous|semis?|sos|pwlobj|(?:general|lazy)[ \t]+constraints|user[ \t]+cuts",
    "end": r"end",
}
# A keyword starts its line; followed by a colon or a relation it is only a name.
_HEADING = re.compile(
    r"\n[ \t]*(?:"
    + "|".join(f"(?P<{kind}>{_SECTIONS[kind]})" for kind in sorted(_SECTIONS, key=lambda k: k != "other"))
    + r")(?:(?:(?<=i[sz]e)|(?<=to)):|(?=\s)(?![ \t]*(?:[:<>=]|free\s)))",
    re.IGNORECASE,
)
_UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"[^\s0-9.+\-<>=:*^\[][^\s+\-<>=:*^]*|{_UNSIGNED}(?: ?/ ?{_UNSIGNED})?|[<>=]+|\S")
_RELATIONS = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">=", "=": "==", "==": "=="}
_FLIPPED = {"<=": ">=", ">=": "<=", "==": "=="}
_NOT_A_NAME = frozenset("0123456789.+-<>=:*^[/,;\0")
_NUMBER_START = frozenset("0123456789.")
_ARITHMETIC = re.compile(r"/[0-9.]+$|;$|^\(|[\u2010-\u2015·×÷⋅²³¼½¾]")
_INFINITY = ("inf", "infinity")
_END = "\0"

Value = Number | float  # a float is only ever an infinity


@lru_cache(maxsize=4096)
def _number(token: str) -> Number:
    top, _, bottom = token.partition("/")
    if bottom and not (top + bottom).replace(" ", "").isdigit():
        if not (divisor := parse(bottom)):
            raise InputError(f"{quote(token)} divides by zero")
        return simplest(Fraction(parse(top), divisor))
    return parse(token)


class _Section:
    """The tokens of one section. Lines are counted only when there is an error to report."""

    def __init__(self, text: str, start: int, stop: int) -> None:
        self._text, self._start, self._stop = text, start, stop
        self.tokens: list[str] = [*_TOKEN.findall(text, start, stop), _END, _END]
        self.at = 0

    @cached_property
    def _offsets(self) -> list[int]:
        return [match.start() for match in _TOKEN.finditer(self._text, self._start, self._stop)]

    def line(self) -> int:
        offset = self._offsets[min(self.at, len(self._offsets) - 1)] if self._offsets else self._start
        return self._text.count("\n", 0, offset)

    def starts_line(self) -> bool:
        return self._text.find("\n", self._offsets[self.at - 1], self._offsets[self.at]) >= 0

    def done(self) -> bool:
        return self.tokens[self.at] == _END

    def unexpected(self, wanted: str) -> InputError:
        token = self.tokens[self.at]
        if token in ("[", "^", "*"):
            return InputError(f"{quote(token)} makes a product or a power, so this is not an LP")
        hint = " (write decimals with a point)" if token.startswith(",") else ""
        return InputError(
            f"expected {wanted}, found {'nothing more' if token == _END else quote(token)}{hint}"
        )

    def label(self) -> str | None:
        if self.tokens[self.at + 1] != ":":
            return None
        self.at += 2
        return self.tokens[self.at - 2]

    def name(self) -> str:
        if self.tokens[self.at][0] in _NOT_A_NAME:
            raise self.unexpected("a variable")
        self.at += 1
        return self.tokens[self.at - 1]

    def relation(self) -> str:
        if self.tokens[self.at] not in _RELATIONS:
            raise self.unexpected("+, -, <=, >= or =")
        self.at += 1
        return _RELATIONS[self.tokens[self.at - 1]]

    def value(self) -> Value:
        sign = -1 if self.tokens[self.at] == "-" else 1
        self.at += self.tokens[self.at] in ("+", "-")
        token = self.tokens[self.at]
        if token[0] not in _NUMBER_START and token.lower() not in _INFINITY:
            raise self.unexpected("a number")
        number = _number(token) if token[0] in _NUMBER_START else float("inf")
        self.at += 1
        return number if sign > 0 else -number

    def leading_side(self) -> tuple[Value, str] | None:
        """The `5 <=` of `5 <= x`, if there is one, turned to read `x >= 5`."""
        k = self.at + (self.tokens[self.at] in ("+", "-"))
        token = self.tokens[k]
        if (token[0] in _NUMBER_START or token.lower() in _INFINITY) and self.tokens[k + 1] in _RELATIONS:
            return self.value(), _FLIPPED[self.relation()]
        return None

    def expression(self) -> tuple[dict[str, Number], Number]:
        tokens, k = self.tokens, self.at
        terms: dict[str, Number] = {}
        constant: Number = 0
        while (token := tokens[k]) == "+" or token == "-" or (k == self.at and token[0] not in "<>=\0"):
            a: Number = 1
            while token == "+" or token == "-":
                a, k = -a if token == "-" else a, k + 1
                token = tokens[k]
            if token[0] in _NOT_A_NAME:
                try:
                    if token[0] not in _NUMBER_START:
                        raise InputError()
                    a = _number(token) if a > 0 else -_number(token)
                except InputError as error:
                    self.at = k
                    raise (error if error.args else self.unexpected("a term")) from None
                k += 2 if tokens[k + 1] == "*" and tokens[k + 2][0] not in _NOT_A_NAME else 1
                if (token := tokens[k])[0] in _NOT_A_NAME:
                    constant += a
                    continue
            terms[token] = simplest(terms[token] + a) if token in terms else a
            k += 1
        self.at = k
        return terms, constant


def _sides(limits: list[tuple[Value, str]]) -> dict[str, Number | None]:
    """The lower and upper bounds that the relations set."""
    if len(limits) == 2 and {relation for _, relation in limits} != {"<=", ">="}:
        raise InputError("the two relations must both be <= or both be >=")
    sides: dict[str, Number | None] = {}
    for value, relation in limits:
        for side, absent, sign in (("lower", "<=", -1), ("upper", ">=", 1)):
            if relation != absent:
                if isinstance(value, float) and sign * value < 0:
                    raise InputError(f"the {side} bound cannot be {value}")
                sides[side] = None if isinstance(value, float) else value
    return sides


def _read_rows(section: _Section, lp: LP, columns: Columns) -> None:
    labels = {name for name, after in zip(section.tokens, islice(section.tokens, 1, None)) if after == ":"}
    while not section.done():
        name = section.label()
        if name in lp.rows:
            section.at -= 1
            raise InputError(f"the row name {quote(name)} is repeated")
        leading = section.leading_side()
        terms, constant = section.expression()
        limits = [leading] if leading else []
        if not leading or section.tokens[section.at] in _RELATIONS:
            relation = section.relation()
            limits.append((section.value(), relation))
        _refuse_terms_on_the_right(section)
        if constant:
            limits = [(v if isinstance(v, float) else simplest(v - constant), r) for v, r in limits]
        sides = _sides(limits)
        columns.mention(terms)
        if 0 in terms.values():
            terms = {variable: a for variable, a in terms.items() if a}
        name = name or fresh_name(f"R{len(lp.rows) + 1}", labels)
        lp.rows[name] = Constraint(terms, sides.get("lower"), sides.get("upper"))


def _refuse_terms_on_the_right(section: _Section) -> None:
    """`x <= 2 y` would otherwise end at the 2, and its y would join the next row."""
    if section.done() or section.tokens[section.at + 1] == ":" or section.starts_line():
        return
    raise InputError(f"{quote(section.tokens[section.at])} follows the right side, which must be one number")


def _refuse_arithmetic(section: _Section, names: Iterable[str]) -> None:
    """The format would take `x/2` or `(x` for the name of a new variable."""
    for name in names:
        unbalanced = name.count("(") != name.count(")") or name.count("[") != name.count("]")
        if unbalanced or _ARITHMETIC.search(name):
            section.at = section.tokens.index(name)
            raise InputError(f"{quote(name)} is not a name; a term is a number and then a name, as in 1/2 x")


def _read_bounds(section: _Section, columns: Columns) -> None:
    while not section.done():
        leading = section.leading_side()
        name, limits = section.name(), [leading] if leading else []
        if not leading and section.tokens[section.at].lower() == "free":
            section.at += 1
            limits = [(float("-inf"), ">="), (float("inf"), "<=")]
        elif not leading or section.tokens[section.at] in _RELATIONS:
            relation = section.relation()
            limits.append((section.value(), relation))
        _refuse_terms_on_the_right(section)
        columns.bound(name, **_sides(limits))


def _sections(text: str) -> Iterator[tuple[str, _Section]]:
    headings = list(_HEADING.finditer(text))
    if len(headings) < 2 and (match := re.search(r"(?im)^[ \t]*(max|min)[a-z]*:.*;", text)):
        line = text.count("\n", 0, match.start())
        raise InputError(f"line {line}: this is lp_solve's own dialect, not the CPLEX LP format")
    if not headings or headings[0].lastgroup not in ("max", "min"):
        line = text.count("\n", 0, len(text) - len(text.lstrip()))
        raise InputError(f"line {line}: an LP file starts with a line that says Maximize or Minimize")
    before = text[: headings[0].start()]
    if match := re.search(r"[<>=]", before):
        raise InputError(f"line {before.count(chr(10), 0, match.start())}: a row stands before the objective")
    if not any(heading.lastgroup == "end" for heading in headings):
        raise InputError(f"line {text.rstrip().count(chr(10))}: there is no End, so the file may be cut off")
    for heading, stop in zip(headings, [*(h.start() for h in headings[1:]), len(text)]):
        yield str(heading.lastgroup), _Section(text, heading.end(), stop)


def _read_section(kind: str, section: _Section, lp: LP, columns: Columns) -> None:
    if kind in ("max", "min"):
        section.label()
        lp.sense = "max" if kind == "max" else "min"
        terms, lp.constant = section.expression()
        columns.mention(terms)
        lp.objective = {name: a for name, a in terms.items() if a}
        if not section.done():
            raise section.unexpected("+, - or Subject To")
    elif kind == "rows":
        _read_rows(section, lp, columns)
    elif kind == "bounds":
        _read_bounds(section, columns)
    elif kind in ("integer", "binary"):
        while not section.done():
            columns.integer(section.tokens[section.at], binary=kind == "binary")
            section.name()
    elif not section.done():
        cause = "text follows End" if kind == "end" else "semi-continuous, SOS and lazy sections are no LP"
        raise InputError(cause)


def read_lp(text: str, relax: bool = False) -> LP:
    lp, columns = LP(), Columns(relax)
    text = re.sub(r"\\[^\n]*", "", f"\n{text}\n").replace("\u2212", "-").replace("≤", "<=").replace("≥", ">=")
    ended = False
    for position, (kind, section) in enumerate(_sections(text)):
        try:
            if ended or (position and kind in ("max", "min")):
                raise InputError("text follows End" if ended else "there is a second objective")
            if kind == "rows" and position != 1:
                raise InputError("Subject To must follow the objective; is a variable named like a keyword?")
            known = len(columns.names)
            _read_section(kind, section, lp, columns)
            _refuse_arithmetic(section, islice(columns.names, known, None))
        except InputError as error:
            raise InputError(f"line {section.line()}: {error}") from None
        ended = kind == "end"
    lp.bounds = columns.finished(free_below_negative_upper=False)
    return lp
