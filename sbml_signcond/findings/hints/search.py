"""Tries the options that bear on a proof, for a model without a verdict."""

from contextlib import suppress

from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.network import Network
from sbml_signcond.verdicts import readings


def search(context: SearchContext) -> None:
    def verdict(other: Network) -> str:
        return readings.decide(other, lambda _: None).conclusion[0]

    with suppress(UndecidedError):
        if reader := context.reader:
            context.record.hints = reader.hints.for_unknown(
                context.as_read.stored or context.as_read, verdict
            )
