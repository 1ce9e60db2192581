"""Files that stand for several rows: PEtab problems, and Antimony with several models."""

import os
import re
from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from sbml_signcond.base.source import Remark
from sbml_signcond.errors import SigncondError, UnreadableError, UsageError, option
from sbml_signcond.inputs import antimony, kinds, names
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.entry import ModelEntry


def rows(entries: list[ModelEntry]) -> list[ModelEntry]:
    """Choose the rows of a report from the entries of each file.

    A PEtab problem stands for its files, except for a model that is named itself.
    """
    found: list[ModelEntry] = []
    used: set[str] = set()
    for entry in entries:
        if entry.kind == kinds.PETAB:
            found += _conditions(entry, used)
        else:
            found += _modules(entry) if entry.kind == kinds.ANTIMONY else [entry]
    return [e for e in found if _posix(e.path) not in used or (e.named and e.kind == kinds.SBML)]


def _posix(path: str) -> str:
    return path.replace(os.sep, "/")


def _conditions(entry: ModelEntry, used: set[str]) -> list[ModelEntry]:
    from sbml_signcond.inputs.petab.entries import entries
    from sbml_signcond.inputs.petab.problem import PetabProblem

    try:
        problem = PetabProblem(entry)
        root = _posix(entry.path).removesuffix(entry.location)
        used.update(root + location for location in problem.locations())
        return entries(problem)
    except SigncondError as error:
        failure = UnreadableError(error.message, error.code)
        return [replace(entry, content=failure, model=PetabProblem.title(entry))]


def _modules(entry: ModelEntry) -> list[ModelEntry]:
    try:
        modules = antimony.independent_models(entry.read())
    except UnreadableError:
        modules = []
    return [entry.for_part(name) for name in modules] if len(modules) > 1 else [entry]


def default(entries: list[ModelEntry]) -> ModelEntry:
    """The row that `analyze` takes among those of one file."""
    *others, last = entries
    if last.kind != kinds.ANTIMONY:
        raise UnreadableError(
            f"The PEtab problem has {_choices(entries)}. Choose one "
            f"with {option('condition', 'ID')}, or use report (survey in Python) for all of them.",
            "several_models",
        )
    taken = "the one outside any 'model ... end'" if last.part[0] == antimony.OUTSIDE else None
    message = (
        f"The file holds {len(entries)} independent models, and this is "
        f"{taken or repr(last.part[0])}, not {_listed(others)}."
    )
    if file := os.path.basename(last.path.rpartition("!/")[0]):
        message += f" A report has all; or name one, as in '{file}!/{others[0].part[0]}'."
    return replace(last, remarks=(*last.remarks, Remark("one_of_several", message)))


def sole_condition(entries: list[ModelEntry]) -> ModelEntry | None:
    """The row of a PEtab problem that has at most one condition beside its experiments."""
    periods = [entry for entry in entries if entry.experiment]
    others = [entry for entry in entries if not entry.experiment]
    if not periods or len(others) != 1 or len({entry.location for entry in entries}) > 1:
        return None
    (sole,) = others
    if all(_is_just(period, sole) for period in periods):
        return sole
    taken = f"the condition '{sole.part[0]}' alone" if sole.part else "the model at nominal values"
    message = (
        f"This is {taken}. The problem also has {_choices(periods)}, which a report includes "
        "and --condition takes."
    )
    return replace(sole, remarks=(*sole.remarks, Remark("one_of_several", message)))


def _is_just(period: ModelEntry, condition: ModelEntry) -> bool:
    first, second = period.tabled, condition.tabled
    return bool(first and second and not first.earlier and first.changes == second.changes)


def condition(entries: list[ModelEntry], wanted: str) -> ModelEntry:
    """The row with this id, or else the last period of this experiment, or a condition by name."""
    problems = [entry for entry in entries if entry.kind == kinds.PETAB]
    if not problems:
        raise UsageError(f"{option('condition')} is for a PEtab problem, and this input is none.")
    conditions = [entry for entry in problems if entry.part]
    if not conditions and isinstance(problems[0].content, UnreadableError):
        return problems[0]
    by_id = [entry for entry in conditions if entry.part[0] == wanted]
    fitting = (
        by_id
        or [entry for entry in conditions if entry.experiment and wanted in entry.part]
        or [entry for entry in conditions if wanted in entry.part]
    )
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        if len({entry.part[0] for entry in fitting}) > 1:
            raise UsageError(f"'{wanted}' fits several conditions. Use an id: {_listed(fitting)}.")
        shown = ", ".join(entry.path for entry in fitting[:3])
        raise UsageError(
            f"'{wanted}' fits {len(fitting)} conditions. Name one by its path: {shown}."
        )
    ids = [entry.part[0] for entry in conditions]
    ids += [entry.experiment for entry in conditions if entry.experiment]
    close = get_close_matches(wanted, dict.fromkeys(ids), 3)
    advice = f"Did you mean {' or '.join(close)}?" if close else f"It has {_choices(conditions)}."
    what = "condition or experiment" if any(e.experiment for e in conditions) else "condition"
    raise UsageError(f"In {option('condition')}: the problem has no {what} '{wanted}'. {advice}")


def _choices(entries: list[ModelEntry]) -> str:
    """The rows of a PEtab problem, as in `2 conditions (a, b) and 1 experiment period (e@0)`."""
    groups = {
        "condition": [entry for entry in entries if not entry.experiment],
        "experiment period": [entry for entry in entries if entry.experiment],
    }
    phrases = [
        f"{len(group)} {noun if len(group) == 1 else noun + 's'} ({_listed(group)})"
        for noun, group in groups.items()
        if group
    ]
    return " and ".join(phrases) or "none"


def _listed(entries: list[ModelEntry]) -> str:
    ids = [entry.part[0] for entry in entries]
    shown = [*ids[:8], "..."] if len(ids) > 8 else ids
    return ", ".join(shown) or "none"


def problems_in(folder: Path) -> dict[str, bytes]:
    """The beginning of each PEtab YAML file in this very folder, by its name."""
    found = {}
    try:
        for name in sorted(filter(names.is_yaml, os.listdir(folder))):
            if os.path.isfile(folder / name) and os.access(folder / name, os.R_OK):
                with open(folder / name, "rb") as stream:
                    found[name] = stream.read(kinds.HEAD_BYTES)
    except OSError:
        pass
    return {name: head for name, head in found.items() if kinds.of_bytes(head) == kinds.PETAB}


def hinted(entries: list[ModelEntry]) -> list[ModelEntry]:
    """The entries, with a remark on each SBML file that a PEtab problem beside it names."""
    problems: dict[str, dict[str, bytes]] = defaultdict(dict)
    for entry in entries:
        folder, _, name = _posix(entry.path).rpartition("/")
        if entry.kind == kinds.SBML and folder not in problems:
            problems[folder] = problems_in(Path(f"{folder}/"))
        elif entry.kind == kinds.PETAB and not os.path.exists(entry.path):
            problems[folder][name] = entry.read()[: kinds.HEAD_BYTES]
    for entry in entries:
        folder, _, name = _posix(entry.path).rpartition("/")
        for yaml, head in problems[folder].items() if entry.kind == kinds.SBML else ():
            if re.search(rf"(?<![\w.-]){re.escape(name)}(?![\w.-])", decode(head, partial=True)):
                message = (
                    f"This file belongs to the PEtab problem {yaml} beside it, whose tables were "
                    f"not read. Its own values may be placeholders: analyse {yaml} instead."
                )
                entry.remarks = (Remark("petab_beside", message),)
    return entries
