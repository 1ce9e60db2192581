"""Claims about other values against libroadrunner, with those values written into the file."""

import random

import libsbml
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import analyze, verify
from tests.simulator import Simulator
from tests.writing import write

LATE = 1e9
GRID = np.logspace(-40, 40, 241)
COUNTS = {"none": {0}, "exactly_one": {1}, "at_most_one": {0, 1}}

# Ways from the parameters `a` and `b`, both below 2, to a positive value `#`.
ROUTES = [
    "# = a*b",
    "# = 2 - a",
    "# := 3 - b",
    "# = 1 + #e; #e = -0.25*a",
    "# := 1 + #e; #e = -0.25*a",
    "# := piecewise(b, a < 2, -b)",
    "# := piecewise(1, #e > -1, 0); #e = -0.5*b",
    "# := 1/(1 + exp(#g*time)); #g = a - 2",
    "# := b/(1 + exp((#g + 1)*time)); #g = -3/a",
    "# := b*(1 - exp(-a*time))",
    "# := 2 + time - #t; #t' = 1; #t = b",
    "# := piecewise(1, #t > 5, 0); #t' = 1; #t = a",
    "compartment #V; #V := 1 + (a - 1)*exp(-time); species $#S in #V; #S = 1; # := 2 - #S",
    "compartment #V = b; species $#S in #V; #S = 1/#V; # := #S",
]
# What is made and what is lost. `p` and `q` come by those ways.
LAWS = [
    ("s*p", "d*q*x"),
    ("s + p*x", "(d + p)*q*x"),
    ("s*p", "d*x/(q + x)"),
    ("s*x^(-p)", "d*q*x"),
    ("s + p*x^2/(K + x^2)", "d*q*x"),
    ("s + x^(p + 1)/(K + x^(p + 1))", "d*q*x"),
    ("s*p/(1 + x^2)", "d*x^q"),
]


@st.composite
def models(draw):
    made, lost = draw(st.sampled_from(LAWS))
    routes = [draw(st.sampled_from(ROUTES)).replace("#", name) for name in "pq"]
    values = [f"{name} = {draw(st.sampled_from([0.5, 1, 1.5]))}" for name in "absdK"]
    return "; ".join([f"-> x; {made}; x -> ; {lost}; x = 1", *routes, *values])


def rate_with(folder, text, values):
    """dx/dt at a late time, in the file with these values put in."""

    def edit(model):
        for name, value in values.items():
            model.removeInitialAssignment(name)
            item = model.getElementBySId(name)
            if isinstance(item, libsbml.Species):
                item.setInitialConcentration(value)
            elif isinstance(item, libsbml.Compartment):
                item.setSize(value)
            else:
                item.setValue(value)

    simulator = Simulator(write(folder, text, edit, name="moved.xml"))
    simulator.set_time(LATE)

    def rate(x):
        simulator.runner["x"] = x
        made, lost = simulator.runner.getReactionRates()
        return made - lost

    return rate


def crossings(rate):
    signs = [sign for sign in np.sign([rate(x) for x in GRID]) if sign and np.isfinite(sign)]
    return int(np.count_nonzero(np.diff(signs)))


@settings(max_examples=40)
@given(models(), st.integers(0, 1000))
def test_verdicts_and_witnesses_hold_in_the_file(tmp_path_factory, text, seed):
    folder, generator = tmp_path_factory.mktemp("model"), random.Random(seed)
    result = analyze(write(folder, text), quick=True)
    assert verify(result).ok, verify(result)
    data = result.to_dict()
    if result.verdict in COUNTS:
        for share in (1.0, 0.5):
            free = (
                name for name in data["scope"]["free"] if name in "ab" or generator.random() > share
            )
            values = {name: generator.choice([0.2, 0.7, 3.1, 5.3]) for name in free}
            assert crossings(rate_with(folder, text, values)) in COUNTS[result.verdict], values
    elif result.witness_by == "parameters":
        witness = data["evidence"]["witness"]
        rate = rate_with(folder, text, {n: float(x) for n, x in witness["parameters"].items()})
        for state in witness["states"]:
            x = float(state["values"]["x"])
            assert rate(x * (1 - 1e-5)) * rate(x * (1 + 1e-5)) < 0
