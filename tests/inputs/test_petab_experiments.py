"""What the cells and the experiments of small PEtab problems mean."""

import pytest

from sbml_signcond import SigncondError, analyze, read_sbml, survey, verify
from sbml_signcond.inputs import discover, load
from sbml_signcond.system.real import open_ids
from tests.cli.conftest import cli  # noqa: F401
from tests.inputs.samples import is_checked_against_its_file, lay_out
from tests.writing import document

SCHLOEGL = "-> X; a; X -> ; 11*X; 2 X -> 3 X; c*X^2; 3 X -> 2 X; X^3; a = 1; c = 1; X = 1"
EXCHANGE = "J: A -> B; k*A; B -> A; l*B; k = 1; l = 2; A = 1; B = 2; dose = 1"
BINDING = "L + R -> C; k*L*R; C -> L + R; l*C; k = 1; l = 1; L = 0; R = 2; C = 0"


def problem(folder, model, version=2, edit=("", ""), **tables):
    """A table has its lines between commas and its cells between spaces, with _ for a gap."""
    heads = {"parameter": "parameterId nominalValue", "mapping": "petabEntityId modelEntityId"}
    heads |= {"experiment": "experimentId time conditionId"}
    heads |= {"observable": "observableId observableFormula"}
    heads |= {"measurement": "observableId preequilibrationConditionId simulationConditionId"}
    if version == 2:
        heads |= {"condition": "conditionId targetId targetValue"}
        heads |= {"measurement": "observableId experimentId"}
    files = {"m.xml": model if model.startswith("<") else document(model).toSBML()}
    yaml = f"format_version: {version}\nmodel_files: {{m: {{location: m.xml}}}}\n"
    for kind, text in ({"parameter": ""} | tables).items():
        lines = [line.split() for line in f"{heads.get(kind, '')},{text}".split(",") if line]
        cells = (["" if cell == "_" else cell.replace(";", ",") for cell in c] for c in lines)
        files[f"{kind}.tsv"] = "\n".join(map("\t".join, cells))
        yaml += f"{kind}_files: [{kind}.tsv]\n"
    files["p.yaml"] = yaml.replace(*edit)
    return lay_out(folder, {name: text.encode() for name, text in files.items()}) / "p.yaml"


def values(path, condition=None, **options):
    system = read_sbml(path, condition=condition, **options).system
    found = {**system.values, **{variable.id: variable.initial for variable in system.variables}}
    return {name: None if x is None or open_ids(x) else float(x) for name, x in found.items()}


def notes(path, condition=None):
    return " ".join(remark.message for remark in load(path, condition).remarks)


def test_each_period_has_a_row_that_verifies(tmp_path):
    experiments = "both 0 feed,both 0 loop,carry -inf loop,carry 0 feed,wild 0 _"
    tables = {"condition": "feed a 6,loop c 6", "experiment": experiments}
    path = problem(tmp_path / "in", SCHLOEGL, measurement="y both,y _", **tables)
    table = survey(path, tmp_path / "out", jobs=1, progress=False)
    single = ["feed", "loop", "carry@-inf", "wild@0", "no-experiment@0"]
    expected = dict.fromkeys(single, 1) | {"both@0": 2, "carry@0": 2}
    names = table.model.str.removeprefix("p__")
    assert dict(zip(names, table.stable_states, strict=True)) == expected
    assert is_checked_against_its_file(tmp_path / "out")


def test_the_command_takes_an_experiment_or_a_period(cli, tmp_path):  # noqa: F811
    tables = {"condition": "feed a 6,loop c 6", "experiment": "carry 5 feed,carry 0 loop"}
    path = problem(tmp_path, SCHLOEGL, **tables)
    assert "bistable [proven]" in cli("analyze", path, "--condition", "carry").out
    assert values(path, "carry@0")["a"] == 1
    assert "as if it did not end at time 5" in notes(path, "carry@0")
    with pytest.raises(SigncondError, match=r"2 experiment periods \(carry@0, carry@5\)"):
        load(path)
    with pytest.raises(SigncondError, match="Did you mean carry"):
        load(path, "cary")


def test_a_sole_condition_is_still_the_default_and_names_the_experiments(tmp_path):
    path = problem(tmp_path, SCHLOEGL, condition="off c 0", experiment="wild 0 _,mutant 0 off")
    assert load(path).model == "p__off"
    assert "wild@0" in notes(path)


