"""Tries the tests on each block of the Jacobian, the cheapest first."""

from msgspec import structs

from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.no_hopf import hypotheses, scopes
from sbml_signcond.findings.no_hopf.blocks import blocks_with_loops
from sbml_signcond.findings.no_hopf.evidence import BlockProof, BlockTest, NoHopf, StabilityProof
from sbml_signcond.findings.ranges.coverage import why_uncovered
from sbml_signcond.network import Network
from sbml_signcond.network.text import quoted
from sbml_signcond.proofs.claims import given
from sbml_signcond.proofs.family import stable_member
from sbml_signcond.proofs.labels import ids, unlabelled
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.balances.evidence import Level
from sbml_signcond.verdicts.scope import scope_of_network
from sbml_signcond.verdicts.work import FIRST_STEPS, Work

_TESTS: tuple[BlockTest, ...] = ("monotone", "monotone_rates", "signs", "fluxes")


def search(context: SearchContext) -> None:
    record, network = context.record, context.network
    with context.step("The proof against a Hopf point"):
        found = rule_out(record, network)
        if record.has_ranges and found.scope and (why := why_uncovered(context, found.scope)):
            found = NoHopf(False, why)
        record.no_hopf = found
        if found.shown:
            record.no_hopf = structs.replace(found, stability=prove_stability(record, network))


def rule_out(record: Record, network: Network) -> NoHopf:
    """Whether Hopf points are impossible in the model, or under `none` in all its cores."""
    if why := hypotheses.obstacle(record, network):
        return NoHopf(False, why)
    proofs: list[BlockProof] = []
    for core, subject in hypotheses.subjects(record, network):
        if not (found := rule_out_in(subject, core)).shown:
            return found
        proofs += found.blocks
    if record.verdict == "none":
        return NoHopf(True, blocks=proofs, scope=scopes.scope_with_cores(record, network))
    return NoHopf(True, blocks=proofs, scope=scope_of_network(network))


def rule_out_in(network: Network, core: int | None = None) -> NoHopf:
    """The same for one network whose fluxes can balance, without a scope."""
    if why := hypotheses.network_obstacle(network):
        return NoHopf(False, why)
    if hypotheses.is_complex_balanced(network):
        return NoHopf(True, blocks=[BlockProof(network.species, "deficiency_zero", core=core)])
    proofs = []
    for block in blocks_with_loops(network):
        passed = filter(None, (hypotheses.apply_test(t, block, network, core) for t in _TESTS))
        if (proof := next(passed, None)) is None:
            names = quoted(ids(network, block.variables), 4)
            return NoHopf(False, f"no test rules it out for the feedback among {names}")
        proofs.append(proof)
    return NoHopf(True, blocks=proofs)


def prove_stability(record: Record, network: Network) -> StabilityProof | None:
    """For a model without a Hopf point."""
    if hypotheses.stability_obstacle(record, blocks_with_loops(network)):
        return None
    if hypotheses.is_complex_balanced(network):
        scope = scope_of_network(network)
        return StabilityProof(scope, converges=hypotheses.converges(record, network))
    # Either all members are stable or none is, so one try is enough.
    flux = given(record.evidence.monotone_quantity, "a balanced flux").flux
    if (member := stable_member(network, unlabelled(network.term_ids, flux))) is None:
        return None
    level = record.evidence.level_test or _level_test(network)
    if not level.holds:
        return None
    scope = scope_of_network(network, level.relies_on(network))
    return StabilityProof(scope, member, None if record.evidence.level_test else level)


def _level_test(network: Network) -> Level:
    """A verdict by one of the deficiency theorems has done without it."""
    from sbml_signcond.verdicts.balances.search import level

    work = Work(network)
    work.steps = FIRST_STEPS
    return level.search(work)
