import libsbml
import pytest
import roadrunner

from sbml_signcond import analyze, read_sbml
from sbml_signcond.errors import UsageError
from tests.inputs.samples import body, sbml
from tests.simulator import witness_faults

STATE = {"A": 2, "B": 1}


def test_text_and_the_objects_of_libsbml():
    document = libsbml.readSBMLFromString(sbml("é").decode())
    before = document.toSBML()
    declared = '<?xml version="1.0" encoding="ISO-8859-1"?>' + body("é")
    loose = libsbml.Model(document.getModel())
    for model in (body("é"), declared, sbml("é"), document, document.getModel(), loose):
        network = read_sbml(model)
        assert (network.name, network.rhs(STATE)) == ("é", {"A": 2, "B": -2})
        assert analyze(model).verdict == "exactly_one"
    assert document.toSBML() == before
    document.getModel().getParameter("kr").setValue(0)
    assert analyze(document).verdict == "none"


def test_a_simulator_gives_its_current_values():
    runner = roadrunner.RoadRunner(body())
    runner["kf"] = 7
    runner.simulate(0, 0.1, 2)
    state = {name: runner[f"[{name}]"] for name in "AB"}
    assert read_sbml(runner).rhs(state) == pytest.approx(
        {name: runner[f"{name}'"] for name in "AB"}
    )
    assert runner["[A]"] == state["A"]
    runner["kr"] = 0
    assert analyze(runner).verdict == "none"


def test_text_has_a_witness_to_write(models, tmp_path):
    result = analyze((models / "double_phosphorylation.xml").read_text())
    assert witness_faults(result.to_dict(), result.write_witness(tmp_path)) == []


def test_text_may_be_antimony_or_broken():
    assert analyze("-> A; 2\nA -> ; A").verdict == "exactly_one"
    assert analyze(body()[:300]).reason == "invalid_xml"


@pytest.mark.parametrize("thing", [None, 27, libsbml.Species(3, 1), roadrunner.RoadRunner()])
def test_anything_else_is_a_usage_error(thing):
    with pytest.raises(UsageError):
        analyze(thing)
