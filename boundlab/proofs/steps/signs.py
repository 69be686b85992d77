"""Find witnesses for signs: factor by factor, by cones, by splitting, and by induction."""

from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from ..failure import NotProved
from .algebra import Atom, Poly, Ratio
from .cones import by_squares, polynomial_witness
from .directions import by_leading_terms, halving
from .induction import by_binomial_series, by_induction, by_lemma, fold_sign
from .linear import Absurd
from .probes import Point, points, sign_at, signs_seen
from .scope import Residue, Scope, Split
from .text import Term, add, multiply, numeral, raised, sign_fact, text

_MAX_DEPTH, _MAX_PEELED = 250, 12
#: Each halving of a cone adds a fact, and makes every later elimination dearer.
_MAX_FACTS = 20


class Unshown(NotProved):
    """No argument was found for a sign. At `point`, if there is one, it seems to be false."""

    def __init__(self, scope: Scope, value: Ratio, strict: bool, point: Point | None = None) -> None:
        super().__init__(f"no argument was found for {text(value.term)[:200]} {'>' if strict else '>='} 0")
        self.scope, self.value, self.point = scope, value, point


def constant_sign(constant: Poly) -> int:
    if not constant.atoms:
        return int(constant.rational() > 0) - int(constant.rational() < 0)
    root, parts = constant.atoms[-1], constant.coefficients(constant.atoms[-1])
    a, b = parts.get(0, constant * 0), parts[1]
    larger = constant_sign(a * a - b * b * root.detail)
    if not larger and constant_sign(a) != constant_sign(b):
        return 0  # its roots are related, as sqrt(2), sqrt(3) and sqrt(6) are
    return constant_sign(a if larger > 0 else b)


def _constant(scope: Scope, constant: Poly) -> Term | None:
    """That a constant is positive."""
    if constant_sign(constant) <= 0:
        return None
    if not constant.atoms:
        return numeral(constant.rational())
    scale = abs(constant.terms[max(constant.terms)])
    found, own = scope.tactics.found, constant * (1 / scale)
    if own not in found:
        root, parts = own.atoms[-1], own.coefficients(own.atoms[-1])
        a, b = parts.get(0, own * 0), parts[1]
        square = int(root.detail)
        sizes = [_constant(scope, part * constant_sign(part)) or 0 for part in (a, b)]
        witness = add([sizes[0], multiply([sizes[1], ("sqrt_positive", square, square)])])
        if constant_sign(a) * constant_sign(b) < 0:
            norm = a * a - b * b * root.detail
            witness = "*", _constant(scope, norm * constant_sign(norm)), ("^", witness, -1)
        found[own] = scope.tactics.root.have(sign_fact(own.term, True), [("by", witness)])
    return multiply([numeral(scale), found[own]])


def _atom(scope: Scope, atom: Atom) -> tuple[Term, bool] | None:
    """That an atom other than a variable is not negative, and whether it is positive."""
    if atom.kind == "power":
        return ("power_positive", *atom.term[1:], show(scope, Ratio(atom.detail), True)), True
    if atom.kind != "call":
        return None
    if (key := ("sign of", atom.term)) not in scope.memo:
        scope.memo[key] = None
        with suppress(NotProved):
            scope.memo[key] = fold_sign(scope, atom)
    return scope.memo[key]


def _termwise(scope: Scope, poly: Poly, strict: bool) -> Term | None:
    """Where the coefficient of each product of positive atoms has the right sign by itself."""
    parts, constant = [], partial(_constant, scope)
    for monomial, part in poly.collected(lambda atom: atom.kind not in ("variable", "root")).items():
        atoms = [(_atom(scope, atom), k) for atom, k in poly.ring.powers(monomial)]
        known = [(found, k) for found, k in atoms if found]
        witness = None
        if len(known) == len(atoms):
            if strict and all(positive for (_, positive), _ in known):
                witness = polynomial_witness(scope, part, True, constant)
                strict = witness is None
            witness = polynomial_witness(scope, part, False, constant) if witness is None else witness
        if witness is None:
            return None
        parts.append(multiply([witness, *(raised(own, k) for (own, _), k in known)]))
    return None if strict else add(parts)


def _assumed(scope: Scope, value: Ratio, strict: bool) -> Term | None:
    for own in scope.assumptions:
        share = value / scope.value(own.term)
        if (own.strict or not strict) and not share.names and constant_sign(share.top) > 0:
            return multiply([_constant(scope, share.top), own.witness])
    return None


