"""What the page of a collection shows."""

from collections import Counter
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote

from sbml_signcond.base.vocabulary import DECIDED, VERDICTS
from sbml_signcond.report.pages.glosses import NOTES
from sbml_signcond.report.pages.rendering import biomodels_id, render
from sbml_signcond.report.text import one_line

_TEXTS: tuple[str, ...] = (
    "model",
    "name",
    "verdict",
    "method",
    "reason",
    "message",
    "notes",
    "kinetics",
)
_TEXTS += ("core_verdict", "robust")
_NUMBERS = ("species", "deficiency", "seconds", "positive_states", "stable_states")
_FLAGS = ("persistent", "bistable", "count_complete")
_SWITCHES = {"published": "as published", "witness": "by witness", "either": "either way"}
_COUNTS = {"0": "no positive state", "1": "exactly 1", "many": "2 or more", "open": "count open"}


def page(rows: Iterable[dict[str, Any]]) -> str:
    models = [_model(row) for row in rows]
    verdicts = Counter(model["verdict"] for model in models)
    reasons = Counter(model["reason"] for model in models if model["reason"])
    columns = list(models[0]) if models else []
    codes = {note for model in models for note in model["notes"].split(";")} - {""}
    return render(
        "collection.html",
        models=models,
        data={"columns": columns, "rows": [list(model.values()) for model in models]},
        decided=sum(verdicts[verdict] for verdict in DECIDED),
        verdicts=[(verdict, verdicts[verdict]) for verdict in VERDICTS],
        reasons=sorted(reasons.items(), key=lambda item: (-item[1], item[0])),
        kinetics=sorted({model["kinetics"] for model in models} - {""}),
        notes={code: f"{code}: {NOTES[code]}" if code in NOTES else code for code in sorted(codes)},
        cores=sorted({model["core_verdict"] for model in models} - {""}),
        as_published=sum((model["stable_states"] or 0) > 1 for model in models),
        by_witness=sum(bool(model["bistable"]) for model in models),
        SWITCHES=_SWITCHES,
        COUNTS=_COUNTS,
    )


def _model(row: dict[str, Any]) -> dict[str, Any]:
    name = quote(row["model"], safe="", errors="backslashreplace")
    return {
        **{column: _text(row.get(column)) for column in _TEXTS},
        **{column: _number(row.get(column)) for column in _NUMBERS},
        **{column: "yes" * (row.get(column) in (True, "True")) for column in _FLAGS},
        "page": f"pages/{name}.html",
        "biomodels": biomodels_id(row["model"]),
    }


def _text(value: Any) -> str:
    return one_line(";".join(value) if isinstance(value, list) else value or "")


def _number(value: Any) -> float | None:
    """Rows that were read back from the CSV file hold text."""
    return (float(value) if value else None) if isinstance(value, str) else value
