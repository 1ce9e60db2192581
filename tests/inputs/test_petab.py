import json
import math
import sys

import libsbml
import petab.v1 as petab
import pytest

from sbml_signcond import SigncondError, analyze, read_sbml, survey, verify
from sbml_signcond.batch import run_survey
from sbml_signcond.inputs import discover, load
from sbml_signcond.sbml.document import read_document
from tests.cli.conftest import cli  # noqa: F401
from tests.inputs.samples import is_checked_against_its_file, lay_out, omex, tarred
from tests.simulator import Simulator, witness_faults
from tests.writing import document

MODEL = document(
    "compartment cell = 2; species X in cell, $E in cell; substanceOnly species $N in cell\n"
    "-> X; cell*a; X -> ; cell*b*E*X; 2 X -> 3 X; cell*c*X^2; 3 X -> 2 X; cell*d*N*X^3\n"
    "a = 0; b = 2*d; c = 9; d = 1; X = 1; E = d; N = d"
).toSBML()
COMMON = {
    "model.xml": MODEL,
    "parameters.tsv": "parameterId\tparameterScale\tnominalValue\n"
    "a\tlog10\t6\nb\tlog\t11\nc\tlin\t0\nc_high\tlog10\t6\nscale\tlin\t2\n",
    "observables.tsv": "observableId\tobservableFormula\ny\tscale*X + offset\n",
    "measurements.tsv": "observableId\tmeasurement\ttime\ny\t1\t0\n",
}
FORMAT_1 = COMMON | {
    "switch.yaml": "format_version: 1\nparameter_file: parameters.tsv\nproblems:\n"
    "- sbml_files: [model.xml]\n  condition_files: [conditions.tsv]\n"
    "  observable_files: [observables.tsv]\n  measurement_files: [measurements.tsv]\n",
    "conditions.tsv": "conditionId\tconditionName\tc\tE\tN\tcell\toffset\n"
    "low\tno feedback\t\t0.5\t3\t4\t1\nhigh\t\tc_high\tNaN\t\t\t1\n",
}
FORMAT_2 = COMMON | {
    "switch.yaml": "format_version: 2.0.0\nparameter_files: [parameters.tsv]\n"
    "model_files: {m: {location: model.xml, language: sbml}}\n"
    "condition_files: [conditions.tsv]\nobservable_files: [observables.tsv]\n"
    "measurement_files: [measurements.tsv]\n",
    "conditions.tsv": "conditionId\ttargetId\ttargetValue\n"
    "low\tE\tE / 2\nlow\tN\t2^2^0 + E\nlow\tcell\t4\nhigh\tc\texp(log(c_high)) + 0*d\n",
}
# The derivative of X at X = 2.
LOW, HIGH = 6 - 11 * 0.5 * 2 - 3 * 8, 0
both_formats = pytest.mark.parametrize("files", [FORMAT_1, FORMAT_2], ids=["1", "2"])


def problem(folder, files=FORMAT_1, **edits):
    """Each keyword replaces a text in the file of that stem."""
    texts = {n: t.replace(*edits.get(n.split(".")[0], ("", ""))) for n, t in files.items()}
    return lay_out(folder, {name: text.encode() for name, text in texts.items()}) / "switch.yaml"


def slope(path, condition):
    return read_sbml(path, condition=condition).rhs({"X": 2})["X"]


@both_formats
def test_nominal_values_and_the_conditions_are_put_in(tmp_path, files):
    path = problem(tmp_path, files)
    assert (slope(path, "low"), slope(tmp_path, "high")) == pytest.approx((LOW, HIGH), abs=1e-12)
    assert read_document(load(path, "low")).getModel().getCompartment("cell").getSize() == 4


@pytest.mark.parametrize("given", ["in", "in/switch.yaml", "all.tar.xz"])
def test_a_report_has_a_row_for_each_condition_that_verifies(tmp_path, given):
    problem(tmp_path / "in")
    members = {f"deep/{name}": text.encode() for name, text in FORMAT_1.items()}
    lay_out(tmp_path, {"all.tar.xz": tarred(members, "xz")})
    table = survey(tmp_path / given, tmp_path / "out", jobs=1, progress=False)
    found = dict(zip(table.model, table.verdict, strict=True))
    assert found == {"switch__high": "multiple", "switch__low": "exactly_one"}
    assert "petab" not in " ".join(table.notes.dropna())
    assert is_checked_against_its_file(tmp_path / "out")


