"""Every shared file gives libroadrunner's equations, or is refused by a documented name."""

from contextlib import suppress

import pytest

from sbml_signcond import SigncondError, read_sbml
from tests.conftest import ROOT
from tests.simulator import disagreements, system_disagreements

pytestmark = pytest.mark.collection


@pytest.mark.parametrize(("collection", "least"), [("biomodels", 547), ("sbml_test_suite", 1650)])
def test_equations(request, collection, least):
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    faults = {}
    for path in sorted(request.getfixturevalue(collection).glob("*.xml")):
        try:
            network = read_sbml(path, timeout=None)
        except SigncondError as error:
            assert f"`{error.code}`" in manual, path.name  # noqa: PT017
            continue
        if all(note.code != "assumed_mass_action" for note in network.notes):
            faults[path.name] = disagreements(network, path)
    assert {name: found[0] for name, found in faults.items() if found} == {}
    assert len(faults) >= least


@pytest.mark.parametrize(("collection", "least"), [("biomodels", 750), ("sbml_test_suite", 1900)])
def test_systems(request, collection, least):
    faults = {}
    for path in sorted(request.getfixturevalue(collection).glob("*.xml")):
        with suppress(SigncondError):
            faults[path.name] = system_disagreements(path)
    assert {name: found[0] for name, found in faults.items() if found} == {}
    assert sum(found == [] for found in faults.values()) >= least