def _narrower(scope: Scope, poly: Poly) -> Split:
    """Halve a bounded variable's range, or cut a first part off an unbounded one."""
    options = []
    for name in sorted(poly.names):
        low, high = scope.system.ends(name)
        if low is not None and high is not None:
            urgency, point = high - low + 1, (low + high) / 2
        else:
            end, side = (high or 0, -1) if low is None else (low, 1)
            urgency, point = -abs(end), end + side * (abs(end) + mpq(1, 2))
        # A real range can be halved for ever, so the integers get every other turn.
        options.append((name not in scope.system.reals or scope.depth % 2 == 0, urgency, name, point))
    *_, name, point = max(options)
    return Split(scope.value(name) - point)


def _refute_an_assumption(scope: Scope) -> None:
    for own in scope.assumptions:
        value = scope.value(own.term)
        if not value.bottom and (witness := _termwise(scope, -value.top, not own.strict)) is not None:
            raise Absurd(add([witness, own.witness]))


def _positive(scope: Scope, poly: Poly, strict: bool) -> Term:
    """For a polynomial that does not factor, and that seems to have this sign."""
    if (witness := _termwise(scope, poly, strict)) is not None:
        return witness
    if scope.depth > _MAX_DEPTH:
        raise Unshown(scope, Ratio(poly), strict)
    if scope.orthant:
        for atom in poly.atoms_of("sign"):
            raise Residue(atom.term[2], 2)
        growing = {name for atom in poly.atoms_of("power", "call") for name in atom.names}
        for name in sorted(poly.names & set(scope.orthant), key=lambda name: (name not in growing, name)):
            if growing and (witness := by_induction(scope, poly, strict, name)) is not None:
                return witness
        if poly.atoms_of("call") and scope.depth > _MAX_PEELED:
            raise Unshown(scope, Ratio(poly), strict)
        if growing and (names := sorted(poly.names & set(scope.orthant))):
            raise Split(scope.value(names[scope.depth % len(names)]) - 1)
    elif poly.atoms_of("power", "sign", "call"):
        if (witness := by_lemma(scope, poly, strict) or by_binomial_series(scope, poly, strict)) is not None:
            return witness
        if not scope.assumptions and all(
            None in scope.system.ends(n) or n in scope.system.reals for n in poly.names
        ):
            raise Unshown(scope, Ratio(poly), strict)
    several = len(poly.names) > 1 and not poly.atoms_of("power", "sign", "call")
    if several:
        for tactic in (by_squares, by_leading_terms):
            if (witness := tactic(scope, poly, strict, partial(_constant, scope))) is not None:
                return witness
    if not scope.splitting:
        inner = scope.child(splitting=True)
        return scope.have(
            sign_fact(poly.term, strict), scope.tactics.prove(inner, sign_fact(poly.term, strict))
        )
    _refute_an_assumption(scope)
    # A bounded variable, or one that an assumption may bound, gets every other turn.
    bounded = scope.assumptions or any(None not in scope.system.ends(name) for name in poly.names)
    may_halve = several and not (bounded and scope.depth % 2)
    if may_halve and (form := halving(scope, poly, partial(_constant, scope))) is not None:
        if len(scope.system.facts) > _MAX_FACTS:
            raise Unshown(scope, Ratio(poly), strict)
        raise Split(Ratio(form))
    raise _narrower(scope, poly)


def signed(scope: Scope, factor: Poly, strict: bool, prefer: int = 1) -> tuple[int, Term]:
    """The factor's sign, and the witness for the factor times that sign."""
    slopes = factor.affine()
    for sign in (prefer, -prefer):
        if slopes is not None:
            witness = scope.system.witness({name: a * sign for name, a in slopes.items()}, strict)
        else:
            witness = _assumed(scope, Ratio(factor * sign), strict)
            witness = _termwise(scope, factor * sign, strict) if witness is None else witness
        if witness is not None:
            return sign, witness
    if slopes is not None:
        for sign in (1, -1):
            if scope.system.witness({name: a * sign for name, a in slopes.items()}, False) is not None:
                raise Split(Ratio(factor * sign), strict=True)
        raise Split(Ratio(factor))
    if (key := ("signed", factor, strict)) not in scope.memo:
        seen = signs_seen(scope, Ratio(factor))
        if {1, -1} <= seen.keys() or (strict and 0 in seen):
            for atom in factor.atoms_of("sign"):
                raise Residue(atom.term[2], 2)
            if strict and (point := seen.get(0)) and not {1, -1} <= seen.keys():
                # The factor vanishes at a point, which the proof must then treat by itself.
                for name, value in point.items():
                    scope.holds(("==", name, numeral(value)))
                raise Unshown(scope, Ratio(factor), strict, point)
            if any(_assumed(scope, Ratio(factor * sign), False) is not None for sign in (1, -1)):
                raise Unshown(scope, Ratio(factor), strict)
            raise Split(Ratio(factor))
        sign = -1 if -1 in seen else 1
        if not scope.recording and scope.splitting:
            return sign, 0
        scope.memo[key] = sign, _positive(scope, factor * sign, strict)
    return scope.memo[key]


