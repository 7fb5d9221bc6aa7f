"""Where an inversion starts."""

import copy
from collections.abc import Iterable
from typing import NamedTuple

from obspy import UTCDateTime
from obspy.core.event import Event, Origin, Pick

from ...errors import InputError
from ...io.arrivals import station_of
from ...io.origins import best_origin, first_picks, used_arrivals
from .onsets import PicksByStation

_PLACE = "time", "latitude", "longitude", "depth"
_OF_PICK = "resource_id", "time", "polarity", "evaluation_mode"
_FEWEST_ARRIVALS = 5  # with which an origin counts as located: one more than its unknowns


class Start(NamedTuple):
    """An origin to iterate from, with the picks that are known and the times that are allowed."""

    origin: Origin  # its time may be None
    picks: PicksByStation
    is_located: bool  # whether it was fitted to those picks, and so is about right
    time: UTCDateTime | None = None  # the user's rough time
    tolerance_s: float | None = None

    @classmethod
    def of(cls, event: Event) -> "Start":
        """Start from an event's best origin."""
        origin = best_origin(event)
        assert origin is not None
        place = {name: origin[name] for name in _PLACE}
        is_located = len(used_arrivals(event)) >= _FEWEST_ARRIVALS
        return cls(
            Origin(resource_id=origin.resource_id.id, **place), _by_station(event), is_located
        )

    @classmethod
    def given(
        cls,
        origin: Origin,
        picks: Iterable[Pick],
        time: UTCDateTime | None,
        tolerance_s: float | None,
    ) -> "Start":
        """Start from a user's guess, which may be far off."""
        if None in (origin.latitude, origin.longitude, origin.depth):
            raise InputError("The start needs a latitude, a longitude and a depth (in metres).")
        picks = copy.deepcopy(list(picks))
        if not all(isinstance(pick, Pick) and pick.time and pick.waveform_id for pick in picks):
            raise InputError("Give picks as ObsPy Picks, each with a time and a waveform_id.")
        if time is None and tolerance_s is not None:
            time = origin.time
        return cls(origin, _by_station(Event(picks=picks)), False, time, tolerance_s)

    @property
    def identity(self) -> object:
        """All of it that bears on a result, with an exact repr."""
        place = [str(self.origin[name]) for name in _PLACE]
        picks = [
            (
                key,
                [str(pick[name]) for name in _OF_PICK],
                pick.time_errors and pick.time_errors.uncertainty,
            )
            for key, pick in self.picks.items()
        ]
        return str(self.origin.resource_id), place, self.is_located, picks


def _by_station(event: Event) -> PicksByStation:
    return {(*station_of(pick), phase): pick for phase, pick in first_picks(event)}
