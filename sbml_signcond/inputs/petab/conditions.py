"""The values that a problem's tables give, as one entry for each model and condition."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from sbml_signcond.errors import import_extra
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.entry import Entry
from sbml_signcond.inputs.petab import invalid
from sbml_signcond.inputs.petab.problem import Files, Group, Problem, listed
from sbml_signcond.inputs.petab.tables import Row, Table
from sbml_signcond.source import Remark, Tabled

V = TypeVar("V")


@dataclass
class _Condition:
    name: str = ""
    changes: dict[str, float | str] = field(default_factory=dict)


def entries(problem: Problem) -> list[Entry]:
    """A problem without conditions gives one entry, at its nominal values."""
    tables = _Tables(problem)
    return [entry for group in problem.groups for entry in tables.entries(group)]


class _Tables:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.petab = import_extra("petab.v1", "petab")
        self.nominal = self._nominal()
        self.several = sum(len(group.models()) for group in problem.groups) > 1

    def entries(self, group: Group) -> Iterator[Entry]:
        problem, mapping = self.problem, self._mapping(group)
        models = {name: self._words(file, "model") for name, file in group.models().items()}
        # The tables may also set what only the observables and measurements read.
        elsewhere = self._words(group.observable_files, "observable table")
        elsewhere |= self._words(group.measurement_files, "measurement table")
        elsewhere |= self._words(group.experiment_files, "experiment table")
        conditions = self._conditions(group, elsewhere.union(mapping, *models.values()))
        read = self._words(group.condition_files, "condition table")
        known = elsewhere.union(read, mapping, *models.values())
        nominal = {key: value for key, value in self.nominal.items() if value is not None}
        nominal |= {mapping[key]: value for key, value in nominal.items() if key in mapping}
        for name, file in group.models().items():
            whole = replace(
                problem.entry,
                content=partial(problem.read, file, "model"),
                model=Problem.title(problem.entry),
                tabled=Tabled(problem.location(file, "model"), nominal, {}),
                remarks=tuple(self._remarks(models[name], known)),
                size=len(problem.read(file, "model")),
            )
            foreign = elsewhere.union(*models.values()) - models[name]
            if not conditions:
                yield whole.for_part(name) if self.several else whole
            for key, condition in conditions.items():
                changes = {mapping.get(k, k): value for k, value in condition.changes.items()}
                own = {k: value for k, value in changes.items() if k not in foreign}
                entry = whole.for_part(f"{name}.{key}" if self.several else key)
                entry.part += (key, condition.name)
                entry.tabled = Tabled(problem.location(file, "model"), nominal, own)
                yield entry

    def _remarks(self, words: set[str], known: set[str]) -> Iterator[Remark]:
        if unset := [key for key, value in self.nominal.items() if value is None and key in words]:
            message = f"The parameter table has no nominalValue for {_some(unset)}"
            yield Remark("petab_no_nominal", f"{message}, so the SBML file's own values are used.")
        # Flattening a comp model joins ids by two underscores.
        unused = [
            key for key in self.nominal if key not in known and key.split("__")[0] not in words
        ]
        if unused and not self.several:
            message = f"Nothing in the problem reads {_some(unused)} of the parameter table."
            yield Remark("petab_unused", f"{message} Check the spelling.")

    def _tables(self, files: Files, what: str, key: str, *known: str) -> Iterator[Table]:
        for file in listed(files):
            yield Table(file, self.problem.read(file, what), key, known)

    def _words(self, files: Files, what: str) -> set[str]:
        texts = (decode(self.problem.read(file, what), partial=True) for file in listed(files))
        return {word for text in texts for word in re.findall(r"\w+", text)}

    def _id(self, row: Row, column: str) -> str:
        if not self.petab.is_valid_identifier(row.cells[column]):
            raise invalid(f"{row.place}: '{row.cells[column]}' under {column} is not an id.")
        return row.cells[column]

    def _nominal(self) -> dict[str, float | None]:
        """Nominal values are on the linear scale, whatever a parameter is estimated on."""
        key, column = self.petab.PARAMETER_ID, self.petab.NOMINAL_VALUE
        values: dict[str, float | None] = {}
        for table in self._tables(self.problem.parameter_files, "parameter table", key, column):
            for row in table.rows:
                name, value = self._id(row, key), table.value(row, column)
                if isinstance(value, str):
                    raise invalid(f"{row.place}: '{value}' under {column} is not a number.")
                _enter(values, name, value, row)
        return values

    def _mapping(self, group: Group) -> dict[str, str]:
        key, column = self.petab.PETAB_ENTITY_ID, self.petab.MODEL_ENTITY_ID
        mapping: dict[str, str] = {}
        for table in self._tables(group.mapping_files, "mapping table", key, column):
            for row in table.rows:
                if table.value(row, column) is not None:
                    _enter(mapping, self._id(row, key), row.cells[column], row)
        return mapping

    def _conditions(self, group: Group, words: set[str]) -> dict[str, _Condition]:
        key, name = self.petab.CONDITION_ID, self.petab.CONDITION_NAME
        long: tuple[str, ...] = ()
        if self.problem.version == 2:
            columns = import_extra("petab.v2.C", "petab")
            long = (columns.TARGET_ID, columns.TARGET_VALUE)
        found: dict[str, _Condition] = {}
        for table in self._tables(group.condition_files, "condition table", key, name, *long):
            table.require(*long)
            wide = {} if long else self._wide_targets(table, words)
            for row in table.rows:
                condition = found.setdefault(self._id(row, key), _Condition())
                condition.name = condition.name or row.cells.get(name, "")
                for target, column in self._long_target(row, *long) if long else wide.items():
                    if (value := self._change(table, row, column)) is not None:
                        _enter(condition.changes, target, value, row)
        return found

    def _long_target(self, row: Row, target: str, column: str) -> list[tuple[str, str]]:
        """What a row of format 2 sets, if anything, and the column of its value."""
        return [(self._id(row, target), column)] if row.cells[target] or row.cells[column] else []

    def _wide_targets(self, table: Table, words: set[str]) -> dict[str, str]:
        """The column for each id that a table of format 1 sets. One of plain remarks sets none."""
        targets = {}
        for column in table.columns:
            if column in ("", self.petab.CONDITION_ID, self.petab.CONDITION_NAME):
                continue
            fitting = {column} & words or {w for w in words if w.lower() == column.lower()}
            values = (table.value(row, column) for row in table.rows)
            if fitting or any(
                isinstance(v, float) or v in self.nominal or v in words for v in values
            ):
                target = fitting.pop() if len(fitting) == 1 else column
                targets[column if target in table.columns else target] = column
        return targets

    def _change(self, table: Table, row: Row, column: str) -> float | str | None:
        cell = row.cells[column]
        if (nominal := self.nominal.get(cell)) is not None:
            return nominal
        value = table.value(row, column)
        is_formula = isinstance(value, str) and not self.petab.is_valid_identifier(value)
        if is_formula and self.problem.version == 1:
            raise invalid(f"{row.place}: '{cell}' under {column} is neither a number nor an id.")
        return value


def _enter(values: dict[str, V], key: str, value: V, row: Row) -> None:
    if values.setdefault(key, value) != value:
        raise invalid(f"{row.place} gives '{key}' a second value: {value} after {values[key]}.")


def _some(ids: list[str]) -> str:
    more = f" and {len(ids) - 4} more" if len(ids) > 4 else ""
    return ", ".join(f"'{name}'" for name in ids[:4]) + more
