"""Constants at which a stable steady state gives way to oscillation."""

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec


class Oscillation(Struct, frozen=True):
    pass


OSCILLATION = FindingSpec("oscillation", applies=lambda _: False, check=lambda *_: ())
