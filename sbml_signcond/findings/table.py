"""The table of findings. The analysis, `verify`, the columns and the reports all loop over it."""

from dataclasses import dataclass
from typing import Annotated, get_args, get_type_hints

from msgspec import field

from sbml_signcond.base.vocabulary import Possibility
from sbml_signcond.findings.cores.evidence import CORES, Boundary, Core, CoreVerdict
from sbml_signcond.findings.draws.evidence import DRAWS, DrawnShares
from sbml_signcond.findings.hints.evidence import HINTS
from sbml_signcond.findings.linearization.evidence import LINEARIZATION
from sbml_signcond.findings.long_run.evidence import LONG_RUN, Outcome, Run
from sbml_signcond.findings.mechanism.evidence import MECHANISM, Mechanism
from sbml_signcond.findings.no_hopf.evidence import NO_HOPF, NoHopf
from sbml_signcond.findings.orders.evidence import ORDERS, Margin, Symbolic
from sbml_signcond.findings.oscillation.evidence import OSCILLATION, Oscillation
from sbml_signcond.findings.persistence.evidence import PERSISTENCE, Persistence
from sbml_signcond.findings.plane.evidence import PLANE, PlaneDiagram
from sbml_signcond.findings.ranges.evidence import RANGES, ValueRanges
from sbml_signcond.findings.responses.evidence import RESPONSES, Direction, ResponseProofs
from sbml_signcond.findings.robustness.evidence import ROBUSTNESS, Robustness
from sbml_signcond.findings.spec import FindingSpec
from sbml_signcond.findings.stored_states.evidence import STORED_STATES, State, Stored
from sbml_signcond.findings.sweep.evidence import SWEEP, Sweep
from sbml_signcond.findings.switching.evidence import SWITCHING, NoSwitch, Switching
from sbml_signcond.findings.witness.evidence import WITNESS, WitnessBy
from sbml_signcond.verdicts.columns import VerdictColumns

# They are sought in this order, so each may use those above it.
FINDINGS = (
    CORES,
    PERSISTENCE,
    ROBUSTNESS,
    ORDERS,
    STORED_STATES,
    WITNESS,
    LINEARIZATION,
    LONG_RUN,
    NO_HOPF,
    SWITCHING,
    OSCILLATION,
    DRAWS,
    RANGES,
    RESPONSES,
    MECHANISM,
    SWEEP,
    PLANE,
    HINTS,
)


@dataclass(frozen=True)
class Key:
    """Marks a field as data of this finding, whose check answers for it."""

    finding: FindingSpec


class Column(Key):
    """Marks a field as a column, which the finding derives from its keys."""


class Findings(VerdictColumns, kw_only=True):
    """What the findings add to a result. A default says what an earlier file means by a gap."""

    # A new column goes last.
    witness_by: Annotated[WitnessBy | None, Column(WITNESS)] = None
    bistable: Annotated[bool | None, Column(WITNESS)] = None
    core_verdict: Annotated[CoreVerdict | None, Column(CORES)] = None
    persistent: Annotated[bool | None, Column(PERSISTENCE)] = None
    robust: Annotated[list[str] | None, Column(ROBUSTNESS)] = None
    positive_states: Annotated[int | None, Column(STORED_STATES)] = None
    stable_states: Annotated[int | None, Column(STORED_STATES)] = None
    count_complete: Annotated[bool | None, Column(STORED_STATES)] = None
    long_run: Annotated[Outcome | None, Column(LONG_RUN)] = None
    period: Annotated[float | None, Column(LONG_RUN)] = None
    hopf: Annotated[Possibility | None, Column(OSCILLATION)] = None
    always_stable: Annotated[bool | None, Column(NO_HOPF)] = None
    switch: Annotated[Possibility | None, Column(SWITCHING)] = None

    symbolic: Annotated[Symbolic | None, Key(ORDERS)] = None
    margins: Annotated[list[Margin] | None, Key(ORDERS)] = None
    states: Annotated[list[State] | None, Key(STORED_STATES)] = None
    stored: Annotated[Stored | None, Key(STORED_STATES)] = None
    sweep: Annotated[Sweep | None, Key(SWEEP)] = None
    plane: Annotated[PlaneDiagram | None, Key(PLANE)] = None
    cores: Annotated[list[Core] | None, Key(CORES)] = None
    boundary: Annotated[Boundary | None, Key(CORES)] = None
    persistence: Annotated[Persistence | None, Key(PERSISTENCE)] = None
    robustness: Annotated[Robustness | None, Key(ROBUSTNESS)] = None
    hints: Annotated[list[str], Key(HINTS)] = field(default_factory=list)
    run: Annotated[Run | None, Key(LONG_RUN)] = None
    no_hopf: Annotated[NoHopf | None, Key(NO_HOPF)] = None
    oscillation: Annotated[Oscillation | None, Key(OSCILLATION)] = None
    no_switch: Annotated[NoSwitch | None, Key(SWITCHING)] = None
    switching: Annotated[Switching | None, Key(SWITCHING)] = None
    switch_reason: Annotated[str | None, Key(SWITCHING)] = None
    draws: Annotated[DrawnShares | None, Key(DRAWS)] = None
    ranges: Annotated[ValueRanges | None, Key(RANGES)] = None
    mechanism: Annotated[Mechanism | None, Key(MECHANISM)] = None
    responses: Annotated[dict[str, dict[str, Direction | None]] | None, Key(RESPONSES)] = None
    response_proofs: Annotated[ResponseProofs | None, Key(RESPONSES)] = None


def _fields() -> dict[str, tuple[object, Key]]:
    """A field without a finding would pass `verify` unchecked, so it stops the import."""
    hints, found = get_type_hints(Findings, include_extras=True), {}
    for name in Findings.__struct_fields__[len(VerdictColumns.__struct_fields__) :]:
        kind, *marks = get_args(hints[name]) or [None]
        if not (marks and isinstance(marks[-1], Key) and marks[-1].finding in FINDINGS):
            raise TypeError(f"The field {name} belongs to none of the FINDINGS.")
        found[name] = kind, marks[-1]
    return found


_FIELDS = _fields()
# The type of each column, and the names of each finding's keys.
FINDING_COLUMNS = {name: kind for name, (kind, mark) in _FIELDS.items() if type(mark) is Column}
KEYS = {
    finding: [name for name, (_, mark) in _FIELDS.items() if mark == Key(finding)]
    for finding in FINDINGS
}
