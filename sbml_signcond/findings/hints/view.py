"""Shows the options that were tried for a model without a verdict."""

from collections.abc import Iterator

from sbml_signcond.findings.view import View
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record


class HintsView(View):
    def tried_options(self, record: Record, detail: Detail) -> Iterator[str]:
        return map(Names(record).within, record.hints)


VIEW = HintsView()
