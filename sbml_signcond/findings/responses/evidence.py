"""What rises and what falls with each parameter, whatever the constants."""

from typing import Literal

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec

Direction = Literal["+", "-", "0"]


class ResponseProofs(Struct, frozen=True):
    pass


RESPONSES = FindingSpec("responses", applies=lambda _: False, check=lambda *_: ())
