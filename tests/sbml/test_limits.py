"""Small files that stand for huge math are refused, and long chains of definitions are read."""

import libsbml
import pytest

from sbml_signcond import analyze, verify
from tests.writing import write


def chain(first, link, length):
    """In `link`, R stands for the id before."""
    links = [(f"r{i + 1}", link.replace("R", f"r{i}")) for i in range(length)]
    return [("r0", first), *links]


def analysed(folder, law, rules=(), starts=(), functions=()):
    """X is made at the rate k = 2, and lost by the law."""

    def edit(model):
        def give(element, formula):
            assert element.setMath(libsbml.parseL3Formula(formula)) == 0

        for name, formula in functions:
            give(function := model.createFunctionDefinition(), f"lambda(x, {formula})")
            function.setId(name)
        for name, _ in [*rules, *starts]:
            (parameter := model.createParameter()).setId(name)
            parameter.setConstant(False)
        for name, formula in rules:
            give(rule := model.createAssignmentRule(), formula)
            rule.setVariable(name)
        for name, formula in starts:
            give(start := model.createInitialAssignment(), formula)
            start.setSymbol(name)
        give(model.getReaction("loss").getKineticLaw(), law)

    return analyze(write(folder, "=> X; k; loss: X => ; X; k = 2; X = 1", edit), timeout=30)


def state(result):
    (found,) = result.to_dict()["states"]
    return float(found["values"]["X"])


@pytest.mark.parametrize(
    ("kind", "first", "link"),
    [
        ("functions", "x", "R(x) + R(x)"),
        ("functions", "x", "R(x) * R(x)"),
        ("rules", "X", "R + R"),
        ("rules", "time", "R * R"),
        ("rules", "X > 1", "R && R"),
        ("starts", "3", "R * R"),
        ("starts", "9", "9^R"),
        ("starts", "pi", "R^(9^999)"),
    ],
)
def test_math_that_doubles_is_too_complex(tmp_path, kind, first, link):
    law = "r40(X)" if kind == "functions" else "r40 * X"
    result = analysed(tmp_path, law, **{kind: chain(first, link, 40)})
    assert (result.verdict, result.reason) == ("unsupported", "too_complex")
    assert "'loss'" in result.message


def test_shared_math_that_stays_small_is_read(tmp_path):
    # The last link is X/(1 + 20 X).
    result = analysed(tmp_path, "50 * r20", rules=chain("X", "R/(1 + R)", 20))
    assert state(result) == pytest.approx(0.2)


def test_huge_math_that_no_rate_reads_does_no_harm(tmp_path):
    assert state(analysed(tmp_path, "X", rules=chain("X", "R + R", 40))) == 2


@pytest.mark.parametrize(
    ("rules", "starts", "law", "expected"),
    [
        (chain("X", "R + X", 1500)[::-1], [], "r1500", 2 / 1501),
        (chain("X + exp(-time)", "piecewise(R, k > 0, 0)", 500), [], "r500", 2),
        ([], chain("k", "R + 1", 1000)[::-1], "r1000 * X", 2 / 1002),
        (chain("k", "R + 1", 200)[::2], chain("k", "R + 1", 200)[1::2], "r200 * X", 2 / 202),
    ],
    ids=["rules", "branches", "initial assignments", "both"],
)
def test_a_long_chain_is_analysed(tmp_path, rules, starts, law, expected):
    result = analysed(tmp_path, law, rules, starts)
    assert result.verdict == "exactly_one"
    assert state(result) == pytest.approx(expected)
    assert verify(result).ok


@pytest.mark.parametrize("kind", ["rules", "starts"])
def test_a_long_circle_is_named(tmp_path, kind):
    result = analysed(tmp_path, "r300 * X", **{kind: chain("r300", "R + 1", 300)})
    assert result.reason == "invalid_sbml"
    assert "in terms of itself" in result.message


@pytest.mark.parametrize("kind", ["rules", "starts"])
def test_a_fault_deep_in_a_chain_matters_only_if_it_is_read(tmp_path, kind):
    links = {kind: chain("1/0", "R + 1", 300)}
    assert analysed(tmp_path, "r300 * X", **links).reason == "undefined_value"
    assert state(analysed(tmp_path, "piecewise(X, k > 0, r300)", **links)) == 2


def test_submodels_that_multiply_a_large_part_are_too_complex(tmp_path):
    document = libsbml.SBMLDocument(libsbml.SBMLNamespaces(3, 1, "comp", 1))
    document.setPackageRequired("comp", True)
    models = [document.getPlugin("comp").createModelDefinition() for _ in range(12)]
    for level, model in enumerate([*models, document.createModel()]):
        model.setId(f"m{level}")
        for name in "ab" if level else "":
            (part := model.getPlugin("comp").createSubmodel()).setId(name)
            part.setModelRef(f"m{level - 1}")
    for number in range(100):
        models[0].createParameter().setId(f"p{number}")
    libsbml.writeSBMLToFile(document, str(tmp_path / "model.xml"))
    result = analyze(tmp_path / "model.xml")
    assert result.reason == "too_complex"
    assert "elements" in result.message
