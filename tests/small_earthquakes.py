"""Raw records of synthetic small earthquakes, in an Earth that differs from the given model.

Each station has a true 1-D model of its own, which is solved once for all events. A path's further
velocity error stretches its seismogram in time, and a random filter adds the scattered waves.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import obspy
from obspy.core.inventory import Channel, Response
from scipy import fft, signal
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

import obspy_waveloc as wl
from fieldlike import FRAME, TIME
from obspy_waveloc.models import tensors
from obspy_waveloc.network.frames import bearings, to_path
from obspy_waveloc.signal.spectra import fade, to_time, triangle
from obspy_waveloc.solvers.elastic.layers import DENSITY, QP, QS, VP, VS, Profile
from obspy_waveloc.solvers.elastic.library import ElasticLibrary
from obspy_waveloc.solvers.elastic.table import Solve

# The true Earth's departures, as standard deviations of natural logarithms. They are usual values
# for a local 1-D model, and were set before any inversion was run on these records.
COMMON_ERRORS = {"velocity": 0.03, "vp_vs": 0.015, "interface": 0.1, "q": 0.4}
STATION_ERRORS = {"velocity": 0.017, "vp_vs": 0.01, "interface": 0.05, "q": 0.25}
PATH_ERROR = 0.01  # of velocity; with the station's, 2 % for each path
GAIN_ERROR = 0.2  # of a site's vertical motion, and of its horizontal motion
DURATION_ERROR = 0.4  # a third of the stress drop's
SEDIMENT_FRACTION = 0.75  # of the stations
SEDIMENT_QS = 30.0
CODA_CYCLES = 20.0  # along a path, at which the coda has half of the direct waves' energy
CODA_DECAY = 0.3  # of the S travel time: the time in which the coda's amplitude falls by e

EVENT_SPACING_S = 600.0
ANTI_ALIAS_CORNER = 0.28  # of the sampling rate; the filter is causal, and part of the response
GAIN_COUNTS_S_M = 1e9
MOST_DEPTHS = 10  # further events share these depths, since each adds to the cost
BLOCK = 48  # frequencies that are solved together, as in `ElasticSolver.simulate`
OVERSAMPLING = 4  # ahead of the spline that stretches a seismogram


def layers(tops_km, vp, vs, qs=None):
    """Uniform layers over a half-space."""
    rows = {"vp": vp, "vs": vs} | ({"qs": qs} if qs else {})
    rows = {name: np.repeat(values, 2)[:-1] for name, values in rows.items()}
    return wl.LayeredModel(np.repeat(tops_km, 2)[1:], **rows)


@dataclass(frozen=True)
class Kind:
    """A sort of network. Pairs are the limits of a uniform distribution, unless stated."""

    model: wl.LayeredModel
    stations: int
    width_km: float
    depths_km: tuple[float, float]
    magnitudes: tuple[float, float]
    rate_hz: float
    sensors: tuple[tuple[str, float], ...]  # each sort's channel code and natural frequency in Hz
    sediments_km: tuple[float, float]  # uniform in the logarithm
    relief_km: float  # the greatest height of a station above or below the model's top
    noise_m_s: float  # the median floor of the noise, in each root of Hz
    record_s: tuple[float, float]  # before and after the origin time
    vertical_only: int = 0  # stations
    offset_km: float = 0.0  # from the network's centre to the centre of the events


LOCAL = Kind(
    model=layers([0, 2.5, 9, 18], [4.9, 5.8, 6.2, 6.6], [2.8, 3.35, 3.58, 3.8]),
    stations=12,
    width_km=40,
    depths_km=(3, 14),
    magnitudes=(1, 4),
    rate_hz=80,
    sensors=(("HH", 1 / 120), ("EH", 1.0)),
    sediments_km=(0.03, 0.4),
    relief_km=0.2,
    noise_m_s=3e-9,
    record_s=(25, 35),
)
KINDS = {
    "mine": Kind(
        model=layers([0, 0.12, 0.7], [4.6, 5.6, 6.0], [2.65, 3.25, 3.5], [60, 150, 200]),
        stations=12,
        width_km=1,
        depths_km=(0.2, 0.6),
        magnitudes=(-1.5, 0.5),
        rate_hz=1000,
        sensors=(("GP", 4.5), ("GP", 14.0)),
        sediments_km=(0.001, 0.01),
        relief_km=0.01,
        noise_m_s=5e-9,
        record_s=(2, 2),
    ),
    "reservoir": Kind(
        model=layers(
            [0, 0.5, 1.4, 3.2], [3.2, 4.1, 4.9, 5.7], [1.7, 2.3, 2.8, 3.3], [50, 90, 150, 250]
        ),
        stations=14,
        width_km=5,
        depths_km=(1.5, 3),
        magnitudes=(-0.5, 1.5),
        rate_hz=250,
        sensors=(("DP", 4.5), ("DH", 1.0)),
        sediments_km=(0.005, 0.05),
        relief_km=0.03,
        noise_m_s=2e-9,
        record_s=(6, 8),
    ),
    "local": LOCAL,
    "regional": replace(
        LOCAL,
        model=layers([0, 3, 16, 33], [5.0, 6.0, 6.6, 8.0], [2.85, 3.45, 3.8, 4.5]),
        width_km=180,
        depths_km=(4, 20),
        magnitudes=(2.5, 4.5),
        rate_hz=25,
        sensors=(("BH", 1 / 120), ("BH", 1 / 30), ("SH", 1.0)),
        sediments_km=(0.05, 0.8),
        relief_km=0.4,
        record_s=(60, 90),
    ),
    "sparse": replace(LOCAL, stations=6, vertical_only=2, magnitudes=(1.5, 3.5)),
    "one-sided": replace(LOCAL, stations=9, width_km=24, offset_km=22, magnitudes=(1.5, 3.5)),
}
TINY = replace(
    LOCAL,
    stations=8,
    width_km=20,
    depths_km=(4, 8),
    magnitudes=(2, 3),
    rate_hz=40,
    sensors=(("BH", 1 / 120), ("SH", 1.0)),
    sediments_km=(0.03, 0.2),
    record_s=(15, 20),
)


@dataclass(frozen=True)
class Network:
    """What the user has, and the truth. The lists have an item for each event."""

    model: wl.LayeredModel
    inventory: obspy.Inventory
    streams: list[obspy.Stream]  # in counts
    origins: list[obspy.core.event.Origin]  # at the start of the rupture
    tensors: list[np.ndarray]  # in N m, as in models/tensors.py
    magnitudes: list[float]
    durations_s: list[float]
    noise: list[obspy.Stream]  # the same records without their earthquakes


@dataclass(frozen=True)
class Source:
    position_km: np.ndarray
    origin: obspy.core.event.Origin
    tensor: np.ndarray
    coda_tensor: np.ndarray  # scattered waves leave in all directions, so they have no nodes
    duration_s: float


@dataclass(frozen=True)
class SolveBelowSediments(Solve):
    """A solve without the wavenumbers of waves trapped in sediments, which no deep source excites."""

    rock: Profile

    @cached_property
    def wavenumbers(self):
        sizes = self.depths_km, self.range_km, self.period_s, self.frequencies
        return Solve(self.rock, *sizes).wavenumbers


def network(
    kind,
    seed,
    events=1,
    *,
    wrong=1.0,
    loudness=1.0,
    reversed_stations=(),
    turned_deg=None,
    azimuths=True,
    responses=True,
    **changes,
):
    """Make a network of one of KINDS, or a "tiny" one for quick tests. Stations are S00, S01, ...

    `wrong` scales all that the given model lacks, coda and site gains included, so 0 is exact.
    `loudness` scales the earthquakes, so 0 leaves noise. The inventory does not tell of
    `reversed_stations`, nor of `turned_deg`, a clockwise angle by station code. Without `azimuths`
    the horizontals are 1 and 2, and point anywhere. `changes` replace fields of the Kind. No
    option changes the random numbers.
    """
    kinds = KINDS | {"tiny": TINY}
    rng = np.random.default_rng([seed, list(kinds).index(kind)])
    kind = replace(kinds[kind], **changes)
    earth_rng, source_rng, *station_rngs = rng.spawn(2 + kind.stations)
    inventory = FRAME.inventory(station_places_km(kind, earth_rng, wrong))
    common = perturbed(Profile.of(kind.model), COMMON_ERRORS, earth_rng, wrong)
    sources = draw_sources(kind, events, source_rng, wrong)
    vertical_only = earth_rng.permutation(kind.stations) < kind.vertical_only
    streams = [obspy.Stream() for _ in sources]
    noise = [obspy.Stream() for _ in sources]

    for n, station in enumerate(inventory[0]):
        site_rng, path_rng, noise_rng = station_rngs[n].spawn(3)
        code, natural_hz = kind.sensors[n % len(kind.sensors)]
        unknown_deg = site_rng.uniform(0, 360)
        turn_deg = (turned_deg or {}).get(station.code, 0) + (0 if azimuths else unknown_deg)
        gains = np.exp(wrong * GAIN_ERROR * site_rng.normal(size=2))[[0, 1, 1]]
        gains *= -loudness if station.code in reversed_stations else loudness
        to_channels = gains[:, None] * to_path(np.radians([turn_deg]))[0]
        floor_m_s = kind.noise_m_s * np.exp(0.6 * site_rng.normal())
        sensor = sensor_of(natural_hz, kind.rate_hz)
        response = response_of(sensor, kind.rate_hz) if responses else None
        station.channels = channels_of(station, code, kind.rate_hz, response, azimuths)
        station.channels = station.channels[: 1 if vertical_only[n] else 3]
        motions = np.zeros((events, 3, record_times_s(kind).size))
        if loudness:
            motions = ground_velocities(kind, common, station, sources, path_rng, wrong)
        for source, motion, stream, quiet in zip(sources, motions, streams, noise, strict=True):
            background = noise_counts(kind, sensor, floor_m_s, noise_rng)
            counts = recorded(to_channels @ motion, sensor, kind.rate_hz) + background
            start = source.origin.time - kind.record_s[0]
            stream.extend(as_traces(station, counts, start))
            quiet.extend(as_traces(station, background, start))

    return Network(
        model=kind.model,
        inventory=inventory,
        streams=streams,
        origins=[each.origin for each in sources],
        tensors=[each.tensor for each in sources],
        magnitudes=[float(tensors.moment_magnitude(each.tensor)) for each in sources],
        durations_s=[each.duration_s for each in sources],
        noise=noise,
    )


def station_places_km(kind, rng, wrong):
    """A sunflower's spiral, which covers a disc evenly, with each station moved at random."""
    order = np.arange(kind.stations)
    radii_km = kind.width_km / 2 * np.sqrt((order + rng.random(kind.stations)) / kind.stations)
    angles = rng.uniform(0, 2 * np.pi) + 2.4 * order + 0.3 * rng.normal(size=kind.stations)
    depths_km = min(wrong, 1) * kind.relief_km * rng.uniform(-1, 1, kind.stations)
    places_km = np.column_stack([radii_km * np.sin(angles), radii_km * np.cos(angles), depths_km])
    return {f"S{n:02}": place for n, place in enumerate(places_km)}


