"""A bound is shown with its conditions, and its decimal is still a bound."""

import re
from fractions import Fraction

import pytest
from support import cli, write

import boundlab
from boundlab.cli.console import number

CLASS = [
    "adversary",
    "--graphs",
    "forest",
    "--edges",
    "4",
    "--max-degree",
    "2",
    "--arrivals",
    "free-disposal",
]
CONDITIONS = "unweighted forests with at most 4 edges and maximum degree at most 2, in the free-disposal"


def decimal_in(text, pattern):
    return Fraction(re.search(pattern + r"(\d+\.\d+)", text)[1])


@pytest.mark.parametrize(
    "value", [Fraction(1, 3), Fraction(2, 3), Fraction(-2, 3), Fraction(3**300 + 1, 3**301)]
)
def test_a_decimal_goes_to_its_safe_side(value):
    low, high = (Fraction(re.search(r"-?0\.\d+", number(value, side))[0]) for side in ("lower", "upper"))
    assert low < value < high == low + Fraction(1, 10**12)


def test_a_hardness_is_rounded_up_wherever_it_is_shown():
    # These bounds are long fractions, and the nearest decimal of several lies below them.
    for weight in (f"{k}.{'0' * 40}1" for k in range(2, 9)):
        outcome = cli("adversary", write("a.txt", f"a b 1\nb c {weight}\n"), "--cert", "c.json")
        bound = boundlab.adversary("c.json")
        shown = [
            decimal_in(outcome.out, r"bound \S+ \("),
            decimal_in(cli("check", "c.json").out, "above ~"),
            decimal_in(repr(bound), "~"),
        ]
        assert all(0 < decimal - bound.value < Fraction(1, 10**12) for decimal in shown)
    assert decimal_in(boundlab.plot(bound).axes[0].get_title(), "Bound ") > bound.value


def test_a_proved_ratio_is_rounded_down():
    outcome = cli("design", "--graphs", "growing-tree", "--grid", 3, "--arrivals", "free-disposal")
    assert outcome.out.startswith("proved 2/3 (0.666666666666)")


def test_a_class_is_named_in_the_terminal_in_json_and_in_a_notebook():
    text, document = cli(*CLASS, "--cert", "c.json").out, cli(*CLASS, "--json").json
    bound = boundlab.adversary_for_class("forest", 4, "free-disposal", max_degree=2, shrink=True)
    assert all(CONDITIONS in shown for shown in (text, document["scope"], bound._repr_html_()))
    assert boundlab.check_file("c.json").statement == document["statement"] and document["statement"] in text
    assert document["arrivals"] == "free-disposal" and document["class"] == {
        "graphs": "forest", "max_degree": 2, "online_degree": None, "edges": 4, "weights": ["1"]
    }  # fmt: skip


@pytest.mark.parametrize("options", [[], ["--ordinal"], ["--min-index"]])
def test_given_sequences_are_described(options):
    command = "adversary", write("path.txt", "b c\na b\nc d\n"), *options
    statement = cli(*command, "--json").json["statement"]
    assert "edge model" in statement and "growing trees of maximum degree 2 with at most 3 edges" in statement
    assert statement in cli(*command).out and ("ordinal" in statement) == ("--ordinal" in options)
