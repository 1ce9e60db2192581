"""The whole product on the shared BioModels, against their reference values."""

import json

import pandas as pd
import pytest

from sbml_signcond import survey, verify
from sbml_signcond.columns import DECIDED
from sbml_signcond.inputs import load
from sbml_signcond.record import from_dict
from sbml_signcond.sbml.export import write_witness
from tests.simulator import witness_faults

pytestmark = pytest.mark.collection

STRUCTURE = ["complexes", "linkage_classes", "rank", "deficiency", "kinetic_deficiency"]


@pytest.fixture(scope="module")
def report(biomodels, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    survey(biomodels, folder, progress=False, timeout=300)
    return folder


@pytest.fixture(scope="module")
def table(report, shared):
    ours, theirs = (
        pd.read_csv(path, index_col="model")
        for path in (report / "models.csv", shared / "biomodels.csv")
    )
    return ours.merge(theirs, how="outer", on="model", suffixes=("", "_reference"))


@pytest.fixture(scope="module")
def records(report):
    return [json.loads(path.read_bytes()) for path in sorted(report.glob("results/*.json"))]


def test_only_the_web_pages_are_errors(table):
    assert len(table) == 802
    assert table.loc[table.verdict == "error", "reason"].tolist() == ["not_sbml"] * 16


def test_all_that_the_reference_decides_imports_but_for_a_fast_reaction(table):
    refused = table[table.verdict_reference.isin(DECIDED) & table.kinetics.isna()]
    assert refused.reason.tolist() == ["fast_reaction"]


def test_structure_agrees(table):
    rows = table[table.complexes_reference.notna() & table.kinetics.notna()]
    assert len(rows) == 218
    for column in [*STRUCTURE, "weakly_reversible"]:
        assert rows[column].astype(str).tolist() == rows[f"{column}_reference"].astype(str).tolist()


def test_firm_verdicts_are_reached_and_never_contradicted(table):
    known = table[table.verdict_reference.isin(DECIDED)]
    firm = known[known.firm.astype(bool)]
    decided = firm[firm.verdict.isin(DECIDED)]
    assert decided.verdict.tolist() == decided.verdict_reference.tolist()
    counts = decided.verdict.value_counts()
    assert counts[["none", "exactly_one", "at_most_one"]].sum() >= 297
    assert counts["exactly_one"] >= 74
    assert counts["multiple"] >= 155
    assert len(decided) >= 455
    assert known.drop(firm.index).verdict.isin(DECIDED).sum() >= 60


def test_known_answers(table, records):
    assert {table.verdict[f"BIOMD{n:010}"] for n in (9, 11, 26, 27, 30, 31)} == {"multiple"}
    assert table.verdict["BIOMD0000000010"] == "exactly_one"
    (witness,) = (r["evidence"]["witness"] for r in records if r["model"] == "BIOMD0000000027")
    assert witness["parameters"]
    assert not witness["factors"]


def test_verify_accepts_the_report(report):
    assert verify(report, timeout=300).failures == []


def test_libroadrunner_confirms_every_witness(records, tmp_path):
    faults = {
        record["model"]: witness_faults(
            record, write_witness(load(record["path"]), from_dict(record), tmp_path)
        )
        for record in records
        if record["verdict"] == "multiple"
    }
    assert len(faults) >= 180
    assert {model: found for model, found in faults.items() if found} == {}