def draw_sources(kind, count, rng, wrong):
    """Double couples of any orientation, within a fifth of the network's width of their centre."""
    bearing = rng.uniform(0, 2 * np.pi)
    centre_km = kind.offset_km * np.array([np.sin(bearing), np.cos(bearing)])
    depths_km = rng.uniform(*kind.depths_km, MOST_DEPTHS)
    sources = []
    for n in range(count):
        angle = rng.uniform(0, 2 * np.pi)
        radius_km = kind.width_km / 5 * np.sqrt(rng.random())
        epicentre_km = centre_km + radius_km * np.array([np.sin(angle), np.cos(angle)])
        position_km = np.append(epicentre_km, depths_km[n % MOST_DEPTHS])
        time = TIME + n * EVENT_SPACING_S + round(rng.random(), 3)
        magnitude = rng.uniform(*kind.magnitudes)
        tensor = random_double_couple(magnitude, rng)
        coda_tensor = (tensor + random_double_couple(magnitude, rng)) / np.sqrt(2)
        duration_s = tensors.usual_duration_s(magnitude)
        duration_s *= float(np.exp(wrong * DURATION_ERROR * rng.normal()))
        origin = FRAME.origin(*position_km, time)
        sources.append(Source(position_km, origin, tensor, coda_tensor, duration_s))
    return sources


