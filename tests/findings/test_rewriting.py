"""One ODE, written in several ways, never gets answers that contradict each other."""

import math
from itertools import permutations

from hypothesis import example, given, settings
from hypothesis import strategies as st

from sbml_signcond import analyze, read_antimony

# `{d}` is the difference c - x, and `{e}` is that in an even power, where its sign does not matter.
LAWS = [
    "0.3 + a/(1 + {e}^4)",
    "0.3 + a/(1 + 8*{e}^2)",
    "a*{e}^2/(0.5 + {e}^2) + 0.1",
    "a*sqrt(0.25 + {e}^2)",
    "0.02*{d} + a*x^2/(4 + x^2)",
    "a*x*{d}",
    "a*{d}^2",
    "a*{d}/(0.1 + {d})",
    "a*{d}/(0.1 + {d})*(0.05 + x^2)",
    "0.3 + a/(1 + c^2/4 - x*{d})",
    "a*sqrt({d})",
    "a*max(0, {d}) + 0.1*x^2",
]
LOSSES = ["k*x", "k*x/(0.2 + x)"]
DIFFERENCES = {"inlined": "(c - x)", "parameter": "gap", "species": "gap"}
RULES = {"inlined": "", "parameter": "gap := c - x; ", "species": "species gap; gap := c - x; "}
PLAIN = {"difference": "inlined", "mirrored": True, "reactions": True, "start": 0.5}

odes = st.fixed_dictionaries(
    {
        "law": st.sampled_from(LAWS),
        "loss": st.sampled_from(LOSSES),
        "closed": st.booleans(),
        "a": st.sampled_from([0.5, 2, 3, 4]),
        "c": st.sampled_from([1, 3]),
        "k": st.sampled_from([0.8, 1, 2.5]),
    }
)
spellings = st.fixed_dictionaries(
    {
        "difference": st.sampled_from(sorted(DIFFERENCES)),
        "mirrored": st.booleans(),
        "reactions": st.booleans(),
        "start": st.sampled_from([0.125, 0.5, 2, 4]),
    }
)


def written(ode, spelling):
    """In a closed model, `x` is made from `y`, and all starts have the same total."""
    difference, start = DIFFERENCES[spelling["difference"]], spelling["start"]
    gain = ode["law"].format(d=difference, e="(x - c)" if spelling["mirrored"] else difference)
    gain, loss = f"({gain})" + ("*y/4" if ode["closed"] else ""), ode["loss"]
    if spelling["reactions"]:
        other = "y" if ode["closed"] else ""
        flows = f"{other} -> x; {gain}; x -> {other}; {loss}"
    else:
        flows = f"x' = {gain} - {loss}" + (f"; y' = {loss} - {gain}" if ode["closed"] else "")
    values = [f"{name} = {ode[name]}" for name in "ack"] + [f"x = {start}"]
    values += [f"y = {8 - start}"] if ode["closed"] else []
    return f"{RULES[spelling['difference']]}{flows}; {'; '.join(values)}"


class Answer:
    def __init__(self, text):
        self.text, self.data = text, analyze(read_antimony(text)).to_dict()
        self.stored, self.notes = self.data["stored"], self.data["notes"]
        self.states = {float(state["values"]["x"]): state for state in self.data["states"]}

    def state_at(self, x):
        return next((s for at, s in self.states.items() if math.isclose(at, x)), None)

    @property
    def inner(self):
        """Where the states with positive variables are."""
        return [x for x, s in self.states.items() if min(map(float, s["values"].values())) > 0]

    def covers(self, point):
        """Whether a point is clearly within the restrictions."""
        names = point | {"gap": point["c"] - point["x"], "max": max}
        conditions = (text.replace("^", "**") for text in self.stored.get("restrictions", ()))
        return all((eval(text, names) + 0j).real > 1e-9 for text in conditions)


def assert_agrees(ode, one, other):
    """Nothing that `one` has proven is denied by `other`."""
    both = f"{one.text}\n{other.text}"
    is_unrestricted = other.data["count_complete"] and "restricted_count" not in other.notes
    covered = [x for x in one.inner if other.covers(ode | {"x": x})]
    for x, state in one.states.items():
        if (twin := other.state_at(x)) is not None:
            assert {state["stability"], twin["stability"]} != {"stable", "unstable"}, both
        elif x in one.inner:
            assert not is_unrestricted, both
            assert "all_counted_by" not in other.stored, both
            assert not (other.data["count_complete"] and x in covered), both
    counted = covered if "domain" in other.notes else one.inner
    most = {"none": 0, "exactly_one": 1, "at_most_one": 1}.get(other.data["verdict"])
    assert most is None or len(counted) <= most, both
    if other.data["verdict"] == "exactly_one" and "all_counted_by" in one.stored:
        assert len(covered) == 1, both
    # A witness may change what another verdict holds, or lie outside its domain.
    if one.data["verdict"] == "multiple" and most is not None and "domain" not in other.notes:
        assert other.data["scope"]["held"] or "tied_numbers" in other.notes, both


def compare(ode, ways):
    answers = [Answer(text) for text in sorted({written(ode, way) for way in ways})]
    for one, other in permutations(answers, 2):
        assert_agrees(ode, one, other)


@settings(max_examples=6, derandomize=True, deadline=None)
@given(odes, st.lists(spellings, min_size=3, max_size=3, unique_by=str))
@example(
    {"law": LAWS[0], "loss": LOSSES[0], "closed": False, "a": 3, "c": 3, "k": 1},
    [PLAIN | {"start": 4}, PLAIN | {"mirrored": False}],
)
@example(
    {"law": LAWS[4], "loss": LOSSES[0], "closed": False, "a": 4, "c": 1, "k": 0.8},
    [PLAIN, PLAIN | {"difference": "parameter"}],
)
def test_no_two_spellings_of_an_ode_contradict_each_other(ode, ways):
    compare(ode, ways)
