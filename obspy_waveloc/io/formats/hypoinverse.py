"""HYPOINVERSE's files."""

import re
from pathlib import Path

from obspy import Inventory

from ...errors import InputError
from ...models.layered import (
    SPEED_LIMITS_KM_S,
    LayeredModel,
    check_rows,
    uniform_layers,
    with_s_model,
)
from .. import station_rows
from ..lines import (
    DATUM_CURE,
    Document,
    as_columns,
    count_numbers,
    leading_numbers,
    without_comments,
)
from ..station_rows import Row, any_number, degrees, inventory_from_rows
from ..text import to_number

# Format 2: site, network, component, channel and weight; latitude; longitude; elevation.
_STATION = re.compile(
    r"(?P<station>.{5}) (?P<network>.{2}) .{6}(?P<latitude>[ \d]\d [ \d.]{7})(?P<north>[NS ])"
    r"(?P<longitude>[ \d]{2}\d [ \d.]{7})(?P<east>[EW ])(?P<elevation>[ \d-]{0,4})"
)
_SIGN_COLUMN = 85  # holds the minus of an elevation that four columns cannot
_PHASE_IN_NAME = re.compile(r"(?:^|(?<=[_.\s-])|(?<=[Vv]))[PpSs](?=$|[_.\s-])")
_S_TITLE = re.compile(r"\b(Vs|VS|S[ -](?i:wave|vel|model))")
_P_TITLE = re.compile(r"\b(Vp|VP|P)\b")


def holds_model(document: Document) -> bool:
    """Say whether a file has a name, and then pairs of numbers whose second starts at 0."""
    body = without_comments(document.lines[1:])
    pairs = all(re.fullmatch(r" *\d*\.?\d+\.? *\d*\.\d*| *\d*\.\d+ +\d+", text) for _, text in body)
    if not (body and pairs) or count_numbers(document.lines[0][1]):
        return False
    return re.search(r"(^| )0*\.?0*$", body[0][1]) is not None


def read_model(document: Document) -> LayeredModel:
    """Read a P model, and the S model beside it if one's name has an S for its P."""
    datum = "a datum in its command file" if document.extension == ".cre" else "the stations"
    document.notes.append(f"HYPOINVERSE counts such depths from {datum}. {DATUM_CURE}")
    pair = _pair(document.path)
    if pair and document.vp_vs is None:
        document.notes.append(
            f"P speeds are those of {pair[0].name}, and S those of {pair[1].name}."
        )
        return with_s_model(*(read_layers(Document(path)) for path in pair))
    title = document.lines[0][1]
    if not pair and _S_TITLE.search(title) and not _P_TITLE.search(title):
        raise InputError(
            f"{document.path} holds S speeds, by its title. Name the P model, and give this one as "
            "s_model (the flag --s-model)."
        )
    return read_layers(Document(pair[0]) if pair else document)


def _pair(path: Path) -> tuple[Path, Path] | None:
    """Give the P and the S file, if both lie side by side."""
    for found in _PHASE_IN_NAME.finditer(path.name):
        before, after = path.name[: found.start()], path.name[found.end() :]
        p, s = (
            path.with_name(before + each + after) for each in ("PS" if found[0].isupper() else "ps")
        )
        if p.is_file() and s.is_file():
            return p, s
    return None


def read_layers(document: Document) -> LayeredModel:
    """Read ``.crh``: a name, then rows of speed and top in Fortran's 2F5.2."""
    path, form = document.path, "velocity top, each in five columns"
    body, rows = without_comments(document.lines[1:]), []
    for line in body:
        fields = [line[1][:5], line[1][5:10]]
        # Fixed columns may touch, and imply two decimals; anything else is read as words.
        if line[1][10:11].strip() or not all(
            re.fullmatch(r"(?=.{5}$) *-?[\d.]+", f) for f in fields
        ):
            rows.append(leading_numbers(line, 2, form))
        else:
            values = leading_numbers(line, 2, form, [each.strip() for each in fields])
            implied = "." not in line[1][:10] and values[0] > SPEED_LIMITS_KM_S[1]
            rows.append([value / 100 if implied else value for value in values])
    vp, top = as_columns(rows, path, form)
    check_rows(top, vp, None, [label for label, _ in body])
    return uniform_layers(top, vp, None)


def holds_stations(document: Document) -> bool:
    """Say whether a file's first line is in HYPOINVERSE's second format."""
    return any(_STATION.match(text) for _, text in document.content[:1])


def read_stations(document: Document) -> Inventory:
    """Read stations in degrees and minutes. A blank hemisphere is north, or west."""
    rows = []
    for label, text in document.content:
        if not (found := _STATION.match(text)):
            raise InputError(f"{label}: {text.strip()!r} is not in the columns of the first line.")
        latitude = degrees(_pointed(found["latitude"]) + (found["north"].strip() or "N"), label)
        longitude = degrees(_pointed(found["longitude"]) + (found["east"].strip() or "W"), label)
        elevation_m = to_number(found["elevation"].strip() or "0", label)
        if text[_SIGN_COLUMN : _SIGN_COLUMN + 1] == "-":
            elevation_m = -abs(elevation_m)
        codes = found["network"].strip(), found["station"].strip()
        location = text[80:82].strip(" -") if len(text) > 80 else None
        rows.append(Row(label, *codes, location, latitude, longitude, elevation_m))
        notes = {
            station_rows.WEIGHTS_NOTE: text[14] in "*0123456789",
            station_rows.DELAYS_NOTE: any_number(text[49:60]),
            station_rows.CORRECTIONS_NOTE: any_number(text[61:66]),
        }
        document.note_station(codes[1], notes)
    return inventory_from_rows(rows)


def _pointed(angle: str) -> str:
    """Give degrees and minutes their point. Without one, the minutes have four decimals."""
    return angle if "." in angle else f"{angle[:-7]}{int(angle[-7:].replace(' ', '') or 0) / 1e4}"
