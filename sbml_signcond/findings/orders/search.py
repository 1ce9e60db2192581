"""For which kinetic orders the paper's results hold."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from sbml_signcond import deadline
from sbml_signcond.base.vocabulary import SIGN_CONDITIONS
from sbml_signcond.conditions import closure_interval
from sbml_signcond.conditions.decide import decide
from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.orders.evidence import Margin, Picture, Region, Symbolic
from sbml_signcond.network import Network
from sbml_signcond.signs import Subspace
from sbml_signcond.verdicts.table import TESTS

# A bound on the number of orders times the square of the number of species.
MARGIN_WORK = 20_000

_NEEDS = {
    "robust_cbe": ("closure",),
    "at_most_one_cbe": ("uniqueness",),
    "exactly_one_cbe": ("uniqueness", "face", "nondegeneracy"),
}


def search(context: SearchContext) -> None:
    record, is_symbolic = context.record, bool(context.as_read.symbols)
    if is_symbolic:
        record.symbolic = regions(context.as_read)
    if record.robust_cbe:
        context.save()
        record.margins = margins(context.network, is_symbolic)


def regions(network: Network) -> Symbolic:
    """The four conditions and the three results, each with where it holds."""
    defined = network.kinetic_obstacle(every_vertex=True) is None
    conditions = {name: _region(network, [name]) for name in SIGN_CONDITIONS if defined}
    results = {name: _result(network, name, conditions) for name in _NEEDS}
    return Symbolic(list(network.symbols), conditions, results)


def _result(network: Network, name: str, conditions: dict[str, Region]) -> Region:
    # At deficiency zero, uniqueness leaves the kinetic deficiency zero too, even if a rank drops.
    entry = TESTS[name].kind.derive(network, dict.fromkeys(SIGN_CONDITIONS, True))
    if not entry.holds or not network.weakly_reversible:
        return Region(
            title=entry.title, holds=bool(entry.holds), region=None, summary=entry.summary
        )
    needed = [name for name in _NEEDS[name] if conditions[name].holds is not True]
    if len(needed) <= 1:
        return replace(conditions[(needed or _NEEDS[name])[0]], title=entry.title)
    found = replace(_region(network, needed), title=entry.title)
    if found.holds is None and found.region is None and (least := conditions["closure"].region):
        return replace(found, summary=f"{found.summary} It holds at least for {least}.")
    return found


def _region(network: Network, names: Sequence[str]) -> Region:
    try:
        with deadline.limit(deadline.remaining() / 4):
            region = _joint_region(names, network.S, network.S_tilde)
    except UndecidedError as error:
        return Region(holds=None, region=None, summary=f"Not decided. {error.message}")
    words = {
        True: "for all values",
        False: "for no values",
        None: f"exactly for {region.text}",
    }
    return Region(
        holds=region.holds,
        region=region.text if region.holds is None else None,
        summary=f"Holds {words[region.holds]}.",
        picture=_picture(network, region.formula) if region.holds is None else None,
    )


def _joint_region(names: Sequence[str], S: Subspace, S_tilde: Subspace) -> Any:
    from sbml_signcond.conditions.regions import joint_region
    from sbml_signcond.signs.symbolic import region

    if S_tilde.symbols:
        return joint_region(names, S, S_tilde)
    return region.ParameterRegion(
        all(decide(name, S, S_tilde, "auto").holds for name in names), None, ""
    )


def _picture(network: Network, region: Any) -> Picture | None:
    from sbml_signcond.findings.orders.sampling import sample

    symbols = sorted(network.S_tilde.symbols, key=lambda s: network.symbols.index(s.name))
    return sample(region, symbols) if len(symbols) <= 2 else None


def margins(network: Network, at_any_size: bool) -> list[Margin] | None:
    """For each kinetic order of a robust network, the interval in which closure keeps holding.

    None for a large network, where this takes far longer than the verdict, unless `at_any_size`.
    """
    structure = network.structure
    orders = [dict(found[0]) for found in structure.orders]
    places = [
        (vertex, index)
        for vertex, entries in enumerate(structure.complexes)
        for index in sorted({*orders[vertex], *dict(entries)})
    ]
    if not at_any_size and len(places) * len(network.variables) ** 2 > MARGIN_WORK:
        return None
    return [_margin(network, orders, *p) for p in places]


def _margin(network: Network, orders: list[dict[int, Any]], vertex: int, index: int) -> Margin:
    import sympy

    structure, value = network.structure, orders[vertex].get(index, 0)
    moved = [*orders]
    moved[vertex] = {**orders[vertex], index: sympy.Symbol("order", real=True)}
    rows = []
    for vertices in structure.linkage_classes:
        # The moving vertex is not the base of its class, so it shows in one row only.
        base, *others = sorted(vertices, key=lambda other: other == vertex)
        size = range(len(network.variables))
        rows += [[moved[v].get(i, 0) - moved[base].get(i, 0) for i in size] for v in others]
    piece = closure_interval(network.S, Subspace.row_space(rows, labels=network.species), value)
    return Margin(
        complex=network.vertex_text(vertex),
        species=network.species[index],
        order=str(value),
        above=None if piece.inf.is_infinite else str(piece.inf),
        below=None if piece.sup.is_infinite else str(piece.sup),
    )
