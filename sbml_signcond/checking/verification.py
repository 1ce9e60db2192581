"""Checking result files and report folders, with no access to the search that made them."""

import csv
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.checking.audit import Audit, Place
from sbml_signcond.errors import UnreadableError, UsageError
from sbml_signcond.inputs.discovery import absolute
from sbml_signcond.inputs.names import model_name
from sbml_signcond.presentation.text import one_line
from sbml_signcond.presentation.wording import counted
from sbml_signcond.proofs.claims import MALFORMED, Claim, FaultError, attempt
from sbml_signcond.result import Result

Item = str | os.PathLike[str] | Result | Mapping[str, object]
_MARKS = {True: "ok", False: "FAILED", None: "not checked"}


@dataclass(frozen=True, repr=False)
class Verification:
    """What `verify` found. It is true if no claim failed, and printing it lists all claims.

    Attributes
    ----------
    claims
        For each result, by its path or its model's name, the list of its claims. Each has a `name`,
        a `detail` on its check, and `ok`: True, False, or None if it was not checked.

    Examples
    --------
    >>> from sbml_signcond import analyze, read_antimony, verify
    >>> result = analyze(read_antimony("A -> B; k*A; B -> A; l*B; k = 1; l = 2; A = 3; B = 0"))
    >>> (claims,) = verify(result).claims.values()
    >>> [claim.ok for claim in claims if claim.name == "deficiency_zero"]
    [True]
    """

    claims: dict[str, list[Claim]]

    @property
    def failures(self) -> list[tuple[str, Claim]]:
        """Each claim that failed, with the path or name of its result."""
        return [(name, c) for name, claims in self.claims.items() for c in claims if c.ok is False]

    @property
    def ok(self) -> bool:
        """Whether no claim failed. Claims that were not checked do not count against it."""
        return not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def _headline(self) -> str:
        checked = sum(c.ok is not None for claims in self.claims.values() for c in claims)
        outcome = f"{len(self.failures)} FAILED" if self.failures else "all passed"
        skipped = sum(map(len, self.claims.values())) - checked
        if skipped:
            outcome += f"; {skipped} not checked"
        return f"{counted(checked, 'check')}, {outcome}"

    def summary(self) -> str:
        """A line for each failure, and a last line with the numbers of checks."""
        lines = [f"FAILED: {name}: {c.name}: {c.detail}" for name, c in self.failures]
        return "\n".join(map(one_line, [*lines, f"{self._headline()}."]))

    def __str__(self) -> str:
        lines = []
        for name, claims in self.claims.items():
            lines += [name, *(f"  {_MARKS[c.ok]}: {c.name}: {c.detail}" for c in claims)]
        end = self.summary() if len(self.claims) > 1 else f"{self._headline()}."
        return "\n".join([*map(one_line, lines), end])

    def __repr__(self) -> str:
        return f"<Verification: {self._headline()}>"


def verify(
    paths: Item | Iterable[Item],
    *,
    smtlib: str | os.PathLike[str] | None = None,
    timeout: float | None = 60,
    progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """Check the evidence in results, without the searches that found it.

    If a result's SBML file is at hand, it is read again and compared with the result.

    Parameters
    ----------
    paths
        A result file, a report folder, a `Result` or its dictionary, or several of these.
    smtlib
        A folder for the formulas that cvc5 refutes, so that another solver can be asked.
    timeout
        Seconds for each result, or None for no limit. A check that runs out of time fails.
    progress
        Called after each result with the number done and the number of all.

    Returns
    -------
    Verification
        The claims of each result. A false claim is listed there, and raises nothing.

    Raises
    ------
    SigncondError
        If nothing is given, or if a folder holds no results or a table that cannot be read.

    Examples
    --------
    >>> from sbml_signcond import analyze, read_antimony, verify
    >>> result = analyze(read_antimony("A -> B; k*A; B -> A; l*B; k = 1; l = 2; A = 3; B = 0"))
    >>> verify(result).ok
    True
    >>> forged = result.to_dict() | {"verdict": "multiple"}
    >>> sorted(claim.name for _, claim in verify(forged).failures)
    ['always_stable', 'count_complete', 'digest', 'verdict']
    """
    single = isinstance(paths, str | Mapping) or not isinstance(paths, Iterable)
    given: list[Any] = [paths] if single else list(paths)  # type: ignore[arg-type]
    if not given:
        raise UsageError("Name a result file or a report folder to verify.")
    tasks = [task for item in given for task in _tasks(item)]
    found: dict[str, list[Claim]] = {}
    for done, (name, load, place) in enumerate(tasks, 1):
        with deadline.limit(timeout), deep_recursion():
            claims = _claims(load, place, Path(smtlib) if smtlib else None)
        found.setdefault(name, []).extend(claims)
        if progress is not None:
            progress(done, len(tasks))
    return Verification(found)


_Task = tuple[str, Callable[[], object], Place]


def _tasks(item: Item) -> Iterator[_Task]:
    if isinstance(item, Result | Mapping):
        data = item.to_dict() if isinstance(item, Result) else dict(item)
        yield str(data.get("model")), lambda: data, Place()
        return
    path = absolute(item)
    if not path.is_dir():
        yield str(path), partial(_read, path), Place(path.parent)
        return
    folder = path / "results" if (path / "results").is_dir() else path
    rows = _table(path / "models.csv") if folder != path else {}
    files = {file.stem: file for file in folder.glob("*.json") if not file.name.startswith(".")}
    if not files and not rows:
        raise UnreadableError(f"{path} holds no result files.", "not_found")
    for name in sorted({*files, *rows}):
        file = files.get(name, folder / f"{model_name(name)}.json")
        yield str(file), partial(_read, file), Place(folder, rows.get(name))


def _table(path: Path) -> dict[str, dict[str, str]]:
    if not path.is_file():
        return {}
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            return {row["model"].removeprefix("'"): row for row in csv.DictReader(stream)}
    except (OSError, csv.Error, *MALFORMED) as error:
        raise UnreadableError(f"{path} is not a report's table: {error!r}.") from None


def _read(path: Path) -> object:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise FaultError(f"it cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise FaultError(
            f"it is not JSON, as results of analyze --json and report are: {error}"
        ) from None


def _claims(load: Callable[[], object], place: Place, smtlib: Path | None) -> list[Claim]:
    claims: list[Claim] = []

    def check_all() -> str:
        claims.extend(Audit(load(), place, smtlib).claims())
        return ""

    whole = attempt("file", check_all)
    return claims if whole.ok else [*claims, whole]
