import pytest

from boundlab.claims import evidence

TABLES = {}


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
