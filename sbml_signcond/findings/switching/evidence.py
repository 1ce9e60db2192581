"""Whether two stable states can share a class, the boundary included."""

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec


class NoSwitch(Struct, frozen=True):
    pass


class Switching(Struct, frozen=True):
    pass


SWITCHING = FindingSpec("switching", applies=lambda _: False, check=lambda *_: ())
