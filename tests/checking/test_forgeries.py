"""No finding can be forged: `verify` fails a false claim, or says that it has not checked it."""

import copy
import importlib
import importlib.util

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.findings.spec import Unproven
from sbml_signcond.findings.table import FINDINGS, KEYS
from sbml_signcond.results.record import digest, from_dict, to_dict


def forgeries_of(finding):
    name = f"tests.checking.forgeries.{finding.name}"
    return importlib.import_module(name).FORGERIES if importlib.util.find_spec(name) else []


CASES = [
    pytest.param(finding, forgery, id=f"{finding.name}-{number}")
    for finding in FINDINGS
    for number, forgery in enumerate(forgeries_of(finding))
]


@pytest.fixture(scope="module")
def genuine():
    """Gives the true result for a forgery's model, which is analysed and verified once."""
    results = {}

    def result(forgery):
        key = forgery.model, repr(forgery.options)
        if key not in results:
            results[key] = analyze(read_antimony(forgery.model, **forgery.options)).to_dict()
            assert verify(results[key]).failures == []
        return results[key]

    return result


def forged(data, changes):
    """With columns and a digest that fit, so that only the finding's own check can object."""
    data = copy.deepcopy(data)
    for place, value in changes.items():
        *route, last = (int(key) if key.isdigit() else key for key in place.split("/"))
        node = data
        for key in route:
            node = node[key]
        node[last] = value(node[last]) if callable(value) else value
    record = from_dict(data)
    record.sum_up_findings()
    data = to_dict(record)
    return data | {"digest": digest(data)}


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda finding: finding.name)
def test_each_finding_and_each_of_its_keys_has_a_forgery(finding):
    forgeries = forgeries_of(finding)
    assert forgeries, f"Add tests/checking/forgeries/{finding.name}.py"
    changed = {place.split("/")[0] for forgery in forgeries for place in forgery.changes}
    assert changed >= set(KEYS[finding])


@pytest.mark.parametrize(("finding", "forgery"), CASES)
def test_a_forgery_does_not_pass(genuine, finding, forgery):
    data = forged(genuine(forgery), forgery.changes)
    assert data["digest"] != genuine(forgery)["digest"]
    (claims,) = verify(data).claims.values()
    outcomes = {claim.name: claim.ok for claim in claims}
    assert outcomes["digest"]
    is_unproven = isinstance(finding.check, Unproven) or forgery.is_numerical
    assert outcomes[forgery.claim] is (None if is_unproven else False)
