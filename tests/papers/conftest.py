import pytest

from boundlab import proofs
from boundlab.claims import evidence

PROOFS, TABLES = {}, {}


@pytest.fixture
def each_table_once(monkeypatch):
    """Shares the real result for an algorithm and its settings. It is not for tests that change a rule."""
    verify = evidence.verify_algorithm

    def remembered(factory, *limits):
        algorithm = factory()
        if (key := (type(algorithm), repr(vars(algorithm)), limits)) not in TABLES:
            TABLES[key] = verify(factory, *limits)
        return TABLES[key]

    monkeypatch.setattr(evidence, "verify_algorithm", remembered)


@pytest.fixture
def each_proof_once(monkeypatch):
    """The same for a family's proof. It is not for tests that change an LP."""
    prove = proofs.prove_family

    def remembered(family, value, **options):
        if (key := (family.name, value, repr(options))) not in PROOFS:
            PROOFS[key] = prove(family, value, **options)
        return PROOFS[key]

    monkeypatch.setattr(proofs, "prove_family", remembered)
