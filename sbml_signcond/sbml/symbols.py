"""What each id of a model means: a variable, a constant, or the math of a rule or law."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, partial

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.sbml.algebra import Algebra, Expression, Parameter, Polynomial, literal, symbol
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.operators import Operators, Scope
from sbml_signcond.sbml.plain import Model, Quantity
from sbml_signcond.system import real
from sbml_signcond.system.real import ONE, Number


@contextmanager
def place(where: str) -> Iterator[None]:
    """Add to an error's message where it arose. `reported` turns the whole into a sentence."""
    try:
        yield
    except (UnreadableError, UnsupportedError) as error:
        error.__dict__.setdefault("places", []).insert(0, where)
        raise


@contextmanager
def reported(where: str) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise UnsupportedError(f"In {where}: it is nested too deeply.", "too_complex") from None
    except (UnreadableError, UnsupportedError) as error:
        inner = [item for item in error.__dict__.get("places", []) if item != where]
        route = ", through ".join([where, *dict.fromkeys(inner[:1] + inner[-1:])])
        raise type(error)(f"In {route}: {error.message}.", error.code) from None


def law_of(reaction: str) -> str:
    return f"the kinetic law of reaction '{reaction}'"


class Symbols(Operators):
    """Ids whose meaning is worked out once, on first use, so unread rules are never refused."""

    def __init__(self, model: Model, variables: int) -> None:
        super().__init__(Algebra(variables))
        self.model = model
        self._known: dict[str, Expression] = {}
        self._active: set[str] = set()

    def quantity(self, quantity: Quantity) -> Expression:
        raise NotImplementedError

    def lookup(self, name: str) -> Expression:
        if name not in self._known:
            if name in self._active:
                raise UnreadableError(f"'{name}' is defined in terms of itself")
            self._active.add(name)
            try:
                self._known[name] = self._define(name)
            finally:
                self._active.discard(name)
        return self._known[name]

    def _define(self, name: str) -> Expression:
        if name in self.model.quantities:
            return self.quantity(self.model.quantities[name])
        if name not in self.model.reactions:
            raise UnreadableError(f"'{name}' is not defined")
        law = self.model.reactions[name].law
        with place(law_of(name)):
            if law is None:
                raise UnsupportedError("there is none", "missing_kinetic_law")
            return self.evaluate(law, partial(self._in_reaction, name))

    def _in_reaction(self, reaction: str, name: str) -> Expression:
        local = f"{reaction}.{name}"
        return self.lookup(local if local in self.model.quantities else name)

    def assigned(self, name: str) -> Expression:
        with place(f"the assignment rule for '{name}'"):
            return self.evaluate(self.model.assignments[name], self.lookup)

    def call(self, name: str, arguments: Sequence[Math], scope: Scope) -> Expression:
        definition = self.model.functions.get(name)
        if definition is None or definition[0] != "lambda" or len(definition) < 2:
            raise UnsupportedError(f"the function '{name}' has no definition", "other_function")
        if len(definition) - 2 != len(arguments):
            raise UnreadableError(f"the function '{name}' takes {len(definition) - 2} arguments")
        bound: dict[str, Callable[[], Expression]] = {
            formal[1]: cache(partial(self.evaluate, actual, scope))
            for formal, actual in zip(definition[1:-1], arguments, strict=True)
            if formal[0] == "name"
        }
        if len(bound) < len(arguments):
            raise UnreadableError(f"the function '{name}' has arguments without names of their own")
        return self.evaluate(definition[-1], lambda i: bound[i]() if i in bound else self.lookup(i))