def _factors(scope: Scope, value: Ratio) -> tuple[Poly, dict[Poly, int]]:
    """As far as it factors over the rationals, and by what was assumed."""
    top, found = value.top, {factor: -k for factor, k in value.bottom.items()}
    for own in scope.assumptions:
        if (known := scope.value(own.term).top).atoms_of("root") and known.names:
            while (quotient := top.over(factor := known.primitive()[1])) is not None:
                top, found[factor] = quotient, found.get(factor, 0) + 1
    unit, factors = top.factors()
    return unit, {f: found.get(f, 0) + factors.get(f, 0) for f in found | factors}


def _factor_nonzero(scope: Scope, factor: Poly) -> Term:
    if len(factor.terms) == 1 and factor.atoms_of("sign"):
        return "power_nonzero", *factor.atoms[0].term[1:], -1
    sign, witness = signed(scope, factor, True)
    return multiply([sign, witness])


def nonzero(scope: Scope, value: Ratio) -> Term:
    unit, factors = _factors(scope, value)
    if not scope.recording:
        # Only an affine factor is worth a split in advance.
        factors = {factor: k for factor, k in factors.items() if factor.affine() is not None}
    parts = [raised(_factor_nonzero(scope, factor), k) for factor, k in factors.items()]
    return multiply([constant_sign(unit), _constant(scope, unit * constant_sign(unit)), *parts])


def show(scope: Scope, value: Ratio, strict: bool) -> Term:
    """The witness that a value is at least 0, or above it."""
    if (slopes := value.affine()) is not None and (
        witness := scope.system.witness(slopes, strict)
    ) is not None:
        return witness
    if value and (witness := _assumed(scope, value, strict)) is not None:
        return witness
    unit, factors = _factors(scope, value)
    parts = []
    for place, (factor, times) in enumerate(sorted(factors.items(), key=lambda item: item[1] > 0)):
        if times % 2 == 0:
            needed = strict or times < 0
            parts.append(raised(_factor_nonzero(scope, factor) if needed else ("any", factor.term), times))
            continue
        prefer = constant_sign(unit) if place == len(factors) - 1 else 1
        sign, witness = signed(scope, factor, strict or times < 0, prefer)
        unit *= sign
        parts.append(raised(witness, times))
    if (witness := _constant(scope, unit)) is not None:
        return multiply([witness, *parts])
    _refute_an_assumption(scope)
    if scope.assumptions and scope.depth < _MAX_DEPTH and not points(scope, ()):
        raise _narrower(scope, scope.value(scope.assumptions[-1].term).top)
    raise Unshown(scope, value, strict, next(iter(points(scope, value.names)), None))


def is_true(scope: Scope, value: Ratio, strict: bool) -> Term | None:
    """The witness that the value is at least 0 (or above), None if it is known not to be, or else a Split."""
    if (slopes := value.affine()) is not None:
        if (witness := scope.system.witness(slopes, strict)) is not None:
            return witness
        if scope.system.witness({name: -a for name, a in slopes.items()}, not strict) is None:
            raise Split(value, strict)
        return None
    if (witness := _assumed(scope, value, strict)) is not None or _assumed(
        scope, -value, not strict
    ) is not None:
        return witness
    truths = {sign_at(value, point) >= strict for point in points(scope, value.names)}
    inner = scope.child(splitting=True)
    for truth in truths if len(truths) == 1 else ():
        claim = sign_fact(value.term, strict) if truth else sign_fact((-value).term, not strict)
        with suppress(NotProved):
            name = scope.have(claim, scope.tactics.prove(inner, claim))
            scope.value(claim[1])
            scope.note(value if truth else -value, claim[0] == ">", name)
            return name if truth else None
    for atom in value.top.atoms_of("sign"):
        raise Residue(atom.term[2], 2)
    raise Split(value, strict)
