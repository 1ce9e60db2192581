import numpy as np
import pytest
import roadrunner

from sbml_signcond import analyze, build_network, deadline, read_antimony, verify
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.responses import queries, search
from sbml_signcond.findings.responses.view import VIEW
from sbml_signcond.results.record import from_dict
from scripts.benchmark_networks import cascade, sbml
from tests.checking.forgeries.responses import CHAIN, TOGGLE
from tests.findings.response_support import trial
from tests.findings.support import failed, said
from tests.writing import write


def answered(text, **options):
    result = analyze(read_antimony(text, responses=True, **options))
    assert failed(result.to_dict()) == set()
    return result


def signs(result):
    table = result.to_dict()["responses"]
    return {name: "".join(sign or "?" for sign in row.values()) for name, row in table.items()}


def proofs(result):
    return result.to_dict()["response_proofs"]


def test_a_futile_cycle_rises_with_its_kinase_and_falls_with_its_phosphatase():
    result = analyze("models/futile_cycle.xml", responses=True, show="P")
    assert result.to_frame("responses").loc[["E", "F"], "P"].tolist() == ["+", "-"]
    assert "rises with: a1" in said(result)
    assert verify(result).ok


@pytest.mark.parametrize(
    "text",
    [
        "-> Y; a*u; Y -> ; d*Y; -> X; b*u; X -> ; c*X*Y; a = 1; b = 1; c = 1; d = 1; Y = 1",
        "-> Z; a; -> W; b*X; Z + W -> ; c*Z*W; -> X; d*Z; X -> ; u*X; a=1; b=1; c=1; d=1; Z=1; W=1",
    ],
    ids=["incoherent feed-forward loop", "antithetic integral feedback"],
)
def test_perfect_adaptation_is_named(text):
    result = answered(f"{text}; u = 2; X = 1")
    assert proofs(result)["adapting"]["u"] == ["X"]
    assert "Perfect adaptation" in said(result)


def test_a_zero_is_no_adaptation_unless_the_disturbance_reaches_it():
    result = answered(CHAIN)
    assert signs(result) == {"s": "++", "k": "-0", "d": "0-"}
    assert proofs(result)["adapting"] == {"k": ["B"]}
    assert "adapting" not in proofs(answered("-> X; k*s; X -> ; k*X; k = 1; s = 1; X = 1"))


def test_a_toggle_switch_has_its_signs_on_both_branches():
    result = answered(TOGGLE)
    assert signs(result) == {"a": "+-", "b": "-+"}
    found = result.to_frame("sensitivities").xs("a", level="raised")[["U", "V"]]
    assert np.sign(found).values.tolist() == [[1, -1], [1, -1]]
    assert "nothing of a jump" in said(result)


def test_a_biphasic_response_gets_no_sign_but_a_sensitivity():
    result = answered("-> X; u/(1 + u^2); X -> ; d*X; u = 2; d = 1; X = 1", show="X")
    assert signs(result) == {"u": "?", "d": "-"}
    assert "At the stored values only" in said(result)
    assert result.to_frame("sensitivities").loc[(1, "u"), "X"] == pytest.approx(-0.6)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("X -> 2 X; k*X^2; X -> ; d*X", "shown to be stable"),
        ("-> X; k; X -> ; d*delay(X, 1)", "delays"),
        ("-> X; piecewise(k, X < 1, 2*k); X -> ; d*X", "jumps"),
        ("X -> Y; k*X; X -> ; d*X; Y = 1", "no positive steady state"),
        # Its fluxes can balance, and only the polynomial test shows that it has no state.
        ("X => Y; d*X; => X; (1 - X - Y)*X; => Y; k*(1 - X - Y)*Y; Y = 1", "model has no positive"),
    ],
)
def test_nothing_is_claimed(text, why):
    result = answered(f"{text}; k = 1; d = 1; X = 1")
    assert set("".join(signs(result).values())) == {"?"}
    assert why in proofs(result)["why"]


def test_a_volume_that_scales_a_transport_moves_the_states_through_the_total():
    text = (
        "compartment c = 1, e = 2; species A in c = 1, B in e = 1; A -> B; c*(k*A - l*B); k=1; l=3"
    )
    result = answered(text)
    assert (signs(result)["c"], signs(result)["k"]) == ("??", "-+")
    assert result.to_frame("sensitivities").loc[(1, "c"), "A"] == pytest.approx(1 / 3 - 3 / 5)


def test_a_changing_compartment_gives_claims_about_amounts(tmp_path):
    text = (
        "compartment c = 1; species X in c = 1; const species S in c = 1; "
        "c' = g - h*c; -> X; k*S; X -> ; d*X*c; g = 1; h = 1; k = 1; d = 1"
    )
    result = analyze(write(tmp_path, text), responses=True)
    assert result.to_dict()["responses"]["g"] == {"c": "+", "X": "-"}
    assert "about amounts" in said(result)


def test_a_dose_that_sets_a_first_volume_gets_no_claim(tmp_path):
    text = (
        "compartment c; c := A; species X in c = 1; const species S in c = 1; compartment e = 1; "
        "species A in e = 1, B in e = 1; A -> B; k*A - B; -> X; S; X -> ; X; k = 1"
    )
    result = analyze(write(tmp_path, text), responses=True)
    assert proofs(result)["unfollowed"] == ["A"]
    assert verify(result).ok


