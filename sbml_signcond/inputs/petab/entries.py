"""A problem's rows: one for each model and condition, and for each period of an experiment."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from sbml_signcond.base.source import Changes, Period, Remark, Tabled
from sbml_signcond.inputs.entry import ModelEntry
from sbml_signcond.inputs.petab import some
from sbml_signcond.inputs.petab.conditions import Conditions, estimated_bounds, nominal_values
from sbml_signcond.inputs.petab.experiments import Experiment, experiments
from sbml_signcond.inputs.petab.ids import ids_in
from sbml_signcond.inputs.petab.problem import PetabProblem


def entries(problem: PetabProblem) -> list[ModelEntry]:
    """A problem without conditions has an entry at its nominal values."""
    nominal = nominal_values(problem)
    found: list[ModelEntry] = []
    several = sum(len(group.models()) for group in problem.groups) > 1
    for group in problem.groups:
        tables = Conditions(problem, group, nominal)
        planned = experiments(problem, group, tables.by_id)
        for name, file in group.models().items():
            rows = _Rows(problem, tables, name, file, several)
            found += rows.of_conditions()
            for key, experiment in planned.items():
                found += rows.of_experiment(key, experiment)
    return found


class _Rows:
    """Those of one model. Where there are `several`, each row has the model's name too."""

    def __init__(
        self, problem: PetabProblem, tables: Conditions, model: str, file: str, several: bool
    ) -> None:
        self._tables, self._model, self._several = tables, model, several
        self._ids, self._is_wide = tables.models[model], problem.version == 1
        self._location = problem.location(file, "model")
        given = {key: value for key, value in tables.nominal.items() if value is not None}
        mapped = {tables.mapping[key]: x for key, x in given.items() if key in tables.mapping}
        self._nominal = given | mapped
        self._estimated = estimated_bounds(problem)
        self._whole = replace(
            problem.entry,
            content=partial(problem.read, file, "model"),
            model=PetabProblem.title(problem.entry),
            tabled=Tabled(self._location, self._nominal, {}, bounds=self._bounds([])),
            remarks=(*self._remarks(), *_ignored([*problem.ignored, *tables.ignored])),
            size=len(problem.read(file, "model")),
        )

    def of_conditions(self) -> Iterator[ModelEntry]:
        if not self._tables.by_id:
            yield self._whole.for_part(self._model) if self._several else self._whole
        for key, condition in self._tables.by_id.items():
            entry = self._entry(key, [key])
            entry.part += (condition.name,)
            entry.tabled = self._tabled(condition.changes)
            yield entry

    def of_experiment(self, name: str, experiment: Experiment) -> Iterator[ModelEntry]:
        if experiment.fault is not None:
            yield replace(self._entry(name, []), content=experiment.fault, experiment=name)
            return
        times = sorted(experiment.steps)
        periods = [Period(time, experiment.steps[time].changes) for time in times]
        applied: list[str] = []
        for place, (time, changes) in enumerate(periods):
            applied += experiment.steps[time].conditions
            if self._is_wide and time == -math.inf:
                # A pre-equilibration of format 1 is one condition, which has its row.
                continue
            entry = self._entry(name if self._is_wide else f"{name}@{_clock(time)}", applied)
            entry.experiment, entry.tabled = name, self._tabled(changes, time, periods[:place])
            entry.remarks += (_period_remark(name, experiment, time),)
            if time == times[-1]:
                entry.part += (name,)
            yield entry

    def _entry(self, key: str, conditions: Iterable[str]) -> ModelEntry:
        entry = self._whole.for_part(f"{self._model}.{key}" if self._several else key)
        entry.part += (key,)
        by_id = self._tables.by_id
        entry.remarks += _ignored([text for name in conditions for text in by_id[name].ignored])
        return entry

    def _tabled(
        self, changes: Changes, time: float | None = None, earlier: Sequence[Period] = ()
    ) -> Tabled:
        every = [*(period.changes for period in earlier), changes]
        targets = {name for given in every for name in given}
        mapping, bounds = self._tables.mapping, self._bounds(every)

        def filled(cell: float | str) -> float | str:
            """The nominal value of an id that the cell names, unless a change replaces that."""
            if isinstance(cell, str) and mapping.get(cell, cell) not in targets:
                return self._nominal.get(cell, cell)
            return cell

        every = [{name: filled(cell) for name, cell in given.items()} for given in every]
        cells = [value for given in every for value in given.values() if isinstance(value, str)]
        read = {name for cell in cells for name in ids_in(cell)}
        open_ids = (n for n in sorted(read) if n not in self._nominal or mapping.get(n) in targets)
        aliases = {name: mapping[name] for name in open_ids if name in mapping}
        read |= set(aliases.values())
        foreign = set(filter(self._is_foreign, targets))
        *before, own = [{k: v for k, v in g.items() if k not in foreign - read} for g in every]
        return Tabled(
            self._location,
            self._nominal,
            own,
            time,
            tuple(Period(period.time, g) for period, g in zip(earlier, before, strict=True)),
            aliases,
            tuple(sorted(foreign & read)),
            self._is_wide,
            bounds,
        )

    def _bounds(self, every: Sequence[Changes]) -> dict[str, tuple[float, float]]:
        """The ranges of the model's ids that are estimated, or set to an estimated parameter.

        A parameter that gives several values is left out, since ranges would move them apart.
        """
        mapping = self._tables.mapping
        cells: dict[str, float | str] = {mapping.get(key, key): key for key in self._estimated}
        cells = {name: key for name, key in cells.items() if name in self._ids}
        for changes in every:
            cells |= changes
        texts = {name: cell for name, cell in cells.items() if isinstance(cell, str)}
        uses = Counter(key for cell in texts.values() for key in ids_in(cell))
        return {
            name: self._estimated[cell]
            for name, cell in texts.items()
            if name in self._ids and cell in self._estimated and uses[cell] == 1
        }

    def _is_foreign(self, name: str) -> bool:
        """The tables may also set what only observables, other cells or other models read."""
        tables = self._tables
        is_read = name in tables.observed or name in tables.read or tables.in_a_model(name)
        return is_read and name not in self._ids

    def _remarks(self) -> Iterator[Remark]:
        tables = self._tables
        own = {key for key in tables.nominal if tables.mapping.get(key, key) in self._ids}
        if unset := [key for key, value in tables.nominal.items() if value is None and key in own]:
            message = f"The parameter table has no nominalValue for {some(unset)}"
            yield Remark("petab_no_nominal", f"{message}, so the SBML file's own values are used.")
        used = own | tables.observed | tables.read
        if (unused := [key for key in tables.nominal if key not in used]) and not self._several:
            message = f"Nothing in the problem reads {some(unused)} of the parameter table."
            yield Remark("petab_unused", f"{message} Check the spelling.")


def _ignored(sentences: list[str]) -> tuple[Remark, ...]:
    distinct = list(dict.fromkeys(sentences))
    if len(distinct) > 5:
        distinct[4:] = [f"There are {len(distinct) - 4} more of these."]
    return (Remark("petab_ignored", " ".join(distinct)),) if distinct else ()


def _clock(time: float) -> str:
    return repr(time).removesuffix(".0")


def _period_remark(name: str, experiment: Experiment, time: float) -> Remark:
    times, conditions = sorted(experiment.steps), experiment.steps[time].conditions
    place = times.index(time)
    which = "the pre-equilibration" if time == -math.inf else f"the period from time {_clock(time)}"
    applies = some(conditions) if conditions else "no condition"
    message = f"This is {which} of the experiment '{name}', which applies {applies}"
    if earlier := [c for before in times[:place] for c in experiment.steps[before].conditions]:
        message += f" after {some(earlier)}"
    if math.isfinite(time) and time != times[-1]:
        message += f". It is analysed as if it did not end at time {_clock(times[place + 1])}"
    return Remark("petab_period", f"{message}.")
