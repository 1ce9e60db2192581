"""Following the states along one value, against closed forms."""

import numpy as np
import pytest

from sbml_signcond import Result, analyze, read_antimony, survey, verify
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.sweep import cycles
from sbml_signcond.results.record import digest, from_dict
from tests.findings.test_stored_states import BRUSSELATOR, SCHLOEGL, TOGGLE, result_of
from tests.report.support import Document
from tests.writing import write

SIS = "S + I => 2I; b*S*I; I => S; g*I; b=1; g=2; S=3; I=1"
# The branch that has I meets the boundary at b = 1 + 10 t, and leans back if t > 1/90.
TREATED = "=> S; 1; S => ; S; S + I => 2I; b*S*I; I => ; I + t*I/(0.1 + I); b=3; t=0.3; S=1; I=1"


@pytest.fixture(autouse=True)
def few_simulations(monkeypatch):
    monkeypatch.setattr(cycles, "_SIMULATIONS", 0)


def varied(text, vary, **options):
    result = analyze(read_antimony(text, **options), vary=vary, quick=True)
    assert verify(result).failures == []
    return result


def sweep(text, vary, **options):
    return varied(text, vary, **options).to_dict()["sweep"]


def said(result):
    return " ".join(str(result).split())


def marks(found):
    return [mark["kind"] for mark in found["landmarks"]], [m["value"] for m in found["landmarks"]]


def test_schloegl_folds_where_the_cubic_does():
    result = result_of(SCHLOEGL, vary="a")
    found, folds = result.to_dict()["sweep"], [6 - 2 / 27**0.5, 6 + 2 / 27**0.5]
    assert marks(found) == (["fold", "fold"], pytest.approx(folds, rel=1e-6))
    assert list(*found["bistable"]) == pytest.approx(folds, rel=1e-6)
    table = result.to_frame("sweep").reset_index()
    x = table["X"]
    assert list(table["value"]) == pytest.approx(list(x**3 - 6 * x**2 + 11 * x), rel=1e-5)
    inner = table["landmark"] == ""
    assert ((abs(x - 2) < 3**-0.5) == (table["stability"] == "unstable"))[inner].all()
    for text in (str(result), Document(result.to_html()).text):
        assert "(numerical)" in text
        assert "Bistable from 5.6151 to 6.3849." in text
    labels = [text.get_text() for text in result.figure("sweep").axes[0].get_legend().texts]
    assert {"stable", "unstable", "fold", "bistable"} <= set(labels)
    assert verify(result).ok


def test_the_brusselators_hopf_point():
    assert marks(sweep(BRUSSELATOR, "b")) == (["hopf"], pytest.approx([2], rel=1e-6))


def test_a_value_that_others_are_computed_from():
    text = BRUSSELATOR.replace("b=3", "c=1; b=4*c")
    assert marks(sweep(text, "c")) == (["hopf"], pytest.approx([0.5], rel=1e-6))


def test_an_initial_value_moves_the_total():
    found = sweep(SIS, "S")
    assert marks(found) == (["branch"], pytest.approx([1], rel=1e-6))
    assert not found["bistable"]
    (endemic,) = (stretch for stretch in found["stretches"] if stretch["positive"])
    assert [i for _, i in endemic["states"]] == pytest.approx(
        np.array(endemic["values"]) - 1, abs=1e-4
    )


def test_a_pitchfork():
    found, x = sweep(TOGGLE, "a"), (1 / 1.5) ** 0.4
    kinds, values = marks(found)
    assert set(kinds) == {"branch"}
    assert [*values, found["bistable"][0][0]] == pytest.approx(
        [x * 5 / 3] * (len(kinds) + 1), rel=1e-4
    )


def test_a_stored_zero_leaves_no_branch_on_the_boundary():
    found = sweep("x' = s + 4*x^2/(1 + x^2) - 2.1*x; s=0; x=1", "s=0:0.5")
    assert all(stretch["positive"] for stretch in found["stretches"])
    assert np.ravel(found["bistable"]) == pytest.approx(marks(found)[1])


def test_a_branch_that_is_not_connected_to_the_stored_state():
    found = sweep("x' = (1 - x)*((x - 5)^2 + (p - 5)^2 - 4); p=1; x=1", "p=0:10")
    assert marks(found) == (["fold", "fold"], pytest.approx([3, 7], rel=1e-6))


@pytest.mark.parametrize(
    ("more", "vary", "reason"),
    [
        ("", "X", "moves no steady state; --hold X makes it a constant"),
        ("; idle = 2", "idle", "the equations that were analysed do not read it"),
        ("; => X; r; r := 2*a", "r", "a rule sets r; --set r=VALUE puts a constant"),
        ("", "a=1e-160:1e160", "give a narrower one"),
        ("", "a=1:1e50", "give a narrower one"),
        ("", "a=6:6.000000000001", "give a wider one"),
    ],
)
def test_a_refusal_says_what_to_do(more, vary, reason):
    assert reason in said(varied(SCHLOEGL + more, vary))


