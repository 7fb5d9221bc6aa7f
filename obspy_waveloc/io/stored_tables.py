"""The package's own CSV tables: a title that states the version, then a header and rows."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from .columns import Columns, read_columns
from .files import PathName, require_fitting_name, write_file
from .lines import Document


@dataclass(frozen=True)
class StoredTable:
    """The format of one kind of table."""

    name: str
    version: int
    columns: tuple[str, ...]

    def read(self, path: PathName) -> Columns:
        """Read a table, unless its first line states another version."""
        document = Document(Path(path))
        title = document.text.partition("\n")[0].replace('"', "").rstrip(",;\t ")
        if "version" in title and title.split()[-1] != str(self.version):
            raise InputError(
                f"{document.path} is not of version {self.version}. Update obspy-waveloc."
            )
        meanings = {name: name for name in self.columns}
        example = ",".join(self.columns)
        return read_columns(document, lambda h: meanings.get(h.lower()), self.columns, example)

    def write(self, path: PathName, rows: Iterable[Sequence[object]]) -> None:
        """Save some rows, in which the users' text is already escaped."""
        require_fitting_name(path, "CSV")
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([self.columns, *rows])
        write_file(path, f"# obspy-waveloc {self.name}, version {self.version}\n{text.getvalue()}")
