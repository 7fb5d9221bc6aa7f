import os

import numpy as np
import pytest
from hypothesis import settings

import obspy_waveloc as wl
from fieldlike import MODEL, field_records, three_component_inventory
from obspy_waveloc.archive import clients

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"
# Tests run side by side, so a thread that waits must not spin.
os.environ |= {"OMP_WAIT_POLICY": "passive", "OPENBLAS_NUM_THREADS": "1"}


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    os.environ["OBSPY_WAVELOC_CACHE"] = str(shared / "cache")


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


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The waits between a client's tries, which are skipped."""
    pauses = []
    monkeypatch.setattr(clients, "sleep", pauses.append)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return pauses


@pytest.fixture
def counts():
    """The standard event in whole counts, which every format and service can hold."""
    stream = field_records(span_s=(-30, 30), noise=0.03)
    for trace in stream:
        trace.data = np.round(3e4 * (trace.data - trace.data.mean()) / np.ptp(trace.data)).astype(
            "i4"
        )
    return stream
