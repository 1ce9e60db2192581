"""Each period of PEtab's own test cases, against libpetab's reading in libroadrunner."""

import math

import libsbml
import pandas as pd
import petab.v1 as v1
import petab.v2 as v2
import pytest
import roadrunner

from sbml_signcond.base.options import Options
from sbml_signcond.inputs import discover
from sbml_signcond.sbml.document import read_period
from sbml_signcond.sbml.importer import Reader
from tests.conftest import unpack
from tests.inputs.test_petab import at_condition

pytestmark = [pytest.mark.collection, pytest.mark.filterwarnings("ignore")]
SETTLED = 1000


@pytest.fixture(scope="module")
def suite(shared, tmp_path_factory):
    return unpack(shared, "petab-test-suite", tmp_path_factory)


def cases(suite, version):
    paths = sorted(suite.glob(f"{version}/sbml/*/_????.yaml"))
    assert len(paths) >= 20
    return [
        (path, {e.part[0] if e.part else "": e for e in discover([path]).entries}) for path in paths
    ]


def runner_of(document):
    runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
    runner.integrator.relative_tolerance = 1e-10
    return runner


def selectors(model):
    """How libroadrunner names what each id means in math."""
    plain = [*model.getListOfParameters(), *model.getListOfCompartments()]
    found = {item.getId(): item.getId() for item in plain}
    for species in model.getListOfSpecies():
        name = species.getId()
        found[name] = name if species.getHasOnlySubstanceUnits() else f"[{name}]"
    return found


def values_in(runner, model):
    return {name: runner[selector] for name, selector in selectors(model).items()}


def compare(entry, expected):
    """All values and totals of the row are the simulator's. Tells what the row leaves open."""
    document, carried = read_period(entry.source())
    unknown = carried.unknown if carried else set()
    model = document.getModel()
    for name, value in values_in(runner_of(document), model).items():
        if name not in unknown and not model.getAssignmentRuleByVariable(name):
            assert value == pytest.approx(expected[name], rel=1e-6, abs=1e-9), (entry.path, name)
    if not unknown:
        return ""
    network = Reader(entry.source(), Options()).network()
    starts = {variable.id: variable.initial for variable in network.variables}
    for _, law in network.conservation_laws.iterrows():
        weights = {name: float(weight) for name, weight in law.items() if weight}
        if any(starts[name] is None for name in weights):
            return "class"
        ours, theirs = (sum(w * x[n] for n, w in weights.items()) for x in (starts, expected))
        assert ours == pytest.approx(theirs, rel=1e-6), entry.path
    return "state"


class Replay:
    """An experiment of format 2 as libpetab reads it, run in libroadrunner."""

    def __init__(self, problem, periods):
        self.problem, self.periods = problem, periods
        self.tabled = problem.get_x_nominal_dict()
        self.tabled |= self.changes(periods[0], self.tabled)
        self.document = problem.model.sbml_document.clone()
        self.model = self.document.getModel()
        for name in self.tabled.keys() & selectors(self.model).keys():
            self.model.removeInitialAssignment(name)
            assignment = self.model.createInitialAssignment()
            assignment.setSymbol(name)
            assignment.setMath(libsbml.parseL3Formula(repr(self.tabled[name])))
        self.runner = runner_of(self.document)

    def changes(self, period, values):
        changes = self.problem.get_changes_for_period(period)
        return {change.target_id: at(change.target_value, values) for change in changes}

    def values(self):
        return self.tabled | values_in(self.runner, self.model)

    def run(self, measured):
        """The values at the start of each period, and at the measured times."""
        starts, seen, now = {}, {}, None
        periods = {period.time: period for period in self.periods}
        for time in sorted({*periods, *measured}):
            if now == -math.inf or time == math.inf:
                self.runner.simulate(0, SETTLED, 2)
            elif now is not None:
                self.runner.simulate(now, time, 2)
            if now is not None and time in periods:
                values = self.values()
                values |= self.changes(periods[time], values)
                # Volumes come before species, which so keep their concentrations.
                for name, selector in selectors(self.model).items():
                    if not self.model.getAssignmentRuleByVariable(name):
                        self.runner[selector] = values[name]
            seen[time], now = self.values(), time
            if time in periods:
                starts[time] = seen[time]
        return starts, seen


def at(formula, values):
    return float(formula.subs({x: values[x.name] for x in formula.free_symbols}))


def test_format_2_agrees_with_a_replay_that_gives_the_simulation_tables(suite):
    left_open, reproduced = {}, 0
    for path, entries in cases(suite, "v2.0.0"):
        problem, table = v2.Problem.from_yaml(path), path.with_name("_simulations.tsv")
        simulations = pd.read_csv(table, sep="\t").fillna({"experimentId": ""})
        planned = {experiment.id: experiment.sorted_periods for experiment in problem.experiments}
        for name, periods in (planned or {"": [v2.ExperimentPeriod(time=0)]}).items():
            replay, rows = Replay(problem, periods), simulations[simulations.experimentId == name]
            starts, seen = replay.run(rows.time)
            for row in rows.itertuples():
                observable = problem[row.observableId]
                # The replay leaves out placeholders, and events that a change triggers.
                if not (observable.observable_placeholders or replay.model.getNumEvents()):
                    found = at(observable.formula, seen[row.time])
                    assert found == pytest.approx(row.simulation, abs=1e-3), path
                    reproduced += 1
            for time, expected in starts.items():
                if unknown := compare(entries.pop(f"{name}@{time:g}" if name else ""), expected):
                    left_open[path.parent.name] = unknown
        assert not any(entry.experiment for entry in entries.values())
    assert reproduced > 60
    # These set one species anew, and keep what an earlier period left of the other.
    expected = dict.fromkeys(["0010", "0017", "0018", "0022"], "class")
    assert left_open == expected | dict.fromkeys(["0009", "0016", "0028", "0030", "0031"], "state")


def test_format_1_agrees_with_libpetabs_parameter_mapping(suite):
    left_open = {}
    for path, entries in cases(suite, "v1.0.0"):
        problem = v1.Problem.from_yaml(path)
        model, table = problem.sbml_model, problem.condition_df
        runners = {name: runner_of(at_condition(problem, name)) for name in table.index}
        alone = {name: values_in(runner, model) for name, runner in runners.items()}
        for name, expected in alone.items():
            assert compare(entries.pop(name), expected) == ""
        for _, pair in problem.get_simulation_conditions_from_measurement_df().iterrows():
            if before := pair.get("preequilibrationConditionId"):
                after = pair["simulationConditionId"]
                runners[before].simulate(0, SETTLED, 2)
                settled, given = values_in(runners[before], model), table.loc[after].dropna()
                states = filter(problem.model.is_state_variable, settled)
                expected = alone[after] | {n: settled[n] for n in states if n not in given}
                left_open[path.parent.name] = compare(
                    entries.pop(f"{before}-then-{after}"), expected
                )
        assert not entries
    assert left_open == {"0009": "state", "0010": "class", "0017": "class", "0018": "class"}
