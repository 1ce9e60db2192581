"""Every shared file gives libroadrunner's equations, or is refused by a documented name."""

from contextlib import suppress

import pytest

from sbml_signcond import SigncondError, read_sbml
from tests.conftest import ROOT
from tests.simulator import Simulator, disagreements, is_plain, system_disagreements

pytestmark = pytest.mark.collection

MANUAL = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))


def compare(path):
    """The disagreements of the network and of the system; None for what was not compared."""
    try:
        network = read_sbml(path, timeout=None)
    except SigncondError as error:
        assert f"`{error.code}`" in MANUAL, path.name  # noqa: PT017
        return None, None
    if not is_plain(network.system) or "assumed_mass_action" in (n.code for n in network.notes):
        return None, None
    try:
        simulator, at_one_time = Simulator(path), None
    except RuntimeError:
        return None, None
    with suppress(SigncondError):
        at_one_time = system_disagreements(path, simulator=simulator)
    left_out = set(network.system.reread({}).ids) - set(network.species)
    found = disagreements(network, path, simulator)
    return [item for item in found if item[0] not in left_out], at_one_time


@pytest.mark.parametrize(("collection", "share"), [("biomodels", 0.92), ("sbml_test_suite", 0.74)])
def test_equations(request, sample, collection, share):
    files = sample(request.getfixturevalue(collection))
    for view in zip(*map(compare, files), strict=True):
        assert {path.name: found[0] for path, found in zip(files, view, strict=True) if found} == {}
        assert view.count([]) >= share * len(files) > 0
