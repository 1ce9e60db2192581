"""`--knock-out` gives the model that is written without the reaction."""

import libsbml
import pytest

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.errors import UsageError
from tests.findings.switch_support import pair_faults
from tests.simulator import Simulator
from tests.writing import edges, write

SWITCH = """
    basal: => X; b; feedback: => X; v*X^2/(1 + X^2); decay: X => ; d*X; leak: X => Y; e*X
    feedback is "self-activation"; b = 0.01; v = 3; d = 1; e = 9; X = 1; Y = 0"""


@pytest.mark.parametrize("name", ["feedback", "self-activation"])
def test_a_reaction_goes_by_id_or_name(name):
    network = read_antimony(SWITCH, knock_out=[name])
    written = read_antimony(
        SWITCH.replace("feedback: => X; v*X^2/(1 + X^2);", "").replace(
            'feedback is "self-activation";', ""
        )
    )
    assert edges(network) == edges(written)
    assert list(network.reactions) == ["basal", "decay", "leak"]
    assert [note.data["ids"] for note in network.notes if note.code == "knocked_out"] == [
        ["feedback"]
    ]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("fedback", "Did you mean 'feedback'"),
        ("Self-Activation", "Did you mean 'feedback'"),
        ("Y", "a species, which takes part in 'leak'"),
        ("v", "a parameter"),
        ("zzz", "Its reactions are 'basal'"),
    ],
)
def test_a_wrong_id_gets_advice(name, advice):
    with pytest.raises(UsageError, match=advice):
        read_antimony(SWITCH, knock_out=[name])


def test_a_name_that_two_reactions_share_is_refused():
    with pytest.raises(UsageError, match="Use 'feedback', 'leak'"):
        read_antimony(f'{SWITCH}; leak is "self-activation"', knock_out=["self-activation"])


def test_math_that_reads_the_rate_reads_zero_and_a_species_stays(tmp_path):
    path = write(tmp_path, "J: A => B; k*A; => C; A + J; C => ; C; k = 1; A = 2; B = 0; C = 1")
    for options in ({}, {"free_zeros": True}):
        result = analyze(path, knock_out=["J"], **options).to_dict()
        assert [state["values"] for state in result["states"]] == [{"C": "2"}]


def test_a_stoichiometry_of_the_reaction_can_still_be_read(tmp_path):
    def edit(document):
        reference = document.getReaction("J").getReactant(0)
        reference.setId("n")
        document.getReaction("K").getKineticLaw().setMath(libsbml.parseL3Formula("n"))

    path = write(tmp_path, "J: 3 A => ; A; K: => A; 1; A => ; A; A = 1", edit)
    assert read_sbml(path, knock_out=["J"]).system.values["n"] == 3


def test_the_other_options_and_the_exported_files_follow(tmp_path):
    path = write(tmp_path, SWITCH)
    assert analyze(path, quick=True).verdict == "none"
    result = analyze(path, knock_out=["leak"], set={"b": 0.02}, vary="v")
    data = result.to_dict()
    assert (result.verdict, result.stable_states) == ("multiple", 2)
    assert data["sweep"]
    assert verify(data).failures == []
    result.write_witness(tmp_path)
    assert Simulator(tmp_path / "state1.xml").model.getReaction("leak") is None
    assert pair_faults(data, tmp_path) == []


def test_mass_action_is_assumed_only_for_what_is_left():
    text = "J: A => B; k*A*E; K: B => A; k*B; k = 1; species E = 1; A = 1; B = 1"
    network = read_antimony(text, knock_out=["J"], kinetics="mass-action")
    assert list(network.reactions) == ["K"]
