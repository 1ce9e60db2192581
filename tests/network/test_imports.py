"""The modules of `network` import one another in one direction only."""

import ast
from graphlib import TopologicalSorter

from tests.conftest import ROOT


def imported(path):
    """Every dotted name that a file imports, also for type checking or inside a function."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_import_goes_in_a_circle():
    files = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "sbml_signcond" / "network").rglob("*.py")
    }
    imports = {
        module: {name if name in files else name.rpartition(".")[0] for name in imported(path)}
        for module, path in files.items()
    }
    # A circle raises CycleError, which names its modules.
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("sbml_signcond.network.views") < order.index("sbml_signcond.network.model")
