import numpy as np
import pandas as pd
import pytest
import sympy

from sbml_signcond import SigncondError, analyze, read_antimony, read_sbml
from tests.writing import codes, edges, write

DRAWN_CYCLE = """
    a: S => Sp; ; b: Sp => Spp; ; c: Spp => Sp; ; d: Sp => S;
    K -o a; ; K -o b; ; P -o c; ; P -o d;
    species K, P; K=1; P=1; S=1; Sp=0; Spp=0
"""


def test_set_is_exact_and_replaces_rules_and_initial_assignments():
    text = "A -> B; k*u*A^n; n = 1; u := time; k = 2*n"
    network = read_antimony(text, set={"n": "1/3", "u": 2, "k": 4})
    assert edges(network) == ["A -> B: A^(1/3)"]
    assert network.rhs({"A": 8, "B": 1})["B"] == pytest.approx(16)


def test_set_reaches_initial_assignments():
    assert (
        read_antimony("A -> B; k*A; k = 2*n; n = 1", set={"n": 5}).rhs({"A": 1, "B": 1})["B"] == 10
    )


def test_set_names_a_close_id():
    with pytest.raises(SigncondError, match="Did you mean 'rate'"):
        read_antimony("A -> B; rate*A; rate = 1", set={"rat": 2})


def test_set_finds_local_parameters(tmp_path):
    def add_locals(model):
        for reaction, names in zip(model.getListOfReactions(), ("kq", "k"), strict=True):
            for name in names:
                local = reaction.getKineticLaw().createLocalParameter()
                local.setId(name)
                local.setValue(1)
        model.getListOfParameters().clear()

    path = write(tmp_path, "J: A -> ; k*q*A; K: B -> ; k*B", add_locals)
    assert read_sbml(path, set={"q": 2, "K.k": 3}).rhs({"A": 1, "B": 1}) == {"A": -2, "B": -3}
    with pytest.raises(SigncondError, match="several reactions"):
        read_sbml(path, set={"k": 2})


@pytest.mark.parametrize(
    ("text", "flag", "option", "before", "after"),
    [
        (
            "A -> B; A; B -> A; k*B; k=0",
            "--free-zeros",
            {"free_zeros": True},
            "none",
            "exactly_one",
        ),
        ("$L -> A; L; A -> ; A; L=0", "--free-zeros", {"free_zeros": True}, "none", "exactly_one"),
        ("=> A; 1; A => W; A", "--drop-unread", {"drop_unread": True}, "none", "exactly_one"),
        (
            "=> A; 1; A => W; A; W => V; W; V => ; 0",
            "--drop-unread",
            {"drop_unread": True},
            "none",
            "exactly_one",
        ),
        (
            "x' = 1 - x; auc' = x/z; z = 0",
            "--drop-unread",
            {"drop_unread": True},
            "unsupported",
            "exactly_one",
        ),
        ("-> A; (1 - A)*exp(-time)", "--at-time", {"at_time": 2}, "unsupported", "exactly_one"),
        (
            "-> A; 1; A -> ; (1 - p)*A; p = 1",
            "--set p=0.5",
            {"set": {"p": 0.5}},
            "none",
            "exactly_one",
        ),
    ],
)
def test_a_message_names_the_option_that_changes_it(tmp_path, text, flag, option, before, after):
    path = write(tmp_path, text)
    result = analyze(path)
    assert result.verdict == before
    assert flag in result.message
    assert analyze(path, **option).verdict == after


def test_an_option_that_changes_nothing_is_not_named(tmp_path):
    assert analyze(write(tmp_path, "A => B; A*B; B => C; k*B*C; k=0")).message is None


def test_free_zeros_reach_through_rules_and_into_denominators_but_not_exponents():
    network = read_antimony("A -> B; r*A*B^n/(K + A); r := 2*k; k=0; K=0; n=0", free_zeros=True)
    assert edges(network) == ["A -> B: A/(1 + A)"]
    assert codes(network) == ["freed_zeros"]


def test_drop_unread_repeats():
    network = read_antimony("=> A; 1; A => B; A; => C; B; => D; C", drop_unread=True)
    assert network.species == ["A"]


def test_at_time_picks_the_piece_and_leaves_initial_assignments_at_zero():
    text = "-> A; k*piecewise(1, time < 5, 7); k = 1 + time"
    assert read_antimony(text, at_time=6).rhs({"A": 1}) == {"A": 7}


def test_assumed_mass_action_follows_the_reversible_flag():
    network = read_antimony("2 A -> B; ; B + $F => C;")
    assert edges(network) == ["2 A -> B: A^2", "B -> 2 A: B", "B -> C: B"]


def test_catalysts_are_never_ignored(tmp_path):
    path = write(tmp_path, DRAWN_CYCLE)
    assert analyze(path).reason == "modifiers"
    assert analyze(path, catalysis="enzyme").verdict == "multiple"
    assert analyze(path, catalysis="linear").verdict == "exactly_one"


def test_enzyme_catalysis_adds_a_complex():
    network = read_antimony("J: S => P; ; E -o J; ; species E", catalysis="enzyme")
    assert edges(network) == [
        "E_J_complex -> P + E: E_J_complex",
        "E_J_complex -> S + E: E_J_complex",
        "S + E -> E_J_complex: S*E",
    ]


def test_wrong_options_raise(models):
    with pytest.raises(SigncondError, match="no option 'colour'"):
        analyze(models / "enzyme.xml", colour=1)
    with pytest.raises(SigncondError, match="nothing"):
        analyze(models / "enzyme.xml", symbolic=["nothing"])
    with pytest.raises(SigncondError, match="already read"):
        analyze(read_sbml(models / "enzyme.xml"), drop_unread=True)


def test_a_catalyst_with_a_rule_keeps_to_its_rule():
    network = read_antimony("J: S => P; ; E -o J; ; species E; E := 2*P", catalysis="enzyme")
    assert "S -> E_J_complex: S*P" in edges(network)


def test_a_knock_out_survives_free_zeros(tmp_path):
    path = write(tmp_path, "=> X; k; X => ; d*X; k = 1; d = 0")
    assert analyze(path, set={"k": 0}, free_zeros=True).verdict == "none"


@pytest.mark.parametrize(
    "law",
    [
        "A^(a/(1 + a))",
        "A^b; b = a - 2",
        "(2 - a)*A^a",
        "a*A^a",
        "A^a*piecewise(1, a > 0, 2)",
        "A^(a^a)",
    ],
)
def test_a_symbol_may_be_nothing_but_an_order(law):
    with pytest.raises(SigncondError, match=r"symbolic.*: 'a'|no polynomial"):
        read_antimony(f"B => A; B; A => B; {law}; a = 3", symbolic=["a"])


def test_a_symbol_reaches_an_order_through_rules_and_functions():
    text = "function f(x, n) (x/2)^n end; A => B; f(A, b); b := 2*a - 1; a = 3"
    assert edges(read_antimony(text, symbolic=["a"])) == ["A -> B: A^(2*a - 1)"]


def test_options_take_the_types_of_numpy_pandas_and_sympy(models):
    path = models / "running_example.xml"
    assert analyze(path, set=pd.Series({"a": 0.5})).verdict == "multiple"
    assert read_sbml(path, symbolic=np.array(["a", "b"])).symbols == ("a", "b")
    assert read_sbml(path, symbolic=sympy.Symbol("a")).symbols == ("a",)


def test_catalysis_without_mass_action_is_noted(models):
    assert analyze(models / "enzyme.xml", catalysis="enzyme").notes == ["unused_catalysis"]
