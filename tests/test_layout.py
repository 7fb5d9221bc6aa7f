"""Imports run one way, and no module uses another's private names."""

import ast
from pathlib import Path

import obspy_waveloc

ROWS = [
    {"errors", "arguments", "calibration", "compiling", "locks"},
    {"network", "results", "fitting"},
    {"models", "signal"},
    {"io", "settings"},
    {"solvers"},
    {"archive", "execution"},
    {"hypocentre"},
    {"magnitude", "source"},
    {"locator"},
    {"catalog", "report"},
    {"scan", "learning", "templates"},
    {"cli", "__init__", "__main__"},
]
ROW_OF = {part: number for number, row in enumerate(ROWS) for part in row}
PACKAGE = Path(obspy_waveloc.__file__).parent
MODULES = {
    path.relative_to(PACKAGE).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}
# The mathematics of each problem.
ON_ARRAYS = {
    *(("hypocentre", each) for each in ("paper", "robust", "paths", "solution", "waveforms")),
    ("hypocentre", "bounded_step"),
    ("scan", "stack"),
    ("source", "engine"),
}
OF_NAMED_TUPLES = {"_asdict", "_fields", "_replace"}


def imports():
    """Each import as (the importing file's parts, the imported module's parts and the name)."""
    for parts, tree in MODULES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                base = parts[: len(parts) - node.level] if node.level else ("",)
                module = node.module.split(".") if node.module else []
                for each in node.names:
                    yield parts, (*base, *module, each.name)
            elif isinstance(node, ast.Import):
                yield from ((parts, ("", *each.name.split("."))) for each in node.names)


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OF_NAMED_TUPLES


def foreign_private_names(tree):
    """The private attributes that a module uses, though no class of its own has them."""
    own, used = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            own.add(node.name)
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            own.add(node.target.id)
        elif isinstance(node, ast.Attribute):
            on_self = isinstance(node.value, ast.Name) and node.value.id == "self"
            (own if on_self and isinstance(node.ctx, ast.Store) else used).add(node.attr)
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "hasattr"):
            used.add(str(getattr(node.args[1], "value", "")))
    return {name for name in used - own if is_private(name)}


def test_a_file_imports_only_from_its_own_row_and_those_above():
    inner = [(parts, target) for parts, target in imports() if target[0]]
    assert len(inner) > 50
    assert [pair for pair in inner if ROW_OF[pair[1][0]] > ROW_OF[pair[0][0]]] == []


def test_the_tree_has_these_parts_and_the_tests_mirror_it():
    assert {parts[0] for parts in MODULES} == set(ROW_OF)
    assert {parts[:2] for parts in MODULES} >= ON_ARRAYS
    tests = Path(__file__).parent
    tested = {path.parent.relative_to(tests).parts for path in tests.glob("*/**/test_*.py")}
    folders = {parts[:-1] for parts in MODULES}
    assert tested - folders == {("release",)}
    assert {each for each in folders if len(each) == 1} <= tested


def test_the_inversion_knows_no_back_end_and_no_obspy():
    targets = {target[:2] for parts, target in imports() if parts[:2] in ON_ARRAYS}
    assert {each for each in targets if each[0] == "solvers"} == {("solvers", "protocol")}
    assert ("", "obspy") not in targets


def test_back_ends_and_methods_do_not_import_each_other():
    apart = {
        "analytic",
        "empirical",
        "finite_difference",
        "elastic",
        "paper",
        "robust",
        "inversion",
    }
    pairs = {parts[1:2] + target[1:2] for parts, target in imports() if target[0]}
    assert [pair for pair in pairs if len(set(pair) & apart) == 2] == []


def test_no_module_uses_the_private_names_of_another():
    assert foreign_private_names(ast.parse("a._b; hasattr(a, '_c'); self._d = 1")) == {"_b", "_c"}
    assert [pair for pair in imports() if any(map(is_private, pair[1]))] == []
    # These two mend what ObsPy's clients and numba's cache hide, which no public name allows.
    found = {parts for parts, tree in MODULES.items() if foreign_private_names(tree)}
    assert found == {("archive", "services"), ("compiling",)}


def test_the_inversion_looks_for_a_master_once():
    places = [
        parts
        for parts, tree in MODULES.items()
        if parts[:2] in ON_ARRAYS and "anchor_km" in ast.dump(tree)
    ]
    assert places == [("hypocentre", "robust", "measures", "__init__")]
