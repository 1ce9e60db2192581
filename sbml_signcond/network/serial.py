"""Networks to and from the JSON of a result. Reading parses data and evaluates nothing."""

from collections.abc import Mapping
from typing import Literal

from msgspec import Struct, structs

from sbml_signcond.network import text
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.model import Network
from sbml_signcond.network.terms import (
    Difference,
    Exponential,
    Factor,
    Function,
    Guard,
    NetworkVariable,
    Opaque,
    Powers,
    Product,
    Sum,
    Term,
)
from sbml_signcond.system import graph, real
from sbml_signcond.system.numbers import NumberData, dump_number, fraction, load_number
from sbml_signcond.system.serial import GraphData, Writer, load_graph

_KINDS = {Sum: "sum", Difference: "difference", Exponential: "exp", Opaque: "opaque"}

# The nonzero entries by name, each an exact number such as "3/2".
Vector = dict[str, str]


class _Data(Struct, frozen=True, omit_defaults=True):
    """A field that is added later has a default, and is written only where it differs."""


class SpeciesData(_Data, frozen=True):
    """A variable. `scale` turns reaction events into its own unit."""

    id: str
    name: str
    initial: NumberData | None
    scale: NumberData
    algebraic: bool = False


class ProductData(_Data, frozen=True):
    """A constant times powers of variables and of earlier factors."""

    constant: NumberData
    orders: Vector


class FactorData(_Data, frozen=True):
    """A `sum` or `difference` of its `parts`, a function of them, or an `opaque` expression.

    An opaque one reads its parts, and is the last node of `graph`. `parameters` went into the
    constants. `text` is for reading, and `written` is a difference or expression as in the file.
    """

    id: str
    kind: str
    text: str
    parts: list[ProductData]
    parameters: list[str] = []
    written: str = ""
    graph: GraphData | None = None
    vanishes: bool = False
    jumps: bool = False


class TermData(_Data, frozen=True):
    """An edge with its rate. `id`, `equation`, `rate`, `constant` and `power_law` are derived."""

    id: str
    reaction: str
    direction: Literal["forward", "backward"]
    equation: str
    rate: str
    source: Vector
    target: Vector
    constant: str
    exact_constant: NumberData
    orders: Vector
    factors: Vector
    power_law: bool
    parameters: Vector
    from_rule: bool
    tied: bool
    vertices: list[str] | None
    shares: Vector | None = None


class GuardData(_Data, frozen=True):
    """An assigned species, as a signed sum that must stay positive."""

    id: str
    parts: list[ProductData]


class NetworkData(_Data, frozen=True):
    """The normal form. `parameters` are those that a witness may change."""

    species: list[SpeciesData]
    factors: list[FactorData]
    terms: list[TermData]
    assigned: list[GuardData]
    parameters: dict[str, NumberData]
    reactions: dict[str, str]
    symbols: list[str]
    independent: bool = True
    reading: list[str] = []


def difference(first: NetworkData, second: NetworkData) -> str | None:
    """The first key in which two networks differ."""
    keys = NetworkData.__struct_fields__
    return next((key for key in keys if getattr(first, key) != getattr(second, key)), None)


def dump(network: Network) -> NetworkData:
    size = len(network.variables)
    keys = network.factor_keys

    def keyed(powers: Powers) -> dict[str, str]:
        return {keys[index]: str(exponent) for index, exponent in powers}

    def product(item: Product) -> ProductData:
        return ProductData(dump_number(item.constant), keyed(item.powers))

    return NetworkData(
        species=[
            SpeciesData(
                id=v.id,
                name=v.name,
                initial=None if v.initial is None else dump_number(v.initial),
                scale=dump_number(v.scale),
                algebraic=v.algebraic,
            )
            for v in network.variables
        ],
        factors=[
            _dump_factor(factor, keys[i], network.factor_texts[i], list(map(product, factor.parts)))
            for i, factor in enumerate(network.factors, size)
        ],
        terms=[
            TermData(
                id=name,
                reaction=term.reaction,
                direction="forward" if term.forward else "backward",
                equation=network.equation_text(term),
                rate=network.rate_text(term),
                source=keyed(term.source),
                target=keyed(term.target),
                constant=text.number_text(term.rate.constant),
                exact_constant=dump_number(term.rate.constant),
                orders=keyed(tuple(item for item in term.rate.powers if item[0] < size)),
                factors=keyed(tuple(item for item in term.rate.powers if item[0] >= size)),
                power_law=all(index < size for index, _ in term.rate.powers),
                parameters={name: str(exponent) for name, exponent in term.parameters},
                from_rule=term.from_rule,
                tied=term.tied,
                vertices=list(term.vertices) if term.vertices else None,
                shares={name: str(share) for name, share in term.shares} or None,
            )
            for name, term in zip(network.term_ids, network.terms, strict=True)
        ],
        assigned=[GuardData(g.id, list(map(product, g.parts))) for g in network.guards],
        parameters={name: dump_number(value) for name, value in network.parameters.items()},
        reactions=dict(network.reactions),
        symbols=list(network.symbols),
        independent=network.independent,
        reading=list(network.reading),
    )


