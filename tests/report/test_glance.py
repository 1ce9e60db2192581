"""The table at a glance says the same everywhere, and never more than was proven."""

import re
from fractions import Fraction

import pytest

from sbml_signcond import analyze
from sbml_signcond.findings.glance import glance, headline
from sbml_signcond.report import advice
from sbml_signcond.report.pages import fragment, model_page
from sbml_signcond.report.pages.glosses import REASONS
from sbml_signcond.report.terminal import answer
from sbml_signcond.report.text_layout import glance_lines
from sbml_signcond.results.record import from_dict
from tests.report.support import Document, record_of
from tests.writing import write

BRUSSELATOR = "-> X; a; X -> Y; b*X; 2 X + Y -> 3 X; c*X^2*Y; X -> ; d*X; X = 1; Y = 1"


def cells(data):
    rows = glance(from_dict(data)).rows
    return {question: tuple(map(str, pair)) for question, pair in rows.items()}


OPENINGS = {
    BRUSSELATOR
    + "; a = 1; b = 3; c = 1; d = 1": "From the stored start (numerical), it oscillates.",
    "2 X -> 3 X; a*X^2; X -> ; b*X + c*X^3; a = 3; b = 2; c = 1; X = 3": (
        "As stored, it is bistable, counting the boundary."
    ),
    "2 X -> 3 X; a*X^2; X -> ; b*X + c*X^3; a = 1; b = 2; c = 1; X = 3": (
        "At some values, it can be a switch."
    ),
    "S + I -> 2 I; b*S*I; I -> R; g*I; b = 2; g = 1; S = 1; I = 0.001; R = 0": (
        "From the stored start (numerical), I rises and then dies away."
    ),
    BRUSSELATOR + "; a = 1; b = 1; c = 1; d = 1": "whatever the rate constants.",
}


@pytest.mark.parametrize(("text", "ending"), OPENINGS.items())
def test_the_first_lines_tell_the_behaviour_that_the_count_does_not(tmp_path, text, ending):
    found = from_dict(analyze(write(tmp_path, text)).to_dict())
    assert headline(found).endswith(ending)
    assert " ".join(answer(found).split()).startswith(f"{found.verdict}: {headline(found)}")
    assert ending in model_page(found)
    assert ending in fragment(found)


def test_terminal_page_and_notebook_have_one_table(record):
    found = from_dict(record("schloegl"))
    table = glance(found)
    assert list(table.rows) == ["steady states", "switch", "oscillation", "long run"]
    terminal = " ".join(answer(found, width=200).split())
    page, notebook = (Document(make(found)).text for make in (model_page, fragment))
    for question, (left, right) in table.rows.items():
        row = f"{question} {left} {right}"
        assert row in terminal
        assert row in notebook
        assert row.replace("[", "").replace("]", "") in page


@pytest.mark.parametrize("width", [60, 80, 100])
def test_cells_wrap_and_lose_no_word(record, width):
    table = glance(from_dict(record("enzyme")))
    lines = glance_lines(table, width)
    assert max(map(len, lines)) <= width
    texts = [*table.heads, *table.rows, *(str(c) for pair in table.rows.values() for c in pair)]
    assert sorted(" ".join(lines).split()) == sorted(" ".join(texts).split())


def test_an_oscillator_is_proven_to_have_a_hopf_point_and_seen_to_cycle():
    found = cells(record_of(f"{BRUSSELATOR}; a = 1; b = 3; c = 1; d = 1"))
    assert found["oscillation"] == (
        "Hopf point at some values [proven]",
        "yes, period 7.157 [numerical]",
    )
    assert found["long run"][0] == "[open]"


def test_held_values_and_inputs_stay_with_the_claim():
    data = record_of("-> X; u/(1 + X^n); X -> ; d*X; u := 2 - exp(-time); n = 2; d = 1; X = 1")
    found = cells(data)
    assert all("inputs held" in head for head in glance(from_dict(data)).heads)
    assert found["steady states"][0] == "exactly 1 positive, some values held [proven]"
    assert found["oscillation"][0].startswith("no Hopf point")
    assert found["long run"][1].endswith("with the inputs varying [numerical]")


def test_a_claim_about_a_core_says_so(record):
    assert cells(record("enzyme"))["oscillation"][0] == "no Hopf point in the core [proven]"


def test_supplies_matter_only_where_they_could_drive_a_switch():
    decay = cells(record_of("A -> B; k*A; k = 1; A = 1; B = 0"))
    epidemic = cells(record_of("S + I -> 2 I; b*S*I; I -> R; I; b = 3; S = 1; I = 0.1; R = 0"))
    assert decay["switch"][0] == "impossible [proven]"
    assert epidemic["switch"][0] == "impossible, once supplies run out [proven]"


def test_a_quick_answer_has_no_table(models):
    assert "for all values  " not in str(analyze(models / "schloegl.xml", quick=True))


def test_a_term_of_a_rule_is_named_by_its_formula():
    text = answer(from_dict(record_of("M' = mu*M; mu = 1; M = 1")))
    assert "the term M of dM/dt" in " ".join(text.split())
    assert not re.search(r"#\d", text)


@pytest.mark.parametrize("reason", REASONS)
def test_each_reason_has_a_next_step(record, reason):
    assert list(advice.steps(from_dict(record("partial_laws") | {"reason": reason})))


def test_many_warnings_leave_the_details_to_the_full_answer(record):
    data = record("goodwin")
    caveats = [{"code": "negative_initial", "message": f"Mind {n}."} for n in range(23)]
    text = answer(from_dict(data | {"caveats": caveats}))
    assert len(text.splitlines()) <= 45
    assert all(caveat["message"] in text for caveat in caveats)
    assert "Hopf point at some values" in text


def test_one_note_tells_of_all_that_did_not_finish(record):
    found = from_dict(record("enzyme"))
    for message in ("One stopped.", "Another stopped."):
        found.note("incomplete", message)
    assert found.notes.count("incomplete") == 1
    assert "Note: One stopped. Another stopped." in answer(found)


@pytest.mark.parametrize(("error", "is_listed"), [(1.9e-22, True), (1e-3, False)])
def test_a_run_ends_at_a_listed_point_up_to_the_integrators_error(error, is_listed):
    data = record_of("S + I -> 2 I; b*S*I; I -> R; I; b = 3; S = 1; I = 0.1; R = 0")
    (state,) = data["states"]
    values = {key: float(Fraction(x)) + error for key, x in state["values"].items()}
    data["run"] |= {"values": values, "state": None}
    assert ("settles at state 1" in cells(data)["long run"][1]) == is_listed
    assert ("not at the point" in " ".join(answer(from_dict(data)).split())) != is_listed
