import copy
import json
import shutil
from functools import cache

import pytest
import z3

from sbml_signcond import SigncondError, analyze, survey, verify
from sbml_signcond.base.vocabulary import CBE_RESULTS, SIGN_CONDITIONS, VERDICTS
from sbml_signcond.network.normal.algebra import Algebra
from sbml_signcond.results.record import digest
from tests.conftest import ROOT
from tests.writing import write


@cache
def original(name):
    return analyze(ROOT / "models" / f"{name}.xml").to_dict()


def edited(name, place, value, at_hand=False):
    """With a fitting digest and without the file, so that only the mathematics can object."""
    record = copy.deepcopy(original(name))
    record["path"] = record["path"] if at_hand else None
    *route, last = (int(key) if key.isdigit() else key for key in place.split("/"))
    node = record
    for key in route:
        node = node[key]
    node[last] = value(node[last]) if callable(value) else value
    return record | {"digest": digest(record)}


def failed(record):
    return {claim.name for _, claim in verify(record).failures}


MODELS = ["enzyme", "goodwin", "sis_epidemic", "schloegl", "linear_rate_rules", "partial_laws"]


@pytest.mark.parametrize("name", MODELS)
def test_no_other_verdict_passes(name):
    claims = original(name)["verdict"] != "unsupported"
    for verdict in VERDICTS[: None if claims else 5]:
        failures = failed(edited(name, "verdict", verdict))
        # Findings that rest on the verdict fail with it.
        assert not failures if verdict == original(name)["verdict"] else "verdict" in failures


def each(change):
    return lambda values: {name: change(text) for name, text in values.items()}


def nudged(text):
    return f"{float(text) * 1.000001:.17f}"


UNFOUNDED = {"title": "", "holds": True, "summary": "", "source": "", "vectors": [], "laws": []}
CHANGES = [
    ("enzyme", "evidence/monotone_quantity/y", {"S": "1"}, "monotone_quantity"),
    ("enzyme", "evidence/monotone_quantity/y", {}, "monotone_quantity"),
    ("enzyme", "evidence/monotone_quantity/blocked_reactions", ["binding"], "monotone_quantity"),
    ("enzyme", "evidence/monotone_quantity/holds", False, "monotone_quantity"),
    ("goodwin", "evidence/monotone_quantity/flux/lose_M", "7", "monotone_quantity"),
    ("goodwin", "evidence/singular_jacobian/holds", True, "singular_jacobian"),
    ("linear_rate_rules", "evidence/singular_jacobian/holds", False, "singular_jacobian"),
    ("goodwin", "evidence/level_test/vectors/0/lose_M", "-2", "level_test"),
    ("goodwin", "evidence/level_test/vectors", lambda found: found[1:], "level_test"),
    ("goodwin", "evidence/escape_test/vectors", [], "escape_test"),
    ("futile_cycle", "evidence/escape_test/laws/0", {"S": "1"}, "escape_test"),
    ("sis_epidemic", "evidence/escape_test", UNFOUNDED, "escape_test"),
    ("schloegl", "evidence/level_test", UNFOUNDED, "level_test"),
    ("schloegl", "evidence/deficiency_one/holds", True, "deficiency_one"),
    ("schloegl", "evidence/witness/parameters", each(nudged), "witness"),
    ("schloegl", "evidence/witness/parameters", each(lambda text: f"-{text}"), "witness"),
    ("schloegl", "evidence/witness/factors", {"exchange": "2"}, "witness"),
    ("schloegl", "evidence/witness/states/0/values/X", nudged, "witness"),
    ("schloegl", "evidence/witness/states", lambda found: [found[0]] * 2, "witness"),
    ("schloegl", "evidence/witness/radius", "0", "witness"),
    ("schloegl", "evidence/witness/radius", "50", "witness"),
    ("double_phosphorylation", "evidence/witness/class/0/total", nudged, "witness"),
    ("double_phosphorylation", "evidence/witness/class/0/weights", {"S": "1"}, "witness"),
    ("double_phosphorylation", "evidence/witness/class", [], "witness"),
    ("double_phosphorylation", "evidence/witness/parameters/K", "2", "witness"),
    ("example20_two", "evidence/closure/failure/z", {"X1": "1"}, "closure"),
    ("example20_two", "evidence/nondegeneracy/failure/nonnegative", [], "nondegeneracy"),
    ("example20_two", "evidence/nondegeneracy/holds", True, "nondegeneracy"),
    ("example20_two", "evidence/oracle", {"holds": True}, "file"),
    ("goodwin", "deficiency", 5, "verdict"),
    ("goodwin", "method", "deficiency_zero", "verdict"),
    ("goodwin", "network/terms/0/constant", "3", "file"),
    ("goodwin", "network/terms/0/exact_constant", "__import__('os').getpid()", "file"),
    ("goodwin", "format", 2, "file"),
    ("goodwin", "evidence", None, "file"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "place", "value", "claim"), CHANGES, ids=[c[1] for c in CHANGES])
def test_a_change_fails_the_claim_that_it_touches(name, place, value, claim):
    assert claim in failed(edited(name, place, value))


def test_a_network_from_elsewhere_is_not_the_files():
    other = analyze(ROOT / "models" / "goodwin.xml", set={"n": 3}).to_dict()["network"]
    assert failed(edited("goodwin", "network", other)) == {"system", "scope"}
    assert failed(edited("goodwin", "network", other, at_hand=True)) == {
        "network",
        "system",
        "scope",
    }


