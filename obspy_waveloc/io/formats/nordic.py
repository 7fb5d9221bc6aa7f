"""SEISAN's Nordic files, through ObsPy's writer.

That takes the first digits of a time's microseconds without their leading zeros, so .083 s becomes
.836 s; cuts amplitudes to a tenth of a nm; and writes a tensor's components with no exponent. So
those are written again here.
"""

import math
import textwrap
from collections.abc import Sequence

from obspy import UTCDateTime
from obspy.core.event import Comment, Event, MomentTensor, NodalPlanes, Origin, Pick

from ...models.tensors import SPHERICAL_NAMES
from ..mechanisms import nodal_planes_of
from ..origins import best_origin, is_rejected, rejections, weighted_arrivals
from .quakeml import ID_ROOT

_OUR_METHOD = "smi:local/WAVELOC"
_UNNAMED_METHOD = "smi:local/"
_COMMENT_WIDTH = 76
_NAMESPACE = "https://seis.geus.net/software/seisan/node239.html"  # of ObsPy's Nordic extras


def with_true_origins(text: str, origins: Sequence[Origin]) -> str:
    """Mend the seconds of a file whose events have one origin each, and mark the fixed depths."""
    lines, number, opens = text.split("\n"), -1, True
    for n, line in enumerate(lines):
        number += opens and bool(line.strip())
        opens = not line.strip()  # a blank line ends an event
        if width := {"1": 4, "H": 6}.get(line[79:80]):
            origin = origins[number]
            seconds = f"{origin.time.second:2}.{origin.time.microsecond:06}"
            if width == 4 and origin.depth_type == "operator assigned":
                line = f"{line[:43]}F{line[44:]}"
            lines[n] = line[:16] + seconds[:width] + line[16 + width :]
            if (
                width == 4 and not line[23:38].strip()
            ):  # ObsPy gives no precise time without a place
                lines[n] += f"\n{line[:16] + seconds[:6]:79}H"
    return "\n".join(lines)


def unlocated(event: Event, origin: Origin) -> Event:
    """Give a rejected event as SEISAN keeps one that has no location: a time, and a comment."""
    texts = [f"Rejected: {reason}" for reason in rejections(origin)] or ["Rejected"]
    lines = [line for text in texts for line in textwrap.wrap(text, _COMMENT_WIDTH)]
    comments = [Comment(text=line.encode("ascii", "replace").decode()) for line in lines]
    return Event(origins=[Origin(time=origin.time)], comments=comments, event_type=event.event_type)


def with_weight_classes(event: Event) -> None:
    """Give each pick its class: 0 to 3 stand for the weights 1, 3/4, 1/2 and 1/4."""
    for _, pick, share in weighted_arrivals(event):
        weight = {"value": str(min(round(4 * (1 - share)), 3)), "namespace": _NAMESPACE}
        pick.extra = {**pick.get("extra", {}), "nordic_pick_weight": weight}


def with_fault_planes(event: Event) -> None:
    """Give each mechanism the plane for its line of type F, and put the preferred one first."""
    event.focal_mechanisms.sort(
        key=lambda each: each.resource_id != event.preferred_focal_mechanism_id
    )
    for mechanism in event.focal_mechanisms:
        planes = nodal_planes_of(mechanism)
        mechanism.nodal_planes = NodalPlanes(nodal_plane_1=planes[0]) if planes else None
        # ObsPy names the program by the method's last word, and would write "None" for no method.
        method = str(mechanism.method_id or _UNNAMED_METHOD)
        mechanism.method_id = _OUR_METHOD if method.startswith(ID_ROOT) else method


def with_moment_magnitudes(event: Event) -> None:
    """Have Mw written with the letter W, as on the lines of type M. ObsPy would write w."""
    for magnitude in event.magnitudes:
        if magnitude.magnitude_type == "Mw":
            magnitude.magnitude_type = "MW"


def with_amplitude_picks(event: Event) -> None:
    """Give each ML amplitude a pick of its own, since a Nordic file holds it on a pick's line."""
    picked = {str(pick.resource_id) for pick in event.picks}
    for amplitude in event.amplitudes:
        time = amplitude.time_window and amplitude.time_window.reference
        if (
            amplitude.type == "AML"
            and time
            and amplitude.waveform_id
            and str(amplitude.pick_id) not in picked
        ):
            pick = Pick(
                time=time,
                waveform_id=amplitude.waveform_id,
                phase_hint="IAML",
                evaluation_mode=amplitude.evaluation_mode or "automatic",
            )
            event.picks.append(pick)
            amplitude.pick_id = pick.resource_id.id


def with_sizes(text: str, events: Sequence[Event], tensors: Sequence[list[str]]) -> str:
    """Mend a file's amplitudes of ML, and add each event's lines of tensors."""
    amplitudes = (
        own[0]
        for event in events
        for pick in event.picks
        if pick.waveform_id
        and (own := [a for a in event.amplitudes if a.pick_id == pick.resource_id])
        if own[0].type == "AML" and own[0].generic_amplitude is not None
    )
    lines, waiting = [], iter(tensors)
    for line in text.split("\n"):
        if line[79:80] == "I":
            lines += next(waiting)
        elif line[79:80] == " " and line[10:14] == "IAML" and line[33:40].strip():
            amplitude = next(amplitudes, None)
            if amplitude and amplitude.unit == "m":
                line = f"{line[:33]}{_seven_wide(1e9 * amplitude.generic_amplitude)}{line[40:]}"
        lines.append(line)
    return "\n".join(lines)


def _seven_wide(value: float) -> str:
    """Write a number with a point, without which Fortran would imply one."""
    if 1e-3 <= value < 1e6:
        return f"{value:.6f}"[:7]
    return f"{value:.2e}".replace("e+0", "e+").replace("e-0", "e-")[:7]


def tensor_lines(event: Event, moment: MomentTensor) -> list[str]:
    """Give the two lines of type M. The components, in N m, share the exponent in columns 50-51."""
    origin = next((o for o in event.origins if o.resource_id == moment.derived_origin_id), None)
    if origin is None or is_rejected(origin):
        origin = best_origin(event)
    values = [moment.tensor and moment.tensor[name] for name in SPHERICAL_NAMES]
    if origin is None or None in values or not any(values):
        return []
    exponent = math.floor(math.log10(max(map(abs, values)) / 0.9999))
    scalar_nm = moment.scalar_moment or math.sqrt(sum(v**2 for v in values + values[3:]) / 2)
    at = UTCDateTime(ns=round(origin.time.ns, -8))
    magnitude = (math.log10(scalar_nm) - 9.1) / 1.5
    place = f" {at.year:4} {at.month:2}{at.day:2} {at.hour:2}{at.minute:2} "
    place += f"{at.second + at.microsecond / 1e6:4.1f}   {origin.latitude:7.3f}"
    place += f"{origin.longitude:8.3f}{origin.depth / 1e3:5.1f}{'':12}{magnitude:4.1f}W"
    components = " ".join(f"{each / 10.0**exponent:6.3f}" for each in values)
    return [f"{place:79}M", f"{f' MT{components}    S{exponent:2} {scalar_nm:10.3e}':79}M"]
