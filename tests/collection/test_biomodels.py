"""The whole product on the shared BioModels, against their reference values."""

import json
import random
import re

import pandas as pd
import pytest

from sbml_signcond import analyze, survey, verify
from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.inputs import load
from sbml_signcond.report import advice
from sbml_signcond.report.export import write_witness
from sbml_signcond.report.terminal import answer
from sbml_signcond.results.record import decode, from_dict
from tests.simulator import witness_faults

pytestmark = pytest.mark.collection

STRUCTURE = ["complexes", "linkage_classes", "rank", "deficiency", "kinetic_deficiency"]
# The reference knows nothing of what these notes tell.
NEW_READINGS = "opposed_constants|shared_constants|negative_initial|bookkeeping"


@pytest.fixture(scope="module")
def report(biomodels, sample, tmp_path_factory):
    """The verdicts alone."""
    folder = tmp_path_factory.mktemp("report")
    survey(sample(biomodels), folder, progress=False, quick=True)
    return folder


@pytest.fixture(scope="module")
def table(report, shared):
    ours, theirs = (
        pd.read_csv(path, index_col="model")
        for path in (report / "models.csv", shared / "biomodels.csv")
    )
    return ours.merge(theirs, how="left", on="model", suffixes=("", "_reference"))


@pytest.fixture(scope="module")
def records(report):
    return [json.loads(path.read_bytes()) for path in sorted(report.glob("results/*.json"))]


@pytest.fixture(scope="module")
def full_report(biomodels, sample, tmp_path_factory):
    """With all findings, on a third of the sample unless that is the whole collection."""
    folder, files = tmp_path_factory.mktemp("full"), sample(biomodels)
    is_whole = len(files) == len(list(biomodels.glob("*.xml")))
    survey(files if is_whole else files[::3], folder, progress=False)
    return folder


def test_only_the_web_pages_are_errors(table):
    assert set(table.loc[table.verdict == "error", "reason"]) == {"not_sbml"}


@pytest.mark.parametrize("kind", ["report", "full_report"])
def test_each_answer_fits_a_screen_and_has_no_inner_name_or_dead_end(kind, request):
    paths = sorted(request.getfixturevalue(kind).glob("results/*.json"))
    assert paths
    for record in (decode(path.read_bytes()) for path in paths):
        text = answer(record)
        assert len(text.splitlines()) <= 45, record.model
        assert not re.search(r"\S#\d|(?<!\w )#\d", text), record.model
        if record.verdict not in DECIDED:
            assert list(advice.steps(record)), record.model
            assert "What to try next:" in text, record.model


def test_all_that_the_reference_decides_imports_but_for_a_fast_reaction(table):
    refused = table[table.verdict_reference.isin(DECIDED) & table.kinetics.isna()]
    assert set(refused.reason) <= {"fast_reaction"}


def test_nine_in_ten_are_decided_and_none_is_open_for_lack_of_steps(table):
    assert table.verdict.isin(DECIDED).mean() >= 0.9
    assert set(table.loc[table.verdict == "unknown", "reason"]) <= {"undecided"}


@pytest.fixture(scope="module")
def comparable(table):
    return table[table.kinetics.notna() & ~table.notes.str.contains(NEW_READINGS, na=False)]


def test_structure_agrees(comparable):
    rows = comparable[comparable.complexes_reference.notna()]
    assert len(rows) >= len(comparable) / 5
    for column in [*STRUCTURE, "weakly_reversible"]:
        ours, theirs = (rows[name].map(str).tolist() for name in (column, f"{column}_reference"))
        assert ours == theirs, column


def test_firm_verdicts_are_reached_and_never_contradicted(comparable):
    known = comparable[comparable.verdict_reference.isin(DECIDED)]
    firm = known[known.firm.astype(bool)]
    decided = firm[firm.verdict.isin(DECIDED)]
    # The reference frees each term, and the polynomial test keeps the ties of the file's laws.
    alike = decided[decided.method != "polynomial_test"]
    assert alike.verdict.tolist() == alike.verdict_reference.tolist()
    assert len(decided) >= 0.96 * len(firm) >= len(comparable) / 2


def model(biomodels, number):
    return biomodels / f"BIOMD{number:010}.xml"


@pytest.mark.parametrize("number", [9, 10, 11, 26, 27, 30, 31])
def test_the_mapk_models(biomodels, number):
    result = analyze(model(biomodels, number), quick=True)
    assert result.verdict == ("exactly_one" if number == 10 else "multiple")


@pytest.mark.parametrize(
    ("number", "options", "stabilities"),
    [
        (3, {}, ["unstable"]),  # Goldbeter's cascade oscillates.
        # Tyson, Chen and Novak (2003): two oscillators, homeostasis and two switches.
        (306, {"set": {"S": 0.2}}, ["unstable"]),
        (307, {"set": {"S": 0.2}}, ["unstable"]),
        (309, {"set": {"S": 1}}, ["stable"]),
        (310, {"set": {"S": 1.2}}, ["stable", "stable", "unstable"]),
        (311, {"set": {"S": 5}}, ["stable", "stable", "unstable"]),
    ],
)
def test_textbook_models_behave_as_published(biomodels, number, options, stabilities):
    result = analyze(model(biomodels, number), **options)
    assert result.verdict in DECIDED
    assert result.count_complete
    states = result.to_dict()["states"]
    assert sorted(state["stability"] for state in states if state["positive"]) == stabilities


