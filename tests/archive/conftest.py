import numpy as np
import pytest

from fieldlike import field_records
from obspy_waveloc.archive import clients


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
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