def _dump_factor(factor: Factor, key: str, text: str, parts: list[ProductData]) -> FactorData:
    kind = factor.kind if isinstance(factor, Function) else _KINDS[type(factor)]
    data = FactorData(key, kind, text, parts, list(factor.parameters))
    if isinstance(factor, Opaque):
        writer = Writer()
        writer.number(factor.node)
        extra = {"graph": writer.data, "vanishes": factor.vanishes, "jumps": factor.jumps}
        return structs.replace(data, written=factor.text, **extra)
    return structs.replace(data, written=factor.text) if isinstance(factor, Difference) else data


def load(data: NetworkData, name: str = "") -> Network:
    """The network of a result, whose kinetic orders must be numbers.

    Malformed data raises `KeyError`, `TypeError`, `ValueError` or a `SigncondError`.
    """
    variables = tuple(
        NetworkVariable(
            v.id,
            v.name,
            None if v.initial is None else load_number(v.initial),
            _positive(load_number(v.scale)),
            v.algebraic,
        )
        for v in data.species
    )
    keys = text.factor_keys([v.id for v in variables], len(data.factors))
    if len(set(keys)) != len(keys):
        raise ValueError("a species is listed twice")
    species = {key: index for index, key in enumerate(keys[: len(variables)])}
    known, factors = dict(species), []
    for item in data.factors:
        factors.append(_load_factor(item, known))
        known[keys[len(known)]] = len(known)
    return Network(
        variables,
        tuple(_load_term(item, species, known) for item in data.terms),
        tuple(factors),
        tuple(
            Guard(g.id, tuple(_load_product(part, known) for part in g.parts))
            for g in data.assigned
        ),
        {key: load_number(value) for key, value in data.parameters.items()},
        name,
        dict(data.reactions),
        independent=data.independent,
        reading=tuple(data.reading),
    )


def _positive(number: real.Number) -> real.Number:
    if real.sign(number) <= 0:
        raise ValueError(f"the constant {text.number_text(number)} is not positive")
    return number


def _load_powers(data: Vector, known: Mapping[str, int]) -> Powers:
    entries = ((known[key], fraction(value)) for key, value in data.items())
    return tuple(sorted(entry for entry in entries if entry[1]))


def _load_product(data: ProductData, known: Mapping[str, int]) -> Product:
    return Product(load_number(data.constant), _load_powers(data.orders, known))


def _load_factor(data: FactorData, known: Mapping[str, int]) -> Factor:
    parts = tuple(_load_product(part, known) for part in data.parts)
    kind, names = data.kind, tuple(data.parameters)
    if kind == "difference" and {real.sign(part.constant) for part in parts} == {1, -1}:
        return Difference(parts, names, data.written)
    for part in parts:
        _positive(part.constant)
    if kind == "sum" and parts:
        return Sum(parts, names)
    if kind == "exp" and len(parts) == 1:
        return Exponential(parts[0], names)
    if kind in FUNCTIONS and len(parts) == (len(FUNCTIONS[kind].directions) or 2):
        return Function(kind, parts, names)
    if kind == "opaque" and data.graph is not None:
        node = list(load_graph(data.graph).values())[-1]
        if {known[name] for name in graph.leaves([node], "variable")} == {
            p.powers[0][0] for p in parts
        }:
            return Opaque(parts, names, node, data.written, data.vanishes, data.jumps)
    raise ValueError(f"the factor {data.id} is not what its kind says")


def _load_term(data: TermData, species: Mapping[str, int], known: Mapping[str, int]) -> Term:
    vertices = data.vertices
    return Term(
        data.reaction,
        data.direction == "forward",
        _load_powers(data.source, species),
        _load_powers(data.target, species),
        Product(
            _positive(load_number(data.exact_constant)),
            _load_powers({**data.orders, **data.factors}, known),
        ),
        tuple((key, fraction(value)) for key, value in data.parameters.items()),
        data.from_rule,
        (vertices[0], vertices[1]) if vertices else None,
        data.tied,
        tuple((name, fraction(share)) for name, share in (data.shares or {}).items()),
    )
