"""Advice on options, each of which was tried when the result was made."""

from sbml_signcond.findings.spec import FindingSpec, Unproven

HINTS = FindingSpec(
    "hints",
    applies=lambda record: record.reason == "undecided",
    check=Unproven("what other options would give was not tried again"),
)
