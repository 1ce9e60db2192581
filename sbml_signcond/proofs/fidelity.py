"""Whether a system with other values is what its file says with those values.

A system follows new values through the definitions that the import has kept. These checks do not
trust that: they compare it with a new reading of the file, into which the values were put.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.system import System, graph
from sbml_signcond.system.serial import Writer

Reread = Callable[[Mapping[str, Fraction]], System]


def confirm_witness(system: System, values: Mapping[str, Fraction]) -> None:
    """What a search must ask before it reports new values, if the file computes any from others."""
    if values and system.reread and system.reread({}).has_computed_values:
        confirm(system, values, system.reread)


def confirm(system: System, values: Mapping[str, Fraction], reread: Reread) -> None:
    """Raises `FaultError` unless `system` follows these values as its file does.

    `system` may be a part of the file's, such as a core.
    """
    try:
        stored, fresh = reread({}), reread(values)
        require_following(system, values, stored, fresh)
    except (UnreadableError, UnsupportedError) as error:
        raise FaultError(f"the file is refused with these values ({error.code})") from None


def require_following(
    system: System, values: Mapping[str, Fraction], stored: System, fresh: System
) -> None:
    """The same, given the file's system as it is `stored`, and `fresh` with the values."""
    require_same_equations(stored, fresh)
    moved = system.with_values(values, recompute=True)
    true = fresh.values_and_starts
    for name in system.read:
        is_same = true.get(name) is None or moved.values[name] == true[name]
        require(is_same, f"with these values the file gives '{name}' another value")


def require_same_equations(first: System, second: System) -> None:
    """The two have the same expressions in their parameters, whatever the values of those."""
    number = Writer().number

    def parts(system: System) -> dict[str, object]:
        found: dict[str, object] = {
            f"the volume of '{v.id}'": (number(v.scale), number(v.volume or graph.ONE))
            for v in system.variables
        }
        return found | {flow.place: (number(flow.rate), flow.change) for flow in system.flows}

    ours, theirs = parts(first), parts(second)
    for place in {**ours, **theirs}:
        require(ours.get(place) == theirs.get(place), f"these values change {place}")
