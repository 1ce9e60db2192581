"""The checks of the claims about responses."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from random import SystemRandom
from typing import TYPE_CHECKING

from sbml_signcond.findings.no_hopf.scopes import require_within
from sbml_signcond.findings.responses import deduction
from sbml_signcond.findings.responses.adaptation import adapting
from sbml_signcond.findings.responses.deduction import SIGNS, IndexedImplication
from sbml_signcond.findings.responses.equations import ResponseEquations, obstacle
from sbml_signcond.findings.responses.evidence import Direction, Implication, ResponseProofs
from sbml_signcond.findings.responses.formula import ResponseFormula
from sbml_signcond.findings.responses.inputs import RaisedValues, reshaping
from sbml_signcond.findings.spec import CheckContext
from sbml_signcond.network.text import quoted
from sbml_signcond.proofs.claims import Claim, attempt, given, require
from sbml_signcond.proofs.labels import all_unlabelled
from sbml_signcond.proofs.refutation import NEXT, is_refuted
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

_IN_FILE = "raised values of responses"


def claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    proofs = record.response_proofs or ResponseProofs()
    check = _ResponseCheck(record, proofs, context)
    if check.claimed:
        yield attempt("responses", check.signs)
        if proofs.scope and proofs.scope.free and proofs.scope != record.scope:
            yield context.scope_in_file("free values of responses", proofs.scope)
        if context.network.system.reread is not None:
            yield attempt(_IN_FILE, check.in_file)
        elif context.network.derived_from is not None:
            yield Claim(_IN_FILE, None, "the SBML file is not at hand")
    if proofs.adapting:
        yield attempt("adaptation", check.adaptation)
    if proofs.sensitivities:
        yield Claim("sensitivities", None, "they are numerical")


class _ResponseCheck:
    """`claimed` has the raised values of which something is claimed."""

    def __init__(self, record: "Record", proofs: ResponseProofs, context: CheckContext) -> None:
        self._record, self._proofs, self._context = record, proofs, context
        self._table = record.responses or {}
        self.claimed = [name for name, row in self._table.items() if any(row.values())]

    @cached_property
    def _values(self) -> RaisedValues:
        values = RaisedValues(self._context.network)
        values.unfollowed.update(self._proofs.unfollowed)
        return values

    @cached_property
    def _equations(self) -> ResponseEquations:
        why = obstacle(self._record, self._context.network)
        require(why is None, f"the test does not apply: {why}")
        return ResponseEquations(self._context.network, self._values)

    def signs(self) -> str:
        proofs, equations = self._proofs, self._equations
        require(proofs.why is None, "it has claims, but says that there are none")
        require_within(proofs.scope, self._values.scope)
        if proofs.member is None:
            states = self._record.states or ()
            is_stable = any(state.positive and state.stability == "stable" for state in states)
            require(is_stable, "no positive steady state is shown to be stable")
        else:
            require(proofs.member.is_stable(equations.network), "its Jacobian is not stable")
        balances = self._balances()
        implications: list[IndexedImplication] = []
        for item in proofs.implications:
            implications.append(self._indexed(item, balances, implications))
        self._confirm_cofactor_signs([item for item in implications if item.by_cofactor])
        self._refute(implications)
        derived = deduction.as_table(equations, deduction.deduce(equations, implications))
        for name in self.claimed:
            for key, direction in self._table[name].items():
                follows = direction in (None, derived.get(name, {}).get(key))
                require(follows, f"the response of '{key}' to '{name}' does not follow")
        return (
            f"re-derived: cvc5 confirms {len(implications)} implications, from which and from the "
            "pattern of the equations each sign follows"
        )

    def _balances(self) -> list[Sparse]:
        network = self._equations.network
        vectors = all_unlabelled(network.term_ids, self._proofs.balances)
        is_inside = all(vectors) and sparse.rank([*network.rows, *vectors]) == network.rank
        require(is_inside, "a balance is no nonzero vector of the row space of N")
        return vectors

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self._equations.species)}

    def _indexed(
        self, item: Implication, balances: Sequence[Sparse], earlier: Sequence[IndexedImplication]
    ) -> IndexedImplication:
        def numbered(signs: Mapping[str, Direction]) -> dict[int, int]:
            return {self._numbers[key]: SIGNS[direction] for key, direction in signs.items()}

        uses = [earlier[number] for number in item.uses]
        require(all(used.raised is None for used in uses), "it uses what holds for one value only")
        require(not (uses and item.by_cofactor), "a cofactor's proof assumes other implications")
        return IndexedImplication(
            numbered(item.then),
            [balances[number] for number in item.balances],
            item.laws,
            None if item.raised is None else self._equations.inputs[item.raised],
            numbered(item.given),
            item.by_cofactor,
            uses,
        )

    def _confirm_cofactor_signs(self, implications: Sequence[IndexedImplication]) -> None:
        if not implications:
            return
        inputs = [given(item.raised, "the raised value of a cofactor") for item in implications]
        member = given(self._proofs.member, "its stable Jacobian")
        found = self._equations.responses_at(member, inputs)
        for raised, item in zip(inputs, implications, strict=True):
            is_same = all(found[raised][index] == sign for index, sign in item.then.items())
            require(is_same, "its stable Jacobian has other responses")

    def _refute(self, implications: Sequence[IndexedImplication]) -> None:
        formula, texts = ResponseFormula(self._equations), []
        for item in implications:
            unknowns = self._equations.reads(item.balances, item.laws)
            unknowns = unknowns.union(item.variables, *(used.variables for used in item.uses))
            unknowns |= set() if item.raised is None else {item.raised}
            if item.by_cofactor:
                # The cofactor must not vanish at singular Jacobians either, so nothing is given.
                unknowns |= set(range(self._equations.size))
                zeros, premise = set(), formula.nonzero(item.raised)
            else:
                zeros = {index for index, sign in item.given.items() if not sign}
                premise = formula.assuming(item.raised, item.given) + formula.premises(item.uses)
            moving = formula.moving(unknowns, item.raised, zeros)
            text = formula.equations(unknowns, moving, item.balances, item.laws)
            texts.append(text + premise + formula.denial(item.then, item.by_cofactor))
        if texts:
            self._context.keep("responses", NEXT.join(texts))
        for number, text in enumerate(texts, 1):
            require(is_refuted(text), f"cvc5 finds a counterexample to implication {number}")

    def in_file(self) -> str:
        names = sorted(reshaping(self._context.network.system, self.claimed, SystemRandom()))
        require(not names, f"the file has other equations with other values of {quoted(names, 4)}")
        return "the file, read again with other ones, has the same equations"

    def adaptation(self) -> str:
        derived = adapting(self._equations, self._table)
        for name, keys in self._proofs.adapting.items():
            for key in keys:
                require(key in derived.get(name, ()), f"'{key}' is not shown to adapt to '{name}'")
        return "recomputed: the response is zero, and the shortest paths of influence have one sign"
