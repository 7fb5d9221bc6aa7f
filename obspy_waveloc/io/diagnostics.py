"""Diagnostics in QuakeML: a Comment for people, with the code and the subject in its ``extra``."""

from collections.abc import Iterable
from typing import Any

from obspy.core.event import Comment

from ..results.diagnostics import Diagnostic
from ..results.sentences import sentence
from .escaping import printable
from .extras import extra_text, set_extra
from .formats.quakeml import add_comments


def add_diagnostics(owner: Any, diagnostics: Iterable[Diagnostic], form: str = "{}") -> None:
    """Add a comment for each diagnostic to an Origin, an Event or the like, in some form."""
    diagnostics = list(diagnostics)
    add_comments(owner, (form.format(sentence(each)) for each in diagnostics))
    label_comments(owner.comments, diagnostics, form)


def label_comments(
    comments: Iterable[Comment], diagnostics: Iterable[Diagnostic], form: str = "{}"
) -> None:
    """Give each comment that was made of one of some diagnostics its code and its subject."""
    by_text = {printable(form.format(sentence(each))): each for each in diagnostics}
    for comment in comments:
        if diagnostic := by_text.get(comment.text):
            set_extra(comment, code=diagnostic.code)
            if diagnostic.subject:
                set_extra(comment, subject=printable(diagnostic.subject))


def set_status(owner: Any, rejections: list[Diagnostic]) -> None:
    """Mark a result as automatic, and as rejected if there are reasons, which comments give."""
    owner.evaluation_mode = "automatic"
    owner.evaluation_status = "rejected" if rejections else "preliminary"
    add_diagnostics(owner, rejections, "Rejected: {}.")


def diagnostics_of(owner: Any) -> list[Diagnostic]:
    """Give the code and the subject of each diagnostic among an object's comments."""
    return [
        Diagnostic(code, extra_text(comment, "subject") or "")
        for comment in owner.comments
        if (code := extra_text(comment, "code"))
    ]
