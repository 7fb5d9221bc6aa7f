"""Diagnostics: every code has a sentence, and programs get the codes back from QuakeML."""

import ast
from pathlib import Path
from string import Formatter

import obspy
from obspy.core.event import Comment, Event
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from fieldlike import FRAME, TIME
from obspy_waveloc.io.diagnostics import add_diagnostics, diagnostics_of, set_status
from obspy_waveloc.results.diagnostics import Diagnostic, merged
from obspy_waveloc.results.sentences import _TEMPLATES


def stated_diagnostics():
    """Each call in the package that spells out its code: that, and its dict of values if it has one."""
    for path in Path(wl.__file__).parent.rglob("*.py"):
        if "Diagnostic(" not in (text := path.read_text(encoding="utf-8")):
            continue
        for node in ast.walk(ast.parse(text)):
            if getattr(getattr(node, "func", None), "id", "") == "Diagnostic" and node.args:
                values = [*node.args[2:], *(k.value for k in node.keywords if k.arg == "values")]
                if isinstance(node.args[0], ast.Constant):
                    yield node.args[0].value, values[0] if values else ast.Dict([], [])


def test_every_code_has_a_sentence_and_gives_it_its_values():
    stated = list(stated_diagnostics())
    assert len(stated) > 20
    for code, values in stated:
        wanted = {name for _, name, *_ in Formatter().parse(_TEMPLATES[code]) if name}
        if isinstance(values, ast.Dict):
            assert wanted <= {"subject", *(key.value for key in values.keys)}, code


def test_only_those_with_one_code_and_the_same_values_are_merged():
    def dropped(name, reason):
        return Diagnostic("dropped", name, {"reason": reason})

    other = Diagnostic("no_response", "A", {"reason": "dead"})
    given = [dropped("A", "dead"), dropped("B", "short"), other, *[dropped("C", "dead")] * 2]
    assert merged(given) == [dropped("A, C", "dead"), dropped("B", "short"), other]


def test_codes_and_subjects_survive_quakeml(tmp_path):
    origin, path = FRAME.origin(0, 0, 5, TIME), str(tmp_path / "event.xml")
    origin.comments.append(Comment(text="The analyst's own."))
    named = [Diagnostic("off_surface", "XX.<Å&{}>..HH"), Diagnostic("no_magnitude")]
    add_diagnostics(origin, named)
    set_status(origin, [Diagnostic("on_edge")])
    Event(origins=[origin]).write(path, format="QUAKEML")
    assert _validate(path)
    (read,) = obspy.read_events(path)[0].origins
    assert diagnostics_of(read) == [*named, Diagnostic("on_edge")]
    assert (read.evaluation_mode, read.evaluation_status) == ("automatic", "rejected")


def test_a_result_with_no_reason_against_it_is_preliminary():
    origin = FRAME.origin(0, 0, 5, TIME)
    set_status(origin, [])
    assert (origin.evaluation_status, origin.comments) == ("preliminary", [])
