"""Each rule and axiom of the proof checker, with forgeries of it."""

import random
import re
from fractions import Fraction

import pytest
from proof_files import PRODUCT, SUM, by, fault, have, with_lemmas
from proof_reader import evaluate

from boundlab.check.proof.rules import AXIOMS


def inference(text):
    """The lemma that is written "given; given |- claim by witness"."""
    given, claim, witness = re.fullmatch(r"(.*)\|- (.*) by (.*)", text).groups()
    return have(claim, witness, [fact.strip() for fact in given.split(";") if fact.strip()])


#: A sound inference, and forgeries of it. Each forgery is false for some values.
INFERENCES = {
    "number": ["|- 2 > 1 by 1", "|- 1 > 2 by 1", "|- 1 > 2 by -1", "|- 1 > 1 by 0", "|- 2 == 1 by 1"],
    "fact": ["a > b |- a >= b by g0", "a >= b |- a > b by g0", "a > b |- a > 0 by g0", "|- a > b by g0"],
    "plus": [
        "a > 0; b >= 0 |- a + b > 0 by g0 + g1",
        "a >= 0; b >= 0 |- a + b > 0 by g0 + g1",
        "a > 0; b <= 0 |- a + b >= 0 by g0 + g1",
        "a != 0; b != 0 |- a + b != 0 by g0 + g1",
    ],
    "minus": ["a > 0; b <= 0 |- a > b by g0 - g1", "a > 0; b > 0 |- a > b by g0 - g1"],
    "negation": ["a < 0 |- -a > 0 by -g0", "a > 0 |- -a > 0 by -g0"],
    "times": [
        "a < 0; b < 0 |- a*b > 0 by g0*g1",
        "a < 0; b > 0 |- a*b > 0 by g0*g1",
        "a > 0; b >= 0 |- a*b > 0 by g0*g1",
    ],
    "any": [
        "a == 0 |- a*b == 0 by g0*any(b)",
        "a >= 0 |- a*b >= 0 by g0*any(b)",
        "|- a >= 0 by any(a)",
    ],
    "power": [
        "|- a**2 >= 0 by any(a)**2",
        "|- a**2 > 0 by any(a)**2",
        "|- a**3 >= 0 by any(a)**3",
        "a < 0 |- a**n > 0 by g0**n",
    ],
    "division": [
        "a > 0 |- 1 > 0 by g0/g0",
        "a == 0 |- 1 == 0 by g0/g0",
        "|- a/a == 1 by 0",
        "|- 0 >= 1 by -any(1/0)**2",
    ],
    "squeeze": [
        "a >= 0; a <= 0 |- a == 0 by squeeze(a, g0, g1)",
        "a >= 0 |- a == 0 by squeeze(a, g0, g0)",
        "a <= 0 |- a == 0 by squeeze(a, g0, g0)",
        "a >= 0 |- a == 0 by squeeze(a, g0)",
        "|- a == 0 by squeeze(a, 0, 0)",
    ],
    "strict": [
        "a >= 0; a != 0 |- a > 0 by strict(a, g0, g1)",
        "a >= 0 |- a > 0 by strict(a, g0, g0)",
        "a != 0 |- a > 0 by strict(a, g0, g0)",
    ],
    "discrete": [
        "n > -1 |- n >= 0 by discrete(n, g0)",
        "n >= -1 |- n >= 0 by discrete(n, g0)",
        "a > -1 |- a >= 0 by discrete(a, g0)",
        "n/2 > -1 |- n/2 >= 0 by discrete(n/2, g0)",
        "2**n > 0 |- 2**n >= 1 by discrete(2**n - 1, g0)",
        "|- 1 - sqrt(2) >= 0 by discrete(1 - sqrt(2), 2/(2 + sqrt_positive(2, 2)))",
    ],
    "floor_is": [
        "n <= a; a < n + 1 |- floor(a) == n by floor_is(a, n, g0, g1)",
        "n <= a; a <= n + 1 |- floor(a) == n by floor_is(a, n, g0, g1)",
        "b <= a; a < b + 1 |- floor(a) == b by floor_is(a, b, g0, g1)",
        "|- floor(n/2) == n/2 by 0",
    ],
    "square of a root": ["|- sqrt(2)**2 == 2 by 0", "|- sqrt(5/2)**2 == 2 by 0"],
    "sqrt_positive": [
        "|- sqrt(2) > 0 by sqrt_positive(2, 2)",
        "|- sqrt(0) > 0 by sqrt_positive(0, 0)",
        "|- -1 >= 0 by any(sqrt(-1))**2",
    ],
    "power_positive": [
        "a > 0 |- a**n > 0 by power_positive(a, n, g0)",
        "a >= 0 |- a**n > 0 by power_positive(a, n, g0)",
        "a != 0 |- a**n > 0 by power_positive(a, n, g0)",
    ],
    "power_nonzero": [
        "a != 0 |- a**n != 0 by power_nonzero(a, n, g0)",
        "a >= 0 |- a**n != 0 by power_nonzero(a, n, g0)",
    ],
    "power_of_zero": [
        "n > 0 |- 0**n == 0 by power_of_zero(n, g0)",
        "n >= 0 |- 0**n == 0 by power_of_zero(n, g0)",
    ],
    "power_of_one": [
        "a == 1 |- a**n == 1 by power_of_one(a, n, g0)",
        "a >= 1 |- a**n == 1 by power_of_one(a, n, g0)",
    ],
    "power_of_sum": [
        "a != 0 |- a**(m + n) == a**m * a**n by power_of_sum(a, m, n, g0)",
        "a >= 0 |- a**(m + n) == a**m * a**n by power_of_sum(a, m, n, g0)",
    ],
    "power_of_multiple": [
        "|- a**(2*n) == (a**n)**2 by power_of_multiple(a, 2, n)",
        "|- a**(3*n) == (a**n)**2 by power_of_multiple(a, 2, n)",
        "|- a == (a**2)**(1/2) by power_of_multiple(a, 1/2, 2)",
    ],
    "power_of_product": [
        "|- 12**n == (2**n)**2 * 3**n by power_of_product(2, 3, 12, 2, n, 0)",
        "|- 13**n == (2**n)**2 * 3**n by power_of_product(2, 3, 13, 2, n, 0)",
        "|- 13**n == (2**n)**2 * 3**n by power_of_product(2, 3, 13, 2, n, 1)",
    ],
    "sum step": [
        f"|- {SUM}(2, 3) == 1/2 + 1/3 by {SUM}_step(2, 3, -1)",
        f"|- 0 == 1/2 by {SUM}_step(3, 2, 1)",
        f"|- 0 == 1/2 by {SUM}_step(3, 2, 0)",
    ],
    "sum step at any size": [
        f"n <= 5 |- {SUM}(n, 5) == {SUM}(n, 4) + 1/5 by {SUM}_step(n, 5, g0)",
        f"n <= 5 |- {SUM}(n, 5) == {SUM}(n, 4) + 1/4 by {SUM}_step(n, 5, g0)",
        f"n - 1 <= 5 |- {SUM}(n, 5) == {SUM}(n, 4) + 1/5 by {SUM}_step(n, 5, g0 + 1)",
    ],
    "empty sum": [
        f"m > n |- {SUM}(m, n) == 0 by {SUM}_empty(m, n, g0)",
        f"m > n |- {SUM}(m, n) == 1 by {SUM}_empty(m, n, g0)",
        f"m >= n |- {SUM}(m, n) == 0 by {SUM}_empty(m, n, g0)",
    ],
    "product step": [
        f"m <= n |- {PRODUCT}(m, n) == {PRODUCT}(m, n - 1)*n by {PRODUCT}_step(m, n, g0)",
        f"m <= n |- {PRODUCT}(m, n) == {PRODUCT}(m, n - 1) + n by {PRODUCT}_step(m, n, g0)",
        f"m > n |- {PRODUCT}(m, n) == {PRODUCT}(m, n - 1)*n by {PRODUCT}_step(m, n, g0)",
    ],
    "empty product": [
        f"m > n |- {PRODUCT}(m, n) == 1 by {PRODUCT}_empty(m, n, g0)",
        f"m > n |- {PRODUCT}(m, n) == 0 by {PRODUCT}_empty(m, n, g0)",
        f"m >= n |- {PRODUCT}(m, n) == 1 by {PRODUCT}_empty(m, n, g0)",
    ],
    "sequence step": [
        "n >= 2 |- _fibonacci(n) == _fibonacci(n - 1) + _fibonacci(n - 2) by _fibonacci_step(n, g0)",
        "n >= 1 |- _fibonacci(n) == _fibonacci(n - 1) + _fibonacci(n - 2) by _fibonacci_step(n, g0 - 1)",
        "n >= 2 |- _fibonacci(n) == 2*_fibonacci(n - 1) by _fibonacci_step(n, g0)",
        "|- 1 == 0 by _fibonacci_step(1, 0)",
        "0 > n |- _fibonacci(n) == 1 by _fibonacci_empty(0, n, g0)",
    ],
}


