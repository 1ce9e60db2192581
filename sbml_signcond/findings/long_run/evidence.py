"""What a simulation from the stored start does."""

from typing import Literal

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec

Outcome = Literal["settles", "oscillates", "grows", "irregular"]


class Run(Struct, frozen=True):
    pass


LONG_RUN = FindingSpec("long_run", applies=lambda _: False, check=lambda *_: ())