def test_a_changed_table_is_seen_by_verify_and_by_resuming(tmp_path):
    path, out = problem(tmp_path / "in"), tmp_path / "out"
    run_survey(path, out, jobs=1)
    assert verify(out).ok
    problem(tmp_path / "in", conditions=("0.5", "0.25"))
    assert [name.endswith("low.json") for name, _ in verify(out).failures] == [True]
    assert run_survey(path, out, jobs=1).reused == 1
    assert verify(out).ok


def test_the_command_takes_a_condition_and_writes_its_witness(cli, tmp_path):  # noqa: F811
    path = problem(tmp_path)
    ran = cli("analyze", path, "--condition", "high", "--json", "--witness", "states")
    record = json.loads(ran.out)
    assert (record["verdict"], record["options"]["set"]) == ("multiple", {})
    assert witness_faults(record, sorted((tmp_path / "states").glob("state?.xml"))) == []
    assert "(low, high). Choose one with --condition ID" in cli("analyze", path).err
    wrong = cli("analyze", path, "--condition", "hihg")
    assert (wrong.status, "Did you mean high?" in wrong.err) == (2, True)
    assert cli("analyze", "model.xml", "--condition", "high").status == 2


def test_a_condition_by_name_and_set_values_on_top(tmp_path):
    network = read_sbml(problem(tmp_path), condition="no feedback", set={"N": 1})
    assert network.rhs({"X": 2})["X"] == LOW + 16
    with pytest.raises(SigncondError, match="with condition="):
        read_sbml(tmp_path)
    with pytest.raises(SigncondError, match="Use an id: low, high"):
        slope(problem(tmp_path, conditions=("high\t\t", "high\tno feedback\t")), "no feedback")


def test_the_bare_model_gets_a_hint(tmp_path):
    problem(tmp_path)
    (tmp_path / "other_model.xml").write_text(MODEL)
    bare = analyze(tmp_path / "model.xml")
    assert "petab_beside" in bare.notes
    assert "switch.yaml" in str(bare)
    assert "petab_beside" not in analyze(tmp_path / "other_model.xml").notes
    found = [entry.model for entry in discover(sorted(tmp_path.iterdir())).entries]
    assert found == ["model", "other_model", "switch__high", "switch__low"]


def test_a_combine_archive_keeps_its_master_file(tmp_path):
    files = {name: text.encode() for name, text in FORMAT_1.items()}
    archive = omex({"model.xml": files.pop("model.xml")}, files, master="model.xml")
    path = lay_out(tmp_path, {"a.omex": archive}) / "a.omex"
    assert "petab_beside" in analyze(path).notes
    assert slope(path, "low") == LOW


@pytest.mark.parametrize("name", [*COMMON, "conditions.tsv"])
def test_a_missing_file_is_named(tmp_path, name):
    path = problem(tmp_path)
    (tmp_path / name).unlink()
    result = analyze(path, condition="low")
    assert (result.verdict, result.reason) == ("error", "missing_reference")
    assert f"{name}, which switch.yaml names, is missing" in result.message