def test_every_axiom_has_an_example():
    assert AXIOMS.keys() <= INFERENCES.keys()


@pytest.mark.parametrize("name", INFERENCES)
def test_a_witness_is_accepted_and_its_forgeries_are_not(name):
    sound, *forged = INFERENCES[name]
    assert fault(with_lemmas(inference(sound))) is None
    assert [text for text in forged if not fault(with_lemmas(inference(text)))] == []


def induction(first="0", base="0"):
    """That 2**k >= 1 for k from 0 to n."""
    begun = have("0 <= k - 1", "-discrete(k - 1, -up_first)", name="begun")
    step = "power_of_sum(2, k - 1, 1, 2) + 2*up(k - 1, begun, -1) + 1"
    return ["induct", "up", "k", first, "n", "2**k >= 1", by(base), [begun, *by(step)]]


def induct(first, claim, base, later):
    return ["induct", "up", "k", first, "n", claim, by(base), by(later)]


def absolute(claim):
    negative = [["sign", "a - (-a)", "2*case"], *by("-case")]
    return have(claim, [["split", "case", "a < 0", negative], ["sign", "a - (-a)", "2*case"], *by("case")])


SHIFT = have("k + 1 > 0", "g0 + 1", ["k >= 0"], ["k"], "shift")
FLOOR = ["floor", "f", "q", "a"]

