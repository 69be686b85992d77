"""Refuse a formula that is too large to work with, before anything starts to work it out."""

import math
from functools import lru_cache

from ..errors import InputError
from ..model.expression import OPPOSITE, Call, Cases, Constant, Expression, operands
from ..model.functions import FUNCTIONS

MAX_DIGITS = 4000  # Python prints no integer of more than 4,300 digits.
MAX_ROOT_DIGITS = 1000  # SymPy tries to factor powers of a number whose root is taken.
MAX_ROUNDED_DIGITS = 100  # Past its working precision, SymPy rounds by a slow symbolic search.
MAX_NESTING = 2
MAX_ARGUMENT = 1000
MAX_FACTORS = 20  # SymPy multiplies these out, or compares them in pairs.
MAX_PIECEWISE = 3  # SymPy lists every combination of the pieces within a comparison.


def _growth(part: Expression) -> str | None:
    """How a call grows with its last argument, if it does so as a power does."""
    if not isinstance(part, Call):
        return None
    if part.function == "^":
        return "power"
    return FUNCTIONS[part.function].growth if part.function in FUNCTIONS else None


@lru_cache(maxsize=4096)
def _digits(part: Expression) -> float:
    """Roughly how many digits its numerator or denominator has when every symbol is 2."""
    if isinstance(part, Constant):
        return math.log10(max(abs(part.value.numerator), part.value.denominator))
    sizes = [_digits(argument) for argument in part.parts]
    most = max(sizes, default=math.log10(2))
    if growth := _growth(part):
        factors = 10 ** min(sizes[-1], 100)
        return factors * {"power": sizes[0], "exponential": math.log10(2), "factorial": most}[growth]
    match part:
        case Call("*"):
            return sum(sizes)
        case Call("+"):
            return most + math.log10(sum(10 ** (size - most) for size in sizes))
    return most


@lru_cache(maxsize=4096)
def _nesting(part: Expression) -> int:
    """The height of its tallest tower of symbolic exponents. A factorial or the like counts as a power."""
    heights = [_nesting(argument) for argument in part.parts]
    if _growth(part) and part.parts[-1].names:
        heights[-1] += 1
    return max(heights, default=0)


def _numbers(part: Expression) -> list[Constant]:
    return [inner for inner in part.walk() if isinstance(inner, Constant)]


def _require_small_roots(part: Expression) -> None:
    """A product of roots becomes one root, so they count together."""
    size = 0.0
    for factor in operands(part, "*"):
        match factor:
            case Call("^", (base, Constant(exponent))) if exponent.denominator > 1:
                digits = max(map(_digits, _numbers(base)), default=0)
                size += digits * min(exponent.denominator, 10**9)
    if size > MAX_ROOT_DIGITS:
        raise InputError(f"a root's order times the digits under it may be at most {MAX_ROOT_DIGITS:,}")


def _require_modest_call(part: Call) -> None:
    name, arguments = part.function, part.arguments
    if name != "^" and _growth(part):
        if any(_digits(number) > math.log10(MAX_ARGUMENT) for number in _numbers(part)):
            raise InputError(f"an argument of {name} is too large: the limit is {MAX_ARGUMENT:,}")
        match arguments:
            case top, Constant(count) if not isinstance(top, Constant) and max(count, -count) > MAX_FACTORS:
                raise InputError(f"binomial, ff and rf of a symbol may have at most {MAX_FACTORS} factors")
    if name in ("floor", "ceiling"):
        closed = [x for x in arguments[0].walk() if not x.names and not isinstance(x, Constant)]
        if any(_digits(x) > MAX_ROUNDED_DIGITS for x in closed):
            raise InputError(
                f"an irrational number that is rounded may have at most {MAX_ROUNDED_DIGITS} digits"
            )
    if name in ("Max", "Min") and len(operands(part, name)) > MAX_FACTORS:
        raise InputError(f"{name} may have at most {MAX_FACTORS} arguments")
    if name in OPPOSITE and sum(isinstance(inner, Cases) for inner in part.walk()) > MAX_PIECEWISE:
        raise InputError(f"a comparison may hold at most {MAX_PIECEWISE} Piecewise expressions")


def require_modest(part: Expression) -> Expression:
    """The part of a formula itself, if it is within the limits. Its own parts have been held to them."""
    if isinstance(part, Call):
        _require_modest_call(part)
    if _nesting(part) > MAX_NESTING:
        raise InputError(f"exponents may be nested at most {MAX_NESTING} deep, as in 2^(2^k)")
    if _digits(part) >= MAX_DIGITS:
        raise InputError(
            f"a part of it is too large: the limit is {MAX_DIGITS:,} digits, with each symbol at 2"
        )
    _require_small_roots(part)
    return part
