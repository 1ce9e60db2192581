"""Persistence: no bounded trajectory from a positive state comes near the boundary."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.network import Network
from sbml_signcond.network.switches import has_branches
from sbml_signcond.network.terms import Product, Sum
from sbml_signcond.network.zeros import fate_formulas, fates
from sbml_signcond.proofs.claims import Claim, attempt, require
from sbml_signcond.proofs.faces import asserted, declare_truths
from sbml_signcond.proofs.labels import indices
from sbml_signcond.signs import smt
from sbml_signcond.signs.sparse import linear_text

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


class Persistence(Struct, frozen=True, omit_defaults=True):
    """The siphon test. Where it is not `shown`, `why` says what stood in its way.

    A `siphon` is a set that nothing refills once it is empty and no conserved total keeps present.
    """

    shown: bool
    why: str | None = None
    siphon: Sequence[str] = ()

    def check(self, network: Network, refute: Callable[[str], None]) -> str:
        require(not (self.siphon or self.why), "it also gives a reason why it is not shown")
        why = obstacle(network)
        require(why is None, f"the test does not apply: {why}")
        refute(formula(network))
        return "re-derived: the laws meet the hypotheses, and cvc5 finds no siphon that can empty"

    def check_siphon(self, network: Network) -> str:
        members = indices(network, self.siphon)
        terms = fates(network, members)
        for index in sorted(members):
            making = (column for column, count in network.rows[index].items() if count > 0)
            require(all(terms[j].zero for j in making), f"'{network.species[index]}' is refilled")
        u = smt.names("u", len(network.variables))
        claims = [f"(= {linear_text(law, u)} 0.0)" for law in network.invariants]
        claims += [f"(<= {u[index]} (- 1.0))" for index in sorted(members)]
        change = smt.solve(asserted(smt.declare(u), claims), ())
        require(change is not None, "a conserved total protects it")
        return "re-derived: nothing refills it, and no conserved total protects it"


def obstacle(network: Network) -> str | None:
    """Why the theorem of Angeli, De Leenheer and Sontag does not apply."""
    system, size = network.system, len(network.variables)
    if system.has_delays:
        return "the model has delays"
    if any(variable.algebraic or variable.signed for variable in system.variables):
        return "a variable is set by an algebraic rule, or ranges over all reals"
    if network.domain or network.guards:
        return "a species is written as a difference of others"
    if not all(isinstance(factor, Sum) for factor in network.factors):
        return "some rates have functions that are no sums or powers"
    if has_branches(network):
        return "some rates have branches"
    for term, fate in zip(network.terms, fates(network, range(size)), strict=True):
        if fate.pole:
            return f"the rate of {term.reaction} has a denominator that can vanish"
        for index, count in term.change.items():
            if count < 0 and order(network, term.rate, index) < 1:
                name = network.variables[index].id
                return f"{term.reaction} uses {name} with an order below one"
    return None


def order(network: Network, product: Product, variable: int) -> Fraction:
    """A power of the variable that bounds a product of sums without poles, near zero."""
    size, known = len(network.variables), {variable: Fraction(1)}

    def of(part: Product) -> Fraction:
        return sum((e * of_factor(i) for i, e in part.powers if e > 0), Fraction(0))

    def of_factor(index: int) -> Fraction:
        if index >= size and index not in known:
            known[index] = min(map(of, network.factors[index - size].parts))
        return known.get(index, Fraction(0))

    return of(product)


def formula(network: Network) -> str:
    """A siphon `z0`, ..., and a change `u0`, ... within a class that lowers all of it."""
    size = len(network.variables)
    z, u = smt.names("z", size), smt.names("u", size)
    lines, terms = fate_formulas(network, z)
    claims = [smt.any_of(z), *(f"(= {linear_text(law, u)} 0.0)" for law in network.invariants)]
    for index, row in enumerate(network.rows):
        unfed = smt.all_of(terms[column].zero for column, count in row.items() if count > 0)
        claims.append(f"(=> {z[index]} (and {unfed} (<= {u[index]} (- 1.0))))")
    return asserted(declare_truths(z) + smt.declare(u) + lines, claims)


def _claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    def check(found: Persistence) -> str:
        require(record.may_be_steady, "it needs a model that can have steady states")
        return found.check(context.network, partial(context.refute, "persistent"))

    if record.persistence and record.persistence.shown:
        yield attempt("persistent", partial(check, record.persistence))
    elif record.persistence and record.persistence.siphon:
        yield attempt("siphon", partial(record.persistence.check_siphon, context.network))


def _columns(record: "Record") -> dict[str, object]:
    return {"persistent": True if record.persistence and record.persistence.shown else None}


PERSISTENCE = FindingSpec(
    "persistence", applies=lambda record: record.may_be_steady, check=_claims, columns=_columns
)
