"""Reading a model under the model options, and saying which option would change an outcome."""

from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction

from sbml_signcond.base.options import Options, each_varied, split_range
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.errors import UnsupportedError, UsageError, option
from sbml_signcond.network import Network
from sbml_signcond.network.notes import Note, NoteData, make_note
from sbml_signcond.network.text import quoted
from sbml_signcond.sbml import assumed, plain
from sbml_signcond.sbml.assemble import Assembly
from sbml_signcond.sbml.document import read_period
from sbml_signcond.sbml.events.reading import changed_inputs
from sbml_signcond.sbml.events.standing import Standing, run_events
from sbml_signcond.sbml.events.watching import cannot_run
from sbml_signcond.sbml.held import holding
from sbml_signcond.sbml.hints import Hints
from sbml_signcond.sbml.knock_outs import remove_reactions
from sbml_signcond.sbml.petab.periods import Carried
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.roles import Roles


class Reader:
    """One parsed file. Parsing raises a `SigncondError`, and so may `network`."""

    def __init__(self, source: Source, options: Options, whole: bool = False) -> None:
        self.source, self.options = source, options
        self.document, carried = read_period(source, whole)
        with deep_recursion():
            removed = remove_reactions(self.document, options.knock_out)
            self.model = replace(plain.extract(self.document), knocked_out=removed)
        self._period_notes: tuple[Note, ...] = ()
        self._standings: dict[object, Standing] = {}
        if options.after_events and (carried or (source.tabled and source.tabled.time)):
            raise cannot_run("this period of an experiment does not begin at time zero")
        if carried is not None:
            self._keep_totals(carried)

    def _keep_totals(self, carried: Carried) -> None:
        """Put a later period of an experiment into its class, if the tables alone tell which."""
        carried = carried.without({resolve(self.model, name, "set") for name in self.options.set})
        try:
            network = self._read(self.options)
        except UnsupportedError:
            return
        network = network.stored or network
        values = carried.stand_ins(network)
        values |= carried.negative(network, values)
        self.model = self.model.with_values(values)
        self._period_notes = carried.notes(network, values)

    def network(self) -> Network:
        try:
            network = self._read(self.options)
        except UnsupportedError as error:
            hints = list(self.hints.for_refusal(error))
            if error.code == "no_dynamics" and self._event_inputs(self.model, self.options):
                hints.append(f"{option('after_events')} analyses the model after its events.")
            error.message = " ".join([error.message, *hints])
            error.args = (error.message,)
            raise
        origin = (self.source, self.options)
        stored = network.stored and replace(network.stored, origin=origin)
        return replace(network, origin=origin, stored=stored)

    @property
    def hints(self) -> Hints:
        return Hints(self._read, self.options, self._active_time)

    def _active_time(self) -> Fraction | None:
        with deep_recursion():
            return self.assembly(self.options).translation.holding.active_time()

    def configured(self, options: Options) -> Model:
        """The model with assumed laws, with the values of `--set`, and after its events."""
        model = self._before_events(options)
        if options.after_events:
            model = self.standing(options).put_into(model)
        return model

    def standing(self, options: Options) -> Standing:
        """Where the file's events leave the model. Each run is made once."""
        if (key := _run_key(options)) not in self._standings:
            if assumed.applies(self.model, options):
                raise cannot_run("a simulation needs the file's own kinetic laws")
            given = [resolve(self.model, name, "set") for name in options.set]
            model = self._before_events(options)
            self._standings[key] = run_events(self.document, self.model, model, given)
        return self._standings[key]

    def follow_record(self, note: NoteData) -> None:
        """Go on from the run in a result's note `after_events`, if a new one agrees with it."""
        self._standings[_run_key(self.options)] = self.standing(self.options).as_recorded(note)

    def _before_events(self, options: Options) -> Model:
        model = self.model
        if not options.kinetics:
            assumed.refuse_placeholders(model)
        if assumed.applies(model, options):
            model = assumed.mass_action(model, options.catalysis)
        values = {resolve(model, name, "set"): value for name, value in options.set.items()}
        varied = [resolve(model, split_range(x)[0], "vary") for x in each_varied(options.vary)]
        if len(set(varied)) < len(varied):
            raise UsageError(f"{option('vary')} names '{varied[0]}' twice.")
        if options.show:
            resolve(model, options.show, "show")
        held = [resolve(model, name, "hold") for name in options.hold]
        for name in options.ranges:
            resolve(model, name, "ranges")
        if options.petab_bounds and self.source.tabled is None:
            message = f"{option('petab_bounds')} is for a PEtab problem, and this input is none."
            raise UsageError(message)
        return holding(model.with_values(values), held)

    def assembly(self, options: Options, symbolic: bool = False) -> Assembly:
        model = self.configured(options)
        names = tuple(_symbol(model, name) for name in options.symbolic)
        # A zero from --set is a knock-out, and stays.
        kept = {resolve(model, name, "set") for name in options.set}
        options = replace(options, symbolic=names, keep=(*kept, *_kept(model, options.keep)))
        if symbolic:
            # A symbol stands for any order, so its stored value must switch nothing off.
            model = model.with_values(dict.fromkeys(names, Fraction(1)))
        assembly = Assembly(model, options, (), symbolic)
        while zeros := self._to_open(assembly) - {*assembly.opened, *kept}:
            try:
                wider = Assembly(model, options, sorted({*assembly.opened, *zeros}), symbolic)
                wider.form.edges  # noqa: B018
                assembly = wider
            except UnsupportedError as error:
                # A switch that is compared with a number needs a value, and not just a sign.
                if not error.ids & zeros:
                    raise
                kept |= error.ids & zeros
        return assembly

    def opens_zeros(self, options: Options) -> bool:
        """Whether a constant species that is stored as zero counts as positive."""
        return options.free_zeros or assumed.applies(self.model, options)

    def _to_open(self, assembly: Assembly) -> set[str]:
        """Under assumed mass action, the amount of a constant species is a placeholder."""
        options, system = assembly.options, assembly.form.system
        if not self.opens_zeros(options):
            return set()
        zeros = {name for names in assembly.form.zeros.values() for name in names}
        zeros -= system.held.keys()
        return {n for n in zeros if options.free_zeros or system.parameters[n].kind == "species"}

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
        assembly = self.assembly(options)
        network = assembly.network()
        notes = assumed.notes(self.model, assembly.model, options, network.species)
        run = [self.standing(options).note()] if options.after_events else []
        others = [
            self._events_note(assembly.model, options) if note.code == "events" else note
            for note in network.notes
        ]
        return replace(network, notes=(*self._period_notes, *run, *notes, *others))

    def _events_note(self, model: Model, options: Options) -> Note:
        if options.after_events:
            return make_note("events", ids=model.events, cases=["after"])
        return make_note("events", ids=model.events, inputs=self._event_inputs(model, options))

    def _event_inputs(self, model: Model, options: Options) -> list[str]:
        """What events change and the rates read, if a run of them could be asked for."""
        if options.after_events or assumed.applies(self.model, options):
            return []
        return changed_inputs(self.document, model)


