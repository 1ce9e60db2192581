import csv
import json
import subprocess
import sys
from fractions import Fraction

import pytest

from sbml_signcond import analyze, build_network
from sbml_signcond.analysis import analyze_source
from sbml_signcond.base.options import Options
from sbml_signcond.base.source import Source
from sbml_signcond.presentation import coverage, wording
from sbml_signcond.report import tables
from sbml_signcond.report.pages import collection_page, fragment, model_page
from sbml_signcond.results import record as records
from sbml_signcond.results.record import from_dict
from tests.conftest import ROOT
from tests.report.support import HOSTILE, Document, record_of, renamed

NAMES = sorted(path.stem for path in (ROOT / "models").glob("*.xml"))


def document(record):
    return Document(model_page(from_dict(record)))


@pytest.mark.parametrize("name", NAMES)
def test_a_page_has_the_verdict_and_every_test(record, name):
    found = record(name)
    page = document(found)
    for text in (page.text, Document(fragment(from_dict(found))).text):
        assert wording.claim(from_dict(found)) in text
        limits = [*coverage.limits(from_dict(found))] or [found["message"] or found["verdict"]]
        assert all(line in text for line in limits)
    for entry in found["evidence"].values():
        assert entry["title"] in page.text
        assert entry["source"] in page.text
        assert all(item["text"] in page.text for item in entry.get("hypotheses", ()))
    drawn = "species" if "What raises and lowers what" in page.text else "complexes"
    assert page.count("vertex") == (found[drawn] or 0)
    assert ("Bifurcation diagram" in page.text) == (found["verdict"] == "multiple")
    assert "polyline" in page.tags or found["verdict"] != "multiple"
    assert found == record(name)


def test_the_origin_of_the_deciding_test_is_named(record):
    assert "applies the paper's" in document(record("running_example")).text
    assert "applies classical" in document(record("proofreading")).text
    assert "shown beyond the paper" in document(record("enzyme")).text


def test_a_witness_shows_its_settings_and_states(record):
    found = record("double_phosphorylation")
    witness, text = found["evidence"]["witness"], document(found).text
    for name, value in witness["parameters"].items():
        stored = float(Fraction(found["system"]["parameters"][name]["value"]))
        assert f"{name} {stored:g} {value}" in text
    total = sum(float(item["initial"]) for item in found["network"]["species"])
    same = float(stated := witness["class"][0]["total"]) == total
    assert f"S + Sp + Spp {total:g} {'as stored' if same else stated}" in text
    for name in ("S", "Sp", "Spp"):
        cells = text.split("value (logarithmic)")[1].split(f" {name} ")[1].split()[:2]
        expected = [float(state["values"][name]) for state in witness["states"]]
        assert list(map(float, cells)) == pytest.approx(expected, rel=1e-5)


def test_blocked_reactions_are_marked(record):
    page = document(record("enzyme"))
    assert (page.count("link marked"), page.count("link")) == (1, 1)
    assert "◆ catalysis" in page.text


def test_failure_vectors_and_margins_are_listed(record):
    found = record("running_example_failing")
    failure, text = found["evidence"]["uniqueness"]["failure"], document(found).text
    assert all(f"{name} {u} {failure['z'][name]}" in text for name, u in failure["u"].items())
    assert "A + B A 2 (1, ∞)" in document(record("running_example")).text


def test_a_large_network_is_summarised():
    chains = "; ".join(f"r{i}: A{i} => B{i}; k * A{i}" for i in range(450))
    page = document(record_of(f"{chains}; k = 1"))
    assert "Linkage classes by size" in page.text
    assert "2 450 A0, B0" in page.text
    assert "And 50 more" in page.text
    assert 0 < page.count("vertex") <= 16


def test_a_negative_start_is_a_warning():
    page = document(record_of("V' = a - b * V; V = -65; a = 1; b = 1"))
    assert page.count("warning") == 1
    assert page.text.index("Warning.") < page.text.index("What this covers")


def test_symbolic_orders_without_values():
    network = build_network({1: ("A + B", "a A + b B"), 2: ("C", "c C")}, [(1, 2), (2, 1)])
    text = document(analyze(network).to_dict()).text
    assert "(a A + b B)" in text
    assert "With a, b, c as symbols" in text
    assert "for the stored values" not in text


def test_options_are_shown():
    found = record_of("A -> B; k * A; k = 1", set={"k": "1/2"}, free_zeros=True)
    assert "read with --set k=1/2 --free-zeros" in document(found).text


