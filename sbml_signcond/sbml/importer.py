"""Reading a model under the model options, and saying which option would change an outcome."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction

from sbml_signcond.errors import (
    SigncondError,
    UnreadableError,
    UnsupportedError,
    UsageError,
    option,
)
from sbml_signcond.network import Network
from sbml_signcond.network.pruning import drop_unread, unread
from sbml_signcond.network.terms import Note
from sbml_signcond.network.text import quoted
from sbml_signcond.options import Options
from sbml_signcond.recursion import deep_recursion
from sbml_signcond.sbml import assumed, mathml, plain
from sbml_signcond.sbml.assemble import Assembly
from sbml_signcond.sbml.document import read_document
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.source import Source

_CATALYSIS = {
    None: "",
    "enzyme": " Each catalyst binds its substrates in a complex, which then releases the products.",
    "linear": " Each catalyst is a factor of the rate.",
}


class Reader:
    """One parsed file. Parsing raises a `SigncondError`, and so may `network`."""

    def __init__(self, source: Source, options: Options, whole: bool = False) -> None:
        self.source, self.options = source, options
        self.document = read_document(source, whole)
        with deep_recursion():
            self.model = plain.extract(self.document)

    def network(self) -> Network:
        try:
            network = self._read(self.options)
        except UnsupportedError as error:
            message = " ".join([error.message, *self._refusal_hints(error)])
            raise UnsupportedError(message, error.code) from None
        origin = (self.source, self.options)
        stored = network.stored and replace(network.stored, origin=origin)
        return replace(network, origin=origin, stored=stored)

    def configured(self, options: Options) -> Model:
        """The model with assumed laws and with the values of `--set`."""
        model = self.model
        if assumed.applies(model, options):
            model = assumed.mass_action(model, options.catalysis)
        values = {resolve(model, name, "set"): value for name, value in options.set.items()}
        return _with_values(model, values)

    def assembly(self, options: Options, symbolic: bool = False) -> Assembly:
        model = self.configured(options)
        names = tuple(_symbol(model, name) for name in options.symbolic)
        options = replace(options, symbolic=names)
        if symbolic:
            # A symbol stands for any order, so its stored value must switch nothing off.
            model = _with_values(model, dict.fromkeys(names, Fraction(1)))
        assembly = Assembly(model, options, (), symbolic)
        # A zero from --set is a knock-out, and stays.
        given = {resolve(model, name, "set") for name in options.set}
        while options.free_zeros and (
            zeros := assembly.form.edges.zeros.keys() - {*assembly.opened, *given}
        ):
            assembly = Assembly(model, options, sorted({*assembly.opened, *zeros}), symbolic)
        return assembly

    def _read(self, options: Options) -> Network:
        with deep_recursion():
            if not options.symbolic:
                return self._numeric(options)
            network = self.assembly(options, symbolic=True).network()
            try:
                return replace(network, stored=self._numeric(options))
            except UnsupportedError as error:
                if error.code != "missing_value":
                    raise
                return network

    def _numeric(self, options: Options) -> Network:
        network = self.assembly(options).network()
        if not assumed.applies(self.model, options):
            unused = Note(
                "unused_catalysis", "The file's laws are used, so --catalysis did nothing."
            )
            return (
                replace(network, notes=(*network.notes, unused)) if options.catalysis else network
            )
        why = "in place of the file's laws" if options.kinetics else "since no reaction has a law"
        how = _CATALYSIS[options.catalysis if self.model.has_modifiers else None]
        note = Note("assumed_mass_action", f"Mass action is assumed, {why}.{how}")
        return replace(network, notes=(note, *network.notes))

    def _attempt(self, **changes: object) -> Network | None:
        try:
            return self._read(replace(self.options, symbolic=(), **changes))  # type: ignore[arg-type]
        except (UnreadableError, UnsupportedError, UsageError):
            return None

    def _has_unread(self) -> bool:
        try:
            system = Translation(self.configured(self.options), self.options.at_time).system
        except (UnreadableError, UnsupportedError):
            return False
        return system.without_unread() is not system

    def _mass_action(self) -> dict[str, object] | None:
        """The options that would replace the file's laws, if they are in use."""
        if not self.model.reactions or assumed.applies(self.model, self.options):
            return None
        catalysis = self.options.catalysis or ("linear" if self.model.has_modifiers else None)
        return {"kinetics": "mass-action", "catalysis": catalysis}

    def _refusal_hints(self, error: SigncondError) -> Iterator[str]:
        options = self.options
        if error.code == "time" or (
            error.code.startswith("variable_") and self._attempt(at_time=Fraction(0))
        ):
            yield f"{option('at_time')} holds time-dependent inputs at their value at a given time."
        if error.code == "no_dynamics" and self._attempt(free_zeros=True):
            yield f"{option('free_zeros')} treats constants that are stored as zero as positive."
        if error.code in ("undefined_value", "nonpositive_volume"):
            yield f"{option('set')} replaces a stored value."
        in_laws = error.places or error.code in ("missing_kinetic_law", "no_dynamics", "time")
        if error.code == "too_complex" or not in_laws:
            return
        if not options.drop_unread and self._has_unread() and self._attempt(drop_unread=True):
            yield f"{option('drop_unread')} leaves out what no rate depends on, and this with it."
        changes = self._mass_action()
        if changes and error.code != "missing_kinetic_law" and self._attempt(**changes):
            also = f", with {option('catalysis')}," if changes["catalysis"] else ""
            yield f"{option('kinetics', 'mass-action')}{also} would do without the file's laws."

    def hints(self, network: Network, differs: Callable[[Network], bool]) -> list[str]:
        """A sentence for each option under which the network `differs`."""
        found: list[str] = []
        freed = None
        if (
            any(note.code == "switched_off" for note in network.notes)
            and not self.options.free_zeros
        ):
            freed = self._attempt(free_zeros=True)
        if freed is not None and differs(freed):
            found.append("Some constants are stored as zero, and --free-zeros or --set")
        if (names := [network.species[i] for i in unread(network)]) and _differs_pruned(
            network, differs
        ):
            found.append(f"No rate depends on {quoted(names, 4)}, and --drop-unread")
        if not found and freed is not None and _differs_pruned(freed, differs):
            found.append("Together, --free-zeros and --drop-unread")
        backward = {term.reaction for term in network.terms if not term.forward}
        one_way = any(r.reversible and r.id not in backward for r in self.model.reactions.values())
        changes = self._mass_action()
        other = self._attempt(**changes) if not found and one_way and changes else None
        if changes and other is not None and differs(other):
            found.append(f"Some reversible reactions have one-way laws, and {_flags(changes)}")
        return [f"{text} would change this verdict." for text in found]


