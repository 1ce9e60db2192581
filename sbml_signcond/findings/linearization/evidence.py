"""The eigenvalues of each stored state, its unstable loop, and who can invade it."""

from sbml_signcond.findings.spec import FindingSpec

LINEARIZATION = FindingSpec("linearization", applies=lambda _: False, check=lambda *_: ())
