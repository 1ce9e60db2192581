"""Antimony text on which its library would run for hours."""

import libsbml
import pytest

from sbml_signcond import read_antimony
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.inputs.antimony_limits import with_short_chains
from sbml_signcond.sbml import plain
from sbml_signcond.sbml.antimony_text import antimony_to_sbml
from tests.writing import document


def chain(name, sign, link, length):
    lines = (f"{name}{i + 1} {sign} {link.replace('R', f'{name}{i}')}" for i in range(length))
    return "\n".join(lines) + "\n"


def test_cut_chains_give_the_model_that_the_library_gives():
    text = (
        "model m() // r9 := r7\n compartment C = 2; species X in C = 3/C; X => ; r30*p20\n"
        "r0 := X; p0 = 1.e3; at time > 5: X = r2\n"
        + chain("r", ":=", "piecewise(R, X >= 1e2, p3) # R", 30)
        + chain("p", "=", "2*R", 20)
        + "end"
    )
    assert with_short_chains(text) != text
    found = plain.extract(libsbml.readSBMLFromString(antimony_to_sbml(text.encode())))
    assert found == plain.extract(document(text))


def test_a_chain_of_a_thousand_rules_is_read():
    network = read_antimony("X => ; r1000; X = 1; r0 := X\n" + chain("r", ":=", "R + X", 1000))
    assert [term.rate.constant for term in network.terms] == [1001]


@pytest.mark.parametrize(
    "text",
    [
        "X => ; r40; X = 1; r0 := X\n" + chain("r", ":=", "R + R", 40),
        "model m0() X => ; X; end\n"
        + "".join(f"model m{i + 1}() a: m{i}(); b: m{i}(); end\n" for i in range(30)),
    ],
    ids=["rules", "submodels"],
)
def test_text_that_doubles_is_too_complex(text):
    with pytest.raises(UnsupportedError) as caught:
        read_antimony(text)
    assert caught.value.code == "too_complex"


def test_an_irreversible_arrow_is_no_definition():
    chain = "; ".join(f"A{i} => A{i + 1}; A{i}" for i in range(40))
    assert len(read_antimony(chain).species) == 41
