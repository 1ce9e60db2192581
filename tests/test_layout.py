"""The rules of the package's layout that import-linter does not hold."""

import ast
from collections import defaultdict

from tests.conftest import ROOT

PACKAGE = ROOT / "sbml_signcond"


def test_the_top_of_the_package_has_few_modules():
    """Python's own `__init__` and `__main__` count too."""
    modules = sorted(path.name for path in PACKAGE.glob("*.py"))
    assert 0 < len(modules) <= 8, modules


def test_no_class_name_is_defined_twice():
    homes = defaultdict(set)
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes[node.name].add(path.relative_to(PACKAGE).as_posix())
    assert "Record" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
