"""Species that are set by assignment rules, and whether they can turn negative."""

from sbml_signcond.network.terms import Guard, Product
from sbml_signcond.sbml.symbols import Dynamic
from sbml_signcond.system import real


class AssignedSpecies:
    """`guards` can turn negative with the state; `unreadable` rules lie outside the theory.

    `read` has the ids that the sign of some rule depends on, which a witness must leave alone.
    """

    def __init__(self, symbols: Dynamic) -> None:
        self.guards: list[Guard] = []
        self.unreadable: list[str] = []
        self.read: set[str] = set()
        model, algebra = symbols.model, symbols.algebra
        # A rule that only reports a positive sum must not take parameters away from a witness.
        frozen = set(algebra.frozen)
        for name in model.assignments:
            if model.quantities[name].kind == "species":
                self._examine(symbols, name)
        algebra.frozen = frozen

    def _examine(self, symbols: Dynamic, name: str) -> None:
        terms, algebra = symbols.attempt(name), symbols.algebra
        if terms is None:
            self.unreadable.append(name)
            return
        values = algebra.stored(terms)
        parts = tuple(
            Product(part, powers)
            for powers, value in values.items()
            for part in real.parts_by_sign(value).values()
        )
        negative = any(values) and any(real.sign(part.constant) < 0 for part in parts)
        if negative:
            self.guards.append(Guard(name, parts))
        members = (algebra.parameters[i].members for powers in terms for i, _ in powers if i < 0)
        if negative or algebra.is_difference(terms) or any(members):
            self.read |= symbols.model.reads([name])
