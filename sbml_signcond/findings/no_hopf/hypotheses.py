"""What the claims about stability need of a model. The search and the check both ask here."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sbml_signcond.findings.no_hopf.blocks import JacobianBlock
from sbml_signcond.findings.no_hopf.evidence import BlockProof, BlockTest
from sbml_signcond.findings.no_hopf.hurwitz import Spectrum
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.network import Network
from sbml_signcond.network.text import quoted
from sbml_signcond.proofs.labels import ids
from sbml_signcond.verdicts.checker import load_network
from sbml_signcond.verdicts.theorems import DeficiencyZero

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

# With one of these notes, the cores listed are not all that can settle, or not the model's own.
_GAPS_OF_CORES = {"other_zeros", "held_in_cores"}
# With one of these, the file's trajectory from some start is not one of the equations analysed.
_OTHER_EQUATIONS = {"events", "held_input", "at_time", "initial_totals"}


def subjects(record: "Record", network: Network) -> Iterator[tuple[int | None, Network]]:
    """The networks that the claim is about, each with the number of its core, if it is one."""
    if record.verdict != "none":
        yield None, network
    for number, core in enumerate(record.cores or (), 1):
        if core.network is not None:
            yield number, load_network(core.network, "", core.system)


def network_obstacle(network: Network) -> str | None:
    """Why the Jacobians of the normal form do not tell the model's stability."""
    if network.system.has_delays:
        return "the model has delays"
    if any(variable.algebraic for variable in network.variables):
        return "the model has an algebraic rule"
    return "a rate jumps, or vanishes for some states" if network.has_cells else None


def obstacle(record: "Record", network: Network) -> str | None:
    """Why nothing is claimed of this model, whatever its blocks are."""
    if why := network_obstacle(network):
        return why
    if record.verdict == "none":
        boundary = record.boundary
        is_complete = boundary and boundary.complete and not (boundary.declined or boundary.held)
        if not (is_complete and record.cores and _GAPS_OF_CORES.isdisjoint(record.notes)):
            return "the model may settle outside the cores listed"
    elif not record.may_be_steady:
        return "the fluxes are not shown to balance"
    return _beyond_the_tests(record, network)


def _beyond_the_tests(record: "Record", network: Network) -> str | None:
    """Why a claim about the positive states of the domain would miss what the model does."""
    notes = (caveat.data for caveat in record.caveats if caveat.code == "may_turn_negative")
    falling = {name for data in notes for name in data.get("ids", ())}
    # For a potential or a deviation, zero is a value like any other.
    variables = network.system.variables
    if names := [v.id for v in variables if v.id in falling and v.kind == "parameter"]:
        return f"{quoted(names, 4)} may turn negative, and the tests cover only positive states"
    if record.run and record.run.outcome == "oscillates" and record.run.negative:
        return (
            "a simulation oscillates after it has left the positive states, which the tests cover"
        )
    states = list(record.states or ()) if network.domain else []
    for core in record.cores or ():
        states += (core.states or ()) if "domain" in core.caveats else ()
    if any(map(_is_unstable_beyond_the_domain, states)):
        return "the model has an unstable steady state outside the domain that the tests cover"
    return None


def _is_unstable_beyond_the_domain(state: State) -> bool:
    is_positive = state.is_beyond and state.is_meaningful and all(state.point)
    return is_positive and state.stability == "unstable"


def is_complex_balanced(network: Network) -> bool:
    """Whether it is weakly reversible mass action of deficiency zero."""
    return network.weakly_reversible and bool(DeficiencyZero.derive(network, {}).holds)


def apply_test(
    test: BlockTest, block: JacobianBlock, network: Network, core: int | None
) -> BlockProof | None:
    """The proof, if the block passes this test."""
    found: Spectrum | None = None
    if test == "signs":
        found = block.spectrum_by_signs()
    elif test == "fluxes":
        found = block.spectrum_by_fluxes()
    elif test == "monotone":
        found = "no_pair" if block.is_monotone() else None
    elif test == "monotone_rates":
        found = "no_pair" if block.is_monotone_in_rates() else None
    if found is None:
        return None
    return BlockProof(ids(network, block.variables), test, found == "unstable", core)


def stability_obstacle(record: "Record", blocks: Sequence[JacobianBlock]) -> str | None:
    """Why a model without a Hopf point is not called always stable."""
    if record.verdict not in ("exactly_one", "at_most_one"):
        return "the verdict allows no steady state, or several"
    if any(state.positive and state.stability == "unstable" for state in record.states or ()):
        return "a positive steady state at the stored constants is unstable"
    # True as it might be, the claim would read as if this did not happen.
    if record.run and record.run.outcome == "oscillates":
        return "a simulation from the stored start oscillates"
    # Such an input may force oscillations for ever, and the user did not choose to hold it.
    held = (caveat.data for caveat in record.caveats if caveat.code == "held_input")
    if record.options.at_time is None and any(data.get("at_time") for data in held):
        return "an input has no limit as time grows"
    # A state on a kink has no Jacobian, and stable ones on all sides do not make it stable.
    if any(block.has_kink for block in blocks):
        return "a rate in a feedback loop has a kink"
    return None


def converges(record: "Record", network: Network) -> bool:
    """Horn and Jackson's Lyapunov function leaves a trajectory only the state and the boundary."""
    is_persistent = bool(record.persistence and record.persistence.shown)
    is_as_analysed = _OTHER_EQUATIONS.isdisjoint(record.notes)
    return is_persistent and is_as_analysed and is_complex_balanced(network)
