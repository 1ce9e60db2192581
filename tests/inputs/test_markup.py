import re

import pytest

from sbml_signcond import analyze, read_sbml
from sbml_signcond.inputs.markup import Markup
from tests.inputs.samples import body
from tests.writing import write

MATHML = "http://www.w3.org/1998/Math/MathML"
MATH_TAGS = "math|apply|ci|cn|sep|minus|times|power|divide|plus"


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("<a>é<notes>x\ny</notes><b/></a>", "<a>é\n<b/></a>"),
        ("<a><!-- <notes> --><b/><!-- </notes> --></a>", None),
        ("<a><notes><![CDATA[</notes>]]></notes><b/></a>", "<a><b/></a>"),
        ("<a><notes x='>'>x</notes ><b/><s:annotation/></a>", "<a><b/></a>"),
        ("<a><notes><notes>x</notes><p/></notes></a>", "<a></a>"),
        ("<math><semantics><ci>x</ci><annotation>y</annotation></semantics></math>", None),
    ],
)
def test_remarks_are_stripped_only_where_they_are_elements(text, left):
    assert Markup(text).for_libsbml(remarks=False) == (left or text)


@pytest.mark.parametrize(
    "extra",
    [
        "<!-- <apply/> -->",
        "<?note <piecewise></piecewise> ?>",
        '<annotation><x:degree xmlns:x="urn:x"/></annotation>',
        '<annotation xmlns:x="urn:x"><x:a><![CDATA[<bvar/>]]></x:a></annotation>',
        f'<annotation><x xmlns="urn:x"><math xmlns="{MATHML}"><apply/></math></x></annotation>',
    ],
)
@pytest.mark.parametrize("mention", ["", "<!-- /comp/ -->"], ids=["stripped", "whole"])
def test_what_only_looks_like_empty_math_is_read(extra, mention):
    text = body().replace("<listOfCompartments>", f"{extra}{mention}<listOfCompartments>")
    assert read_sbml(text).rhs({"A": 2, "B": 1}) == {"A": 2, "B": -2}


@pytest.mark.parametrize("empty", ["<apply/>", "<apply> <!-- x --> </apply>", "<piecewise/>"])
def test_empty_math_is_refused_with_its_line(empty):
    result = analyze(body().replace("<ci>kr</ci>", empty))
    assert result.reason == "undefined_value"
    assert "line 20" in result.message


@pytest.mark.parametrize("level", [(1, 2), (2, 1), (2, 4), (2, 5), (3, 2)])
@pytest.mark.parametrize("math", ["own default", "prefix", "root default"])
def test_namespace_prefixes_change_nothing(tmp_path, level, math):
    path = write(tmp_path, "A -> 2 B; k*A^2; B -> ; 1e-7*B; k = 3; A = 1; B = 1", level=level)
    text = re.sub(rf"<(/?)(?!(?:{MATH_TAGS})\b)(\w)", r"<\1s:\2", path.read_text())
    text = text.replace('xmlns="http://www.sbml', 'xmlns:s="http://www.sbml')
    if math != "own default":
        prefix = "m" * (math == "prefix")
        text = re.sub(rf"<(/?)({MATH_TAGS})\b", r"<\1m:\2", text) if prefix else text
        text = text.replace(f' xmlns="{MATHML}"', "")
        text = text.replace("<s:sbml ", f'<s:sbml xmlns{prefix and ":m"}="{MATHML}" ')
    assert read_sbml(text).rhs({"A": 2, "B": 1e7}) == pytest.approx({"A": -12, "B": 23})
