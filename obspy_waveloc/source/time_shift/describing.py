"""An inversion as an Origin, a FocalMechanism and a Magnitude, added to an Event."""

import math
from collections.abc import Iterator

import numpy as np
from obspy.core import event as qml

from ...hypocentre.bounded_step import DEPTH, PLACE, TIME
from ...hypocentre.describing import new_arrival, new_pick
from ...io.arrivals import quality_of
from ...io.diagnostics import add_diagnostics, set_status
from ...io.extras import set_extra
from ...io.first_motions import set_first_motion
from ...io.formats.quakeml import add_preferred, creation_info, new_origin, standard_error
from ...io.origins import WAVEFORM_METHOD, trusted_origin
from ...models.tensors import magnitude_of_moment
from ...results.diagnostics import Diagnostic
from ..describing import add_tensor, nodal_planes, principal_axes
from .stream_to_source import Inversion
from .waves import PHASE_OF_WAVE, PHASES, WAVES

_PLANE_DRAWS = 60  # enough for the errors of the planes' angles, and each takes some time


def add_source(event: qml.Event, inversion: Inversion) -> None:
    """Add the results to an Event, which may hold the start. A rejected origin is not preferred."""
    origin, picks = _origin(inversion)
    magnitude = _magnitude(inversion, origin)
    mechanism = _mechanism(inversion, origin, magnitude)
    if inversion.start.is_located:
        mechanism.triggering_origin_id = inversion.start.origin.resource_id.id
        if not inversion.fit.has_waveform_support:  # they were then fitted at the start
            mechanism.moment_tensor.derived_origin_id = mechanism.triggering_origin_id.id
            if magnitude:
                magnitude.origin_id = mechanism.triggering_origin_id.id
    event.picks += picks
    if inversion.rejections.origin and trusted_origin(event):
        event.origins.append(origin)
    else:
        add_preferred(event, origin=origin)
    add_preferred(event, magnitude=magnitude, focal_mechanism=mechanism)


def _origin(inversion: Inversion) -> tuple[qml.Origin, list[qml.Pick]]:
    """Give the Origin, and those of its picks that the start did not have."""
    observed = inversion.observed
    source = inversion.fit.source
    point_km = source[PLACE] + [0, 0, observed.geometry.surface_km]
    time = observed.reference + source[TIME]
    covariance = inversion.errors.covariance
    origin = new_origin(observed.geometry.frame, point_km, time, covariance, WAVEFORM_METHOD, [])
    if not observed.bounds.free[DEPTH]:
        origin.depth_type = "operator assigned"
    set_status(origin, inversion.rejections.origin)
    ablation = _ablation(inversion)
    set_extra(origin, **ablation.values)
    add_diagnostics(origin, [_fitted(inversion), ablation, *diagnostics_on(inversion)])

    picks = _add_arrivals(origin, inversion)
    origin.quality = quality_of(picks, [each for each in origin.arrivals if each.time_weight])
    origin.quality = origin.quality or qml.OriginQuality(used_phase_count=0, used_station_count=0)
    origin.quality.associated_phase_count = len(origin.arrivals)
    given = {id(each) for each in inversion.start.picks.values()}
    return origin, [each for each in picks if id(each) not in given]


def _add_arrivals(origin: qml.Origin, inversion: Inversion) -> list[qml.Pick]:
    """Add an Arrival for each onset, and give their picks.

    The residual is the onset's. The weight is that of its waveform, whose shift is in ``extra``.
    """
    observed = inversion.observed
    alignment = inversion.fit.alignment
    rays = alignment.delays.rays
    takeoffs_deg = np.degrees(rays.takeoffs)
    picks = []
    for row, phase in np.argwhere(observed.onsets.seen).tolist():
        sensor = observed.sensors[row]
        pick = _pick(inversion, row, phase)
        term_s = float(observed.onsets.terms_s[row, phase])
        residual_s = pick.time - origin.time - rays.times_s[row, phase] - term_s
        wave = np.where(phase == PHASE_OF_WAVE, alignment.agreement[row], -1).argmax()
        weight = alignment.agreement[row, wave]
        arrival = new_arrival(
            origin, sensor.receiver.place, PHASES[phase], pick, residual_s, weight
        )
        arrival.takeoff_angle = float(takeoffs_deg[row, phase])
        arrival.time_correction = term_s or None
        if weight:
            set_extra(
                arrival, waveform_shift_s=round(float(alignment.trial.shifts_s[row, wave]), 5)
            )
        origin.arrivals.append(arrival)
        picks.append(pick)
    return picks


def _pick(inversion: Inversion, row: int, phase: int) -> qml.Pick:
    """Give the start's pick of an onset; or a new one, if that lacks it or the first motion."""
    observed = inversion.observed
    sensor = observed.sensors[row]
    name = PHASES[phase]
    given = inversion.start.picks.get((*sensor.station, name))
    is_reversed = observed.calibrations[row].vertical_sign < 0
    if given and (name == "S" or (given.polarity and not is_reversed)):
        return given
    if name == "S":
        codes = sensor.channels[-1].record.receiver.codes
        time = observed.reference + observed.onsets.times_s[row, phase]
        return new_pick(codes, name, time, observed.onsets.errors_s[row, phase], WAVEFORM_METHOD)
    motion = observed.first_motions[row]
    time = observed.reference + motion.time_s
    pick = new_pick(sensor.receiver.codes, name, time, motion.error_s, WAVEFORM_METHOD)
    set_first_motion(pick, motion, sign=1)
    return pick