def _cascade(count):
    lines = [f"-> X{i + 1}; k{i}*X{i}; X{i + 1} -> ; X{i + 1}; k{i} = 1" for i in range(count)]
    return "; ".join([*lines, *(f"X{i} = 1" for i in range(count + 1))])


def test_layers_share_their_implications(monkeypatch):
    whole = signs(answered(_cascade(6)))
    monkeypatch.setattr(search, "_WHOLE", 0)
    monkeypatch.setattr(search, "_FIRST_LAYERS", 1)
    layered = answered(_cascade(6))
    assert signs(layered) == whole
    assert whole["k2"] == "00++++"
    assert len(proofs(layered)["implications"]) <= 11


def test_a_cascade_that_acts_back_is_cut_into_links(monkeypatch, tmp_path):
    monkeypatch.setattr(search, "_WHOLE", 5)
    (path := tmp_path / "cascade.xml").write_text(sbml(list(cascade(15))))
    result = analyze(path, responses=True)
    assert any("uses" in item for item in proofs(result)["implications"])
    assert result.to_frame("responses").loc[["P0", "F1"], "P3"].tolist() == ["+", "-"]
    assert trial(path, result.to_dict(), draws=1)[1] == []
    data = result.to_dict()
    assert failed(data) == set()
    for item in data["response_proofs"]["implications"]:
        item.pop("uses", None)
    assert failed(data) == {"responses"}


def test_what_is_proven_is_kept_at_the_time_limit(monkeypatch):
    ask = queries.Questioner.fixed_signs

    def only_once(self, *question):
        if self.implications:
            raise deadline.OutOfTimeError("The time limit passed.")
        return ask(self, *question)

    monkeypatch.setattr(queries.Questioner, "fixed_signs", only_once)
    result = answered(CHAIN)
    assert (signs(result)["s"], signs(result)["d"]) == ("++", "0?")
    assert "stopped early" in said(result)


def test_sensitivities_are_the_control_coefficients_of_libroadrunner():
    path = "models/futile_cycle.xml"
    ours = analyze(path, responses=True).to_frame("sensitivities").loc[1]
    runner = roadrunner.RoadRunner(path)
    runner.conservedMoietyAnalysis = True
    runner.simulate(0, 1e3, 2)
    for name in ("a1", "c1", "d2"):
        theirs = [runner.getCC(key, name) for key in ours.columns]
        assert ours.loc[name].tolist() == pytest.approx(theirs, abs=1e-4)


def test_the_long_table_and_the_page():
    result = answered(CHAIN)
    record = from_dict(result.to_dict())
    rows = [row[1:] for row in VIEW.tables["responses"].rows(record)]
    assert ("k", "parameter", "B", "variable", "stays", True, 1, 0.0) in rows
    (section,) = VIEW.page_sections(record)
    matrix = next(block for block in section.blocks if block.kind == "table")
    assert matrix.sortable
    assert [text for _, text in matrix.rows[1]] == ["k", "falls", "adapts"]
    with pytest.raises(UsageError, match="responses"):
        analyze(read_antimony(CHAIN), quick=True).to_frame("responses")


def test_a_network_without_a_file():
    result = analyze(build_network({1: "A", 2: "B"}, [(1, 2), (2, 1)]), responses=True)
    assert {"-+", "+-", "++"} == set(signs(result).values())
    assert verify(result).ok


def _model_with_ways_in(random):
    """A cycle that drives a gene, in which p, q and r enter in several ways at once."""

    def value():
        forms = ["p", "q", "r", "p*q", "q/p", "(p + r)", "1/r", "p^2", "m", "n", "2"]
        return random.choice(forms)

    home = random.choice(["c", "e"])
    start = random.choice(["p", "q*r", "p + q", "3*A", "0", "1"])
    computed = random.choice(["A + B", "p*A", "q/c", "m*r", "p + 1"])
    drive = random.choice(["r", "r*(1 - exp(-time))", "r*exp(-time) + q", "e"])
    factor = random.choice(["", "", "A.conversionFactor = q", "X.conversionFactor = p"])
    return (
        f"compartment c = 1, e = 2; species A in c, B in {home}, X in e; p = 2; q = 3; r = 0.5; "
        f"A = {random.choice(['1', 'r', '2/c'])}; B = {start}; X = 1; "
        f"m = {random.choice(['p*q', 'p/r', 'q + r'])}; n = {computed}; u := {drive}; "
        f"A -> B; c*{value()}*A/({value()} + A); B -> A; {value()}*B; "
        f"-> X; u*{value()}*B; X -> ; {value()}*X; {factor}"
    )


@pytest.mark.parametrize("seed", range(4))
def test_no_claim_fails_in_libroadrunner_whatever_the_ways_in(tmp_path, seed):
    path = write(tmp_path, _model_with_ways_in(np.random.default_rng(seed)))
    result = analyze(path, responses=True)
    counts, faults = trial(path, result.to_dict(), draws=4, spread=3)
    assert faults == []
    assert counts["confirmed"] > 10
    assert verify(result).ok