def _run_key(options: Options) -> object:
    """The options on which a run of the events depends."""
    return tuple(options.set.items()), options.hold, options.knock_out, options.kinetics


def resolve(model: Model, name: str, keyword: str) -> str:
    """A global id, `reaction.parameter`, or a local id or a name that fits one thing only."""
    if name in model.quantities:
        return name
    local = [other for other in model.quantities if other.endswith(f".{name}")]
    named = [other for other, quantity in model.quantities.items() if quantity.name == name]
    if len(found := local or named) == 1:
        return found[0]
    if found:
        how = "is local to several reactions" if local else "names several things"
        raise UsageError(f"In {option(keyword)}: '{name}' {how}. Use {quoted(found)}.")
    names = (quantity.name for quantity in model.quantities.values())
    known = {text.lower(): text for text in (*names, *model.quantities) if text}
    close = [known[text] for text in get_close_matches(name.lower(), list(known), 3)]
    advice = f" Did you mean {quoted(close)}?" if close else ""
    raise UsageError(
        f"In {option(keyword)}: the model has no value with the id or name '{name}'.{advice}"
    )


def _kept(model: Model, names: Iterable[str]) -> set[str]:
    """What a rule computes stays as it is if all that it reads does."""
    ids = [resolve(model, name, "keep") for name in names]
    if moving := sorted(Roles.of(model).moving.intersection(ids)) if ids else []:
        raise UsageError(
            f"In {option('keep')}: '{moving[0]}' changes with time, so it differs between "
            "steady states. Name a constant."
        )
    return model.reads(ids)


def _symbol(model: Model, name: str) -> str:
    name = resolve(model, name, "symbolic")
    if model.quantities[name].kind != "parameter" or name in model.rate_rules:
        raise UsageError(f"In {option('symbolic')}: '{name}' is not a constant parameter.")
    return name
