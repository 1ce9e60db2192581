"""The terminal's answer, as a modeller reads it."""

import re
import shlex

import pytest

from sbml_signcond import analyze
from sbml_signcond.errors import UsageError
from sbml_signcond.presentation.names import Names
from sbml_signcond.report.pages.glosses import NOTES, REASONS
from sbml_signcond.report.terminal import answer
from sbml_signcond.results.record import from_dict
from tests.conftest import ROOT
from tests.report.support import record_of

NAMED = """
    model toggle
      r1: -> s1; p1/(1 + s2^p2);  r2: s1 -> ; p3*s1;  r3: -> s2; p1/(1 + s1^p2);  r4: s2 -> ; p3*s2
      r5: s1 -> s1 + s3; p3*s1
      p1 = 5; p2 = 2; p3 = 1; s1 = 1; s2 = 2; s3 = 0
      s1 is "Lac-I"; s2 is "Tet R"; s3 is "Lac-I"; p1 is "alpha"; p2 is "beta"; r5 is "reporting"
    end
"""
UNDECIDED = """
    x' = k*(y - x) + a;  y' = 2^0.5*l*(x - y) - b*y
    k = 1; l = 2; a = 0; b = 0; x = 1; y = 1
"""


def said(data, full=False):
    return " ".join(answer(from_dict(data), full).split())


@pytest.mark.parametrize("path", sorted((ROOT / "models").glob("*.xml")), ids=lambda p: p.stem)
def test_an_answer_fits_a_screen_and_has_its_parts(record, path):
    found = record(path.stem)
    lines = answer(from_dict(found), width=80).splitlines()
    assert len(lines) <= 45
    assert max(map(len, lines)) <= 80
    assert lines[0].startswith(f"{found['verdict']}: ")
    if found["kinetics"]:
        starts = ("  long run", "What this covers", "What to try next")
        assert [s for line in lines for s in starts if line.startswith(s)] == list(starts)


def test_a_large_answer_is_cut_but_keeps_its_notes():
    steps = range(60)
    text = "; ".join(f"A{i} -> B{i}; (k{i} + z{i})*A{i}; B{i} -> A{i}; l*B{i}" for i in steps)
    values = "; ".join(f"k{i} = 2; z{i} = 0; A{i} = 1; B{i} = 1" for i in steps)
    found = record_of(f"{text}; {values}; l = 1; at (time > 1): l = 2")
    assert len(answer(from_dict(found), width=80).splitlines()) <= 45
    short, full = said(found), said(found, True)
    assert all(word in short for word in ("between events", "Stored as zero: 'z0'", "--full"))
    assert "of 120 variables" in short
    assert ("B59 " in short, "B59 " in full) == (False, True)


def test_a_note_of_a_later_version_is_shown(record):
    assert "Note: Mind this." in said(
        record("goodwin") | {"caveats": [{"code": "new", "message": "Mind this."}]}
    )


def test_a_long_domain_is_counted():
    groups = [[f"Species_{i}_{j}" for j in range(6)] for i in range(4)]
    rests = {name: " - ".join(["T", *group]) for group in groups for name in group}
    laws = (f"{x}' = ({rest})/(K + {rest}) - k*{x}; {x} = 0.1" for x, rest in rests.items())
    found = analyze(f"{'; '.join(laws)}; T = 1; K = 1; k = 1", quick=True).to_dict()
    assert "WARNING: The verdict is only about the states where 4 differences" in said(found)
    assert said(found, True).count(" > 0") >= 4


def test_the_papers_theorems_stand_in_front_only_where_they_fit(record):
    assert "Sign conditions: closure holds" in said(record("running_example"))
    assert "uniqueness fails" in said(record("running_example_failing"))
    assert "complex-balanced" not in said(record("edelstein"))
    assert "do not count its steady states" in said(record("edelstein"), True)


def test_names_stand_for_ids_unless_they_fit_several():
    found = record_of(NAMED)
    text, names = said(found), Names(from_dict(found))
    assert "[Lac-I (s3)] can only rise" in text
    assert "pass through reporting" in text
    assert "held: beta = 2 (exponent)" in text
    assert names.formula("p1/(1 + s2^p2) + exp(2e-5*r1.k)", "r1") == (
        "alpha/(1 + [Tet R]^beta) + exp(2e-5*k)"
    )
    assert names.within("It's 'p1' and 4 more.") == "It's 'alpha' and 4 more."


@pytest.mark.parametrize("option", ["set", "hold", "keep", "vary", "symbolic"])
def test_a_near_miss_is_suggested(option):
    with pytest.raises(UsageError, match="Did you mean 'beta'"):
        analyze(NAMED, **{option: {"Betta": 1} if option == "set" else "Betta"})


def test_the_hint_for_unknown_gives_the_verdict_that_it_names():
    result = analyze(UNDECIDED)
    assert result.verdict == "unknown"
    (promised,) = re.findall(r"--free-zeros was tried, and gives the verdict (\w+)", str(result))
    assert analyze(UNDECIDED, free_zeros=True, quick=True).verdict == promised


def test_the_hint_for_an_absent_input_changes_the_verdict():
    text = "L -> ; k*L; -> X; k + k*L; X -> ; k*X; k = 1; L = 0; X = 1"
    (flags,) = re.findall(r"as with (.*?), would change", said(record_of(text)))
    assert shlex.split(flags) == ["--hold", "L", "--set", "L=1"]
    assert analyze(text, hold="L", set={"L": 1}).verdict == "exactly_one"


def test_every_documented_code_has_a_gloss():
    text = "".join((ROOT / "docs" / name).read_text() for name in ("sbml.md", "survey.md"))
    tables = re.findall(r"^\| (reason|note)[^\n]*\n((?:\|.*\n)+)", text, re.MULTILINE)
    assert {kind for kind, _ in tables} == {"reason", "note"}
    for kind, rows in tables:
        firsts = "".join(row.split("|")[1] for row in rows.splitlines())
        assert set(re.findall(r"`(\w+)`", firsts)) <= (NOTES if kind == "note" else REASONS).keys()


def test_a_result_has_its_network_witness_and_states(models):
    result = analyze(models / "double_phosphorylation.xml")
    witness, network = result.witness, result.network
    assert list(witness.states.columns) == list(result.states.columns) == network.species
    assert witness.states.sum(axis=1).tolist() == pytest.approx(
        [witness.totals["S + Sp + Spp"]] * 2
    )
    moved = analyze(models / "double_phosphorylation.xml", set=witness.parameters, quick=True)
    for states, rhs in ((witness.states, moved.network.rhs), (result.states, network.rhs)):
        for _, state in states.iterrows():
            assert list(rhs(state.to_dict()).values()) == pytest.approx([0] * 3, abs=1e-9)
    refused = analyze(models / "partial_laws.xml")
    assert (refused.network, refused.witness, refused.states) == (None, None, None)