def test_the_advice_for_a_rule_works():
    found = sweep(SCHLOEGL.replace("; a; ", "; r; ") + "; r := a", "r", set={"r": 6})
    assert marks(found)[1] == pytest.approx([6 - 2 / 27**0.5, 6 + 2 / 27**0.5])


def test_states_on_a_continuum_give_no_curve():
    text = said(varied("S + I => 2I; b*S*I; I => R; I; b=2; S=1; I=0.1; R=0", "b"))
    assert "There is no curve to follow: the states that were found lie on a continuum" in text


def test_a_sum_that_balancing_constants_conserve_keeps_its_total():
    text = "=> A; k*B; B => ; l*B; A => B; p*A; k = 2; l = 2; p = 1; A = 1; B = 2"
    table = varied(text, "p").to_frame("sweep").reset_index()
    assert list(table["A"]) == pytest.approx(list(6 / (2 + table["value"])), rel=1e-6)
    table = varied(text, "A").to_frame("sweep").reset_index()
    assert list(table["B"]) == pytest.approx(list((2 + table["value"]) / 3), rel=1e-6)


def test_each_row_has_the_roots_of_the_cubic():
    result = varied(SCHLOEGL, "a")
    table = result.to_frame("sweep_states").reset_index()
    assert table["count_complete"].all()
    for value, row in table.groupby("value"):
        roots = np.roots([1, -6, 11, -value])
        assert list(row["X"]) == pytest.approx(sorted(roots[roots.imag == 0].real), rel=1e-12)
    assert "6 1, 3 2 exactly 3" in said(result)


@pytest.mark.parametrize("fast", ["1e12", "1e25"])
def test_a_fast_variable_does_not_move_a_hopf_point(fast):
    # W follows X, and acts back on it by a factor that is 1 but for 1/k.
    text = BRUSSELATOR.replace("b*X", "b*W") + f"; W' = k*(X - W); k = {fast}; W = 1"
    found = sweep(text, "b")
    assert marks(found) == (["hopf"], pytest.approx([2], rel=1e-6))


def test_the_hopf_point_of_a_stiff_phosphorelay():
    text = (
        "P => R; 2.8e-9*P; R => P; 2.3e-10*R; A => B; A; B => C; 29500*B; C => D; 0.018*C; "
        "C => A; 0.0023*C; D => B; 2.5e-5*D; R + B => P + A; 1.6e9*R*B; R + D => P + C; k*R*D; "
        "k = 0.00052; R = 1.7; P = 3.5e8; A = 1; B = 4e-10; C = 0.004; D = 0.08"
    )
    (mark,) = sweep(text, "k")["landmarks"]
    assert float(mark["proof"]["stable_at"]) == pytest.approx(0.0003004, rel=1e-4)


def test_a_hopf_point_is_proven_beside_a_fast_part():
    (mark,) = sweep(BRUSSELATOR + "; => W; k; W => ; k*W; k = 1e12; W = 1", "b")["landmarks"]
    assert float(mark["proof"]["stable_at"]) == pytest.approx(2, rel=1e-15)
    assert mark["proof"]["period"] == pytest.approx(2 * np.pi)
    assert mark["proof"]["stable_cycle"] is True


def test_a_hopf_point_is_proven_along_a_stored_zero():
    text = BRUSSELATOR.replace("b*X", "W*X") + "; => W; 2*s; W => ; s*W/2 + s^2*W; s = 0; W = 1"
    (mark,) = sweep(text, "s=0:1")["landmarks"]
    assert float(mark["proof"]["stable_at"]) == pytest.approx(0.5)


def test_a_hopf_point_on_the_boundary_is_proven():
    (mark,) = sweep(BRUSSELATOR + "; Z => ; X*Z; Z = 1", "b")["landmarks"]
    assert (mark["proof"]["state"], mark["proof"]["stable_cycle"]) == ([1, 2, 0], True)


def test_a_hopf_point_of_an_unstable_state_is_not_called_proven():
    text = said(varied(BRUSSELATOR + "; z' = z - 1; z = 1", "b"))
    assert "Hopf point at 2 (not proven)." in text


def test_the_extremes_of_a_cycle_are_its_radius(monkeypatch):
    monkeypatch.setattr(cycles, "_SIMULATIONS", 4)
    text = (
        "u := x - 5; v := y - 5; g := m - 1 - u^2 - v^2; x' = g*u - v; y' = g*v + u; "
        "m = 2; x = 6; y = 5; r := u^2 + v^2"
    )
    result = varied(text, "m=0.5:3", show="r")
    table = result.to_frame("sweep_cycles").reset_index()
    assert len(table) >= 4
    radii = np.where(table["extreme"] == "least", -1, 1) * np.sqrt(table["value"] - 1)
    assert list(table["x"]) == pytest.approx(list(5 + radii), rel=1e-3)
    assert list(table["r"]) == pytest.approx(list(table["value"] - 1), rel=2e-3)
    assert "least and greatest on the cycle" in Document(result.to_html()).text


