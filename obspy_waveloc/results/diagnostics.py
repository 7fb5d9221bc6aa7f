"""Diagnostics: what was assumed, left out or rejected, as values that programs can test."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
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


def merged(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Join the diagnostics that differ only in their subject, so that each reason is given once.

    Examples
    --------
    >>> [each.subject for each in merged([Diagnostic("off_surface", name) for name in "AB"])]
    ['A, B']
    """
    subjects = defaultdict(list)
    for each in diagnostics:
        subjects[each.code, tuple(each.values.items())].append(each.subject)
    return [
        Diagnostic(code, ", ".join(dict.fromkeys(names)), dict(values))
        for (code, values), names in subjects.items()
    ]
