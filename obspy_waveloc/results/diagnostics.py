"""Diagnostics: what was assumed, left out or rejected, as values that programs can test."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Diagnostic:
    """One thing that a user should know about a result.

    Attributes
    ----------
    code : str
        The kind of thing; `results.sentences` lists them all.
    subject : str
        The channel, station or phase that it is about, if any.
    values : mapping
        The numbers and names that go with it.
    """

    code: str
    subject: str = ""
    values: Mapping[str, float | str] = field(default_factory=dict)
