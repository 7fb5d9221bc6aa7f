"""An event in a few lines, for a console or a notebook."""

from html import escape

from obspy.core.event import Event, FocalMechanism, Magnitude, Origin, QuantityError

from .extras import extra_number
from .mechanisms import best_mechanism, nodal_planes_of, plane_text
from .origins import (
    best_magnitude,
    best_origin,
    is_moment_magnitude,
    is_rejected,
    local_magnitude_of,
    moment_magnitude_of,
    rejected_waveform_origin,
    rejections,
)

Lines = list[tuple[str, str]]


def summary_lines(event: Event) -> Lines:
    """Give a label and a text for each thing that a user asks first."""
    origin = best_origin(event)
    if origin is None:
        return [("Status", "no origin")]
    mechanism = best_mechanism(event)
    lines = _origin_lines(origin) + magnitude_lines(event)
    if mechanism:
        lines += mechanism_lines(mechanism)
    lines += _fit_lines(origin, mechanism)
    lines.append(("Status", origin.evaluation_status or "not stated"))
    lines += [("Because", reason) for reason in rejections(origin)]
    if waveform_origin := rejected_waveform_origin(event):
        lines.append(
            ("Waveforms", "the waveform origin is rejected; the one above stays preferred")
        )
        lines += [("Because", reason) for reason in rejections(waveform_origin)]
    return lines


def _plus_minus(error: QuantityError | None, decimals: int, unit: float = 1.0) -> str:
    if error is None or error.uncertainty is None:
        return ""
    return f" ± {error.uncertainty / unit:.{decimals}f}"


def _origin_lines(origin: Origin) -> Lines:
    epicentre = f"{origin.latitude:.5f}°, {origin.longitude:.5f}°"
    ellipse = origin.origin_uncertainty or {}
    major_m = ellipse.get("max_horizontal_uncertainty")
    minor_m = ellipse.get("min_horizontal_uncertainty")
    if major_m is not None and minor_m is not None:
        epicentre += f"; 68 % ellipse {major_m / 1e3:.2f} x {minor_m / 1e3:.2f} km"
    time_error = _plus_minus(origin.time_errors, 3)
    lines = [("Time", f"{origin.time}{time_error and f'{time_error} s'}"), ("Epicentre", epicentre)]
    if origin.depth is not None:
        depth = f"{origin.depth / 1e3:.2f}{_plus_minus(origin.depth_errors, 2, 1e3)}"
        lines.append(("Depth", f"{depth} km below sea level"))
    return lines


def magnitude_lines(event: Event) -> Lines:
    """Give the best magnitude, Mw and ML. A rejected Mw of a trusted origin gets no value."""
    magnitudes: list[Magnitude] = []
    for each in best_magnitude(event), moment_magnitude_of(event), local_magnitude_of(event):
        if each and each not in magnitudes:
            magnitudes.append(each)
    lines = []
    for each in magnitudes:
        text = f"{each.mag:.2f}{_plus_minus(each.mag_errors, 2)}"
        lines.append((each.magnitude_type or "M", text + " (rejected)" * is_rejected(each)))
    rejected = [e for e in event.magnitudes if is_moment_magnitude(e) and is_rejected(e)]
    if rejected and not moment_magnitude_of(event):
        lines.append(("Mw", _rejection_text(rejected[-1])))
    return lines


def _rejection_text(result: Magnitude | FocalMechanism) -> str:
    reasons = " ".join(rejections(result))
    return f"rejected: {reasons}" if reasons else "rejected"


def mechanism_lines(mechanism: FocalMechanism) -> Lines:
    """Give a mechanism's planes, uncertainty and first motions, and say if it is rejected."""
    lines = []
    if is_rejected(mechanism):
        lines.append(("Mechanism", _rejection_text(mechanism)))
    if planes := nodal_planes_of(mechanism):
        parts = [" and ".join(map(plane_text, planes)) + " (rejected)" * is_rejected(mechanism)]
        kagan_deg = extra_number(mechanism, "kagan_68_deg")
        if kagan_deg is not None:
            parts.append(f"68 % within a Kagan angle of {kagan_deg:.0f}°")
        tensor = mechanism.moment_tensor
        if tensor and tensor.double_couple is not None and tensor.inversion_type != "double couple":
            parts.append(f"{tensor.double_couple:.0%} double couple")
        lines.append(("Planes", "; ".join(parts)))
    if count := mechanism.station_polarity_count:
        text = f"{count} first motions"
        if mechanism.misfit is not None:
            text += f", of which {mechanism.misfit:.0%} disagree"
        lines.append(("Polarities", text))
    texts = (each.text or "" for each in mechanism.comments)
    return lines + [("Source", text) for text in texts if "isotropic" in text]


def waveform_fit_text(mechanism: FocalMechanism) -> str:
    """Say how well a mechanism fits the waveforms, and which; or nothing if that is not stated."""
    tensor = mechanism.moment_tensor
    if not tensor or tensor.variance_reduction is None:
        return ""
    text = f"variance reduction {tensor.variance_reduction:.0f} %"
    if count := max((each.station_count or 0 for each in tensor.data_used), default=0):
        text += f" on {count} stations"
    shortest_s = [each.shortest_period for each in tensor.data_used if each.shortest_period]
    longest_s = [each.longest_period for each in tensor.data_used if each.longest_period]
    if shortest_s and longest_s:
        text += f", at {min(shortest_s):.3g} to {max(longest_s):.3g} s"
    return text


def _fit_lines(origin: Origin, mechanism: FocalMechanism | None) -> Lines:
    """Give the fit of the arrivals and that of the waveforms. A centroid has only the second."""
    quality = origin.quality or {}
    fits = []
    if phases := quality.get("used_phase_count"):
        text = f"{phases} arrivals"
        if stations := quality.get("used_station_count"):
            text += f" at {stations} stations"
        if (rms_s := quality.get("standard_error")) is not None:
            text += f"; RMS {rms_s:.3f} s"
        fits.append(text)
    if mechanism and (text := waveform_fit_text(mechanism)):
        fits.append(text)
    if fits and (gap_deg := quality.get("azimuthal_gap")) is not None:
        fits[0] += f"; gap {gap_deg:.0f}°"
    return [("" if n else "Fit", text) for n, text in enumerate(fits)]


def summary_text(lines: Lines) -> str:
    """Lay out some lines for a console."""
    return "\n".join(f"{label:<10} {text}" for label, text in lines)


class Summarised:
    """A result that shows itself by its Event's summary."""

    event: Event

    def __repr__(self) -> str:
        return summary_text(summary_lines(self.event))

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = (
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(text)}</td></tr>"
            for label, text in summary_lines(self.event)
        )
        return f"<table>{''.join(rows)}</table>"
