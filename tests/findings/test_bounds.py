import math
from fractions import Fraction

import pytest

from sbml_signcond import read_antimony, read_sbml
from sbml_signcond.base.options import Options, as_flags
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.bounds import bounds_of
from tests.writing import write

CYCLE = "A -> B; k*A^n; B -> A; d*B; k = 2; n = 2; d := 2*c; c = 3; A = 4; B = 0"


def bounds(text, **options):
    network = read_antimony(text, **options)
    return bounds_of(network, network.origin[1])


def test_a_factor_moves_free_values_and_totals_but_no_exponent_or_zero():
    found = bounds(CYCLE, within=2)
    assert found.values == {"k": (1, 4), "c": (Fraction(3, 2), 6), "A": (2, 8)}
    assert [ends for _, ends in found.totals] == [(2, 8)]
    assert bounds(CYCLE) is None


def test_what_is_kept_or_set_stays():
    found = bounds(CYCLE, within=2, keep="k", set={"B": 1})
    assert list(found.values) == ["c"]
    assert [ends for _, ends in found.totals] == [(5, 5)]


def test_a_range_alone_moves_nothing_else():
    found = bounds(CYCLE, ranges={"B": (1, 3)})
    assert found.values == {"B": (1, 3)}
    assert [ends for _, ends in found.totals] == [(5, 7)]


def test_draws_are_seeded_and_uniform_in_the_logarithm():
    found = bounds(CYCLE, ranges={"k": ("1e-3", 1000)})
    drawn = [values["k"] for values in found.draws(600)]
    assert drawn[:5] == [values["k"] for values in found.draws(5)]
    assert drawn[:5] != [values["k"] for values in found.draws(5, seed=1)]
    decades = [math.floor(math.log10(value)) for value in drawn]
    assert all(70 < decades.count(decade) < 130 for decade in range(-3, 3))


def test_a_total_that_is_a_difference_stays_within_the_factor():
    found = bounds("-> A + B; k; A + B -> ; A*B; k = 1; A = 10; B = 9", within=2)
    assert all(0.5 <= values["A"] - values["B"] <= 2 for values in found.draws(50))


def test_the_options_survive_their_stored_form():
    options = Options.from_keywords(within="2.5", ranges=["k=1/3:2"])
    assert Options.from_keywords(**options.to_dict()) == options
    assert {"--within 5/2", "--range k=1/3:2"} <= set(as_flags(options.to_dict()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"within": 1}, "above 1"),
        ({"ranges": "k=2:1"}, "lower end first"),
        ({"ranges": {"k": (0, 1)}}, "one side of zero"),
        ({"ranges": {"k": 3}}, "two ends"),
        ({"ranges": {"kk": (1, 2)}}, "Did you mean 'k'"),
        ({"petab_bounds": True}, "is for a PEtab problem"),
    ],
)
def test_a_wrong_range_is_refused(options, message):
    with pytest.raises(UsageError, match=message):
        bounds(CYCLE, **options)


def test_petab_bounds_reach_the_values_that_estimated_parameters_set(tmp_path):
    model = "A -> B; a*b*A; B -> A; c*d*e*f*B; a=1; b=1; c=1; d=1; e=1; f=1; A=1; B=0"
    write(tmp_path, model, name="m.xml")
    rows = ["a 1 0.1 10 1", "b 1 0.1 10 0", "own 1 2 3 1", "both 1 4 5 1", "f 1 6 7 1"]
    header = "parameterId nominalValue lowerBound upperBound estimate"
    (tmp_path / "p.tsv").write_text("\n".join([header, *rows]).replace(" ", "\t"))
    (tmp_path / "c.tsv").write_text("conditionId\tc\td\te\tf\nfirst\town\tboth\tboth\t2\n")
    (tmp_path / "problem.yaml").write_text(
        "format_version: 1\nparameter_file: p.tsv\n"
        "problems:\n- sbml_files: [m.xml]\n  condition_files: [c.tsv]\n"
    )
    network = read_sbml(tmp_path / "problem.yaml", petab_bounds=True)
    found = bounds_of(network, network.origin[1])
    assert found.values == {"a": (Fraction(1, 10), 10), "c": (2, 3)}