def random_double_couple(magnitude, rng):
    axes = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    return tensors.as_six((axes * [-1, 0, 1]) @ axes.T) * 10 ** (1.5 * magnitude + 9.1)


def perturbed(profile, errors, rng, wrong):
    """Uniform layers with random errors, which are partly shared among the layers."""
    tops_km = np.array(profile.depth_km[::2])
    rows = np.array(profile.rows[::2])
    factors = {
        name: np.exp(wrong * error * (0.8 * rng.normal() + 0.6 * rng.normal(size=len(rows))))
        for name, error in errors.items()
    }
    rows[:, [VP, VS]] *= factors["velocity"][:, None]
    rows[:, VS] /= factors["vp_vs"]
    rows[:, [QP, QS]] *= factors["q"][:, None]
    return profile_of(np.sort(tops_km * factors["interface"]), rows)


def profile_of(tops_km, rows):
    depths_km = np.repeat(tops_km, 2)[1:].tolist()
    return Profile(tuple(depths_km), tuple(map(tuple, np.repeat(rows, 2, axis=0)[:-1].tolist())))


def station_profiles(kind, common, height_km, rng, wrong):
    """The true model below a station's own surface: without its sediments, and with them."""
    own = perturbed(common, STATION_ERRORS, rng, wrong)
    tops_km = np.append(0, np.array(own.depth_km[2::2]) + height_km)
    rows = np.array(own.rows[::2])
    rock = profile_of(tops_km, rows)
    thickness_km = wrong * np.exp(rng.uniform(*np.log(kind.sediments_km)))
    sediment = rows[0].copy()
    sediment[VS] *= rng.uniform(0.3, 0.6)
    sediment[VP] = sediment[VS] * rng.uniform(1.9, 2.4)
    sediment[DENSITY] *= 0.85
    sediment[[QP, QS]] = 2 * SEDIMENT_QS, SEDIMENT_QS
    if rng.random() > SEDIMENT_FRACTION or not wrong:
        return rock, rock
    tops_km = np.insert(tops_km, 1, min(thickness_km, tops_km[1] / 2))
    return rock, profile_of(tops_km, np.vstack([sediment, rows]))


