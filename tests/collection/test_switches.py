"""Published switches whose stable states are not the two positive ones."""

import pytest

from sbml_signcond import analyze
from tests.findings.switch_support import pair_faults

pytestmark = pytest.mark.collection


@pytest.mark.parametrize(("number", "is_stored"), [(233, True), (311, True), (715, False)])
def test_the_stable_pair_has_a_state_on_the_boundary(biomodels, number, is_stored, tmp_path):
    result = analyze(biomodels / f"BIOMD{number:010d}.xml")
    pair = result.to_dict()["switching"]
    assert (result.switch, not pair["set"]) == ("possible", is_stored)
    assert sorted(state["positive"] for state in pair["states"]) == [False, True]
    result.write_witness(tmp_path)
    assert pair_faults(result.to_dict(), tmp_path) == []
