"""Coq goals that say: at these parameters, an exported statement is the LP that `Family.at` builds."""

import re
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from coq_runs import coqc
from support import ROOT

from boundlab import solve
from boundlab.check.proof.theorem import Theorem
from boundlab.coq.script import library
from boundlab.coq.statement import Statement
from boundlab.proofs.statement import family_statement

TACTICS = ROOT / "tests" / "coq" / "rows.v"
NO_CLAIM = {"conditions": [], "relation": "<=", "value": "0"}


class Goal(NamedTuple):
    topic: str
    statement: str
    proof: str
    refused: bool = False

    def text(self):
        ending = f"Fail solve [{self.proof}]. Abort." if self.refused else f"{self.proof}. Qed."
        return f"Goal {self.statement}.\n{ending}\n"


class Case(NamedTuple):
    title: str
    #: From "Module LP." to "End LP."
    module: str
    goals: list


def split_export(text):
    """The text before the module LP, and the module."""
    return re.match(r"(?ms)(.*?)^(Module LP\.$.*?^End LP\.)$", text).groups()


def module_without_proof(family, claim=NO_CLAIM):
    return Statement(Theorem(family_statement(family), claim), claim).text()


def _number(x):
    return f"({x.numerator})" if x.denominator == 1 else f"({x.numerator} / {x.denominator})"


def _arguments(family, values):
    return "".join(f" {_number(values[name])}{'%Z' * own.integer}" for name, own in family.parameters.items())


def _blocks(family, lp):
    """For each block of variables, how Coq writes its members. Blocks are known by their places alone."""
    blocks = []
    for place, (name, block) in enumerate(family.unknowns.items()):
        pattern = re.compile(re.escape(name) + r"_(m?\d+)" * len(block.loops))
        blocks.append(
            {
                found[0]: f"x{place}" + "".join(f" ({k.replace('m', '-')})%Z" for k in found.groups())
                for found in filter(None, map(pattern.fullmatch, lp.bounds))
            }
        )
    assert [name for block in blocks for name in block] == list(lp.bounds)
    return blocks


def _point(family):
    """The binders of the variables, and the variables as arguments."""
    kinds = {f"x{k}": "Z -> " * len(block.loops) + "R" for k, block in enumerate(family.unknowns.values())}
    return " ".join(f"({name} : {kind})" for name, kind in kinds.items()), " ".join(kinds)


def lp_goals(family, values, lp=None):
    """The parameters are allowed, and the objective, the rows and the bounds are the concrete ones."""
    lp = lp or family.at(**values)
    at, (binders, point), blocks = _arguments(family, values), _point(family), _blocks(family, lp)
    variables = {name: text for block in blocks for name, text in block.items()}

    def form(terms):
        return " + ".join(f"{_number(a)} * {variables[name]}" for name, a in terms.items()) or "0"

    rows = []
    for row in lp.rows.values():
        assert None in (row.lower, row.upper) or row.lower == row.upper
        relation = "<=" if row.lower is None else ">=" if row.upper is None else "="
        rows.append(f"{form(row.terms)} {relation} {_number(row.upper if row.lower is None else row.lower)}")
    for block in blocks:
        for side, relation in enumerate((">=", "<=")):
            bounds = {text: lp.bounds[name][side] for name, text in block.items()}
            rows += [f"{text} {relation} {_number(x)}" for text, x in bounds.items() if x is not None]
    listed = ";\n  ".join(rows)
    return [
        Goal("allowed", f"LP.allowed{at}", "unfold LP.allowed; settle"),
        Goal(
            "objective",
            f"forall {binders}, LP.objective{at} {point} = {form(lp.objective)} + {_number(lp.constant)}",
            "intros; settle",
        ),
        Goal(
            "rows",
            f"forall {binders}, LP.feasible{at} {point} <-> fold_right and True [\n  {listed}]",
            "intros; unfold LP.feasible; row_by_row",
        ),
    ]


def claim_goals(family, values, relation):
    """The exact optimum has this relation to the value, and the claim says so, in the LP's own sense."""
    lp, at, (binders, point) = family.at(**values), _arguments(family, values), _point(family)
    feasible, objective, value = f"LP.feasible{at} {point}", f"LP.objective{at} {point}", f"LP.value{at}"
    better, worse = (">=", "<=") if lp.sense == "max" else ("<=", ">=")
    symbol, parts = relation.replace("==", "="), []
    if relation != better:
        parts.append(f"(forall {binders}, {feasible} -> {objective} {worse} {value})")
    if relation != worse:
        parts.append(f"(exists {binders}, {feasible} /\\ {objective} {symbol} {value})")
    return [
        Goal("value", f"{_number(solve(lp).value)} {symbol} {value}", "settle"),
        Goal(
            "claim",
            f"LP.claim -> LP.allowed{at} -> " + " /\\ ".join(parts),
            f"intros [_ Claim] Allowed; specialize (Claim{at} Allowed); tauto",
        ),
    ]


def excluded_goals(family, values):
    """Values just past each limit that the family puts on a parameter are not allowed."""
    goals = []
    for name, own in family.parameters.items():
        step = 1 if own.integer else Fraction(1, 100)
        outside = [
            end + sign * step for sign, end in ((-1, own.at_least), (1, own.at_most)) if end is not None
        ]
        outside += [values[name] + 1] * (own.multiple_of > 1)
        for value in outside:
            at = _arguments(family, values | {name: value})
            goals.append(Goal("excluded", f"~ LP.allowed{at}", "unfold LP.allowed; settle"))
    return goals


def case(family, module, settings, relation=None):
    """The goals at each of these settings. Without a relation, nothing is claimed of the optimum."""
    settings = [family.settings(given) for given in settings]
    goals = excluded_goals(family, settings[0])
    for values in settings:
        goals += lp_goals(family, values) + (claim_goals(family, values, relation) if relation else [])
    return Case(family.name, module, goals)


def assert_confirmed(cases, opening=""):
    """One run of coqc. The statements come before the tactics, which so cannot change how they are read.

    The file begins with `opening`, and then has whatever that lacks of the vocabulary.
    """
    assert cases and all(case.goals for case in cases)
    vocabulary = [piece.text for piece in library("vocabulary") if piece.text not in opening]
    parts = [("the vocabulary", "\n".join([opening, *vocabulary, ""]))]
    for k, case in enumerate(cases):
        parts.append((f"{case.title}: the statement", f"Module Case{k}.\n{case.module}\nEnd Case{k}.\n"))
    parts.append(("the tactics", TACTICS.read_text()))
    for k, case in enumerate(cases):
        for goal in case.goals:
            parts.append((f"{case.title}: {goal.topic}", goal.text().replace("LP.", f"Case{k}.LP.")))
    outcome = coqc("".join(text for _, text in parts))
    if outcome.status:
        line = int(["1", *re.findall(r'File "[^"]*", line (\d+)', outcome.err)][-1])
        title, text = parts[bisect_right([*accumulate(text.count("\n") for _, text in parts)], line - 1)]
        raise AssertionError(f"{title}\n{text[:2000]}\n{outcome.err[-2000:]}")