@pytest.mark.parametrize(
    ("edits", "phrase"),
    [
        ({"conditions": ("\tN\t", "\tM\t")}, "sets 'M', which is no quantity"),
        ({"conditions": ("0.5", "half")}, "reads 'half', which has no nominalValue"),
        ({"conditions": ("0.5", "5 mM")}, "Line 2 of conditions.tsv: '5 mM' under E"),
        ({"conditions": ("0.5", "1,500")}, "for decimals or for thousands"),
        ({"conditions": ("high\t", "low\t\t\t7\nhigh\t")}, "gives 'E' a second value"),
        ({"conditions": ("conditionId", "id")}, "no column 'conditionId'"),
        ({"parameters": ("11", "1\t1")}, "Line 3 of parameters.tsv has the value '1' outside"),
        ({"switch": ("version: 1", "version: 3")}, "1 and 2 are read"),
        ({"switch": ("[model.xml]", "[model.xml")}, "line 5"),
        ({"switch": ("[model.xml]", "[../model.xml]")}, "outside the folder"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, edits, phrase):
    result = analyze(problem(tmp_path, **edits), condition="low")
    assert result.verdict == "error"
    assert phrase in result.message


def test_values_that_stay_placeholders_are_noted(tmp_path):
    path = problem(tmp_path, parameters=("6\nb\t", "\nbb\t"))
    assert {"petab_no_nominal", "petab_unused"} <= set(analyze(path, condition="low").notes)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\t\t\r\n\r\n").encode("utf-16"),
        lambda text: text.replace("\t", ";").replace("0.5", "0,5").encode("utf-8-sig"),
        lambda text: ("Table 1\n" + text.replace("\t", " , ").replace("Id", "ID")).encode(),
        lambda text: text.replace("\n", "\tsee lab book\n").replace("\tN\t", "\tn\t").encode(),
    ],
)
def test_tables_from_a_spreadsheet(tmp_path, save):
    path = problem(tmp_path)
    lay_out(tmp_path, {name: save(FORMAT_1[name]) for name in ("parameters.tsv", "conditions.tsv")})
    assert slope(path, "low") == LOW


@pytest.mark.parametrize("cell", ["1,234.5", "1.234,5", "1\u00a0234,5", "\uff11234.5", "1234,5"])
def test_a_number_that_has_only_one_reading_is_read(tmp_path, cell):
    assert load(problem(tmp_path, conditions=("0.5", cell)), "low").tabled.changes["E"] == 1234.5


def test_without_the_extra_the_bare_model_keeps_its_row(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "petab.versions", None)
    assert 'pip install ".[petab]"' in analyze(problem(tmp_path)).message
    assert [entry.model for entry in discover([tmp_path]).entries] == ["model", "switch"]


def at_condition(reference, condition):
    """The model as petab's own parameter mapping fills it in."""
    filled = reference.sbml_document.clone()
    model, table = filled.getModel(), reference.condition_df
    values, _ = petab.get_parameter_mapping_for_condition(
        condition,
        is_preeq=True,
        model=reference.model,
        condition_df=table,
        parameter_df=reference.parameter_df,
        warn_unmapped=False,
    )
    values |= table.loc[condition].drop("conditionName", errors="ignore").dropna().to_dict()
    for name, value in values.items():
        value = petab.to_float_if_float(value)
        value = reference.parameter_df.nominalValue[value] if isinstance(value, str) else value
        given = name in table.columns or name in reference.parameter_df.index
        if given and not math.isnan(value) and (element := model.getElementBySId(name)):
            model.removeInitialAssignment(name)
            assignment = model.createInitialAssignment()
            assignment.setSymbol(element.getId())
            assignment.setMath(libsbml.parseL3Formula(repr(float(value))))
    return filled


@pytest.mark.collection
@pytest.mark.filterwarnings("ignore:::petab")
def test_published_problems_agree_with_libroadrunner(petab_problems, tmp_path):
    paths = sorted(petab_problems.glob("*/*.yaml"))
    assert paths
    for path in paths:
        reference = petab.Problem.from_yaml(path)
        entries = {e.part[0]: e for e in discover([path]).entries if not e.experiment}
        assert sorted(entries) == sorted(reference.condition_df.index)
        if len(reference.sbml_model.species) > 100:
            continue
        condition = reference.condition_df.index[-1]
        found = []
        for filled in (
            read_document(entries[condition].source()),
            at_condition(reference, condition),
        ):
            libsbml.writeSBMLToFile(filled, str(tmp_path / "filled.xml"))
            simulator = Simulator(tmp_path / "filled.xml")
            start = simulator.state(simulator.derivatives())
            rates = simulator.derivatives({name: 1 + x for name, x in start.items()})
            found.append([*start.values(), *rates.values()])
        assert found[0] == pytest.approx(found[1], rel=1e-9), path.name