def record_times_s(kind):
    return np.arange(round(sum(kind.record_s) * kind.rate_hz)) / kind.rate_hz - kind.record_s[0]


def ground_velocities(kind, common, station, sources, rng, wrong):
    """A station's motion in m/s, of shape (events, up / north / east, samples)."""
    height_km = station.elevation / 1e3
    rock, profile = station_profiles(kind, common, height_km, rng, wrong)
    place = [(station.latitude, station.longitude)]
    paths = [bearings(each.origin.latitude, each.origin.longitude, place) for each in sources]
    ranges_km, azimuths, onward = np.array(paths)[..., 0].T
    positions_km = np.array([each.position_km for each in sources])
    depths_km = positions_km[:, 2] + height_km
    s_times_s = np.hypot(ranges_km, depths_km) / rock.at(depths_km / 2)[:, VS]

    # The transform holds the filter's ringing, the surface waves and the sediments' reverberation.
    early_s = 20 / kind.rate_hz
    late_s = 1.7 * s_times_s.max() + 150 / kind.rate_hz
    count = fft.next_fast_len(int((early_s + late_s) * kind.rate_hz / 2))
    period_s = 2 * count / kind.rate_hz
    nodes_km = tuple(np.unique(depths_km).tolist())
    solve = SolveBelowSediments(profile, nodes_km, ranges_km.max(), period_s, range(count), rock)
    spectra = green_spectra(solve, depths_km, ranges_km, azimuths)
    spectra = spectra * fade(solve.s.imag / (2 * np.pi), solve.highest_hz)

    # Neighbouring events share most of a path, so its error varies smoothly with their position.
    offsets = (positions_km - [*positions_km[0, :2], np.mean(kind.depths_km)]) / kind.width_km
    phases = 6 * offsets @ rng.normal(size=(3, 8)) + rng.uniform(0, 2 * np.pi, 8)
    stretches = np.exp(wrong * PATH_ERROR * np.cos(phases).sum(axis=1) / 2)

    fine_count = 2 * OVERSAMPLING * count
    fine_s = period_s * np.arange(fine_count) / fine_count - early_s
    # Undoing the transform's damping amplifies the errors at its end.
    taper = np.sin(np.pi / 2 * np.clip((0.92 * late_s - fine_s) / (0.15 * late_s), 0, 1)) ** 2
    motions = []
    for n, source in enumerate(sources):
        delay_s = early_s + source.duration_s / 2
        moment_rate = triangle(solve.s, source.duration_s) * np.exp(-solve.s * delay_s)
        pair = np.einsum("cmf,km->kcf", spectra[n], [source.tensor, source.coda_tensor])
        fine = to_time(pair * moment_rate, solve.s, period_s, fine_count) * taper
        spline = CubicSpline(fine_s, fine, axis=-1, extrapolate=False)
        direct, incident = np.nan_to_num(spline(record_times_s(kind) / stretches[n]))
        motion = direct + wrong * coda(incident, s_times_s[n], kind.rate_hz, rng)
        motions.append(to_path(onward[n : n + 1])[0].T @ motion)
    return np.array(motions)