def test_constants_carry_over_and_initial_assignments_are_not_repeated(tmp_path):
    model = "A -> B; k*A; B -> A; l*m*B; k = 1; l = 2*k; m = time; A = k; B = 2"
    changes = "first k 3,second k 2*k+offset,second offset 9,first offset 1"
    tables = {"condition": changes, "experiment": "e 4 first,e 5 second", "observable": "y offset"}
    found = values(problem(tmp_path, model, **tables), "e")
    assert (found["k"], found["l"], found["m"], found["A"] + found["B"]) == (7, 6, 4, 5)


@pytest.mark.parametrize(
    ("model", "changes", "total"),
    [
        (EXCHANGE, "second k 5", 3),
        (EXCHANGE, "second A A+4", 7),
        (EXCHANGE, "second A A/2,second B B/2", 1.5),
        (EXCHANGE, "second A 4,second B 5", 9),
        (EXCHANGE, "second A A+B,second B 0", 3),
        (EXCHANGE, "second A 4", None),
        (EXCHANGE, "second A 2*A", None),
        (EXCHANGE, "second A A^2", None),
        # Degradation in the first period changes the total that the second conserves.
        (f"{EXCHANGE}; A -> ; d*A; d = 0", "first d 1,second d 0", None),
        (f"{EXCHANGE}; A -> ; d*A; d = 0", "second k 5", 3),
        (f"{EXCHANGE}; at time > 1: A = 9", "second k 5", None),
        # Nothing binds before the ligand is added.
        (BINDING, "second L 3", 5),
        (BINDING, "first L 1,second L 3", None),
        # B starts at zero, but is there by the time that only B makes B.
        ("A -> B; s*A; A + B -> 2 B; A*B; B -> A; B; s = 1; A = 3; B = 0", "second s 0", None),
    ],
)
def test_totals_are_given_only_where_the_tables_determine_them(tmp_path, model, changes, total):
    tables = {"condition": f"first _ _,{changes}", "experiment": "e 0 first,e 2 second"}
    network = read_sbml(problem(tmp_path, model, **tables), condition="e")
    starts = [variable.initial for variable in network.variables]
    assert (None if None in starts else sum(starts)) == total


def test_an_unknown_class_has_no_states_until_it_is_given(tmp_path):
    path = problem(tmp_path, EXCHANGE, condition="reset A 4", experiment="e -inf _,e 0 reset")
    result = analyze(path, condition="e")
    assert (result.verdict, result.positive_states) == ("exactly_one", None)
    assert "petab_carried" in result.notes
    given = analyze(path, condition="e", set={"B": 1})
    assert (given.positive_states, "petab_carried" in given.notes) == (1, False)
    assert verify([result, given]).ok


@pytest.mark.parametrize("options", [{"set": {"k": 0, "l": 0}}, {"set": {"A": 1}}, {"hold": "A"}])
def test_options_that_change_the_class_leave_it_open(tmp_path, options):
    model = f"{EXCHANGE}; -> X; B; X -> ; X; X = 1"
    path = problem(tmp_path, model, condition="c k 5", experiment="e 0 _,e 1 c")
    assert values(path, "e")["B"] == 2
    assert values(path, "e", **options)["B"] is None


def test_a_constant_that_is_set_from_the_state_has_no_value(tmp_path):
    path = problem(
        tmp_path, EXCHANGE, condition="c k A,d k A+B", experiment="e 0 _,e 1 c,f 0 _,f 1 d"
    )
    assert "missing_values" in analyze(path, condition="e", quick=True).notes
    assert values(path, "f")["k"] == 3


def test_a_variable_that_began_below_zero_still_ranges_over_all_reals(tmp_path):
    path = problem(
        tmp_path, "V' = -g*(V + 60); g = 1; V = -9", condition="c g 2", experiment="e 0 _,e 1 c"
    )
    assert read_sbml(path, condition="e").system.variables[0].signed


def test_a_pre_equilibration_of_format_1_leaves_species_but_not_parameters(tmp_path):
    model = "A -> B; k*E*A; B -> A; l*B; species $E = 1; k = 1; l = 2*k; A = 1; B = 2"
    changes = "conditionId k E A,rest 7 4 5,go _ _ _,fast 3 _ _"
    path = problem(
        tmp_path, model, 1, condition=changes, measurement="y rest go,y rest fast,y _ go"
    )
    assert len(discover([path]).entries) == 5
    found = values(path, "rest-then-go")
    assert (found["k"], found["l"], found["E"], found["A"] + found["B"]) == (1, 2, 4, 7)
    assert values(path, "rest-then-fast")["l"] == 6


