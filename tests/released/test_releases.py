"""What each earlier release promised.

A release has an archive with some models and the report that it wrote on them, with `@HERE@` for
their folder. Its JSON file lists its public names, with their parameters, and its flags.
"""

import csv
import hashlib
import inspect
import json
import pkgutil
import tarfile
from pathlib import Path

import pytest
import typer

from sbml_signcond import Result, __version__, analyze, deadline, errors, read_sbml, survey, verify
from sbml_signcond.batch import run_survey
from sbml_signcond.cli.commands import app
from sbml_signcond.results import record

HERE = Path(__file__).parent
RELEASES = ("0.1.0", "0.2.0")
INTERFACES = {v: json.loads((HERE / f"interface-{v}.json").read_text()) for v in RELEASES}
# Some claims that each report must pass, and a model of it that has a witness.
FIRST_CLAIMS = {"network", "witness"}
CLAIMS = {
    "0.1.0": FIRST_CLAIMS | {"escape_test", "singular_jacobian"},
    "0.2.0": FIRST_CLAIMS
    | {"scope", "states", "count_complete", "persistent", "robust"}
    | {"core 1", "witness values"},
}
SWITCH = {"0.1.0": "double_phosphorylation", "0.2.0": "schloegl"}
TABLES = ("models", "conditions", "reactions")


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def old_key(path):
    """The key under which its release would have reused this file."""
    if path.parent.name == "pages":
        return sha256((path.parent.parent / "results" / f"{path.stem}.json").read_bytes())
    result = json.loads(path.read_bytes())
    names = [result[key] for key in ("model", "path", "location")]
    function = "sbml_signcond.analysis:analyze_source"
    parts = [result["version"], function, result["options"], names, result["sha256"], {}]
    return sha256(json.dumps(parts).encode())


def promised(kind):
    return [(release, name) for release in RELEASES for name in INTERFACES[release][kind]]


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