@pytest.mark.parametrize(
    ("number", "subject"),
    [
        (3, "it oscillates"),
        (7, "it oscillates, while Mass grows"),
        (27, "stored parameter values give two stable"),
        (233, "As stored, it is bistable"),
        (715, "it can be a switch"),
        (1045, "Infected rises and then dies away"),
    ],
)
def test_an_answer_opens_with_what_the_paper_is_about(biomodels, number, subject):
    opening = analyze(model(biomodels, number)).to_text().split("\n\n")[0]
    assert subject in " ".join(opening.split())


def test_the_yeast_cycle_is_a_switch_at_a_fixed_mass(biomodels):
    assert analyze(model(biomodels, 7), quick=True).verdict == "none"
    assert analyze(model(biomodels, 7), quick=True, hold=["Mass"]).verdict == "multiple"


@pytest.mark.parametrize(
    ("number", "verdict", "name", "value"),
    [(918, "none", "kM", 1.75), (425, "exactly_one", "reaction_2.kappa", 2)],
)
def test_a_value_that_changes_the_verdict_is_held(biomodels, number, verdict, name, value):
    result = analyze(model(biomodels, number), quick=True)
    assert result.verdict == verdict
    assert name in result.to_dict()["scope"]["held"]
    assert analyze(model(biomodels, number), quick=True, set={name: value}).verdict == "multiple"


@pytest.mark.parametrize("number", [639, 689, 690, 799])
def test_balanced_stored_values_are_said_to_be_a_special_case(biomodels, number):
    result = analyze(model(biomodels, number))
    assert result.verdict == "degenerate"
    assert result.positive_states == 1
    assert "special case" in " ".join(result.to_text().split())


def test_a_model_that_oscillates_as_stored_is_not_called_always_stable(biomodels):
    result = analyze(model(biomodels, 751))
    assert (result.long_run, result.always_stable) == ("oscillates", None)


def test_a_ring_that_grows_very_slowly_is_not_taken_for_a_cycle(biomodels):
    found = analyze(model(biomodels, 253)).to_dict()["oscillation"]
    assert (found["stable_cycle"], found["cycle"]) == (False, None)


def test_a_hopf_witness_does_not_start_where_a_variable_all_but_dies_out(biomodels):
    found = analyze(model(biomodels, 877)).to_dict()["oscillation"]
    assert found["cycle"]
    assert {"U", "I", "V"} <= found["set"].keys()


def test_a_core_stays_listed_if_only_a_narrower_reading_has_no_state(biomodels):
    result = analyze(model(biomodels, 463))
    assert (result.core_verdict, "incomplete" in result.notes) == ("unknown", False)
    assert verify(result).ok


def test_notes_that_real_models_need(biomodels):
    assert "may_turn_negative" in analyze(model(biomodels, 758), quick=True).notes
    assumed = analyze(model(biomodels, 3), quick=True, kinetics="mass-action", catalysis="linear")
    assert "regulators_dropped" in assumed.notes


def test_no_verdict_moves_with_the_free_values(records):
    scoped = [record for record in records if record["scope"] and record["verdict"] in DECIDED]
    free, held = (sum(len(r["scope"][key]) for r in scoped) for key in ("free", "held"))
    assert free >= 3 * held > 0
    for record in scoped:
        generator = random.Random(record["model"])
        values = {name: f"{10 ** generator.uniform(-2, 2):.3g}" for name in record["scope"]["free"]}
        moved = analyze(record["path"], set=values, quick=True)
        assert moved.verdict == record["verdict"], record["model"]


def test_full_answers_keep_the_verdicts_and_verify(table, full_report):
    full = pd.read_csv(full_report / "models.csv", index_col="model")
    decided = full.index[table.verdict[full.index].isin(DECIDED)]
    assert full.verdict[decided].tolist() == table.verdict[decided].tolist()
    assert full.count_complete[decided].dropna().astype(bool).mean() >= 0.75
    assert full.core_verdict[full.verdict == "none"].notna().mean() >= 0.7
    assert verify(full_report, timeout=300).failures == []


def test_verify_accepts_the_report(report):
    assert verify(report, timeout=300).failures == []


def test_libroadrunner_confirms_every_witness(records, tmp_path):
    faults = {
        record["model"]: witness_faults(
            record, write_witness(load(record["path"]), from_dict(record), tmp_path)[:2]
        )
        for record in records
        if record["verdict"] == "multiple"
    }
    assert len(faults) >= len(records) / 4
    assert {model: found for model, found in faults.items() if found} == {}
