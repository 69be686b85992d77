import gc
import os
import sys

import pytest
from hypothesis import HealthCheck, settings
from sharing import Store, shared_prover, shared_verifier

import boundlab
from boundlab.api import claims_named

# Keeps Matplotlib's font cache where it is, although the tests move the cache folder.
os.environ.setdefault("MPLCONFIGDIR", os.path.expanduser("~/.cache/matplotlib"))
# As in the `boundlab` command: NumPy's threads would have no work, and the collector finds little garbage.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)

settings.register_profile(
    "seeded",
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture(autouse=True)
def _no_earlier_simplifications():
    """What SymPy did with a symbol in one test must not be held against the next."""
    if module := sys.modules.get("boundlab.model.simplifications"):
        module.NOTES.clear()


@pytest.fixture
def _sharing_everything(monkeypatch):
    monkeypatch.setattr("boundlab.model.instantiate.SHARE_FROM", 0)
    monkeypatch.setattr("boundlab.model.instantiate.OVERLAP", 0)


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    """What this run has worked out. A worker's temporary folder lies within the run's."""
    own = tmp_path_factory.getbasetemp()
    return Store((own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "store")


@pytest.fixture
def each_proof_once(monkeypatch, store):
    """Shares the real proof of a statement. It is not for tests that change the prover."""
    from boundlab import proofs

    monkeypatch.setattr(proofs, "prove_family", shared_prover(store, proofs.prove_family))


@pytest.fixture
def each_table_once(monkeypatch, store):
    """Shares the real table of an algorithm and its settings. It is not for tests that change a rule."""
    from boundlab.claims import evidence
    from boundlab.tabular import verify

    shared = shared_verifier(store, verify.verify_algorithm)
    for module in (verify, evidence):
        monkeypatch.setattr(module, "verify_algorithm", shared)


@pytest.fixture
def decided(store, each_proof_once, each_table_once):
    """Gives the real decision on a paper's claim. It is not for tests that change anything."""

    def decision(claim):
        assert [claim] == claims_named([claim.id]), "only a claim as its paper has it can be shared"
        return store.once(claim.id, lambda: boundlab.decide(claim))

    return decision


@pytest.fixture
def each_decision_once(monkeypatch, decided):
    """`reproduce` stays in this process, and takes the papers' decisions from `decided`."""
    from boundlab.claims import schedule

    of_papers, decide_with = claims_named(()), schedule.decide_with

    def shared(claim, thorough, memory):
        return decided(claim) if claim in of_papers and not thorough else decide_with(claim, thorough, memory)

    monkeypatch.setattr(schedule, "decide_with", shared)
    monkeypatch.setattr("boundlab.api.verdicts.unordered_map", lambda work, tasks, jobs: map(work, tasks))
