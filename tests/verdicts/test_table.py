"""The table of tests, and decisions on a bare network."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from sbml_signcond import analyze, read_sbml
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.decision import Decision
from tests.conftest import ROOT


@pytest.mark.parametrize("name", ["enzyme", "goodwin", "linear_rate_rules", "schloegl"])
def test_a_decision_and_its_check_need_no_record(models, name):
    network = read_sbml(models / f"{name}.xml")
    decision, result = Decision(network), analyze(network)
    claims = {claim.name: claim.ok for claim in checker.check(network, decision.run())}
    assert decision.conclusion == (result.verdict, result.method)
    assert claims[result.method]
    assert all(claims.values())


def test_ruling_out_runs_apart_from_the_witness_search(models):
    decision = Decision(read_sbml(models / "schloegl.xml"))
    assert decision.rule_out().witness is None
    assert decision.conclusion == ("unknown", None)
    assert decision.seek_witness().witness.holds
    assert decision.conclusion == ("multiple", "witness")


def test_a_test_goes_on_with_more_steps(models):
    decision = Decision(read_sbml(models / "goodwin.xml"))
    assert decision.rule_out(steps=1).level_test.holds is None
    assert decision.rule_out().level_test.holds
    assert decision.conclusion == ("exactly_one", "escape_test")
    assert decision.seek_witness().witness is None


SCRIPT = """
from sbml_signcond import analyze, read_antimony, verify
result = analyze(read_antimony("-> X; a; X -> 2 X; b*X; 2 X -> X; c*X^3; a = 1; b = 1; c = 1"))
assert (result.verdict, result.method) == ("exactly_one", "one_sign_change"), result
assert "Descartes" in str(result)
assert "the higher order" in result.to_html()
assert "one_sign_change" in list(result.to_frame("conditions").condition)
assert "ok: one_sign_change" in str(verify(result))
"""


def test_the_manuals_theorem_is_one_module_and_one_line(tmp_path):
    manual = (ROOT / "docs" / "contributing.md").read_text().split("## Adding a theorem")[1]
    module, line = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)[:2]
    folder = shutil.copytree(ROOT / "sbml_signcond", tmp_path / "sbml_signcond") / "verdicts"
    (folder / "descartes.py").write_text(module)
    table = (
        (folder / "table.py").read_text().replace("    level_test:", f"    {line}    level_test:")
    )
    (folder / "table.py").write_text(f"from sbml_signcond.verdicts import descartes\n{table}")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, check=True)
