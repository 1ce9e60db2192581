"""What to try next. A claim that an option changes the verdict was tried by the analysis."""

import shlex
from collections.abc import Iterator

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.findings.view import views
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import STRUCTURAL
from sbml_signcond.results.record import Record


def steps(record: Record, detail: Detail = USUAL) -> Iterator[str]:
    if "petab_beside" in record.notes:
        # Any other step would be about values that may be placeholders.
        yield "Analyse the problem's YAML file in place of this one, with --condition ID."
        return
    if record.verdict in DECIDED and record.message:
        yield Names(record).within(record.message)
    for view in views():
        yield from view.tried_options(record, detail)
    if record.sha256 and record.scope and record.verdict not in ("none", "multiple"):
        held = (key for key, why in record.scope.held.items() if why != STRUCTURAL)
        if key := next(held, None):
            yield f"--set {shlex.quote(key)}=VALUE asks again with another value for what is held."
    for view in views():
        yield from view.advice(record, detail)
    if record.options.quick and record.kinetics:
        yield "Without --quick, the answer also has the steady states at the stored constants."
