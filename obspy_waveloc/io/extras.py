"""Facts for programs, kept in the ``extra`` of ObsPy's objects and so in QuakeML."""

from typing import Any

NAMESPACE = "urn:obspy-waveloc:1"


def set_extra(owner: Any, **values: float | str) -> None:
    """Add named numbers or texts to an Origin, a Pick, a Comment or the like.

    Examples
    --------
    >>> from obspy.core.event import FocalMechanism
    >>> mechanism = FocalMechanism()
    >>> set_extra(mechanism, kagan_68_deg=12.5)
    >>> extra_number(mechanism, "kagan_68_deg")
    12.5
    """
    added = {name: {"value": value, "namespace": NAMESPACE} for name, value in values.items()}
    owner.extra = {**owner.get("extra", {}), **added}


def extra_text(owner: Any, name: str) -> str | None:
    """Give a value that `set_extra` added, as text, or None if the owner has none of that name."""
    entry = owner.get("extra", {}).get(name)
    return None if entry is None else str(entry["value"])


def extra_number(owner: Any, name: str) -> float | None:
    """Give a number that `set_extra` added. ObsPy reads it back from QuakeML as text."""
    text = extra_text(owner, name)
    return None if text is None else float(text)
