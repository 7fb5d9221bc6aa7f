"""The arguments of public functions, taken as they were meant or refused with what was wanted."""

import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial, wraps
from numbers import Real
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

import numpy as np
from obspy import Catalog, Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Event, Origin, Pick
from obspy.core.inventory import Network

from .errors import InputError

F = TypeVar("F", bound=Callable[..., Any])
Converter = Callable[[Any], Any]


class _UnfitError(Exception):
    """Holds what was wanted."""


def checked(function: F) -> F:
    """Pass each argument through the converter of its annotation. On a class, those of __init__."""
    if isinstance(function, type):
        function.__init__ = checked(function.__init__)  # type: ignore[misc]
        return function
    parameters = inspect.signature(function).parameters
    positional = [name for name, each in parameters.items() if each.kind != each.KEYWORD_ONLY]

    def convert(name: str, value: Any) -> Any:
        if name not in parameters or value is parameters[name].default:
            return value
        try:
            return _converter(parameters[name].annotation)(value)
        except _UnfitError as wanted:
            owner = function.__qualname__.removesuffix(".__init__")
            swapped = " Check the order of the arguments." * (len(set(positional) - {"self"}) > 1)
            raise InputError(
                f"{owner} got {_described(value)} as {name}, which must be {wanted}."
                + swapped * (name in positional)
            ) from None

    @wraps(function)
    def call(*values: Any, **named: Any) -> Any:
        converted = *map(convert, positional, values), *values[len(positional) :]
        return function(*converted, **{name: convert(name, each) for name, each in named.items()})

    return call  # type: ignore[return-value]


def _described(value: object) -> str:
    if value is None or isinstance(value, str | os.PathLike | Real):
        return f"{str(value) if isinstance(value, os.PathLike) else value!r:.80}"
    name = type(value).__name__
    return f"{'an' if name[0] in 'AEIOaeio' else 'a'} {name}"


@cache
def _converter(annotation: Any) -> Converter:
    """Give an annotation's converter. What has none is left to the function itself."""
    kinds = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    if NoneType in kinds:
        convert = _converter(Union[tuple(each for each in kinds if each is not NoneType)])  # noqa: UP007
        return lambda value: None if value is None else convert(value)
    if any(get_origin(each) is os.PathLike for each in kinds):
        return partial(_of_kind, (str, os.PathLike), "a path")
    if annotation in _CONVERTERS or UTCDateTime in kinds:
        return _CONVERTERS.get(annotation, _time)
    if get_origin(annotation) is Mapping:
        return partial(_of_kind, Mapping, "a dict, or another mapping")
    if getattr(annotation, "__name__", "") == "LocalFrame":
        return partial(_of_kind, annotation, "a LocalFrame(latitude, longitude)")
    return lambda value: value


def _of_kind(kinds: Any, wanted: str, value: Any) -> Any:
    if not isinstance(value, kinds):
        raise _UnfitError(wanted)
    return value


def _number(value: Any) -> Any:
    return _of_kind(Real, "a number", value[()] if isinstance(value, np.ndarray) else value)


def _whole_number(value: Any) -> int:
    if _number(value) % 1 != 0:
        raise _UnfitError("a whole number")
    return int(value)


def _pair(value: Any) -> tuple[Any, ...]:
    if not isinstance(value, tuple | list | np.ndarray) or np.size(value) != 2:
        raise _UnfitError("two numbers")
    return tuple(_of_kind(Real, "two numbers", each) for each in value)


def _time(value: Any) -> UTCDateTime:
    value = _origin(value).time if isinstance(value, Origin | Event) else value
    try:
        return value if isinstance(value, UTCDateTime) else UTCDateTime(value)
    except (TypeError, ValueError, OverflowError):
        raise _UnfitError(
            "a UTCDateTime, and is not a time. Write it like 2024-03-01T12:30:05.2"
        ) from None


def _listed(value: Any, kind: type) -> list[Any] | None:
    """Give one of a kind, or a plain list of them, as a list."""
    values = list(value) if isinstance(value, list | tuple) else [value]
    return values if all(isinstance(each, kind) for each in values) else None


def _stream(value: Any) -> Stream:
    value = Stream(traces) if (traces := _listed(value, Trace)) else value
    return _of_kind(Stream, "an ObsPy Stream, as obspy.read makes from files", value)


def _inventory(value: Any) -> Inventory:
    value = Inventory(networks) if (networks := _listed(value, Network)) else value
    return _of_kind(
        Inventory,
        "an ObsPy Inventory, as read_stations or obspy.read_inventory makes from a file",
        value,
    )


def _event(value: Any) -> Event:
    if isinstance(value, Catalog) and len(value) == 1:
        return value[0]
    if isinstance(value, Origin):
        return Event(origins=[value])
    return _of_kind(Event, "one ObsPy Event", value)


def _origin(value: Any) -> Origin:
    if isinstance(value, Event | Catalog):
        event = _event(value)
        preferred = [
            each for each in event.origins if each.resource_id == event.preferred_origin_id
        ]
        value = next(iter(preferred + event.origins), None)
    # An Iteration serves too.
    if not all(hasattr(value, name) for name in ("latitude", "longitude", "depth")):
        raise _UnfitError("an ObsPy Origin, such as LocalFrame.origin makes, or an Event with one")
    return value


_EVENTS = "an ObsPy Catalog, as obspy.read_events makes from a file, or a list of Events"


def _events(value: Any) -> Iterable[Event]:
    """Check events as they come, since a long run gives them one at a time."""
    if isinstance(value, Iterator):
        return map(_next_event, value)
    if isinstance(value, Iterable) and not isinstance(value, Catalog | Event | str | Mapping):
        value = list(value)
    value = value if (events := _listed(value, Event)) is None else Catalog(events)
    return _of_kind(Catalog, _EVENTS, value)


def _next_event(value: Any) -> Event:
    if not isinstance(value, Event):
        raise InputError(f"Among the events is {_described(value)}. Give {_EVENTS}.")
    return value


def _catalog(value: Any) -> Catalog:
    events = _events(value)
    return events if isinstance(events, Catalog) else Catalog(list(events))


def _picks(value: Any) -> Iterable[Pick]:
    value = [] if value is None else value.picks if isinstance(value, Event) else value
    return [value] if isinstance(value, Pick) else _of_kind(Iterable, "a list of Picks", value)


_CONVERTERS: dict[Any, Converter] = {
    float: _number,
    int: _whole_number,
    str: partial(_of_kind, str, "a text"),
    tuple[float, float]: _pair,
    UTCDateTime: _time,
    Stream: _stream,
    Inventory: _inventory,
    Origin: _origin,
    Event: _event,
    Catalog: _catalog,
    Iterable[Event]: _events,
    Iterable[Pick]: _picks,
}
