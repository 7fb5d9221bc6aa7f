"""Elastic Green's functions beside PyGRT's: 20 depths, on the same threads and frequencies.

usage: elastic.py FOLDER    with model.csv (of uniform layers), stations.xml and reference.xml

It needs `pip install pygrt-kit`. Both codes are timed from the model to seismograms at the set's
ranges, and each is compared with a run of PyGRT that has finer and more wavenumbers.
"""

import sys
import tempfile
import time
from pathlib import Path

import numba
import numpy as np
import obspy
import pygrt
from scipy.signal import butter, sosfilt

import obspy_waveloc as wl
from obspy_waveloc.network.frames import bearings
from obspy_waveloc.signal.spectra import fade, to_time
from obspy_waveloc.solvers.elastic.layers import Profile
from obspy_waveloc.solvers.elastic.library import ElasticLibrary
from obspy_waveloc.solvers.elastic.table import Solve

DEPTHS_KM = tuple(np.arange(1.5, 41, 2).tolist())
SAMPLES, DELTA_S, LEAD_S, BAND_HZ = 320, 1.0, 20.0, (0.02, 0.2)
# PyGRT's name, and our component and tensor (nn, ee, dd, ne, nd, ed) at an azimuth of 0.
FUNCTIONS = {
    "EXZ": (0, [1, 1, 1, 0, 0, 0]),
    "EXR": (1, [1, 1, 1, 0, 0, 0]),
    "DDZ": (0, [-1, -1, 2, 0, 0, 0]),
    "DDR": (1, [-1, -1, 2, 0, 0, 0]),
    "DSZ": (0, [0, 0, 0, 0, -1, 0]),
    "DSR": (1, [0, 0, 0, 0, -1, 0]),
    "DST": (2, [0, 0, 0, 0, 0, -1]),
    "SSZ": (0, [1, -1, 0, 0, 0, 0]),
    "SSR": (1, [1, -1, 0, 0, 0, 0]),
    "SST": (2, [0, 0, 0, 1, 0, 0]),
}


def ours(model, ranges_km):
    start = time.perf_counter()
    solve = Solve(
        Profile.of(model), DEPTHS_KM, ranges_km[-1], SAMPLES * DELTA_S, range(SAMPLES // 2)
    )
    library = ElasticLibrary(solve, solve.build(numba.get_num_threads()))
    spectra = library.spectra(library.depths_km, ranges_km, 0 * ranges_km)
    traces = to_time(spectra * np.exp(-solve.s * LEAD_S), solve.s, solve.period_s, SAMPLES)
    ten = [
        np.einsum("drmt,m->drt", traces[:, :, row], tensor) for row, tensor in FUNCTIONS.values()
    ]
    return time.perf_counter() - start, np.stack(ten, axis=2)


def theirs(model, ranges_km, depths_km, **options):
    # Its speeds hold at the Nyquist frequency, and ours at 1 Hz.
    vp, vs = (
        v * (0.5 / DELTA_S) ** (1 / np.pi / q)
        for v, q in ((model.vp, model.qp), (model.vs, model.qs))
    )
    rows = np.column_stack([vp, vs, model.density, model.qp, model.qs])[::2]
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/m", np.column_stack([np.append(np.diff(model.depth[::2]), 0), rows]))
        start = time.perf_counter()
        pygrt.PyModel1D(grn=f"{folder}/g", modelpath=f"{folder}/m").greenfn(
            depsrc=depths_km,
            deprcv=0.0,
            dists=ranges_km,
            nt=SAMPLES,
            dt=DELTA_S,
            delayT0=-LEAD_S,
            gf_source=["EX", "DC"],
            nthreads=numba.get_num_threads(),
            print_log=False,
            keepAllFreq=True,
            **options,
        )
        seconds = time.perf_counter() - start
        places = sorted(
            Path(folder, "g").glob("m_*"), key=lambda p: [float(x) for x in p.name.split("_")[1:]]
        )
        traces = [
            obspy.read(place / f"{name}.sac")[0].data for place in places for name in FUNCTIONS
        ]
    # Its unit is 1e-20 cm for each dyne cm.
    return seconds, 1e-15 * np.reshape(traces, (len(depths_km), len(ranges_km), 10, -1))


def differences(found, wanted):
    """The relative L2 norm in the band, of each depth and range."""
    gain = fade(np.fft.rfftfreq(SAMPLES, DELTA_S), 0.5 / DELTA_S)
    sections = butter(4, BAND_HZ, "bandpass", fs=1 / DELTA_S, output="sos")
    found, wanted = (
        sosfilt(
            sections, np.fft.irfft(np.fft.rfft(each * np.hanning(2 * SAMPLES)[SAMPLES:]) * gain)
        )
        for each in (found, wanted)
    )
    share = np.linalg.norm(found - wanted, axis=(2, 3)) / np.linalg.norm(wanted, axis=(2, 3))
    return f"median {np.median(share):.2%}, worst {share.max():.2%}"


def main(folder):
    model, origin = (
        wl.read_velocity_model(folder / "model.csv"),
        obspy.read_events(folder / "reference.xml")[0].origins[0],
    )
    places = [
        (s.latitude, s.longitude) for n in obspy.read_inventory(folder / "stations.xml") for s in n
    ]
    ranges_km = np.unique(bearings(origin.latitude, origin.longitude, places)[0].round())
    ours(model, ranges_km)  # loads the compiled code
    own_s, own = ours(model, ranges_km)
    their_s, their = theirs(model, ranges_km, DEPTHS_KM)
    _, fine = theirs(model, ranges_km, DEPTHS_KM[::6], use_kmax_ref=True, k0=8.0, Length=16.0)
    print(
        f"{numba.get_num_threads()} thread(s); differences from the finer run, at every sixth depth"
    )
    print(f"obspy-waveloc {own_s:6.2f} s; {differences(own[::6], fine)}")
    print(f"PyGRT         {their_s:6.2f} s; {differences(their[::6], fine)}")
    print(f"{their_s / own_s:.0f} times faster")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
