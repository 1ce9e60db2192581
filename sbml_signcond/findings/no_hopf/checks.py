"""The checks of the proofs against a Hopf point, and of stability."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from sbml_signcond.findings.no_hopf import hypotheses, scopes
from sbml_signcond.findings.no_hopf.blocks import blocks_with_loops
from sbml_signcond.findings.no_hopf.evidence import BlockProof, NoHopf, StabilityProof
from sbml_signcond.findings.spec import CheckContext
from sbml_signcond.network import Network
from sbml_signcond.network.text import quoted
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.labels import ids
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.scope import scope_of_network
from sbml_signcond.verdicts.table import Evidence

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


def claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    found = record.no_hopf
    if found is None or found == NoHopf(False, found.why):
        return
    yield attempt("no_hopf", partial(_no_hopf, found, record, context.network))
    # The verdict's scope is checked in the file already, and so are those of the cores.
    if found.scope and found.scope.free and found.scope != record.scope and not record.cores:
        yield context.scope_in_file("free values of no_hopf", found.scope)
    if proof := found.stability:
        yield attempt("always_stable", partial(_always_stable, proof, record, context))
        if proof.converges:
            yield attempt("convergence", partial(_convergence, record, context.network))


def _no_hopf(found: NoHopf, record: "Record", network: Network) -> str:
    require(found.shown and not found.why, "it has a proof, but says that it is not shown")
    why = hypotheses.obstacle(record, network)
    require(why is None, f"the tests do not apply: {why}")
    derived = [
        proof
        for core, subject in hypotheses.subjects(record, network)
        for proof in _rederived(found.blocks, subject, core)
    ]
    require(derived == found.blocks, "its blocks are not those of the Jacobian")
    is_about_cores = record.verdict == "none"
    needed = (
        scopes.scope_with_cores(record, network) if is_about_cores else scope_of_network(network)
    )
    scopes.require_within(found.scope, needed)
    return "re-derived in exact arithmetic: each block of the Jacobian passes its test"


def _rederived(stated: list[BlockProof], network: Network, core: int | None) -> list[BlockProof]:
    why = hypotheses.network_obstacle(network)
    require(why is None, f"the tests do not apply: {why}")
    if (whole := BlockProof(network.species, "deficiency_zero", core=core)) in stated:
        require(hypotheses.is_complex_balanced(network), "the deficiency-zero theorem fails")
        return [whole]
    tests = {tuple(proof.variables): proof.test for proof in stated if proof.core == core}
    proofs = []
    for block in blocks_with_loops(network):
        names = ids(network, block.variables)
        test = tests.get(tuple(names))
        if not (test and (proof := hypotheses.apply_test(test, block, network, core))):
            raise FaultError(f"the block of {quoted(names, 4)} passes no test that is named for it")
        proofs.append(proof)
    return proofs


def _always_stable(proof: StabilityProof, record: "Record", context: CheckContext) -> str:
    network = context.network
    why = hypotheses.stability_obstacle(record, blocks_with_loops(network))
    require(why is None, f"it does not follow: {why}")
    # Only that scope is checked in the file, whose reader may hold more than the system shows.
    wider = given(given(record.no_hopf, "no_hopf").scope, "the scope of no_hopf")
    require({*proof.scope.free} <= {*wider.free}, "it frees a value that no_hopf holds")
    if proof.member is None and proof.level_test is None:
        require(hypotheses.is_complex_balanced(network), "the deficiency-zero theorem fails")
        scopes.require_within(proof.scope, scope_of_network(network))
        return "recomputed: the hypotheses of the deficiency-zero theorem hold"
    level = given(proof.level_test or record.evidence.level_test, "its level test")
    require(level.holds, "its level test does not hold")
    # The verdict's own level test is checked with the verdict.
    own = Evidence(level_test=proof.level_test)
    for claim in checker.check(network, own, lambda _, text: context.keep("always_stable", text)):
        require(claim.ok, f"its level test fails: {claim.detail}")
    require(given(proof.member, "its Jacobian").is_stable(network), "its Jacobian is not stable")
    scopes.require_within(proof.scope, scope_of_network(network, level.relies_on(network)))
    return "re-derived: no Jacobian of the family is singular, and Routh's test shows one stable"


def _convergence(record: "Record", network: Network) -> str:
    fault = "it needs persistent mass action of deficiency zero, the same for all times and starts"
    require(hypotheses.converges(record, network), fault)
    return "recomputed: the network is weakly reversible, of deficiency zero and persistent"
