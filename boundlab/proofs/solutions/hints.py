"""Read the solutions that a user gives: {"x": "1 - 2^-i", "x[1]": 1, "y[i, n]": 0}."""

import re
from collections.abc import Mapping
from typing import Any

import sympy

from ...errors import InputError, quote, unknown
from ...formats.formula import read_formula
from ...model.family import Family
from ...model.symbolic import to_sympy
from .choices import Solution, choose, equal


def given_solution(family: Family, texts: Mapping[str, Any]) -> Solution:
    """A position that is the index's own name, or a new name, is any index. Other entries are exceptions."""
    parameters = family.parameter_symbols()
    entries: dict[str, list[tuple[list[Any], Any]]] = {}
    for key, text in texts.items():
        name, _, inside = (part.strip() for part in key.strip().removesuffix("]").partition("["))
        if name not in family.unknowns:
            raise unknown("variable or row", name, family.unknowns)
        indices = [sympy.Symbol(loop.name) for loop in family.unknowns[name].loops]
        positions = (
            [part.strip() for part in re.split(r",(?![^(]*\))", inside)]
            if inside
            else list(map(str, indices))
        )
        if len(positions) != len(indices):
            raise InputError(
                f"{quote(name)} has {len(indices) or 'no'} {'indices' if len(indices) > 1 else 'index'}"
            )
        free: dict[str, Any] = {}
        for position, index in zip(positions, indices):
            if (position.isidentifier() or position == str(index)) and position not in {*parameters, *free}:
                free[position] = index
        known = {str(index): index for index in indices} | free

        def read(source: Any, known: dict[str, Any] = known) -> Any:
            meanings = (*family.meanings(), *((sympy.Symbol(name), name) for name in known))
            return to_sympy(read_formula(source, meanings, family.sequences), parameters | known)

        fixed = [equal(i, read(p)) for p, i in zip(positions, indices) if free.get(p) != i]
        entries.setdefault(name, []).append((fixed, read(text)))
    solution: Solution = {}
    for name, own in entries.items():
        result = sympy.S.Zero
        own.sort(key=lambda entry: -len(entry[0]))
        for conditions, value in reversed(own):
            result = choose(sympy.And(*conditions), value, result)
        solution[name] = result
    return solution
