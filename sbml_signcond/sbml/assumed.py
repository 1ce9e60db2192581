"""Mass action in place of a model's own kinetic laws."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from sbml_signcond.base.options import Options
from sbml_signcond.errors import UnsupportedError, option
from sbml_signcond.network.notes import Note, make_note
from sbml_signcond.network.text import listing
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.plain import Model, Quantity, Reaction

_ONE = mathml.number(1)
_Side = tuple[tuple[str, Math | None], ...]


def applies(model: Model, options: Options) -> bool:
    """Whether mass action was asked for, or the model is a drawing without any law."""
    reactions = model.reactions.values()
    return bool(reactions) and (options.kinetics is not None or not any(r.law for r in reactions))


def refuse_placeholders(model: Model) -> None:
    """Constraint-based models of Level 2 store each flux where a law would stand."""
    laws = [reaction.law for reaction in model.reactions.values() if reaction.law]
    if laws and all(law == ("name", "FLUX_VALUE") for law in laws):
        raise UnsupportedError(
            "This is a constraint-based model: its laws are only the placeholder FLUX_VALUE, so it "
            "has no dynamics. Give its reactions kinetic laws.",
            "no_dynamics",
        )


def notes(model: Model, used: Model, options: Options, variables: Collection[str]) -> list[Note]:
    """What the assumption did. `used` is the model with the assumed laws."""
    if not applies(model, options):
        return [make_note("unused_catalysis")] if options.catalysis else []
    cases = ["replaced"] if options.kinetics else []
    if options.catalysis and model.has_modifiers:
        cases.append(options.catalysis)
    if model.has_flux_bounds:
        cases.append("flux_bounds")
    found = [make_note("assumed_mass_action", cases=cases)]
    lost: list[tuple[str, str]] = []
    for name, reaction in model.reactions.items():
        kept = used.reads([name, *reaction.modifiers, *(s for s, _ in reaction.reactants)])
        if read := model.reads([name]) - kept:
            lost += [(species, name) for species in variables if species in read]
    if lost:
        regulators, reactions = zip(*lost, strict=True)
        found.append(make_note("regulators_dropped", species=regulators, reactions=reactions))
    return found


def mass_action(model: Model, catalysis: str | None) -> Model:
    """Give the model with mass action in place of its laws.

    Each new rate constant is a global parameter with the value 1.
    """
    _check_modifiers(model, catalysis)
    builder = _Builder(model)
    reactions = [
        step
        for reaction in model.reactions.values()
        for step in builder.steps(reaction, catalysis == "enzyme")
    ]
    return replace(model, quantities=builder.quantities, reactions={r.id: r for r in reactions})


def _catalysts(reaction: Reaction) -> list[str]:
    reactants = {species for species, _ in reaction.reactants}
    return [species for species in reaction.modifiers if species not in reactants]


def _check_modifiers(model: Model, catalysis: str | None) -> None:
    for reaction in model.reactions.values():
        if reaction.inhibitors:
            raise UnsupportedError(
                f"Reaction '{reaction.id}' has the inhibitor '{reaction.inhibitors[0]}', which "
                f"neither mass action nor {option('catalysis')} can express. Give it a law.",
                "inhibitor",
            )
        for species in reaction.modifiers:
            if species not in model.quantities:
                raise UnsupportedError(
                    f"Reaction '{reaction.id}' has the modifier '{species}', which is not defined.",
                    "modifiers",
                )
    catalysed = [f"'{r.id}'" for r in model.reactions.values() if _catalysts(r)]
    if catalysed and catalysis is None:
        raise UnsupportedError(
            f"Mass action does not say what the modifiers of {listing(catalysed, 4)} do, and "
            f"ignoring them can hide a switch. Choose {option('catalysis', 'enzyme')} or "
            f"{option('catalysis', 'linear')}.",
            "modifiers",
        )


class _Builder:
    def __init__(self, model: Model) -> None:
        self.quantities = {name: q for name, q in model.quantities.items() if "." not in name}
        self._ruled = {*model.assignments, *model.rate_rules}
        self._taken = {*model.quantities, *model.reactions, *model.functions, *model.events}

    def steps(self, reaction: Reaction, enzyme: bool) -> Iterator[Reaction]:
        catalysts = _catalysts(reaction)
        if not enzyme or not catalysts:
            yield self._with_law(reaction, catalysts)
            return
        # Each catalyst is an enzyme of its own. The last step of the first keeps the id.
        for number, catalyst in enumerate(catalysts):
            free, bound = ((catalyst, _ONE),), ((self._complex(reaction, catalyst), _ONE),)
            stem = f"{reaction.id}_{catalyst}"
            binding = Reaction(
                self._fresh(f"{stem}_binding"), reaction.reactants + free, bound, None
            )
            yield self._with_law(replace(binding, reversible=True), ())
            name = self._fresh(f"{stem}_release") if number else reaction.id
            release = replace(reaction, id=name, reactants=bound, products=reaction.products + free)
            yield self._with_law(release, ())

    def _fresh(self, name: str) -> str:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def _complex(self, reaction: Reaction, catalyst: str) -> str:
        name = self._fresh(f"{catalyst}_{reaction.id}_complex")
        like = self.quantities[catalyst]
        if catalyst in self._ruled:
            # Its rule alone says how much is free, so binding cannot use it up.
            self.quantities[catalyst] = replace(like, fixed=True)
        self.quantities[name] = replace(like, id=name, name="", value=mathml.number(0), fixed=False)
        return name

    def _with_law(self, reaction: Reaction, catalysts: Sequence[str]) -> Reaction:
        law = self._rate(f"kf_{reaction.id}", reaction.reactants, catalysts)
        if reaction.reversible:
            law = ("minus", law, self._rate(f"kr_{reaction.id}", reaction.products, catalysts))
        return replace(reaction, law=law, modifiers=tuple(catalysts))

    def _rate(self, stem: str, side: _Side, catalysts: Sequence[str]) -> Math:
        name = self._fresh(stem)
        self.quantities[name] = Quantity(name, "parameter", _ONE)
        powers = [
            ("name", species) if count in (None, _ONE) else ("power", ("name", species), count)
            for species, count in side
        ]
        return ("times", ("name", name), *powers, *(("name", c) for c in catalysts))
