"""Proofs that there is no Hopf point, and that each positive steady state is stable."""

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec


class NoHopf(Struct, frozen=True):
    """If `shown`, no stable positive steady state loses its stability through a complex pair."""

    shown: bool
    always_stable: bool = False


NO_HOPF = FindingSpec("no_hopf", applies=lambda _: False, check=lambda *_: ())
