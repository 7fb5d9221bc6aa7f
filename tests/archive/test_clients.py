"""Records from services that refuse, falter, or want to be asked in their own way."""

from fnmatch import fnmatchcase

import numpy as np
import obspy
import pytest
from obspy.clients.fdsn import header

import obspy_waveloc as wl
from fieldlike import STATIONS, TIME, comments, field_records
from obspy_waveloc.archive import clients

CHANNELS = [("XX", code, "", "HH" + component) for code in STATIONS for component in "ZNE"]
LOG = obspy.Trace(
    np.zeros(9, "S1"), {"network": "XX", "station": "ALFA", "channel": "LOG", "sampling_rate": 0}
)


class Single:
    """Takes keywords only, as the routing client does."""

    def __init__(self, refusal=lambda number, stations: None):
        self.stream, self.asked, self.refusal = field_records() + LOG, [], refusal

    def answer(self, rows):
        self.asked.append(rows)
        if error := self.refusal(len(self.asked), {row[1] for row in rows}):
            raise error
        return obspy.Stream(
            [t for t in self.stream if any(all(map(fnmatchcase, t.id.split("."), r)) for r in rows)]
        )

    def get_waveforms(self, starttime, endtime, **codes):
        return self.answer([[codes[key] for key in ("network", "station", "location", "channel")]])


class Bulk(Single):
    def get_waveforms_bulk(self, rows):
        return self.answer([row[:4] for row in rows])


def fetched(client, channels=CHANNELS):
    stream, missing = clients.fetch(client, channels, TIME - 10, TIME + 18)
    return sorted(tuple(trace.id.split(".")) for trace in stream), missing


def test_the_inventorys_own_channels_are_asked_for_in_one_request_if_possible():
    for client, requests in (Bulk(), 1), (Single(), 24):
        assert fetched(client) == (sorted(CHANNELS), {})
        assert (len(client.asked), [tuple(row) for rows in client.asked for row in rows]) == (
            requests,
            CHANNELS,
        )


def test_a_station_with_no_listed_channels_gives_no_log_but_any_seismic_name():
    client = Bulk()
    for trace in client.stream.select(station="BRAV"):
        trace.stats.channel = trace.stats.channel[-1]
    found, _ = fetched(client, [("", "ALFA", "", ""), ("XX", "BRAV", "", "")])
    assert [codes[3] for codes in found] == ["HHE", "HHN", "HHZ", "E", "N", "Z"]


@pytest.mark.parametrize("kind", [Single, Bulk])
@pytest.mark.parametrize(
    "error",
    [
        header.FDSNTooManyRequestsException("429"),
        header.FDSNServiceUnavailableException("503"),
        TimeoutError(),
    ],
)
def test_a_passing_refusal_is_retried_with_growing_pauses(kind, error, pauses):
    limit = 2 if kind is Bulk else 5
    assert fetched(kind(lambda number, _: number <= limit and error)) == (sorted(CHANNELS), {})
    assert pauses == [1, 2]


def test_no_data_is_no_refusal_and_a_dead_service_is_soon_left(pauses):
    assert fetched(Bulk(lambda *_: header.FDSNNoDataException("No data available"))) == ([], {})
    assert not pauses
    dead = Single(lambda *_: ConnectionRefusedError())
    assert len(fetched(dead)[1]) == len(STATIONS)
    assert len(dead.asked) == 15


def test_what_stays_missing_is_named_and_the_result_is_not_final(locator, tmp_path, caplog):
    error = header.FDSNServiceUnavailableException("Service temporarily unavailable")

    def run(client):
        caplog.clear()
        with caplog.at_level("INFO", "obspy_waveloc"):
            return wl.locate_catalog(locator, [TIME], client=client, run_folder=tmp_path, workers=1)

    for _ in range(2):
        part = run(Bulk(lambda _, stations: "ECHO" in stations and error))
        assert "saved by an earlier run" not in caplog.text
    assert part[0].origins[0].quality.used_station_count == 7
    assert "Could not get XX.ECHO: FDSNServiceUnavailable" in comments(part[0])
    assert "(incomplete): Could not get XX.ECHO" in part.comments[1].text
    assert run(Bulk())[0].origins[0].quality.used_station_count == 8
