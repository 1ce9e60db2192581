"""The values that a problem's parameter, mapping and condition tables give."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from sbml_signcond.errors import UnreadableError, import_extra
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.petab import invalid
from sbml_signcond.inputs.petab.ids import ModelIds, ids_in
from sbml_signcond.inputs.petab.problem import Files, Group, PetabProblem, listed
from sbml_signcond.inputs.petab.tables import Row, Table

V = TypeVar("V")


@dataclass
class Condition:
    """One condition of a PEtab problem: the values that it sets.

    `changes` goes by the model's ids. `ignored` has a sentence on each line without a value.
    """

    name: str = ""
    changes: dict[str, float | str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)


def nominal_values(problem: PetabProblem) -> dict[str, float | None]:
    """They are on the linear scale, whatever a parameter is estimated on."""
    key, column = "parameterId", "nominalValue"
    values: dict[str, float | None] = {}
    for table in problem.tables(problem.parameter_files, "parameter table", key, column):
        for row in table.rows:
            name, value = id_under(row, key), table.value(row, column)
            if isinstance(value, str):
                raise invalid(f"{row.place}: '{value}' under {column} is not a number.")
            enter(values, name, value, row)
    return values


def estimated_bounds(problem: PetabProblem) -> dict[str, tuple[float, float]]:
    """The range of each estimated parameter that has two finite bounds, on the linear scale."""
    key, columns = "parameterId", ("lowerBound", "upperBound")
    bounds = {}
    for table in problem.tables(
        problem.parameter_files, "parameter table", key, "estimate", *columns
    ):
        for row in table.rows:
            # No value rests on these cells, so one that is unreadable does not refuse the problem.
            with suppress(UnreadableError):
                flag = str(table.value(row, "estimate")).lower()
                low, high = (table.value(row, column) for column in columns)
                are_numbers = isinstance(low, float) and isinstance(high, float)
                if flag in ("1.0", "true") and are_numbers:
                    ends = float(low or 0), float(high or 0)
                    if -math.inf < ends[0] < ends[1] < math.inf:
                        bounds[row.cells[key]] = ends
    return bounds


class Conditions:
    """The conditions of one group of models, in `by_id`.

    `observed` has the ids that observables and measurements read, and `read` those that the cells
    of conditions do. `ignored` has a sentence on each part of a table that has no effect.
    """

    def __init__(
        self, problem: PetabProblem, group: Group, nominal: dict[str, float | None]
    ) -> None:
        self._problem, self._group, self.nominal = problem, group, nominal
        files = group.models().items()
        self.models = {name: ModelIds.of(problem.read(file, "model")) for name, file in files}
        self.ignored: list[str] = []
        self.read: set[str] = set()
        self.by_id: dict[str, Condition] = {}
        self.observed = self._ids_under(group.observable_files, "observable table", "formula")
        self.observed |= self._ids_under(group.measurement_files, "measurement table", "parameters")
        self._ids = {name for ids in self.models.values() for name in ids.quantities}
        self._mapped_at: dict[str, str] = {}
        self.mapping = self._mapping()
        self._ids |= {*nominal, *self.mapping, *self.observed}
        self._read_conditions()
        self._check_mapping()

    def in_a_model(self, name: str) -> bool:
        return any(name in ids for ids in self.models.values())

    def _ids_under(self, files: Files, what: str, ending: str) -> set[str]:
        """The ids in the columns whose names end so. No value depends on these tables' form."""
        texts = []
        for file in listed(files):
            data = self._problem.read(file, what)
            try:
                rows = Table(file, data, "observableId", ()).rows
            except UnreadableError:
                texts.append(decode(data, partial=True))
                continue
            texts += {c for row in rows for k, c in row.cells.items() if k.lower().endswith(ending)}
        return ids_in(";".join(texts))

    def _mapping(self) -> dict[str, str]:
        key, column = "petabEntityId", "modelEntityId"
        mapping: dict[str, str] = {}
        for table in self._problem.tables(self._group.mapping_files, "mapping table", key, column):
            for row in table.rows:
                self._mapped_at[row.cells[key]] = row.place
                if table.value(row, column, self._ids) is not None:
                    enter(mapping, id_under(row, key), row.cells[column], row)
                elif row.cells[key] and not row.cells.get("name"):
                    # With a name, the line is there to give that name.
                    self.ignored.append(f"{row.place} maps '{row.cells[key]}' to no id.")
        return mapping

    def _check_mapping(self) -> None:
        targets = {name for condition in self.by_id.values() for name in condition.changes}
        others = {name for ids in self.models.values() for name in ids.others}
        for key, name in self.mapping.items():
            if self.in_a_model(name) or name == key:
                continue
            message = f"{self._mapped_at[key]} maps '{key}' to '{name}', which is no quantity"
            if self.nominal.get(key) is not None or name in targets:
                raise invalid(f"{message} of the model, and a table gives it a value.")
            if name not in others:
                self.ignored.append(f"{message} of the model.")

    def _read_conditions(self) -> None:
        is_wide = self._problem.version == 1
        required = () if is_wide else ("targetId", "targetValue")
        files, columns = self._group.condition_files, ("conditionId", "conditionName", *required)
        for table in self._problem.tables(files, "condition table", *columns):
            table.require(*required)
            wide = self._wide_targets(table) if is_wide else {}
            for row in table.rows:
                condition = self.by_id.setdefault(id_under(row, "conditionId"), Condition())
                condition.name = condition.name or row.cells.get("conditionName", "")
                for target, column in wide.items() if is_wide else _long_target(row):
                    if (value := self._cell(table, row, column)) is not None:
                        enter(condition.changes, self.mapping.get(target, target), value, row)
                    elif not is_wide:
                        message = f"{row.place} has no targetValue, so it does not set '{target}'."
                        condition.ignored.append(message)

    def _wide_targets(self, table: Table) -> dict[str, str]:
        """The column for each id that a table of format 1 sets. One of plain remarks sets none."""
        targets = {}
        for column in table.columns:
            if column in ("", "conditionId", "conditionName"):
                continue
            fitting = {column} & self._ids or {i for i in self._ids if i.lower() == column.lower()}
            values = [table.value(row, column, self._ids) for row in table.rows]
            has_values = any(isinstance(value, float) or value in self._ids for value in values)
            if fitting or has_values or self.in_a_model(column):
                target = fitting.pop() if len(fitting) == 1 else column
                targets[column if target in table.columns else target] = column
            elif any(values):
                self.ignored.append(f"The column '{column}' of {table.name} is taken as remarks.")
        return targets

    def _cell(self, table: Table, row: Row, column: str) -> float | str | None:
        value = table.value(row, column, self._ids)
        if isinstance(value, str):
            if self._problem.version == 1 and not _is_id(value):
                raise invalid(
                    f"{row.place}: '{value}' under {column} is neither a number nor an id."
                )
            self.read |= ids_in(value)
        return value


def _long_target(row: Row) -> Iterator[tuple[str, str]]:
    """What a row of format 2 sets, if anything, and the column of its value."""
    if row.cells["targetId"] or row.cells["targetValue"]:
        yield id_under(row, "targetId"), "targetValue"


def _is_id(text: str) -> bool:
    return import_extra("petab.v1", "petab").is_valid_identifier(text)


def id_under(row: Row, column: str) -> str:
    if not _is_id(row.cells[column]):
        raise invalid(f"{row.place}: '{row.cells[column]}' under {column} is not an id.")
    return row.cells[column]


def enter(values: dict[str, V], key: str, value: V, row: Row) -> None:
    if values.setdefault(key, value) != value:
        raise invalid(f"{row.place} gives '{key}' a second value: {value} after {values[key]}.")
