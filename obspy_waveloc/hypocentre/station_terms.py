"""Station terms: the delay that the ground under a station adds to each phase."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
from obspy.core.event import Event

from ..arguments import checked
from ..errors import InputError
from ..io.escaping import as_text, from_text
from ..io.extras import extra_number
from ..io.files import PathName
from ..io.origins import trusted_arrivals, trusted_origin
from ..io.stored_tables import StoredTable
from ..models.doubts import Key
from ..solvers.protocol import GreenFunction, GreenLibrary, TravelTimes, together
from .robust.constants import S_OVER_P

FORMAT_VERSION = 1
_COLUMNS = "network", "station", "phase", "delay_s"
_TABLE = StoredTable("station terms", FORMAT_VERSION, _COLUMNS)
_DAMPING = 0.05  # toward zero, in the weight of one event's best arrival
_LEAST_ARRIVALS = 3


class StationTerms(Mapping[Key, float]):
    """Delays in seconds, by network, station and phase. They are added to the predicted times.

    Parameters
    ----------
    delays_s : mapping
        ``(network, station, "P" or "S")`` to the delay; positive is late.

    Examples
    --------
    >>> StationTerms({("XX", "ALFA", "P"): 0.08})["XX", "ALFA", "P"]
    0.08
    """

    @checked
    def __init__(self, delays_s: Mapping[Key, float]) -> None:
        for key, delay_s in delays_s.items():
            named = isinstance(key, tuple) and key[2:] in (("P",), ("S",))
            if not (named and isinstance(delay_s, Real) and abs(float(delay_s)) < 100):
                raise InputError(
                    f"The station term {key!r}: {delay_s} makes no sense. "
                    "Give (network, station, 'P' or 'S'), and a delay in seconds."
                )
        self._delays_s = {key: float(delays_s[key]) for key in sorted(delays_s)}

    def __getitem__(self, key: Key) -> float:
        return self._delays_s[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._delays_s)

    def __len__(self) -> int:
        return len(self._delays_s)

    def __repr__(self) -> str:
        return f"StationTerms({self._delays_s})"

    @classmethod
    @checked
    def estimate(cls, catalog: Iterable[Event]) -> "StationTerms":
        """Fit delays to the residuals of a catalogue that this package located.

        Each event's hypocentre and time are left free in the fit, so what they had absorbed comes
        back. Terms that the catalogue was located with are included: to iterate, locate again
        with the result and estimate anew. What no catalogue can fix, such as a delay common to
        all stations, is damped toward zero.

        Parameters
        ----------
        catalog : obspy.Catalog
            Rejected origins are passed over.

        Returns
        -------
        StationTerms
            For each station and phase with at least three arrivals.
        """
        columns: dict[Key, int] = {}
        equations = [each for event in catalog if (each := _equations(event, columns))]
        if not equations:
            raise InputError("The catalogue has no accepted origin with arrivals. Locate it first.")
        normal, pull, counts = _DAMPING * np.eye(len(columns)), *np.zeros((2, len(columns)))
        for places, projector, delays_s in equations:
            np.add.at(normal, np.ix_(places, places), projector)
            np.add.at(pull, places, projector @ delays_s)
            counts[np.unique(places)] += 1
        terms_s = np.linalg.solve(normal, pull).round(4)
        return cls({key: terms_s[n] for key, n in columns.items() if counts[n] >= _LEAST_ARRIVALS})

    @classmethod
    @checked
    def read(cls, path: PathName) -> "StationTerms":
        """Read a table with the columns ``network``, ``station``, ``phase`` and ``delay_s``.

        Parameters
        ----------
        path : str or path-like

        Returns
        -------
        StationTerms
        """
        table = _TABLE.read(path)
        rows = zip(
            *(table.cells[name] for name in _COLUMNS[:3]), table.numbers("delay_s"), strict=True
        )
        delays_s = {(from_text(n), from_text(s), phase.upper()): d for n, s, phase, d in rows}
        if len(delays_s) < len(table.labels):
            raise InputError(f"{path} gives a station and phase twice. Keep one row of each.")
        return cls(delays_s)

    @checked
    def write(self, path: PathName) -> None:
        """Save the terms as a CSV table.

        Parameters
        ----------
        path : str or path-like
        """
        _TABLE.write(path, [(*map(as_text, key), delay_s) for key, delay_s in self.items()])


def _equations(
    event: Event, columns: dict[Key, int]
) -> tuple[list[int], np.ndarray, np.ndarray] | None:
    """Give an event's columns, the weights that its free origin leaves, and its whole delays (s).

    With K the arrivals' kernels and W their weights, those are ``W - W K (Kᵀ W K)⁻¹ Kᵀ W``
    (Pavlis and Booker 1980).
    """
    pairs = [pair for pair in trusted_arrivals(event) if pair[0].takeoff_angle is not None]
    origin = trusted_origin(event)
    if origin is None or len(pairs) <= 4:
        return None
    places, rows = [], []
    for arrival, pick in pairs:
        codes = pick.waveform_id
        key = codes.network_code or "", codes.station_code, arrival.phase[0]
        places.append(columns.setdefault(key, len(columns)))
        azimuth = math.radians(arrival.azimuth)
        takeoff = math.radians(arrival.takeoff_angle)
        ray = np.array([math.sin(azimuth), math.cos(azimuth), 0]) * math.sin(takeoff)
        ray[2] = math.cos(takeoff) * (origin.depth_type == "from location")
        slowness = S_OVER_P if key[2] == "S" else 1.0  # a rough ratio only slows the iteration
        delay_s = arrival.time_residual + (arrival.time_correction or 0)
        delay_s -= extra_number(arrival, "refinement_s") or 0  # terms serve the onsets as located
        rows.append([*slowness * ray, 1, arrival.time_weight, delay_s])
    kernels, weights, delays_s = np.array(rows)[:, :4], *np.array(rows).T[4:]
    weighted = kernels.T * weights
    projector = np.diag(weights) - weighted.T @ np.linalg.pinv(weighted @ kernels) @ weighted
    return places, projector, delays_s


@dataclass(frozen=True, eq=False)
class _Delayed:
    function: GreenFunction
    delay_s: float

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        return self.function.travel_time_s(points_km) + self.delay_s

    @staticmethod
    def together(functions: Sequence["_Delayed"]) -> TravelTimes:
        times_s = together([each.function for each in functions])
        delays_s = np.array([[each.delay_s] for each in functions])
        return lambda points_km: times_s(points_km) + delays_s

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        return self.function.waveform(points_km, times_s - self.delay_s)


def delayed(library: GreenLibrary, terms: Mapping[Key, float]) -> GreenLibrary:
    """Give a library whose functions are late by their stations' terms."""
    if not terms:
        return library
    late: dict[tuple[int, float], GreenFunction] = {}  # sensors that shared a function still do
    functions = {}
    for (receiver, phase), function in library.functions.items():
        delay_s = terms.get((*receiver.codes[:2], phase), 0.0)
        own = late.setdefault((id(function), delay_s), _Delayed(function, delay_s))
        functions[receiver, phase] = own
    return replace(library, functions=functions)
