"""What can only rise does not run out, and the cores go on with it held."""

import pytest
import roadrunner

from sbml_signcond import analyze, verify
from sbml_signcond.results.record import digest
from tests.findings.support import answer, failed, said
from tests.writing import write

READER = "-> X; a*M; X -> ; d*X; a = 3; d = 1; mu = 1; X = 1; M = 2\n"


def boundary(result):
    found = result.to_dict()["boundary"]
    return found["unbounded"], found["held"]


@pytest.mark.parametrize("law", ["mu*M", "mu", "mu*M/(1 + M)", "mu*M + X"])
def test_a_mass_grows_without_bound_and_the_rest_is_analysed_with_it_held(law):
    result = answer(f"{READER} M' = {law}")
    (core,) = result.to_dict()["cores"]
    assert boundary(result) == (["M"], ["M"])
    assert (core["zero"], core["verdict"]) == ([], "exactly_one")
    assert [state["values"] for state in core["states"]] == [{"X": "6"}]
    for text in (said(result), result.to_html()):
        assert "M grows without bound" in text
        assert "with M held" in text


@pytest.mark.parametrize(
    "growth",
    [
        "M' = mu*X",
        "M -> N; M; N -> 2 M; mu*N; N = 0",
        "M' = mu*M*F; F' = F - e*F^2; F = 1; e = 1",
    ],
)
def test_growth_that_something_else_feeds_is_held_but_not_called_unbounded(growth):
    result = answer(READER + growth)
    assert boundary(result) == ([], ["M"])
    assert [core["zero"] for core in result.to_dict()["cores"]] == [[]]


def test_a_product_of_a_finite_stock_is_not_held():
    result = answer(f"{READER} L -> M; mu*L; L = 1")
    assert boundary(result) == ([], [])
    assert [core["zero"] for core in result.to_dict()["cores"]] == [["L"]]


def test_what_starts_at_zero_and_is_made_at_once_does_not_run_out():
    result = answer("L -> M; k*L; -> M; mu*M; L = 1; M = 0; k = 1; mu = 1")
    assert result.to_dict()["cores"] == []


def test_the_witness_of_a_held_model_is_steady_in_a_simulator(tmp_path):
    text = "M' = mu*M; -> X; a*M; 2 X -> 3 X; c*X^2; 3 X -> 2 X; e*X^3; X -> ; f*X\n"
    path = write(tmp_path, text + "mu = 1; a = 1; c = 1; e = 1; f = 1; M = 2*c; X = 1")
    values = []
    for file in analyze(path).write_witness(tmp_path / "witness"):
        model = roadrunner.RoadRunner(str(file))
        assert (model["M"], model["X'"]) == pytest.approx((2, 0), abs=1e-7)
        values.append(model["X"])
    assert values[0] != pytest.approx(values[1])


def test_verify_objects_to_false_growth():
    data = answer(f"{READER} L -> M; mu*L; L = 1").to_dict()
    for forged in ({"unbounded": ["M"]}, {"lasting": [{"L": "1"}]}, {"held": ["M"]}):
        assert "cores" in failed(data | {"boundary": data["boundary"] | forged})


def test_verify_tells_of_a_core_that_the_model_cannot_reach():
    data = answer("M' = mu*M; mu = 1; M = 1").to_dict()
    core = {"zero": ["M"], "verdict": "at_rest", "gained_laws": 0, "drifts": {}, "point": {}}
    core |= {"growing": [], "falling": [], "unread": [], "start": {}}
    data |= {"cores": [core], "core_verdict": "at_rest", "notes": [], "caveats": []}
    assert failed(data) == {"way to core 1"}
    data["version"] = "0.2.0"
    earlier = verify(data | {"digest": digest(data)})
    assert earlier.ok
    assert "not checked: way to core 1: the model does not get there" in str(earlier)


@pytest.mark.parametrize(("number", "held"), [(7, "Mass"), (18, "FH2f")])
def test_published_models_that_grow(biomodels, number, held):
    data = analyze(biomodels / f"BIOMD{number:010}.xml").to_dict()
    assert data["boundary"]["held"] == [held]
    assert data["cores"][0]["zero"] == data["boundary"]["never_made"]


def test_events_qualify_growth():
    result = answer(f"{READER} M' = mu*M; at (M > 4): M = M/2")
    assert "M grows without bound, unless an event stops that." in said(result)
