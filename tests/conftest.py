import os

import pytest
from hypothesis import settings

import obspy_waveloc as wl
from fieldlike import MODEL, field_records, three_component_inventory

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    os.environ["OBSPY_WAVELOC_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OBSPY_WAVELOC_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def solver():
    return wl.FiniteDifferenceSolver(MODEL, wl.Ricker(2.5))


@pytest.fixture(scope="session")
def locator(solver):
    return wl.WaveformLocator(solver, three_component_inventory())


@pytest.fixture(scope="session")
def clean(locator):
    """The location of the standard field-like event."""
    return locator.run(field_records())
