import time

import pytest
import sympy
from sympy import Ne, Piecewise

from boundlab import InputError, formula

k, m = sympy.symbols("k m", integer=True)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("10^5000", "4,000 digits"),
        ("1e9999", "4,000 digits"),
        ("10^3000 * 10^3000", "4,000 digits"),
        ("1/(10^3000 + 1) + 1/(10^3000 + 3)", "4,000 digits"),
        ("9^9^9^9", "4,000 digits"),
        ("((m + 1)^1000 + 1)^1000", "4,000 digits"),
        ("((phi^1000)^1000)^1000", "4,000 digits"),
        ("m^m^m^m^m^m", "nested at most 2"),
        ("9^9^9^m", "nested at most 2|4,000 digits"),
        ("F(F(2^m))", "nested at most 2"),
        ("factorial(factorial(1000))", "limit is 1,000"),
        ("fibonacci(1000, m)", "takes 1 argument"),
        ("binomial(phi, 1000)", "20 factors"),
        ("floor(phi^13000)", "100 digits"),
        ("phi^13000 // 1", "100 digits"),
        ("123456789^(400/401)", "root's order"),
        ("*".join(f"sqrt(10^299 + {2 * n + 1})" for n in range(14)), "root's order"),
        (f"Max({', '.join(f'm^{n}' for n in range(300))})", "20 arguments"),
        (f"1 if {' + '.join(f'(1 if m > {n} else 0)' for n in range(30))} > 1 else 0", "3 Piecewise"),
        ("m^" * 3000 + "m", "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_a_formula_past_a_limit_is_refused_quickly(text, cause):
    start = time.process_time()
    with pytest.raises(InputError, match=cause):
        formula(text, k, m)
    assert time.process_time() - start < 3


@pytest.mark.parametrize(
    "text, meant",
    [
        ("2^(2^k)", 2**2**k),
        ("9^9^m", 9**9**m),
        ("10^3999", sympy.Integer(10**3999)),
        ("(1 - 1/m)^m", (1 - 1 / m) ** m),
        ("2^binomial(m, 2) * factorial(1000)", 2 ** sympy.binomial(m, 2) * sympy.factorial(1000)),
        ("Piecewise((1, m), (0, True))", Piecewise((1, Ne(m, 0)), (0, True))),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_formula_within_the_limits_is_read(text, meant):
    assert formula(text, k, m) == meant


def test_a_remainder_keeps_its_value_and_is_not_multiplied_out():
    assert [formula("2*(m % 3) % 5", m).subs(m, n) for n in range(4)] == [0, 2, 4, 0]
    assert formula("Mod((m + 1)^8000, m + 2)", m).subs(m, 3) == pow(4, 8000, 5)
