"""Long results that several tests need, worked out once in a run and shared between its workers.

A test opts in by a fixture of `conftest.py`. Nothing is kept from one run to the next.
"""

import hashlib
import inspect
import os
import pickle
from dataclasses import replace

import cloudpickle

import boundlab


class Store:
    """Results in a folder. Each reader gets a copy of its own, so no test can spoil another's."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir(exist_ok=True)

    def once(self, key, work):
        """The result of `work()`. Workers that ask at one time each do it, which is as quick as waiting."""
        path = self.folder / hashlib.sha256(repr(key).encode()).hexdigest()
        if not path.exists():
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_bytes(cloudpickle.dumps(work()))
            draft.replace(path)
        return pickle.loads(path.read_bytes())


def _question(function, *arguments, **options):
    """A call's arguments by name, however they were passed, without those that ask for nothing."""
    call = inspect.signature(function).bind(*arguments, **options)
    call.apply_defaults()
    return {
        name: value
        for name, value in call.arguments.items()
        if name != "progress" and value not in (None, {})
    }


def shared_prover(store, prove):
    """A family is known by its whole statement, so a changed LP is proved afresh."""
    from boundlab.proofs.statement import family_statement

    def shared(family, *arguments, **options):
        question = _question(prove, family, *arguments, **options)
        question["family"] = family_statement(family), [own.default for own in family.parameters.values()]
        if "value" in question:
            symbols = (own.symbol for own in family.parameters.values())
            question["value"] = boundlab.formula(question["value"], *symbols, functions=family.sequences)
        proof = store.once(question, lambda: replace(prove(family, *arguments, **options), family=None))
        return replace(proof, family=family)

    return shared


def shared_verifier(store, verify):
    """An algorithm is known by its class and its attributes. Only the papers' algorithms are shared."""

    def shared(factory, *arguments, **options):
        algorithm = factory()
        if not type(algorithm).__module__.startswith("boundlab.papers."):
            return verify(factory, *arguments, **options)
        question = _question(verify, (type(algorithm), vars(algorithm)), *arguments, **options)
        return store.once(question, lambda: verify(factory, *arguments, **options))

    return shared
