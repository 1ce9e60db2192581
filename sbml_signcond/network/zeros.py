"""What becomes of the terms when some variables are zero.

The same rules give truth values for one set of zeros, and formulas for a solver that seeks a set.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.terms import Exponential, Factor, Function, Opaque, Product
from sbml_signcond.signs import smt
from sbml_signcond.system import Flow, System, graph

B = TypeVar("B")


class Fate(NamedTuple, Generic[B]):
    """What becomes of a value when some variables are set to zero.

    If it has no `pole` there, it is either `zero` or positive. If `unsure`, it is only known not to
    be negative.
    """

    zero: B
    pole: B
    unsure: B


class _Fates(Generic[B]):
    def __init__(
        self,
        network: Network,
        zeros: Sequence[B],
        some: Callable[[Iterable[B]], B],
        every: Callable[[Iterable[B]], B],
        keep: Callable[[B], B],
    ) -> None:
        self._network, self._some, self._every = network, some, every
        self._factors = [Fate(zero, some(()), some(())) for zero in zeros]
        for factor in network.factors:
            self._factors.append(Fate(*map(keep, self._factor(factor))))
        self.terms = [self._product(term.rate) for term in network.terms]

    def _product(self, product: Product) -> Fate[B]:
        fates = [(self._factors[index], power > 0) for index, power in product.powers]
        return Fate(
            self._some(fate.zero for fate, above in fates if above),
            self._some(f.pole if above else self._some([f.pole, f.zero]) for f, above in fates),
            self._some(fate.unsure for fate, _ in fates),
        )

    def _factor(self, factor: Factor) -> Fate[B]:
        some, every = self._some, self._every
        parts = [self._product(part) for part in factor.parts]
        pole, unsure = some(part.pole for part in parts), some(part.unsure for part in parts)
        if isinstance(factor, Exponential):
            return Fate(some(()), pole, some(()))
        if not isinstance(factor, Function | Opaque):
            return Fate(every(part.zero for part in parts), pole, unsure)
        if isinstance(factor, Function):
            ways: Iterable[Iterable[int]] = FUNCTIONS[factor.kind].zeros
        else:
            ways = ([place] for place in _switches(self._network.system, factor))
            unsure = every(()) if factor.vanishes else unsure
        zero = some(every(parts[place].zero for place in way) for way in ways)
        return Fate(zero, pole, some([unsure, *(part.zero for part in parts)]))


@lru_cache(maxsize=256)
def _switches(system: System, factor: Opaque) -> list[int]:
    """The places of the variables that each make an expression zero."""
    found = []
    for place, part in enumerate(factor.parts):
        name = system.ids[part.powers[0][0]]
        rate = graph.substituted([factor.node], {name: graph.ZERO})[factor.node]
        alone = replace(system, flows=(Flow("", rate, {}, {}),), assigned={})
        with suppress(UnreadableError, UnsupportedError):
            found += [] if NormalForm(alone).rates[0].terms else [place]
    return found


def fates(network: Network, zeros: Collection[int]) -> list[Fate[bool]]:
    """What becomes of each term, where these variables are zero and all others positive."""
    truths = [index in zeros for index in range(len(network.variables))]
    return _Fates(network, truths, any, all, bool).terms


def fate_formulas(network: Network, zeros: Sequence[str]) -> tuple[list[str], list[Fate[str]]]:
    """Definitions in SMT-LIB, and each term's fate. `zeros` has a formula for each variable."""
    lines: list[str] = []

    def keep(text: str) -> str:
        if " " not in text:
            return text
        lines.append(f"(define-fun f{len(lines)} () Bool {text})")
        return f"f{len(lines) - 1}"

    def some(parts: Iterable[str]) -> str:
        return smt.any_of(dict.fromkeys(part for part in parts if part != "false"))

    def every(parts: Iterable[str]) -> str:
        return "false" if "false" in (items := list(parts)) else smt.all_of(items)

    return lines, _Fates(network, zeros, some, every, keep).terms


def never_made(network: Network, made: Collection[int] = ()) -> set[int]:
    """The most variables that start at zero, and that only terms which vanish with them change.

    Some are known to be `made` in another way.
    """
    found = {i for i, v in enumerate(network.variables) if v.initial == 0 and i not in made}
    while True:
        pairs = zip(network.terms, fates(network, found), strict=True)
        changed = {i for term, fate in pairs if fate.pole or not fate.zero for i in term.change}
        if found.isdisjoint(changed):
            return found
        found -= changed