def test_an_unreadable_file():
    found = records.to_dict(
        analyze_source(Source("junk", "junk.xml", b"<sbml", "junk.xml"), Options())
    )
    assert found["verdict"] == "error"
    assert found["message"] in document(found).text


@pytest.mark.parametrize("name", ["schloegl", "running_example", "goodwin"])
def test_an_analysis_stopped_at_any_point(models, name):
    source = Source(name, name, (models / f"{name}.xml").read_bytes(), f"{name}.xml")
    states = [records.to_dict(records.blank(name, None, None, Options()))]
    analyze_source(source, Options(), lambda state: states.append(records.to_dict(state)))
    assert len(states) > 2
    for state in states:
        stopped = records.stopped(from_dict(state), "unknown", "timeout", "Time ran out.")
        assert "Time ran out." in Document(model_page(stopped)).text
        assert "Time ran out." in fragment(stopped)


def test_constants_beyond_a_double():
    found = record_of("A -> B; k^3 * A - B / k^3; k = 1e300")
    assert "e+900" in document(found).text


def test_states_beyond_a_double(record):
    found = record("schloegl")
    for state, value in zip(
        found["evidence"]["witness"]["states"], ("2e-900", "3e900"), strict=True
    ):
        state["values"]["X"] = value
    text = document(found).text
    assert "X 2e-900 3e900" in text
    assert "there is no bifurcation diagram" in text


def test_exact_states_on_a_continuum():
    found = record_of("up: X => 2 X; a * X; down: X => ; b * X; a = 1; b = 1")
    estimates = {"numerical_stability": "undetermined", "growth_rate": None}
    states = [{"values": {"X": x}, **estimates} for x in ("1", "3/2")]
    witness = {"title": "Witness", "holds": True, "summary": "", "states": states, "radius": "0"}
    found["evidence"]["witness"] = witness | {"source": "", "parameters": {}, "factors": {}}
    text = document(found | {"verdict": "multiple", "method": "witness"}).text
    assert "exactly steady" in text
    assert "the Jacobian is singular, so there is no bifurcation diagram" in text


def test_names_stay_text(hostile, record):
    symbolic = renamed(record("running_example", "a,c"), {"a": HOSTILE, "A": HOSTILE + "A"})
    for found in (hostile, symbolic | {"name": HOSTILE}):
        for page in (document(found), Document(fragment(from_dict(found)))):
            assert HOSTILE in page.text
            assert not any(tag == "img" or a.get("id") == "x" for tag, a in page.elements)
    assert "polyline" in document(hostile).tags


def test_control_characters_are_spelled_out(record):
    html = model_page(from_dict(record("enzyme") | {"name": "a\u202eb\x00c\udcff"}))
    assert rb"a\u202eb\x00c\udcff" in html.encode()


def test_a_fragment_leaks_no_style(record):
    html = fragment(from_dict(record("schloegl")))
    assert not {"style", "script", "link", "html"} & set(Document(html).tags)
    assert "tex2jax_ignore" in html.partition(">")[0]


def test_rows_may_come_from_the_csv_file(record, tmp_path):
    collection = tables.Tables(["enzyme", "partial_laws"])
    for name in ("enzyme", "partial_laws"):
        collection.add(name, from_dict(record(name)))
    tables.files_of([])["models.csv"](collection, tmp_path / "models.csv")
    with (tmp_path / "models.csv").open() as stream:
        pages = [collection_page(csv.DictReader(stream)), collection_page(collection.models())]
    first, second = (json.loads(p.split('org/">')[1].split("</script>")[0]) for p in pages)
    assert first == second
    assert len(first["rows"]) == 2


def test_pages_import_nothing_heavy(record):
    script = (
        "import json, sys; from sbml_signcond.report import pages\n"
        "from sbml_signcond.results.record import from_dict\n"
        "pages.collection_page([]); print('numpy' in sys.modules)\n"
        "for record in json.load(sys.stdin): pages.model_page(from_dict(record))\n"
        "print(sorted({'matplotlib', 'sympy', 'pandas', 'libsbml'} & set(sys.modules)))"
    )
    given = json.dumps([record("schloegl"), record("running_example", "a,c")])
    output = subprocess.check_output([sys.executable, "-c", script], input=given, text=True)
    assert output.split() == ["False", "[]"]


def test_a_sum_that_falls_is_listed_as_falling():
    text = document(record_of("A -> ; k * A; k = 0.084; A = 1")).text
    assert "The sum that can only fall variable weight A 1" in text
    assert "can only rise" not in text
    assert "k 0.084" in text
