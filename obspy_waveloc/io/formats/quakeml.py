"""Origins and comments that QuakeML can hold."""

import hashlib
import math
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from typing import Any, TypeVar

import numpy as np
from obspy import Catalog, UTCDateTime
from obspy.core import event as qml
from obspy.io.quakeml.core import Pickler, Unpickler

from ...network.frames import WGS84, LocalFrame
from ..arrivals import CODE_NAMES
from ..ellipsoid import CONFIDENCE_PERCENT, origin_uncertainty, to_north_east_down
from ..escaping import printable

ID_ROOT = "smi:local/obspy-waveloc"
_VERSION = version("obspy-waveloc")
T = TypeVar("T")
_blank = cache(lambda kind: kind())


def new_origin(
    frame: LocalFrame,
    point_km: np.ndarray,
    time: UTCDateTime,
    covariance: np.ndarray,
    method_id: str,
    texts: Iterable[str],
    identifier: str | None = None,
) -> qml.Origin:
    """Make a trusted Origin, given the covariance of x, y, depth (km) and time (s)."""
    origin = frame.origin(point_km[0], point_km[1], point_km[2], time)
    origin.resource_id = identifier or origin.resource_id
    origin.method_id = method_id
    origin.creation_info = creation_info()
    origin.origin_type, origin.depth_type = "hypocenter", "from location"
    origin.evaluation_mode, origin.evaluation_status = "automatic", "preliminary"
    origin.time_fixed = origin.epicenter_fixed = False
    origin.comments = comments_on(origin.resource_id, texts)
    _add_errors(origin, frame, covariance)
    return origin


def quickly(kind: type[T], identifier: str | None, **values: Any) -> T:
    """Make a Pick, an Arrival or the like from values of the very types that it holds."""
    # ObsPy's constructors check every attribute, which takes a tenth of a location's time.
    new = object.__new__(kind)
    parts = vars(new)
    for name, blank in vars(_blank(kind)).items():  # type: ignore[arg-type]
        is_error = type(blank) is qml.QuantityError
        parts[name] = (
            quickly(type(blank), None) if is_error else [] if type(blank) is list else None
        )
    if "resource_id" in parts:
        parts["resource_id"] = qml.ResourceIdentifier(identifier)
    parts.update(values)
    return new


def creation_info() -> qml.CreationInfo:
    """Say that this package made something, now."""
    return qml.CreationInfo(author="obspy-waveloc", version=_VERSION, creation_time=UTCDateTime())


def standard_error(size: float) -> qml.QuantityError:
    """State an error of one deviation."""
    return qml.QuantityError(float(size), confidence_level=CONFIDENCE_PERCENT)


def stream_id(codes: Iterable[str]) -> qml.WaveformStreamID:
    """Name a channel as QuakeML can: by codes of up to 8 characters."""
    short = (printable(code)[:8] for code in codes)
    return quickly(qml.WaveformStreamID, None, **dict(zip(CODE_NAMES, short, strict=True)))


def add_preferred(event: qml.Event, **results: Any) -> None:
    """Add an origin, a magnitude or a focal_mechanism to an Event, unless None, and prefer it."""
    for kind in filter(results.get, results):
        event[f"{kind}s"].append(results[kind])
        setattr(event, f"preferred_{kind}_id", results[kind].resource_id.id)
    event.scope_resource_ids()


def comments_on(owner_id: object, texts: Iterable[str]) -> list[qml.Comment]:
    """Make Comments that XML can hold, with the distinct ids that SeisComP needs."""
    # An id follows from the owner and the text, so it does not depend on who did the work.
    comments = []
    for text in dict.fromkeys(map(printable, texts)):
        stamp = hashlib.sha256(f"{owner_id} {text}".encode()).hexdigest()[:16]
        comments.append(quickly(qml.Comment, f"{ID_ROOT}/comment/{stamp}", text=text))
    return comments


def add_comments(owner: Any, texts: Iterable[str]) -> None:
    """Add to an object's comments those texts that it does not have yet."""
    known = {each.text for each in owner.comments}
    owner.comments += [
        each for each in comments_on(owner.resource_id, texts) if each.text not in known
    ]


def _add_errors(origin: qml.Origin, frame: LocalFrame, covariance: np.ndarray) -> None:
    def error(variance: float, unit: float = 1.0) -> qml.QuantityError:
        return standard_error(math.sqrt(max(variance, 0)) / unit)

    covariance_m2 = 1e6 * to_north_east_down(covariance[:3, :3], frame, origin)
    latitude = math.radians(origin.latitude)
    flattening = 1 - WGS84.es * math.sin(latitude) ** 2
    degree_m = math.radians(WGS84.a / math.sqrt(flattening))
    origin.latitude_errors = error(covariance_m2[0, 0], degree_m * (1 - WGS84.es) / flattening)
    origin.longitude_errors = error(covariance_m2[1, 1], degree_m * math.cos(latitude))
    origin.depth_errors = error(covariance_m2[2, 2])
    origin.time_errors = error(covariance[3, 3])
    origin.origin_uncertainty = origin_uncertainty(covariance_m2)


def as_quakeml(catalog: Catalog) -> bytes:
    """Give the contents of a QuakeML file."""
    return Pickler(nsmap=getattr(catalog, "nsmap", {})).dumps(catalog)


class _Reader(Unpickler):
    def _xpath(self, xpath: str, element: Any = None, namespace: str | None = None) -> list[Any]:
        """Give the children of a name. ObsPy compiles an XPath for each, in half of its time."""
        element = self.xml_root if element is None else element
        return list(element.iterchildren(f"{{{namespace or '*'}}}{xpath}"))


def from_quakeml(text: str) -> Catalog:
    """Undo `as_quakeml`. `read_events` would first look through all installed packages."""
    return _Reader().loads(text.encode())
