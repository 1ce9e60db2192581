"""`--explain`: each knock-out agrees with a new reading of the file under `--knock-out`."""

import pytest

from sbml_signcond import analyze, build_network, deadline, read_antimony, read_sbml, verify
from sbml_signcond.findings.mechanism.removal import KnockedOutModel
from sbml_signcond.findings.mechanism.trials import Trials
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.results.record import from_dict
from tests.checking.forgeries.mechanism import TWO_FEEDBACKS
from tests.writing import edges


def explained(text, **options):
    result = analyze(read_antimony(text, **options), explain=True)
    data = result.to_dict()
    assert verify(data).failures == []
    return result, from_dict(data).mechanism


@pytest.fixture(scope="module")
def two_feedbacks():
    return explained(TWO_FEEDBACKS)


def test_redundant_feedbacks_destroy_the_switch_only_together(two_feedbacks):
    result, mechanism = two_feedbacks
    assert mechanism.destroying == mechanism.minimal == [["first", "second"]]
    assert mechanism.stalling == [["decay"]]
    assert mechanism.subnetwork in (["first", "decay"], ["second", "decay"])
    assert result.to_frame("knock_outs").loc["decay", "switch"] == "never_steady"


def test_each_entry_is_what_the_option_gives(two_feedbacks):
    for item in two_feedbacks[1].knock_outs:
        values = item.switching.set if item.switching else {}
        alone = analyze(read_antimony(TWO_FEEDBACKS, knock_out=item.removed, set=values))
        assert (alone.stable_states >= 2) == (item.effect == "possible")
        assert (alone.switch == "impossible") >= (item.effect == "impossible")


def test_a_term_of_a_reaction_or_a_rule_goes_by_its_constant():
    law = "b + v*X^2/(1 + X^2)"
    for model in (f"make: => X; {law}; decay: X => ; d*X", f"X' = {law} - d*X"):
        _, mechanism = explained(f"{model}; b = 0.01; v = 3; d = 1; X = 1")
        assert mechanism.destroying_terms == [["v"]]
        assert mechanism.entry(["b"]).effect == "possible"


def test_the_subnetwork_names_what_its_proofs_hold():
    text = "make: => X; 0.01 + 3*X^n/(1 + X^n); decay: X => ; d*X; n = 2; d = 1; X = 1"
    result, mechanism = explained(text)
    assert mechanism.is_irreducible
    said = " ".join(str(result).split())
    assert "decay (with n as stored)." in said.partition("impossible, within limits for")[2]


def test_a_proof_that_holds_a_value_says_if_the_switch_needed_another():
    text = """make: => X; v*X^2/(1 + X^2); basal: => X; b*ln(a); decay: X => ; d*X
              v = 3; b = 1; a = 2; d = 1; X = 1"""
    result, _ = explained(text)
    is_changed = "a" in from_dict(result.to_dict()).switching.set
    assert ("the switch was found with other a" in " ".join(str(result).split())) == is_changed


def test_a_knock_out_can_make_a_switch():
    text = """feedback: => X; v*X^2/(1 + X^2); decay: X => ; d*X; waste: => Y; s
              v = 3; d = 1; s = 1; X = 1; Y = 1"""
    result, mechanism = explained(text)
    assert result.switch != "possible"
    assert mechanism.entry(["waste"]).effect == "possible"
    assert mechanism.subnetwork == mechanism.destroying == []


def test_what_is_not_found_does_not_destroy(monkeypatch):
    monkeypatch.setattr(Trials, "_pair", lambda *_: None)
    _, mechanism = explained(TWO_FEEDBACKS)
    assert mechanism.entry(["first"]).effect == "not_decided"
    assert (mechanism.destroying, mechanism.minimal) == ([["first", "second"]], [])
    assert len(mechanism.subnetwork) == 4
    assert not mechanism.is_irreducible


def test_the_time_limit_leaves_what_is_known(monkeypatch):
    model = Trials._model

    def hurried(trials, ids):
        if "second" in ids:
            raise deadline.OutOfTimeError("The time limit passed.")
        return model(trials, ids)

    monkeypatch.setattr(Trials, "_model", hurried)
    result, mechanism = explained(TWO_FEEDBACKS)
    assert "incomplete" in result.notes
    assert mechanism.entry(["first"]).effect == "possible"
    assert mechanism.entry(["second"]).reason == "the time limit passed first"


def test_progress_is_shown(capsys):
    analyze(read_antimony("J: A => B; A; K: B => A; B; A = 1; B = 1"), explain=True)
    assert "single knock-outs 2/2" in capsys.readouterr().err


def test_a_network_without_a_file():
    network = build_network({0: "0", 1: "X", 2: "2 X", 3: "3 X"}, [(0, 1), (1, 0), (2, 3), (3, 2)])
    data = analyze(network, explain=True).to_dict()
    assert ["R3"] in data["mechanism"]["destroying"]
    assert verify(data).failures == []


def test_a_value_that_is_computed_from_a_removed_rate_is_noticed():
    network = read_antimony("J: A => ; k*A; => A; s; K: A => ; A; s = J + 1; k = 1; A = 2")
    with pytest.raises(FaultError, match="read in another way"):
        KnockedOutModel(network, ["J"]).confirm()


def test_the_hidden_feedback_through_xiap(biomodels):
    path = biomodels / "BIOMD0000000102.xml"
    network = read_sbml(path)
    record = from_dict(analyze(network).to_dict())
    trials = Trials(record, network)
    assert trials.find(frozenset(["v4", "v5"]), record.switching)
    assert trials.rule_out(frozenset(["v4", "v5", "v15"]))
    removed = ["v1", "v16", "v3", "v10", "v13"]
    assert edges(KnockedOutModel(network, removed).network) == edges(
        read_sbml(path, knock_out=removed)
    )