@pytest.mark.parametrize(
    ("vary", "sentence"),
    [
        ("a=0:1e6", "Bistable from 5.6151 to 6.3849."),
        ("a=-1e3:1e3", "Bistable from 5.6151 to 6.3849."),
        ("a=6:6.000001", "Bistable over the whole range, so at least from 6 to 6.000001."),
        ("a=6.3849:6.384901", "Fold at 6.38490017"),
        ("a=6:9", "Bistable at least from 6 to 6.3849: the range ends at 6,"),
    ],
)
def test_a_range_of_any_width(vary, sentence):
    assert sentence in said(varied(SCHLOEGL, vary))


def test_an_irreversible_switch():
    text = "x' = s + 4*x^2/(1 + x^2) - 1.5*x; s=0.05; x=1"
    assert "--vary s=0:5 shows whether the switch is irreversible" in said(varied(text, "s"))
    assert "down to zero: the switch is irreversible" in said(varied(text, "s=0:5"))
    assert not sweep(text.replace("1.5", "2.1"), "s=0:5")["irreversible"]


@pytest.mark.parametrize(("t", "direction"), [(0.3, "backward"), (0.005, "forward")])
def test_the_direction_of_a_branch_point(t, direction):
    mark = sweep(TREATED, "b", set={"t": t})["landmarks"][-1]
    assert mark["value"] == pytest.approx(1 + 10 * t, rel=1e-6)
    assert mark["takeover"] == {"invaders": ["I"], "side": "above", "direction": direction}


def test_invaders_that_grow_below_a_branch_point():
    assert "Forward branch point at 4: I invades below it." in said(varied(SIS, "g"))


@pytest.mark.parametrize("p", [1, 30])
def test_no_state_is_followed_past_a_switch_that_breaks_a_law(p):
    text = f"A -> B; p*A; B -> A; B; -> A; piecewise(1, p > 20, 0); p = {p}; A = 1; B = 1"
    result = varied(text, "p")
    assert 19 < result.to_frame("sweep").reset_index()["value"].max() <= 20
    assert result.to_frame("sweep_states").reset_index()["value"].max() <= 20


def test_a_volume_that_only_sets_a_time_scale():
    text = (
        "compartment c = 20; species B in c; => A; 2/(1 + r^20); A => B; A; B => ; B; "
        "r' = B - r; A = 1; B = 1; r = 1"
    )
    roots = [(3 - 5**0.5) / 2, (3 + 5**0.5) / 2]
    assert marks(sweep(text, "c")) == (["hopf", "hopf"], pytest.approx(roots, rel=1e-6))


def test_a_pitchfork_has_no_fold():
    text = (
        "U => A; 3*U; U => B; 3*U; A => U; A/3; B => U; B/3; A + U => 2A; 3*A*U; "
        "B + U => 2B; 3*B*U; A + B => A + U; s*A*B; A + B => B + U; s*A*B; U=1; A=0; B=0; s=1"
    )
    result = varied(text, "s=0:5")
    assert marks(result.to_dict()["sweep"]) == (["branch"], pytest.approx([1.6875], rel=1e-5))
    assert "totals, at other totals" not in said(result)


def test_an_assigned_value_is_shown_with_its_unit(tmp_path):
    text = (
        "unit nM = 1e-9 mole / litre; unit per_min = 1 / (60 second); "
        "=> X; a; X => ; d*X; a = 2; d = 1; X = 1; gain = 3; out := gain*a*X; "
        'out has nM; d has per_min; out is "output"'
    )
    result = analyze(write(tmp_path, text), vary="d", show="output", quick=True)
    for name in ("sweep", "sweep_states"):
        table = result.to_frame(name).reset_index()
        assert list(table["out"]) == pytest.approx(list(12 / table["value"]), rel=1e-6)
    axes = result.figure("sweep").axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("d (1/min)", "output (nmol/L)")
    assert result.figure("sweep", show="X").axes[0].get_ylabel() == "X"
    with pytest.raises(UsageError, match="no variable 'Z'"):
        result.figure("sweep", show="Z")


def test_a_sweep_of_an_earlier_version_is_shown_and_not_checked():
    data = varied(SCHLOEGL, "a=6:9").to_dict()
    keys = list(data["sweep"])
    data["sweep"] = {key: data["sweep"][key] for key in keys[: keys.index("missing") + 1]}
    data["digest"] = digest(data)
    (claims,) = verify(data).claims.values()
    assert [claim.ok for claim in claims if "sweep" in claim.name] == [None]
    text = said(Result(from_dict(data)))
    assert "from 6 to 9 (numerical): Bistable at least from 6 to 6.3849" in text


@pytest.mark.parametrize(
    "vary", ["nothing", "a=2:1", "a=1", "a=x:y", "=1:2", ["a", "a=1:2"], ["a", "b", "c"]]
)
def test_a_wrong_option(vary):
    with pytest.raises(UsageError, match="vary"):
        result_of(SCHLOEGL, vary=vary)


def test_it_is_for_one_model(models):
    with pytest.raises(UsageError, match="one model"):
        survey(models, vary="k1")
    with pytest.raises(UsageError, match="no value with the id"):
        analyze(models / "schloegl.xml", vary="nothing")
