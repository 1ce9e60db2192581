"""The index of a report. Its script only sorts, filters and lays out what is prepared here."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from sbml_signcond.base.vocabulary import DECIDED, VERDICTS
from sbml_signcond.findings.view import views
from sbml_signcond.presentation.index import IndexCell, IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.text import one_line
from sbml_signcond.report.pages.glosses import NOTES
from sbml_signcond.report.pages.rendering import biomodels_id, render
from sbml_signcond.results.columns import COLUMNS

# The search box reads these, and the keywords of the cells.
_SEARCHED = ("model", "name", "verdict", "method", "reason", "message", "notes", "kinetics")
_NUMERIC = ("species", "deficiency", "seconds")


def page(rows: Iterable[Mapping[str, Any]]) -> str:
    models = [_typed(row) for row in rows]
    columns, filters = _columns(), _filters(models)
    verdicts = Counter(model["verdict"] for model in models)
    reasons = Counter(model["reason"] for model in models if model["reason"])
    entries = [_entry(model, columns, filters) for model in models]
    return render(
        "collection.html",
        models=entries,
        columns=[parts[0] for parts in columns],
        numeric=_NUMERIC,
        menus=[(item, _choices(item, models)) for item in filters],
        decided=sum(verdicts[verdict] for verdict in DECIDED),
        summary=[text for view in views() for text in view.index_summary(models)],
        verdicts=[(verdict, verdicts[verdict]) for verdict in VERDICTS],
        reasons=sorted(reasons.items(), key=lambda item: (-item[1], item[0])),
    )


def _typed(row: Mapping[str, Any]) -> ModelRow:
    """The row with every column. Those that were read back from the CSV file hold only text."""
    typed: dict[str, Any] = {}
    for column, kind in COLUMNS.items():
        value = row.get(column)
        if value is None or value == "":
            typed[column] = None
        elif kind == "boolean":
            typed[column] = value in (True, "True")
        elif kind == "string":
            typed[column] = one_line(";".join(value) if isinstance(value, list) else value) or None
        else:
            typed[column] = int(value) if kind == "Int64" else float(value)
    # The file has the model's name as it is, without any character spelled out.
    return typed | {"file": quote(row["model"], safe="", errors="backslashreplace")}


def _note_codes(row: ModelRow) -> list[str]:
    return row["notes"].split(";") if row["notes"] else []


def _method_or_reason(row: ModelRow) -> IndexCell:
    codes = [f"⚠ {code}" if code == "negative_initial" else code for code in _note_codes(row)]
    return IndexCell(row["method"] or row["reason"] or "", ", ".join(codes), row["message"] or "")


def _seconds(row: ModelRow) -> IndexCell | None:
    seconds = row["seconds"]
    return None if seconds is None else IndexCell(f"{seconds:.2f}", sort_key=seconds, keywords="")


def _columns() -> list[list[IndexColumn]]:
    """The columns after the verdict, each as the declarations that share its id."""
    declared = [
        IndexColumn("why", "Method or reason", _method_or_reason, 60),
        IndexColumn.of("species", "Variables", 100),
        IndexColumn.of("deficiency", "Deficiency", 100),
        IndexColumn("seconds", "Seconds", _seconds, 100),
        *(column for view in views() for column in view.index_columns),
    ]
    by_id: dict[str, list[IndexColumn]] = {}
    for column in sorted(declared, key=lambda column: column.position):
        by_id.setdefault(column.id, []).append(column)
    return list(by_id.values())


def _filters(models: Sequence[ModelRow]) -> list[IndexFilter]:
    codes = sorted({code for model in models for code in _note_codes(model)})
    notes = {code: f"{code}: {NOTES[code]}" if code in NOTES else code for code in codes}
    verdicts: dict[str, str] = {verdict: verdict for verdict in VERDICTS}
    declared = [
        IndexFilter("verdict", "Verdict", lambda row: [row["verdict"]], verdicts, 0),
        IndexFilter.of("reason", "Reason", 60),
        IndexFilter.of("kinetics", "Kinetics", 100),
        IndexFilter("note", "Note", _note_codes, notes, 100),
        *(item for view in views() for item in view.index_filters),
    ]
    return sorted(declared, key=lambda item: item.position)


def _choices(item: IndexFilter, models: Sequence[ModelRow]) -> list[tuple[str, str, int]]:
    """Each choice of a menu, with its words and its number of models."""
    counts = Counter(choice for model in models for choice in set(item.matches(model)))
    choices = item.choices or {choice: choice for choice in sorted(counts)}
    return [(choice, words, counts[choice]) for choice, words in choices.items()]


def _entry(
    row: ModelRow, columns: Sequence[Sequence[IndexColumn]], filters: Sequence[IndexFilter]
) -> dict[str, Any]:
    """All that the script knows of one model."""
    cells = [[cell for part in parts if (cell := part.cell(row))] for parts in columns]
    words = [row[column] for column in _SEARCHED]
    words += [c.text if c.keywords is None else c.keywords for parts in cells for c in parts]
    return {
        "model": row["model"],
        "name": row["name"] or "",
        "verdict": row["verdict"],
        "page": f"pages/{row['file']}.html",
        "biomodels": biomodels_id(row["model"]),
        "cells": [_joined(parts) for parts in cells],
        "choices": [list(item.matches(row)) for item in filters],
        "words": " ".join(dict.fromkeys(filter(None, words))).lower(),
    }


def _joined(cells: Sequence[IndexCell]) -> list[object]:
    """The text, the key for sorting, the small print and the tooltip of a column's cells."""
    if not cells:
        return []
    return [
        ", ".join(cell.text for cell in cells),
        cells[0].sort_key,
        ", ".join(cell.small for cell in cells if cell.small),
        ", ".join(cell.tooltip for cell in cells if cell.tooltip),
    ]