#: Sound lemmas, and forgeries.
RULES = {
    "have": [
        [SHIFT, have("n**2 + 1 > 0", "shift(n**2, any(n)**2)")],
        [SHIFT, have("n + 1 > 0", "shift(n, any(n))")],
        [SHIFT, have("n + 1 > 0", "shift(n)")],
        [have("1 < 0", "lemma")],
        [have("a > 0", "g0", ["a > 0"]), have("a > 0", "g0")],
        [have("a > 0", [have("a > 0", "g0", name="inner"), *by("inner")], ["a > 0"]), have("a > 0", "inner")],
        [have("k >= 0", "discrete(k, g0)", ["k > -1"], ["k"]), have("-1/2 >= 0", "lemma(-1/2, 1/2)")],
        [have("a >= 0", "discrete(a, g0)", ["a > -1"], ["a"])],
    ],
    "induct": [
        [induction(), have("2**n >= 1", "up(n, g0, 0)", ["0 <= n"])],
        [induction(), have("2**n >= 1", "up(n, any(-n), 0)")],
        [induction(first="-1", base="-1/2")],
        [induct("0", "k > k", "0", "up(k - 1, -discrete(k - 1, -up_first), -1)")],
        [induct("0", "k <= 0", "0", "up(k, up_first, 0)")],
        [induct("0", "k <= 0", "0", "up(k - 1, -discrete(k - 1, -up_first), -1) + 1")],
        [induct("0", "k > 0", "-up_first", "-up_first")],
    ],
    "induct within its range": [
        [induct("n", "k <= n", "0", "up_last"), have("n <= n", "up(n, 0, 0)")],
        [induct("n", "k <= n", "0", "up_last"), have("n + 1 <= n", "up(n + 1, -1, 1)")],
        [induct("0", "k <= n", "up_last", "up_last")],
    ],
    "split": [
        [absolute("Abs(a) >= 0")],
        [absolute("Abs(a) > 0")],
        [have("a > 0", [["split", "case", "a > 0", by("case")], *by("case")])],
        [have("a > 0", [["split", "case", "a <= 0", by("case")], *by("case")])],
        [have("a != 0", [["split", "case", "a > 0", by("case")], *by("case")])],
        [have("a > 0", [["split", "case", "a <= 0", []], *by("case")])],
        [["split", "case", "a <= 0", by("0")], have("a > 0", "case")],
    ],
    "floor": [
        [FLOOR, have("floor(a) == q", "floor_is(a, q, f_first, f_last)")],
        [FLOOR, have("q < a", "f_first")],
        [FLOOR, have("q == a", "f_first")],
        [["floor", "f", "n", "a"], have("n <= a", "f_first")],
        [FLOOR, ["floor", "g", "q", "b"]],
        [["floor", "f", "q", "q - 1"], have("1 <= 0", "f_first")],
    ],
    "sign": [
        [have("a/a == 1", [["sign", "a", "g0"], *by("0")], ["a > 0"])],
        [have("a/a == 1", [["sign", "a", "g0"], *by("0")], ["a >= 0"])],
        [have("a/a == 1", [["sign", "a", "1"], *by("0")])],
        [have("a > 0", [["sign", "a", "g0"], *by("g0")], ["a > 0"]), have("a/a == 1", "0")],
        [have("floor(1/n) == 1/n", [["sign", "n", "g0"], *by("0")], ["n > 0"])],
        [have("Max(a, 0) == a", "0")],
        [have("Max(a, 0) == 0", [["sign", "a", "g0"], *by("0")], ["a != 0"])],
    ],
    "rewrite a variable": [
        [have("2**n == 8", [["rewrite", "n", "3", "g0"], *by("0")], ["n == 3"])],
        [have("2**n == 8", [["rewrite", "n", "3", "g0"], *by("0")], ["n >= 3"])],
        [have("2**n == 16", [["rewrite", "n", "4", "g0"], *by("0")], ["n == 3"])],
        [have("n == 3", [["rewrite", "n", "3", "g0"], *by("0")], ["n == 3"]), have("n == 3", "0")],
    ],
    "rewrite a call": [
        [have("floor(a)**2 == 9", [["rewrite", "floor(a)", "3", "g0"], *by("0")], ["floor(a) == 3"])],
        [have("floor(b)**2 == 9", [["rewrite", "floor(a)", "3", "g0"], *by("0")], ["floor(a) == 3"])],
        [["rewrite", "floor(a)", "3", "0"]],
        [have("0 == 0", [["rewrite", "2**n", "8", "g0"], *by("0")], ["2**n == 8"]), have("2**n == 8", "0")],
    ],
    "by": [
        [have("(a + b)**2 == a**2 + 2*a*b + b**2", "0")],
        [have("(a + b)**2 == a**2 + b**2", "0")],
        [have("a > 0", [])],
        [have("a > 0", [have("1 > 0", "1")])],
        [have("a > 0", [["trust", "a > 0"], *by("any(a)")])],
    ],
    "absurd": [
        [have("b > 0", [["absurd", "g0 - g1"]], ["a > 0", "a <= 0"])],
        [have("b > 0", [["absurd", "g0 - g1"]], ["a >= 0", "a <= 0"])],
        [have("b > 0", [["absurd", "g0"]], ["a > 0"])],
        [have("b > 0", [["absurd", "1"]])],
        [have("b > 0", [["absurd", "0"]])],
    ],
}


@pytest.mark.parametrize("name", RULES)
def test_a_rule_is_accepted_and_its_forgeries_are_not(name):
    sound, *forged = RULES[name]
    assert fault(with_lemmas(*sound)) is None
    assert [lemmas for lemmas in forged if not fault(with_lemmas(*lemmas))] == []


@pytest.mark.parametrize("name", AXIOMS)
def test_an_axiom_is_true_of_random_numbers(name):
    letters, given, claim = AXIOMS[name]
    draw, met = random.Random(name), 0
    reals = [0, 0, 1, -1, *(Fraction(p, q) for p in range(-4, 5) for q in (1, 2, 3))]
    for _ in range(1500):
        at = {x: draw.randint(-3, 3) if x in "mn" else draw.choice(reals) for x in letters.split()}
        for left, _, right in (fact.partition(" == ") for fact in given):
            if left in at:
                at[left] = evaluate(right, at)
        if all(evaluate(fact, at) for fact in given):
            met += 1
            assert evaluate(claim, at), at
    assert met >= 50