def _fitted(inversion: Inversion) -> Diagnostic:
    fit = inversion.fit
    values = {
        "low_hz": fit.traces.band_hz[0],
        "high_hz": fit.traces.band_hz[1],
        "windows": int(fit.traces.usable.sum()),
        "variance_reduction": fit.variance_reduction,
        "surface_km": inversion.observed.geometry.surface_km + 0.0,
    }
    return Diagnostic("fitted", values=values)


def _ablation(inversion: Inversion) -> Diagnostic:
    """Say how far from the result the iteration would have ended without each of its last parts."""
    fit = inversion.fit
    ends = {
        "without_waveforms_km": inversion.observed.onsets.trial.source,
        "without_kernel_steps_km": fit.history[0].source,
    }
    values = {
        name: round(math.dist(end[PLACE], fit.source[PLACE]), 4) for name, end in ends.items()
    }
    return Diagnostic("ablation", values=values)


def diagnostics_on(inversion: Inversion) -> Iterator[Diagnostic]:
    """Name what was assumed, and what was not used."""
    fit = inversion.fit
    sensors = inversion.observed.sensors
    yield from inversion.observed.diagnostics
    yield from fit.traces.diagnostics
    if names := [each.name for each in sensors if each.has_horizontals and not each.oriented]:
        yield Diagnostic("azimuths_from_p", ", ".join(names))
    pairs = zip(sensors, fit.expected.has_gain, strict=True)
    if names := [each.name for each, has_gain in pairs if each.has_response and not has_gain]:
        yield Diagnostic(
            "rough_response", ", ".join(names), {"frequency_hz": fit.traces.band_hz[0]}
        )
    if not fit.magnitude_windows.any():
        yield Diagnostic("no_magnitude")
    unmatched = np.argwhere(fit.traces.usable & ~fit.alignment.matched)
    if names := [f"{sensors[row].station[1]} {WAVES[wave]}" for row, wave in unmatched]:
        yield Diagnostic("unmatched", ", ".join(names))


def _magnitude(inversion: Inversion, origin: qml.Origin) -> qml.Magnitude | None:
    fit = inversion.fit
    if not fit.magnitude_windows.any():
        return None
    magnitude = qml.Magnitude(
        mag=float(magnitude_of_moment(fit.moment_nm)),
        mag_errors=standard_error(inversion.errors.magnitude),
        magnitude_type="Mw",
        origin_id=origin.resource_id.id,
        method_id=WAVEFORM_METHOD,
        station_count=int(fit.magnitude_windows.any(axis=1).sum()),
        azimuthal_gap=origin.quality.azimuthal_gap,
        creation_info=creation_info(),
    )
    set_status(magnitude, inversion.rejections.magnitude)
    return magnitude


def _mechanism(
    inversion: Inversion, origin: qml.Origin, magnitude: qml.Magnitude | None
) -> qml.FocalMechanism:
    fit = inversion.fit
    errors = inversion.errors
    polarities = fit.comparison.evidence.polarities
    upward = polarities.up_probabilities - 0.5
    disagrees = (upward * polarities.radiation(fit.tensor[None])[:, 0] < 0)[polarities.decided]
    mechanism = qml.FocalMechanism(
        nodal_planes=nodal_planes(fit.tensor, errors.tensors[:_PLANE_DRAWS]),
        principal_axes=principal_axes(fit.tensor * (fit.moment_nm if magnitude else 1)),
        moment_tensor=_moment_tensor(inversion, origin, magnitude),
        azimuthal_gap=origin.quality.azimuthal_gap,
        station_polarity_count=disagrees.size,
        misfit=float(disagrees.mean()) if disagrees.size else None,
        method_id=WAVEFORM_METHOD,
        creation_info=creation_info(),
    )
    set_status(mechanism, inversion.rejections.mechanism)
    set_extra(mechanism, kagan_68_deg=round(errors.kagan_68_deg, 2))
    add_diagnostics(
        mechanism, [Diagnostic("mechanism_spread", values={"kagan_deg": errors.kagan_68_deg})]
    )
    return mechanism


def _moment_tensor(
    inversion: Inversion, origin: qml.Origin, magnitude: qml.Magnitude | None
) -> qml.MomentTensor:
    """Describe the fit of the waveforms; and the tensor too, if its moment is known."""
    fit = inversion.fit
    traces = fit.traces
    data = qml.DataUsed(
        wave_type="body waves",
        station_count=int(traces.usable.any(axis=1).sum()),
        component_count=int(traces.problem.tapers.any(axis=1).sum()),
        shortest_period=1 / traces.band_hz[1],
        longest_period=1 / traces.band_hz[0],
    )
    moment_tensor = qml.MomentTensor(
        derived_origin_id=origin.resource_id.id,
        variance_reduction=100 * fit.variance_reduction,
        data_used=[data],
        method_id=WAVEFORM_METHOD,
        category="regional",
        inversion_type="double couple",
    )
    if magnitude:
        draws = inversion.errors.tensors
        moments = 10 ** (1.5 * inversion.errors.magnitude * np.resize([-1, 1], len(draws)))
        add_tensor(
            moment_tensor, fit.moment_nm * fit.tensor, fit.moment_nm * moments[:, None] * draws
        )
        moment_tensor.moment_magnitude_id = magnitude.resource_id.id
        moment_tensor.source_time_function = qml.SourceTimeFunction(
            type="triangle", duration=traces.duration_s
        )
    return moment_tensor