def test_a_dropped_caveat_is_missed():
    assert failed(edited("proofreading", "notes", [], at_hand=True)) == {"network", "verdict"}


def test_the_digest_shows_edits_that_no_proof_covers():
    record = edited("schloegl", "evidence/witness/states/0/numerical_stability", "wobbly")
    assert failed({**record, "digest": original("schloegl")["digest"]}) == {"digest"}


def test_each_claim_says_how_it_was_checked():
    text = str(verify([original("goodwin"), edited("schloegl", "path", "gone.xml")]))
    assert "ok: level_test: re-derived" in text
    assert "ok: witness: proved by the interval step" in text
    assert "not checked: network: the SBML file is not at hand" in text


def test_the_formulas_can_go_to_another_solver(tmp_path):
    verify(original("goodwin"), smtlib=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        "goodwin.level_test.smt2",
        "goodwin.escape_test.smt2",
        "goodwin.persistent.smt2",
    }
    for path in tmp_path.iterdir():
        solver = z3.Solver()
        solver.from_file(str(path))
        assert solver.check() == z3.unsat


def test_a_report_folder(models, tmp_path):
    shutil.copy(models / "goodwin.xml", tmp_path)
    report, table = tmp_path / "report", tmp_path / "report" / "models.csv"
    survey([tmp_path / "goodwin.xml", models / "enzyme.xml"], report, jobs=1, progress=False)
    assert verify(report).ok
    table.write_text(table.read_text().replace(",none,", ",multiple,"))
    assert failed(report) == {"models.csv"}
    (tmp_path / "goodwin.xml").write_text((models / "schloegl.xml").read_text())
    (report / "results" / "enzyme.json").unlink()
    assert failed(report) == {"file", "network"}


@pytest.mark.parametrize("content", ["", "[]", "{}", '{"format": 1}', "[" * 100_000])
def test_other_files_fail_without_a_traceback(tmp_path, content):
    (tmp_path / "x.json").write_text(content)
    assert failed(tmp_path / "x.json") == {"file"}


def test_an_empty_folder_is_no_success(tmp_path):
    with pytest.raises(SigncondError, match="no result files"):
        verify(tmp_path)


def test_results_of_format_1_stay_verifiable():
    lines = (ROOT / "tests" / "results" / "format1.jsonl").read_text().splitlines()
    records = [json.loads(line) for line in lines]
    assert {record["verdict"] for record in records} >= set(VERDICTS[:5])
    assert verify(records).ok


def test_a_model_beside_its_result_is_found(models, tmp_path):
    shutil.copy(models / "goodwin.xml", tmp_path)
    (tmp_path / "x.json").write_text(
        json.dumps({**original("goodwin"), "path": "gone/goodwin.xml"})
    )
    assert "ok: network" in str(verify(tmp_path / "x.json"))


def test_a_fault_in_the_expansion_of_laws_fails(tmp_path, monkeypatch):
    path = write(tmp_path, "-> X; k*(X - 1)^2*(3 - X); k = 1; X = 1")
    assert verify(analyze(path)).ok
    # The search and the new reading of the file now share one wrong algebra.
    monkeypatch.setattr(Algebra, "repeated", lambda self, base, count: base)
    assert "system" in [claim.name for _, claim in verify(analyze(path)).failures]


NO_ANSWER = {"verdict": "unknown", "method": None, "evidence": {}}
NO_ANSWER |= dict.fromkeys((*SIGN_CONDITIONS, *CBE_RESULTS))


@pytest.mark.parametrize(
    "change", [{}, {"model": "other"}, {"name": "Other"}, NO_ANSWER | {"reason": "timeout"}]
)
def test_a_result_without_its_digest_fails(change):
    record = original("schloegl") | change
    assert "digest" in failed(record | {"digest": None})
    assert "digest" in failed({key: value for key, value in record.items() if key != "digest"})


@pytest.mark.parametrize(
    ("change", "claim"),
    [
        (NO_ANSWER, "verdict"),
        ({"verdict": "unknown", "method": None, "reason": "symbolic_orders"}, "verdict"),
        ({"verdict": "unknown", "method": None, "reason": "timeout", "kinetics": None}, "verdict"),
        ({"reason": "timeout"}, "verdict"),
        ({"name": "Another model"}, "network"),
    ],
)
def test_a_new_digest_does_not_cover_a_contradiction(change, claim):
    record = original("schloegl") | change
    assert failed(record | {"digest": digest(record)}) - {"persistent", "no_hopf"} == {claim}


@pytest.mark.parametrize("key", ["model", "name", "message"])
def test_a_relabelled_result_is_not_its_rows(tmp_path, key):
    (tmp_path / "results").mkdir()
    analyze(ROOT / "models" / "enzyme.xml").to_frame().to_csv(tmp_path / "models.csv", index=False)
    path = tmp_path / "results" / "enzyme.json"
    path.write_text(json.dumps(original("enzyme")))
    assert failed(tmp_path) == set()
    path.write_text(json.dumps(edited("enzyme", key, "other")))
    assert failed(tmp_path) == {"models.csv"}


def test_a_key_of_a_later_version_is_not_called_checked():
    assert "not checked: oracle" in str(verify(edited("enzyme", "oracle", True)))
