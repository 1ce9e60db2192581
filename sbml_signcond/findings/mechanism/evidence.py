"""Which reactions make a switch, and which knock-outs destroy it."""

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec


class Mechanism(Struct, frozen=True):
    pass


MECHANISM = FindingSpec("mechanism", applies=lambda _: False, check=lambda *_: ())
