"""Asks z3 whether the steady-state equations have a solution, or two in one class."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Literal, NamedTuple

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.proofs import nonlinear
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import RADIUS, Encloser
from sbml_signcond.signs import smt, sparse
from sbml_signcond.system import real
from sbml_signcond.verdicts.polynomial.evidence import PolynomialTest, formula_for
from sbml_signcond.verdicts.polynomial.formula import SteadyStateFormula
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness, prove
from sbml_signcond.verdicts.work import Work

# In z3's own count of steps, for a question and for each try to keep a stored value.
_STEPS, _FEW_STEPS = 300_000, 30_000
_CONFIRMING_SECONDS = _WITNESS_SECONDS = 4
_DIGITS = 40
_SUMMARIES: Mapping[Literal[1, 2], str] = {
    1: "The steady-state equations have no positive solution, for any values of the parameters.",
    2: "The steady-state equations never have two positive solutions in one class, for any values "
    "of the parameters.",
}


def search(work: Work) -> PolynomialTest:
    """Two states that the solver finds go to the entry `witness`, once they are proven."""
    source = "Cylindrical algebraic decomposition, by z3 and cvc5"
    entry = partial(PolynomialTest, title="Polynomial test", source=source)
    network, summary = work.network, "The solvers did not rule out two steady states."
    try:
        for count, claim in _SUMMARIES.items():
            formula = formula_for(network, count)
            if _solve(formula, _STEPS)[0] != "unsat":
                continue
            # What the second solver cannot confirm could not be verified, so it is not claimed.
            if nonlinear.second_opinion(formula, deadline.budget(_CONFIRMING_SECONDS)) == "unsat":
                return entry(holds=True, summary=claim, rules_out=count)
            return entry(holds=None, summary="cvc5 did not confirm z3's proof in its time.")
    except UnsupportedError as error:
        summary = f"It cannot rule out steady states, as {error.message.rstrip('.')}."
    # With long numbers in a formula, z3 can compute for minutes without counting a step.
    seconds = deadline.budget(_WITNESS_SECONDS)
    with suppress(UnsupportedError, deadline.OutOfTimeError), deadline.limit(seconds):
        if witness := _witness(network):
            work.evidence = work.evidence.adding("witness", witness)
            return entry(holds=False, summary="The solver found two steady states.")
    deadline.check()
    return entry(holds=None, summary=summary)


class _Solution(NamedTuple):
    """Values by the solver's names. Irrational ones are rounded."""

    values: dict[str, Fraction]
    is_rational: bool


def _solve(formula: str, steps: int) -> tuple[str, _Solution | None]:
    import z3

    solver = smt.new_solver(formula, "qfnra-nlsat")
    solver.set("rlimit", deadline.budget(steps))
    if (answer := smt.check(solver)) != "sat":
        return answer, None
    model, values, is_rational = solver.model(), {}, True
    for name in model.decls():
        value = model[name]
        if z3.is_algebraic_value(value):
            value, is_rational = value.approx(_DIGITS), False
        if z3.is_rational_value(value):
            values[name.name()] = value.as_fraction()
    return answer, _Solution(values, is_rational)


def _witness(network: Network) -> TwoStates | None:
    changes = Changes(network, keeps_effects=True)
    formula = SteadyStateFormula(network, changes.parameters, 2, pinned=True)
    for solution in reversed(list(_solutions(formula, network))):
        for radius in (RADIUS, Fraction(0)):
            with suppress(FaultError, UnreadableError, UnsupportedError, KeyError):
                found = _proven(changes, formula, solution.values, radius)
                if not found.backward:
                    return found
    return None


def _solutions(formula: SteadyStateFormula, network: Network) -> Iterator[_Solution]:
    """Any one, and then ones that keep more and more of the stored values."""
    text = formula.text
    if (solution := _solve(text, _STEPS)[1]) is None:
        return
    yield solution
    for name, unknown in formula.parameters.items():
        if isinstance(stored := network.system.values[name], Fraction):
            narrower = f"{text}(assert (= {unknown} {smt.number(stored)}))\n"
            if (solution := _solve(narrower, _FEW_STEPS)[1]) and solution.is_rational:
                text = narrower
                yield solution


def _proven(
    changes: Changes, formula: SteadyStateFormula, values: Mapping[str, Fraction], radius: Fraction
) -> TwoStates:
    """By the interval step, or with radius 0 by exact evaluation. Raises `FaultError`."""
    network = changes.network
    stored = network.system.parameters
    parameters = {
        name: values[unknown]
        for name, unknown in formula.parameters.items()
        if values[unknown] != stored[name].value or stored[name].definition
    }
    states = [[values[unknown] for unknown in state] for state in formula.states]
    laws = network.invariants
    amounts = {i: states[0][i] / network.variables[i].scale for law in laws for i in law}
    totals = [sparse.dot(law, amounts) for law in laws]
    if any(isinstance(total, real.Real) for total in totals):
        raise FaultError("a total is irrational")
    witness = ExactWitness(parameters, {}, laws, totals, states, radius)
    if radius:
        encloser = Encloser(witness.setting(network))
        centres = [encloser.refined(list(map(float, state))) for state in states]
        witness = ExactWitness(parameters, {}, laws, totals, centres, radius)
    return TwoStates.of(witness, network, prove(changes, witness, thorough=True))
