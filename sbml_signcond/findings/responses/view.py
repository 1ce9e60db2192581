"""Shows what rises and what falls with each value, and the sensitivities at the stored ones."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.responses.evidence import ResponseProofs, Sensitivities
from sbml_signcond.findings.view import LongTable, View
from sbml_signcond.presentation.blocks import AnyBlock, DataTable, Paragraph, Section, table
from sbml_signcond.presentation.detail import FULL, USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import STRUCTURAL, proviso
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

_MOST_COLUMNS = 40
_WORDS = {"+": "rises", "-": "falls", "0": "stays"}
_LONG_COLUMNS = {
    "model": "string",
    "raised": "string",
    "raised_kind": "string",
    "target": "string",
    "target_kind": "string",
    "response": "string",
    "adapts": "boolean",
    "state": "Int64",
    "sensitivity_as_stored": "Float64",
}


def _variables(record: Record) -> list[str]:
    return [item.id for item in record.network.species] if record.network else []


def _coefficient(found: Sensitivities, name: str, key: str, of_flux: bool = False) -> float | None:
    row = (found.fluxes if of_flux else found.variables).get(name)
    return None if row is None or key in found.zero_here else row.get(key, 0.0)


class _ResponseWording:
    """The sentences and tables of one record that has responses."""

    def __init__(self, record: Record, proofs: ResponseProofs, detail: Detail) -> None:
        self._record, self._proofs, self._detail = record, proofs, detail
        self._table, self._names = record.responses or {}, Names(record)
        self._variables = _variables(record)

    def _raised(self, name: str) -> str:
        return (
            f"initial {self._names.of(name)}" if name in self._variables else self._names.of(name)
        )

    def _listed(self, names: list[str]) -> str:
        most = 2 * self._detail.names
        rest = [f"{len(names) - most} more"] if len(names) > most else []
        return ", ".join([*map(self._raised, names[:most]), *rest])

    def coverage(self) -> str:
        """Where the signs hold."""
        record, scope = self._record, self._proofs.scope
        text = "at every stable positive steady state"
        if "domain" in record.notes:
            text += " in the domain"
        text += f"{proviso(record)}, for all totals and all positive values of the parameters"
        held = [key for key, why in scope.held.items() if why != STRUCTURAL] if scope else []
        if held:
            text += f" except {self._names.listed(held, self._detail.names)} (held as stored)"
        if "tied_numbers" in record.notes:
            text += ", with the numbers in the laws as written"
        return text

    def summary(self) -> Iterator[str]:
        record, proofs = self._record, self._proofs
        signs = [sign for row in self._table.values() for sign in row.values()]
        if proofs.why:
            yield f"No sign is claimed for all values: {proofs.why}."
        elif not signs:
            yield "The model has no free parameter and no conserved total to raise."
        elif not any(signs):
            yield f"None of {len(signs)} pairs of a value and a variable is shown to keep its sign."
        else:
            yield (
                f"Of {len(signs)} pairs of a raised value and a variable, the variable rises in "
                f"{signs.count('+')}, falls in {signs.count('-')} and stays in {signs.count('0')}. "
                f"This is proven {self.coverage()}."
            )
            has_one_branch = record.always_stable and record.verdict == "exactly_one"
            # The verdict may hold values that the signs leave free.
            if not (has_one_branch and record.scope == proofs.scope):
                yield (
                    "It is about small changes, along a branch of stable states. It says nothing "
                    "of a jump to another state, or of the mean over an oscillation."
                )
            if "amounts" in record.notes:
                yield "In a changing compartment it is about amounts, not concentrations."
        if proofs.stopped_early:
            yield f"The search stopped early. A larger {option('timeout')} may settle more."
        if proofs.unfollowed:
            listed = self._listed(proofs.unfollowed)
            yield f"No claim is made for {listed}: not all that is computed from them is followed."

    def adaptation(self, only: str | None) -> Iterator[str]:
        causes = {
            key: [name for name, keys in self._proofs.adapting.items() if key in keys]
            for key in self._variables
            if only in (None, key)
        }
        found = [f"{self._names.of(k)} to {self._listed(c)}" for k, c in causes.items() if c]
        if found:
            most = self._detail.names
            rest = [f"{len(found) - most} more variables"] if len(found) > most else []
            yield (
                "Perfect adaptation, in which a small step moves a variable at first, and it then "
                f"returns exactly: {'; '.join([*found[:most], *rest])}."
            )

    def one_variable(self, key: str) -> Iterator[str]:
        """What raises it and what lowers it."""
        subject = self._names.of(key)
        for sign, verb in (("+", "rises with"), ("-", "falls with"), ("0", "does not change with")):
            if names := [name for name, row in self._table.items() if row[key] == sign]:
                yield f"{subject} {verb}: {self._listed(names)}."
        unproven = [name for name, row in self._table.items() if row[key] is None]
        if unproven and not self._proofs.why:
            yield f"Not shown for all values: {self._listed(unproven)}."
        for found in self._proofs.sensitivities[: self._detail.parts]:
            known = [(x, name) for name in unproven if (x := _coefficient(found, name, key))]
            known.sort(key=lambda pair: -abs(pair[0]))
            if parts := [f"{self._raised(name)} {x:+.2g}" for x, name in known]:
                yield (
                    f"At the stored values only, in state {found.state}, the largest of their "
                    f"scaled sensitivities are (numerical): {', '.join(parts[: USUAL.names])}."
                )

    def short(self) -> Iterator[str]:
        yield from self.summary()
        shown = self._proofs.shown
        if shown in self._variables:
            yield from self.one_variable(shown)
        elif shown:
            yield f"{self._names.of(shown)} is no variable of the equations, and has no response."
        yield from self.adaptation(shown if shown in self._variables else None)

    def _columns(self, keys: list[str]) -> tuple[list[str], str]:
        """The first ones, led by the one that the user asked for; and what the caption adds."""
        keys = sorted(keys, key=lambda key: key != self._proofs.shown)
        cut = f" ({_MOST_COLUMNS} of {len(keys)} columns)" if len(keys) > _MOST_COLUMNS else ""
        return keys[:_MOST_COLUMNS], cut

    def _cell(self, name: str, key: str) -> str:
        if key in self._proofs.adapting.get(name, ()):
            return "adapts"
        if sign := self._table[name][key]:
            return _WORDS[sign]
        stored = (_coefficient(found, name, key) for found in self._proofs.sensitivities)
        numbers = [f"{x:+.2g}" if x else "0" for x in stored if x is not None]
        return f"? ({', '.join(numbers)})" if numbers else "?"

    def matrix(self) -> Iterator[AnyBlock]:
        keys, cut = self._columns(self._variables)
        heads = [("raised", "text"), *((self._names.of(key), "text") for key in keys)]
        rows = ([self._raised(n), *(self._cell(n, key) for key in keys)] for n in self._table)
        caption = f"What each variable does as one value is raised{cut}"
        yield table(caption, heads, rows, len(self._table), sortable=True)
        yield Paragraph(
            "A word is proven. ? means that no sign is: the number after it is the scaled "
            "sensitivity of each stable stored state, which is numerical and holds at the stored "
            "values only. What the file computes from a raised value follows it.",
            quiet=True,
        )

    def coefficients(self, found: Sensitivities, of_flux: bool) -> DataTable:
        every = found.reactions if of_flux else self._variables
        keys, cut = self._columns([key for key in every if key not in found.zero_here])
        heads = [("raised", "text"), *((self._names.of(key), "number") for key in keys)]
        rows = (
            [self._raised(name), *(f"{_coefficient(found, name, k, of_flux):.3g}" for k in keys)]
            for name in found.variables
        )
        caption = (
            f"Scaled control coefficients of {'fluxes' if of_flux else 'variables'} in state "
            f"{found.state}: numerical, at the stored values only{cut}"
        )
        return table(caption, heads, rows, len(found.variables), folded=True, sortable=True)


def _asked(record: Record) -> ResponseProofs:
    if record.responses is None or record.response_proofs is None:
        raise UsageError(f"This result has no responses. They need {option('responses')}.")
    return record.response_proofs


def _responses_frame(record: Record) -> "pandas.DataFrame":
    """A row for each raised value, and a column for each variable."""
    import pandas

    _asked(record)
    rows, keys = record.responses or {}, _variables(record)
    cells = [[row[key] for key in keys] for row in rows.values()]
    return pandas.DataFrame(cells, pandas.Index(list(rows), name="raised"), keys, dtype="string")


def _sensitivities_frame(record: Record) -> "pandas.DataFrame":
    """A row for each stable stored state and raised value; columns of variables, then fluxes."""
    import pandas

    states, keys = _asked(record).sensitivities, _variables(record)
    if not states:
        raise UsageError("There are no sensitivities: they need a stable, regular stored state.")
    columns = [(key, False) for key in keys] + [(key, True) for key in states[0].reactions]
    pairs = [(found, name) for found in states for name in found.variables]
    cells = [[_coefficient(found, name, *column) for column in columns] for found, name in pairs]
    labels = [(found.state, name) for found, name in pairs]
    index = pandas.MultiIndex.from_tuples(labels, names=["state", "raised"])
    return pandas.DataFrame(cells, index, [key for key, _ in columns], dtype=float)


def _long_rows(record: Record) -> Iterator[tuple[Any, ...]]:
    """One for each pair and each stable stored state. Signs are words, which no sheet computes."""
    proofs = record.response_proofs or ResponseProofs()
    for name, row in (record.responses or {}).items():
        lead = (record.model, name, "initial_value" if name in row else "parameter")
        for key, sign in row.items():
            adapts = key in proofs.adapting.get(name, ()) or None
            claim = (*lead, key, "variable", sign and _WORDS[sign], adapts)
            stored = [(s.state, _coefficient(s, name, key)) for s in proofs.sensitivities]
            yield from ((*claim, *pair) for pair in stored)
            if not stored:
                yield (*claim, None, None)
        for found in proofs.sensitivities:
            for key in found.reactions:
                if (x := _coefficient(found, name, key, of_flux=True)) is not None:
                    yield (*lead, key, "flux", None, None, found.state, x)


class ResponsesView(View):
    frames = {"responses": _responses_frame, "sensitivities": _sensitivities_frame}  # noqa: RUF012
    tables = {"responses": LongTable(_LONG_COLUMNS, _long_rows, "responses")}  # noqa: RUF012

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if proofs := record.response_proofs:
            texts = list(_ResponseWording(record, proofs, FULL if detail.full else USUAL).short())
            if record.responses and not proofs.shown:
                texts.append(
                    f"{option('show')} names a variable, to list what raises or lowers it."
                )
            yield Section("responses", "Responses", [*map(Paragraph, texts)], 58, requested=True)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if proofs := record.response_proofs:
            wording = _ResponseWording(record, proofs, FULL)
            blocks: list[AnyBlock] = [*map(Paragraph, wording.short())]
            if record.responses:
                blocks += wording.matrix()
            for found in proofs.sensitivities[: FULL.parts]:
                blocks.append(wording.coefficients(found, of_flux=False))
                if set(found.reactions) - set(found.zero_here):
                    blocks.append(wording.coefficients(found, of_flux=True))
            yield Section("responses", "Responses", blocks, 58)

    def notebook_blocks(self, record: Record) -> Iterator[AnyBlock]:
        if proofs := record.response_proofs:
            yield from map(Paragraph, _ResponseWording(record, proofs, USUAL).short())


VIEW = ResponsesView()