class Initial(Symbols):
    """The values at time zero. `missing` collects the ids that were read and have none."""

    def __init__(self, model: Model, opened: Collection[str] = ()) -> None:
        super().__init__(model, 0)
        self.missing: dict[str, None] = {}
        self._opened = opened
        self._computed = {*opened, *model.assignments, *model.initial_assignments}
        self._values: dict[str, Number] = {}

    def time(self) -> Expression:
        return literal(0)

    def value(self, name: str) -> Number:
        if name not in self._values:
            stored = self.model.quantities[name].value
            if stored is not None and stored[0] == "num" and name not in self._computed:
                return stored[1]
            self.algebra.steps = 0
            self._values[name] = self.algebra.total(self.algebra.expand(self.lookup(name)))
        return self._values[name]

    def quantity(self, quantity: Quantity) -> Expression:
        name = quantity.id
        if name in self._opened:
            return self.algebra.computed("literal", real.open_value(name))
        if name in self.model.assignments:
            expression = self.assigned(name)
        elif name in self.model.initial_assignments:
            with place(f"the initial assignment for '{name}'"):
                expression = self.evaluate(self.model.initial_assignments[name], self.lookup)
        elif quantity.value is not None:
            with place(f"the value of '{name}'"):
                expression = self.evaluate(quantity.value, self.lookup)
        elif quantity.kind == "stoichiometry":
            raise UnsupportedError(f"'{name}' has no value", "missing_stoichiometry")
        else:
            self.missing[name] = None
            value = ONE if quantity.kind == "compartment" else real.open_value(name)
            return self.algebra.computed("literal", value)
        return self.algebra.computed("literal", self.algebra.total(self.algebra.expand(expression)))


class Dynamic(Symbols):
    """The meaning of ids at any time. `used` collects the quantities that were read."""

    def __init__(
        self, initial: Initial, variables: Sequence[str], at_time: Fraction | None
    ) -> None:
        super().__init__(initial.model, len(variables))
        self.initial = initial
        self.read_time = False
        self.used: dict[str, None] = {}
        self._indices = {name: index for index, name in enumerate(variables)}
        self._at_time = at_time

    def time(self) -> Expression:
        if self._at_time is None:
            raise UnsupportedError("it depends on time", "time")
        self.read_time = True
        return literal(self._at_time)

    def quantity(self, quantity: Quantity) -> Expression:
        name = quantity.id
        self.used[name] = None
        if quantity.kind == "compartment":
            return self.algebra.computed("literal", self.volume(name))
        if name in self.model.assignments:
            meaning = self.assigned(name)
            if quantity.kind != "species" or not meaning.operator:
                return meaning
            return Expression(None, "times", [meaning], meaning.size, is_species=True)
        if name in self._indices:
            return symbol(self._indices[name])
        value = self.initial.value(name)
        home = quantity.compartment
        if home is not None and home in self.model.assignments:
            # A constant species keeps its amount, while --at-time may move its volume.
            value = value * (self.initial.value(home) * real.power(self.volume(home), -1))
        return self.algebra.parameter(name, Parameter(name, value))

    def volume(self, name: str) -> Number:
        if name not in self.model.assignments:
            return self.initial.value(name)
        return self.fixed(partial(self.assigned, name), f"the volume of '{name}'", "volume")

    def fixed(self, read: Callable[[], Expression], what: str, kind: str) -> Number:
        """The value of something that must not vary."""
        try:
            value = self.algebra.constant(read())
        except UnsupportedError as error:
            if error.code not in _VARYING:
                raise
            value = None
        if value is None:
            raise UnsupportedError(f"{what} varies", f"variable_{kind}")
        return value

    def attempt(self, name: str) -> Polynomial | None:
        """The terms of an id that no rate may need, if it has any."""
        self.algebra.steps = 0
        try:
            terms = self.algebra.expand(self.lookup(name))
            for value in self.algebra.stored(terms).values():
                real.parts_by_sign(value)
        except (UnreadableError, UnsupportedError, RecursionError):
            return None
        return terms


_VARYING = {"time", "delay", "rate_of", "piecewise", "other_function"}
_VARYING |= {"variable_exponent", "sign_changing_denominator"}
