"""Which conditions apply one after the other: experiments, and format 1's pre-equilibrations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs.petab import invalid
from sbml_signcond.inputs.petab.conditions import Condition, enter, id_under
from sbml_signcond.inputs.petab.problem import Group, PetabProblem
from sbml_signcond.inputs.petab.tables import Row, Table

# No id has a hyphen, so these names are free.
_IMPLICIT, _UNREAD = "no-experiment", "unread-experiments"


@dataclass
class ExperimentStep:
    """The conditions that an experiment applies at one time, and all that they set."""

    conditions: list[str] = field(default_factory=list)
    changes: dict[str, float | str] = field(default_factory=dict)


@dataclass
class Experiment:
    """One experiment of a PEtab problem: the conditions that it applies over time.

    `fault` says why it cannot be read, which leaves the problem's other rows as they are.
    """

    steps: dict[float, ExperimentStep] = field(default_factory=dict)
    fault: UnreadableError | None = None

    def add(self, time: float, name: str, conditions: dict[str, Condition], row: Row) -> None:
        """An empty name is a period that changes nothing."""
        step = self.steps.setdefault(time, ExperimentStep())
        if not name or name in step.conditions:
            return
        if name not in conditions:
            raise invalid(f"{row.place} names the condition '{name}', which no table defines.")
        step.conditions.append(name)
        for target, value in conditions[name].changes.items():
            enter(step.changes, target, value, row)


def experiments(
    problem: PetabProblem, group: Group, conditions: dict[str, Condition]
) -> dict[str, Experiment]:
    found: dict[str, Experiment] = {}
    lines = _pairs if problem.version == 1 else _periods
    try:
        for name, table, row, columns in lines(problem, group):
            experiment = found.setdefault(name, Experiment())
            try:
                for time, column in columns:
                    start = _time(table, row) if time is None else time
                    experiment.add(start, _named(table, row, column, conditions), conditions, row)
            except UnreadableError as error:
                experiment.fault = experiment.fault or error
    except UnreadableError as error:
        if error.code != "invalid_petab":
            raise
        # Any experiment may have further periods in the part that was not read.
        return {_UNREAD: Experiment(fault=error)}
    if not conditions:
        # The problem's own row is the same.
        found.pop(_IMPLICIT, None)
    return found


# An experiment's name, a line on it, and that line's columns of conditions, each with its time
# unless the line gives one.
_Line = tuple[str, Table, Row, list[tuple[float | None, str]]]


def _periods(problem: PetabProblem, group: Group) -> Iterator[_Line]:
    key, columns = "experimentId", ("time", "conditionId")
    for table in problem.tables(group.experiment_files, "experiment table", key, *columns):
        table.require(*columns)
        for row in table.rows:
            yield id_under(row, key), table, row, [(None, "conditionId")]
    for table in _measurements(problem, group, key):
        # Such a measurement is of the model as it is.
        for row in (row for row in table.rows if row.cells.get(key) == ""):
            yield _IMPLICIT, table, row, [(0.0, key)]


def _pairs(problem: PetabProblem, group: Group) -> Iterator[_Line]:
    before, after = "preequilibrationConditionId", "simulationConditionId"
    for table in _measurements(problem, group, before, after):
        for row in table.rows:
            if table.value(row, before) is not None:
                table.require(after)
                name = f"{id_under(row, before)}-then-{id_under(row, after)}"
                yield name, table, row, [(-math.inf, before), (0.0, after)]


def _measurements(problem: PetabProblem, group: Group, *columns: str) -> Iterator[Table]:
    return problem.tables(group.measurement_files, "measurement table", "observableId", *columns)


def _named(table: Table, row: Row, column: str, conditions: dict[str, Condition]) -> str:
    return "" if table.value(row, column, conditions) is None else row.cells[column]


def _time(table: Table, row: Row) -> float:
    time = table.value(row, "time")
    if not isinstance(time, float) or time == math.inf:
        raise invalid(f"{row.place}: '{row.cells['time']}' under time is no number or -inf.")
    # Minus zero would be written with its sign.
    return time + 0.0
