"""Says for what share of the draws the model is bistable, and for what share it oscillates."""

from collections.abc import Iterator

from sbml_signcond.findings.view import View
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import proviso
from sbml_signcond.results.record import Record


class DrawsView(View):
    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if (draws := record.draws) is None or not draws.count:
            return
        bistable, oscillating = (
            f"{number} ({number / draws.count:.0%})"
            for number in (draws.bistable, draws.oscillating)
        )
        text = (
            f"Of {draws.count} seeded draws from the ranges{proviso(record)}, {bistable} were seen "
            f"to be bistable and {oscillating} to oscillate (numerical)."
        )
        if draws.unclear:
            text += f" For {draws.unclear}, the simulation showed nothing clear."
        if draws.unmoved:
            text += f" Not drawn: {Names(record).listed(draws.unmoved, detail.names)}."
        yield text


VIEW = DrawsView()