def green_spectra(whole, depths_km, ranges_km, azimuths):
    """Each path's spectra, of shape (paths, up / radial / transverse, six, frequencies)."""
    paths = np.arange(len(depths_km))
    parts = []
    for first in range(0, len(whole.frequencies), BLOCK):
        solve = replace(whole, frequencies=whole.frequencies[first : first + BLOCK])
        library = ElasticLibrary(solve, solve.build(1))
        parts.append(library.spectra(depths_km, ranges_km, azimuths)[paths, paths])
    return np.concatenate(parts, axis=-1)


def coda(incident, s_time_s, rate_hz, rng):
    """Scattered waves: each component through a random, decaying, causal filter into all three."""
    decay_s = CODA_DECAY * s_time_s
    lags_s = np.arange(int(6 * decay_s * rate_hz)) / rate_hz
    envelope = np.exp(-lags_s / decay_s) * np.tanh(lags_s / (0.05 * decay_s))
    filters = rng.normal(size=(3, 3, lags_s.size)) * envelope / np.sqrt(3 * np.sum(envelope**2))
    scattered = signal.fftconvolve(filters, incident[None], axes=-1).sum(axis=1)
    corner_hz = min(CODA_CYCLES / s_time_s, 0.4 * rate_hz)
    high_pass = signal.butter(1, corner_hz, "highpass", fs=rate_hz, output="sos")
    return signal.sosfilt(high_pass, scattered[:, : incident.shape[-1]])


def sensor_of(natural_hz, rate_hz):
    """The zeros, poles and factor of a velocity sensor and its anti-alias filter."""
    zeros, poles, _ = signal.butter(2, 2 * np.pi * natural_hz, "high", analog=True, output="zpk")
    corner = 2 * np.pi * ANTI_ALIAS_CORNER * rate_hz
    _, filter_poles, factor = signal.butter(6, corner, analog=True, output="zpk")
    return zeros, np.append(poles, filter_poles), factor


def response_of(sensor, rate_hz):
    zeros, poles, factor = sensor
    flat_hz = rate_hz / 10
    gain = abs(signal.freqs_zpk(*sensor, [2 * np.pi * flat_hz])[1][0])
    return Response.from_paz(
        [complex(each) for each in zeros],
        [complex(each) for each in poles],
        GAIN_COUNTS_S_M * gain,
        stage_gain_frequency=flat_hz,
        input_units="M/S",
        output_units="COUNTS",
        normalization_frequency=flat_hz,
        normalization_factor=factor / gain,
    )


def recorded(velocities_m_s, sensor, rate_hz):
    count = velocities_m_s.shape[-1]
    _, transfer = signal.freqs_zpk(*sensor, 2 * np.pi * fft.rfftfreq(2 * count, 1 / rate_hz))
    return GAIN_COUNTS_S_M * fft.irfft(fft.rfft(velocities_m_s, 2 * count) * transfer)[:, :count]


def noise_counts(kind, sensor, floor_m_s, rng):
    """A microseism near 5 s over a floor that rises toward long periods, and the digitizer's noise."""
    count = record_times_s(kind).size
    hertz = fft.rfftfreq(4 * count, 1 / kind.rate_hz)
    microseism_m_s = 6e-7 * (hertz / 0.2) ** 3 / (1 + (hertz / 0.2) ** 5.8)
    density_m_s = microseism_m_s + floor_m_s * (1 + kind.rate_hz / 80 / (hertz + 0.05)) ** 0.5
    _, transfer = signal.freqs_zpk(*sensor, 2 * np.pi * hertz)
    white = fft.rfft(rng.normal(size=(3, 4 * count))) * np.sqrt(kind.rate_hz / 2)
    ground = GAIN_COUNTS_S_M * fft.irfft(white * density_m_s * transfer)[:, :count]
    return ground + rng.normal(size=(3, count)) + rng.uniform(-500, 500, (3, 1))


def channels_of(station, code, rate_hz, response, azimuths):
    directions = {"Z": (0, -90), "N": (0, 0), "E": (90, 0)}
    if not azimuths:
        directions = {"Z": (0, -90), "1": (None, 0), "2": (None, 0)}
    place = station.latitude, station.longitude, station.elevation, 0.0
    shared = {"sample_rate": rate_hz, "response": response}
    return [
        Channel(code + letter, "", *place, azimuth=azimuth, dip=dip, **shared).copy()
        for letter, (azimuth, dip) in directions.items()
    ]


def as_traces(station, counts, start):
    header = {"network": "XX", "station": station.code, "starttime": start}
    return [
        obspy.Trace(
            np.round(samples).astype(np.int32),
            header | {"channel": channel.code, "sampling_rate": channel.sample_rate},
        )
        for channel, samples in zip(station, counts, strict=False)
    ]
