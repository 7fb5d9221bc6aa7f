"""How long and how dense the source is, and how many numbers were tuned for the inference.

usage: source_size.py [CHECKOUT]

It counts the literals in the capitalised names at the top of the modules of hypocentre/, signal/ and
scan/, figures apart. Those are the tuned numbers, but for tables of units, formats' versions, the
numbering of columns, and formulas in other such names. Literals in functions are counted too, lest
any hide there.
"""

import ast
import sys
from collections import Counter
from pathlib import Path

PLAIN = {0, 0.5, 1, 2, 3, 4}  # in a function these are indices and parts of formulas


def numbers(node):
    literals = (each.value for each in ast.walk(node) if isinstance(each, ast.Constant))
    return [each for each in literals if type(each) in (int, float)]


def is_tuned(assignment, path):
    names = {each.id for each in ast.walk(assignment.value) if isinstance(each, ast.Name)}
    derived = "range" in names or any(name.isupper() for name in names)
    return not (derived or path.stem == "units" or "VERSION" in ast.unparse(assignment))


def lines_of_code(text, tree):
    lines = text.splitlines()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):  # a docstring
            lines[node.lineno - 1 : node.end_lineno] = [""] * (node.end_lineno - node.lineno + 1)
    return [line for line in map(str.strip, lines) if line and not line.startswith("#")]


package, count, tuned = Path(*sys.argv[1:], "obspy_waveloc"), Counter(), Counter()
for path in package.rglob("*"):
    if path.suffix in (".js", ".css", ".html"):
        count["lines of the report's page"] += len(path.read_text().splitlines())
    if path.suffix != ".py":
        continue
    text, folder = path.read_text(), path.relative_to(package).parent
    tree = ast.parse(text)
    code = lines_of_code(text, tree)
    count["lines of Python"] += len(text.splitlines())
    count["of which code"] += len(code)
    count["characters of code"] += sum(map(len, code))
    count["statements"] += sum(isinstance(each, ast.stmt) for each in ast.walk(tree))
    if str(folder).startswith(("hypocentre", "signal", "scan")) and "figure" not in str(path):
        for node in tree.body:
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper():
                count["named literals"] += len(numbers(node))
                tuned["/".join(folder.parts[:2])] += len(numbers(node)) * is_tuned(node, path)
            else:
                count["numbers in functions"] += sum(
                    each not in PLAIN and each > 1e-5 for each in numbers(node)
                )
count["characters a line of code"] = round(count["characters of code"] / count["of which code"], 2)
print(dict(count), f"tuned numbers: {tuned.total()}", dict(tuned), sep="\n")