def _differs_pruned(network: Network, differs: Callable[[Network], bool]) -> bool:
    pruned = drop_unread(network)
    return pruned is not network and bool(pruned.terms) and differs(pruned)


def _flags(changes: dict[str, object]) -> str:
    return " ".join(f"--{name} {value}" for name, value in changes.items() if value)


def resolve(model: Model, name: str, keyword: str) -> str:
    """A global id, `reaction.parameter`, or the id of a local parameter that is unique."""
    if name in model.quantities:
        return name
    local = [other for other in model.quantities if other.endswith(f".{name}")]
    if len(local) == 1:
        return local[0]
    if local:
        raise UsageError(
            f"In {option(keyword)}: '{name}' is local to several reactions. Use {quoted(local)}."
        )
    close = get_close_matches(name, list(model.quantities), 3)
    advice = f" Did you mean {quoted(close)}?" if close else ""
    raise UsageError(f"In {option(keyword)}: the model has no value with the id '{name}'.{advice}")


def _symbol(model: Model, name: str) -> str:
    name = resolve(model, name, "symbolic")
    if model.quantities[name].kind != "parameter" or name in model.rate_rules:
        raise UsageError(f"In {option('symbolic')}: '{name}' is not a constant parameter.")
    return name


def _with_values(model: Model, values: dict[str, Fraction]) -> Model:
    """A value replaces an assignment rule or initial assignment too. A rate rule stays."""
    if not values:
        return model
    changed = {
        name: replace(
            model.quantities[name],
            value=mathml.number(value),
            fixed=model.quantities[name].fixed or name in model.assignments,
        )
        for name, value in values.items()
    }
    return replace(
        model,
        quantities={**model.quantities, **changed},
        assignments={k: v for k, v in model.assignments.items() if k not in values},
        initial_assignments={k: v for k, v in model.initial_assignments.items() if k not in values},
    )
