import os

import pytest
from hypothesis import HealthCheck, settings

# Keeps Matplotlib's font cache where it is, although the tests move the cache folder.
os.environ.setdefault("MPLCONFIGDIR", os.path.expanduser("~/.cache/matplotlib"))

settings.register_profile(
    "seeded",
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture
def _sharing_everything(monkeypatch):
    monkeypatch.setattr("boundlab.model.instantiate.SHARE_FROM", 0)
    monkeypatch.setattr("boundlab.model.instantiate.OVERLAP", 0)
