"""A shared result is given again only for the same question."""

import pytest
from sharing import Store, shared_prover, shared_verifier

from boundlab import Family, proofs
from boundlab.papers.edge_arrival.algorithms import BoundedDegree
from boundlab.tabular.verify import verify_algorithm


@pytest.fixture
def own_store(tmp_path):
    return Store(tmp_path / "store")


def capped(slope):
    lp = Family("capped")
    lp.maximize(lp.variable("x", upper=slope * lp.parameter("n", at_least=1)))
    return lp


def test_a_result_is_worked_out_once_and_cannot_be_spoiled(own_store):
    own_store.once("key", lambda: [1]).append(2)
    assert Store(own_store.folder).once("key", lambda: [3]) == [1]


def test_another_lp_value_or_bound_is_proved_afresh(own_store):
    prove = shared_prover(own_store, proofs.prove_family)
    assert prove(capped(1), "n") and prove(capped(1), "n", {}, primal=None) and prove(capped(1))
    assert len(list(own_store.folder.iterdir())) == 2
    assert not prove(capped(2), "n") and not prove(capped(1), "2*n") and not prove(capped(1), at_most=0)


def test_another_setting_or_class_is_verified_afresh(own_store):
    verify = shared_verifier(own_store, verify_algorithm)
    assert verify(lambda: BoundedDegree(1)).ratio != verify(lambda: BoundedDegree(2)).ratio
    assert verify(lambda: BoundedDegree(2), "forest").statement != verify(lambda: BoundedDegree(2)).statement
