import libsbml
import pytest

from sbml_signcond import SigncondError, analyze, read_antimony, read_sbml
from tests.writing import write

UNSUPPORTED = [
    ("A -> B; A*x; var x, y; rule: 0 = x + y - A", "algebraic_rule", "'rule'"),
    ("compartment c = 0; A in c; A -> ; A", "nonpositive_volume", "'c'"),
    ("J: A -> B; A/(k - 1); k = 1", "undefined_value", "1/(k - 1)"),
    ("J: A -> B; A*u; u := ln(k - 2); k = 1", "undefined_value", "'u', at ln(k - 2)"),
    ("J: A -> B; A/k; k = 0", "undefined_value", "--set"),
    ("J: A -> B; A^n", "missing_value", "--set"),
    ("J: A -> B; A; K: B -> A;", "missing_kinetic_law", "--kinetics"),
    ("J: A -> B; ; E -o J;", "modifiers", "--catalysis"),
    ("J: A -> B; ; E -| J;", "inhibitor", "'E'"),
    ("J: $A -> $B; A", "no_dynamics", "no dynamics"),
    ("J: A -> B; k*A; k = 0", "no_dynamics", "--free-zeros"),
    ("J: A -> B; A*10^(10^9)", "too_complex", "'J'"),
]


@pytest.mark.parametrize(("text", "code", "named"), UNSUPPORTED, ids=[c for _, c, _ in UNSUPPORTED])
def test_what_lies_outside_the_theory_is_refused_by_name(tmp_path, text, code, named):
    result = analyze(write(tmp_path, text))
    assert (result.verdict, result.reason) == ("unsupported", code)
    assert named in result.message


def test_functions_that_double_their_work_are_cut_short():
    chain = " ".join(f"function f{i + 1}(x) f{i}(x) + f{i}(x + 1) end;" for i in range(40))
    with pytest.raises(SigncondError) as caught:
        read_antimony(f"function f0(x) x end; {chain} A -> B; f40(A)")
    assert caught.value.code == "too_complex"


def set_law(formula):
    return lambda m: m.getReaction(0).getKineticLaw().setMath(libsbml.parseL3Formula(formula))


def add_rule(variable, formula):
    def edit(model):
        rule = model.createAssignmentRule()
        rule.setVariable(variable)
        rule.setMath(libsbml.parseL3Formula(formula))

    return edit


EDITS = {
    "fast_reaction": lambda model: model.getReaction(0).setFast(True),
    "nonpositive_conversion_factor": lambda model: model.setConversionFactor("below"),
    "variable_conversion_factor": lambda model: model.setConversionFactor("moving"),
    "other_function": set_law("nowhere(A)"),
}


@pytest.mark.parametrize("code", EDITS)
def test_refusals_of_attributes(tmp_path, code):
    text = "J: A -> B; k*A; k = 1; below = -1; moving := A"
    assert analyze(write(tmp_path, text, EDITS[code], (3, 1))).reason == code


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (set_law("nothing * A"), "'nothing' is not defined"),
        (add_rule("k", "2 * k"), "in terms of itself"),
        (add_rule("ghost", "1"), "'ghost' is not defined"),
        (add_rule("A", "1"), "both by a rule and by reactions"),
        (lambda model: model.getParameter("k").setId("A"), "used twice"),
        (lambda m: m.getReaction(0).getProduct(0).setSpecies("ghost"), "'ghost'"),
    ],
)
def test_a_model_that_contradicts_itself_is_an_error(tmp_path, edit, words):
    result = analyze(write(tmp_path, "J: A -> B; k*A; k = 1", edit))
    assert (result.verdict, result.reason) == ("error", "invalid_sbml")
    assert words in result.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<times/>", "<convolve/>"),
        ("listOfProducts", "listOfResults"),
        ('stoichiometry="2"', 'stoichiometry="two"'),
        ('value="3"', 'value="3,5"'),
        ('boundaryCondition="false"', 'boundaryCondition="yes"'),
    ],
)
def test_what_libsbml_would_drop_is_an_error(tmp_path, old, new):
    path = write(tmp_path, "J: 2 A -> B; k*A; k = 3")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    result = analyze(path)
    assert (result.verdict, result.reason) == ("error", "invalid_sbml")
    assert result.message.startswith("Line ")


@pytest.mark.parametrize(("required", "reason"), [("true", "required_package"), ("false", None)])
@pytest.mark.parametrize("package", ["qual", "future"])
def test_only_a_required_package_is_refused(tmp_path, package, required, reason):
    path = write(tmp_path, "A -> B; A")
    uri = f"http://www.sbml.org/sbml/level3/version1/{package}/version1"
    attributes = f'<sbml xmlns:p="{uri}" p:required="{required}" '
    path.write_text(path.read_text().replace("<sbml ", attributes))
    assert analyze(path).reason == reason


def test_a_submodel_that_contains_itself_is_an_error(tmp_path):
    def loop(model):
        inner = model.getSBMLDocument().getPlugin("comp").getModelDefinition("part")
        again = inner.getPlugin("comp").createSubmodel()
        again.setId("again")
        again.setModelRef("part")

    path = write(tmp_path, "model part() A -> B; A; end; model top() p: part(); end", loop)
    assert "contains itself" in analyze(path).message


def test_a_web_page_says_what_it_is(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text("<!DOCTYPE html><html><body>Sign in</body></html>")
    assert "web page" in analyze(path).message
    with pytest.raises(SigncondError, match="web page"):
        read_sbml(path)


def test_antimony_may_not_open_other_files():
    with pytest.raises(SigncondError, match="import"):
        read_antimony('import "other.ant"\nA -> B; A')


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ('<species id="A"', '<species sboTerm="SBO:0000247" id="A"', "none"),
        ('<species id="A"', '<species name="" charge="1.5" id="A"', "none"),
        ('<species id="A"', '<species conversionFactor="k" id="A"', "error"),
        ('<species id="A"', '<species hasOnlySubstanceUnits="yes" id="A"', "error"),
        ('stoichiometry="2"', 'stoichiometery="2"', "error"),
        ('stoichiometry="2"', 'stoichiometry="2,0"', "error"),
        ('species="A"', "", "error"),
    ],
)
def test_only_schema_errors_that_lose_something_block(tmp_path, old, new, verdict):
    path = write(tmp_path, "J: 2 A -> B; k*A; k = 3", level=(2, 1))
    text = path.read_text().replace(' hasOnlySubstanceUnits="false"', "")
    assert old in text
    path.write_text(text.replace(old, new))
    assert analyze(path).verdict == verdict


@pytest.mark.parametrize("element", ["<piecewise/>", "<apply>\n</apply>"])
def test_empty_math_cannot_hide_the_rest_of_the_file(tmp_path, element):
    path = write(tmp_path, "A => B; k*A; B => A; B; k = 1")
    path.write_text(path.read_text().replace("<ci> k </ci>", element))
    assert analyze(path).reason == "undefined_value"
