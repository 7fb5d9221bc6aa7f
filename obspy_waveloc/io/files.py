"""Reading files with errors that name them, and writing files whole or not at all."""

import codecs
import glob
import logging
import os
import re
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..errors import InputError, NoPlaceError
from ..locks import OBSPY_LOCK

_log = logging.getLogger(__name__)
PathName = str | os.PathLike[str]
MAX_TEXT_BYTES = 20_000_000
MAX_FILE_BYTES = 4e9
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML = "QUAKEML", "SCML", "SC3ML"
_NAMED_ALIKE = "CSV TSV XLSX JSON TOML KML CNV ZMAP NORDIC SAC SEGY PNG JPG PDF SVG"
# The formats that an extension promises. Any other extension promises nothing.
_PROMISES = {
    ".xml": (*_XML, "KML"),
    **dict.fromkeys((".qml", ".quakeml"), _XML),
    **dict.fromkeys((".html", ".htm"), ("HTML",)),
    **dict.fromkeys((".mseed", ".miniseed"), ("MSEED",)),
    ".pha": ("HYPODDPHA",),
    **{f".{name.lower()}": (name,) for name in _NAMED_ALIKE.split()},
}


def require_fitting_name(path: PathName, format: str, chosen: bool = False) -> None:
    """Refuse a name that promises another format; or only warn, if the user has chosen that."""
    extension = Path(path).suffix.lower()
    if format not in _PROMISES.get(extension, [format]):
        mismatch = f"{path} is to hold {format}, though its name says {_PROMISES[extension][0]}."
        fitting = next((key for key, names in _PROMISES.items() if format in names), ".txt")
        if not chosen:
            raise InputError(f"{mismatch} End it in {fitting}, or ask for the format you want.")
        _log.warning(mismatch)


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """Open a file, or fail with an InputError."""
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def read_text(path: Path) -> str:
    """Give a small file's text, whatever its encoding and line ends."""
    with reading(path) as file:
        raw = file.read(MAX_TEXT_BYTES + 1)
    if len(raw) > MAX_TEXT_BYTES:
        raise InputError(f"{path} is over {MAX_TEXT_BYTES // 10**6} MB, too large for such a file.")
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 0 in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")  # numbers are the same in every code page
        _log.warning("%s was read as Windows-1252. If names look wrong, save it as UTF-8.", path)
    return re.sub(r"\r\n?", "\n", re.sub("[\x00\x1a\u200b\ufeff]", "", text))


@contextmanager
def atomic_write(path: PathName) -> Iterator[BinaryIO]:
    """Open a scratch file that replaces `path` only if the block ends without error."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or not target.parent.is_dir():
        why = "it is a folder" if target.is_dir() else "its folder does not exist"
        raise NoPlaceError(f"Cannot write {path}: {why}. Give a file name in a folder.")
    scratch = target.with_name(f".waveloc-{uuid.uuid4().hex}.part")
    try:
        with scratch.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_file(path: PathName, content: bytes | str) -> None:
    """Write bytes, or text as UTF-8, whole or not at all."""
    with atomic_write(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def read_with(reader: Callable[[str], Any], path: Path, what: str, formats: str) -> Any:
    """Read a file with one of ObsPy's readers, or fail with an InputError."""
    if not path.is_file():
        raise InputError(f"Cannot read {what} from {path}: no such file. Check the path.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(
            f"{path} is over the limit of {MAX_FILE_BYTES / 1e9:g} GB. Cut it shorter."
        )
    try:
        with OBSPY_LOCK, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sample spacing read from SAC")  # undone later
            return reader(glob.escape(str(path.resolve())))
    except Exception as error:  # ObsPy's readers raise anything, bare Exception included
        cause = "unknown format" if "Unknown format" in str(error) else " ".join(str(error).split())
        raise InputError(
            f"Cannot read {what} from {path} ({cause[:200]}). "
            f"Give {formats}, or another format that ObsPy reads."
        ) from error
