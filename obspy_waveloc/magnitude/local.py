"""Local magnitudes, from Wood-Anderson amplitudes."""

import logging
from collections.abc import Mapping, Sequence

from obspy import Inventory, Stream
from obspy.core.event import Event

from ..arguments import checked
from ..io.canvas import Figure, PathName
from ..network.stations import StationIndex
from .describing import add_magnitude
from .event_figure import plot_size
from .sizing import IASPEI, Scale, Size, located_origin, size_event

_log = logging.getLogger(__name__)


@checked
def add_local_magnitude(
    event: Event,
    stream: Stream,
    inventory: Inventory,
    *,
    coefficients: tuple[float, float, float] = IASPEI,
    component: str = "horizontal",
    station_corrections: Mapping[str, float] | None = None,
    ground_motion: str | None = None,
) -> Event:
    r"""Give a copy of an event with Amplitudes, StationMagnitudes and an ML.

    The ML becomes the preferred magnitude, unless that is an Mw which is not rejected.

    A channel's amplitude A is the largest, from zero to peak, that a Wood-Anderson seismometer of
    magnification 1 would have written, in nm. At the hypocentral distance R in km it gives

    .. math:: M_L = \log_{10} A + a \log_{10} R + b R + c

    Where noise hides the peak, it is read behind a high-pass, or else gives an upper bound. Each
    site has one vote, and the event's ML is their median, lowered as far as the bounds ask.
    Channels that are clipped, too slow or without a sound response are left out and named. If too
    few stand clear of the noise there is no magnitude, and a comment on the Event says so.

    Parameters
    ----------
    event : obspy.core.event.Event
        Its preferred origin is used.
    stream : obspy.Stream
        Raw records, with some seconds of noise ahead of P.
    inventory : obspy.Inventory
        With responses. A sensitivity alone serves, with a note.
    coefficients : (float, float, float)
        a, b and c. By default IASPEI's, which are Hutton and Boore's for southern California.
    component : {"horizontal", "vertical"}
    station_corrections : mapping, optional
        What to add to the magnitudes of ``"STA"`` or ``"NET.STA"``.
    ground_motion : str, optional
        The records' unit, such as ``"m/s"``, if they are not counts. Responses are then not used.

    Returns
    -------
    obspy.core.event.Event
    """
    event = event.copy()
    scale = Scale(coefficients, component, station_corrections, ground_motion)
    measure_magnitude(event, stream, StationIndex(inventory), scale)
    return event


@checked
def plot_amplitudes(
    event: Event,
    stream: Stream,
    inventory: Inventory,
    path: PathName | None = None,
    *,
    coefficients: tuple[float, float, float] = IASPEI,
    component: str = "horizontal",
    station_corrections: Mapping[str, float] | None = None,
    ground_motion: str | None = None,
) -> Figure:
    """Measure an event's ML, and draw each amplitude on its record and against distance.

    Parameters
    ----------
    event, stream, inventory
        As for :func:`add_local_magnitude`.
    path : str or path-like, optional
        A file to save to. Without it the figure is opened in pyplot.
    coefficients, component, station_corrections, ground_motion
        As for :func:`add_local_magnitude`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    scale = Scale(coefficients, component, station_corrections, ground_motion)
    return plot_size(size_event(event, stream, StationIndex(inventory), scale), path)


def measure_magnitude(
    event: Event, stream: Stream, stations: StationIndex, scale: Scale, exclude: Sequence[str] = ()
) -> Size:
    """Do the work of `add_local_magnitude`, in place."""
    size = size_event(event, stream, stations, scale, exclude)
    add_magnitude(event, located_origin(event), size)
    for note in size.notes[size.value is not None :]:
        _log.warning(note)
    return size
