import os
import shutil
import sys

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# The tests fill the cores themselves.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whatever modules are loaded, so examples would vary with the tests' order.
providers._get_local_constants = lambda: providers._local_constants


collect_ignore = ["elastic.py"]


def pytest_collection_modifyitems(items):
    if sys.platform == "win32":
        for item in (item for item in items if item.get_closest_marker("slow")):
            item.add_marker(pytest.mark.skip(reason="the slow tests use bash, POSIX signals and Linux programs"))


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    """No test reads or fills the user's cache."""
    monkeypatch.setenv("GEARWRIGHT_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture(scope="session")
def program():
    """Finds an outside program."""
    from support import missing

    def find(*names):
        if path := next(filter(None, map(shutil.which, names)), None):
            return path
        return missing(f"{names[0]} is not installed")

    return find


@pytest.fixture(scope="session")
def opencascade():
    from support import library

    library("OCP")
