"""The types of a result, and what is made from them."""

import json
import typing
from pathlib import Path

import jinja2
import jsonschema
import pytest

from sbml_signcond import SigncondError, analyze, errors
from sbml_signcond.base.options import Options
from sbml_signcond.findings.orders.evidence import Margin, Region
from sbml_signcond.presentation.blocks import DataTable, Section
from sbml_signcond.presentation.evidence import ReportedTest
from sbml_signcond.results import record
from sbml_signcond.verdicts.checklist import Hypothesis, Theorem
from tests.conftest import ROOT

SCHEMA = json.loads((ROOT / "docs" / "result.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
RUNS = [(path.stem, None) for path in sorted((ROOT / "models").glob("*.xml"))]
RUNS += [("example20_two", "a"), ("running_example", "a,c")]


def test_the_published_schema_is_current():
    VALIDATOR.check_schema(SCHEMA)
    assert json.loads(json.dumps(record.schema())) == SCHEMA, "run scripts/make_schema.py"


@pytest.mark.parametrize(("name", "symbolic"), RUNS)
def test_a_result_fits_the_schema_and_reads_back(models, name, symbolic):
    result = analyze(models / f"{name}.xml", symbolic=symbolic)
    data = json.loads(result.to_json())
    VALIDATOR.validate(data)
    assert record.to_dict(record.from_dict(data)) == data == result.to_dict()


def test_earlier_results_fit_the_schema_and_wrong_ones_do_not():
    for line in Path(__file__).with_name("format1.jsonl").read_text().splitlines():
        data = json.loads(line)
        VALIDATOR.validate(data)
        for wrong in ({"verdict": "many"}, {"rank": "2"}, {"evidence": {"level_test": {}}}):
            assert not VALIDATOR.is_valid(data | wrong)


def test_every_option_is_stored():
    options = Options.from_keywords(set={"k": "1/3"}, symbolic="a", at_time=2, timeout=None)
    assert record.blank("m", None, None, options).options.restored() == options


def test_stored_text_names_flags_and_a_raised_error_keywords(models, monkeypatch):
    def refuse(code):
        def network(self):
            raise SigncondError(f"Try {errors.option('at_time')}.", code)

        monkeypatch.setattr("sbml_signcond.sbml.importer.Reader.network", network)

    refuse("time")
    assert analyze(models / "goodwin.xml").message == "Try --at-time."
    refuse("bad_option")
    with pytest.raises(SigncondError, match="Try at_time="):
        analyze(models / "goodwin.xml")


# mypy does not read templates, so their keys are held against the types here.
TYPES = {
    "record": [record.Record],
    "caveat": [record.Caveat],
    "entry": [Theorem, Region, Margin],
    "hypothesis": [Hypothesis],
    "test": [ReportedTest],
    "section": [Section],
    "table": [DataTable],
}


def types_of(node):
    """The classes that an expression of a template may have, as far as they are known."""
    if not isinstance(node, jinja2.nodes.Getattr):
        return TYPES.get(node.name, []) if isinstance(node, jinja2.nodes.Name) else []
    owners = types_of(node.node)
    hints = [h[node.attr] for h in map(typing.get_type_hints, owners) if node.attr in h]
    assert hints or not owners or any(hasattr(owner, node.attr) for owner in owners), node.attr
    parts = (part for hint in hints for part in (hint, *typing.get_args(hint)))
    return [part for part in parts if hasattr(part, "__struct_fields__")]


def test_templates_read_only_keys_that_exist():
    def check(text):
        return list(map(types_of, jinja2.Environment().parse(text).find_all(jinja2.nodes.Getattr)))

    templates = (ROOT / "sbml_signcond").rglob("*.html")
    assert sum(len(check(path.read_text())) for path in templates) > 100
    with pytest.raises(AssertionError, match="symbol"):
        check("{{ record.network.symbol }}")
