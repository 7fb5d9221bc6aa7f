"""Imports run one way."""

import ast
from pathlib import Path

import obspy_waveloc

ROWS = [
    {"calibration", "errors", "files", "geometry", "receivers", "settings"},
    {"models", "signal"},
    {"solvers"},
    {"inversion"},
    {"io", "plotting"},
    {"intake", "station_terms", "kernels", "location", "locator"},
    {"catalog"},
    {"cli", "__init__", "__main__"},
]
ROW_OF = {part: number for number, row in enumerate(ROWS) for part in row}
PACKAGE = Path(obspy_waveloc.__file__).parent


def imports():
    """Each import as (the importing file's parts, the imported module's parts)."""
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                base = parts[: len(parts) - node.level] if node.level else ("",)
                yield parts, (*base, *(node.module or node.names[0].name).split("."))


def test_a_file_imports_only_from_its_own_row_and_those_above():
    inner = [(parts, target) for parts, target in imports() if target[0]]
    assert len(inner) > 50
    assert [pair for pair in inner if ROW_OF[pair[1][0]] > ROW_OF[pair[0][0]]] == []


def test_the_inversion_knows_no_back_end_and_no_obspy():
    targets = {target[:2] for parts, target in imports() if parts[0] == "inversion"}
    assert {each for each in targets if each[0] == "solvers"} == {("solvers", "protocol")}
    assert ("", "obspy") not in targets