@pytest.fixture
def report(release, tmp_path):
    """The report, as if it had been written in this folder."""
    with tarfile.open(HERE / f"report-{release}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    root = tmp_path / "report"
    for path in filter(Path.is_file, root.rglob("*")):
        path.write_bytes(path.read_bytes().replace(b"@HERE@", tmp_path.as_posix().encode()))
    ledger = root / ".sbml-signcond" / "ledger.jsonl"
    entries = [
        [name, sha256((root / name).read_bytes()), key and old_key(root / name)]
        for name, _, key in map(json.loads, ledger.read_text().splitlines())
    ]
    ledger.write_text("".join(json.dumps(entry) + "\n" for entry in entries))
    return root


def results(report):
    return [json.loads(path.read_bytes()) for path in sorted(report.glob("results/*.json"))]


def rows(report, table):
    with (report / f"{table}.csv").open(newline="") as stream:
        return list(csv.DictReader(stream))


def is_within(old, new):
    """Whether `new` says all that `old` does."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(k in new and is_within(old[k], new[k]) for k in old)
    if isinstance(old, list):
        return isinstance(new, list) and len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def test_the_report_verifies(release, report):
    checked = verify(report)
    assert checked.failures == []
    passed = [{c.name for c in claims if c.ok} for claims in checked.claims.values()]
    assert len(passed) == len(rows(report, "models")) >= 7
    assert all(names >= {"verdict", "digest", "models.csv"} for names in passed)
    assert CLAIMS[release] <= set().union(*passed)


def test_a_table_with_fewer_columns_verifies(report):
    lines = [f"{row['model']},{row['verdict']}\n" for row in rows(report, "models")]
    (report / "models.csv").write_text("model,verdict\n" + "".join(lines))
    assert verify(report).ok
    (report / "models.csv").write_text("model,verdict\nenzyme,multiple\n")
    assert [claim.name for _, claim in verify(report).failures] == ["models.csv"]


def test_its_results_open_whole(report):
    for old in results(report):
        result = Result(record.from_dict(old))
        assert is_within(old, result.to_dict())
        assert str(result).startswith(old["verdict"])
        assert old["model"] in result.to_html()


def test_the_report_resumes_with_todays_answers(release, report):
    before = {table: rows(report, table) for table in TABLES}
    (report / "mine.txt").write_text("notes")
    resumed = run_survey(report.parent / "models", report, jobs=1)
    assert (resumed.reused, resumed.warnings) == (0, [])
    assert {result["version"] for result in results(report)} == {__version__} != {release}
    assert (report / "mine.txt").read_text() == "notes"
    assert verify(report).ok
    for table in TABLES:
        columns = list(before[table][0])
        assert list(rows(report, table)[0])[: len(columns)] == columns
    for old, new in zip(before["models"], rows(report, "models"), strict=True):
        if old["verdict"] != "unsupported":
            assert (new["model"], new["verdict"]) == (old["model"], old["verdict"])
    assert run_survey(report.parent / "models", report, jobs=1).reused == len(before["models"])


def test_every_key_and_column_is_still_there(release, report):
    (old,) = (found for found in results(report) if found["model"] == SWITCH[release])
    result = analyze(old["path"])
    new = result.to_dict()
    assert new.keys() >= old.keys()
    assert new["network"]["terms"][0].keys() >= old["network"]["terms"][0].keys()
    for name, entry in old["evidence"].items():
        assert result.evidence[name].keys() >= entry.keys()
    columns = list(rows(report, "models")[0])
    assert list(new)[: len(columns)] == columns
    for name in set(columns) - {"seconds"}:
        assert getattr(result, name) == old[name], name


@pytest.mark.parametrize(("release", "name"), promised("names"))
def test_a_public_name_takes_its_arguments(release, name):
    found, parameters = pkgutil.resolve_name(name), INTERFACES[release]["names"][name]
    if parameters is not None:
        signature = inspect.signature(found)
        positional = [key for key in parameters if not key.startswith("*")]
        keywords = dict.fromkeys(key[1:] for key in parameters if key.startswith("*"))
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(*positional, **keywords)


@pytest.mark.parametrize(("release", "command"), promised("flags"))
def test_a_command_has_its_flags(release, command):
    parameters = typer.main.get_command(app).commands[command].params
    flags = {flag for parameter in parameters for flag in parameter.opts}
    assert flags >= set(INTERFACES[release]["flags"][command])


def test_the_documented_errors_and_time_limit():
    with pytest.raises(errors.UndecidedError) as raised, deadline.limit(0):
        deadline.check()
    assert (raised.value.code, raised.value.verdict) == ("timeout", "unknown")
    for name in ("UsageError", "UnreadableError", "UnsupportedError", "UndecidedError"):
        assert issubclass(getattr(errors, name), errors.SigncondError)
    assert issubclass(errors.UsageError, ValueError)


def test_the_documented_attributes_of_a_network(models, tmp_path):
    network = read_sbml(models / "running_example.xml")
    names = """species terms notes kinetics graph linkage_classes weakly_reversible rank deficiency
    kinetic_deficiency S S_tilde stoichiometric_matrix complex_matrix kinetic_order_matrix
    incidence_matrix source_matrix laplacian_matrix conservation_laws"""
    assert all(getattr(network, name) is not None for name in names.split())
    assert list(network.rhs(dict.fromkeys(network.species, 1))) == network.species
    assert len(network.ode()) == len(network.ode(stored=True)) == len(network.species)
    network.to_graphml(tmp_path / "graph.xml")
    assert "graphml" in (tmp_path / "graph.xml").read_text()


def test_the_documented_keywords(models):
    options = {"timeout": 30, "set": {"n": "3/2"}, "symbolic": [], "kinetics": "mass-action"}
    options |= {"catalysis": "linear", "free_zeros": True, "drop_unread": True, "at_time": "5"}
    assert is_within(options, analyze(models / "goodwin.xml", **options).to_dict()["options"])
    frame = survey(models / "goodwin.xml", jobs=1, memory=2, progress=False, **options)
    assert list(frame.model) == ["goodwin"]


def test_the_keywords_of_0_2_0(models):
    options = {"hold": ["S"], "keep": ["k_cat"], "quick": True}
    assert is_within(options, analyze(models / "enzyme.xml", **options).to_dict()["options"])


@pytest.mark.parametrize("release", ["0.1.0"])
def test_the_one_result_that_had_no_digest(report):
    """Python's `analyze` gave none to a file that it could not open."""
    (old,) = (found for found in results(report) if found["model"] == "broken")
    bare = old | {"digest": None, "sha256": None, "seconds": None}
    assert verify(bare).ok
    assert not verify(bare | {"verdict": "unknown"}).ok
    assert not verify(old | {"digest": None}).ok


@pytest.mark.parametrize(
    ("line", "why"), [(0, "two processes"), (1, "one process"), (2, "all reals")]
)
def test_a_result_whose_model_is_now_read_differently(tmp_path, line, why):
    old = json.loads((HERE / "reread-0.1.0.jsonl").read_text().splitlines()[line])
    (model := tmp_path / old["result"]["path"]).write_text(old["text"])
    (tmp_path / "result.json").write_text(json.dumps(old["result"]))
    assert analyze(model, quick=True).verdict != old["result"]["verdict"]
    checked = verify(tmp_path / "result.json")
    assert checked.ok
    (claims,) = checked.claims.values()
    (said,) = (claim.detail for claim in claims if claim.name == "network")
    assert "a new run would differ" in said
    assert why in said