@pytest.mark.parametrize(
    ("experiment", "phrase"),
    [
        ("e 0 c,e 0 d", "Line 3 of experiment.tsv gives 'k' a second value"),
        ("e 0 cc", "the condition 'cc', which no table defines"),
        ("e soon c", "'soon' under time"),
    ],
)
def test_a_faulty_experiment_spoils_only_its_own_row(tmp_path, experiment, phrase):
    path = problem(tmp_path, EXCHANGE, condition="c k 5,d k 6", experiment=f"{experiment},f 0 d")
    assert phrase in analyze(path, condition="e").message
    assert (values(path, "c")["k"], values(path, "f")["k"]) == (5, 6)


@pytest.mark.parametrize(
    ("extra", "table", "expected"),
    [
        ("", "conditionId A dose,c dose 5", 5),
        ("", "conditionId A dose k,c dose k 5", 5),
        ("", "conditionId A helper,c helper 5", 5),
        ("; twice := 2*dose", "conditionId A dose k,c twice k 5", 10),
        ("; Na = 7", "conditionId A,c Na", 7),
        ("; None = 7", "conditionId A,c None", 7),
        ("", "conditionId A,c NA", 1),
    ],
)
def test_a_cell_of_format_1_that_names_an_id(tmp_path, extra, table, expected):
    assert values(problem(tmp_path, EXCHANGE + extra, 1, condition=table))["A"] == expected


def test_cells_that_name_each_other_are_refused(tmp_path):
    path = problem(tmp_path, EXCHANGE, 1, condition="conditionId k l,c l k")
    assert "sets 'k', 'l' from each other" in analyze(path).message


@pytest.mark.parametrize("name", ["species", "math", "level"])
def test_a_word_of_the_xml_is_no_id_of_the_model(tmp_path, name):
    tables = {"condition": f"conditionId {name} k,c 2 5", "observable": f"y {name}*A"}
    assert values(problem(tmp_path, EXCHANGE, 1, **tables))["k"] == 5
    unread = problem(tmp_path, EXCHANGE, parameter=f"{name} 1")
    assert f"reads '{name}' of the parameter table" in notes(unread)


def test_a_mapped_id_inside_a_formula(tmp_path):
    local = '<listOfLocalParameters><localParameter id="k" value="9"/></listOfLocalParameters>'
    model = document(EXCHANGE).toSBML().replace("</kineticLaw>", f"{local}</kineticLaw>", 1)
    tables = {"condition": "c A 2*J_k+back", "mapping": "J_k J.k,back l"}
    assert values(problem(tmp_path, model, **tables))["A"] == 20


@pytest.mark.parametrize(
    ("tables", "phrase"),
    [
        ({"edit": ("condition_files", "condition_file")}, "Did you mean 'condition_files'?"),
        ({"edit": ("format_", "author: me\nformat_")}, "key 'author'"),
        ({"condition": "c k _"}, "Line 2 of condition.tsv has no targetValue"),
        ({"mapping": "rate _"}, "maps 'rate' to no id"),
        ({"mapping": "rate kk"}, "maps 'rate' to 'kk', which is no quantity"),
        ({"mapping": "rate kk", "parameter": "rate 3"}, "and a table gives it a value"),
        ({"version": 1, "condition": "conditionId kk,c fast"}, "column 'kk'"),
    ],
)
def test_nothing_is_dropped_silently(tmp_path, tables, phrase):
    result = analyze(problem(tmp_path, EXCHANGE, **{"condition": "c k 5"} | tables), quick=True)
    assert phrase in " ".join(
        [result.message or "", *(c["message"] for c in result.to_dict()["caveats"])]
    )


@pytest.mark.parametrize(
    "cell",
    [
        "9^9^9^9",
        "l^l^l^l^l^l^l",
        "exp(exp(exp(exp(9))))",
        "pow(9;pow(9;pow(9;9)))",
        "2*1e999999999",
        "9^999",
        "^".join(["(sign(l)+sign(k))"] * 7),
        "(" * 2000 + "1" + ")" * 4000,
    ],
    ids=range(8),
)
def test_arithmetic_that_explodes_is_too_complex(tmp_path, cell):
    result = analyze(problem(tmp_path, EXCHANGE, condition=f"c k {cell}"))
    assert (result.verdict, result.reason) == ("unsupported", "too_complex")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("2+1/(1+exp(1000))", 2), ("piecewise(4;l>1&&true;5)", 4), ("max(l;3)^2/l", 4.5)],
)
def test_formulas(tmp_path, cell, expected):
    assert values(problem(tmp_path, EXCHANGE, condition=f"c k {cell}"))["k"] == expected
