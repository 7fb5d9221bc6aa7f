"""The reciprocal kernels against finite differences of direct solves."""

import numpy as np
import pytest

from fieldlike import SOURCE_KM, TIME, relative_error, three_component_inventory
from obspy_waveloc import Settings
from obspy_waveloc.hypocentre.cutting import cut_records
from obspy_waveloc.hypocentre.waveforms import arrival_window, synthetic_and_derivatives
from obspy_waveloc.io.matching import match_channels
from obspy_waveloc.network.stations import StationIndex


@pytest.fixture(scope="module")
def setting(solver):
    inventory = three_component_inventory()
    stations = StationIndex(inventory)
    library = solver.green_library(stations.all_receivers(TIME))

    def records(source):
        origin = library.frame.origin(*source[:3], TIME + source[3])
        return solver.simulate(
            origin, inventory, starttime=TIME, endtime=TIME + 7, sampling_rate=200
        )

    source = np.append(SOURCE_KM, 0.0)
    matched = match_channels(records(source), stations, Settings(), TIME, 1.0)
    paths = cut_records(matched, library, "PS").paths
    steps = np.diag([0.01, 0.01, 0.01, 0.002])
    return paths, source, [(records(source + h), records(source - h), h.max()) for h in steps]


def test_waveform_kernels_agree_with_finite_differences(setting):
    paths, source, moves = setting
    for path, arrival_s in zip(paths, paths.travel_times_s(source[None, :3])[0], strict=True):
        record = path.records[0]
        span = arrival_window(paths, record, arrival_s)
        _, kernels = synthetic_and_derivatives(
            paths.library, path.functions[0], source, record.times_s(span)
        )
        expected = np.array(
            [
                (
                    ahead.select(id=record.receiver.id)[0].data
                    - behind.select(id=record.receiver.id)[0].data
                )[span]
                / (2 * h)
                for ahead, behind, h in moves
            ]
        )
        assert relative_error(kernels[:3], expected[:3]) < 0.03
        assert relative_error(kernels[3], expected[3]) < 0.02


def test_shift_kernels_agree_with_the_delays_of_moved_sources(setting):
    paths, source, moves = setting
    (arrivals_s,), (kernels,) = paths.time_kernels(source[None, :3])
    for path, arrival_s, kernel in zip(paths, arrivals_s, kernels, strict=True):
        span, expected = path.records[0].span(arrival_s - 0.4, arrival_s + 0.1), []
        for *streams, h in moves:
            ahead, behind = (
                each.select(id=path.records[0].receiver.id)[0].data for each in streams
            )
            slope = np.gradient(ahead + behind, 1 / 200)[span] / 2
            expected.append((behind - ahead)[span] @ slope / (slope @ slope) / (2 * h))
        assert relative_error(kernel[:3], np.array(expected[:3])) < 0.05
        assert expected[3] == pytest.approx(kernel[3], rel=0.01)
