"""Runs the table of tests on one network."""

import pkgutil
from collections.abc import Callable, Iterable

from sbml_signcond import deadline
from sbml_signcond.base.vocabulary import Verdict
from sbml_signcond.errors import option
from sbml_signcond.network import Network
from sbml_signcond.signs.cones import Cone
from sbml_signcond.verdicts import verdict
from sbml_signcond.verdicts.balances.formulas import EscapeFormula
from sbml_signcond.verdicts.entry import Entry
from sbml_signcond.verdicts.table import TESTS, Evidence, Test
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.work import ALL_STEPS, FIRST_STEPS, LARGE, Work


class Decision:
    """The tests on one network. `pause` is called before each that may take long.

    Each method goes on from the `evidence` so far, which survives a passed time limit.
    """

    def __init__(self, network: Network, pause: Callable[[], None] = lambda: None) -> None:
        self.network = network
        self._pause = pause
        self._work = Work(network)
        self._budgets: dict[str, int] = {}
        self._is_last = False

    @property
    def evidence(self) -> Evidence:
        return self._work.evidence

    @property
    def conclusion(self) -> tuple[Verdict, str | None]:
        """The verdict and its method."""
        return verdict.conclude(self.network, self.evidence)

    def run(self) -> Evidence:
        """All tests. A witness is often found sooner than a hard level test ends.

        So the first steps do not grow with the time limit, which would only put the witness off.
        """
        is_large = len(self.network.variables) > LARGE
        self._pass(TESTS.values(), FIRST_STEPS // (10 if is_large else 1))
        return self.rule_out(ALL_STEPS)

    def rule_out(self, steps: int = ALL_STEPS) -> Evidence:
        """All tests but the search for a witness. `steps` is for those that can be resumed."""
        tests = (test for test in TESTS.values() if test.kind is not TwoStates)
        return self._pass(tests, deadline.budget(steps))

    def seek_witness(self) -> Evidence:
        """Only the search for a witness, if `rule_out` has left the verdict open."""
        return self._pass((t for t in TESTS.values() if t.kind is TwoStates), ALL_STEPS)

    def try_last_resorts(self) -> Evidence:
        """The tests that are too costly for any but a whole model without a verdict."""
        self._is_last = True
        return self._pass((t for t in TESTS.values() if t.run.when == "last"), ALL_STEPS)

    def improve_witness(self) -> None:
        """Look for stable states, nearer the stored values."""
        from sbml_signcond.verdicts.witness.search.usable import usable

        if self.evidence.witness:
            self.add("witness", usable(self.network, self.evidence.witness))

    def add(self, name: str, entry: Entry) -> None:
        """Take the entry of a test, which may have been found elsewhere."""
        self._work.evidence = self.evidence.adding(name, entry)

    def _pass(self, tests: Iterable[Test], steps: int) -> Evidence:
        for test in tests:
            budget = steps if test.run.resumes else deadline.budget(ALL_STEPS)
            if self._is_left(test, budget) and self._is_due(test):
                if test.run.slow:
                    self._pause()
                self.add(test.name, self._entry(test, budget))
                self._budgets[test.name] = budget
        return self.evidence

    def _is_left(self, test: Test, budget: int) -> bool:
        entry = self.evidence.get(test.name)
        return entry is None or (entry.holds is None and self._budgets.get(test.name, 0) < budget)

    def _is_due(self, test: Test) -> bool:
        network, evidence = self.network, self.evidence
        match test.run.when:
            case "always":
                due = True
            case "unless_none":
                due = not verdict.proof_of("none", network, evidence)
            case "open":
                due = verdict.is_regular(evidence) and self.conclusion[0] == "unknown"
            case "unique":
                due = self.conclusion[0] == "at_most_one"
                due = due and not verdict.existence(network, evidence)
            case "last":
                due = self._is_last and self.conclusion[0] == "unknown"
        return due and test.kind.applies(network)

    def _entry(self, test: Test, budget: int) -> Entry:
        if test.run.search is None:
            return test.kind.derive(self.network, self.evidence.holds())
        self._work.test, self._work.steps = test.name, budget
        return pkgutil.resolve_name(f"{__package__}.{test.run.search}")(self._work)


def why_unknown(evidence: Evidence) -> tuple[str, str]:
    """The reason and the message, after all tests have given no verdict."""
    level, singular = evidence.level_test, evidence.singular_jacobian
    if level is None and evidence.witness:
        why = "Some rates jump or vanish with the state, so two steady states cannot be ruled out."
        return "undecided", f"{why} {evidence.witness.summary}"
    if level is None:
        return "undecided", singular.summary if singular else "No test applies."
    search = f" {evidence.witness.summary}" if evidence.witness else ""
    if level.holds is None:
        return "step_limit", f"The level test used up its steps.{search} {_more_steps()}"
    return "undecided", f"The level test cannot rule out two steady states.{search}"


def shortfall(network: Network, evidence: Evidence) -> str | None:
    """Says so if the verdict might be stronger with more steps."""
    escape = evidence.escape_test
    if escape is None or escape.holds is not None or EscapeFormula.obstacle(network):
        return None
    return (
        "The escape test used up its steps, so it is open whether each class has a steady state. "
        + _more_steps()
    )


def _more_steps() -> str:
    return f"The steps grow with {option('timeout')}, from 60 to 6000 seconds."


def has_steady_states(network: Network) -> bool:
    """Whether some rate constants give a positive steady state."""
    rows = (row for row in network.rows if row.keys() - network.unsure)
    if any(min(row.values()) * max(row.values()) > 0 for row in rows):
        return False
    flux = Cone(network.rows, len(network.terms)).partition()[1]
    return len({*flux, *network.unsure}) == len(network.terms)
